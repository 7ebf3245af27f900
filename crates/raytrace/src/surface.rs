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
    /// The thickness at which it is drawn, if that is to replace its material's. The material's cavities take up the
    /// difference, or else its thickest layers.
    pub thickness_m: Option<f64>,
    /// Whether it is one face of a solid, with its front outwards. It then reflects only on its front, and a path that
    /// enters the solid and leaves it again has passed one wall. This changes nothing for an opaque material.
    pub is_solid: bool,
    /// Whether it is too small or too curved to be a mirror. It still blocks or attenuates the exact paths that cross
    /// it, but reflects none and has no edges. What it reflects is left to the rays.
    pub is_detail: bool,
    /// For a triangle of a curved thing, that thing's unit normals at its vertices.
    pub normals: Option<Box<[Vector; 3]>>,
}

impl Surface {
    /// A sheet that reflects where it lies.
    pub fn new(name: impl Into<String>, material: usize, vertices: Vec<Point>) -> Self {
        Self {
            name: name.into(),
            material,
            vertices,
            centred: false,
            thickness_m: None,
            is_solid: false,
            is_detail: false,
            normals: None,
        }
    }

    /// Checks that the vertices make a flat simple polygon.
    pub fn validate(&self) -> Result<(), PolygonFault> {
        polygon::validate(&self.vertices)
    }

    /// The unit normal on the front.
    pub fn normal(&self) -> Vector {
        polygon::area_vector(&self.vertices).normalize()
    }

    /// The unit normal on the front at one of its points, which follows [`Self::normals`] if it has them.
    pub fn normal_at(&self, point: &Point) -> Vector {
        let (Some(normals), &[a, b, c]) = (&self.normals, &self.vertices[..]) else { return self.normal() };
        let flat = (b - a).cross(&(c - a));
        let weights =
            [(b, c), (c, a), (a, b)].map(|(from, to)| (from - point).cross(&(to - point)).dot(&flat).max(0.0));
        let blend: Vector = normals.iter().zip(weights).map(|(normal, weight)| normal * weight).sum();
        blend.try_normalize(0.0).unwrap_or_else(|| flat.normalize())
    }

    /// Makes its back its front.
    pub fn turn_over(&mut self) {
        self.vertices.reverse();
        if let Some(normals) = &mut self.normals {
            **normals = [-normals[2], -normals[1], -normals[0]];
        }
    }

    /// The area of one side.
    pub fn area_m2(&self) -> f64 {
        polygon::area_vector(&self.vertices).norm()
    }
}
