//! The metrics of a scenario's links.

use std::sync::{
    OnceLock,
    atomic::{AtomicBool, AtomicUsize, Ordering},
};

use analysis::{Analyzer, Input, Metrics, PathLoss, Settings};
use channel::{Band, Frequency};
use scenario::{Link, Scenario};
use serde::Serialize;

use crate::{
    Angles, Model, ModelError, PathRecord, Prediction, Predictor, Progress, SimulatedArray, Traces, Warning,
    array::ArrayCollector,
    model::CutOff,
    words::{count, ends, list, way_through},
};

/// What to simulate. The default is every link, without CLEAN.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// Whether to find taps by CLEAN too, which takes longer than the trace.
    pub clean: bool,
    /// Only these links, in this order.
    pub links: Option<Vec<Link>>,
    /// The paths of earlier jobs, which this one uses and adds to.
    pub traces: Option<Traces>,
    /// Where each path's amplitude and Doppler shift are taken, in place of the band's centre.
    pub carrier: Option<Frequency>,
    /// So many of the arrays get their echoes found by direction, which takes longer than the trace. CLEAN asks for all.
    pub scanned_arrays: usize,
}

/// The metrics of a scenario's links.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The scenario's name.
    pub name: String,
    /// The frequencies of H(f).
    pub band: Band,
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// The links, by transmitter and then by receiver unless the options gave an order.
    pub links: Vec<SimulatedLink>,
    /// The links of each array, taken together.
    pub arrays: Vec<SimulatedArray>,
    /// Power against distance, if there are enough distances to fit it.
    pub path_loss: Option<PathLoss>,
    /// About what share of a link's power the scenario's own limits cut off on average, if it matters.
    pub cut_off_share: Option<f64>,
    /// A sentence on the links that nothing reaches, if there are any.
    #[serde(skip)]
    pub unreached: Option<String>,
    /// What may spoil the metrics.
    pub warnings: Vec<Warning>,
}

/// The metrics of one link.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulatedLink {
    /// Its ends in the scenario.
    #[serde(skip)]
    pub link: Link,
    /// The transmitter's name.
    pub transmitter: String,
    /// The receiver's name.
    pub receiver: String,
    /// The straight distance between them.
    pub distance_m: f64,
    /// How many exact paths H(f) holds.
    pub paths: usize,
    /// The most interactions that one of them could have: the scenario's limit, or the depth that was chosen.
    pub max_interactions: usize,
    /// The share of the power that the tail holds, and which is therefore statistical.
    pub statistical_share: Option<f64>,
    /// The expected power of the tail, where there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diffuse_power_db: Option<f64>,
    /// How widely its power is spread in azimuth.
    pub angles: Angles,
    /// The figures of H(f).
    #[serde(flatten)]
    pub metrics: Metrics,
}

/// All that is known of a link while it is simulated. Only its [`SimulatedLink`] is kept.
#[non_exhaustive]
pub struct LinkDetail<'a> {
    /// Its place in [`Simulation::links`].
    pub index: usize,
    /// Its metrics.
    pub result: &'a SimulatedLink,
    /// Its paths and H(f).
    pub prediction: &'a Prediction,
    /// What computed the metrics.
    pub analyzer: &'a Analyzer,
    predictor: &'a Predictor<'a>,
}

impl LinkDetail<'_> {
    /// At most `count` of the strongest paths, in order of delay.
    pub fn strongest_paths(&self, count: usize) -> Vec<PathRecord> {
        self.predictor.describe_strongest(self.result.link, &self.prediction.paths, count)
    }
}

/// Traces a scenario's links and computes their metrics.
pub fn simulate(scenario: &Scenario, options: &SimulateOptions, progress: &Progress) -> Result<Simulation, ModelError> {
    simulate_each(scenario, options, progress, |_| Ok(())).map(|(simulation, _)| simulation)
}

