//! Reads antennas' pattern files. Each format has a module.

mod columns;
mod cuts;
mod ffd;
mod msi;
mod size;
mod sphere;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use raytrace::{FarField, Pattern};

use crate::fault::Fault;

const MAX_FILE_MB: u64 = 200;

/// The pattern in a file of named columns, a Planet (MSI) file or an HFSS far-field file.
pub fn read(path: &Path) -> Result<Pattern, String> {
    let text = files::read_text(path, MAX_FILE_MB).map_err(|error| error.to_string())?;
    parse(&text).map_err(|fault| fault.in_file(path))
}

/// The pattern in the text of such a file.
pub fn parse(text: &str) -> Result<Pattern, Fault> {
    let fields: Vec<FarField> = if msi::recognises(text) {
        msi::read(text)?
    } else if ffd::recognises(text) {
        ffd::read(text)?
    } else {
        columns::read(text)?
    };
    Pattern::tabulated(fields).map_err(Fault::new)
}
