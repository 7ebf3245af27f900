//! A measured link, and the delay profile of any response on its frequencies.

use std::f64::consts::{PI, TAU};

use analysis::{Analyzer, Settings};
use channel::{Band, Complex64, Response, SPEED_OF_LIGHT_M_S};
use raytrace::Path;
use scenario::{Link, Scenario};

use crate::MeasuredLink;

/// A shorter sweep has too few delays to tell echoes from noise.
const FEWEST_POINTS: usize = 32;

/// One sweep, or its repeats, with the paths that should explain it.
pub(super) struct Target<'a> {
    pub(super) link: Link,
    pub(super) band: Band,
    pub(super) direct_s: f64,
    /// Otherwise only its power is known.
    pub(super) has_profile: bool,
    pub(super) paths: Vec<Path>,
    sweep: &'a instrument::Measurement,
    analyzer: Analyzer,
}

impl<'a> Target<'a> {
    pub(super) fn new(scenario: &Scenario, measured: &'a MeasuredLink, paths: Vec<Path>) -> Self {
        let (link, band) = (measured.link, measured.sweep.band());
        Self {
            link,
            band,
            direct_s: scenario.distance_m(link) / SPEED_OF_LIGHT_M_S,
            has_profile: measured.sweep.has_phase() && band.points() >= FEWEST_POINTS,
            paths,
            sweep: &measured.sweep,
            analyzer: Analyzer::new(band, &Settings::default()),
        }
    }

    /// What so many frequencies across the band each add to a [`Self::predicted`] profile, for unit power.
    pub(super) fn weights(&self, points: usize) -> Vec<f64> {
        let window = |along: f64| if self.has_profile { (PI * along).sin().powi(4) } else { 1.0 };
        let shape = |along: f64| {
            let index = (along * (self.band.points() - 1) as f64).round() as usize;
            self.sweep.template().map_or(1.0, |template| template.values()[index].norm_sqr())
        };
        let positions = (0..points).map(|index| index as f64 / (points - 1) as f64);
        let total: f64 = positions.clone().map(window).sum();
        positions.map(|along| window(along) * shape(along) / total).collect()
    }

    /// The profile of a simulated response, in the pulse shape that the sweep keeps.
    pub(super) fn predicted(&self, mut response: Response) -> Vec<f64> {
        if let Some(template) = self.sweep.template() {
            response *= template;
        }
        self.profile(&[response], 0.0)
    }

    /// The profile of the sweeps with `delay_s` taken out. It is that before any gate, which would hide the noise.
    pub(super) fn measured(&self, delay_s: f64) -> Vec<f64> {
        self.profile(self.sweep.ungated().unwrap_or(self.sweep.responses()), delay_s)
    }

    /// The samples of [`Self::measured`] that a gate removes.
    pub(super) fn gated_out(&self, delay_s: f64) -> Vec<usize> {
        let Some(ungated) = self.sweep.ungated().filter(|_| self.has_profile) else { return Vec::new() };
        let [before, after] = [ungated, self.sweep.responses()].map(|sweeps| self.profile(sweeps, delay_s));
        (0..before.len()).filter(|&sample| after[sample] < 0.5 * before[sample]).collect()
    }

    /// The mean power at each delay under a Hann window, or else the one band power.
    fn profile(&self, responses: &[Response], delay_s: f64) -> Vec<f64> {
        let mut mean = self.silence();
        let advance = (delay_s != 0.0)
            .then(|| Response::from_fn(self.band, |frequency| Complex64::cis(TAU * frequency.hz() * delay_s)));
        for mut response in responses.iter().cloned() {
            if let Some(advance) = &advance {
                response *= advance;
            }
            let profile = if self.has_profile {
                self.analyzer.profile(&response).power().to_vec()
            } else {
                vec![response.mean_power()]
            };
            mean.iter_mut().zip(profile).for_each(|(mean, power)| *mean += power / responses.len() as f64);
        }
        mean
    }

    /// A profile with no power.
    pub(super) fn silence(&self) -> Vec<f64> {
        vec![0.0; if self.has_profile { self.band.points() } else { 1 }]
    }
}
