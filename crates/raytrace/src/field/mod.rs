//! The second stage: from a path to the chain of operations on its field.
//!
//! The field is two complex numbers on the axes `b` and `b × k` across the direction of travel `k`.
//! A chain holds all that does not depend on frequency, so that little is left to do for each one.

mod wall;
mod wedge;

use channel::{Complex64, Frequency};
use smallvec::SmallVec;
pub(crate) use wall::{Turn, Wall};
pub(crate) use wedge::Term;

use crate::{
    Antenna, InteractionKind, Path, Scene, Vector,
    geometry::{perpendicular_to, reflect},
};

#[derive(Clone, Debug)]
pub(crate) enum Link {
    Wall(Wall),
    /// A turn to the edge's axes, and the sum of these terms.
    Edge(Turn, Vec<Term>),
}

/// The direction from an antenna along a path, and the axes of the field there.
#[derive(Clone, Copy, Debug)]
struct End {
    direction: Vector,
    axes: [Vector; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// The length in air, outside the walls.
    pub(crate) air_m: f64,
    /// About how much longer the walls and their first echoes make the path seem.
    pub(crate) echo_m: f64,
    /// H is this times the wavelength, the delay's phase and what the links and antennas give.
    pub(crate) scale: f64,
    pub(crate) links: SmallVec<[Link; 6]>,
    ends: [End; 2],
}

impl Chain {
    pub(crate) fn of(path: &Path, scene: &Scene) -> Self {
        let (mut heading, mut axis) = (path.departure, perpendicular_to(&path.departure));
        let start = End { direction: heading, axes: [axis, axis.cross(&heading)] };
        let (mut air_m, mut scale) = (path.length_m, path.spreading / (4.0 * std::f64::consts::PI));
        let mut echo_m = 0.0;
        let (mut links, mut bends) = (SmallVec::new(), path.bends.iter());
        for met in &path.interactions {
            if let Some(bend) = (met.kind == InteractionKind::Diffraction).then(|| bends.next()).flatten() {
                let round_edge = |heading: &Vector| bend.edge.direction.cross(heading).normalize();
                let turn = Turn::between(&axis, &round_edge(&heading), &heading);
                links.push(Link::Edge(turn, wedge::terms(bend, &met.point, scene)));
                (heading, axis) = (bend.outgoing, round_edge(&bend.outgoing));
                continue;
            }
            // Head-on, every axis is TE.
            let te = heading.cross(&met.normal).try_normalize(1e-7).unwrap_or(axis);
            let (turn, reflects) = (Turn::between(&axis, &te, &heading), met.kind == InteractionKind::Reflection);
            let (wall, share, saved_m) =
                Wall::on(scene, (met.surface, &met.point), turn, heading.dot(&met.normal), reflects);
            links.push(Link::Wall(wall));
            echo_m += scene.stacks()[wall.stack].optical_thickness_m() - saved_m;
            (axis, scale, air_m) = (te, scale * share, air_m - saved_m);
            if reflects {
                heading = reflect(&heading, &met.normal);
            }
        }
        let end = End { direction: path.arrival, axes: [axis, axis.cross(&heading)] };
        Self { air_m, echo_m, scale, links, ends: [start, end] }
    }

    /// The fields of the transmitter and the receiver on the axes at their ends.
    pub(crate) fn antenna_fields(&self, antennas: [&Antenna; 2], frequency: Frequency) -> [[Complex64; 2]; 2] {
        [0, 1].map(|i| {
            let field = antennas[i].field(&self.ends[i].direction, frequency);
            self.ends[i].axes.map(|axis| field.x * axis.x + field.y * axis.y + field.z * axis.z)
        })
    }
}
