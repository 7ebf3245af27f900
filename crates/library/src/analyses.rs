//! The metrics of sweeps.

use std::{ops::Deref, path::PathBuf};

use analysis::Settings;
use campaign::Progress;
use instrument::Options;

use crate::{Report, Result, Source};

/// The metrics of some sweeps. One that cannot be used stands among the `failures`.
#[derive(Clone, Debug)]
pub struct Analyses {
    data: campaign::Analyses,
    files: Vec<PathBuf>,
    options: Options,
}

/// Reads the sweeps of some links, and computes their metrics.
pub fn analyze(links: impl IntoIterator<Item = impl Into<Source>>) -> Result<Analyses> {
    analyze_with(links, &Options::default(), &Settings::default(), &Progress::default())
}

/// Like [`analyze`], with options, and with a record that another thread may watch or cancel.
pub fn analyze_with(
    links: impl IntoIterator<Item = impl Into<Source>>,
    options: &Options,
    settings: &Settings,
    progress: &Progress,
) -> Result<Analyses> {
    options.check()?;
    let mut options = options.clone();
    let links: Vec<_> = links.into_iter().map(|link| link.into().hold_in(&mut options.held, "")).collect();
    let data = progress.cancellable(|| campaign::analyze(&links, &options, settings, progress))?;
    Ok(Analyses { data, files: links.concat(), options })
}

impl Analyses {
    /// The results as a page.
    pub fn report(&self) -> Report {
        let layout = report::Report::of_sweeps(self).with_reading(&self.options);
        Report::new(layout, instrument::inputs(&self.files, &self.options))
    }
}

impl Deref for Analyses {
    type Target = campaign::Analyses;

    fn deref(&self) -> &Self::Target {
        &self.data
    }
}
