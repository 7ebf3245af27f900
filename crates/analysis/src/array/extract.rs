//! Takes waves out of a snapshot one by one, as CLEAN does, and refits each with those that it overlaps.

use channel::{Complex64, db_to_power};

use super::{
    beams::Beams,
    fit::{Fit, exchange},
    layout::ArrayLayout,
    snapshot::{Snapshot, Wave, Wavefronts},
};
use crate::noise::Stretch;

/// The half-power width of the matched pulse, in samples.
const PULSE_WIDTH: f64 = 1.44;
/// Waves are fitted together within so many such widths, or if they are this much alike.
const OVERLAPPING: f64 = 2.0;
const SIDELOBE: f64 = 0.25;
const MOST_TOGETHER: usize = 4;
/// No new wave is tried within so many widths of another. It is tried at so many from one that may hide it, which
/// takes this much of its power.
const TWINS: f64 = 0.3;
const BESIDE: f64 = 0.7;
const HIDING: f64 = 0.3;
/// The chance that noise alone gives an echo.
const FALSE_ECHO_CHANCE: f64 = 0.01;
/// The noise in a matched filter's output over that in a sample.
const MATCHED_NOISE: f64 = 1.22;
/// A beam between the directions and delays that are tried is up to 3 dB weaker than its echo.
const STRADDLE: f64 = 0.5;

/// What is known of the strongest beam at one sample.
#[derive(Clone, Copy)]
enum Peak {
    AtMost(f64),
    Found(f64, Wave),
}

impl Peak {
    fn power(&self) -> f64 {
        let (Self::AtMost(power) | Self::Found(power, _)) = *self;
        power
    }
}

pub(super) struct Extraction<'a> {
    fit: Fit<'a>,
    beams: Beams,
    residual: Snapshot,
    peaks: Vec<Peak>,
    /// By how many samples a wave may reach the rim before or after the centre.
    reach: f64,
    waves: Vec<Wave>,
}

impl<'a> Extraction<'a> {
    pub(super) fn new(layout: &'a ArrayLayout, snapshot: Snapshot, fronts: Wavefronts) -> Self {
        let (beams, profile) = (Beams::new(layout.directions(), fronts), snapshot.profile());
        let noise = Stretch::quietest(&profile).map_or(0.0, |stretch| stretch.mean(&profile));
        let chances = (4 * profile.len() * beams.directions.len()) as f64;
        let audible = MATCHED_NOISE * noise / snapshot.elements() as f64 * (chances / FALSE_ECHO_CHANCE).ln();
        let mut extraction = Self {
            fit: Fit { layout, fronts, audible },
            reach: layout.radius_m * snapshot.samples_per_m,
            beams,
            residual: snapshot,
            peaks: Vec::new(),
            waves: Vec::new(),
        };
        extraction.peaks = extraction.residual.delays.clone().map(|sample| extraction.bound(sample)).collect();
        extraction
    }

    /// At most `count` waves, down to `threshold_db` below the strongest and never into the noise.
    pub(super) fn run(&mut self, threshold_db: f64, count: usize) -> Vec<Wave> {
        let weakest = |waves: &[Wave]| {
            waves.iter().map(|wave| wave.amplitude.norm_sqr()).fold(0.0, f64::max) * db_to_power(-threshold_db)
        };
        while self.waves.len() < count {
            let Some(wave) = self.strongest((STRADDLE * weakest(&self.waves)).max(self.fit.audible)) else { break };
            self.admit(wave);
        }
        (0..self.waves.len()).for_each(|index| self.refit(index));
        let least = weakest(&self.waves).max(self.fit.audible);
        (0..self.waves.len()).rev().for_each(|index| self.drop_if_needless(index, least));
        for faint in self.waves.extract_if(.., |wave| wave.amplitude.norm_sqr() < least) {
            self.residual.add(&faint, 1.0);
        }
        self.waves.clone()
    }

    pub(super) fn into_residual(self) -> Snapshot {
        self.residual
    }

    /// Of each element on average.
    pub(super) fn energy_left(&self) -> f64 {
        self.residual.profile().iter().sum()
    }

    /// No beam is stronger than the elements are on average, where its wave might meet them.
    fn bound(&self, sample: isize) -> Peak {
        let span = [sample as f64 - self.reach - 0.5, sample as f64 + self.reach + 1.0];
        let highest =
            |element| self.residual.samples(element, span).1.iter().map(|it| it.norm_sqr()).fold(0.0, f64::max);
        let mean = (0..self.residual.elements()).map(highest).sum::<f64>() / self.residual.elements() as f64;
        Peak::AtMost(mean / STRADDLE)
    }

    /// Forms beams only at the samples whose bound could beat the best so far.
    fn strongest(&mut self, least: f64) -> Option<Wave> {
        loop {
            let at = (0..self.peaks.len()).max_by(|&a, &b| self.peaks[a].power().total_cmp(&self.peaks[b].power()))?;
            self.peaks[at] = match self.peaks[at] {
                peak if peak.power() <= least => return None,
                Peak::AtMost(_) => self.search(self.residual.delays.start + at as isize)?,
                Peak::Found(_, wave) => {
                    self.peaks[at] = Peak::AtMost(0.0);
                    if self.waves.iter().all(|other| self.cells_apart(&wave, other) > TWINS) {
                        return Some(self.sized(wave));
                    }
                    continue;
                }
            };
        }
    }

