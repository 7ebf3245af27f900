//! The first stage: from a scene and two antennas to every path between them.
//!
//! 1. Each antenna grows a tree of [`beams`].
//! 2. Beams of the two trees meet, or light the same point of an edge. That gives the
//!    [`candidates`]: all paths as sequences of mirrors and edges, and some that do not exist.
//! 3. The image method is used to [`solve`] and check each one.
//!
//! The first two steps only have to be generous; the result is decided by the last alone.

mod beams;
mod candidates;
mod error;
mod solve;
mod work;

use std::sync::Arc;

pub(crate) use self::beams::{COSINES, Reflectance, Reflectances};
use self::{
    beams::{Threshold, Tree},
    candidates::{BidirectionalSearch, LitEdges, Sequences, TransmitterEdges},
    solve::{SolvedPath, distinct},
    work::{Budget, PathQuota, Share, each_link, in_metered_runs},
};
pub use self::{error::TraceError, work::WorkLimit};
use crate::{
    Limits, Path, Point, Scene,
    geometry::{
        Bounds,
        tolerance::{MEET_M, REACH_M},
    },
    sheets::Sheets,
};

/// Finds every path through a scene within some limits, each once.
#[derive(Clone, Copy, Debug)]
pub struct Tracer<'a> {
    sheets: &'a Sheets,
    limits: Limits,
}

/// What is traced once for a transmitter and serves all its receivers.
struct Transmitter<'a> {
    position: Point,
    search: BidirectionalSearch<'a>,
    lit: Option<TransmitterEdges>,
}

impl<'a> Tracer<'a> {
    /// Prepares the scene for tracing.
    pub fn new(scene: &'a Scene, limits: Limits) -> Result<Self, TraceError> {
        if limits.max_interactions > Limits::MAX_INTERACTIONS {
            return Err(TraceError::Interactions(limits.max_interactions));
        }
        if limits.max_diffractions > Limits::MAX_DIFFRACTIONS {
            return Err(TraceError::Diffractions(limits.max_diffractions));
        }
        Ok(Self { sheets: scene.sheets(), limits })
    }

    /// The paths from a transmitter to each receiver, in order of delay.
    pub fn trace(&self, from: Point, to: &[Point]) -> Result<Vec<Vec<Path>>, TraceError> {
        self.map_links(from, to, |_, paths| paths)
    }

