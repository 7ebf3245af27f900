//! The kernel that carries a sum of amplitudes from a segment's nodes to all its frequencies.

use std::f64::consts::TAU;

use channel::Complex64;
use pulp::{Simd, WithSimd};

use super::{
    chebyshev::{CHEBYSHEV, Samples},
    lanes::{Complex, Real},
    segment::{ALIGN, Segment},
};

/// A response while it is summed, padded to whole vectors.
pub(super) struct Sum {
    pub(super) re: Vec<f64>,
    pub(super) im: Vec<f64>,
}

impl Sum {
    pub(super) fn zeros(points: usize) -> Self {
        let zeros = vec![0.0; points.next_multiple_of(ALIGN)];
        Self { re: zeros.clone(), im: zeros }
    }

    /// The mean power so far in a segment, from a few of its samples.
    pub(super) fn rough_power(&self, segment: &Segment) -> f64 {
        let picks = segment.samples.clone().step_by(segment.samples.len().div_ceil(8));
        picks.map(|i| self.re[i] * self.re[i] + self.im[i] * self.im[i]).sum::<f64>() / 8.0
    }
}

/// Adds the amplitudes, with the exact phase of the length `reference_m`, to the sum.
pub(super) struct Spread<'a> {
    pub(super) segment: &'a Segment,
    pub(super) amplitudes: &'a Samples,
    pub(super) reference_m: f64,
    /// Wavelengths in a metre at the segment's first sample, and their step to the next.
    pub(super) first_cycles_per_m: f64,
    pub(super) step_cycles_per_m: f64,
    pub(super) sum: &'a mut Sum,
}

impl WithSimd for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (samples, lanes) = (&self.segment.samples, Real::<S>::LANES);
        let padded = samples.start..samples.end.next_multiple_of(lanes);
        let (re, im) = (&mut self.sum.re[padded.clone()], &mut self.sum.im[padded]);
        let mut index = Real::load(simd, &std::array::from_fn::<_, ALIGN, _>(|lane| lane as f64), 0);
        let mut phase = ((index * self.step_cycles_per_m + self.first_cycles_per_m) * -self.reference_m).turns();
        let onward = Complex64::cis(-TAU * self.step_cycles_per_m * lanes as f64 * self.reference_m);
        let (onward, values) = (Complex::splat(simd, onward), self.amplitudes);
        let (is_exact, powers) = (self.segment.is_exact(), CHEBYSHEV.powers(values));
        let x_step = index.constant(2.0 / (samples.len() - 1) as f64);
        for vector in 0..re.len() / lanes {
            let amplitude = if is_exact {
                Complex::load(simd, values, vector)
            } else {
                Complex::polynomial(&powers.re, &powers.im, index.mul_add(x_step, index.constant(-1.0)))
            };
            let sum = Complex { re: Real::load(simd, re, vector), im: Real::load(simd, im, vector) };
            let sum = amplitude.mul_add(phase, sum);
            sum.re.store(re, vector);
            sum.im.store(im, vector);
            (phase, index) = (phase * onward, index + lanes as f64);
        }
    }
}
