//! The diffraction coefficient of a wedge with lossy, penetrable faces.
//!
//! A ray that passes close to an edge sweeps the angle π round it, crossing faces or turning back
//! at them. Each such *walk* from the source's angle to the observer's is a wave of geometrical
//! optics while its sweep is under π, and is gone beyond. One term of Kouyoumjian and Pathak's
//! coefficient (Proc. IEEE 62, 1974), times the walk's own reflections and transmissions, fills
//! that jump. For a perfect conductor this gives exactly their four terms.
//!
//! Off its boundary a walk takes the faces' coefficients at the angle halfway between those of the
//! source and the observer, which keeps the sum reciprocal.

use std::f64::consts::{PI, SQRT_2, TAU};

use smallvec::{SmallVec, smallvec};

use super::wall::{Turn, Wall};
use crate::{Point, Scene, geometry::tolerance::TOUCH_M, path::Bend};

/// `weight` times the transition function of `width` √k, times the sum of the walks.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) weight: f64,
    pub(crate) width: f64,
    pub(crate) walks: SmallVec<[Walk; 2]>,
}

/// What happens to a ray that just misses the edge.
#[derive(Clone, Debug)]
pub(crate) struct Walk {
    pub(crate) scale: f64,
    /// The air that its walls replace.
    pub(crate) saved_m: f64,
    pub(crate) walls: SmallVec<[Wall; 2]>,
    /// Back to the edge's axes.
    pub(crate) turn: Turn,
}

/// A walk meets face 0 or 1 after sweeping this angle, and is reflected or not.
type Stop = (usize, f64, bool);

const CLOCKWISE: f64 = -1.0;
const COUNTER_CLOCKWISE: f64 = 1.0;

pub(super) fn terms(bend: &Bend, point: &Point, scene: &Scene) -> Vec<Term> {
    let cos_skew = bend.outgoing.dot(&bend.edge.direction);
    let wedge = Wedge { bend, point, scene, cos_skew, sin_skew: (1.0 - cos_skew * cos_skew).sqrt() };
    let (from, to, opening) = (bend.from_rad, bend.to_rad, bend.edge.opening_rad);
    let mut terms = match (from > opening, to > opening) {
        (false, false) => wedge.on_one_side(from, to, COUNTER_CLOCKWISE),
        // Only a seam diffracts on its other side, where it is its own mirror image.
        (true, true) => wedge.on_one_side(TAU - from, TAU - to, CLOCKWISE),
        (false, true) => wedge.across(from, TAU - to, opening, COUNTER_CLOCKWISE),
        (true, false) => wedge.across(TAU - from, to, TAU - opening, CLOCKWISE),
    };
    terms.retain(|term| !term.walks.is_empty());
    terms
}

struct Wedge<'a> {
    bend: &'a Bend,
    point: &'a Point,
    scene: &'a Scene,
    /// Of the angle between the rays and the edge.
    cos_skew: f64,
    sin_skew: f64,
}

