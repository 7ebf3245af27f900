//! Delays: the shifts at which predicted and measured echoes line up best.
//!
//! They are not left to the least squares, where a wrong delay could stand in for a wrong material.

use std::collections::BTreeSet;

use analysis::quantile;
use channel::{Complex64, FourierPlanner, Response};
use scenario::{Freedom, Scenario};

use super::{Determination, FittedParameter, Quantity, target::Target};

/// A link's own delay is sought within so many samples of the system's.
const REACH_SAMPLES: f64 = 2.0;
const STEPS_PER_SAMPLE: f64 = 8.0;
/// No number of links tells the delay to better than this share of a sample.
const FINEST_SAMPLES: f64 = 1.0 / 16.0;
/// A delay known this well is determined.
const DETERMINED_S: f64 = 0.25e-9;

/// The circular correlation of a link's measured and predicted profiles, in half samples of delay.
pub(super) struct Overlap {
    step_s: f64,
    values: Vec<f32>,
}

impl Overlap {
    /// `exact` is the response of the exact paths, and `tail` the expected power in each sample.
    pub(super) fn new(target: &Target, exact: &Response, tail: &[f64]) -> Option<Self> {
        let sweeps = target.echoes.as_ref().and(target.sweeps)?.sweep.responses();
        let step_s = target.band.delay_step_s() / 2.0;
        let interleaved = |responses: &[Response]| -> Vec<Complex64> {
            let [on, between] = [0.0, step_s].map(|delay_s| target.mean_profile(responses, delay_s));
            on.into_iter().zip(between).flat_map(|(on, between)| [on.into(), between.into()]).collect()
        };
        let (mut measured, mut predicted) = (interleaved(sweeps), interleaved(std::slice::from_ref(exact)));
        for (half, power) in predicted.iter_mut().enumerate() {
            *power += tail[half / 2].midpoint(tail[half.div_ceil(2) % tail.len()]);
        }
        let length = |profile: &[Complex64]| profile.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let scale = length(&measured) * length(&predicted) * measured.len() as f64;
        let mut planner = FourierPlanner::new();
        let forward = planner.plan_fft_forward(measured.len());
        forward.process(&mut measured);
        forward.process(&mut predicted);
        measured.iter_mut().zip(&predicted).for_each(|(measured, predicted)| *measured *= predicted.conj());
        planner.plan_fft_inverse(measured.len()).process(&mut measured);
        (scale > 0.0).then(|| Self { step_s, values: measured.iter().map(|value| (value.re / scale) as f32).collect() })
    }

    fn window_s(&self) -> f64 {
        self.step_s * self.values.len() as f64
    }

    /// By a parabola through the three nearest values.
    fn at(&self, delay_s: f64) -> f64 {
        let position = delay_s / self.step_s;
        let value =
            |offset: i64| self.values[(position.round() as i64 + offset).rem_euclid(self.values.len() as i64) as usize];
        let ([before, at, after], late) = ([-1, 0, 1].map(value).map(f64::from), position - position.round());
        at + late * (after - before) / 2.0 + late * late * (after + before - 2.0 * at) / 2.0
    }
}

/// The system's delay, and each link's own.
pub(super) struct Delays {
    pub(super) system: FittedParameter,
    /// None for a link with no echoes.
    pub(super) links_s: Vec<Option<f64>>,
}

