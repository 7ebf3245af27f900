//! How well two channels agree.

use serde::Serialize;

use crate::{Analysis, Figures, Metric, Metrics, ProfileMoments, similarity::similarity};

/// With less usable range than this, the delay statistics rest on the strongest few taps alone.
const LEAST_USABLE_RANGE_DB: f64 = 6.0;

/// One metric on both sides.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// The model's value.
    pub simulated: Option<f64>,
    /// The measured value.
    pub measured: Option<f64>,
    /// Simulated less measured.
    pub difference: Option<f64>,
}

/// A simulated and a measured channel side by side. Either may be noisy, so two sweeps compare too.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// What a model is judged by: power and coherence bandwidth corrected for noise, and the delays of the
    /// whole profiles, each as far as it would show through the noise of either.
    pub profile: Figures<Pair>,
    /// The decay times of those profiles.
    pub decay_time_s: Pair,
    /// Power and coherence bandwidth corrected for noise, and CLEAN's delays within [`Self::range_db`].
    pub fair: Figures<Pair>,
    /// The figures as they are, with CLEAN on both sides.
    pub plain: Figures<Pair>,
    /// The figures as they are, with the simulation's peaks against the measurement's CLEAN taps.
    pub classic: Figures<Pair>,
    /// How far below its strongest tap each side is taken: the threshold, or less where noise hides taps.
    pub range_db: f64,
    /// The share of the power that the two delay profiles have in common, from 0 to 1.
    pub similarity: Option<f64>,
    /// Whether noise leaves too little of a side to judge by, or the measurement is all zeros.
    pub too_noisy: bool,
}

impl Agreement {
    /// Compares two analyses made with the same settings on the same band.
    pub fn of(simulated: &Analysis, measured: &Analysis) -> Self {
        let (model, sweep) = (&simulated.metrics, &measured.metrics);
        let range_db = model.range_db().min(sweep.range_db());
        let classic = Figures::new(model.power_db, &model.coherence_bandwidth_hz, &model.peaks);
        let [ours, theirs] =
            [(simulated, measured), (measured, simulated)].map(|(a, b)| a.profile.moments_as_in(&b.profile));
        let whole = |side: &Analysis, moments: ProfileMoments| {
            side.metrics.profile_figures(moments, side.profile.first_arrival_s(&moments, range_db))
        };
        Self {
            profile: pairs(&whole(simulated, ours), &whole(measured, theirs)),
            decay_time_s: Pair::new(ours.decay_time_s, theirs.decay_time_s),
            fair: pairs(&model.fair_figures(range_db), &sweep.fair_figures(range_db)),
            plain: pairs(&model.figures(), &sweep.figures()),
            classic: pairs(&classic, &sweep.figures()),
            range_db,
            similarity: similarity(simulated, measured, range_db),
            too_noisy: model.is_too_noisy() || sweep.is_too_noisy() || sweep.power_db.is_none(),
        }
    }

    /// Withdraws the measured value of a metric, which says nothing on this link.
    pub fn disregard(&mut self, metric: Metric) {
        for figures in [&mut self.profile, &mut self.fair, &mut self.plain, &mut self.classic] {
            let levels: Vec<f64> = figures.coherence_bandwidth_hz.iter().map(|(level, _)| level).collect();
            let kept = |each| {
                figures.get(each).map(|pair| if each == metric { Pair::new(pair.simulated, None) } else { pair })
            };
            *figures = Figures::from_fn(&levels, kept);
        }
    }
}

impl Pair {
    fn new(simulated: Option<f64>, measured: Option<f64>) -> Self {
        Self { simulated, measured, difference: simulated.zip(measured).map(|(a, b)| a - b) }
    }
}

impl Metrics {
    /// Whether noise leaves too little of the channel to judge a model by.
    pub fn is_too_noisy(&self) -> bool {
        self.noise.as_ref().is_some_and(|noise| noise.usable_range_db < LEAST_USABLE_RANGE_DB || noise.snr_db.is_none())
    }
}

fn pairs(simulated: &Figures, measured: &Figures) -> Figures<Pair> {
    let levels: Vec<f64> = simulated.coherence_bandwidth_hz.iter().map(|(level, _)| level).collect();
    Figures::from_fn(&levels, |metric| Some(Pair::new(simulated.get(metric), measured.get(metric))))
}
