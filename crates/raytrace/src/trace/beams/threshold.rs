//! The least power that matters, and the beams that are sure to fall below it.
//!
//! Power is here a path's reflectances over the square of its length. Walls that it passes only take more away.

use std::array::from_fn;

use super::beam::Beam;
use crate::{Point, geometry::Bounds, sheets::Panel, simd::Lanes};

/// The steps in the cosine of the angle of incidence.
pub(crate) const COSINES: usize = 32;

/// For each step and frequency, the most power that a mirror reflects at that cosine or any higher.
pub(crate) type Reflectance = [Lanes; COSINES];

/// What a scene's mirrors reflect at most.
#[derive(Debug)]
pub(crate) struct Reflectances {
    pub(crate) tables: Vec<Reflectance>,
    /// By sheet, the table of its penetrable and of its opaque panels.
    pub(crate) of_sheets: Vec<[usize; 2]>,
    /// What each frequency adds to a mean over the band.
    pub(crate) weights: Lanes,
}

/// Below what no path to some antennas matters.
#[derive(Clone, Copy)]
pub(crate) struct Threshold<'a> {
    pub(crate) reflectances: &'a Reflectances,
    pub(crate) per_m2: f64,
    /// Where those antennas are.
    pub(crate) ends: Bounds,
}

impl Threshold<'_> {
    /// For the beams that run the other way, to this antenna.
    pub(crate) fn towards(self, end: Point) -> Self {
        Self { ends: Bounds::of([end.coords].into_iter()), ..self }
    }

    /// For the antennas of both.
    pub(crate) fn lower(self, other: Self) -> Self {
        Self { per_m2: self.per_m2.min(other.per_m2), ends: self.ends.union(&other.ends), ..self }
    }

    /// Whether a path that keeps at most these shares of its power, over at least this length, is too weak.
    #[inline]
    pub(crate) fn is_above(&self, kept: [Option<&Lanes>; 2], length_m: f64) -> bool {
        let [first, second] = kept.map(|kept| kept.unwrap_or(&[1.0; _]));
        let shares = first.iter().zip(second).map(|(&first, &second)| f64::from(first) * f64::from(second));
        let mean: f64 = shares.zip(self.reflectances.weights).map(|(share, weight)| share * f64::from(weight)).sum();
        mean < self.per_m2 * length_m * length_m
    }

    /// The most of its power that a ray keeps when a window reflects it, unless that is too little.
    #[inline]
    pub(super) fn kept(&self, beam: &Beam, panel: &Panel, window: &[Point]) -> Option<Box<Lanes>> {
        let height_m = panel.plane.height(&beam.apex).abs();
        let furthest_m = window.iter().map(|vertex| (vertex - beam.apex).norm_squared()).fold(0.0, f64::max).sqrt();
        let Reflectances { tables, of_sheets, .. } = self.reflectances;
        let table = &tables[of_sheets[panel.sheet as usize][usize::from(panel.is_opaque)]];
        let shares = &table[((height_m / furthest_m * COSINES as f64) as usize).min(COSINES - 1)];
        let before = beam.kept.as_deref().unwrap_or(&[1.0; _]);
        // Single precision must not turn a faint beam into none.
        let kept = from_fn(|node| (before[node] * shares[node]).max(f32::MIN_POSITIVE));
        // Unfolded at the window either way, the rest of a path is no shorter than a straight line.
        let apexes = [beam.apex, panel.plane.mirror(&beam.apex)];
        let least_m = apexes.iter().map(|apex| self.ends.distance(&apex.coords)).fold(height_m, f64::max);
        (!self.is_above([Some(&kept), None], least_m)).then(|| Box::new(kept))
    }
}