impl Delays {
    /// The system's delay lies within one delay window that begins just before the scenario's, unless its bounds do not.
    pub(super) fn estimate(scenario: &Scenario, links: &[(&Target, Option<&Overlap>)]) -> Self {
        let (start, freedom) = (scenario.system.delay_s, scenario.calibration.delay_s);
        let [low_s, high_s] = match freedom {
            Some(Freedom::Fixed) => [start; 2],
            Some(Freedom::Between(low_s, high_s)) => [low_s, high_s],
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let timed = || links.iter().filter(|(target, _)| target.is_timed());
        let overlaps: Vec<&Overlap> = timed().filter_map(|(_, overlap)| *overlap).collect();
        let common_s = overlaps.iter().map(|overlap| overlap.window_s()).reduce(f64::min).map(|window_s| {
            let first_s = (start - window_s / 8.0).min(high_s - window_s).max(low_s);
            best(&overlaps, [first_s, high_s.min(first_s + window_s)])
        });
        let own = |&(target, overlap): &(&Target, Option<&Overlap>)| {
            let (overlap, reach_s) = (overlap?, REACH_SAMPLES * target.band.delay_step_s());
            let near = common_s.filter(|_| target.is_timed()).map(|common_s| [common_s - reach_s, common_s + reach_s]);
            Some(best(&[overlap], near.unwrap_or([0.0, overlap.window_s()])))
        };

        let deviations_s = common_s.and_then(|common_s| {
            // The median deviation of a normal variable is 0.67 of the standard one.
            let scatter_s = quantile(timed().filter_map(own).map(|own_s| (own_s - common_s).abs()), 0.5)? / 0.67;
            let places = |end: fn(&Target) -> usize| {
                timed().map(|(target, _)| end(target)).collect::<BTreeSet<_>>().len() as f64
            };
            let [transmitters, receivers] = [places(|it| it.link.transmitter), places(|it| it.link.receiver)];
            // The links of one antenna share its error of position, so the scatter hides that of the end with fewer.
            // About half of that error's square lies along the links.
            let hidden_s = scatter_s / (2.0 * transmitters.min(receivers)).sqrt();
            let shown_s = scatter_s / transmitters.max(receivers).sqrt();
            Some([shown_s.hypot(2.0 * overlaps[0].step_s * FINEST_SAMPLES), hidden_s])
        });
        let (home_s, [deviation_s, hidden_s]) = (start.clamp(low_s, high_s), deviations_s.unwrap_or_default());
        let moved = common_s.filter(|common_s| (common_s - home_s).abs() > 2.0 * deviation_s);
        let value = moved.map_or(home_s, |common_s| ((common_s * 1e12).round() / 1e12).clamp(low_s, high_s));
        let range_s = deviation_s.hypot(hidden_s).hypot(common_s.unwrap_or(value) - value);
        let status = match common_s {
            _ if freedom == Some(Freedom::Fixed) => Determination::Fixed,
            None => Determination::Undetermined,
            Some(_) if [low_s, high_s].contains(&value) => Determination::AtBound,
            Some(_) if range_s <= DETERMINED_S => Determination::Determined,
            Some(_) => Determination::Weak,
        };
        let range_s = if status == Determination::Fixed { 0.0 } else { range_s };
        let (quantity, low, high) = (Quantity::Delay, value - range_s, value + range_s);
        let system = FittedParameter { material: None, layers: Vec::new(), quantity, start, value, low, high, status };
        Self { system, links_s: links.iter().map(own).collect() }
    }

    /// What to take out of a link's sweeps.
    pub(super) fn of(&self, index: usize, target: &Target) -> f64 {
        self.links_s[index].filter(|_| !target.is_timed()).unwrap_or(self.system.value)
    }
}

/// The delay within some bounds at which these links overlap most.
fn best(overlaps: &[&Overlap], [low_s, high_s]: [f64; 2]) -> f64 {
    let sum = |delay_s: f64| overlaps.iter().map(|overlap| overlap.at(delay_s)).sum::<f64>();
    let mut step_s = overlaps.iter().map(|overlap| overlap.step_s).fold(f64::INFINITY, f64::min);
    let (mut from_s, mut to_s, mut best_s) = (low_s, high_s, low_s);
    for _ in 0..4 {
        let trials =
            (0..=((to_s - from_s) / step_s).ceil() as usize).map(|step| to_s.min(from_s + step as f64 * step_s));
        best_s =
            trials.map(|at_s| (sum(at_s), at_s)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(best_s, |(_, at_s)| at_s);
        (from_s, to_s, step_s) = (low_s.max(best_s - step_s), high_s.min(best_s + step_s), step_s / STEPS_PER_SAMPLE);
    }
    best_s
}
