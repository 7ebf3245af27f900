//! Bounding boxes, and the axes along which they are tight.

use nalgebra::Matrix3;

use super::{Point, Vector, perpendicular_to};

/// Axes that follow a scene's main walls, so that no search depends on how the scene is turned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame(Matrix3<f64>);

impl Frame {
    /// Follows the first of these unit normals, and the next that is far from parallel to it.
    pub(crate) fn along(mut normals: impl Iterator<Item = Vector>) -> Self {
        let z = normals.next().unwrap_or_else(Vector::z);
        let across = normals.map(|normal| z.cross(&normal)).find(|across| across.norm() > 0.5);
        let y = across.map_or_else(|| perpendicular_to(&z), |across| across.normalize());
        Self(Matrix3::from_columns(&[y.cross(&z), y, z]).transpose())
    }

    #[inline]
    pub(crate) fn turn(&self, vector: &Vector) -> Vector {
        self.0 * vector
    }

    pub(crate) fn axis(&self, index: usize) -> Vector {
        self.0.row(index).transpose()
    }

    pub(crate) fn bounds(&self, points: &[Point]) -> Bounds {
        Bounds::of(points.iter().map(|point| self.turn(&point.coords)))
    }
}

/// A box along some axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) low: Vector,
    pub(crate) high: Vector,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self {
        low: Vector::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        high: Vector::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub(crate) fn of(points: impl Iterator<Item = Vector>) -> Self {
        points.fold(Self::EMPTY, |bounds, point| bounds.union(&Self { low: point, high: point }))
    }

    #[inline]
    pub(crate) fn union(&self, other: &Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    #[inline]
    pub(crate) fn centre(&self) -> Vector {
        (self.low + self.high) / 2.0
    }

    #[inline]
    pub(crate) fn size(&self) -> Vector {
        self.high - self.low
    }

    /// Half the surface, to which the chance that a random line meets the box is proportional.
    #[inline]
    pub(crate) fn half_area(&self) -> f64 {
        let size = self.size();
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    /// From a point to the nearest in the box.
    #[inline]
    pub(crate) fn distance(&self, point: &Vector) -> f64 {
        (point - point.sup(&self.low).inf(&self.high)).norm()
    }

    /// Whether the gap between the boxes is at most `margin`.
    #[inline]
    pub(crate) fn is_near(&self, other: &Self, margin: f64) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] + margin && other.low[axis] <= self.high[axis] + margin)
    }
}
