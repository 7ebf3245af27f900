//! A job's results, laid out for reading.

use std::path::{Path, PathBuf};

use files::Outputs;

use crate::Result;

/// One self-contained page, or a folder of figures. Saving it never replaces an input of its job.
#[derive(Debug)]
pub struct Report {
    layout: report::Report,
    outputs: Outputs,
}

impl Report {
    /// A report that was laid out during [`simulate_each`](crate::simulate_each), on a job that read `inputs`.
    pub fn new(layout: report::Report, inputs: Vec<PathBuf>) -> Self {
        Self { layout, outputs: Outputs::protecting(inputs) }
    }

    /// The page. It asks nothing of the network.
    pub fn html(&self) -> String {
        self.layout.html()
    }

    /// Writes the page.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(self.outputs.write(path.as_ref(), self.html())?)
    }

    /// Writes each figure as SVG and CSV and each table as CSV, and gives the number of figures.
    pub fn save_figures(&self, folder: impl AsRef<Path>) -> Result<usize> {
        Ok(self.layout.write_figures(folder.as_ref(), &self.outputs)?)
    }
}
