//! One link, simulated and measured.

use analysis::{Agreement, Analysis, Analyzer, Caution, Figures, Input, Interval, Settings};
use channel::{Band, Response};
use raytrace::Path;
use scenario::{Link, Scenario};
use serde::Serialize;

use crate::{
    Diffuse, Explanation, MeasuredLink, PathRecord, Predictor, Progress, Warning,
    measured::{analyzer_for, input_of},
};

/// The paths that are kept to explain a link's taps.
const KEPT_PATHS: usize = 200;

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
    /// The measured file, or its files in a few words.
    pub file: String,
    /// The straight distance between the ends.
    pub distance_m: Option<f64>,
    /// The frequencies of the measurement.
    pub band: Band,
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
    /// How many paths make up the simulated H(f).
    #[serde(rename = "paths")]
    pub path_count: usize,
    /// The 200 strongest of them, in order of delay.
    #[serde(skip)]
    pub paths: Vec<PathRecord>,
    /// The expected diffuse tail of the model, if any surface scatters.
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

    pub(super) fn new(
        scenario: &Scenario,
        measured: &MeasuredLink,
        predictor: &Predictor,
        paths: Vec<Path>,
        settings: &Settings,
        progress: &Progress,
    ) -> Self {
        let MeasuredLink { link, ref file, ref sweep, .. } = *measured;
        let prediction = progress.time("synthesis", || predictor.predict(link, paths));
        let (simulated, analysis) = progress.time("metrics", || {
            let analyzer = analyzer_for(sweep, settings);
            (analyze_as_measured(&analyzer, measured, prediction.response), analyzer.analyze(input_of(sweep)))
        });
        let (transmitter, receiver) = scenario.ends(link);
        let mut compared = Self {
            link: Some(link),
            transmitter: transmitter.name.clone(),
            receiver: receiver.name.clone(),
            distance_m: Some(scenario.distance_m(link)),
            path_count: prediction.paths.len(),
            paths: predictor.describe_strongest(link, &prediction.paths, KEPT_PATHS),
            diffuse: prediction.diffuse,
            ..Self::without_geometry(file, sweep, simulated, analysis)
        };
        compared.warn_of_late_paths(settings.threshold_db());
        compared
    }

    pub(super) fn without_geometry(
        file: &str,
        sweep: &instrument::Measurement,
        simulated: Analysis,
        measured: Analysis,
    ) -> Self {
        Self {
            link: None,
            transmitter: String::new(),
            receiver: String::new(),
            file: file.to_owned(),
            distance_m: None,
            band: sweep.band(),
            agreement: Agreement::of(&simulated, &measured),
            warnings: Warning::all_of(file, sweep, &measured),
            simulated,
            measured,
            position_range: None,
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

/// Puts a simulated response through all that the measurement went through, so that both bear the same bias.
pub(super) fn analyze_as_measured(analyzer: &Analyzer, measured: &MeasuredLink, response: Response) -> Analysis {
    analyzer.analyze(Input::simulated(&measured.as_measured(response)).magnitude_only(!measured.sweep.has_phase()))
}
