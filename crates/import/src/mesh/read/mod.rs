//! A new format needs a reader that fills a [`Mesh`], and a line in [`load`].

mod accessor;
mod gltf;
mod inputs;
mod mitsuba;
mod obj;
mod ply;
mod shapes;
mod stl;
#[cfg(test)]
mod tests;
mod xml;

use std::path::Path;

use self::inputs::Inputs;
use super::faces::Mesh;
use crate::{fault::Fault, remote::refuse_remote};

/// The faces of a file, whose name tells its format, and of the files that it refers to. Nothing is fetched. A
/// refusal names the file, the cause and the remedy.
pub fn load(path: &Path) -> Result<Mesh, String> {
    let mut inputs = Inputs::default();
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    refuse_remote(&path.to_string_lossy()).map_err(|fault| fault.message)?;
    let mesh = match extension.as_str() {
        "obj" => obj::read(&inputs.text(path)?),
        "ply" => ply::read(inputs.bytes(path)?),
        "stl" => stl::read(inputs.bytes(path)?, |bytes| inputs.decode(path, bytes)),
        "gltf" | "glb" => gltf::read(&inputs.bytes(path)?, path, &mut inputs),
        "xml" => Ok(mitsuba::read(path, &mut inputs)?),
        "ifc" => Err(Fault::new("IFC is not read directly; convert it with IfcOpenShell, as docs/importing.md shows")),
        _ => Err(Fault::new(
            "this is not an .obj, .ply, .stl, .gltf or .glb file, nor a Mitsuba scene in .xml; export one, or put a \
             DXF plan under [[plans]]",
        )),
    };
    let mut mesh = mesh.map_err(|fault| fault.in_file(path))?;
    if mesh.triangles == 0 {
        return Err(Fault::new("there are no faces in it; export surfaces, not points or lines").in_file(path));
    }
    (mesh.files, mesh.notes) = (inputs.paths, inputs.notes);
    Ok(mesh)
}
