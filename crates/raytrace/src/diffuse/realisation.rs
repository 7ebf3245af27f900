//! One frequency response that has the expected diffuse profile.
//!
//! It is a dense comb of taps with Rayleigh amplitudes. Each tap is a sum of plane waves that depend
//! on the seed and the tap alone, so it fades over half a wavelength as either antenna moves.

use std::f64::consts::TAU;

use channel::{Complex64, FourierPlanner, Response};

use super::{
    TailProfile,
    random::Random,
    spectrum::{NODES, Nodes},
};

const WAVES_PER_TAP: usize = 8;
/// Taps are this close or closer, unless the band is too narrow to tell.
const TAP_SPACING_S: f64 = 2e-9;
const MAX_OVERSAMPLING: usize = 16;
/// Oversampling beyond the least stops at this length of transform.
const LONG_TRANSFORM: usize = 1 << 20;

impl TailProfile {
    /// Adds the seed's realisation of the tail to a response, at the response's own frequencies.
    pub fn add_to(&self, response: &mut Response) {
        let band = response.band();
        let intervals = band.points() - 1;
        // With only one tap for each 1 / span, the band's two ends would be equal.
        let wanted = (1.0 / (band.span_hz() * TAP_SPACING_S)).ceil() as usize;
        let oversampling = wanted.min(MAX_OVERSAMPLING).min(LONG_TRANSFORM / intervals).max(2);
        let length = oversampling * intervals;

        // Echoes beyond the delay window wrap round, as they do in an instrument.
        let mut combs = vec![Complex64::ZERO; NODES * length];
        for (tap, flux) in self.fluxes(band.delay_window_s() / length as f64).enumerate() {
            if flux.sum() > 0.0 {
                let fading = self.fading(tap);
                for (node, flux) in flux.iter().enumerate() {
                    combs[node * length + tap % length] += fading * flux.max(0.0).sqrt();
                }
            }
        }
        FourierPlanner::new().plan_fft_forward(length).process(&mut combs);

        let nodes = Nodes::new(self.band);
        for (index, (value, frequency)) in response.values_mut().iter_mut().zip(band.frequencies()).enumerate() {
            let weights = nodes.weights(frequency);
            let field: Complex64 = (0..NODES).map(|node| combs[node * length + index] * weights[node]).sum();
            *value += field * self.transfer_m(frequency);
        }
    }

    /// A complex Gaussian of unit mean power.
    fn fading(&self, tap: usize) -> Complex64 {
        let wavenumber_rad_m = self.band.centre().wavenumber_rad_m();
        let mut random = Random::new(self.seed).branch(tap as u64);
        let mut wave = || {
            let lead_m: f64 = self.ends.iter().map(|(point, _)| random.direction().dot(&point.coords)).sum();
            Complex64::from_polar((-random.uniform().ln()).sqrt(), wavenumber_rad_m * lead_m + TAU * random.uniform())
        };
        (0..WAVES_PER_TAP).map(|_| wave()).sum::<Complex64>() / (WAVES_PER_TAP as f64).sqrt()
    }
}
