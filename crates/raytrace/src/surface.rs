//! One flat polygon of a scene.

use crate::{Point, PolygonFault, Vector, geometry::polygon};

/// A flat two-sided sheet: any simple polygon, convex or not.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The name under which paths mention it.
    pub name: String,
    /// The index of its material in the scene.
    pub material: usize,
    /// The outline, counter-clockwise as seen from the front.
    pub vertices: Vec<Point>,
    /// Whether the polygon is the middle of its material, which then reflects half its thickness
    /// further out on either side. Otherwise it reflects where it lies.
    pub centred: bool,
}

impl Surface {
    /// A sheet that reflects where it lies.
    pub fn new(name: impl Into<String>, material: usize, vertices: Vec<Point>) -> Self {
        Self { name: name.into(), material, vertices, centred: false }
    }

    /// Checks that the vertices make a flat simple polygon.
    pub fn validate(&self) -> Result<(), PolygonFault> {
        polygon::validate(&self.vertices)
    }

    /// The unit normal on the front.
    pub fn normal(&self) -> Vector {
        polygon::area_vector(&self.vertices).normalize()
    }

    /// The area of one side.
    pub fn area_m2(&self) -> f64 {
        polygon::area_vector(&self.vertices).norm()
    }
}
