//! The power delay profile.

use channel::{Complex64, Response, db_to_power};
use rustfft::Fft;

use crate::{
    ProfileMoments,
    delays::Echo,
    moments::{Floor, SAMPLES_PER_INDEPENDENT},
};

/// The first arrival is the first peak this close to the highest. The window's side lobes are 31 dB down.
const ARRIVAL_RANGE_DB: f64 = 20.0;

/// Power against delay, from zero to the end of the band's delay window, where it wraps round.
/// It is scaled to sum to the band's mean power.
#[derive(Clone, Debug, PartialEq)]
pub struct DelayProfile {
    step_s: f64,
    power: Vec<f64>,
    /// The noise that it holds, once that is known.
    pub(crate) floor: Option<Floor>,
}

impl DelayProfile {
    /// The Hann window correlates neighbouring samples: this many are worth one independent one.
    pub const SAMPLES_PER_INDEPENDENT: f64 = SAMPLES_PER_INDEPENDENT;

    /// The mean profile of some sweeps. The window, if any, has a mean square of one.
    pub(crate) fn of(sweeps: &[Response], window: Option<&[f64]>, inverse: &dyn Fft<f64>) -> Self {
        let band = sweeps[0].band();
        let scale = 1.0 / ((band.points() as f64).powi(2) * sweeps.len() as f64);
        let mut power = vec![0.0; band.points()];
        for sweep in sweeps {
            let mut values: Vec<Complex64> = match window {
                Some(window) => sweep.values().iter().zip(window).map(|(value, weight)| value * weight).collect(),
                None => sweep.values().to_vec(),
            };
            inverse.process(&mut values);
            power.iter_mut().zip(&values).for_each(|(sum, value)| *sum += value.norm_sqr() * scale);
        }
        Self { step_s: band.delay_step_s(), power, floor: None }
    }

    /// The delay between neighbouring samples, 1 / (N df).
    pub fn step_s(&self) -> f64 {
        self.step_s
    }

    /// The length of the delay window, 1 / df.
    pub fn window_s(&self) -> f64 {
        self.step_s * self.power.len() as f64
    }

    /// The linear power of each sample.
    pub fn power(&self) -> &[f64] {
        &self.power
    }

    /// Each delay in seconds with its linear power.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = (f64, f64)> {
        self.power.iter().enumerate().map(|(index, &power)| (index as f64 * self.step_s, power))
    }

    /// The power of the strongest sample.
    pub fn peak(&self) -> f64 {
        self.power.iter().copied().fold(0.0, f64::max)
    }

    /// The power of the sample nearest to a delay, which may lie outside the window.
    pub fn power_at(&self, delay_s: f64) -> f64 {
        self.wrapped((delay_s / self.step_s).round() as isize)
    }

    /// Its moments, less its noise.
    pub fn moments(&self) -> ProfileMoments {
        ProfileMoments::of(self.excess(), self.step_s, self.floor)
    }

    /// Its moments as far as they would show through the noise of another profile, taken relative to
    /// that one's power. So a model loses as much of its tail as the sweep that it is set against.
    pub fn moments_as_in(&self, other: &Self) -> ProfileMoments {
        let [own, others] = [self, other].map(|profile| profile.excess().iter().sum::<f64>());
        let scaled =
            other.floor.filter(|_| others > 0.0).map(|floor| Floor { power: floor.power * own / others, ..floor });
        let noisier = [self.floor, scaled].into_iter().flatten().max_by(|a, b| a.power.total_cmp(&b.power));
        ProfileMoments::of(self.excess(), self.step_s, noisier)
    }

    /// The mean noise in one sample, which is zero for a computed response.
    pub fn noise_floor(&self) -> f64 {
        self.floor.map_or(0.0, |floor| floor.power)
    }

    /// The delay of the first peak that counts in these moments of it, no more than `range_db` below the highest.
    /// CLEAN's first tap will not do: where echoes are dense it puts taps on the flank before them.
    pub(crate) fn first_arrival_s(&self, moments: &ProfileMoments, range_db: f64) -> Option<f64> {
        let [first, last] = moments.span_s?.map(|delay_s| (delay_s / self.step_s).round() as isize);
        let weakest = self.peak() * db_to_power(-range_db.min(ARRIVAL_RANGE_DB));
        (first..=last).find_map(|index| {
            let [before, top, after] = [-1, 0, 1].map(|step| self.wrapped(index + step));
            (top >= weakest.max(before).max(after)).then(|| {
                // Exact for a lone echo under the Hann window.
                let [before, top, after] = [before, top, after].map(f64::sqrt);
                (index as f64 + 2.0 * (after - before) / (before + 2.0 * top + after)) * self.step_s
            })
        })
    }

    fn excess(&self) -> Vec<f64> {
        let floor = self.noise_floor();
        // What a gate has emptied holds no noise either.
        self.power.iter().map(|&power| if power < 1e-3 * floor { 0.0 } else { power - floor }).collect()
    }

    pub(crate) fn wrapped(&self, index: isize) -> f64 {
        // Most are within the window, and need no division.
        let within = self.power.get(index as usize).copied();
        within.unwrap_or_else(|| self.power[index.rem_euclid(self.power.len() as isize) as usize])
    }

    /// The samples of at least this power that exceed both neighbours, taken circularly.
    pub(crate) fn local_maxima(&self, weakest: f64) -> Vec<Echo> {
        (0..self.power.len() as isize)
            .zip(&self.power)
            .filter(|&(_, &power)| power >= weakest)
            .filter(|&(index, &power)| power > self.wrapped(index - 1) && power > self.wrapped(index + 1))
            .map(|(index, &power)| Echo { delay_s: index as f64 * self.step_s, power })
            .collect()
    }
}
