//! Partly polarised power, and what a surface or an antenna does with it.
//!
//! As in [`crate::field`], a ray's field lies on the axes `b` and `b × k` across its direction `k`.

use std::{array::from_fn, ops::Mul};

use channel::Complex64;

use super::spectrum::{NODES, Nodes, Spectrum};
use crate::{Antenna, Vector};

/// Stokes's parameters: `i` and `q` are the sum and the difference of the powers on the two axes, and
/// `u + jv` is twice the mean of the first field times the conjugate of the second.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stokes {
    pub(super) i: Spectrum,
    pub(super) q: Spectrum,
    pub(super) u: Spectrum,
    pub(super) v: Spectrum,
}

impl Stokes {
    /// What an antenna sends towards `direction`, on the axes of a ray that travels along `heading`.
    #[inline]
    pub(super) fn of(antenna: &Antenna, nodes: Nodes, direction: &Vector, (axis, heading): (&Vector, &Vector)) -> Self {
        let axes = [*axis, axis.cross(heading)];
        let at = |frequency| {
            let field = antenna.field(direction, frequency);
            let [first, second] = axes.map(|axis| field.x * axis.x + field.y * axis.y + field.z * axis.z);
            let (a, b, cross) = (first.norm_sqr(), second.norm_sqr(), 2.0 * first * second.conj());
            [a + b, a - b, cross.re, cross.im].map(|value| value as f32)
        };
        let [i, q, u, v] = if antenna.knots().is_empty() {
            at(channel::Frequency::from_hz(1e9)).map(Spectrum::splat)
        } else {
            let all: [_; NODES] = from_fn(|node| at(nodes.frequency(node as f64)));
            from_fn(|part| Spectrum::from_array(all.map(|parts| parts[part])))
        };
        Self { i, q, u, v }
    }

    /// The power that an antenna with these parameters takes from a wave on the same axes.
    #[inline]
    pub(super) fn receive(&self, wave: &Self) -> Spectrum {
        ((self.i * wave.i + self.q * wave.q + self.u * wave.u - self.v * wave.v) * 0.5).fast_max(Spectrum::ZERO)
    }

    #[inline]
    pub(super) fn turned(&self, Rotation { cos, sin }: Rotation) -> Self {
        Self { q: self.q * cos + self.u * sin, u: self.u * cos - self.q * sin, ..*self }
    }
}

impl Mul<f32> for Stokes {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f32) -> Self {
        Self { i: self.i * factor, q: self.q * factor, u: self.u * factor, v: self.v * factor }
    }
}

/// A change of a ray's axes, by the cosine and sine of twice its angle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rotation {
    cos: f32,
    sin: f32,
}

impl Rotation {
    /// From the first axis `old` to `new`, both across `heading`.
    #[inline]
    pub(super) fn between(old: &Vector, new: &Vector, heading: &Vector) -> Self {
        let (cos, sin) = (new.dot(old), new.dot(&old.cross(heading)));
        Self { cos: (cos * cos - sin * sin) as f32, sin: (2.0 * cos * sin) as f32 }
    }
}

/// The Mueller matrix of a flat wall on the axes TE and TM, which has four distinct entries.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mueller {
    /// Half the sum and half the difference of the two polarisations' shares of power.
    pub(super) mean: Spectrum,
    pub(super) split: Spectrum,
    /// The TE coefficient times the conjugate of the TM one.
    cross: [Spectrum; 2],
}

impl Mueller {
    /// Adds a pair of coefficients to a mean over frequency, with a weight for each node.
    pub(super) fn add(&mut self, [te, tm]: [Complex64; 2], weights: Spectrum) {
        let (a, b, cross) = (te.norm_sqr(), tm.norm_sqr(), te * tm.conj());
        self.mean += weights * ((a + b) / 2.0) as f32;
        self.split += weights * ((a - b) / 2.0) as f32;
        self.cross[0] += weights * cross.re as f32;
        self.cross[1] += weights * cross.im as f32;
    }

    /// The power that leaves.
    #[inline]
    pub(super) fn power(&self, wave: &Stokes) -> Spectrum {
        self.mean * wave.i + self.split * wave.q
    }

    #[inline]
    pub(super) fn apply(&self, wave: &Stokes) -> Stokes {
        let [re, im] = self.cross;
        Stokes {
            i: self.power(wave),
            q: self.split * wave.i + self.mean * wave.q,
            u: re * wave.u - im * wave.v,
            v: im * wave.u + re * wave.v,
        }
    }
}
