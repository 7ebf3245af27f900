//! Delay-and-sum beams in many directions at once.

use std::collections::HashMap;

use channel::Complex64;

use super::{
    layout::Vector,
    snapshot::{Snapshot, Wave, Wavefronts},
};

/// Each element's delay is rounded to this share of a sample.
const FINE: f64 = 8.0;
/// Wavefronts whose phases at the rim differ by less than this share their steering.
const RIM_RAD: f64 = 0.5;
/// The most steering weights that are kept, which take about 200 MB.
const MOST_KEPT: usize = 8_000_000;

/// Where an element's finely spaced matched filter is read, and what turns it into phase with the others.
type Weight = (usize, Complex64);

/// A fixed set of directions.
pub(super) struct Beams {
    pub(super) directions: Vec<Vector>,
    fronts: Wavefronts,
    steerings: HashMap<u32, Vec<Weight>>,
}

impl Beams {
    pub(super) fn new(directions: Vec<Vector>, fronts: Wavefronts) -> Self {
        Self { directions, fronts, steerings: HashMap::new() }
    }

    /// The power of each beam at a sample, and half a sample later.
    pub(super) fn powers(&mut self, snapshot: &Snapshot, sample: isize) -> Vec<[f64; 2]> {
        let (elements, half) = (snapshot.elements(), FINE as usize / 2);
        let reach = (1.05 * self.fronts.radius_m * snapshot.samples_per_m * FINE).ceil() as usize + 1;
        let (from, row) = (sample as f64 - reach as f64 / FINE, 2 * reach + 1 + half);
        let of_element = |element| (0..row).map(move |step| snapshot.matched(element, from + step as f64 / FINE));
        let matched: Vec<Complex64> = (0..elements).flat_map(of_element).collect();
        let steering = self.steering(snapshot, sample as f64, reach, row);
        let beam = |weights: &[Weight]| {
            let mut sums = [Complex64::ZERO; 2];
            for &(place, weight) in weights {
                sums[0] += matched[place] * weight;
                sums[1] += matched[place + half] * weight;
            }
            [sums[0].norm_sqr(), sums[1].norm_sqr()]
        };
        steering.chunks(elements).map(beam).collect()
    }

    fn steering(&mut self, snapshot: &Snapshot, delay: f64, reach: usize, row: usize) -> &[Weight] {
        let (elements, wave) = (snapshot.elements(), self.fronts.wave(snapshot, Vector::zeros(), delay));
        let unit_per_m = 2.0 * RIM_RAD / (snapshot.wavenumber_rad_m * self.fronts.radius_m.powi(2));
        let class = (wave.curvature_per_m / unit_per_m).round();
        let curvature_per_m = (class * unit_per_m).min(self.fronts.most_curvature_per_m());
        if !self.steerings.contains_key(&(class as u32))
            && self.steerings.len() * elements * self.directions.len() > MOST_KEPT
        {
            self.steerings.clear();
        }
        let weights = |&towards: &Vector| {
            let wave = Wave { delay: 0.0, towards, curvature_per_m, ..wave };
            (0..elements).map(move |element| {
                let arrival = snapshot.arrival(&wave, element);
                let place = ((arrival.delay * FINE + reach as f64).round() as usize).min(2 * reach);
                (element * row + place, arrival.phasor.conj() * (arrival.stretch / elements as f64))
            })
        };
        self.steerings.entry(class as u32).or_insert_with(|| self.directions.iter().flat_map(weights).collect())
    }
}
