//! Reflection and transmission of a plane wave at a stack of layers, one frequency at a time.

use channel::{Complex64, Frequency};

use super::Material;

/// One of the two sides of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The side from which the vertices run counter-clockwise, faced by the first layer.
    Front,
    /// The other side.
    Back,
}

/// What a smooth wall does to the electric field, as `[TE, TM]`.
///
/// TE lies along the normal `s` of the plane of incidence, and TM along `s × k` for each wave's own
/// direction `k`, so a perfect conductor reflects with `[-1, 1]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficients {
    /// At the face that the wave meets, internal echoes included.
    pub reflection: [Complex64; 2],
    /// Relative to the air that the wall replaces.
    pub transmission: [Complex64; 2],
}

impl Material {
    /// The coefficients for a wave that arrives on `side`, at the angle from the normal whose cosine
    /// is given. Scattering is not taken out of them.
    pub fn coefficients(&self, frequency: Frequency, cos_incidence: f64, side: Side) -> Coefficients {
        let [te, tm] = if self.is_perfect_conductor() {
            [-1.0, 1.0].map(|reflection| (Complex64::from(reflection), Complex64::ZERO))
        } else {
            self.through_layers(frequency, cos_incidence, side)
        };
        let transmission = if self.is_opaque() { [Complex64::ZERO; 2] } else { [te.1, tm.1] };
        Coefficients { reflection: [te.0, tm.0], transmission }
    }

    /// Works from the far face towards the wave, adding one interface and its echoes at a time.
    fn through_layers(&self, frequency: Frequency, cos: f64, side: Side) -> [(Complex64, Complex64); 2] {
        // At exactly grazing incidence a layer of air would give 0 / 0.
        let cos = cos.max(1e-9);
        let k = frequency.wavenumber_rad_m();
        let mut waves = [(Complex64::ZERO, Complex64::cis(k * self.thickness_m() * cos)); 2];
        let mut beyond = [Complex64::from(cos); 2];
        let mut cross = |immittances: [Complex64; 2], phase: Complex64| {
            for (((reflection, transmission), immittance), beyond) in waves.iter_mut().zip(immittances).zip(beyond) {
                let fresnel = (immittance - beyond) / (immittance + beyond);
                let echoes = (1.0 + fresnel * *reflection).inv();
                *transmission *= (1.0 + fresnel) * echoes * phase;
                *reflection = (fresnel + *reflection) * echoes * phase * phase;
            }
            beyond = immittances;
        };
        let count = self.layers.len();
        for index in 0..count {
            let layer = &self.layers[if side == Side::Front { count - 1 - index } else { index }];
            let permittivity = layer.medium.relative_permittivity(frequency);
            let normal_index = (permittivity - 1.0 + cos * cos).sqrt();
            let phase = (-Complex64::I * k * layer.thickness_m * normal_index).exp();
            cross([normal_index, normal_index / permittivity], phase);
        }
        cross([cos.into(); 2], Complex64::ONE);
        waves
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Layer, Medium};

    const FREQUENCY: Frequency = Frequency::from_hz(1.5e9);

    fn layer(permittivity: f64, conductivity_s_m: f64, thickness_m: f64) -> Layer {
        Layer { medium: Medium::constant(permittivity, conductivity_s_m), thickness_m }
    }

    #[test]
    fn a_wall_of_air_changes_nothing() {
        let air = Material::layered("air", vec![layer(1.0, 0.0, 0.3)]).coefficients(FREQUENCY, 0.4, Side::Front);
        assert!(air.reflection.iter().all(|r| r.norm() < 1e-12));
        assert!(air.transmission.iter().all(|t| (t - 1.0).norm() < 1e-12));
    }

    #[test]
    fn a_lossless_stack_keeps_energy() {
        let wall = Material::layered("wall", vec![layer(6.0, 0.0, 0.01), layer(2.0, 0.0, 0.13)]);
        for cos in [0.02, 0.3, 0.8, 1.0] {
            let Coefficients { reflection, transmission } = wall.coefficients(FREQUENCY, cos, Side::Back);
            for (r, t) in reflection.iter().zip(transmission) {
                assert!((r.norm_sqr() + t.norm_sqr() - 1.0).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn only_reflection_depends_on_the_side() {
        let wall = Material::layered("wall", vec![layer(2.7, 0.01, 0.02), layer(5.0, 0.1, 0.1)]);
        let [front, back] = [Side::Front, Side::Back].map(|side| wall.coefficients(FREQUENCY, 0.6, side));
        for polarisation in 0..2 {
            assert!((front.transmission[polarisation] - back.transmission[polarisation]).norm() < 1e-12);
            assert!((front.reflection[polarisation] - back.reflection[polarisation]).norm() > 0.01);
        }
    }

    #[test]
    fn tm_is_not_reflected_at_brewsters_angle() {
        let cos = 2f64.atan().cos();
        let glass = Material::layered("glass", vec![layer(4.0, 0.0, 0.02)]).coefficients(FREQUENCY, cos, Side::Front);
        assert!(glass.reflection[1].norm() < 1e-12 && glass.reflection[0].norm() > 0.3);
    }

    #[test]
    fn metal_is_close_to_a_perfect_conductor() {
        let metal = Material::layered("steel", vec![layer(1.0, 1e7, 0.002)]).coefficients(FREQUENCY, 0.7, Side::Front);
        assert!((metal.reflection[0] + 1.0).norm() < 1e-3 && (metal.reflection[1] - 1.0).norm() < 1e-3);
        assert_eq!(metal.transmission, [Complex64::ZERO; 2]);
    }
}
