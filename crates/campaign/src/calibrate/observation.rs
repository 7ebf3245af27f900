//! What the fit sees of a link: the logarithms of its power, of its delay spread and of its profile's shape.
//!
//! A prediction is read in the same way as the sweep, and is then given the sweep's noise.

use analysis::DelayProfile;
use channel::power_to_db;

use super::target::Target;

/// A profile is read from this long before the direct delay, or from so many samples if that is longer.
const LEAD_S: f64 = 3e-9;
const LEAD_SAMPLES: f64 = 4.0;
/// A bin is at least as wide as the lead, and as this share of its time after the direct delay.
const BIN_GROWTH: f64 = 0.6;
/// What lies this far below the strongest bin counts as noise.
const DYNAMIC_RANGE: f64 = 1e-3;
/// The relative variance of a bin so wide that it does not fade.
const WIDE_BIN_VARIANCE: f64 = 0.25;

/// The kinds of feature. The errors of each kind have a size of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Power,
    Spread,
    Shape,
}

/// One measured number, as a natural logarithm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Feature {
    pub(super) kind: Kind,
    pub(super) measured: Option<f64>,
    /// Its variance is this times that of its kind, plus that of the noise.
    pub(super) relative_variance: f64,
    pub(super) noise_variance: f64,
}

/// A triangular weight over the samples between two others, counted from the window's first.
#[derive(Clone, Copy, Debug)]
struct Bin {
    before: usize,
    centre: usize,
    after: usize,
}

impl Bin {
    fn mean(self, power: &[f64]) -> f64 {
        let weight = |sample: usize| match sample.checked_sub(self.centre) {
            Some(late) => 1.0 - late as f64 / (self.after - self.centre) as f64,
            // Nothing lies before the first bin to share with.
            None if self.before == 0 => 1.0,
            None => (sample - self.before) as f64 / (self.centre - self.before) as f64,
        };
        let add = |(sum, all), sample| (sum + weight(sample) * power[sample], all + weight(sample));
        let (sum, weights) = (self.before..self.after).fold((0.0, 0.0), add);
        sum / weights
    }
}

/// One link's measurement, and how to read a prediction like it.
pub(super) struct Observation {
    step_s: f64,
    direct_s: f64,
    lead: usize,
    /// The samples of a profile that count, from just before the direct delay on. None stands for one that a gate removes.
    window: Vec<Option<u32>>,
    bins: Vec<Bin>,
    /// The samples of the window, less their noise.
    measured: Vec<f64>,
    noise: f64,
    /// The noise, and what lies below the dynamic range, as a share of the power.
    floor: f64,
    pub(super) features: Vec<Feature>,
}

impl Observation {
    /// Takes `delay_s` out of the sweeps. Gives none if nothing stands above their noise.
    pub(super) fn new(target: &Target, delay_s: f64) -> Option<Self> {
        let (step_s, direct_s, points) = (target.band.delay_step_s(), target.direct_s, target.band.points());
        let power = Feature {
            kind: Kind::Power,
            measured: target.level.map(f64::ln),
            relative_variance: 1.0,
            noise_variance: 0.0,
        };
        let (window, measured, features) = (vec![Some(0)], vec![target.level.unwrap_or(0.0)], vec![power]);
        let level =
            Self { step_s, direct_s, lead: 0, window, bins: Vec::new(), measured, noise: 0.0, floor: 0.0, features };
        let Some((echoes, sweeps)) = target.echoes.as_ref().zip(target.sweeps) else {
            return (target.level != Some(0.0)).then_some(level);
        };

        let lead = ((LEAD_S / step_s).max(LEAD_SAMPLES) as usize).min(points / 8);
        let first = ((direct_s / step_s).round() as usize + points - lead) % points;
        let [start, end] = echoes.profile.moments().span_s?.map(|at_s| ((at_s - delay_s) / step_s).round() as i64);
        let half = points as i64 / 2;
        let last = (start - first as i64 + half).rem_euclid(points as i64) - half + end - start;
        let length = (last + 1).clamp(3 * lead as i64, points as i64) as usize;

        let (profile, noise) = (target.mean_profile(sweeps.sweep.responses(), delay_s), echoes.profile.noise_floor());
        let ungated = sweeps.sweep.ungated().map(|ungated| target.mean_profile(ungated, delay_s));
        let passes =
            |&at: &u32| ungated.as_ref().is_none_or(|before| profile[at as usize] >= 0.5 * before[at as usize]);
        let window: Vec<_> = (first..first + length).map(|at| Some((at % points) as u32).filter(passes)).collect();
        let measured = window.iter().map(|at| at.map_or(0.0, |at| profile[at as usize] - noise)).collect();

        let next = |&knot: &usize| Some(knot + ((BIN_GROWTH * (knot - lead) as f64) as usize).max(lead));
        let ends = std::iter::successors(Some(lead), next).take_while(|&knot| knot <= length);
        let knots: Vec<usize> = std::iter::once(0).chain(ends).collect();
        let bins = knots.windows(3).map(|knots| Bin { before: knots[0], centre: knots[1], after: knots[2] }).collect();
        Self { lead, window, bins, measured, noise, ..level }
            .with_features(target.level.is_some(), sweeps.sweep.responses().len())
    }

