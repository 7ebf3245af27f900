//! One link, simulated and measured.

use analysis::{Agreement, Analysis, Caution, Figures, Interval, Metric, Settings};
use channel::Band;
use raytrace::Path;
use scenario::{Link, Scenario};
use serde::Serialize;

use super::sides::{Observed, Sides};
use crate::{Diffuse, Explanation, PathRecord, Predictor, Progress, Warning};

/// The paths that are kept to explain a link's taps, and those to show which way a level came.
const KEPT_PATHS: usize = 200;
const KEPT_PATHS_OF_LEVEL: usize = 8;

/// One link, simulated and measured.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedLink {
    /// Its ends in the scenario; none where two files are compared.
    #[serde(skip)]
    pub link: Option<Link>,
    /// The transmitter's name; empty where two files are compared.
    pub transmitter: String,
    /// The receiver's name; empty where two files are compared.
    pub receiver: String,
    /// The measured file, or its files in a few words; empty for a level alone.
    pub file: String,
    /// The straight distance between the ends.
    pub distance_m: Option<f64>,
    /// The frequencies of the measurement.
    pub band: Band,
    /// Whether a sweep was measured. If only a mean level was, both sides hold nothing but the power.
    pub has_sweep: bool,
    /// Whether the measured level says anything. If not, the power is not judged.
    #[serde(rename = "level_known")]
    pub is_level_known: bool,
    /// Whether the measured delays count from a known time. If not, the mean delay is not judged.
    #[serde(rename = "timing_known")]
    pub is_timing_known: bool,
    /// The delay that was taken out of a sweep of unknown timing, to lay its profile on the model's.
    pub alignment_s: Option<f64>,
    /// The model, seen through the measurement's template, gate and estimator.
    pub simulated: Analysis,
    /// The measurement.
    pub measured: Analysis,
    /// The two side by side.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// How far the fair simulated figures move with the antennas' uncertain positions, if that was asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position_range: Option<Figures<Interval>>,
    /// The same for the figures of the whole profile, by which the model is judged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile_position_range: Option<Figures<Interval>>,
    /// The most interactions that an exact path of this link could have.
    pub max_interactions: Option<usize>,
    /// The share of the simulated power that the tail holds, and which is therefore statistical.
    pub statistical_share: Option<f64>,
    /// How many exact paths the simulated H(f) holds.
    #[serde(rename = "paths")]
    pub path_count: usize,
    /// The 200 strongest of them, or a few for a level alone, in order of delay.
    #[serde(skip)]
    pub paths: Vec<PathRecord>,
    /// The expected tail of the model, if it has one and a sweep was measured.
    #[serde(skip)]
    pub diffuse: Option<Diffuse>,
    /// Which paths the measured taps are.
    pub explanation: Explanation,
    /// What may spoil the comparison.
    pub warnings: Vec<Warning>,
}

impl ComparedLink {
    /// `transmitter-receiver`, or the measured file where two files are compared.
    pub fn name(&self) -> String {
        if self.link.is_some() { format!("{}-{}", self.transmitter, self.receiver) } else { self.file.clone() }
    }

    /// What limits this link's evidence, each in a word or two.
    pub fn remarks(&self) -> Vec<&'static str> {
        let remarks = [
            (self.agreement.too_noisy, "too noisy"),
            (self.measured.metrics.estimated, "estimated"),
            (!self.has_sweep, "level alone"),
            (!self.is_level_known, "level unknown"),
            (self.has_sweep && !self.is_timing_known, "timing unknown"),
        ];
        remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect()
    }

    /// Whether something was measured where the model has nothing.
    pub(super) fn is_unreached(&self) -> bool {
        self.simulated.metrics.corrected_power_db().is_none() && self.measured.metrics.corrected_power_db().is_some()
    }

    pub(super) fn new(
        scenario: &Scenario,
        observed: Observed,
        predictor: &Predictor,
        paths: Vec<Path>,
        settings: &Settings,
        progress: &Progress,
    ) -> Self {
        let link = observed.link();
        let prediction = progress.time("synthesis", || predictor.predict(link, paths));
        let sides = progress.time("metrics", || observed.beside(prediction.response, settings));
        let (transmitter, receiver) = scenario.ends(link);
        let has_sweep = matches!(observed, Observed::Sweep(_));
        let kept = if has_sweep { KEPT_PATHS } else { KEPT_PATHS_OF_LEVEL };
        let mut compared = Self {
            link: Some(link),
            transmitter: transmitter.name.clone(),
            receiver: receiver.name.clone(),
            distance_m: Some(scenario.distance_m(link)),
            has_sweep,
            is_timing_known: has_sweep,
            statistical_share: prediction.statistical_share,
            path_count: prediction.paths.len(),
            paths: predictor.describe_strongest(link, &prediction.paths, kept),
            diffuse: prediction.diffuse.filter(|_| has_sweep),
            ..Self::without_geometry(observed.band(), sides)
        };
        if let Observed::Sweep(measured) = observed {
            compared.file.clone_from(&measured.file);
            (compared.is_level_known, compared.is_timing_known) = (measured.is_level_known, measured.is_timing_known);
            compared.warnings = Warning::all_of(&measured.file, &measured.sweep, &compared.measured);
            compared.warn_of_late_paths(settings.threshold_db());
        }
        if !compared.is_level_known {
            compared.agreement.disregard(Metric::Power);
        }
        if !compared.is_timing_known {
            compared.agreement.disregard(Metric::MeanDelay);
        }
        compared
    }

    pub(super) fn without_geometry(band: Band, Sides { simulated, measured, alignment_s }: Sides) -> Self {
        Self {
            link: None,
            transmitter: String::new(),
            receiver: String::new(),
            file: String::new(),
            distance_m: None,
            band,
            has_sweep: true,
            is_level_known: true,
            is_timing_known: true,
            alignment_s,
            agreement: Agreement::of(&simulated, &measured),
            warnings: Vec::new(),
            simulated,
            measured,
            position_range: None,
            profile_position_range: None,
            max_interactions: None,
            statistical_share: None,
            path_count: 0,
            paths: Vec::new(),
            diffuse: None,
            explanation: Explanation::default(),
        }
    }

    /// A few echoes that wrap round leave no sign in the sweep, but the model knows their true delays.
    fn warn_of_late_paths(&mut self, threshold_db: f64) {
        let strongest_db = self.paths.iter().map(|path| path.gain_db).fold(f64::NEG_INFINITY, f64::max);
        let window_s = self.band.delay_window_s();
        let weakest_db = strongest_db - threshold_db.min(self.agreement.range_db);
        let wraps = self.paths.iter().any(|path| path.delay_s >= window_s && path.gain_db >= weakest_db);
        let warning = Warning::caution(&self.file, Caution::WrapRound { window_s });
        if wraps && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
