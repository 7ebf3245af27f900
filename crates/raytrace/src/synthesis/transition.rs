//! The transition function of the uniform theory of diffraction.

use pulp::Simd;

use super::lanes::{Complex, Real};

// A least-squares fit of W(x) / u as a polynomial in 2u − 1, where u = 2 / (2 + x).
const REAL: [f64; 16] = [
    0.42809604863,
    0.47511320076,
    0.36986394629,
    0.00630478091,
    -0.32201671306,
    -0.19241786580,
    0.20725975939,
    0.21307639146,
    -0.14365609656,
    -0.17456287541,
    0.09328226467,
    0.10755872605,
    -0.04181724915,
    -0.04269563879,
    0.00872379457,
    0.00788776820,
];
const IMAGINARY: [f64; 16] = [
    -0.34249199054,
    -0.12396171921,
    0.21431552402,
    0.38176252649,
    0.13231363381,
    -0.25875454235,
    -0.21115026464,
    0.17714326925,
    0.18941828539,
    -0.13495983929,
    -0.12434408333,
    0.09016149792,
    0.05248167679,
    -0.03961860715,
    -0.01027851122,
    0.00796306978,
];

/// W(x) = exp(jx²) erfc(x exp(jπ/4)) for x from 0, to about 10⁻⁶ of its size. Kouyoumjian and
/// Pathak's F(x²) is x √(jπ) W(x); unlike F / x, this is finite on a shadow boundary.
#[inline(always)]
pub(super) fn transition<S: Simd>(x: Real<S>) -> Complex<S> {
    let u = x.constant(2.0) / (x + 2.0);
    Complex::polynomial(&REAL, &IMAGINARY, u + u - 1.0) * u
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_4, PI};

    use channel::Complex64;

    use super::*;

    /// W(x) = 2/√π ∫ exp(−t² − 2 t x exp(jπ/4)) dt from 0, by the midpoint rule.
    fn by_quadrature(x: f64) -> Complex64 {
        let step = 1e-4 / (1.0 + x);
        let integrand = |t: f64| (-t * t - 2.0 * t * x * Complex64::cis(FRAC_PI_4)).exp();
        (0..150_000).map(|i| integrand((f64::from(i) + 0.5) * step)).sum::<Complex64>() * step * 2.0 / PI.sqrt()
    }

    #[test]
    fn the_fit_follows_the_integral() {
        for x in [0.0, 0.01, 0.3, 1.0, 2.2, 5.0, 17.0, 400.0] {
            let (mut re, mut im) = ([0.0; 2], [0.0; 2]);
            let fitted = transition(Real::splat(pulp::Scalar::new(), x));
            fitted.re.store(&mut re, 0);
            fitted.im.store(&mut im, 0);
            assert!((Complex64::new(re[0], im[0]) / by_quadrature(x) - 1.0).norm() < 2e-6, "at {x}");
        }
    }
}
