//! A scenario's channel for a link simulator.

use std::{
    ops::Deref,
    path::{Path, PathBuf},
};

use campaign::{ExportFormat, ExportOptions, Progress};
use files::Outputs;

use crate::{Result, Scenario};

/// Each link as rays or as a tapped delay line, with its error against the true H(f).
#[derive(Clone, Debug)]
pub struct Export {
    data: campaign::Export,
    inputs: Vec<PathBuf>,
}

/// Traces a scenario's links for another tool, over 20 MHz about the band's centre.
pub fn export(scenario: &Scenario, format: ExportFormat) -> Result<Export> {
    let mut options = ExportOptions::default();
    options.format = format;
    export_with(scenario, &options, &Progress::default())
}

/// Like [`export`](fn@export), with options, and with a record that another thread may watch or cancel.
pub fn export_with(scenario: &Scenario, options: &ExportOptions, progress: &Progress) -> Result<Export> {
    if scenario.receivers.is_empty() {
        return Err(scenario.unsuitable("there is no receiver; add [[receivers]], such as a `grid` of them"));
    }
    let mut options = options.clone();
    options.links.get_or_insert_with(|| scenario.links());
    options.traces = options.traces.or_else(|| scenario.traces.clone());
    let data = progress.cancellable(|| campaign::export(scenario, &options, progress))??;
    Ok(Export { data, inputs: scenario.inputs() })
}

impl Export {
    /// Writes it into a folder, and gives the file or folder that the other tool opens. No input is replaced.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf> {
        Ok(self.data.write(folder.as_ref(), &Outputs::protecting(&self.inputs))?)
    }
}

impl Deref for Export {
    type Target = campaign::Export;

    fn deref(&self) -> &Self::Target {
        &self.data
    }
}
