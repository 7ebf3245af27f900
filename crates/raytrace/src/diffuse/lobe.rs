//! Where scattered power goes.
//!
//! A rough wall scatters in proportion to a(θᵢ) a(θₒ) g(ψ) cos θₒ, with g the lobe. That is reciprocal,
//! and [`balance`] finds the a for which each angle of incidence scatters just what it should.

use std::{array::from_fn, f64::consts::TAU};

use super::{
    random::{GOLDEN, Random, around},
    spectrum::Spectrum,
};
use crate::{Lobe, Vector};

/// The angles from the normal in a table, evenly spaced in their cosine.
pub(super) const ANGLES: usize = 48;

pub(super) fn cosine(angle: usize) -> f64 {
    (angle as f64 + 0.5) / ANGLES as f64
}

#[inline]
pub(super) fn angle(cos: f64) -> u8 {
    ((cos * ANGLES as f64) as u8).min(ANGLES as u8 - 1)
}

/// A direction drawn from a lobe, and its weight; none if it points into the surface.
#[inline]
pub(super) fn sample(lobe: Lobe, normal: &Vector, mirror: &Vector, random: &mut Random) -> Option<(Vector, f64)> {
    let Lobe::Directive(exponent) = lobe else {
        return Some((around(normal, random.uniform().sqrt(), random.uniform()), 1.0));
    };
    let direction = around(mirror, cosine_at_quantile(exponent, random.uniform()), random.uniform());
    Some((direction, direction.dot(normal))).filter(|&(_, cos)| cos > 0.0)
}

fn cosine_at_quantile(exponent: u32, quantile: f64) -> f64 {
    2.0 * quantile.powf(1.0 / (f64::from(exponent) + 1.0)) - 1.0
}

/// The factor a, over the reflectance, at each angle.
pub(super) fn balance(lobe: Lobe, reflectance: [Spectrum; ANGLES]) -> [Spectrum; ANGLES] {
    const ROUNDS: usize = 24;
    let (kernel, tiny) = (kernel(lobe), Spectrum::splat(1e-12));
    let reflectance = reflectance.map(|share| share.fast_max(tiny));
    let mut factors = reflectance.map(Spectrum::sqrt);
    // Sinkhorn's iteration, damped as a symmetric matrix needs.
    for _ in 0..ROUNDS {
        factors = from_fn(|incident| {
            let leaving = kernel[incident].iter().zip(&factors).fold(tiny, |sum, (&share, &a)| sum + a * share);
            (factors[incident] * reflectance[incident] / leaving).sqrt()
        });
    }
    from_fn(|angle| factors[angle] / reflectance[angle])
}

/// The mean weight that [`sample`] gives to each angle, from each angle of incidence.
fn kernel(lobe: Lobe) -> [[f32; ANGLES]; ANGLES] {
    const SAMPLES: usize = 1024;
    let Lobe::Directive(exponent) = lobe else {
        return [from_fn(|angle| (2.0 * cosine(angle) / ANGLES as f64) as f32); ANGLES];
    };
    let mut kernel = [[0.0; ANGLES]; ANGLES];
    for index in 0..SAMPLES {
        let along = cosine_at_quantile(exponent, (index as f64 + 0.5) / SAMPLES as f64);
        let upwards = (1.0 - along * along).sqrt() * (TAU * GOLDEN * index as f64).cos();
        for (incident, row) in kernel.iter_mut().enumerate() {
            let cos = along * cosine(incident) + upwards * (1.0 - cosine(incident).powi(2)).sqrt();
            row[usize::from(angle(cos))] += (cos.max(0.0) / SAMPLES as f64) as f32;
        }
    }
    kernel
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_balanced_lobe_scatters_what_the_wall_reflects_at_every_angle() {
        const DRAWS: usize = 40_000;
        let reflectance = from_fn(|angle| Spectrum::splat(0.15 + 0.8 * (1.0 - cosine(angle)).powi(3) as f32));
        for lobe in [Lobe::Lambertian, Lobe::Directive(1), Lobe::Directive(4), Lobe::Directive(100)] {
            let ratios = balance(lobe, reflectance);
            let factor = |angle: usize| f64::from((ratios[angle] * reflectance[angle]).to_array()[0]);
            for incident in [0, ANGLES / 2, ANGLES - 1] {
                let (mirror, mut random) = (around(&Vector::z(), cosine(incident), 0.0), Random::new(1));
                let drawn = (0..DRAWS).filter_map(|_| sample(lobe, &Vector::z(), &mirror, &mut random));
                let leaving: f64 = drawn.map(|(direction, weight)| weight * factor(angle(direction.z).into())).sum();
                let share = factor(incident) * leaving / DRAWS as f64 / f64::from(reflectance[incident].to_array()[0]);
                assert!((share - 1.0).abs() < 0.02, "{lobe:?} at {incident}: {share}");
            }
        }
    }
}
