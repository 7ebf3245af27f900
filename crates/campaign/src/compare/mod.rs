//! A model against its measurements.

mod explain;
mod explanation;
mod link;
mod options;
mod pair;
mod positions;
mod predictors;
mod summary;
mod tolerances;
mod verdict;

use analysis::Settings;
pub use explain::{Offset, Reflector, SharedEcho};
pub use explanation::{ExplainedTap, Explanation, Origin, UnmeasuredEcho};
pub use link::ComparedLink;
pub use options::{CompareError, CompareOptions};
pub use pair::compare_files;
use predictors::Predictors;
use rayon::prelude::*;
use scenario::Scenario;
use serde::Serialize;
pub use summary::Summary;
pub use tolerances::ToleranceCheck;

use crate::{Failure, Measurements, Model, Progress};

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

/// Simulates the links that have measurements, at the sweeps' own frequencies, and compares and explains them.
pub fn compare(scenario: &Scenario, options: &CompareOptions, progress: &Progress) -> Result<Comparison, CompareError> {
    if scenario.measurements.is_empty() {
        return Err(CompareError::NoMeasurements(scenario.path().display().to_string()));
    }
    let uncertainty = options.position_range.then(|| positions::Uncertainty::of(scenario, options)).transpose()?;
    let Measurements { links: measured, failures, .. } = Measurements::load(scenario, progress);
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
    let mut summary = Summary::new(&links, settings, Some(scenario), offset, reflectors);
    summary.verdict = verdict::of_campaign(&summary, &links);
    Ok(Comparison { name: scenario.name.clone(), settings: settings.clone(), summary, links, failures })
}
