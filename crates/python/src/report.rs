//! A report that is laid out when it is first asked for.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use library::{Progress, Result};
use pyo3::prelude::*;

use crate::run::Run;

type LayOut = dyn Fn(&Progress) -> Result<library::Report> + Send + Sync;

#[pyclass(frozen, module = "feixe._native")]
pub(crate) struct Report {
    lay_out: Arc<LayOut>,
    laid_out: OnceLock<Arc<library::Report>>,
}

impl Report {
    pub(crate) fn later(lay_out: impl Fn(&Progress) -> Result<library::Report> + Send + Sync + 'static) -> Self {
        Self { lay_out: Arc::new(lay_out), laid_out: OnceLock::new() }
    }

    fn with<T: Send + 'static>(
        &self,
        py: Python,
        run: &Run,
        work: impl FnOnce(&library::Report) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let report = match self.laid_out.get() {
            Some(report) => Arc::clone(report),
            None => {
                let lay_out = Arc::clone(&self.lay_out);
                let report = run.wait(py, move |progress| lay_out(progress))?;
                Arc::clone(self.laid_out.get_or_init(|| Arc::new(report)))
            }
        };
        run.wait(py, move |_| work(&report))
    }
}

#[pymethods]
impl Report {
    fn html(&self, py: Python, run: &Run) -> PyResult<String> {
        self.with(py, run, |report| Ok(report.html()))
    }

    fn save(&self, py: Python, path: PathBuf, run: &Run) -> PyResult<()> {
        self.with(py, run, |report| report.save(path))
    }

    fn save_figures(&self, py: Python, folder: PathBuf, run: &Run) -> PyResult<usize> {
        self.with(py, run, |report| report.save_figures(folder))
    }

    /// Writes a page or a picture that is only text by now, whole or not at all.
    #[staticmethod]
    fn save_text(py: Python, path: PathBuf, text: String) -> PyResult<()> {
        crate::run::wait(py, move || Ok(files::Outputs::default().write(&path, text)?))
    }
}
