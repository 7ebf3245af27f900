//! Checks one straight leg of a path against the tiles.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use crate::{
    Point,
    geometry::tolerance::{MEET_M, TOUCH_M},
    sheets::Sheets,
};

pub(crate) struct Leg {
    pub(crate) ends: [Point; 2],
    /// The sheets that reflect at the ends. An end without one is an antenna or lies on an edge.
    pub(crate) mirrors: [Option<u32>; 2],
}

/// What a leg meets.
#[derive(Default)]
pub(crate) struct LegHits {
    /// The tiles that it clearly passes through, in any order, each after this share of its length.
    pub(crate) walls: SmallVec<[(f64, u32); 6]>,
    /// How many faces of walls those are.
    pub(crate) faces: usize,
    /// The tile that clearly holds its end, and reflects on that side.
    pub(crate) mirror: Option<u32>,
    /// Whether it runs into an outline, a seam or a corner, so that rounding would decide what it meets.
    pub(crate) is_degenerate: bool,
}

impl Leg {
    /// `None` if the leg is clearly blocked, or passes more than so many walls.
    #[inline]
    pub(crate) fn follow(&self, sheets: &Sheets, max_walls: usize) -> Option<LegHits> {
        let [from, to] = &self.ends;
        let [start_m, end_m] = self.mirrors.map(|mirror| if mirror.is_some() { -1.0 } else { MEET_M });
        let mut hits = LegHits::default();
        let blocked = sheets.tile_tree.along(from, to, |index| {
            let tile = &sheets.tiles[index];
            if Some(tile.sheet) == self.mirrors[1] {
                let depth = tile.depth(to);
                hits.is_degenerate |= depth.abs() <= TOUCH_M;
                hits.mirror = hits.mirror.or((depth > TOUCH_M && tile.mirrors(&(to - from))).then_some(index as u32));
                return ControlFlow::Continue(());
            }
            let (start, end) = (tile.plane.height(from), tile.plane.height(to));
            let (starts_on, ends_on) = (start.abs() <= TOUCH_M, end.abs() <= TOUCH_M);
            let meets_plane = (start * end < 0.0 && !(starts_on && ends_on)) || starts_on != ends_on;
            // An antenna or an edge that lies in a sheet is on both of its sides.
            if !meets_plane || Some(tile.sheet) == self.mirrors[0] || start.abs() <= start_m || end.abs() <= end_m {
                return ControlFlow::Continue(());
            }
            let share = (start / (start - end)).clamp(0.0, 1.0);
            let depth = tile.depth(&(from + (to - from) * share));
            if depth < -TOUCH_M {
                return ControlFlow::Continue(());
            }
            let is_again = hits.walls.iter().any(|&(_, wall)| sheets.tiles[wall as usize].sheet == tile.sheet);
            if depth <= TOUCH_M || starts_on || ends_on || is_again {
                hits.is_degenerate = true;
            } else if tile.is_opaque || (hits.faces + tile.faces()) / 2 > max_walls {
                return ControlFlow::Break(());
            } else {
                hits.faces += tile.faces();
                hits.walls.push((share, index as u32));
            }
            ControlFlow::Continue(())
        });
        blocked.is_none().then_some(hits)
    }
}
