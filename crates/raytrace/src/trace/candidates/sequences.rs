//! Candidate paths, each as the sequence of what turns it: the sheets that reflect it and the edges that bend it.

use crate::trace::{
    beams::Tree,
    solve::EDGE,
    work::{PathQuota, WorkLimit},
};

#[derive(Default)]
pub(crate) struct Sequences {
    entries: Vec<u32>,
    /// Where each sequence ends.
    ends: Vec<usize>,
    /// How many sequences and entries a quota knows of.
    charged: [usize; 2],
}

impl Sequences {
    /// Books the sequences that have been added since the last time.
    pub(crate) fn charge(&mut self, quota: &PathQuota) -> Result<(), WorkLimit> {
        let [sequences, entries] = std::mem::replace(&mut self.charged, [self.ends.len(), self.entries.len()]);
        quota.take(self.ends.len() - sequences, self.entries.len() - entries)
    }

    /// Adds the path that leaves in one beam, bends at some edges and arrives in another.
    pub(crate) fn push(&mut self, leaving: (&Tree, u32), edges: &[u32], arriving: (&Tree, u32)) {
        let start = self.entries.len();
        self.entries.extend(leaving.0.mirrors(leaving.1));
        self.entries[start..].reverse();
        self.entries.extend(edges.iter().map(|edge| edge | EDGE));
        self.entries.extend(arriving.0.mirrors(arriving.1));
        self.ends.push(self.entries.len());
    }

    /// Every sequence in these lists once, in order.
    pub(crate) fn distinct(lists: &[Self]) -> Vec<&[u32]> {
        let mut sequences = Vec::with_capacity(lists.iter().map(|list| list.ends.len()).sum());
        for list in lists {
            let starts = [0].iter().chain(&list.ends);
            sequences.extend(starts.zip(&list.ends).map(|(&start, &end)| &list.entries[start..end]));
        }
        sequences.sort_unstable();
        sequences.dedup();
        sequences
    }
}
