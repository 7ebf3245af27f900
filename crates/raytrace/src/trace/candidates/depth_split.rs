//! Shares out the interactions between the transmitter's tree and each receiver's. This changes
//! the time that a trace takes, and never its result.

use crate::{
    Point,
    sheets::Sheets,
    trace::{
        beams::{Threshold, Tree},
        work::{Budget, Share, WorkLimit},
    },
};

/// The transmitter's tree is deepened for the sake of many receivers only up to this size.
const MAX_SHARED_BEAMS: f64 = 300_000.0;
/// The time to pair one of a receiver's beams, and for each receiver to test one of the transmitter's,
/// relative to the time to grow a beam.
const PAIRING_TIME: f64 = 1.0;
const TEST_TIME: f64 = 3e-4;

/// What the two trees share out: the interactions, or the reflections where those are few.
#[derive(Clone, Copy)]
pub(crate) struct DepthSplit {
    budget: Budget,
    counts_reflections: bool,
}

impl DepthSplit {
    pub(crate) fn of(budget: Budget) -> Self {
        Self { budget, counts_reflections: budget.reflections <= budget.interactions.div_ceil(2) }
    }

    fn total(&self) -> usize {
        if self.counts_reflections { self.budget.reflections } else { self.budget.interactions }
    }

    /// The transmitter's share when there is one receiver, and the least that it ever has.
    pub(crate) fn half(&self) -> usize {
        self.total().div_ceil(2)
    }

    /// What a receiver's tree has when the transmitter's has this depth.
    pub(crate) fn beyond(&self, depth: usize) -> Budget {
        self.up_to(self.total() - depth)
    }

    pub(crate) fn up_to(&self, depth: usize) -> Budget {
        if self.counts_reflections {
            Budget { reflections: depth, ..self.budget }
        } else {
            Budget { interactions: depth, ..self.budget }
        }
    }

    /// The transmitter's tree for so many receivers, and its depth. They need trees for `diffraction` in any case.
    pub(crate) fn shared_tree(
        &self,
        sheets: &Sheets,
        (from, threshold): (Point, Option<Threshold>),
        receivers: usize,
        diffraction: Option<Budget>,
    ) -> Result<(Tree, usize), WorkLimit> {
        let grow = |depth: usize| Ok((Tree::grow(sheets, from, &self.up_to(depth), threshold, Share::WHOLE)?, depth));
        let half = self.half();
        let (trial, depth) = grow(if half > 2 { half - 1 } else { half })?;
        match self.best_depth(&trial, depth, receivers, diffraction) {
            best if best == depth => Ok((trial, depth)),
            best if best == half => grow(half),
            best => grow(best).or_else(|_| grow(half)),
        }
    }

    /// The depth of the transmitter's tree that should take the least time, judging from a shallower one.
    fn best_depth(&self, tree: &Tree, depth: usize, receivers: usize, diffraction: Option<Budget>) -> usize {
        let mut sizes = vec![0.0; depth + 1];
        for cost in tree.beams.iter().map(|beam| beam.cost) {
            sizes[if self.counts_reflections { cost.reflections.into() } else { cost.interactions() }] += 1.0;
        }
        (1..=depth).for_each(|level| sizes[level] += sizes[level - 1]);
        let growth: f64 = sizes[depth] / sizes[depth.saturating_sub(1)];
        // A tree grows about as a power of its depth, once its beams are narrow.
        let power = growth.ln() / ((depth as f64 + 2.0) / (depth as f64 + 1.0)).ln();
        let size = |level: usize| {
            sizes[level.min(depth)] * ((level.max(depth) as f64 + 2.0) / (depth as f64 + 2.0)).powf(power)
        };
        let time = |level: usize| {
            let regrowing = if level > depth { size(level) } else { 0.0 };
            let second_tree = diffraction.filter(|budget| !self.beyond(level).covers(budget));
            let beams = (1.0 + PAIRING_TIME) * size(self.total() - level)
                + second_tree.map_or(0.0, |budget| size(budget.interactions.min(self.total())));
            regrowing + receivers as f64 * (beams + TEST_TIME * size(level))
        };
        let half = self.half();
        let affordable = (half..=self.total()).filter(|&level| size(level) <= MAX_SHARED_BEAMS);
        affordable.min_by(|&a, &b| time(a).total_cmp(&time(b))).unwrap_or(half)
    }
}