    /// Hands each receiver's index and paths to `digest`, in parallel, and returns its results in
    /// order. Only the paths of the links at hand are held in memory.
    pub fn map_links<T: Send>(
        &self,
        from: Point,
        to: &[Point],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, TraceError> {
        self.map_links_above(None, from, to, digest)
    }

    /// With a threshold for each receiver, or none at all. It does not bind diffracted paths.
    pub(crate) fn map_links_above<T: Send>(
        &self,
        thresholds_per_m2: Option<(&Reflectances, &[f64])>,
        from: Point,
        to: &[Point],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, TraceError> {
        if !to.iter().chain([&from]).flat_map(|point| point.iter()).all(|x| x.abs() <= REACH_M) {
            return Err(TraceError::Position);
        }
        if let Some(index) = to.iter().position(|receiver| (receiver - from).norm() <= MEET_M) {
            return Err(TraceError::SamePlace(index));
        }
        if to.is_empty() {
            return Ok(Vec::new());
        }
        let to: Vec<Point> = to.iter().map(|receiver| self.sheets.to_local(receiver)).collect();
        let threshold = |index: usize| {
            let ends = Bounds::of([to[index].coords].into_iter());
            thresholds_per_m2.map(|(reflectances, per_m2)| Threshold { reflectances, per_m2: per_m2[index], ends })
        };
        let transmitter = self.transmitter(
            self.sheets.to_local(&from),
            (0..to.len()).filter_map(threshold).reduce(Threshold::lower),
            &to,
        )?;
        each_link(to.len(), |index, share| {
            Ok(digest(index, self.link(&transmitter, to[index], threshold(index), share)?))
        })
    }

    fn budget(&self) -> Budget {
        Budget::specular(&self.limits)
    }

    fn transmitter(
        &self,
        position: Point,
        threshold: Option<Threshold>,
        receivers: &[Point],
    ) -> Result<Transmitter<'a>, TraceError> {
        let light = |budget| TransmitterEdges::new(position, self.sheets, &budget);
        // First, since a tree that is refused would otherwise wait for the others to finish.
        let foresee = |budget, threshold| Tree::foresee(self.sheets, position, &budget, threshold);
        foresee(BidirectionalSearch::least_tree(self.budget()), threshold).map_err(TraceError::TooManyReflections)?;
        Budget::beside(1, &self.limits)
            .map(|budget| foresee(budget, None))
            .transpose()
            .map_err(TraceError::TooManyDiffractions)?;
        let (search, lit) = rayon::join(
            || {
                BidirectionalSearch::new(
                    self.sheets,
                    (position, threshold),
                    self.budget(),
                    receivers,
                    Budget::beside(1, &self.limits),
                )
            },
            || Budget::beside(1, &self.limits).map(light).transpose(),
        );
        let search = search.map_err(TraceError::TooManyReflections)?;
        Ok(Transmitter { position, search, lit: lit.map_err(TraceError::TooManyDiffractions)? })
    }

    fn link(
        &self,
        transmitter: &Transmitter,
        to: Point,
        threshold: Option<Threshold>,
        share: Share,
    ) -> Result<Vec<Path>, TraceError> {
        let (quota, search) = (PathQuota::of_paths(share), &transmitter.search);
        let tree = search.tree_of(to, threshold, share).map_err(TraceError::TooManyReflections)?;
        let sequences = search.candidates(&tree, threshold, share).map_err(TraceError::TooManyReflections)?;
        // The same beams serve for diffraction if they go deep enough. Otherwise the paths need their memory.
        let diffraction = Budget::beside(1, &self.limits).filter(|_| threshold.is_none());
        let tree = Some(tree).filter(|tree| diffraction.is_some_and(|budget| tree.budget.covers(&budget)));
        let mut runs =
            self.specular([transmitter.position, to], sequences, &quota).map_err(TraceError::TooManyReflections)?;
        runs.extend(self.diffracted(transmitter, (to, tree), share, &quota).map_err(TraceError::TooManyDiffractions)?);
        Ok(distinct(runs.into_iter().flatten().collect()))
    }

    fn specular(
        &self,
        ends: [Point; 2],
        sequences: Vec<Sequences>,
        quota: &PathQuota,
    ) -> Result<Vec<Vec<SolvedPath>>, WorkLimit> {
        let budget = self.budget();
        solve_all(&sequences, quota, |mirrors, found| {
            found.extend(solve::specular(self.sheets, &budget, ends, mirrors))
        })
    }

    fn diffracted(
        &self,
        transmitter: &Transmitter,
        (to, tree): (Point, Option<Arc<Tree>>),
        share: Share,
        quota: &PathQuota,
    ) -> Result<Vec<Vec<SolvedPath>>, WorkLimit> {
        let (Some(leaving), Some(budget)) = (&transmitter.lit, Budget::beside(1, &self.limits)) else {
            return Ok(Vec::new());
        };
        let tree = tree.map_or_else(|| Tree::grow(self.sheets, to, &budget, None, share).map(Arc::new), Ok)?;
        let arriving = LitEdges::of_receiver(tree, self.sheets, &budget, share)?;
        let routes = PathQuota::of_routes(share);
        let mut sequences = leaving.lit.single_diffractions(&arriving, &budget, &routes)?;
        sequences.extend(leaving.towards_spent_beams(&arriving, self.sheets, &budget, &routes)?);
        if let Some(budget) = Budget::beside(2, &self.limits) {
            sequences.extend(leaving.lit.double_diffractions(&arriving, self.sheets, &budget, share)?);
        }
        // The paths need its memory.
        drop(arriving);
        solve_all(&sequences, quota, |sequence, found| {
            solve::diffracted(self.sheets, &self.limits, [transmitter.position, to], sequence, found);
        })
    }
}

fn solve_all(
    sequences: &[Sequences],
    quota: &PathQuota,
    solve: impl Fn(&[u32], &mut Vec<SolvedPath>) + Sync,
) -> Result<Vec<Vec<SolvedPath>>, WorkLimit> {
    in_metered_runs(&Sequences::distinct(sequences), 256, quota.parts(), |_, sequences| {
        let mut found = Vec::new();
        sequences.iter().for_each(|sequence| solve(sequence, &mut found));
        quota.take(found.len(), found.iter().map(|found| found.path.interactions.len()).sum())?;
        Ok(found)
    })
}
