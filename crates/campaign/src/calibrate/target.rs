//! A measured link, and the delay profile of any response on its frequencies.

use std::f64::consts::{PI, TAU};

use analysis::{Analyzer, DelayProfile, Input, Settings};
use channel::{Band, Complex64, Response, SPEED_OF_LIGHT_M_S, db_to_power};
use scenario::{Link, Scenario};

use crate::{MeasuredLevel, MeasuredLink};

/// A shorter sweep has too few delays to tell echoes from noise.
const FEWEST_POINTS: usize = 32;

/// What was measured on one link.
pub(super) struct Target<'a> {
    pub(super) link: Link,
    pub(super) band: Band,
    pub(super) direct_s: f64,
    pub(super) sweeps: Option<&'a MeasuredLink>,
    /// The mean of |H|², if it is known.
    pub(super) level: Option<f64>,
    /// None where only the power is known.
    pub(super) echoes: Option<Echoes>,
}

/// The delay profile of a link's sweeps, as they were read.
pub(super) struct Echoes {
    analyzer: Analyzer,
    pub(super) profile: DelayProfile,
}

impl<'a> Target<'a> {
    pub(super) fn of_sweeps(scenario: &Scenario, measured: &'a MeasuredLink) -> Self {
        let (sweep, band) = (&measured.sweep, measured.sweep.band());
        let echoes = (sweep.has_phase() && band.points() >= FEWEST_POINTS).then(|| {
            let analyzer = Analyzer::new(band, &Settings::default());
            let profile = analyzer.noisy_profile(Input::repeated(sweep.responses()).gated_from(sweep.ungated()));
            Echoes { analyzer, profile }
        });
        let level = sweep.responses().iter().map(Response::mean_power).sum::<f64>() / sweep.responses().len() as f64;
        let level = measured.is_level_known.then_some(level);
        Self { band, sweeps: Some(measured), level, echoes, ..Self::unmeasured(scenario, measured.link) }
    }

    pub(super) fn of_level(scenario: &Scenario, measured: &MeasuredLevel) -> Self {
        Self { level: Some(db_to_power(measured.power_db)), ..Self::unmeasured(scenario, measured.link) }
    }

    /// A link that could be measured.
    pub(super) fn unmeasured(scenario: &Scenario, link: Link) -> Self {
        let direct_s = scenario.distance_m(link) / SPEED_OF_LIGHT_M_S;
        Self { link, band: scenario.band, direct_s, sweeps: None, level: None, echoes: None }
    }

    pub(super) fn is_timed(&self) -> bool {
        self.echoes.is_some() && self.sweeps.is_some_and(|sweeps| sweeps.is_timing_known)
    }

    /// What each frequency adds to a [`Self::profile`], for unit power.
    pub(super) fn weights(&self) -> Vec<f64> {
        let points = self.band.points();
        let hann = |index: usize| (PI * (index + 1) as f64 / (points + 1) as f64).sin().powi(4);
        let window = |index: usize| if self.echoes.is_some() { hann(index) } else { 1.0 };
        let shape = |index: usize| self.template().map_or(1.0, |template| template.values()[index].norm_sqr());
        let total: f64 = (0..points).map(window).sum();
        (0..points).map(|index| window(index) * shape(index) / total).collect()
    }

    /// A flat band with the same centre and spread as [`Self::weights`].
    pub(super) fn equivalent_band(&self) -> Band {
        let [start, stop] = [1, 3].map(|quarters| self.band.frequency(self.band.points() * quarters / 4));
        self.echoes.as_ref().and_then(|_| Band::new(start, stop, self.band.points() / 2).ok()).unwrap_or(self.band)
    }

    fn template(&self) -> Option<&Response> {
        self.sweeps?.sweep.template()
    }

    /// A simulated response in the pulse shape that the sweeps keep.
    pub(super) fn shaped(&self, mut response: Response) -> Response {
        if let Some(template) = self.template() {
            response *= template;
        }
        response
    }

    /// The power at each delay under a Hann window, or else the one band power.
    pub(super) fn profile(&self, response: &Response) -> Vec<f64> {
        let windowed = |echoes: &Echoes| echoes.analyzer.profile(response).power().to_vec();
        self.echoes.as_ref().map_or_else(|| vec![response.mean_power()], windowed)
    }

    /// The mean [`Self::profile`] of some sweeps, with `delay_s` taken out.
    pub(super) fn mean_profile(&self, sweeps: &[Response], delay_s: f64) -> Vec<f64> {
        let mut mean = self.silence();
        for profile in sweeps.iter().map(|sweep| self.profile(&advanced(sweep.clone(), delay_s))) {
            mean.iter_mut().zip(profile).for_each(|(mean, power)| *mean += power / sweeps.len() as f64);
        }
        mean
    }

    /// The delay spread of a simulated response, as far as the sweeps' noise would let it show.
    pub(super) fn spread_s(&self, response: &Response) -> Option<f64> {
        let (Echoes { analyzer, profile }, sweeps) = self.echoes.as_ref().zip(self.sweeps)?;
        analyzer.profile(&sweeps.as_measured(response.clone())).moments_as_in(profile).rms_delay_spread_s
    }

    /// A profile with no power.
    pub(super) fn silence(&self) -> Vec<f64> {
        vec![0.0; if self.echoes.is_some() { self.band.points() } else { 1 }]
    }

    /// Spreads a path's power over three samples of a profile, about as the Hann window does.
    pub(super) fn add_pulse(&self, profile: &mut [f64], delay_s: f64, power: f64) {
        let position = delay_s / self.band.delay_step_s();
        let (nearest, late) = (position.round() as usize, position - position.round());
        let shares = [(0.5 - late).powi(2) / 2.0, 0.75 - late * late, (0.5 + late).powi(2) / 2.0];
        for (offset, share) in shares.into_iter().enumerate() {
            profile[(nearest + offset + profile.len() - 1) % profile.len()] += power * share;
        }
    }

    /// The step in which a tail's power is added to a profile.
    pub(super) fn step_s(&self) -> f64 {
        if self.echoes.is_some() { self.band.delay_step_s() } else { 1.0 }
    }
}

/// The response with `delay_s` taken out.
pub(super) fn advanced(mut response: Response, delay_s: f64) -> Response {
    if delay_s != 0.0 {
        response *= &Response::from_fn(response.band(), |frequency| Complex64::cis(TAU * frequency.hz() * delay_s));
    }
    response
}

/// Adds powers to a profile, round which they wrap.
pub(super) fn add_powers(profile: &mut [f64], powers: impl Iterator<Item = f64>) {
    (0..profile.len()).cycle().zip(powers).for_each(|(sample, power)| profile[sample] += power);
}
