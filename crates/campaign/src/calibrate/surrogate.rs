//! A quick model of the campaign, for materials near those at which it was made.
//!
//! It keeps each link's stronger paths and a sample of its diffuse rays, and evaluates only their fields again.

use std::{collections::BTreeMap, slice};

use channel::{Band, db_to_power};
use rayon::prelude::*;
use raytrace::{Antenna, Path, Scene, Synthesizer, Tail, TailLink, TailOptics};
use scenario::Scenario;

use super::{observation::Observation, parameters::Values, target::Target};
use crate::measured::distinct_bands;

/// A path's power is averaged over frequencies this close, or a fit could hide a thick wall's ripple
/// between them. They come in at most so many stretches, each of which is synthesised in one go.
const PATH_STEP_HZ: f64 = 90e6;
const MAX_STRETCHES: usize = 8;
const STRETCH_POINTS: usize = 16;
/// A path is evaluated again if it has this share of the measured power around its delay, and is
/// among so many of the most prominent.
const PROMINENT: f64 = 2e-4;
const MAX_PATHS: usize = 200;
/// The diffuse rays that all links keep together, and the range for one link.
const TAIL_SAMPLES: usize = 100_000;
const LINK_SAMPLES: [usize; 2] = [1000, 6000];
/// A surrogate that is not made finely has no more rays than this, and keeps half as many.
const ROUGH_RAYS: usize = 4096;
/// Rays are sent on from smoother walls as if these were so rough, to learn what roughness would do.
const LEAST_SAMPLED_SCATTERING: f64 = 0.3;

/// Materials and gain, ready for evaluation.
pub(super) struct State<'a> {
    gain: f64,
    pub(super) optics: TailOptics,
    /// For each band of the campaign, on its [`stretches`] and on the whole.
    synthesizers: Vec<(Vec<Synthesizer<'a>>, Synthesizer<'a>)>,
}

/// One link's part of a [`Surrogate`].
pub(super) struct Part<'a> {
    target: &'a Target<'a>,
    pub(super) observation: Observation,
    antennas: [&'a Antenna; 2],
    /// The index of its band among the campaign's.
    band: usize,
    /// The [`Target::weights`] of the stretches' frequencies and of all.
    weights: [Vec<f64>; 2],
    paths: Vec<Path>,
    /// The profile of the other paths, which is held as it is.
    rest: Vec<f64>,
    tail: Option<TailLink>,
}

pub(super) struct Surrogate<'a> {
    scenario: &'a Scenario,
    bands: Vec<Band>,
    pub(super) parts: Vec<Part<'a>>,
    /// Whether paths add as fields. Otherwise their powers add, which small errors of position do not disturb.
    pub(super) coherent: bool,
}

impl<'a> Surrogate<'a> {
    /// `may_scatter` tells whether a material's scattering is being fitted.
    pub(super) fn new(
        scenario: &'a Scenario,
        links: Vec<(&'a Target<'a>, Observation)>,
        values: &Values,
        may_scatter: impl Fn(usize) -> bool,
        finely: bool,
    ) -> Self {
        let (bands, band_by_link) = distinct_bands(links.iter().map(|(target, _)| target.band));
        let part = |((target, observation), band): ((&'a Target, _), _)| {
            let (from, to) = scenario.ends(target.link);
            let antennas = [&from.antenna, &to.antenna];
            let weights = [stretches(target.band).count() * STRETCH_POINTS, target.band.points()]
                .map(|points| target.weights(points));
            Part { target, observation, antennas, band, weights, paths: Vec::new(), rest: target.silence(), tail: None }
        };
        let parts = links.into_iter().zip(band_by_link).map(part).collect();
        let mut surrogate = Self { scenario, bands, parts, coherent: false };
        let state = surrogate.fresh_state(values);
        surrogate.parts.par_iter_mut().for_each(|part| part.choose_paths(&state, scenario.cutoff_db));

        let mut sampled = values.scene.materials().to_vec();
        for (index, material) in sampled.iter_mut().enumerate() {
            if may_scatter(index) {
                material.scattering = material.scattering.clamp(LEAST_SAMPLED_SCATTERING, 0.95);
            }
        }
        surrogate.sample_tails(&Values::new(&values.scene, sampled, values.gain_db).scene, finely);
        surrogate
    }

    fn sample_tails(&mut self, scene: &Scene, finely: bool) {
        let (scenario, mut settings) = (self.scenario, self.scenario.scattering);
        let mut samples = (TAIL_SAMPLES / self.parts.len().max(1)).clamp(LINK_SAMPLES[0], LINK_SAMPLES[1]);
        if !finely {
            (settings.rays, samples) = (settings.rays.min(ROUGH_RAYS), samples / 2);
        }
        let mut by_transmitter: BTreeMap<usize, Vec<&mut Part>> = BTreeMap::new();
        for part in &mut self.parts {
            by_transmitter.entry(part.target.link.transmitter).or_default().push(part);
        }
        for (transmitter, parts) in by_transmitter {
            let from = &scenario.transmitters[transmitter];
            let tail = Tail::launch(scene, scenario.band, from.position, &from.antenna, &settings);
            parts.into_par_iter().for_each(|part| {
                let to = scenario.ends(part.target.link).1;
                part.tail = tail.as_ref().map(|tail| tail.link(to.position, &to.antenna, samples));
            });
        }
    }

    /// `optics` must be those of the values' materials.
    pub(super) fn state<'v>(&self, values: &'v Values, optics: TailOptics) -> State<'v> {
        let synthesizers = |&band: &Band| {
            let on = |band| Synthesizer::new(&values.scene, band);
            (stretches(band).map(on).collect(), on(band))
        };
        State { gain: db_to_power(values.gain_db), optics, synthesizers: self.bands.iter().map(synthesizers).collect() }
    }

    pub(super) fn fresh_state<'v>(&self, values: &'v Values) -> State<'v> {
        self.state(values, TailOptics::new(values.scene.materials(), self.scenario.band))
    }

    /// The power of each kept path, for [`Self::profile`].
    pub(super) fn powers(&self, part: &Part, state: &State) -> Vec<f64> {
        if self.coherent { Vec::new() } else { part.paths.iter().map(|path| part.power(path, state)).collect() }
    }

    /// Like [`Self::powers`], given those of a state that differs at most in one material.
    pub(super) fn powers_after(&self, part: &Part, state: &State, before: &[f64], material: Option<usize>) -> Vec<f64> {
        let surfaces = self.scenario.scene.surfaces();
        let meets = |path: &Path| path.interactions().iter().any(|at| Some(surfaces[at.surface].material) == material);
        let power = |(path, &before)| if meets(path) { part.power(path, state) } else { before };
        part.paths.iter().zip(before).map(power).collect()
    }

    /// The expected profile of a link.
    pub(super) fn profile(&self, part: &Part, state: &State, powers: &[f64]) -> Vec<f64> {
        let (target, mut profile) = (part.target, part.rest.clone());
        let points = profile.len();
        let mut add =
            |more: Vec<f64>| more.into_iter().enumerate().for_each(|(at, power)| profile[at % points] += power);
        if let Some(tail) = &part.tail {
            add(tail.profile(&state.optics).binned(target.band.delay_step_s(), target.band, &part.weights[1]));
        }
        if self.coherent {
            let [from, to] = part.antennas;
            add(target.predicted(state.synthesizers[part.band].1.response(&part.paths, from, to)));
        }
        part.paths.iter().zip(powers).for_each(|(path, &power)| add_pulse(&mut profile, target, path, power));
        profile.iter_mut().for_each(|power| *power *= state.gain);
        profile
    }
}

