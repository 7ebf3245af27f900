//! The expected diffuse power of one link, against delay, frequency and direction.

use std::{
    f64::consts::PI,
    sync::{Arc, OnceLock},
};

use channel::{Band, Complex64, Frequency, SPEED_OF_LIGHT_M_S};

use super::{
    directions::CELLS,
    gather::Arrival,
    settings::TailSettings,
    spectrum::{NODES, Nodes, Spectrum, total},
    stokes::Stokes,
};
use crate::{Antenna, Point};

/// At the default number of rays, knot n lies n² times this long after the direct delay. So knots
/// are close where the profile rises, and far apart where it decays slowly.
const KNOT_UNIT_S: f64 = 0.1e-9;

/// What turns the flux at each node into a power: the weighted mean of an aperture over a band.
#[derive(Clone, Copy, Debug)]
pub struct TailAperture([f64; NODES]);

impl TailAperture {
    fn power(&self, flux: Spectrum) -> f64 {
        flux.to_array().into_iter().zip(self.0).map(|(flux, area_m2)| f64::from(flux) * area_m2).sum()
    }
}

/// The expected diffuse power of one link. Between its knots the power per second is linear.
#[derive(Clone, Debug)]
pub struct TailProfile {
    pub(super) band: Band,
    pub(super) ends: Arc<[(Point, Antenna); 2]>,
    pub(super) seed: u64,
    unit_s: f64,
    /// The mean over its own band, on first use. Its clones share it.
    own_aperture: Arc<OnceLock<TailAperture>>,
    /// The flux that arrives around each knot, per square metre.
    knots: Vec<Spectrum>,
    /// The flux in each cell of directions, at the transmitter and at the receiver.
    pub(super) angular: [[f32; CELLS]; 2],
}

impl TailProfile {
    pub(super) fn empty(band: Band, ends: [(Point, Antenna); 2], settings: &TailSettings) -> Self {
        let unit_s = KNOT_UNIT_S / settings.refinement().powi(2);
        let (ends, own_aperture) = (Arc::new(ends), Arc::default());
        Self { band, ends, seed: settings.seed, unit_s, own_aperture, knots: Vec::new(), angular: [[0.0; CELLS]; 2] }
    }

    /// The knot at or before an excess length, and how far it is from there to the next.
    #[inline]
    pub(super) fn locate(&self, excess_m: f32) -> (usize, f32) {
        let units = excess_m / (SPEED_OF_LIGHT_M_S * self.unit_s) as f32;
        let knot = units.sqrt() as usize;
        (knot, ((units - (knot * knot) as f32) / (2 * knot + 1) as f32).clamp(0.0, 1.0))
    }

    /// Shares a ray between two knots, so that the profile changes smoothly with the length.
    #[inline]
    pub(super) fn deposit(&mut self, arrival: &Arrival, power: &Stokes) {
        let ((knot, along), flux) = (self.locate(arrival.excess_m), arrival.coupling.receive(power));
        if self.knots.len() < knot + 3 {
            self.knots.resize(knot + 3, Spectrum::ZERO);
        }
        self.knots[knot] += flux * (1.0 - along);
        self.knots[knot + 1] += flux * along;
        let all = total(flux);
        self.angular[0][usize::from(arrival.cells[0])] += all;
        self.angular[1][usize::from(arrival.cells[1])] += all;
    }

    /// The mean of |H|² over the band that the tail adds.
    pub fn mean_power(&self) -> f64 {
        self.power_over(self.band)
    }

    pub(super) fn power_over(&self, band: Band) -> f64 {
        self.mean_aperture(band).power(self.knots.iter().fold(Spectrum::ZERO, |sum, &knot| sum + knot))
    }

    /// Delays in seconds, each with the band's mean power per second there. Straight lines join them.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = (f64, f64)> {
        let aperture = self.mean_aperture(self.band);
        (0..self.knots.len()).map(move |knot| (self.delay_s(knot), aperture.power(self.density(knot))))
    }

    /// The power that arrives in each `step_s`, the first step being centred on zero delay. It is a
    /// sum over the frequencies of `band`, each with its weight.
    pub fn binned(&self, step_s: f64, band: Band, weights: &[f64]) -> Vec<f64> {
        self.powers(step_s, &self.aperture(band, weights)).collect()
    }

    /// Like [`Self::binned`], with an aperture that serves every profile of the same link.
    pub fn powers(&self, step_s: f64, aperture: &TailAperture) -> impl Iterator<Item = f64> {
        self.fluxes(step_s).map(|flux| aperture.power(flux))
    }

    /// The sum over the frequencies of `band`, each with its weight, that [`Self::powers`] takes.
    pub fn aperture(&self, band: Band, weights: &[f64]) -> TailAperture {
        let (nodes, mut areas_m2) = (Nodes::new(self.band), [0.0; NODES]);
        for (frequency, weight) in band.frequencies().zip(weights) {
            let ((node, along), area_m2) = (nodes.bracket(frequency), weight * self.transfer_m(frequency).norm_sqr());
            areas_m2[node] += area_m2 * (1.0 - along);
            areas_m2[node + 1] += area_m2 * along;
        }
        TailAperture(areas_m2)
    }

    /// The flux that arrives in each step.
    pub(super) fn fluxes(&self, step_s: f64) -> impl Iterator<Item = Spectrum> {
        let last = self.knots.len().saturating_sub(1);
        let steps = if last == 0 { 0 } else { (self.delay_s(last) / step_s) as usize + 2 };
        let (direct_s, mut knot) = (self.delay_s(0), 0);
        let delay_s = move |knot: usize| direct_s + (knot * knot) as f64 * self.unit_s;
        (0..steps).map(move |step| {
            let (start_s, end_s) = ((step as f64 - 0.5) * step_s, (step as f64 + 0.5) * step_s);
            let mut flux = Spectrum::ZERO;
            while knot < last && delay_s(knot) < end_s {
                let (left_s, right_s) = (delay_s(knot), delay_s(knot + 1));
                let (from_s, to_s) = (start_s.max(left_s), end_s.min(right_s));
                let along = (((from_s + to_s) / 2.0 - left_s) / (right_s - left_s)) as f32;
                flux += (self.density(knot) * (1.0 - along) + self.density(knot + 1) * along) * (to_s - from_s) as f32;
                if right_s > end_s {
                    break;
                }
                knot += 1;
            }
            flux
        })
    }

    fn delay_s(&self, knot: usize) -> f64 {
        (self.ends[1].0 - self.ends[0].0).norm() / SPEED_OF_LIGHT_M_S + (knot * knot) as f64 * self.unit_s
    }

    /// A knot's flux over the area of its triangle.
    #[inline]
    fn density(&self, knot: usize) -> Spectrum {
        self.knots[knot] * (self.unit_s * (2.0 * knot as f64).max(0.5)).recip() as f32
    }

    /// What turns the root of a flux into H: the root of an isotropic aperture, and both feeds.
    pub(super) fn transfer_m(&self, frequency: Frequency) -> Complex64 {
        let feeds = self.ends.iter().filter_map(|(_, antenna)| antenna.feed_factor(frequency));
        let wavelength_m = if frequency.hz() > 0.0 { frequency.wavelength_m() } else { 0.0 };
        feeds.product::<Complex64>() * (wavelength_m / (4.0 * PI).sqrt())
    }

    fn mean_aperture(&self, band: Band) -> TailAperture {
        let mean = || self.aperture(band, &vec![1.0 / band.points() as f64; band.points()]);
        if band == self.band { *self.own_aperture.get_or_init(mean) } else { mean() }
    }
}
