//! A model against its measurements.

mod advice;
mod arrays;
mod explain;
mod explanation;
mod link;
mod options;
mod pair;
mod positions;
mod predictors;
mod sides;
mod summary;
mod tolerances;
mod verdict;

use analysis::Settings;
pub use arrays::{ComparedArray, ComparedScan, MatchedEcho};
pub use explain::{Offset, Reflector, SharedEcho};
pub use explanation::{ExplainedTap, Explanation, Origin, UnmeasuredEcho};
pub use link::ComparedLink;
pub use options::{CompareError, CompareOptions};
pub use pair::compare_files;
use predictors::Predictors;
use rayon::prelude::*;
use scenario::Scenario;
use serde::Serialize;
use sides::Observed;
pub use summary::{Summary, TransmitterErrors};
pub use tolerances::ToleranceCheck;

use crate::{Failure, Measurements, Model, Progress, Warning, model::CutOff};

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
    /// One for each sweep or level that was used, in the scenario's order.
    pub links: Vec<ComparedLink>,
    /// The sweeps of each array, taken together.
    pub arrays: Vec<ComparedArray>,
    /// The sweeps that could not be used.
    pub failures: Vec<Failure>,
    /// About what share of a link's power the scenario's own limits cut off on average, if it matters.
    pub cut_off_share: Option<f64>,
    /// What concerns the campaign as a whole. Each link has its own too.
    pub warnings: Vec<Warning>,
}

/// Simulates the links that have measurements, at the sweeps' own frequencies, and compares and explains them.
pub fn compare(scenario: &Scenario, options: &CompareOptions, progress: &Progress) -> Result<Comparison, CompareError> {
    if scenario.measurements.is_empty() {
        return Err(CompareError::NoMeasurements(scenario.path().display().to_string()));
    }
    let uncertainty = options.position_range.then(|| positions::Uncertainty::of(scenario, options)).transpose()?;
    let Measurements { links: sweeps, levels, failures, left_out: mut warnings } =
        Measurements::load(scenario, progress);
    let (observed, settings) = (Observed::all(&sweeps, &levels, scenario.band), &options.settings);
    if observed.is_empty() && failures.is_empty() {
        return Err(CompareError::AllLeftOut(warnings.iter().map(ToString::to_string).collect()));
    }

    progress.begin("preparing", 0);
    let model = Model::new(scenario)?.reusing(options.traces.as_ref());
    let predictors = Predictors::new(&model, &observed);
    let ends: Vec<_> = observed.iter().map(|observed| observed.link()).collect();
    let each = |index: usize, paths| {
        let link = ComparedLink::new(scenario, observed[index], predictors.of(index), paths, settings, progress);
        ComparedLink { max_interactions: Some(model.limits(ends[index].transmitter).max_interactions), ..link }
    };
    let (links, cut_off) = rayon::join(|| model.trace(&ends, progress, each), || CutOff::estimate(scenario, &ends));
    let mut links = links?;
    let cut_off_share = cut_off.share(|index| links[index].simulated.metrics.power_db);
    warnings.extend(cut_off_share.map(|share| CutOff::warning(scenario, share)));
    if let Some(uncertainty) = uncertainty {
        uncertainty.add_ranges(scenario, &observed, &mut links, settings, progress)?;
    }

    progress.begin("explaining", 0);
    let offset = Offset::common_to(&links);
    links.par_iter_mut().for_each(|link| link.explanation = Explanation::of(link, offset.as_ref()));
    let arrays = ComparedArray::all(scenario, (&links, &observed), offset.as_ref(), settings, &mut warnings);
    let reflectors = ComparedArray::reflectors(&arrays, scenario, &links, offset.as_ref());
    let mut summary = Summary::new(&links, settings, Some(scenario), offset, reflectors);
    summary.verdict = verdict::of_campaign(scenario, &summary, &links, cut_off_share);
    let (name, settings) = (scenario.name.clone(), settings.clone());
    Ok(Comparison { name, settings, summary, links, arrays, failures, cut_off_share, warnings })
}
