//! The points of a map.

use raytrace::{Point, Surface};
use scenario::Scenario;
use serde::Serialize;

use super::options::{MAX_POINTS, MapError, MapOptions};

/// Without a stated spacing, a map has at most about so many points.
const USUAL_POINTS: f64 = 3000.0;
/// A scene with no surfaces is mapped this far beyond its antennas.
const OPEN_MARGIN_M: f64 = 5.0;
const SIDESTEP_M: f64 = 1e-3;

/// Square cells at one height, each judged at its centre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Grid {
    /// The centre of the cell with the least x and y.
    pub first_m: [f64; 2],
    /// The z of every point.
    pub height_m: f64,
    /// The side of a cell.
    pub spacing_m: f64,
    /// The number of cells along x.
    pub columns: usize,
    /// The number of cells along y.
    pub rows: usize,
}

impl Grid {
    /// The most points that the maps of one job may have together.
    pub const MAX_POINTS: usize = MAX_POINTS;

    pub(super) fn new(scenario: &Scenario, options: &MapOptions, height_m: f64, maps: usize) -> Result<Self, MapError> {
        if !height_m.is_finite() {
            return Err(MapError::Height);
        }
        let [low, high] = options.area_m.unwrap_or_else(|| footprint(scenario));
        let size = [0, 1].map(|axis| (high[axis] - low[axis]).abs());
        if !size.iter().all(|side| side.is_normal()) {
            return Err(MapError::Area);
        }
        let spacing_m = options.spacing_m.unwrap_or_else(|| round_spacing_m(size));
        if !(spacing_m.is_normal() && spacing_m > 0.0) {
            return Err(MapError::Spacing(spacing_m));
        }
        let counts = size.map(|side| (side / spacing_m).round().max(1.0));
        let points = counts[0] * counts[1] * maps as f64;
        if points > Self::MAX_POINTS as f64 {
            return Err(MapError::TooManyPoints(points));
        }
        let first_m = [0, 1].map(|axis| low[axis].midpoint(high[axis]) - (counts[axis] - 1.0) * spacing_m / 2.0);
        let first_m =
            [0, 1].map(|axis| first_m[axis] + sidestep_m(scenario, axis, first_m[axis], counts[axis], spacing_m));
        Ok(Self { first_m, height_m, spacing_m, columns: counts[0] as usize, rows: counts[1] as usize })
    }

    /// The cells' centres, row by row from the least y, each row from the least x.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Point> + use<> {
        let Self { first_m: [x, y], height_m, spacing_m, columns, rows } = *self;
        (0..columns * rows).map(move |index| {
            Point::new(x + (index % columns) as f64 * spacing_m, y + (index / columns) as f64 * spacing_m, height_m)
        })
    }
}

/// Round spacings put whole rows of points inside walls at round places. The grid then moves aside.
fn sidestep_m(scenario: &Scenario, axis: usize, first_m: f64, count: f64, spacing_m: f64) -> f64 {
    let holds_points = |surface: &Surface| {
        let place_m = surface.vertices[0][axis];
        let steps = (place_m - first_m) / spacing_m;
        let is_across = surface.vertices.iter().all(|vertex| (vertex[axis] - place_m).abs() < SIDESTEP_M / 10.0);
        is_across
            && (0.0..count).contains(&steps.round())
            && (steps - steps.round()).abs() * spacing_m < SIDESTEP_M / 10.0
    };
    if scenario.scene.surfaces().iter().any(holds_points) { SIDESTEP_M } else { 0.0 }
}

/// The corners of the rectangle that holds the surfaces and the antennas.
fn footprint(scenario: &Scenario) -> [[f64; 2]; 2] {
    let antennas = scenario.transmitters.iter().chain(&scenario.receivers).map(|terminal| terminal.position);
    let vertices = scenario.scene.surfaces().iter().flat_map(|surface| surface.vertices.iter().copied());
    let (low, high) = (antennas.chain(vertices).map(|point| (point, point)))
        .reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))
        .unwrap_or_default();
    let is_open = scenario.scene.surfaces().is_empty() || high.x == low.x || high.y == low.y;
    let margin_m = if is_open { OPEN_MARGIN_M } else { 0.0 };
    [[low.x - margin_m, low.y - margin_m], [high.x + margin_m, high.y + margin_m]]
}

fn round_spacing_m([width, depth]: [f64; 2]) -> f64 {
    let least = (width * depth / USUAL_POINTS).sqrt().max(width.max(depth) / USUAL_POINTS);
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 2.5, 5.0]
        .into_iter()
        .map(|multiple| multiple * decade)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade)
}