/// Like [`simulate`], and shows `inspect` each link's paths and H(f) before they are dropped. It runs
/// in parallel, and its first error ends the job.
pub fn simulate_each<T: Send, E: From<ModelError> + Send>(
    scenario: &Scenario,
    options: &SimulateOptions,
    progress: &Progress,
    inspect: impl Fn(&LinkDetail) -> Result<T, E> + Sync,
) -> Result<(Simulation, Vec<T>), E> {
    progress.begin("preparing", 0);
    let links = options.links.clone().unwrap_or_else(|| scenario.links());
    let (model, analyzer) = rayon::join(|| Model::new(scenario), || Analyzer::new(scenario.band, &options.settings));
    let model = model?.reusing(options.traces.as_ref()).without_weak_paths();
    let predictor = model.predictor(scenario.band).at_carrier(options.carrier.unwrap_or(scenario.band.centre()));
    let scanned = if options.clean { usize::MAX } else { options.scanned_arrays };
    let arrays = ArrayCollector::new(scenario, &links, &options.settings, scanned);
    let (has_failed, wrapping) = (AtomicBool::new(false), AtomicUsize::new(0));

    // Results are large and may be a million, so each goes straight to its place.
    let results: Vec<OnceLock<SimulatedLink>> = links.iter().map(|_| OnceLock::new()).collect();

    let each = |index: usize, paths| {
        if has_failed.load(Ordering::Relaxed) {
            return None;
        }
        let link = links[index];
        let prediction = progress.time("synthesis", || predictor.predict(link, paths));
        wrapping.fetch_add(
            predictor.wraps(link, &prediction.paths, options.settings.threshold_db()).into(),
            Ordering::Relaxed,
        );
        let metrics = progress.time("metrics", || match options.clean {
            true => analyzer.analyze(Input::simulated(&prediction.response)).metrics,
            false => analyzer.metrics(&prediction.response),
        });
        let (transmitter, receiver) = scenario.ends(link);
        let result = results[index].get_or_init(|| SimulatedLink {
            link,
            transmitter: transmitter.name.clone(),
            receiver: receiver.name.clone(),
            distance_m: scenario.distance_m(link),
            paths: prediction.paths.len(),
            max_interactions: model.limits(link.transmitter).max_interactions,
            statistical_share: prediction.statistical_share,
            diffuse_power_db: prediction.diffuse.as_ref().and_then(|diffuse| diffuse.power_db),
            angles: prediction.angles,
            metrics,
        });
        arrays.add(index, &prediction.response);
        let (prediction, analyzer, predictor) = (&prediction, &analyzer, &predictor);
        let kept = inspect(&LinkDetail { index, result, prediction, analyzer, predictor });
        has_failed.fetch_or(kept.is_err(), Ordering::Relaxed);
        Some(kept)
    };
    let (outcomes, cut_off) =
        rayon::join(|| model.trace(&links, progress, each), || CutOff::estimate(scenario, &links));

    let kept = outcomes?.into_iter().flatten().collect::<Result<_, E>>()?;
    let links: Vec<_> = results.into_iter().filter_map(OnceLock::into_inner).collect();
    let path_loss = PathLoss::fit_on(
        scenario.band,
        scenario.system.gain_db,
        links.iter().filter_map(|link| Some((link.distance_m, link.metrics.power_db?))),
    );
    let (name, settings) = (scenario.name.clone(), options.settings.clone());
    let cut_off_share = cut_off.share(|index| links[index].metrics.power_db);
    let mut warnings = wrap_warnings(scenario, wrapping.into_inner(), "link");
    warnings.extend(cut_off_share.map(|share| CutOff::warning(scenario, share)));
    warnings.extend(one_spot_warning(scenario, &links));
    let arrays = arrays.finish(&mut warnings);
    let (band, unreached) = (scenario.band, unreached(scenario, &links));
    Ok((Simulation { name, band, settings, links, arrays, path_loss, cut_off_share, unreached, warnings }, kept))
}

fn unreached(scenario: &Scenario, links: &[SimulatedLink]) -> Option<String> {
    let silent = links.iter().filter(|link| link.metrics.power_db.is_none() && !scenario.is_on_one_spot(link.link));
    let silent = Some(silent.count()).filter(|&silent| silent > 0)?;
    Some(format!("Nothing arrives on {}; {}.", count(silent, "link"), way_through(scenario)))
}

fn one_spot_warning(scenario: &Scenario, links: &[SimulatedLink]) -> Option<Warning> {
    let on_one_spot = links.iter().filter(|link| scenario.is_on_one_spot(link.link));
    let names: Vec<String> = on_one_spot.map(|link| ends(scenario, link.link)).collect();
    names.first()?;
    let message = format!("there is no result from {}, since the two are on one spot", list(&names));
    Some(Warning { kind: "one_spot", file: scenario.path().display().to_string(), message })
}

/// The warning for so many links, or points of a map, whose echoes wrap round.
pub(crate) fn wrap_warnings(scenario: &Scenario, wrapping: usize, noun: &str) -> Vec<Warning> {
    let message = format!(
        "the delays of {} are wrong, since echoes outlast the {:.0} ns that the frequency step allows and wrap round; \
         raise `points` in [band]",
        count(wrapping, noun),
        scenario.band.delay_window_s() * 1e9
    );
    let warning = Warning { kind: "wrap_round", file: scenario.path().display().to_string(), message };
    if wrapping > 0 { vec![warning] } else { Vec::new() }
}
