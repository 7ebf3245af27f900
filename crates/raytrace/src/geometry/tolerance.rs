//! Every length below which the geometry calls two things the same, from the finest to the coarsest.

/// A point this close to a polygon's outline is on it, and a leg this short has no length. It is
/// well above the rounding of coordinates ten thousand kilometres from the origin.
pub(crate) const TOUCH_M: f64 = 3e-8;

/// Clipping cuts nothing thinner than this off a polygon, so no beam is a mere crack.
pub(crate) const SLIVER_M: f64 = 2e-6;

/// Surfaces this close to one plane lie in it. It is above the rounding of coordinates typed with
/// six decimals.
pub(crate) const COPLANAR_M: f64 = 5e-6;

/// Things this close meet: an antenna lies in a plane, two walls share an edge, or a path runs into
/// a square corner.
pub(crate) const MEET_M: f64 = 2e-5;

/// A beam is this much wider than its window, and as much again for each metre of its length, so
/// that it loses no path on its boundary.
pub(crate) const MARGIN_M: f64 = 1e-4;

/// A polygon whose vertices stray further than this from its plane is not flat. It allows for
/// coordinates rounded to millimetres.
pub(crate) const FLAT_M: f64 = 2e-3;

/// No coordinate may be further from the origin, or rounding would approach [`TOUCH_M`].
pub(crate) const REACH_M: f64 = 2e7;

/// Covers single-precision rounding, as a share of the largest coordinate.
pub(crate) const ROUNDING: f64 = 1e-6;
