//! Finds where walls end, and the way on from each end to the next wall.

use std::ops::Range;

use crate::{
    geometry::{Exhausted, Point2, SAME_M, Work},
    plan::{
        area::Area,
        parts::Wall,
        segment::{Segment, Segments, Vector2},
    },
};

/// From a slit to a garage's door.
const WIDTH_M: Range<f64> = 0.2..8.0;

/// How far outside a gap its symbol may begin, as where a door is hung on the wall's face.
pub(super) const NEAR_M: f64 = 0.1;

/// How far behind its jamb a wall has its whole thickness, if the jamb is stepped or splayed for a frame.
const REVEAL_M: f64 = 0.2;

/// The sine of the largest angle between a curved wall and the straight opening in it.
const MAX_BEND: f64 = 0.45;

/// Where a wall ends.
struct Jamb {
    middle: Point2,
    outwards: Vector2,
    thickness_m: f64,
    /// The wall, if it is a single line.
    single: Option<Wall>,
    /// Whether it is flush with the face of a wall that turns off there, and so may be no more than a corner.
    is_flush: bool,
}

/// The way on from the end of a wall to the next.
#[derive(Clone, Copy)]
pub(in crate::plan) struct Gap {
    pub(in crate::plan) line: Segment,
    pub(in crate::plan) thickness_m: f64,
    /// The wall that it breaks, if that is a single line.
    pub(in crate::plan) single: Option<Wall>,
    /// Whether it leads to another end, and not to the side of a wall.
    pub(super) has_two_jambs: bool,
    /// How far it reaches behind each jamb.
    pub(in crate::plan) overlap_m: f64,
}

/// Every gap that could hold a door or a window.
pub(super) fn gaps(
    area: &Area,
    singles: &[Wall],
    max_thickness_m: f64,
    work: &mut Work,
) -> Result<Vec<Gap>, Exhausted> {
    let outlines = Segments::new(area.edges.list.iter().copied().chain(singles.iter().map(|wall| wall.line)));
    outlines.afford(0.0, work)?;
    let mut jambs = of_area(area, max_thickness_m);
    for &wall in singles {
        let ends = wall.line.ends().into_iter().enumerate();
        jambs.extend(ends.filter(|&(_, end)| outlines.around(end, SAME_M).count() == 1).map(|(end, middle)| Jamb {
            middle,
            outwards: wall.line.outwards(end),
            thickness_m: wall.thickness_m,
            single: Some(wall),
            is_flush: false,
        }));
    }
    // Of two jambs that face each other, the thinner gives the gap its width.
    jambs.sort_by(|a, b| a.is_flush.cmp(&b.is_flush).then(a.thickness_m.total_cmp(&b.thickness_m)));
    let places = Segments::new(jambs.iter().map(|jamb| Segment::new(jamb.middle, jamb.middle)));
    let (mut is_used, mut gaps) = (vec![false; jambs.len()], Vec::new());
    for (at, jamb) in jambs.iter().enumerate() {
        if is_used[at] {
            continue;
        }
        let hit_m = outlines.cast(jamb.middle, jamb.outwards, SAME_M..WIDTH_M.end).map(|(_, distance_m)| distance_m);
        let ray = Segment::new(jamb.middle, jamb.middle + jamb.outwards * hit_m.unwrap_or(WIDTH_M.end));
        let near: Vec<usize> = places.near(&ray, max_thickness_m + ray.length() / 4.0).map(|it| it.0).collect();
        work.spend(50 * near.len())?;
        let reached = near.into_iter().filter_map(|other| Some((other, jamb.reach(&ray, &jambs[other], &outlines)?)));
        let facing = reached.min_by(|a, b| ray.along(a.1).total_cmp(&ray.along(b.1)));
        let to = match facing {
            Some((other, to)) => {
                is_used[other] = true;
                to
            }
            None if hit_m.is_some() && !jamb.is_flush => ray.to,
            None => continue,
        };
        let line = Segment::new(jamb.middle, to);
        if WIDTH_M.contains(&line.length()) {
            let has_two_jambs = facing.is_some() && !jamb.is_flush;
            // Jambs that are askew would leave a wedge open.
            let overlap_m = NEAR_M / 5.0 + jamb.thickness_m * line.direction().perp(&jamb.outwards).abs();
            let gap = Gap { line, thickness_m: jamb.thickness_m, single: jamb.single, has_two_jambs, overlap_m };
            gaps.push(with_reveals(gap, area, max_thickness_m).unwrap_or(gap));
        }
    }
    Ok(gaps)
}