    fn search(&mut self, sample: isize) -> Option<Peak> {
        let powers = self.beams.powers(&self.residual, sample);
        let (best, &power) = powers.as_flattened().iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let delay = sample as f64 + (best % 2) as f64 / 2.0;
        Some(Peak::Found(power, self.fit.fronts.wave(&self.residual, self.beams.directions[best / 2], delay)))
    }

    /// The wave with its amplitude, and as a plane wave if that fits better.
    fn sized(&self, wave: Wave) -> Wave {
        let [curved, plane] = [wave, Wave { curvature_per_m: 0.0, ..wave }]
            .map(|wave| Wave { amplitude: self.residual.amplitude_of(&wave), ..wave });
        if plane.amplitude.norm_sqr() > curved.amplitude.norm_sqr() { plane } else { curved }
    }

    /// How far apart two waves are, in half-power widths of the pulse and of the beam.
    fn cells_apart(&self, a: &Wave, b: &Wave) -> f64 {
        ((a.delay - b.delay) / PULSE_WIDTH).hypot(self.fit.layout.separation(a.towards.into(), b.towards.into()))
    }

    /// The few waves that overlap this one, from the nearest. Likeness alone would miss one in its first null.
    fn neighbours(&self, wave: &Wave) -> Vec<usize> {
        let apart = |index: &usize| self.cells_apart(wave, &self.waves[*index]);
        let is_in_sidelobe = |other: &Wave| {
            (other.delay - wave.delay).abs() < 1.0 + self.reach && self.residual.likeness(wave, other) > SIDELOBE
        };
        let overlaps = |index: &usize| apart(index) < OVERLAPPING || is_in_sidelobe(&self.waves[*index]);
        let mut near: Vec<usize> = (0..self.waves.len()).filter(overlaps).collect();
        near.sort_by(|a, b| apart(a).total_cmp(&apart(b)));
        near.truncate(MOST_TOGETHER);
        near
    }

    fn group(&self, members: &[usize]) -> Vec<Wave> {
        members.iter().map(|&member| self.waves[member]).collect()
    }

    /// Fits a new wave with its neighbours. What one wave leaves of two close echoes peaks on both sides of it, and
    /// too far out, so the fit also starts from just beside the neighbour, on either side.
    fn admit(&mut self, seed: Wave) {
        let members = self.neighbours(&seed);
        let (before, mut starts) = (self.group(&members), vec![seed]);
        let strength = |it: &&Wave| it.amplitude.norm_sqr() * (-self.cells_apart(&seed, it).powi(2)).exp();
        let host = before.iter().max_by(|a, b| strength(a).total_cmp(&strength(b)));
        if let Some(host) = host.filter(|host| strength(host) > HIDING * seed.amplitude.norm_sqr()) {
            starts.extend([BESIDE, -BESIDE].map(|cells| {
                let share = cells / self.cells_apart(&seed, host);
                let towards = self.fit.layout.possible(host.towards + (seed.towards - host.towards) * share);
                let delay = host.delay + (seed.delay - host.delay) * share;
                Wave { delay, towards, amplitude: Complex64::ZERO, ..*host }
            }));
        }
        let without: Vec<Wave> = before.iter().copied().chain([Wave { amplitude: Complex64::ZERO, ..seed }]).collect();
        let attempt = |start: Wave| {
            let mut group: Vec<Wave> = before.iter().copied().chain([start]).collect();
            let change = self.residual.add(&start, -1.0) + self.fit.restart(&mut group, &mut self.residual);
            exchange(&mut self.residual, &group, &without);
            (change, group)
        };
        let Some((_, mut group)) = starts.into_iter().map(attempt).min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        exchange(&mut self.residual, &without, &group);
        self.fit.improve(&mut group, &mut self.residual);
        self.forget_peaks_near(&group);
        self.waves.extend(group.pop());
        self.replace(&members, group);
    }

    fn refit(&mut self, index: usize) {
        let members = self.neighbours(&self.waves[index]);
        let mut group = self.group(&members);
        self.fit.improve(&mut group, &mut self.residual);
        self.replace(&members, group);
    }

    /// Drops a wave whose neighbours can stand in for it, but for less than the power `least`.
    fn drop_if_needless(&mut self, index: usize, least: f64) {
        let (wave, mut others) = (self.waves[index], self.neighbours(&self.waves[index]));
        others.retain(|&other| other != index);
        let before = self.group(&others);
        if !before.iter().any(|other| self.cells_apart(&wave, other) < 1.0) {
            return;
        }
        let mut group = before.clone();
        let change = self.residual.add(&wave, 1.0)
            + self.fit.restart(&mut group, &mut self.residual)
            + self.fit.improve(&mut group, &mut self.residual);
        if change < STRADDLE * least * self.residual.elements() as f64 {
            self.replace(&others, group);
            self.waves.remove(index);
        } else {
            exchange(&mut self.residual, &group, &before);
            self.residual.add(&wave, -1.0);
        }
    }

    fn replace(&mut self, members: &[usize], group: Vec<Wave>) {
        members.iter().zip(group).for_each(|(&member, wave)| self.waves[member] = wave);
    }

    fn forget_peaks_near(&mut self, group: &[Wave]) {
        for (at, sample) in self.residual.delays.clone().enumerate() {
            if group.iter().any(|wave| (sample as f64 - wave.delay).abs() < 2.5 + self.reach) {
                self.peaks[at] = self.bound(sample);
            }
        }
    }
}
