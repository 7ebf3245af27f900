//! Finds two places for antennas in a scene that nobody has looked at yet.

use std::f64::consts::TAU;

use raytrace::{Point, Vector};

use crate::{
    check::{antennas::in_a_solid, survey::Survey},
    geometry::bounds,
    scenario::Scenario,
};

/// How many places are tried along each side of the scene.
const STEPS: u32 = 16;

/// How far above its floor an antenna stands, if there is room.
const HEIGHT_M: f64 = 1.5;

/// More room than this is no better.
const ENOUGH_M: f64 = 0.8;

/// A place with less room is taken only if there is no other.
const CRAMPED_M: f64 = 0.3;

/// Round a narrower scene, such as one wall, the space beside it is tried too.
const MIN_SIDE_M: f64 = 2.0;

/// The most enclosed and roomy place near the middle, and another some way from it.
pub(super) fn places(scenario: &Scenario) -> Option<[Point; 2]> {
    let survey = Survey::new(scenario);
    let (low, high) = bounds(scenario.scene.surfaces().iter().flat_map(|surface| &surface.vertices));
    let own = Some(high - low).filter(|size| size.x.is_finite())?;
    let size = own.sup(&Vector::repeat(MIN_SIDE_M));
    let low = low - (size - own).xy().push(0.0) / 2.0;
    let share = |step: u32| (f64::from(step) + 0.45) / f64::from(STEPS);
    let mut spots = Vec::new();
    // Foundations may lie below the lowest floor.
    for above_m in [HEIGHT_M.min(size.z / 2.0), 2.0 * HEIGHT_M].into_iter().filter(|&it| it <= size.z) {
        for (column, row) in (0..STEPS).flat_map(|column| (0..STEPS).map(move |row| (column, row))) {
            let point = low + Vector::new(size.x * share(column), size.y * share(row), above_m);
            spots.push((point, merit(&survey, point) - above_m / 100.0));
        }
    }
    let best = |from: Point, apart_m: f64| {
        let worth =
            |&(point, merit): &(Point, f64)| merit - ((point - from).xy().norm() - apart_m).abs() / size.norm() / 10.0;
        let others = spots.iter().filter(|(point, _)| point.xy() != from.xy());
        others.max_by(|a, b| worth(a).total_cmp(&worth(b))).map(|&(point, _)| point)
    };
    let first = best(low + size / 2.0, 0.0)?;
    Some([first, best(first, (size.xy().norm() / 3.0).min(8.0))?])
}

/// Up to one each for having walls all round, a floor and a ceiling, and room.
fn merit(survey: &Survey, point: Point) -> f64 {
    let hit_m = |direction: Vector| survey.first_hit(point, direction).map(|(_, distance_m)| distance_m);
    let level = (0..8).map(|step| (f64::from(step) * TAU / 8.0 + 0.01).sin_cos());
    let walls: Vec<f64> = level.filter_map(|(sin, cos)| hit_m(Vector::new(cos, sin, 0.0))).collect();
    let slabs: Vec<f64> = [Vector::z(), -Vector::z()].into_iter().filter_map(hit_m).collect();
    let room_m = walls.iter().chain(&slabs).copied().fold(ENOUGH_M, f64::min);
    if room_m < CRAMPED_M || in_a_solid(survey, point).is_some() {
        return room_m - ENOUGH_M;
    }
    walls.len() as f64 / 8.0 + slabs.len() as f64 / 2.0 + room_m / ENOUGH_M
}
