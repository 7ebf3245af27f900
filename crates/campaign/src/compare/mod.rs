//! A model against its measurements.

mod link;
mod pair;
mod positions;
mod summary;
mod tolerances;
mod verdict;

use analysis::Settings;
pub use link::ComparedLink;
pub use pair::compare_files;
use rayon::prelude::*;
use scenario::Scenario;
use serde::Serialize;
pub use summary::Summary;
pub use tolerances::ToleranceCheck;

use crate::{
    Failure, MeasuredLink, Measurements, Model, ModelError, Predictor, Progress, Traces,
    explain::{Explanation, Offset, Reflector},
    measured::distinct_bands,
};

/// How to compare.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// Whether to give each simulated metric the range that the antennas' uncertain positions allow.
    pub position_range: bool,
    /// One standard deviation of every antenna's position along each axis, in place of the scenario's.
    pub position_uncertainty_m: Option<f64>,
    /// The paths of earlier jobs, which this one uses and adds to.
    pub traces: Option<Traces>,
}

/// A model against its measurements, link by link and over the campaign.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The scenario's name, or the names of the two files.
    pub name: String,
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// The campaign as a whole.
    pub summary: Summary,
    /// One for each sweep that was read, in the scenario's order.
    pub links: Vec<ComparedLink>,
    /// The sweeps that could not be used.
    pub failures: Vec<Failure>,
}

/// Why nothing could be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompareError {
    /// The scenario in this file names no sweeps.
    #[error("{0}: there is nothing to compare with; add a `[[measurements]]` table with a `receiver` and a `file`")]
    NoMeasurements(String),
    /// A range was asked for, but the scenario in this file gives no measured antenna an uncertainty.
    #[error("{0}: no measured antenna has a `position_uncertainty`; add it, or give --position-uncertainty")]
    NoUncertainty(String),
    /// The uncertainty of the positions is not a small positive length.
    #[error("the uncertainty of the positions is {0} m; give one above 0 and at most 1 m, such as 0.02")]
    Uncertainty(f64),
    /// One of two sweep files could not be used.
    #[error(transparent)]
    Sweep(#[from] Failure),
    /// The scenario could not be traced.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// Simulates the links that have measurements, at the sweeps' own frequencies, and compares and explains them.
pub fn compare(scenario: &Scenario, options: &CompareOptions, progress: &Progress) -> Result<Comparison, CompareError> {
    if scenario.measurements.is_empty() {
        return Err(CompareError::NoMeasurements(scenario.path().display().to_string()));
    }
    let uncertainty = options.position_range.then(|| positions::Uncertainty::of(scenario, options)).transpose()?;
    let Measurements { links: measured, failures } = Measurements::load(scenario, progress);
    let settings = &options.settings;

    progress.begin("preparing", 0);
    let model = Model::new(scenario)?.reusing(options.traces.as_ref());
    let predictors = Predictors::new(&model, &measured);
    let ends: Vec<_> = measured.iter().map(|measured| measured.link).collect();
    let mut links = model.trace(&ends, progress, |index, paths| {
        ComparedLink::new(scenario, &measured[index], predictors.of(index), paths, settings, progress)
    })?;
    if let Some(uncertainty) = uncertainty {
        uncertainty.add_ranges(scenario, &measured, &mut links, settings, progress)?;
    }

    progress.begin("explaining", 0);
    let offset = Offset::common_to(&links);
    links.par_iter_mut().for_each(|link| link.explanation = Explanation::of(link, offset.as_ref()));
    let reflectors = Reflector::locate(scenario, &links, offset.as_ref());
    let summary = Summary::new(&links, settings, Some(scenario), offset, reflectors);
    Ok(Comparison { name: scenario.name.clone(), settings: settings.clone(), summary, links, failures })
}

/// One predictor for each band that was measured on.
struct Predictors<'a> {
    distinct: Vec<Predictor<'a>>,
    index_by_link: Vec<usize>,
}

impl<'a> Predictors<'a> {
    fn new(model: &'a Model, measured: &[MeasuredLink]) -> Self {
        let (bands, index_by_link) = distinct_bands(measured.iter().map(|measured| measured.sweep.band()));
        Self { distinct: bands.into_iter().map(|band| model.predictor(band)).collect(), index_by_link }
    }

    fn of(&self, link: usize) -> &Predictor<'a> {
        &self.distinct[self.index_by_link[link]]
    }
}