impl Wedge<'_> {
    /// Source and observer are at these angles from face 0, counted in the sense `sense`.
    fn on_one_side(&self, from: f64, to: f64, sense: f64) -> Vec<Term> {
        let (edge, opening) = (&self.bend.edge, self.bend.edge.opening_rad);
        let mut terms = Vec::with_capacity(4);
        for (face, gap, sweep, towards) in [(0, from, to - from, -sense), (1, opening - from, from - to, sense)] {
            // On a seam the two incident terms cancel.
            if !edge.is_seam() {
                let stops = [(face, gap, false), (1 - face, gap + TAU - opening, false)];
                let through = self.walk(self.walls_among(&stops, TAU - sweep), TAU - sweep, towards, -1.0);
                let unhindered = Walk { scale: 1.0, saved_m: 0.0, walls: smallvec![], turn: Turn::NONE };
                terms.push(self.term(PI - sweep, opening, gap, true, [Some(unhindered), through]));
            }
            let sweep = 2.0 * gap + sweep;
            let reflected = self.walk(&[(face, gap, true)], sweep, towards, 1.0);
            let keeps_boundary = !edge.is_seam() || self.face_on_seam(false) == face;
            terms.push(self.term(PI - sweep, opening, gap, keeps_boundary, [reflected, None]));
        }
        terms
    }

    /// The source is `from` away from face 0 in a sector `width` wide, and the observer `to` away in the other.
    fn across(&self, from: f64, to: f64, width: f64, sense: f64) -> Vec<Term> {
        let beyond = TAU - width;
        let mut terms = Vec::with_capacity(4);
        for (face, gap, rest, towards) in [(0, from, to, -sense), (1, width - from, beyond - to, sense)] {
            let through = self.walk(&[(face, gap, false)], gap + rest, towards, 1.0);
            terms.push(self.term(PI - gap - rest, PI, gap, self.face_on_seam(true) == face, [through, None]));
            // In the narrow side of a wedge a ray can reflect from one face and pass through the other.
            let (stops, sweep) = if beyond < width {
                ([(face, gap, false), (1 - face, gap + beyond, true)], gap + 2.0 * beyond - rest)
            } else {
                ([(face, gap, true), (1 - face, gap + width, false)], gap + width + beyond - rest)
            };
            if !self.bend.edge.is_seam() {
                terms.push(self.term(PI - sweep, PI, gap, true, [self.walk(&stops, sweep, towards, 1.0), None]));
            }
        }
        terms
    }

    /// Of the two faces that a walk passes, those that count as walls. A solid is one wall, as it is for the tracer.
    fn walls_among<'s>(&self, stops: &'s [Stop; 2], sweep: f64) -> &'s [Stop] {
        let edge = &self.bend.edge;
        let depth_m =
            |&(face, after, _): &Stop| edge.faces[face].depth_m((after + (PI - sweep) / 2.0).sin() * self.sin_skew);
        match (edge.is_free(), edge.is_solid()) {
            (false, false) => stops,
            (false, true) if depth_m(&stops[1]) < depth_m(&stops[0]) => &stops[1..],
            _ => &stops[..1],
        }
    }

    /// The face that the tracer gives to a ray that runs exactly between the two.
    fn face_on_seam(&self, passes: bool) -> usize {
        let [first, second] = self.bend.edge.faces.map(|face| (passes && face.is_opaque, face.material, face.surface));
        usize::from(second < first)
    }

    /// The term of walks that fall `short` of the sweep π, in a wedge of this opening.
    fn term(&self, short: f64, opening: f64, gap: f64, keeps_boundary: bool, walks: [Option<Walk>; 2]) -> Term {
        let n = opening / PI;
        let short = if short < -opening { short + 2.0 * opening } else { short };
        let short = if short > opening { short - 2.0 * opening } else { short };
        let distance_m = self.bend.distance_m;
        // On a boundary the term has the finite limit of the side that the tracer chose.
        let is_on_boundary = short.abs() * distance_m * self.sin_skew <= TOUCH_M * gap.sin().abs().max(1e-3);
        let sin_half = (short / 2.0).sin().abs();
        let step = match (is_on_boundary, keeps_boundary && !self.bend.slides) {
            (true, true) => 1.0,
            (true, false) => -1.0,
            (false, _) => sin_half / (n * (short / (2.0 * n)).tan()),
        };
        Term {
            weight: -distance_m.sqrt() * step / 2.0,
            width: SQRT_2 * sin_half * distance_m.sqrt() * self.sin_skew,
            walks: walks.into_iter().flatten().collect(),
        }
    }

    /// The walk with these stops and this whole sweep, unless a face or the limits forbid it.
    fn walk(&self, stops: &[Stop], sweep: f64, mut sense: f64, scale: f64) -> Option<Walk> {
        let faces = &self.bend.edge.faces;
        let passed = || stops.iter().filter(|(.., reflects)| !reflects);
        let is_allowed =
            stops.len() <= self.bend.spare_interactions && passed().count() <= self.bend.spare_transmissions;
        let is_counted = self.bend.reflects || passed().count() == stops.len();
        if !is_allowed || !is_counted || passed().any(|&(face, ..)| faces[face].is_opaque) {
            return None;
        }
        let mut walk = Walk { scale, saved_m: 0.0, walls: smallvec![], turn: Turn::NONE };
        for &(face, after, reflects) in stops {
            let (sin, cos) = (after + (PI - sweep) / 2.0).sin_cos();
            let (face, sin) = (&faces[face], sin.abs());
            let (x, y) = (sense * sin * self.cos_skew, cos);
            let size = (x * x + y * y).sqrt();
            let to_te = if size > 1e-7 { Turn { cos: x / size, sin: y / size } } else { Turn::NONE };
            let cos_to_front = sin * self.sin_skew * if face.front_is_counter_clockwise { sense } else { -sense };
            if reflects && face.solid_m.is_some() && cos_to_front > 0.0 {
                return None;
            }
            let turn = walk.turn.then(to_te);
            let (wall, share, saved_m) =
                Wall::on(self.scene, (face.surface as usize, self.point), turn, cos_to_front, reflects);
            walk.walls.push(wall);
            (walk.scale, walk.saved_m) = (walk.scale * share, walk.saved_m + saved_m);
            let mirrored = if reflects && size > 1e-7 { -1.0 } else { 1.0 };
            walk.turn = Turn { cos: mirrored * to_te.cos, sin: -to_te.sin };
            if reflects {
                sense = -sense;
            }
        }
        Some(walk)
    }
}