fn of_area(area: &Area, max_thickness_m: f64) -> Vec<Jamb> {
    let turns_left = |a: Segment, b: Segment| a.direction().perp(&b.direction()) > 0.7;
    let mut jambs = Vec::new();
    for ring in area.shapes.iter().flat_map(|shape| &shape.0) {
        let edge = |at: usize| Segment::new(ring[at % ring.len()], ring[(at + 1) % ring.len()]);
        for [before, own, after] in (0..ring.len()).map(|at| [at, at + 1, at + 2].map(edge)) {
            let jamb = |middle, outwards, thickness_m, is_flush| Jamb {
                middle,
                outwards,
                thickness_m,
                single: None,
                is_flush,
            };
            if own.length() <= max_thickness_m && turns_left(before, own) && turns_left(own, after) {
                // A long face gives the wall's direction better than a short jamb does.
                let [face, other] = if before.length() > after.length() { [before, after] } else { [after, before] };
                let is_straight = face.length() > own.length() && face.sine(&other) < 0.01;
                let outwards = if is_straight {
                    face.direction() * -face.direction().dot(&own.left()).signum()
                } else {
                    -own.left()
                };
                jambs.push(jamb(own.middle(), outwards, own.length() * own.direction().perp(&outwards).abs(), false));
                continue;
            }
            for (end, face) in [before, after].into_iter().enumerate() {
                let is_corner = if end == 0 { turns_left(face, own) } else { turns_left(own, face) };
                let (corner, along) = (own.ends()[end], -own.outwards(end));
                let behind = corner + face.outwards(end) * (face.length() / 2.0).min(max_thickness_m);
                let across = area.edges.cast(behind, face.left(), SAME_M..max_thickness_m.min(own.length() + SAME_M));
                let thickness_m = across.filter(|_| is_corner).map(|(_, thickness_m)| thickness_m);
                jambs.extend(thickness_m.map(|it| jamb(corner + along * it / 2.0, -face.outwards(end), it, true)));
            }
        }
    }
    jambs
}

impl Jamb {
    /// Where the gap from here ends if `other` faces this jamb: on its `ray`, or round the bend of a curved wall.
    fn reach(&self, ray: &Segment, other: &Self, outlines: &Segments) -> Option<Point2> {
        let (chord, ahead_m) = (Segment::new(self.middle, other.middle), ray.along(other.middle));
        let [leaving, arriving] = [self.outwards, other.outwards].map(|way| chord.direction().perp(&way));
        if ahead_m < SAME_M || other.outwards.dot(&chord.direction()) >= 0.0 {
            return None;
        }
        let is_curved = (0.01..MAX_BEND).contains(&leaving.abs())
            && leaving * arriving > 0.0
            && (leaving - arriving).abs() < 0.15
            && (self.thickness_m - other.thickness_m).abs() < NEAR_M / 2.0
            && !other.is_flush
            && outlines.cast(chord.from, chord.direction(), NEAR_M..chord.length() - NEAR_M).is_none();
        let is_in_line = other.outwards.dot(&self.outwards) < -0.9
            && ray.across(other.middle).abs() <= other.thickness_m.max(self.thickness_m) / 2.0 + NEAR_M / 5.0
            && ahead_m < ray.length() + NEAR_M;
        let is_direct = is_curved || (is_in_line && other.single.is_some());
        is_direct.then_some(other.middle).or(is_in_line.then(|| ray.at(ahead_m)))
    }
}

/// The gap with the thickness of the wall behind its jambs, if that is more than theirs.
fn with_reveals(gap: Gap, area: &Area, max_thickness_m: f64) -> Option<Gap> {
    let behind = [-REVEAL_M, gap.line.length() + REVEAL_M].map(|along_m| gap.line.at(along_m));
    let to_face_m = |side: f64| {
        let hit_m = |from| Some(area.edges.cast(from, gap.line.left() * side, 0.0..max_thickness_m)?.1);
        let face_m = hit_m(behind[0])?.min(hit_m(behind[1])?);
        // Reveals open into the room. What has a back wall is a cupboard.
        hit_m(gap.line.middle()).is_none_or(|back_m| back_m > face_m).then_some(face_m)
    };
    let (left_m, right_m) = (to_face_m(1.0)?, to_face_m(-1.0)?);
    let (thickness_m, shift) = (left_m + right_m, gap.line.left() * (left_m - right_m) / 2.0);
    let is_thicker = (gap.thickness_m + NEAR_M / 5.0..=max_thickness_m).contains(&thickness_m);
    let line = Segment::new(gap.line.from + shift, gap.line.to + shift);
    (gap.has_two_jambs && is_thicker && behind.iter().all(|&point| area.shape_at(point).is_some())).then_some(Gap {
        line,
        thickness_m,
        overlap_m: REVEAL_M,
        ..gap
    })
}
