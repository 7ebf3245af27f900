//! A scenario's sweeps, read and corrected.

use std::{fmt, path::PathBuf};

use analysis::{Analysis, Analyzer, Caution, Input, Settings};
use channel::{Band, Response};
use rayon::prelude::*;
use scenario::{Link, Scenario};
use serde::Serialize;

use crate::Progress;

/// The sweeps of a scenario, cropped to its band. One that cannot be used does not stop the others.
pub(crate) struct Measurements {
    /// Those that were read, in the scenario's order.
    pub(crate) links: Vec<MeasuredLink>,
    /// Those that were not.
    pub(crate) failures: Vec<Failure>,
}

/// What was measured on one link.
pub(crate) struct MeasuredLink {
    pub(crate) link: Link,
    /// Its file, or its files in a few words.
    pub(crate) file: String,
    pub(crate) sweep: instrument::Measurement,
}

/// A sweep that could not be used. It displays as its message, which names the file.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Failure {
    /// Its file, or its files in a few words.
    pub file: String,
    /// The place, the cause and the remedy.
    pub message: String,
}

/// Something that may spoil a sweep's results.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A fixed name for programs, such as `low_snr`.
    pub kind: &'static str,
    /// The file that it concerns.
    pub file: String,
    /// The cause and the remedy.
    pub message: String,
}

impl Measurements {
    /// Reads every `[[measurements]]` entry of a scenario.
    pub(crate) fn load(scenario: &Scenario, progress: &Progress) -> Self {
        progress.begin("reading sweeps", scenario.measurements.len());
        let read = |entry: &scenario::Measurement| {
            let file = label(&entry.files);
            let outcome = instrument::load(&entry.files, &entry.options, Some(scenario.band));
            progress.advance();
            match outcome {
                Ok(sweep) => Ok(MeasuredLink { link: entry.link, file, sweep }),
                Err(error) => Err(Failure { file, message: error.to_string() }),
            }
        };
        let (links, failures) = sort_out(scenario.measurements.par_iter().map(read).collect());
        Self { links, failures }
    }
}

impl MeasuredLink {
    /// A simulated response on the sweeps' band as they would show it: through the same template and gate.
    pub(crate) fn as_measured(&self, mut response: Response) -> Response {
        if let Some(template) = self.sweep.template() {
            response *= template;
        }
        self.sweep.gated(&response)
    }
}

impl Warning {
    pub(crate) fn caution(file: &str, caution: Caution) -> Self {
        Self { kind: caution.kind(), file: file.to_owned(), message: caution.to_string() }
    }

    /// What reading a sweep found.
    pub(crate) fn of_reading(sweep: &instrument::Measurement) -> impl Iterator<Item = Self> {
        sweep.warnings().iter().map(|warning| Self {
            kind: warning.kind.name(),
            file: warning.file.clone(),
            message: warning.message.clone(),
        })
    }

    /// What reading and analysing a sweep found.
    pub(crate) fn all_of(file: &str, sweep: &instrument::Measurement, analysis: &Analysis) -> Vec<Self> {
        let of_analysis = analysis.cautions().into_iter().map(|caution| Self::caution(file, caution));
        Self::of_reading(sweep).chain(of_analysis).collect()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.file, self.message)
    }
}

pub(crate) fn analyzer_for(sweep: &instrument::Measurement, settings: &Settings) -> Analyzer {
    let analyzer = Analyzer::new(sweep.band(), settings);
    match sweep.template() {
        Some(template) => analyzer.with_template(template.clone()),
        None => analyzer,
    }
}

pub(crate) fn input_of(sweep: &instrument::Measurement) -> Input<'_> {
    Input::repeated(sweep.responses()).gated_from(sweep.ungated()).magnitude_only(!sweep.has_phase())
}

/// Each band once, and the index among those of each band given.
pub(crate) fn distinct_bands(bands: impl Iterator<Item = Band>) -> (Vec<Band>, Vec<usize>) {
    let mut distinct = Vec::new();
    let index_of = |band| {
        distinct.iter().position(|&known| known == band).unwrap_or_else(|| {
            distinct.push(band);
            distinct.len() - 1
        })
    };
    let indices = bands.map(index_of).collect();
    (distinct, indices)
}

pub(crate) fn label(files: &[PathBuf]) -> String {
    match files {
        [] => String::new(),
        [only] => only.display().to_string(),
        [first, others @ ..] => format!("{} and {} more", first.display(), others.len()),
    }
}

pub(crate) fn sort_out<T>(outcomes: Vec<Result<T, Failure>>) -> (Vec<T>, Vec<Failure>) {
    let mut failures = Vec::new();
    let results = outcomes.into_iter().filter_map(|outcome| outcome.map_err(|failure| failures.push(failure)).ok());
    (results.collect(), failures)
}
