//! The one way in which long work is done: off the interpreter, watched, and open to Ctrl-C.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Arc, mpsc},
    time::Duration,
};

use library::{Progress, Stage};
use pyo3::prelude::*;

use crate::errors::{bad_argument, raised};

const GLANCE: Duration = Duration::from_millis(50);
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// How a call runs: on how many threads, and who is shown its progress.
#[pyclass(frozen, module = "feixe._native")]
#[derive(Default)]
pub(crate) struct Run {
    threads: Option<usize>,
    show: Option<Py<PyAny>>,
}

#[pymethods]
impl Run {
    #[new]
    fn new(threads: Option<i64>, show: Option<Py<PyAny>>) -> PyResult<Self> {
        if threads.is_some_and(|threads| !(1..=1024).contains(&threads)) {
            return Err(bad_argument("threads", "give from 1 to 1024, or None for one on each core"));
        }
        Ok(Self { threads: threads.map(|threads| threads as usize), show })
    }
}

impl Run {
    /// Waits for `job`. After Ctrl-C it returns at once, and the job stops at its next report of progress.
    pub(crate) fn wait<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(&Progress) -> library::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        // A pool that outlived the call would have no threads in a forked child, as `multiprocessing` makes them.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).stack_size(STACK_BYTES);
        let pool =
            pool.build().map_err(|_| bad_argument("threads", "the system would not start so many; give fewer"))?;
        let (progress, (finish, mut outcome)) = (Arc::new(Progress::default()), mpsc::channel());
        let reported = Arc::clone(&progress);
        pool.spawn(move || drop(finish.send(panic::catch_unwind(AssertUnwindSafe(|| job(&reported))))));
        loop {
            let outcome = &mut outcome;
            if let Ok(outcome) = py.detach(move || outcome.recv_timeout(GLANCE)) {
                return outcome.unwrap_or_else(|cause| panic::resume_unwind(cause)).map_err(raised);
            }
            py.check_signals().and_then(|()| self.show(py, progress.current())).inspect_err(|_| progress.cancel())?;
        }
    }

    fn show(&self, py: Python, stage: Option<Stage>) -> PyResult<()> {
        let Some((show, stage)) = self.show.as_ref().zip(stage) else { return Ok(()) };
        show.call1(py, (stage.name, stage.done, stage.total, stage.elapsed.as_secs_f64(), stage.to_string())).map(drop)
    }
}

/// [`Run::wait`] for work that reports no progress.
pub(crate) fn wait<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> library::Result<T> + Send + 'static,
) -> PyResult<T> {
    Run::default().wait(py, |_| work())
}
