//! How far a job has come, where its time went, and whether it is still wanted.

use std::{
    fmt,
    panic::{self, AssertUnwindSafe},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

const BAR_WIDTH: usize = 24;

/// A record that a job keeps up to date and another thread may read. Pass
/// `&Progress::default()` where nobody watches.
#[derive(Debug, Default)]
pub struct Progress {
    state: Mutex<State>,
    is_cancelled: AtomicBool,
    /// Whether a job runs inside [`Self::cancellable`], and so may be unwound.
    is_cancellable: AtomicBool,
}

/// A job was stopped by [`Progress::cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the job was cancelled")]
pub struct Cancelled;

/// One step of a job, as far as it has come. It displays as a bar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// What is being done, such as "tracing".
    pub name: &'static str,
    /// How many items are finished.
    pub done: usize,
    /// How many items there are; zero if that is not known.
    pub total: usize,
    /// The time on the clock.
    pub elapsed: Duration,
    /// The time of named parts of the stage, summed over threads.
    pub parts: Vec<(&'static str, Duration)>,
}

#[derive(Debug, Default)]
struct State {
    stages: Vec<Stage>,
    /// When the last stage began, while it runs.
    began: Option<Instant>,
}

impl Progress {
    /// Runs a job that reports here, and that ends at its next report once another thread calls [`Self::cancel`].
    ///
    /// The job is unwound, so that no stage needs to pass the news on. Where panics abort, it runs to its end.
    pub fn cancellable<T>(&self, job: impl FnOnce() -> T) -> Result<T, Cancelled> {
        let was_cancellable = self.is_cancellable.swap(cfg!(panic = "unwind"), Relaxed);
        let outcome = panic::catch_unwind(AssertUnwindSafe(job));
        self.is_cancellable.store(was_cancellable, Relaxed);
        outcome.map_err(|cause| if cause.is::<Cancelled>() { Cancelled } else { panic::resume_unwind(cause) })
    }

    /// Asks the [`Self::cancellable`] job to stop, and any later one too.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// A place where a cancelled job stops. Beginning, advancing and timing are such places too.
    pub(crate) fn checkpoint(&self) {
        if self.is_cancelled.load(Relaxed) && self.is_cancellable.load(Relaxed) {
            panic::resume_unwind(Box::new(Cancelled));
        }
    }

    /// Ends the running stage and begins one of `total` items, or of an unknown number if zero.
    pub fn begin(&self, name: &'static str, total: usize) {
        self.end();
        self.checkpoint();
        let mut state = self.state();
        state.stages.push(Stage { name, done: 0, total, elapsed: Duration::ZERO, parts: Vec::new() });
        state.began = Some(Instant::now());
    }

    /// Counts one item of the running stage as finished.
    pub fn advance(&self) {
        self.checkpoint();
        if let Some(stage) = self.state().stages.last_mut() {
            stage.done += 1;
        }
    }

    /// Does `work` and books its time to a part of the running stage.
    pub fn time<T>(&self, part: &'static str, work: impl FnOnce() -> T) -> T {
        self.checkpoint();
        let began = Instant::now();
        let result = work();
        let spent = began.elapsed();
        if let Some(stage) = self.state().stages.last_mut() {
            match stage.parts.iter_mut().find(|(name, _)| *name == part) {
                Some((_, sum)) => *sum += spent,
                None => stage.parts.push((part, spent)),
            }
        }
        result
    }

    /// Ends the running stage, if there is one.
    pub fn end(&self) {
        let mut state = self.state();
        if let (Some(began), Some(stage)) = (state.began.take(), state.stages.last_mut()) {
            stage.elapsed = began.elapsed();
        }
    }

    /// The stage that is running.
    pub fn current(&self) -> Option<Stage> {
        let state = self.state();
        Some(Stage { elapsed: state.began?.elapsed(), ..state.stages.last()?.clone() })
    }

    /// The stages that have ended, in order.
    pub fn stages(&self) -> Vec<Stage> {
        let state = self.state();
        state.stages[..state.stages.len() - usize::from(state.began.is_some())].to_vec()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Stage {
    /// At the pace so far. The first few items say little, since they wait for the work that all share.
    fn time_left(&self) -> Option<Duration> {
        let is_under_way = (self.total.div_ceil(20).min(50)..self.total).contains(&self.done);
        is_under_way.then(|| self.elapsed.mul_f64((self.total - self.done) as f64 / self.done as f64))
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, done, total, elapsed, .. } = *self;
        if total == 0 {
            return write!(f, "{name}... {} s", elapsed.as_secs());
        }
        let done = done.min(total);
        let filled = "#".repeat(BAR_WIDTH * done / total);
        write!(f, "{name} [{filled:-<BAR_WIDTH$}] {done}/{total}, {} s", elapsed.as_secs())?;
        match self.time_left().map(|left| left.as_secs_f64().ceil()) {
            Some(left_s @ ..120.0) => write!(f, ", about {left_s} s left"),
            Some(left_s) => write!(f, ", about {:.0} min left", left_s / 60.0),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_fills_with_the_items_done() {
        let progress = Progress::default();
        progress.begin("tracing", 4);
        progress.advance();
        assert!(progress.current().unwrap().to_string().starts_with("tracing [######------------------] 1/4"));
    }

    #[test]
    fn the_bar_tells_the_time_left_once_it_has_a_pace() {
        let ending = |done| {
            let stage = Stage { name: "tracing", done, total: 100, elapsed: Duration::from_secs(20), parts: vec![] };
            stage.to_string().split_once("20 s").unwrap().1.to_owned()
        };
        assert_eq!([0, 4, 10, 80, 100].map(ending), ["", "", ", about 3 min left", ", about 5 s left", ""]);
    }

    #[test]
    fn a_cancelled_job_stops_at_its_next_report_and_other_panics_pass() {
        let progress = Progress::default();
        assert!(panic::catch_unwind(|| progress.cancellable(|| panic::resume_unwind(Box::new(1)))).is_err());
        let mut steps = 0;
        let outcome = progress.cancellable(|| {
            for _ in 0..10 {
                steps += 1;
                (steps == 3).then(|| progress.cancel());
                progress.advance();
            }
        });
        assert_eq!((outcome, steps), (Err(Cancelled), 3));
        progress.advance();
    }

    #[test]
    fn a_new_stage_ends_the_last_and_parts_add_up() {
        let progress = Progress::default();
        progress.begin("reading", 0);
        progress.begin("tracing", 3);
        for _ in 0..2 {
            progress.time("synthesis", || progress.advance());
        }
        let current = progress.current().unwrap();
        assert_eq!((current.name, current.done, current.total, current.parts.len()), ("tracing", 2, 3, 1));
        assert_eq!(progress.stages().len(), 1);
        progress.end();
        assert_eq!((progress.current(), progress.stages().len()), (None, 2));
    }
}
