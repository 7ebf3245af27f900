//! Writes a first scenario round a plan or a mesh, with every guess beside the reason for it.

mod axes;
mod mesh;
mod places;
mod plan;
mod text;

use std::path::Path;

use text::{point, string};

use crate::{
    draft::folders,
    scenario::Scenario,
    source::{Error, Problem},
    typed::FORMAT_VERSION,
};

/// The text of a commented scenario at `path` that imports `file`: a DXF plan, a mesh or a scene.
///
/// The unit, the up axis and the materials are guesses. An error says why the file cannot be read.
pub fn starter_from(file: impl AsRef<Path>, path: impl AsRef<Path>) -> Result<String, Error> {
    let (file, path) = (file.as_ref(), path.as_ref());
    let refusal = |message: String| Error::new(vec![Problem::in_file(path, format!("not written: {message}"))]);
    import::refuse_remote(&file.to_string_lossy()).map_err(|fault| refusal(fault.message))?;
    let name = file.file_name().and_then(|name| name.to_str());
    let name = name.ok_or_else(|| refusal(format!("{} is no file with a Unicode name; rename it", file.display())))?;
    let from_there = folders::prefix(file, path).map_err(refusal)? + name;
    let (list, keys) = match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "dxf" | "dwg" => ("plans", plan::keys(file)),
        _ => ("meshes", mesh::keys(file)),
    };
    let keys = keys.map_err(refusal)?;

    let title = string(&files::excerpt(&file.file_stem().unwrap_or_default().to_string_lossy()));
    let text = |name: &str, [transmitter, receiver]: [[f64; 3]; 2]| {
        format!(
            "# Much of this is guessed. Look at the plan, and correct what is wrong.\n\
             # Lengths are in metres; x runs east, y north and z up.\n\
             version = {FORMAT_VERSION}\nname = {title}\n\n\
             # Stands for the furniture that the drawing lacks. Take it out for an empty building, or if that is drawn.\n\
             clutter = \"furnished\"\n\n\
             # The frequencies of your sweeps.\n[band]\nstart = \"950 MHz\"\nstop = \"1800 MHz\"\npoints = 1601\n\n\
             [[{list}]]\nfile = {}\n{keys}\n\
             # These two stand where there is room. Move them to where yours are.\n\
             [[transmitters]]\nname = \"tx\"\nposition = {}\nantenna = \"half_wave_dipole\"\n\n\
             [[receivers]]\nname = \"r1\"\nposition = {}\nantenna = \"half_wave_dipole\"\n",
            string(name),
            point(transmitter),
            point(receiver),
        )
    };
    // The scenario's folder need not exist yet, so it is tried out beside the file. If the guesses make no valid
    // scenario, the user is better served by its text than by nothing.
    let anywhere = [[1.0, 1.0, 1.5], [3.0, 2.0, 1.5]];
    let places = Scenario::parse(text(name, anywhere), file).ok().and_then(|scenario| places::places(&scenario));
    Ok(text(&from_there, places.map_or(anywhere, |places| places.map(Into::into))))
}
