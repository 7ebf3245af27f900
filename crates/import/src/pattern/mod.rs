//! Reads antennas' pattern files. Each format has a module.

mod columns;
mod cst;
mod cuts;
mod ffd;
mod msi;
mod size;
mod sphere;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use raytrace::{FarField, Pattern, Polarization};

use crate::fault::Fault;

const MAX_FILE_MB: u64 = 200;

/// What a pattern file says of its antenna.
#[derive(Debug)]
pub struct Table {
    /// The field in each direction.
    pub pattern: Pattern,
    /// The polarisation that it states beside a pattern that has none, or why what it states is unclear.
    pub polarization: Result<Option<Polarization>, Fault>,
}

/// The pattern in a file of named columns, a Planet (MSI) file, or a far field from HFSS or CST.
pub fn read(path: &Path) -> Result<Table, String> {
    let text = files::read_text(path, MAX_FILE_MB).map_err(|error| error.to_string())?;
    parse(&text).map_err(|fault| fault.in_file(path))
}

/// The pattern in the text of such a file.
pub fn parse(text: &str) -> Result<Table, Fault> {
    let mut polarization = Ok(None);
    let fields: Vec<FarField> = if msi::recognises(text) {
        polarization = msi::polarization(text);
        msi::read(text)?
    } else if cst::recognises(text) {
        cst::read(text)?
    } else if ffd::recognises(text) {
        ffd::read(text)?
    } else {
        columns::read(text)?
    };
    Ok(Table { pattern: Pattern::tabulated(fields).map_err(Fault::new)?, polarization })
}
