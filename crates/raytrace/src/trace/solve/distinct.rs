//! Puts a link's paths in order, and keeps one of those that are the same under two sequences.

use crate::{Interaction, InteractionKind, Path, Vector, geometry::tolerance::FLAT_M};

pub(crate) struct SolvedPath {
    pub(crate) path: Path,
    /// Whether it runs into a corner, an outline or the end of an edge, and so may have a twin.
    pub(crate) is_degenerate: bool,
    /// Towards the side of a sheet that it slides along from edge to edge, or else zero.
    pub(crate) side: Vector,
}

/// The paths in order of length, whatever the order in which they were found.
pub(crate) fn distinct(found: Vec<SolvedPath>) -> Vec<Path> {
    let meetings = |i: usize| found[i].path.interactions.iter().map(|met| (met.surface, met.kind));
    let mut order: Vec<(f64, usize)> = found.iter().map(|found| found.path.length_m).zip(0..).collect();
    order.sort_unstable_by(|a, b| {
        a.0.total_cmp(&b.0).then_with(|| meetings(a.1).cmp(meetings(b.1))).then(a.1.cmp(&b.1))
    });

    let is_kept = |rank: usize| {
        let (length_m, own) = (order[rank].0, &found[order[rank].1]);
        let is_close = |other: &&(f64, usize)| (other.0 - length_m).abs() <= FLAT_M;
        let earlier = order[..rank].iter().rev().take_while(is_close);
        let clear_later = order[rank..].iter().take_while(is_close).filter(|other| !found[other.1].is_degenerate);
        !own.is_degenerate || !earlier.chain(clear_later).any(|other| are_twins(own, &found[other.1]))
    };
    let kept: Vec<usize> = (0..order.len()).filter(|&rank| is_kept(rank)).map(|rank| order[rank].1).collect();
    let mut paths: Vec<Option<Path>> = found.into_iter().map(|found| Some(found.path)).collect();
    kept.into_iter().filter_map(|index| paths[index].take()).collect()
}

fn are_twins(a: &SolvedPath, b: &SolvedPath) -> bool {
    fn turns(path: &Path) -> impl Iterator<Item = &Interaction> {
        path.interactions.iter().filter(|met| met.kind != InteractionKind::Transmission)
    }
    let is_on_one_side = a.side.dot(&b.side) >= 0.0;
    let (a, b) = (&a.path, &b.path);
    is_on_one_side
        && turns(a).count() == turns(b).count()
        && a.bends.len() == b.bends.len()
        && turns(a).zip(turns(b)).all(|(a, b)| (a.point - b.point).norm() <= FLAT_M)
}
