//! Meshes. A new format needs a reader that fills a [`Mesh`], and a line in [`read`].

mod faces;
mod merge;
mod obj;
mod ply;
mod stl;

use std::path::Path;

pub use faces::{Label, Mesh, too_many};
pub use merge::polygons;

use crate::fault::Fault;

/// The faces in the bytes of a file, whose name tells its format. `decode` makes text of the formats that are text.
pub fn read(path: &Path, bytes: Vec<u8>, decode: impl FnOnce(Vec<u8>) -> String) -> Result<Mesh, Fault> {
    let mesh = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "obj" => obj::read(&decode(bytes)),
        "ply" => ply::read(bytes),
        "stl" => stl::read(bytes, decode),
        _ => Err(Fault::new("this is not an .obj, .ply or .stl file; export one, or put a DXF plan under [[plans]]")),
    }?;
    if mesh.faces.is_empty() {
        return Err(Fault::new("there are no faces in it; export surfaces, not points or lines"));
    }
    Ok(mesh)
}
