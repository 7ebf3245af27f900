//! What the rays carry, and how finely.

use std::ops::RangeInclusive;

use crate::Limits;

/// What the tail holds, its resolution, and which realisation of it enters H(f).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TailSettings {
    /// The rays that leave a transmitter, held within [`Self::RAYS`]. Every other resolution follows it.
    pub rays: usize,
    /// Chooses the realisation. The expected profile does not depend on it.
    pub seed: u64,
    /// Energy is followed for this long, at most [`Self::MAX_DELAY_S`], unless it dies away sooner.
    pub max_delay_s: f64,
    /// The limits of the exact paths, if the tail is to hold all that lies beyond them. Otherwise it
    /// holds scattered power alone.
    pub beyond: Option<Limits>,
}

impl TailSettings {
    /// The fewest and the most rays.
    pub const RAYS: RangeInclusive<usize> = 256..=131_072;
    /// The highest `max_delay_s`.
    pub const MAX_DELAY_S: f64 = 20e-6;

    pub(super) fn within_limits(self) -> Self {
        let rays = self.rays.clamp(*Self::RAYS.start(), *Self::RAYS.end());
        Self { rays, max_delay_s: self.max_delay_s.clamp(0.0, Self::MAX_DELAY_S), ..self }
    }

    /// How many times finer than by default lengths and delays are resolved. It grows so slowly that
    /// each receiver and each delay still gains rays.
    pub(super) fn refinement(&self) -> f64 {
        (self.rays as f64 / Self::default().rays as f64).powf(1.0 / 6.0)
    }

    /// Whether the tail holds a ray of so many reflections and transmissions, or with `None` a scattered one.
    #[inline]
    pub(super) fn carries(&self, specular: Option<[u16; 2]>) -> bool {
        let Some([reflections, transmissions]) = specular.map(|counts| counts.map(usize::from)) else { return true };
        self.beyond.is_some_and(|limits| {
            reflections + transmissions > limits.max_interactions
                || reflections > limits.max_reflections
                || transmissions > limits.max_transmissions
        })
    }
}

impl Default for TailSettings {
    fn default() -> Self {
        Self { rays: 16_384, seed: 0, max_delay_s: 2e-6, beyond: None }
    }
}
