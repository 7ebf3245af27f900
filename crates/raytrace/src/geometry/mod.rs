//! Planes, polygons and the searches on them. Nothing here knows of radio.

mod bounds;
mod bvh;
mod clipper;
pub(crate) mod convex;
mod decompose;
mod plane;
pub(crate) mod polygon;
mod span;
pub(crate) mod tolerance;

pub(crate) use bounds::{Bounds, Frame};
pub(crate) use bvh::Bvh;
pub(crate) use clipper::{Clipper, Piece};
pub(crate) use decompose::convex_pieces;
pub(crate) use plane::{Plane, reflect};
pub(crate) use span::Span;

/// A position in metres; z is up.
pub type Point = nalgebra::Point3<f64>;

/// A displacement in metres, or a direction.
pub type Vector = nalgebra::Vector3<f64>;

/// A unit vector at right angles to the unit vector given: x if that is z.
pub(crate) fn perpendicular_to(unit: &Vector) -> Vector {
    let helper = if unit.x.abs() < 0.9 { Vector::x() } else { Vector::y() };
    (helper - unit * helper.dot(unit)).normalize()
}
