//! Groups of links that share an antenna, and the folds in which they are left out.

use std::collections::BTreeMap;

use super::{LeaveOut, surrogate::Surrogate};

/// With more antennas than this, several are left out together.
const MAX_FOLDS: usize = 8;
/// A step must remove at least this share of the squared error.
const WORTHWHILE: f64 = 0.02;
/// With fewer, a standard error is itself too uncertain to call a gain decisive.
const ENOUGH_ANTENNAS: usize = 6;

/// An end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Transmitter,
    Receiver,
}

impl End {
    pub(super) fn other(self) -> Self {
        if self == Self::Receiver { Self::Transmitter } else { Self::Receiver }
    }

    pub(super) fn of(self, link: scenario::Link) -> usize {
        [link.transmitter, link.receiver][self as usize]
    }

    pub(super) fn left_out(self) -> LeaveOut {
        [LeaveOut::Transmitter, LeaveOut::Receiver][self as usize]
    }
}

/// Some links by the index of their antenna at one end.
pub(super) fn groups(surrogate: &Surrogate, links: &[usize], end: End) -> BTreeMap<usize, Vec<usize>> {
    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    links.iter().for_each(|&link| groups.entry(end.of(surrogate.links[link].0)).or_default().push(link));
    groups
}

/// The links that one fit sees, and those of each antenna that it then predicts.
pub(super) struct Fold {
    pub(super) seen: Vec<usize>,
    pub(super) unseen: Vec<Vec<usize>>,
}

/// There are none unless the links have two antennas at that end.
pub(super) fn folds(surrogate: &Surrogate, links: &[usize], end: End) -> Vec<Fold> {
    let groups: Vec<Vec<usize>> = groups(surrogate, links, end).into_values().collect();
    let count = if groups.len() < 2 { 0 } else { groups.len().min(MAX_FOLDS) };
    let fold = |number: usize| {
        let (unseen, seen): (Vec<_>, Vec<_>) =
            groups.iter().enumerate().partition(|(index, _)| index % count == number);
        Fold {
            seen: seen.into_iter().flat_map(|(_, links)| links).copied().collect(),
            unseen: unseen.into_iter().map(|(_, links)| links.clone()).collect(),
        }
    };
    (0..count).map(fold).collect()
}

/// The share of the squared error that a step removes at antennas that it has not seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Improvement {
    pub(super) share: f64,
    standard_error: f64,
    antennas: usize,
}

impl Improvement {
    /// From each antenna's squared error without the step and with it.
    pub(super) fn of(losses: &[[f64; 2]]) -> Self {
        let (count, total) =
            (losses.len() as f64, losses.iter().map(|[before, _]| before).sum::<f64>().max(f64::MIN_POSITIVE));
        let share = losses.iter().map(|[before, after]| before - after).sum::<f64>() / total;
        // The standard error of a ratio, so that an antenna with many links or large errors adds no doubt by that alone.
        let squares: f64 = losses.iter().map(|[before, after]| (before - after - share * before).powi(2)).sum();
        Self { share, standard_error: (squares * count / (count - 1.0)).sqrt() / total, antennas: losses.len() }
    }

    /// Whether it at least halves the squared error, by two standard errors.
    pub(super) fn is_decisive(self) -> bool {
        self.antennas >= ENOUGH_ANTENNAS && self.share - 2.0 * self.standard_error > 0.5
    }

    /// Whether it matters, and exceeds so many of its standard errors.
    pub(super) fn exceeds(self, standard_errors: f64) -> bool {
        self.share > WORTHWHILE.max(standard_errors * self.standard_error)
    }
}
