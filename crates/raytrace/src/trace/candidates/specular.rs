//! Finds paths of reflections and transmissions by meeting in the middle.
//!
//! The beams of a tree multiply with each interaction, so two shallow trees are far cheaper than a
//! deep one. A path leaves the transmitter in a beam of one tree and reaches the receiver in a beam
//! of the other, and each of these two has the other's apex inside it.

use std::sync::Arc;

use super::{depth_split::DepthSplit, image_index::ImageIndex, sequences::Sequences};
use crate::{
    Point,
    geometry::tolerance::MARGIN_M,
    sheets::Sheets,
    trace::{
        beams::{Image, Threshold, Tree},
        solve::Leg,
        work::{Budget, PathQuota, Share, WorkLimit, in_metered_runs},
    },
};

/// The transmitter's half of the search, which all receivers share.
pub(crate) struct BidirectionalSearch<'a> {
    sheets: &'a Sheets,
    budget: Budget,
    tree: Tree,
    images: ImageIndex,
    /// What is left for the tree of each receiver.
    beyond: Budget,
    /// A lone receiver's tree, which grew beside the transmitter's so that no thread had to wait.
    lone: Option<Arc<Tree>>,
}

impl<'a> BidirectionalSearch<'a> {
    pub(crate) fn new(
        sheets: &'a Sheets,
        (from, threshold): (Point, Option<Threshold>),
        budget: Budget,
        to: &[Point],
        diffraction: Option<Budget>,
    ) -> Result<Self, WorkLimit> {
        let split = DepthSplit::of(budget);
        let indexed = |tree: Tree| (ImageIndex::of(&tree.beams, sheets), tree);
        let ((images, tree), depth, lone) = if let [to] = *to {
            let (leaving, arriving) = rayon::join(
                || Tree::grow(sheets, from, &split.up_to(split.half()), threshold, Share::WHOLE).map(indexed),
                || {
                    Tree::grow(
                        sheets,
                        to,
                        &split.beyond(split.half()),
                        threshold.map(|threshold| threshold.towards(from)),
                        Share::WHOLE,
                    )
                },
            );
            (leaving?, split.half(), Some(Arc::new(arriving?)))
        } else {
            let (tree, depth) = split.shared_tree(sheets, (from, threshold), to.len(), diffraction)?;
            (indexed(tree), depth, None)
        };
        Ok(Self { sheets, budget, tree, images, beyond: split.beyond(depth), lone })
    }

    /// The least that the transmitter's tree takes of a budget.
    pub(crate) fn least_tree(budget: Budget) -> Budget {
        let split = DepthSplit::of(budget);
        split.up_to(split.half())
    }

    /// A receiver's half of the search.
    pub(crate) fn tree_of(
        &self,
        to: Point,
        threshold: Option<Threshold>,
        share: Share,
    ) -> Result<Arc<Tree>, WorkLimit> {
        match &self.lone {
            Some(tree) if tree.beams[0].apex == to => Ok(Arc::clone(tree)),
            _ => Tree::grow(
                self.sheets,
                to,
                &self.beyond,
                threshold.map(|threshold| threshold.towards(self.tree.beams[0].apex)),
                share,
            )
            .map(Arc::new),
        }
    }

    /// The sequence of every path into a receiver's tree, some more than once, and some that are blocked.
    pub(crate) fn candidates(
        &self,
        tree: &Tree,
        threshold: Option<Threshold>,
        share: Share,
    ) -> Result<Vec<Sequences>, WorkLimit> {
        let quota = PathQuota::of_routes(share);
        in_metered_runs(&tree.beams, 128, quota.parts(), |first, beams| {
            let (mut sequences, mut facing, mut images) = (Sequences::default(), Vec::new(), Vec::new());
            for (arriving, beam) in (first as u32..).zip(beams) {
                self.images.facing(beam, self.sheets, &mut facing);
                // In a loop of their own, since each waits for memory.
                images.clear();
                images.extend(facing.iter().map(|&leaving| self.tree.images[leaving as usize]));
                for (&leaving, image) in facing.iter().zip(&images) {
                    let kept = || [&self.tree.beams[leaving as usize], beam].map(|beam| beam.kept.as_deref());
                    let is_weak =
                        threshold.is_some_and(|threshold| threshold.is_above(kept(), (image.apex - beam.apex).norm()));
                    if !is_weak && self.joins(image, &beam.image()) {
                        sequences.push((&self.tree, leaving), &[], (tree, arriving));
                    }
                }
                sequences.charge(&quota)?;
            }
            Ok(sequences)
        })
    }

    /// Whether a ray may run from the window of one beam to that of another that faces it.
    #[inline]
    fn joins(&self, leaving: &Image, arriving: &Image) -> bool {
        let line = arriving.apex - leaving.apex;
        let length_m = line.norm();
        let margin_m = MARGIN_M * (1.0 + length_m);
        let Some(max_walls) = self.budget.spare_walls(leaving.cost + arriving.cost) else { return false };
        let share_before_window = |beam: &Image, other: &Point| {
            beam.window_plane(self.sheets).map_or(0.0, |plane| {
                let behind = -plane.height(&beam.apex);
                behind / (behind + plane.height(other)).max(0.0)
            })
        };
        let start = share_before_window(leaving, &arriving.apex);
        let end = 1.0 - share_before_window(arriving, &leaving.apex);
        let mirrors = [leaving.sheet(), arriving.sheet()];
        if (mirrors[0].is_some() && mirrors[0] == mirrors[1]) || (start - end) * length_m > 10.0 * margin_m {
            return false;
        }
        // Most pairs end here. The leg is cut short, so that what happens in a corner is left to the exact check.
        let [start, end] = [start + margin_m / length_m, end - margin_m / length_m];
        let leg = Leg { ends: [start, end].map(|share| leaving.apex + line * share), mirrors };
        start >= end || leg.follow(self.sheets, max_walls).is_some()
    }
}
