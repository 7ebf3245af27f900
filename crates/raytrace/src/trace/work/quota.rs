//! The limits on a trace's work, and the counts that are kept against them.

use std::{
    fmt,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

/// An estimate may be too high by this factor.
const CLEARLY_OVER: f64 = 1.5;

/// A limit on the work of a trace. It displays as its size and what it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkLimit {
    most: usize,
    counts: &'static str,
}

// Together these keep one link under 2 GB.
impl WorkLimit {
    pub(crate) const BEAMS: Self = Self { most: 1_500_000, counts: "beams from an antenna" };
    pub(crate) const LIT_SPANS: Self = Self { most: 6_000_000, counts: "lit stretches of edges for an antenna" };
    pub(crate) const EDGE_PAIRS: Self = Self { most: 300_000_000, counts: "pairs of edges for a link" };
    const ROUTES: Self = Self { most: 6_000_000, counts: "routes to check for a link" };
    const TURNS: Self = Self { most: 60_000_000, counts: "turns on all the routes to check for a link" };
    const PATHS: Self = Self { most: 1_000_000, counts: "paths for a link" };
    const INTERACTIONS: Self = Self { most: 10_000_000, counts: "interactions on all the paths of a link" };
}

impl fmt::Display for WorkLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.most, self.counts)
    }
}

/// The part of each limit that one of so many links, traced at the same time, may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share(pub(crate) usize);

impl Share {
    pub(crate) const WHOLE: Self = Self(1);
}

/// Counts results across threads. Whether it overflows depends on the total alone, not on timing.
pub(crate) struct Quota {
    used: AtomicUsize,
    limit: WorkLimit,
}

impl Quota {
    pub(crate) fn new(limit: WorkLimit, share: Share) -> Self {
        Self { used: AtomicUsize::new(0), limit: WorkLimit { most: limit.most / share.0, ..limit } }
    }

    pub(crate) fn take(&self, count: usize) -> Result<(), WorkLimit> {
        let fits = count == 0 || self.used.fetch_add(count, Relaxed) + count <= self.limit.most;
        if fits { Ok(()) } else { Err(self.limit) }
    }

    pub(super) fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    /// Refuses an estimate of the final count that is clearly over the limit. A closer one is left to the count itself.
    pub(crate) fn foresee(&self, estimate: f64) -> Result<(), WorkLimit> {
        if estimate <= CLEARLY_OVER * self.limit.most as f64 { Ok(()) } else { Err(self.limit) }
    }
}

/// Counts the routes or the paths of a link, and their steps, since a long one takes more memory.
pub(crate) struct PathQuota([Quota; 2]);

impl PathQuota {
    pub(crate) fn of_routes(share: Share) -> Self {
        Self([WorkLimit::ROUTES, WorkLimit::TURNS].map(|limit| Quota::new(limit, share)))
    }

    pub(crate) fn of_paths(share: Share) -> Self {
        Self([WorkLimit::PATHS, WorkLimit::INTERACTIONS].map(|limit| Quota::new(limit, share)))
    }

    pub(crate) fn take(&self, paths: usize, steps: usize) -> Result<(), WorkLimit> {
        self.0[0].take(paths).and_then(|()| self.0[1].take(steps))
    }

    pub(crate) fn parts(&self) -> &[Quota] {
        &self.0
    }
}
