//! A model against its measurements, or one sweep against another.

use std::{ops::Deref, path::PathBuf};

use analysis::Settings;
use campaign::{CompareOptions, Progress};
use instrument::Options;

use crate::{Error, Report, Result, Scenario, Source};

/// The differences link by link and over the campaign, and what explains them.
#[derive(Clone, Debug)]
pub struct Comparison {
    data: campaign::Comparison,
    subject: Subject,
}

#[derive(Clone, Debug)]
enum Subject {
    Scenario(Scenario),
    Sweeps([PathBuf; 2], Box<Options>),
}

/// Simulates the links that have measurements, at the sweeps' own frequencies, and compares them.
pub fn compare(scenario: &Scenario) -> Result<Comparison> {
    compare_with(scenario, &CompareOptions::default(), &Progress::default())
}

/// Like [`compare`], with options, and with a record that another thread may watch or cancel.
pub fn compare_with(scenario: &Scenario, options: &CompareOptions, progress: &Progress) -> Result<Comparison> {
    let (measured, mut options) = (scenario.measured()?, options.clone());
    options.traces = options.traces.or_else(|| scenario.traces.clone());
    let data = progress.cancellable(|| campaign::compare(&measured, &options, progress))??;
    Ok(Comparison { data, subject: Subject::Scenario(scenario.clone()) })
}

/// Compares two sweeps over the band that they share. The `first` takes the simulation's place.
pub fn compare_sweeps(
    first: impl Into<Source>,
    second: impl Into<Source>,
    options: &Options,
    settings: &Settings,
) -> Result<Comparison> {
    options.check()?;
    let mut options = Box::new(options.clone());
    let mut only = |source: Source| {
        let names = <[_; 1]>::try_from(source.hold_in(&mut options.held, ""));
        names.map(|[name]| name).map_err(|names| {
            let reason = format!("{} sweeps stand on one side; give one, or a pattern for repeats", names.len());
            Error::Unsuitable(names.into_iter().next().unwrap_or_else(|| "comparison".into()), reason)
        })
    };
    let files = [only(first.into())?, only(second.into())?];
    let data = campaign::compare_files(&files[0], &files[1], &options, settings)?;
    Ok(Comparison { data, subject: Subject::Sweeps(files, options) })
}

impl Comparison {
    /// The results as a page.
    pub fn report(&self) -> Report {
        match &self.subject {
            Subject::Scenario(scenario) => {
                Report::new(report::Report::of_comparison(self, scenario.measured().as_deref().ok()), scenario.inputs())
            }
            Subject::Sweeps(files, options) => {
                let layout = report::Report::of_comparison(self, None).with_reading(options);
                Report::new(layout, instrument::inputs(files, options))
            }
        }
    }
}

impl Deref for Comparison {
    type Target = campaign::Comparison;

    fn deref(&self) -> &Self::Target {
        &self.data
    }
}
