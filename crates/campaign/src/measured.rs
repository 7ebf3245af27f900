//! What was measured: a scenario's sweeps, read and corrected, and its mean levels.

use std::{fmt, path::PathBuf};

use analysis::{Analysis, Analyzer, Caution, Input, Settings};
use channel::{Band, Response};
use rayon::prelude::*;
use scenario::{Link, Scenario};
use serde::Serialize;

use crate::{
    Progress,
    words::{count, ends, list},
};

/// What a scenario says was measured, in its order. One entry that cannot be used does not stop the others.
pub(crate) struct Measurements {
    /// The sweeps that were read, cropped to the scenario's band.
    pub(crate) links: Vec<MeasuredLink>,
    /// The mean levels that stand alone, less those that say nothing.
    pub(crate) levels: Vec<MeasuredLevel>,
    /// What could not be used.
    pub(crate) failures: Vec<Failure>,
    /// Which levels were left out, in one warning for each reason.
    pub(crate) left_out: Vec<Warning>,
}

/// The sweeps of one link.
pub(crate) struct MeasuredLink {
    pub(crate) link: Link,
    /// Its index in the scenario's measurements.
    pub(crate) entry: usize,
    /// Its file, or its files in a few words.
    pub(crate) file: String,
    pub(crate) sweep: instrument::Measurement,
    pub(crate) is_level_known: bool,
    pub(crate) is_timing_known: bool,
}

/// The mean level of one link over the scenario's band.
#[derive(Clone, Copy)]
pub(crate) struct MeasuredLevel {
    pub(crate) link: Link,
    /// Its index in the scenario's measurements.
    pub(crate) entry: usize,
    pub(crate) power_db: f64,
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
    /// Reads every `[[measurements]]` entry of a scenario, and every row of its tables.
    pub(crate) fn load(scenario: &Scenario, progress: &Progress) -> Self {
        progress.begin("reading sweeps", scenario.measurements.len());
        let read = |(entry, measurement): (usize, &scenario::Measurement)| {
            let outcome = MeasuredLink::read(scenario, entry, measurement);
            progress.advance();
            outcome.transpose()
        };
        let (links, failures) = sort_out(scenario.measurements.par_iter().enumerate().filter_map(read).collect());

        let (mut levels, mut at_floor, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        for (entry, measurement) in scenario.measurements.iter().enumerate() {
            let link = measurement.link;
            match measurement.power_db.filter(|_| !scenario.is_on_one_spot(link)) {
                None => {}
                Some(_) if !measurement.is_level_known => unknown.push(link),
                Some(power_db) if scenario.noise_floor_db.is_some_and(|db| power_db <= db) => at_floor.push(link),
                Some(power_db) => levels.push(MeasuredLevel { link, entry, power_db }),
            }
        }
        let left_out = [
            Warning::left_out(scenario, "at_noise_floor", "at or below `noise_floor_dbm`", &at_floor),
            Warning::left_out(scenario, "unknown_level", "marked unknown, with no sweep", &unknown),
        ];
        Self { links, levels, failures, left_out: left_out.into_iter().flatten().collect() }
    }
}

impl MeasuredLink {
    /// Gives none for a level alone.
    fn read(scenario: &Scenario, entry: usize, measurement: &scenario::Measurement) -> Result<Option<Self>, Failure> {
        let scenario::Measurement { link, ref files, is_level_known, is_timing_known, .. } = *measurement;
        let file = if files.is_empty() { scenario.path().display().to_string() } else { label(files) };
        if scenario.is_on_one_spot(link) {
            let message = format!(
                "{file}: nothing can be predicted from {}, since the two are on one spot; correct a position, or \
                 remove this measurement",
                ends(scenario, link)
            );
            return Err(Failure { file, message });
        }
        if measurement.power_db.is_some() {
            return Ok(None);
        }
        match instrument::load(files, &measurement.options, Some(scenario.band)) {
            Ok(sweep) => Ok(Some(Self { link, entry, file, sweep, is_level_known, is_timing_known })),
            Err(error) => Err(Failure { file, message: error.to_string() }),
        }
    }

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

    fn left_out(scenario: &Scenario, kind: &'static str, reason: &str, links: &[Link]) -> Option<Self> {
        let names: Vec<String> = links.iter().map(|&link| ends(scenario, link)).collect();
        let verb = if names.len() == 1 { "is" } else { "are" };
        let message = format!("{} {verb} {reason}, and left out: {}", count(names.len(), "level"), list(&names));
        (!names.is_empty()).then(|| Self { kind, file: scenario.path().display().to_string(), message })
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
    Input::repeated(sweep.responses())
        .gated_from(sweep.ungated())
        .magnitude_only(!sweep.has_phase())
        .standing_in(sweep.is_profile())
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
