//! Shares out work between threads, with the results in a fixed order.

use rayon::prelude::*;

use super::quota::{Quota, Share, WorkLimit};

/// However many threads there are, a link gets this part of the limits or more.
const MAX_SHARERS: usize = 16;
/// A sample has at least so many runs, and takes at most one in so many.
const SAMPLED_RUNS: usize = 32;
const LEAST_STRIDE: usize = 4;

/// Does `work` on runs of `grain` items, each with the index of its first, and returns the results in order.
pub(crate) fn in_runs<T: Sync, R: Send, E: Send>(
    items: &[T],
    grain: usize,
    work: impl Fn(usize, &[T]) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    if items.len() <= grain {
        return Ok(vec![work(0, items)?]);
    }
    items.par_chunks(grain).with_max_len(1).enumerate().map(|(run, items)| work(run * grain, items)).collect()
}

/// Like [`in_runs`], for work that counts against `quotas`. An even sample of the runs goes first, and the rest is
/// refused if by that it cannot fit.
pub(crate) fn in_metered_runs<T: Sync, R: Send>(
    items: &[T],
    grain: usize,
    quotas: &[Quota],
    work: impl Fn(usize, &[T]) -> Result<R, WorkLimit> + Sync,
) -> Result<Vec<R>, WorkLimit> {
    let runs = items.len().div_ceil(grain);
    // An odd stride keeps out of step with the sides of boxes.
    let stride = (runs / SAMPLED_RUNS).min(2 * SAMPLED_RUNS) | 1;
    if stride < LEAST_STRIDE {
        return in_runs(items, grain, work);
    }
    let is_sampled = |run: usize| run % stride == stride / 2;
    let some = |sampled: bool| -> Result<Vec<R>, WorkLimit> {
        let runs = items.par_chunks(grain).with_max_len(1).enumerate().filter(|&(run, _)| is_sampled(run) == sampled);
        runs.map(|(run, items)| work(run * grain, items)).collect()
    };
    let before: Vec<usize> = quotas.iter().map(Quota::used).collect();
    let sample = some(true)?;
    for (quota, before) in quotas.iter().zip(before) {
        quota.foresee(before as f64 + (quota.used() - before) as f64 * runs as f64 / sample.len() as f64)?;
    }
    let mut made = [some(false)?.into_iter(), sample.into_iter()];
    Ok((0..runs).filter_map(|run| made[usize::from(is_sampled(run))].next()).collect())
}

/// Does `trace` for each link. Those that run at the same time share the limits, or many threads would exhaust the
/// memory. Once a share proves too small, fewer links run with larger ones, and only a link that fails alone is an error.
pub(crate) fn each_link<T: Send, E: Send>(
    links: usize,
    trace: impl Fn(usize, Share) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let mut results: Vec<Option<T>> = (0..links).map(|_| None).collect();
    let (mut share, mut batch) = (Share(rayon::current_num_threads().min(MAX_SHARERS).min(links)), links);
    loop {
        let mut pending: Vec<_> = results.iter_mut().enumerate().filter(|(_, result)| result.is_none()).collect();
        let fill = |(link, result): &mut (usize, &mut Option<T>)| trace(*link, share).map(|made| **result = Some(made));
        // The fuse spares the other links once one is unwound, as a cancelled job is.
        match pending
            .chunks_mut(batch)
            .try_for_each(|links| links.par_iter_mut().with_max_len(1).panic_fuse().try_for_each(fill))
        {
            Ok(()) => return Ok(results.into_iter().flatten().collect()),
            Err(error) if share == Share::WHOLE => return Err(error),
            Err(_) => (share, batch) = (Share(share.0.div_ceil(4)), share.0.div_ceil(4)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn work_that_cannot_fit_ends_after_a_sample_and_other_work_keeps_its_order() {
        let items: Vec<usize> = (0..30_001).collect();
        let attempt = |each: usize| {
            let (quota, done) = ([Quota::new(WorkLimit::BEAMS, Share::WHOLE)], AtomicUsize::new(0));
            let runs = in_metered_runs(&items, 10, &quota, |first, run| {
                assert_eq!(first, run[0]);
                done.fetch_add(run.len(), SeqCst);
                quota[0].take(each * run.len()).map(|()| run.to_vec())
            });
            (runs.map(|runs| runs.concat()), done.into_inner())
        };
        assert_eq!(attempt(49), (Ok(items.clone()), items.len()));
        assert_eq!(attempt(51).0, Err(WorkLimit::BEAMS));
        assert_eq!(attempt(80), (Err(WorkLimit::BEAMS), 460));
    }

    #[test]
    fn a_heavy_link_runs_alone_and_none_is_done_twice() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
        let (running, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let trace = |link, share| {
            let others = running.fetch_add(1, SeqCst);
            std::thread::yield_now();
            running.fetch_sub(1, SeqCst);
            assert!(share != Share::WHOLE || others == 0);
            let fits = link % 40 != 39 || share == Share::WHOLE;
            fits.then(|| done.fetch_add(1, SeqCst)).map(|_| link).ok_or(link)
        };
        assert_eq!(pool.install(|| each_link(100, trace)), Ok((0..100).collect()));
        assert_eq!(done.into_inner(), 100);
        assert_eq!(pool.install(|| each_link(100, |link, _| if link % 7 == 6 { Err(link) } else { Ok(()) })), Err(6));
    }
}
