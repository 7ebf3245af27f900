//! Tells apart the plans that share one sheet.

use std::collections::BTreeMap;

use super::{
    parts::Stroke,
    segment::{Segment, Vector2, components, extent},
};
use crate::geometry::Point2;

/// Walls that are further apart than one or two of these belong to different plans.
const CELL_M: f64 = 1.5;

/// A sheet is covered with no more cells than about this.
const MAX_CELLS: f64 = 2e5;

/// No more plans are told apart.
const MAX_PLANS: usize = 200;

/// Walls that stand together.
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    /// The lowest and the highest corner of the box round them.
    pub corners: [Point2; 2],
    /// The length of their lines.
    pub length_m: f64,
}

impl Cluster {
    /// The corners of a box that takes in its doors and sills too, but nothing of another plan.
    pub fn crop(&self) -> [Point2; 2] {
        let margin = Vector2::repeat(CELL_M / 2.0);
        [self.corners[0] - margin, self.corners[1] + margin]
    }

    /// Whether it is large enough to be another floor of the building that `largest` shows, and not a shed.
    pub fn is_floor_beside(&self, largest: &Self) -> bool {
        self.length_m >= largest.length_m / 4.0
    }
}

/// The groups of strokes, which are in metres, from the one with the most line down.
pub fn clusters(strokes: &[Stroke]) -> Vec<Cluster> {
    let lines: Vec<Segment> = strokes.iter().map(|it| it.line).filter(|line| line.length().is_finite()).collect();
    let cell_m = CELL_M.max(lines.iter().map(|line| line.length() / MAX_CELLS).sum());
    // The first line in each cell.
    let (mut firsts, mut links) = (BTreeMap::new(), Vec::new());
    for (at, line) in lines.iter().enumerate() {
        for step in 0..=(line.length() / cell_m).ceil() as u32 {
            let point = line.at(line.length().min(f64::from(step) * cell_m));
            let cell = [point.x, point.y].map(|metres| (metres / cell_m).floor() as i32);
            links.push((at, *firsts.entry(cell).or_insert(at)));
        }
    }
    for (&[x, y], &at) in &firsts {
        let beside =
            [[1, -1], [1, 0], [1, 1], [0, 1]].map(|[east, north]| [x.saturating_add(east), y.saturating_add(north)]);
        links.extend(beside.iter().filter_map(|cell| Some((at, *firsts.get(cell)?))));
    }
    let cluster = |set: Vec<usize>| Cluster {
        corners: extent(set.iter().flat_map(|&at| lines[at].ends())),
        length_m: set.iter().map(|&at| lines[at].length()).sum(),
    };
    let mut found: Vec<Cluster> = components(lines.len(), links.into_iter()).into_iter().map(cluster).collect();
    found.sort_by(|a, b| b.length_m.total_cmp(&a.length_m));

    // A core in the middle of a hall belongs to the hall.
    let mut plans: Vec<Cluster> = Vec::new();
    for own in found {
        let overlaps = |it: &&mut Cluster| it.corners[0] <= own.corners[1] && own.corners[0] <= it.corners[1];
        if let Some(plan) = plans.iter_mut().find(overlaps) {
            *plan = Cluster {
                corners: extent([plan.corners, own.corners].concat()),
                length_m: plan.length_m + own.length_m,
            };
        } else if plans.len() < MAX_PLANS {
            plans.push(own);
        }
    }
    plans
}
