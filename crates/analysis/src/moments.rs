//! The moments of a whole delay profile, less its noise.
//!
//! No taps are picked, so the figures hold as the noise rises. Only the stretches that stand clear
//! of the noise count: elsewhere its fluctuations, times the square of the delay, would swamp the rest.

use std::ops::Range;

use serde::Serialize;

use crate::delays::mean_and_spread;

pub(crate) const SAMPLES_PER_INDEPENDENT: f64 = 1.94;
/// A stretch is signal if it is so many standard deviations above the noise, or so many beside other signal.
const ALONE_DEVIATIONS: f64 = 5.5;
const BESIDE_DEVIATIONS: f64 = 1.0;
/// The samples of a pulse under the Hann window.
const PULSE: usize = 4;
/// Signal is followed in stretches of this share of the time since it began.
const GROWTH: f64 = 0.2;
/// The decay is fitted over this fall of the energy still to come, 20 dB, and must explain this share of its variance.
const DECAY_FALL: f64 = 0.01;
const DECAY_FIT: f64 = 0.8;

/// The moments of the whole windowed delay profile, less its noise. All are undefined where nothing stands out of that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProfileMoments {
    /// The mean delay.
    pub mean_delay_s: Option<f64>,
    /// The standard deviation of the delay, which includes that of the window's own pulse.
    pub rms_delay_spread_s: Option<f64>,
    /// The time in which the tail's power falls by a factor of e; undefined unless it falls about evenly.
    pub decay_time_s: Option<f64>,
    /// The first and the last delay that count.
    #[serde(skip)]
    pub span_s: Option<[f64; 2]>,
}

/// The noise in a profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Floor {
    /// The mean in one sample.
    pub(crate) power: f64,
    /// How many sweeps were averaged.
    pub(crate) sweeps: usize,
}

impl Floor {
    /// Whether these samples, from which the noise has been taken, exceed it by so many standard deviations.
    fn is_exceeded(self, excess: &[f64], deviations: f64) -> bool {
        let independent = (excess.len() as f64 / SAMPLES_PER_INDEPENDENT).max(1.0) * self.sweeps as f64;
        excess.iter().sum::<f64>() > self.power * excess.len() as f64 * (gamma_quantile(independent, deviations) - 1.0)
    }
}

/// The mean of `count` unit exponentials, so many standard deviations from its centre (Wilson and Hilferty).
pub(crate) fn gamma_quantile(count: f64, deviations: f64) -> f64 {
    (1.0 - 1.0 / (9.0 * count) + deviations / (3.0 * count.sqrt())).powi(3)
}

impl ProfileMoments {
    /// `excess` is a circular profile less its noise, if it has any, in samples `step_s` apart from zero.
    pub(crate) fn of(mut excess: Vec<f64>, step_s: f64, floor: Option<Floor>) -> Self {
        let first = first_sample(&excess);
        let turn = first.rem_euclid(excess.len() as isize) as usize;
        excess.rotate_left(turn);
        let is_signal = floor.map_or_else(|| vec![true; excess.len()], |floor| signal(&excess, floor));
        let (Some(start), Some(end)) = (is_signal.iter().position(|&is| is), is_signal.iter().rposition(|&is| is))
        else {
            return Self::default();
        };
        excess.iter_mut().zip(&is_signal).filter(|(_, is)| !**is).for_each(|(power, _)| *power = 0.0);
        let delay_s = |sample: usize| (first + sample as isize) as f64 * step_s;
        let samples: Vec<_> = (start..=end).map(|sample| (delay_s(sample), excess[sample])).collect();
        let Some((mean_s, spread_s)) = mean_and_spread(&samples) else { return Self::default() };
        Self {
            mean_delay_s: Some(mean_s),
            rms_delay_spread_s: Some(spread_s),
            decay_time_s: decay_samples(&excess[..=end]).map(|samples| samples * step_s),
            span_s: Some([start, end].map(delay_s)),
        }
    }
}

