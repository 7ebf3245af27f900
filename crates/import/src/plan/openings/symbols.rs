//! Groups the lines of a layer into the symbols of doors and windows.

use std::ops::RangeInclusive;

use crate::{
    geometry::{Exhausted, Point2, SAME_M, Work},
    plan::{
        parts::Stroke,
        segment::{Segment, Segments},
    },
};

/// Lines that come this close belong to one symbol.
const TOUCH_M: f64 = 0.015;

/// The width of a door's leaf.
pub(in crate::plan) const LEAF_M: RangeInclusive<f64> = 0.3..=1.6;

/// Lines that hang together.
pub(in crate::plan) struct Symbol {
    pub(in crate::plan) layer: usize,
    pub(in crate::plan) strokes: Vec<Stroke>,
}

/// The arc that a door's leaf sweeps.
#[derive(Clone, Copy)]
pub(in crate::plan) struct Swing {
    pub(in crate::plan) hinge: Point2,
    /// Where the leaf ends, open and shut in either order.
    pub(in crate::plan) tips: [Point2; 2],
}

impl Symbol {
    pub(in crate::plan) fn all(layer: usize, strokes: &[Stroke], work: &mut Work) -> Result<Vec<Self>, Exhausted> {
        let lines = Segments::new(strokes.iter().map(|stroke| stroke.line));
        lines.afford(TOUCH_M, work)?;
        let symbol = |set: Vec<usize>| Self { layer, strokes: set.into_iter().map(|at| strokes[at]).collect() };
        Ok(lines.connected(TOUCH_M).into_iter().map(symbol).collect())
    }

    pub(in crate::plan) fn lines(&self) -> impl Iterator<Item = Segment> {
        self.strokes.iter().map(|stroke| stroke.line)
    }

    pub(super) fn straight_lines(&self) -> impl Iterator<Item = Segment> {
        self.strokes.iter().filter(|stroke| stroke.centre.is_none()).map(|stroke| stroke.line)
    }

    pub(super) fn swings(&self) -> Vec<Swing> {
        swings(&self.strokes).filter(|it| LEAF_M.contains(&(it.tips[0] - it.hinge).norm())).collect()
    }
}

/// Every arc of less than half a turn, in any unit.
pub(in crate::plan) fn swings(strokes: &[Stroke]) -> impl Iterator<Item = Swing> {
    strokes.chunk_by(|a, b| a.centre == b.centre && (a.line.to - b.line.from).norm() < SAME_M).filter_map(|arc| {
        let (hinge, tips) = (arc[0].centre?, [arc[0].line.from, arc[arc.len() - 1].line.to]);
        let turn = arc.iter().map(|chord| chord.line.length()).sum::<f64>() / (tips[0] - hinge).norm();
        (turn < 2.5).then_some(Swing { hinge, tips })
    })
}
