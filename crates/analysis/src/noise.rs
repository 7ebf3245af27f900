//! The noise floor of a delay profile.
//!
//! Echoes may fill most of the window, so a median would overstate the noise. The floor is instead
//! the mean of the quietest stretch. Stretches of every length compete by the highest floor that
//! each still allows, so a short one wins only if it is quieter than chance explains.

use crate::{
    DelayProfile, Input,
    moments::{SAMPLES_PER_INDEPENDENT, gamma_quantile},
};

const SHORTEST_STRETCH: usize = 8;
/// The standard deviations by which the quietest of several stretches may lie below the true floor.
const LUCK: f64 = 2.5;
/// The chance that noise alone gives a tap somewhere in the profile.
const FALSE_TAP_CHANCE: f64 = 0.01;
/// CLEAN looks between the samples too, and the floor is itself an estimate: each sample is so many chances.
const CHANCES_PER_SAMPLE: f64 = 12.0;

/// The noise of a link's two profiles.
#[derive(Clone, Copy)]
pub(crate) struct Floors {
    /// The mean noise in one sample of the windowed profile.
    pub(crate) windowed: f64,
    /// The mean noise in one sample of the plain profile.
    pub(crate) plain: f64,
    /// The power of the band, and the part of it that is noise.
    pub(crate) total: f64,
    pub(crate) noise: f64,
}

impl Floors {
    pub(crate) fn of(input: Input, profile: &DelayProfile, plain: &DelayProfile) -> Option<Self> {
        let part = input.noisy_part(profile.power());
        let stretch = Stretch::quietest(part)?;
        let (windowed, total) = (stretch.mean(part), plain.power().iter().sum());
        // The window hides noise at the band's edges, which the plain profile shows. Far more than the
        // windowed floor, though, is leakage from the echoes.
        let plain = stretch.mean(input.noisy_part(plain.power())).min(10.0 * windowed);
        windowed.is_normal().then_some(Self { windowed, plain, total, noise: plain * part.len() as f64 })
    }

    /// The floors of the sweeps that had the profile `before`, once a gate has left these two of it.
    pub(crate) fn gated(self, before: &DelayProfile, after: &DelayProfile, plain: &DelayProfile) -> Self {
        let kept: f64 = before.power().iter().zip(after.power()).map(|(before, after)| (after / before).min(1.0)).sum();
        Self { total: plain.power().iter().sum(), noise: self.plain * kept, ..self }
    }
}

/// Consecutive samples of a profile, taken circularly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    start: usize,
    length: usize,
}

impl Stretch {
    /// The quietest stretch of a windowed profile; `None` if that is too short to tell noise from echoes.
    pub(crate) fn quietest(power: &[f64]) -> Option<Self> {
        if power.len() < 2 * SHORTEST_STRETCH {
            return None;
        }
        let deviations = (2.0 * (power.len() as f64).ln()).sqrt() + 1.0;
        // Blocks are summed afresh: a running sum would lose a floor far below the peak to rounding.
        let quietest_of = |length: usize| {
            let stretches = (0..power.len()).step_by(length.div_ceil(8)).map(|start| Self { start, length });
            stretches.map(|stretch| (stretch, stretch.mean(power))).min_by(|a, b| a.1.total_cmp(&b.1))
        };
        let candidates: Vec<(Self, f64)> = lengths(power.len()).filter_map(quietest_of).collect();
        let bound = |(stretch, mean): &(Self, f64)| mean / gamma_quantile(stretch.independent(), -deviations).max(1e-3);
        let (best, floor) = *candidates.iter().min_by(|a, b| bound(a).total_cmp(&bound(b)))?;
        // The winner is also the luckiest, and so too low. A longer one that chance alone parts from it is truer.
        let is_level = |(stretch, mean): &&(Self, f64)| {
            *mean <= floor * (1.0 + LUCK * (best.independent().recip() - stretch.independent().recip()).sqrt())
        };
        Some(candidates.iter().find(is_level).map_or(best, |&(stretch, _)| stretch))
    }

    fn independent(self) -> f64 {
        self.length as f64 / SAMPLES_PER_INDEPENDENT
    }

    pub(crate) fn mean(self, power: &[f64]) -> f64 {
        let end = self.start + self.length;
        let (inside, wrapped) = (&power[self.start..end.min(power.len())], &power[..end.saturating_sub(power.len())]);
        (inside.iter().sum::<f64>() + wrapped.iter().sum::<f64>()) / self.length as f64
    }
}

fn lengths(longest: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(longest), |length| Some(length * 3 / 4)).take_while(|&length| length >= SHORTEST_STRETCH)
}

/// The factor over the floor that noise hardly ever reaches in a profile averaged over some sweeps.
pub(crate) fn detection_margin(points: usize, sweeps: usize) -> f64 {
    let (surprise, sweeps) = ((CHANCES_PER_SAMPLE * points as f64 / FALSE_TAP_CHANCE).ln(), sweeps as f64);
    // For one sweep the tail is exponential and this is exact; for many it tends to the Gaussian one.
    1.0 + (surprise - 1.0) / sweeps + (2.0 * surprise / sweeps).sqrt() * (1.0 - 1.0 / sweeps)
}
