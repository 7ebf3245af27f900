//! A route: the way between two points by given mirrors, and what it meets.

use smallvec::SmallVec;

use super::{
    leg::Leg,
    solids::{Crossing, spare_faces},
};
use crate::{
    Interaction, InteractionKind, Point, Vector,
    geometry::{
        reflect,
        tolerance::{FLAT_M, MEET_M, TOUCH_M},
    },
    sheets::Sheets,
};

/// Two planes whose normals have a smaller product than this are at right angles.
const SQUARE: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) tile: u32,
    pub(crate) reflects: bool,
}

pub(crate) type Steps = SmallVec<[Step; 8]>;

/// The transmissions that count against the limits: on each leg, one for every two faces of walls.
pub(super) fn count_walls(sheets: &Sheets, steps: &[Step]) -> usize {
    let faces = |leg: &[Step]| leg.iter().map(|step| sheets.tiles[step.tile as usize].faces()).sum::<usize>();
    steps.split(|step| step.reflects).map(|leg| faces(leg) / 2).sum()
}

/// What to solve.
#[derive(Clone, Copy)]
pub(crate) struct RouteQuery<'a> {
    pub(crate) from: Point,
    pub(crate) mirrors: &'a [u32],
    pub(crate) to: Point,
    pub(crate) max_walls: usize,
    /// Whether the last reflection may fall on the end itself, as where an edge stands on the floor.
    pub(crate) may_end_on_mirror: bool,
}

/// A way that is not blocked.
pub(crate) struct Route {
    pub(super) from: Point,
    pub(super) to: Point,
    pub(super) steps: Steps,
    /// How many transmissions count against the limits.
    pub(super) walls: usize,
    /// Whether it runs into a corner or an outline, so that another sequence may give the same path.
    pub(crate) is_degenerate: bool,
}

/// The ends and the length of a route.
pub(crate) struct RouteGeometry {
    pub(crate) departure: Vector,
    /// The direction of travel at the end.
    pub(crate) heading: Vector,
    pub(crate) length_m: f64,
}

impl RouteQuery<'_> {
    /// The ends and reflection points on endless mirrors, and how close to a corner they are, if at all.
    pub(super) fn points(&self, sheets: &Sheets) -> Option<(SmallVec<[Point; 10]>, f64)> {
        // Each entry is first an image of the start, and then the point that it stands for.
        let mut points = SmallVec::<[Point; 10]>::new();
        points.push(self.from);
        for &mirror in self.mirrors {
            points.push(sheets.plane(mirror).mirror(&points[points.len() - 1]));
        }
        points.push(self.to);
        let mut doubt_m: f64 = 0.0;
        for (i, &mirror) in self.mirrors.iter().enumerate().rev() {
            let (plane, target) = (sheets.plane(mirror), points[i + 2]);
            let source_m = plane.height(&points[i]);
            let target_m = plane.height(&target) * source_m.signum();
            let slack_m = match self.mirrors.get(i + 1) {
                Some(&next) if sheets.plane(next).normal.dot(&plane.normal).abs() > SQUARE => TOUCH_M,
                None if !self.may_end_on_mirror && target_m <= MEET_M => return None,
                // Less at grazing incidence, where a small height is a long way.
                _ => (FLAT_M * source_m.abs() / (points[i + 1] - target).norm()).clamp(TOUCH_M, MEET_M),
            };
            if source_m.abs() <= MEET_M || target_m < -slack_m {
                return None;
            }
            if target_m <= slack_m {
                doubt_m = doubt_m.max(slack_m);
            }
            points[i + 1] = target + (points[i + 1] - target) * (target_m / (target_m + source_m.abs()));
        }
        Some((points, doubt_m))
    }

    /// `None` if the way is clearly blocked, and `Some(None)` if that is in doubt.
    pub(super) fn steps(&self, sheets: &Sheets, points: &[Point]) -> Option<Option<Steps>> {
        let (mut steps, mut spare_walls, mut is_degenerate) = (Steps::new(), self.max_walls, false);
        for (i, ends) in points.windows(2).enumerate() {
            let mirrors = [i.checked_sub(1).map(|before| self.mirrors[before]), self.mirrors.get(i).copied()];
            let mut hits = Leg { ends: [ends[0], ends[1]], mirrors }.follow(sheets, spare_walls)?;
            if mirrors[1].is_some() && hits.mirror.is_none() && !hits.is_degenerate {
                return None;
            }
            is_degenerate |= hits.is_degenerate;
            spare_walls -= hits.faces / 2;
            hits.walls.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            steps.extend(hits.walls.iter().map(|&(_, tile)| Step { tile, reflects: false }));
            steps.extend(hits.mirror.map(|tile| Step { tile, reflects: true }));
        }
        Some((!is_degenerate).then_some(steps))
    }
}

impl Route {
    pub(crate) fn interactions(&self) -> usize {
        self.walls + self.steps.iter().filter(|step| step.reflects).count()
    }

    /// Appends the interactions. They depend on the steps alone, not on the sequence that led to them.
    pub(crate) fn walk(&self, sheets: &Sheets, interactions: &mut Vec<Interaction>) -> RouteGeometry {
        let mirrors = self.steps.iter().filter(|step| step.reflects);
        let image = mirrors.rfold(self.to, |image, step| sheets.tiles[step.tile as usize].plane.mirror(&image));
        let length_m = (image - self.from).norm();
        let departure = (image - self.from) / length_m;
        let (mut start, mut heading, mut left_m) = (self.from, departure, length_m);
        let mut crossings: SmallVec<[Crossing; 8]> = SmallVec::new();
        for leg in self.steps.split_inclusive(|step| step.reflects) {
            let tile = |step: &Step| &sheets.tiles[step.tile as usize];
            let ahead_m = |step: &Step| -tile(step).plane.height(&start) / tile(step).plane.normal.dot(&heading);
            let mirror = leg.last().filter(|step| step.reflects);
            // A wall that is grazed in a corner could be met far beyond the leg's ends.
            let leg_m = mirror.map_or(left_m, ahead_m).max(0.0).min(left_m);
            let solid = leg.iter().zip(interactions.len()..).filter(|(step, _)| !step.reflects && tile(step).is_solid);
            crossings
                .extend(solid.map(|(step, index)| {
                    Crossing::new(index, tile(step), &heading, length_m - left_m + ahead_m(step))
                }));
            interactions.extend(leg.iter().map(|step| Interaction {
                kind: if step.reflects { InteractionKind::Reflection } else { InteractionKind::Transmission },
                surface: tile(step).surface as usize,
                point: sheets.to_world(&(start + heading * ahead_m(step).max(0.0).min(leg_m))),
                normal: tile(step).front(),
            }));
            if let Some(mirror) = mirror {
                (start, left_m) = (start + heading * leg_m, left_m - leg_m);
                heading = reflect(&heading, &tile(mirror).plane.normal);
            }
        }
        if crossings.len() > 1 {
            spare_faces(&crossings).into_iter().rev().for_each(|index| _ = interactions.remove(index));
        }
        RouteGeometry { departure, heading, length_m }
    }
}
