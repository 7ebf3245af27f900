//! Meshes: [`load`] gives the faces of a file, and [`surfaces()`] what they are to a wave.

mod faces;
mod read;
mod surfaces;

pub use faces::{Axes, Label, Mesh, RadioMaterial, too_many};
pub use read::load;
pub use surfaces::{Account, Model, Resolution, Substance, surfaces};