impl Part<'_> {
    fn power(&self, path: &Path, state: &State) -> f64 {
        let [from, to] = self.antennas;
        let of_stretch = |(synthesizer, weights): (&Synthesizer, &[f64])| -> f64 {
            let response = synthesizer.response(slice::from_ref(path), from, to);
            weights.iter().zip(response.values()).map(|(weight, value)| weight * value.norm_sqr()).sum()
        };
        state.synthesizers[self.band].0.iter().zip(self.weights[0].chunks(STRETCH_POINTS)).map(of_stretch).sum()
    }

    fn choose_paths(&mut self, state: &State, cutoff_db: f64) {
        let powers: Vec<f64> = self.target.paths.iter().map(|path| self.power(path, state)).collect();
        let weakest = powers.iter().copied().fold(0.0, f64::max) * db_to_power(-cutoff_db);
        let mut ranked: Vec<(f64, &Path, f64)> = (self.target.paths.iter().zip(powers))
            .filter(|&(_, power)| power >= weakest)
            .map(|(path, power)| (power * state.gain / self.observation.power_around(path.delay_s()), path, power))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, (prominence, path, power)) in ranked.into_iter().enumerate() {
            // The first few are kept however weak: the fit may have to make them strong.
            if rank < MAX_PATHS / 10 || (rank < MAX_PATHS && prominence > PROMINENT) {
                self.paths.push(path.clone());
            } else {
                add_pulse(&mut self.rest, self.target, path, power);
            }
        }
        self.paths.sort_by(|a, b| a.delay_s().total_cmp(&b.delay_s()));
    }
}

/// The same band on few frequencies, in stretches.
fn stretches(band: Band) -> impl Iterator<Item = Band> {
    let count = ((band.span_hz() / (PATH_STEP_HZ * STRETCH_POINTS as f64)).ceil() as usize).min(MAX_STRETCHES);
    let coarse = Band::new(band.start(), band.stop(), count * STRETCH_POINTS).unwrap_or(band);
    (0..count).flat_map(move |stretch| {
        let [start, stop] = [0, STRETCH_POINTS - 1].map(|index| coarse.frequency(stretch * STRETCH_POINTS + index));
        Band::new(start, stop, STRETCH_POINTS)
    })
}

/// Spreads a path's power over three samples, about as the Hann window does.
fn add_pulse(profile: &mut [f64], target: &Target, path: &Path, power: f64) {
    let position = path.delay_s() / target.band.delay_step_s();
    let (nearest, late) = (position.round() as usize, position - position.round());
    let shares = [(0.5 - late).powi(2) / 2.0, 0.75 - late * late, (0.5 + late).powi(2) / 2.0];
    for (offset, share) in shares.into_iter().enumerate() {
        profile[(nearest + offset + profile.len() - 1) % profile.len()] += power * share;
    }
}