    fn with_features(mut self, is_level_known: bool, sweeps: usize) -> Option<Self> {
        let [power, mean, variance] = moments(&self.measured);
        // The variance that the noise gives a sum of the samples, each with a weight, relative to the power.
        let from_noise = |weight: &dyn Fn(f64) -> f64| {
            let of_sample =
                |(at, signal): (usize, &f64)| weight(at as f64).powi(2) * (self.noise + 2.0 * signal.max(0.0));
            let sum: f64 = self.measured.iter().enumerate().map(of_sample).sum();
            DelayProfile::SAMPLES_PER_INDEPENDENT * self.noise * sum / (sweeps as f64 * power * power)
        };
        let noise_variances = [from_noise(&|_| 1.0), from_noise(&|at| ((at - mean).powi(2) / variance - 1.0) / 2.0)];
        if power <= 0.0 || noise_variances[0] > 0.25 {
            return None;
        }
        let strongest = self.bins.iter().map(|bin| bin.mean(&self.measured)).fold(0.0, f64::max);
        self.floor = (self.noise + DYNAMIC_RANGE * strongest) / power;
        let feature = |(index, value): (usize, f64)| match index {
            0 | 1 => Feature {
                kind: [Kind::Power, Kind::Spread][index],
                measured: Some(value).filter(|_| [is_level_known, variance > 0.0][index]),
                relative_variance: 1.0,
                noise_variance: noise_variances[index],
            },
            _ => {
                let Bin { before, after, .. } = self.bins[index - 2];
                let fading = DelayProfile::SAMPLES_PER_INDEPENDENT / (0.75 * (after - before) as f64);
                Feature {
                    kind: Kind::Shape,
                    measured: Some(value),
                    relative_variance: WIDE_BIN_VARIANCE + fading,
                    noise_variance: 0.0,
                }
            }
        };
        self.features = self.logarithms(&self.measured).into_iter().enumerate().map(feature).collect();
        Some(self)
    }

    fn windowed(&self, profile: &[f64]) -> Vec<f64> {
        self.window.iter().map(|at| at.map_or(0.0, |at| profile[at as usize])).collect()
    }

    fn logarithms(&self, window: &[f64]) -> Vec<f64> {
        let [power, _, variance] = moments(window);
        let power = power.max(1e-40);
        let spread = (self.lead > 0).then(|| variance.max(0.01).sqrt() * self.step_s);
        let shape = self.bins.iter().map(|bin| (bin.mean(window) / power + self.floor).max(0.1 * self.floor));
        std::iter::once(power).chain(spread).chain(shape).map(f64::ln).collect()
    }

    /// What a predicted profile gives for each of the features.
    pub(super) fn read(&self, profile: &[f64]) -> Vec<f64> {
        self.logarithms(&self.windowed(profile))
    }

    /// The power in a predicted profile.
    pub(super) fn power_db(&self, profile: &[f64]) -> Option<f64> {
        Some(power_to_db(self.windowed(profile).iter().sum())).filter(|db| db.is_finite())
    }

    /// How long after the direct delay the sweeps count.
    pub(super) fn extent_s(&self) -> Option<f64> {
        (self.lead > 0).then(|| (self.window.len() - self.lead) as f64 * self.step_s)
    }

    /// The level of each bin in a predicted profile, or with `None` in the sweep.
    pub(super) fn levels_db(&self, profile: Option<&[f64]>) -> Vec<f64> {
        let window = profile.map_or_else(|| self.measured.clone(), |profile| self.windowed(profile));
        // A sweep of unknown level sets the predictions' too.
        let is_scaled = self.features[0].measured.is_none();
        let (power, own) = (self.measured.iter().sum::<f64>(), window.iter().sum::<f64>());
        let (scale, floor) = (if is_scaled && own > 0.0 { power / own } else { 1.0 }, self.floor * power);
        self.bins.iter().map(|bin| power_to_db((bin.mean(&window) * scale + floor).max(0.1 * floor))).collect()
    }

    /// The delay of each bin.
    pub(super) fn delays_s(&self) -> Vec<f64> {
        self.bins.iter().map(|bin| self.direct_s + (bin.centre - self.lead) as f64 * self.step_s).collect()
    }
}

/// The sum, and the mean and the variance of the samples' numbers.
fn moments(power: &[f64]) -> [f64; 3] {
    let moment = |order| power.iter().enumerate().map(|(at, power)| power * (at as f64).powi(order)).sum::<f64>();
    let (total, mean) = (moment(0), moment(1) / moment(0));
    [total, mean, moment(2) / total - mean * mean]
}
