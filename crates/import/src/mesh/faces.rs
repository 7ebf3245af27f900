//! The faces of a file, as it gives them.

use std::collections::HashMap;

use raytrace::Point;

use crate::{
    fault::Fault,
    limits::{MAX_TRIANGLES, MAX_VERTICES},
};

/// The faces of a file, in its own coordinates.
#[derive(Debug, Default)]
pub struct Mesh {
    /// The corners of all faces.
    pub vertices: Vec<Point>,
    pub(super) faces: Vec<Face>,
    /// Each distinct label, with its number.
    labels: HashMap<Label, usize>,
    /// How many triangles the faces would make.
    pub triangles: usize,
}

/// What a file calls some faces. Either name may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    /// The name of their material.
    pub material: String,
    /// The name of their object, group or solid.
    pub object: String,
}

#[derive(Debug)]
pub(super) struct Face {
    pub(super) corners: Vec<usize>,
    pub(super) label: usize,
}

impl Mesh {
    /// Each distinct label, in the order of their numbers.
    pub fn labels(&self) -> Vec<&Label> {
        let mut labels: Vec<(&Label, usize)> = self.labels.iter().map(|(label, &number)| (label, number)).collect();
        labels.sort_by_key(|&(_, number)| number);
        labels.into_iter().map(|(label, _)| label).collect()
    }

    pub(super) fn label(&mut self, label: &Label) -> usize {
        let next = self.labels.len();
        *self.labels.entry(label.clone()).or_insert(next)
    }

    pub(super) fn add_vertex(&mut self, vertex: [f64; 3]) -> Result<usize, Fault> {
        if self.vertices.len() >= 3 * MAX_TRIANGLES {
            return Err(too_many());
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
