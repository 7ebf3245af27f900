//! Candidate paths, each named by what turns it: the sheets that reflect it and the edges that bend it.

use super::{
    beam::Beam,
    quota::{WayQuota, WorkLimit},
    tree::Tree,
};

/// Marks an entry of a name as an edge, not a sheet.
pub(super) const EDGE: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Names {
    entries: Vec<u32>,
    /// Where each name ends.
    ends: Vec<usize>,
    /// How many names and entries a quota knows of.
    charged: [usize; 2],
}

impl Names {
    /// Books the names that have been added since the last time.
    pub(super) fn charge(&mut self, quota: &WayQuota) -> Result<(), WorkLimit> {
        let [names, entries] = std::mem::replace(&mut self.charged, [self.ends.len(), self.entries.len()]);
        quota.take(self.ends.len() - names, self.entries.len() - entries)
    }

    /// Adds the path that leaves in one beam, bends at some edges and arrives in another.
    pub(super) fn push(&mut self, leaving: (&Tree, &Beam), edges: &[u32], arriving: (&Tree, &Beam)) {
        let start = self.entries.len();
        self.entries.extend(leaving.0.mirrors(leaving.1));
        self.entries[start..].reverse();
        self.entries.extend(edges.iter().map(|edge| edge | EDGE));
        self.entries.extend(arriving.0.mirrors(arriving.1));
        self.ends.push(self.entries.len());
    }

    /// Every name in these lists once, in order.
    pub(super) fn distinct(lists: &[Self]) -> Vec<&[u32]> {
        let mut names = Vec::with_capacity(lists.iter().map(|list| list.ends.len()).sum());
        for list in lists {
            let starts = [0].iter().chain(&list.ends);
            names.extend(starts.zip(&list.ends).map(|(&start, &end)| &list.entries[start..end]));
        }
        names.sort_unstable();
        names.dedup();
        names
    }
}
