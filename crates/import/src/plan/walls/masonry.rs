//! Finds the area that walls cover, from lines along their faces.
//!
//! The lines divide the plane into regions. The narrow ones are walls, and those that touch are one: a wall and its
//! plaster, or the leaves of a cavity wall.

use super::network::{self, NARROW_M, PLASTER_M, SNAP_M};
use crate::{
    geometry::{Exhausted, Work},
    plan::{
        area::{self, Area, Shape},
        parts::{Course, Wall},
        segment::{Segment, Segments},
    },
};

/// A region with thinner walls along this share of its outline is a cupboard or a shaft.
const ENCLOSED: f64 = 0.8;

/// Shorter lines that bound no wall are slips, or what is left of a face beyond its partner.
const MIN_SINGLE_M: f64 = 0.6;

/// What the layers with double lines draw.
pub(in crate::plan) struct Masonry {
    pub(in crate::plan) area: Area,
    /// The lines that bound no wall.
    pub(in crate::plan) singles: Vec<Wall>,
}

impl Masonry {
    /// `layers` has the layer of each of the `faces`.
    pub(in crate::plan) fn new(
        faces: &Segments,
        layers: &[usize],
        max_thickness_m: f64,
        work: &mut Work,
    ) -> Result<Self, Exhausted> {
        faces.afford(max_thickness_m, work)?;
        let (pieces, origins): (Vec<Segment>, Vec<usize>) = network::noded(&faces.list).into_iter().unzip();
        let pieces = Segments::new(pieces);
        let closed = network::noded(&[pieces.list.clone(), network::caps(&pieces, max_thickness_m)].concat());
        let lines: Vec<Segment> = closed.iter().map(|&(line, _)| line).collect();

        let mut narrow = area::regions(&lines, 10.0 * max_thickness_m);
        narrow.retain(|region| region.size_m()[0] <= max_thickness_m);
        let narrow = Area::new(narrow);
        let widths_m: Vec<f64> = narrow.shapes.iter().map(|region| region.size_m()[0]).collect();
        let is_wall = |&(region, &width_m): &(&Shape, &f64)| {
            let is_thinner_wall = |at: usize| widths_m[at] > PLASTER_M && widths_m[at] < 0.75 * width_m;
            width_m <= NARROW_M
                || bordered(region, &pieces, |edge| {
                    let beyond =
                        [SNAP_M, PLASTER_M].map(|depth_m| narrow.shape_at(edge.middle() - edge.left() * depth_m));
                    beyond.into_iter().flatten().any(is_thinner_wall)
                }) < ENCLOSED
        };
        let walls: Vec<Shape> = narrow.shapes.iter().zip(&widths_m).filter(is_wall).map(|it| it.0.clone()).collect();
        let area = Area::union(&walls);

        let is_covered = |line: &Segment| {
            let mut samples = [0.25, 0.5, 0.75].into_iter().map(|share| line.at(share * line.length()));
            samples
                .all(|point| area.edges.around(point, 2.0 * SNAP_M).next().is_some() || area.shape_at(point).is_some())
        };
        let single = |&(line, piece): &(Segment, usize)| {
            let layer = layers[*origins.get(piece)?];
            (!is_covered(&line)).then_some(Wall { line, layer, thickness_m: 0.0, course: Course::Single })
        };
        let singles: Vec<Wall> = closed.iter().filter_map(single).collect();
        let mut chains = Segments::new(singles.iter().map(|wall| wall.line)).connected(SNAP_M);
        chains.retain(|chain| chain.iter().map(|&at| singles[at].line.length()).sum::<f64>() > MIN_SINGLE_M);
        Ok(Self { singles: chains.concat().into_iter().map(|at| singles[at]).collect(), area })
    }
}

/// The share of a region's outline for which `holds` is true, of as much as is `drawn`.
fn bordered(region: &Shape, drawn: &Segments, holds: impl Fn(&Segment) -> bool) -> f64 {
    const SAMPLES: u32 = 5;
    let (mut held_m, mut whole_m) = (0.0, 0.0);
    for edge in region.edges() {
        let step_m = edge.length() / f64::from(SAMPLES);
        let parts = (0..SAMPLES).map(f64::from).map(|at| edge.part(&(at * step_m..(at + 1.0) * step_m)));
        for part in parts.filter(|part| drawn.around(part.middle(), SNAP_M).next().is_some()) {
            held_m += if holds(&part) { step_m } else { 0.0 };
            whole_m += step_m;
        }
    }
    held_m / whole_m.max(SNAP_M)
}
