//! Rings of points, and the tolerances with which they are compared.

use raytrace::{Point, Vector};

/// A position within a plane, in metres.
pub type Point2 = nalgebra::Point2<f64>;

/// Surfaces this close to each other touch, and this close to one plane lie in it. Nobody measures a room more finely.
pub const SAME_M: f64 = 1e-3;

/// A polygon narrower than this is left over from rounding.
pub const SLIVER_M: f64 = 1e-6;

/// Each side of a ring as its two ends.
pub fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + Clone {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Along the normal from which the ring runs counter-clockwise, with the area as its length.
pub fn area_vector(ring: &[Point]) -> Vector {
    sides(ring).map(|(a, b)| (a - ring[0]).cross(&(b - ring[0]))).sum::<Vector>() / 2.0
}

/// The rectangle that stands `height_m` high on the line from `a` to `b`. Its front is on the left of that line.
pub fn upright(a: Point, b: Point, height_m: f64) -> Vec<Point> {
    let up = Vector::z() * height_m;
    vec![b, a, a + up, b + up]
}

/// The point of the segment from `a` to `b` that is nearest to `point`.
pub fn nearest_on_segment<const N: usize>(
    point: nalgebra::Point<f64, N>,
    (a, b): (nalgebra::Point<f64, N>, nalgebra::Point<f64, N>),
) -> nalgebra::Point<f64, N> {
    let share = (point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
    a + (b - a) * share.clamp(0.0, 1.0)
}

/// The cube of this size in which a point lies, as a key for finding those that coincide.
pub fn cell(point: Point, size_m: f64) -> [i64; 3] {
    point.map(|x| (x / size_m).round() as i64).into()
}

/// A place, for a message.
pub fn describe(point: &Point) -> String {
    let [x, y, z] = [point.x, point.y, point.z].map(|metres| (metres * 100.0).round() / 100.0 + 0.0);
    format!("[{x}, {y}, {z}]")
}
