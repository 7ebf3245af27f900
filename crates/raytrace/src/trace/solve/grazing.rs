//! Settles a route that runs exactly into a corner, a seam or an outline.
//!
//! One rule covers them all: the route exists if rays just beside it do, and it meets what the
//! simplest of those rays meets. So a corner reflects once on each wall, a seam is one wall, a
//! grazed outline is no wall, and nothing leaks through the corner of a metal box.

use std::{f64::consts::TAU, ops::ControlFlow};

use smallvec::SmallVec;

use super::route::{RouteQuery, Step, Steps, count_walls};
use crate::{
    Point, Vector,
    geometry::{
        perpendicular_to, reflect,
        tolerance::{MEET_M, TOUCH_M},
    },
    sheets::Sheets,
};

/// How many rays run round the route. An odd count and start keep them out of the walls' planes.
const RAYS: usize = 23;
const FIRST_RAY_RAD: f64 = 0.1;
/// How far beside the route they run, as a multiple of the doubt.
const ASIDE: f64 = 8.0;
/// How far along the route a ray's reflection may be from the route's, as a multiple of its distance from it.
const ALONG: f64 = 1e3;

/// `points` are the ends and reflection points on endless mirrors.
pub(crate) fn steps(sheets: &Sheets, query: &RouteQuery, points: &[Point], doubt_m: f64) -> Option<Steps> {
    // The rays run the same way whichever end transmits and however the scene is turned, which keeps reciprocity.
    let rank = |end: &Point| (((end - sheets.anchor).norm() / MEET_M).round(), end.x, end.y, end.z);
    let ends_on_mirror = (points[points.len() - 2] - query.to).norm() <= ALONG * doubt_m;
    if rank(&query.from) <= rank(&query.to) || (query.may_end_on_mirror && ends_on_mirror) {
        return simplest(sheets, query, points, doubt_m);
    }
    let mirrors: Vec<u32> = query.mirrors.iter().rev().copied().collect();
    let points: Vec<Point> = points.iter().rev().copied().collect();
    let back = RouteQuery { from: query.to, mirrors: &mirrors, to: query.from, ..*query };
    Some(simplest(sheets, &back, &points, doubt_m)?.into_iter().rev().collect())
}

fn simplest(sheets: &Sheets, query: &RouteQuery, points: &[Point], doubt_m: f64) -> Option<Steps> {
    let image = query.mirrors.iter().rfold(query.to, |image, &mirror| sheets.plane(mirror).mirror(&image));
    let departure = (image - query.from).normalize();
    let lengths = points.windows(2).scan(0.0, |sum_m, leg| {
        *sum_m += (leg[1] - leg[0]).norm();
        Some(*sum_m)
    });
    let ray = Ray {
        sheets,
        query,
        expected: query.mirrors.iter().copied().zip(lengths).collect(),
        departure,
        length_m: (image - query.from).norm(),
        slack_m: ALONG * ASIDE * doubt_m,
    };
    let x = perpendicular_to(&departure);
    let y = departure.cross(&x);
    let beside = (0..RAYS).filter_map(|index| {
        let (sin, cos) = (FIRST_RAY_RAD + TAU * index as f64 / RAYS as f64).sin_cos();
        ray.shoot(query.from + (x * cos + y * sin) * (ASIDE * doubt_m))
    });
    beside.min_by_key(|steps| {
        let tiles = steps.iter().map(|step| (&sheets.tiles[step.tile as usize], step.reflects));
        let order: Vec<_> = tiles.map(|(tile, reflects)| (tile.material, tile.surface, reflects)).collect();
        (steps.len(), order.iter().map(|(material, ..)| material).sum::<u32>(), order)
    })
}

struct Ray<'a> {
    sheets: &'a Sheets,
    query: &'a RouteQuery<'a>,
    /// Each mirror, and the length of route before it.
    expected: SmallVec<[(u32, f64); 8]>,
    departure: Vector,
    length_m: f64,
    slack_m: f64,
}

impl Ray<'_> {
    /// Follows a real ray, which reflects where the route does, in whichever order it comes to the mirrors.
    fn shoot(&self, mut point: Point) -> Option<Steps> {
        let (mut expected, mut steps) = (self.expected.clone(), Steps::new());
        let (mut heading, mut gone_m, mut mirror) = (self.departure, 0.0, None);
        'legs: loop {
            let until_m = expected.first().map_or(self.length_m, |(_, at_m)| at_m + self.slack_m);
            for (ahead_m, index, depth_m) in self.hits(&point, &heading, until_m - gone_m, mirror) {
                // This ray runs into an outline itself, so it settles nothing.
                if depth_m <= TOUCH_M {
                    return None;
                }
                let (tile, at_m) = (&self.sheets.tiles[index as usize], gone_m + ahead_m);
                let is_due = |&(sheet, due_m): &(u32, f64)| sheet == tile.sheet && (at_m - due_m).abs() <= self.slack_m;
                if let Some(due) = expected.iter().position(is_due) {
                    if !tile.mirrors(&heading) {
                        return None;
                    }
                    expected.remove(due);
                    steps.push(Step { tile: index, reflects: true });
                    point += heading * ahead_m;
                    (heading, gone_m, mirror) = (reflect(&heading, &tile.plane.normal), at_m, Some(tile.sheet));
                    continue 'legs;
                }
                let holds = |end: &Point| tile.plane.height(end).abs() <= MEET_M;
                let is_at_start = mirror.is_none() && holds(&self.query.from);
                let is_at_end = (expected.is_empty() || at_m > self.length_m - self.slack_m) && holds(&self.query.to);
                if !is_at_start && !is_at_end {
                    if tile.is_opaque {
                        return None;
                    }
                    steps.push(Step { tile: index, reflects: false });
                }
            }
            break;
        }
        // Mirrors that are not at right angles send the ray elsewhere in the other order.
        let normals = self.query.mirrors.iter().map(|&mirror| self.sheets.plane(mirror).normal);
        let is_on_course = (normals.fold(self.departure, |d, normal| reflect(&d, &normal)) - heading).norm() < 1e-4;
        let walls = count_walls(self.sheets, &steps);
        (expected.is_empty() && is_on_course && walls <= self.query.max_walls).then_some(steps)
    }

    /// The tiles ahead, nearest first, each with its distance and how far inside its outline the ray is.
    fn hits(&self, from: &Point, heading: &Vector, reach_m: f64, skip: Option<u32>) -> SmallVec<[(f64, u32, f64); 8]> {
        let mut hits = SmallVec::<[(f64, u32, f64); 8]>::new();
        self.sheets.tile_tree.along::<()>(from, &(from + heading * reach_m), |index| {
            let tile = &self.sheets.tiles[index];
            let closing = tile.plane.normal.dot(heading);
            let ahead_m = -tile.plane.height(from) / closing;
            if Some(tile.sheet) != skip && closing.abs() > TOUCH_M && (0.0..=reach_m).contains(&ahead_m) {
                let depth_m = tile.depth(&(from + heading * ahead_m));
                hits.extend((depth_m >= -TOUCH_M).then_some((ahead_m, index as u32, depth_m)));
            }
            ControlFlow::Continue(())
        });
        hits.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        hits
    }
}