fn strongest(power: &[f64]) -> usize {
    let peak = power.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    power.iter().rposition(|&sample| sample == peak).unwrap_or(0)
}

/// Where the circle is cut: at zero delay, unless the peak is close to that or in the window's second half.
fn first_sample(power: &[f64]) -> isize {
    let (count, peak) = (power.len() as isize, strongest(power) as isize);
    let lead = (count / 16).max(PULSE as isize).min(count / 4);
    let peak = if peak >= count - lead { peak - count } else { peak };
    (peak - lead).min(0).max(peak - count / 2)
}

/// The samples that stand clear of the noise, singly or together, and those that continue them.
fn signal(excess: &[f64], floor: Floor) -> Vec<bool> {
    let (mut is_signal, mut unclaimed) = (vec![false; excess.len()], excess.to_vec());
    let mut claim = |stretch: Range<usize>, unclaimed: &mut [f64]| {
        is_signal[stretch.clone()].fill(true);
        unclaimed[stretch].fill(0.0);
    };
    let mut onset = usize::MAX;
    for length in [1, 8, 32, 128].into_iter().filter(|&length| length == 1 || 8 * length <= excess.len()) {
        for start in (0..=excess.len() - length).step_by(length.div_ceil(4)) {
            if !floor.is_exceeded(&unclaimed[start..start + length], ALONE_DEVIATIONS) {
                continue;
            }
            // The stretch that fails is taken too: leaving it out would favour noise that happened to be high.
            let (mut from, mut to) = (start, start + length);
            while from > 0 {
                let before = from.saturating_sub(PULSE)..from;
                from = before.start;
                if !floor.is_exceeded(&unclaimed[before], BESIDE_DEVIATIONS) {
                    break;
                }
            }
            onset = onset.min(from);
            while to < excess.len() {
                let after = to..excess.len().min(to + PULSE.max((GROWTH * (to - onset) as f64) as usize));
                to = after.end;
                if !floor.is_exceeded(&unclaimed[after], BESIDE_DEVIATIONS) {
                    break;
                }
            }
            claim(from..to, &mut unclaimed);
        }
    }
    is_signal
}

/// A line through the logarithm of the energy still to come after the strongest pulse, as in Schroeder's
/// method for a room's reverberation. The line's own continuation stands in for what the noise cut off.
fn decay_samples(excess: &[f64]) -> Option<f64> {
    let tail = excess.get(strongest(excess) + PULSE - 1..)?;
    let mut to_come: Vec<f64> =
        tail.iter().rev().scan(0.0, |sum, power| Some(*sum + power).inspect(|&new| *sum = new)).collect();
    to_come.reverse();
    let all = *to_come.first().filter(|&&all| all > 1e-4 * excess.iter().sum::<f64>())?;
    let fitted = to_come.iter().take_while(|&&left| left > DECAY_FALL * all).count().min(tail.len() * 3 / 4);
    if fitted < 2 * PULSE {
        return None;
    }
    let (mut missing, mut decay) = (0.0, None);
    for _ in 0..4 {
        let levels: Vec<f64> = to_come[..fitted].iter().map(|left| (left + missing).ln()).collect();
        let (middle, mean) = ((fitted - 1) as f64 / 2.0, levels.iter().sum::<f64>() / fitted as f64);
        let sum = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
            levels.iter().enumerate().map(|(sample, level)| of(sample as f64 - middle, level - mean)).sum()
        };
        let (xx, xy, yy) = (sum(&|x, _| x * x), sum(&|x, y| x * y), sum(&|_, y| y * y));
        // Over a fall of less than e, a lone late echo would pass for a slow decay.
        decay = (xy * xy > DECAY_FIT * xx * yy && -xy / xx * fitted as f64 > 1.0).then(|| -xx / xy);
        missing = (mean - (tail.len() as f64 - middle) / decay?).exp();
    }
    decay
}
