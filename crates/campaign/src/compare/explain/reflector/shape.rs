//! What a missing reflector may be, and every place where it is sought.

use std::f64::consts::PI;

use analysis::quantile;
use raytrace::{Point, Scene, Vector};

use super::evidence::Evidence;

/// A reflector closer to an antenna than this only mimics the direct path.
const CLEARANCE_M: f64 = 0.3;
/// The most cells along the region's diagonal.
const MOST_CELLS: f64 = 600.0;
/// How far from the antennas a reflector is sought, and how far in a scene that surrounds them.
const REACH_M: f64 = 5.0;
const INDOOR_REACH_M: f64 = 20.0;
/// How far outside its plan a wall may really stand.
const SLACK_M: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// Something small, such as a pole, which sends its echo everywhere from one point.
    Point(Point),
    /// A flat face, on which the point of reflection moves from link to link.
    Face { normal: Vector, through: Point },
}

impl Shape {
    /// The length of the echo's path, if there is one.
    pub(super) fn length_m(&self, [from, to]: [Point; 2]) -> Option<f64> {
        match *self {
            Self::Point(point) => {
                let (out, back) = (squared_distance(point, from).sqrt(), squared_distance(to, point).sqrt());
                (out.min(back) > CLEARANCE_M).then_some(out + back)
            }
            Self::Face { normal, through } => {
                let (near, far) = (height(from, normal, through), height(to, normal, through));
                let is_seen = near * far > 0.0 && near.abs().min(far.abs()) > CLEARANCE_M;
                is_seen.then(|| (squared_distance(to, from) + 4.0 * near * far).sqrt())
            }
        }
    }

    /// Where an echo that has a length meets it.
    pub(super) fn contact(&self, [from, to]: [Point; 2]) -> Point {
        match *self {
            Self::Point(point) => point,
            Self::Face { normal, through } => {
                let (near, far) = (height(from, normal, through), height(to, normal, through));
                let crossing = from + (to - from) * (near / (near + far));
                crossing - normal * height(crossing, normal, through)
            }
        }
    }
}

/// The box in which reflectors are sought, and how finely.
pub(super) struct Region {
    low: Point,
    high: Point,
    pub(super) cell_m: f64,
    /// Antennas at much the same height cannot tell that of a point, so it is sought at theirs.
    height_m: f64,
}

impl Region {
    pub(super) fn around(evidence: &[Evidence], scene: &Scene) -> Self {
        let ends = || evidence.iter().flat_map(|link| link.ends);
        let (mut low, mut high) = bounds(ends());
        let (scene_low, scene_high) =
            bounds(scene.surfaces().iter().flat_map(|surface| surface.vertices.iter().copied()));
        for axis in 0..3 {
            low[axis] = match scene_low[axis] < low[axis] - CLEARANCE_M {
                true => (scene_low[axis] - SLACK_M).max(low[axis] - INDOOR_REACH_M),
                false => low[axis] - REACH_M,
            };
            high[axis] = match scene_high[axis] > high[axis] + CLEARANCE_M {
                true => (scene_high[axis] + SLACK_M).min(high[axis] + INDOOR_REACH_M),
                false => high[axis] + REACH_M,
            };
        }
        let error_m = evidence.iter().map(|link| link.error_m).fold(f64::MAX, f64::min);
        let height_m = quantile(ends().map(|end| end.z), 0.5).unwrap_or(0.0);
        Self { low, high, cell_m: (error_m / 1.5).max((high - low).norm() / MOST_CELLS), height_m }
    }

    pub(super) fn area_m2(&self) -> f64 {
        (self.high - self.low).xy().product()
    }

    pub(super) fn shapes(&self) -> Vec<Shape> {
        [self.points(), self.faces()].concat()
    }

    pub(super) fn contains(&self, point: Point) -> bool {
        point.inf(&self.low) == self.low && point.sup(&self.high) == self.high
    }

    fn points(&self) -> Vec<Shape> {
        let row = |y| self.steps(self.low.x, self.high.x).map(move |x| Shape::Point(Point::new(x, y, self.height_m)));
        self.steps(self.low.y, self.high.y).flat_map(row).collect()
    }

    /// Upright faces turned every way, and level ones.
    fn faces(&self) -> Vec<Shape> {
        let (centre, half) = (nalgebra::center(&self.low, &self.high), (self.high - self.low) / 2.0);
        let turns = (PI * half.xy().norm() / self.cell_m / 2.0).ceil() as usize;
        let upright =
            (0..turns).map(|turn| PI * turn as f64 / turns as f64).map(|a| Vector::new(a.cos(), a.sin(), 0.0));
        let parallel = |normal: Vector| {
            let reach_m = normal.abs().dot(&half);
            self.steps(-reach_m, reach_m)
                .map(move |offset_m| Shape::Face { normal, through: centre + normal * offset_m })
        };
        upright.chain([Vector::z()]).flat_map(parallel).collect()
    }

    fn steps(&self, from: f64, to: f64) -> impl Iterator<Item = f64> + use<> {
        let cell_m = self.cell_m;
        (0..=((to - from) / cell_m) as usize).map(move |step| from + step as f64 * cell_m)
    }
}

// These two run millions of times, and written out they are fast in a test build too.
fn squared_distance(a: Point, b: Point) -> f64 {
    (a.x - b.x).powi(2) + (a.y - b.y).powi(2) + (a.z - b.z).powi(2)
}

fn height(point: Point, normal: Vector, through: Point) -> f64 {
    normal.x * (point.x - through.x) + normal.y * (point.y - through.y) + normal.z * (point.z - through.z)
}

fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
    let nothing = (Point::from([f64::MAX; 3]), Point::from([f64::MIN; 3]));
    points.fold(nothing, |(low, high), point| (low.inf(&point), high.sup(&point)))
}
