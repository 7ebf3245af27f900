//! Repeatable random choices, and even ones.

use std::f64::consts::TAU;

use crate::Vector;

/// The fraction of a turn whose multiples spread most evenly.
pub(super) const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// SplitMix64. Its stream is part of the results, so it is fixed here and not left to a dependency.
#[derive(Clone, Copy, Debug)]
pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// An independent stream for each `key`.
    #[inline]
    pub(super) fn branch(mut self, key: u64) -> Self {
        Self(Self(self.bits() ^ key).bits())
    }

    #[inline]
    pub(super) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform between 0 and 1, both excluded.
    #[inline]
    pub(super) fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }
}

/// The unit vector whose angle from the unit `axis` has this cosine, so many turns round it.
#[inline]
pub(super) fn around(axis: &Vector, cos: f64, turns: f64) -> Vector {
    let across = crate::geometry::perpendicular_to(axis);
    let (y, x) = (TAU * turns).sin_cos();
    axis * cos + (across * x + axis.cross(&across) * y) * (1.0 - cos * cos).max(0.0).sqrt()
}

/// One of `count` directions that cover the sphere evenly: a Fibonacci lattice.
#[inline]
pub(super) fn lattice(index: usize, count: usize) -> Vector {
    // About a skew axis, or its rings would run along floors and ceilings.
    let axis = Vector::new(2.0, 3.0, 6.0) / 7.0;
    around(&axis, 1.0 - (2 * index + 1) as f64 / count as f64, (index as f64 * GOLDEN).fract())
}

/// The factor that turns scores into expected numbers of samples, about `total` in all. Each score
/// comes with the most samples that it may get.
pub(super) fn scale_for(total: f64, scores: impl Iterator<Item = (f32, f32)> + Clone) -> f64 {
    let mut scale = 0.0;
    for _ in 0..4 {
        let (full, rest) = scores.clone().fold((0.0, 0.0), |(full, rest), (score, most)| {
            let (score, most) = (f64::from(score), f64::from(most));
            if score * scale >= most { (full + most, rest) } else { (full, rest + score) }
        });
        if rest == 0.0 {
            break;
        }
        scale = ((total - full) / rest).max(scale);
    }
    scale
}
