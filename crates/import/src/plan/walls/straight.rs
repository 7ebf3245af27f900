//! Makes one wall of pieces in line, and closes what is left open between walls that touch.

use super::network::{PARALLEL, SNAP_M};
use crate::{
    geometry::SAME_M,
    plan::{
        parts::Wall,
        segment::{Segment, Segments},
    },
};

/// Walls whose faces come this close were meant to touch.
const TOUCH_M: f64 = 0.04;

/// Thicknesses that differ by less are one.
const SAME_THICKNESS_M: f64 = 0.005;

/// The walls, with each run of like pieces as one. Thickness sets pieces apart on the layers where it `counts`.
pub(in crate::plan) fn merged(mut walls: Vec<Wall>, counts: impl Fn(usize) -> bool) -> Vec<Wall> {
    walls.retain(|wall| wall.line.length() >= SAME_M);
    walls.sort_by(|a, b| b.line.length().total_cmp(&a.line.length()));
    let lines = Segments::new(walls.iter().map(|wall| wall.line));
    let (mut is_taken, mut runs) = (vec![false; walls.len()], Vec::new());
    for (at, &wall) in walls.iter().enumerate() {
        if std::mem::replace(&mut is_taken[at], true) {
            continue;
        }
        let mut run = wall;
        for end in 0..2 {
            while let Some((next, far)) = lines.around(run.line.ends()[end], SNAP_M).find_map(|(next, line)| {
                let is_like = (walls[next].layer, walls[next].course) == (wall.layer, wall.course)
                    && (!counts(wall.layer) || (walls[next].thickness_m - wall.thickness_m).abs() < SAME_THICKNESS_M);
                let is_in_line = line.ends().iter().all(|&point| wall.line.across(point).abs() < SAME_M);
                let far = line.ends()[usize::from(line.direction().dot(&wall.line.outwards(end)) > 0.0)];
                let leads_on = (far - run.line.ends()[end]).dot(&wall.line.outwards(end)) > 0.0;
                (!is_taken[next] && is_like && is_in_line && leads_on).then_some((next, far))
            }) {
                (is_taken[next], *run.line.end_mut(end)) = (true, far);
            }
        }
        runs.push(run);
    }
    runs
}

/// Lengthens each wall that ends on the face of another, or within it, to the line of that one.
pub(in crate::plan) fn close(walls: &mut [Wall]) {
    let lines = Segments::new(walls.iter().map(|wall| wall.line));
    let thickest_m = walls.iter().map(|wall| wall.thickness_m).fold(0.0, f64::max);
    for (at, own) in lines.list.iter().enumerate().filter(|_| thickest_m > 0.0) {
        for (end, point) in own.ends().into_iter().enumerate() {
            let others: Vec<(usize, Segment)> = lines.around(point, 2.0 * thickest_m).filter(|it| it.0 != at).collect();
            if others.iter().any(|(_, other)| other.distance(point) < 1e-9) {
                continue;
            }
            let meetings = others.iter().filter_map(|(other_at, other)| {
                let (own_m, other_m, sine) = (walls[at].thickness_m, walls[*other_at].thickness_m, own.sine(other));
                let ahead_m =
                    other.met_from(point, own.outwards(end)).filter(|_| sine > PARALLEL && own_m + other_m > 0.0)?;
                let meeting = point + own.outwards(end) * ahead_m;
                let reach_m = |thickness_m: f64| thickness_m / 2.0 / sine + TOUCH_M;
                ((-SNAP_M..=reach_m(other_m)).contains(&ahead_m)
                    && other.distance(meeting) <= reach_m(own_m) - TOUCH_M / 2.0)
                    .then_some((ahead_m, meeting))
            });
            if let Some((_, meeting)) = meetings.min_by(|a, b| a.0.total_cmp(&b.0)) {
                *walls[at].line.end_mut(end) = meeting;
            }
        }
    }
}
