//! The faces of a file, as it gives them.

use std::{collections::HashMap, path::PathBuf};

use nalgebra::Matrix4;
use raytrace::{Itu, Point};

use crate::{
    fault::Fault,
    geometry::{area_vector, bounds},
    limits::{MAX_TRIANGLES, MAX_VERTICES},
};

/// The faces of a file, in its own coordinates.
#[derive(Debug, Default)]
pub struct Mesh {
    /// The corners of all faces.
    pub vertices: Vec<Point>,
    faces: Vec<Face>,
    labels: Vec<Label>,
    /// The number of the label with each pair of names.
    numbers: HashMap<[String; 2], usize>,
    /// How many triangles the faces would make.
    pub triangles: usize,
    /// The axis that points up, if the format fixes that and that lengths are in metres.
    pub axes: Option<Axes>,
    /// The files that were read, the named one first.
    pub files: Vec<PathBuf>,
    /// What had to be guessed to read them.
    pub notes: Vec<String>,
}

/// The axes that a format prescribes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axes {
    /// As in glTF.
    YUp,
    /// As in Sionna's scenes.
    ZUp,
}

/// What a file calls some faces. Either name may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// The name of their material.
    pub material: String,
    /// The name of their object, group or solid.
    pub object: String,
    /// What that material is to a wave, if the file says so.
    pub radio: Option<RadioMaterial>,
}

/// A slab of one substance, as Sionna RT describes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RadioMaterial {
    /// The substance of ITU-R P.2040, unless it has a permittivity of its own.
    pub itu: Option<&'static str>,
    /// The real relative permittivity.
    pub permittivity: Option<f64>,
    /// The conductivity that goes with that.
    pub conductivity_s_m: Option<f64>,
    /// Where the file gives none it is 0.1 m, as for Sionna.
    pub thickness_m: f64,
    /// The scattering coefficient.
    pub scattering: Option<f64>,
}

impl Default for RadioMaterial {
    fn default() -> Self {
        Self { itu: None, permittivity: None, conductivity_s_m: None, thickness_m: 0.1, scattering: None }
    }
}

impl RadioMaterial {
    /// What a name such as `itu_concrete` stands for. Blender numbers its copies, as in `itu_concrete.001`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace('-', "_");
        let itu = Itu::named(name.trim_start_matches("mat_").strip_prefix("itu_")?.split('.').next()?)?;
        Some(Self { itu: Some(itu.name()), ..Self::default() })
    }
}

#[derive(Debug)]
struct Face {
    corners: Vec<usize>,
    label: usize,
}

impl Mesh {
    pub(super) fn with_axes(axes: Axes) -> Self {
        Self { axes: Some(axes), ..Self::default() }
    }

    /// Each distinct label, in the order of their numbers.
    pub fn labels(&self) -> Vec<&Label> {
        self.labels.iter().collect()
    }

    /// Each face's corners, and the number of its label.
    pub fn faces(&self) -> impl Iterator<Item = (&[usize], usize)> {
        self.faces.iter().map(|face| (&face.corners[..], face.label))
    }

    /// The lowest and the highest corner of the box round all faces.
    pub fn extent(&self) -> (Point, Point) {
        bounds(self.faces.iter().flat_map(|face| &face.corners).map(|&corner| &self.vertices[corner]))
    }

    /// The area of the faces of each label, which is in square metres once the vertices are in metres.
    pub fn areas_m2(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.labels.len()];
        for (corners, label) in self.faces() {
            areas[label] +=
                area_vector(&corners.iter().map(|&corner| self.vertices[corner]).collect::<Vec<_>>()).norm();
        }
        areas
    }

    pub(super) fn label(&mut self, label: &Label) -> usize {
        *self.numbers.entry([label.material.clone(), label.object.clone()]).or_insert_with(|| {
            self.labels.push(label.clone());
            self.labels.len() - 1
        })
    }

    /// Adds all faces of another mesh, moved and under one label.
    pub(super) fn add_part(&mut self, part: &Self, transform: &Matrix4<f64>, label: &Label) -> Result<(), Fault> {
        let number = if part.faces.is_empty() { 0 } else { self.label(label) };
        self.add_moved(part, transform, |_| number)
    }

    /// The same under their own labels.
    pub(super) fn add_copy(&mut self, part: &Self, transform: &Matrix4<f64>) -> Result<(), Fault> {
        let numbers: Vec<usize> = part.labels.iter().map(|label| self.label(label)).collect();
        self.add_moved(part, transform, |label| numbers[label])
    }

    fn add_moved(
        &mut self,
        part: &Self,
        transform: &Matrix4<f64>,
        relabel: impl Fn(usize) -> usize,
    ) -> Result<(), Fault> {
        let first = self.vertices.len();
        for vertex in &part.vertices {
            self.add_vertex(transform.transform_point(vertex).into())?;
        }
        // A mirror image keeps its fronts.
        let is_mirrored = transform.fixed_view::<3, 3>(0, 0).determinant() < 0.0;
        part.faces().try_for_each(|(corners, label)| {
            let mut corners: Vec<usize> = corners.iter().map(|corner| first + corner).collect();
            if is_mirrored {
                corners.reverse();
            }
            self.add_face(corners, relabel(label))
        })
    }

    pub(super) fn add_vertex(&mut self, vertex: [f64; 3]) -> Result<usize, Fault> {
        if self.vertices.len() >= 3 * MAX_TRIANGLES {
            return Err(too_many());
        }
        if !vertex.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(Fault::new("a vertex is not a finite number; export the file again"));
        }
        self.vertices.push(vertex.into());
        Ok(self.vertices.len() - 1)
    }

    pub(super) fn add_face(&mut self, corners: Vec<usize>, label: usize) -> Result<(), Fault> {
        self.triangles += corners.len().max(3) - 2;
        if corners.len() > MAX_VERTICES {
            return Err(Fault::new(format!("a face has over the limit of {MAX_VERTICES} vertices; export triangles")));
        }
        if self.triangles > MAX_TRIANGLES {
            return Err(too_many());
        }
        self.faces.push(Face { corners, label });
        Ok(())
    }
}

/// The refusal of more triangles than the limit, in one file or in several.
pub fn too_many() -> Fault {
    Fault::new(format!("this passes the limit of {MAX_TRIANGLES} triangles; leave out small objects"))
}
