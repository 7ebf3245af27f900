//! Floor plans.

mod centre_lines;
mod dxf;
mod outline;
mod shapes;

use std::collections::BTreeMap;

pub use centre_lines::{joined, paired};
pub use outline::{hull, lift};
pub use shapes::Drawn;

use crate::fault::Fault;

/// What a DXF file draws.
pub struct Drawing {
    /// The length of its unit, if it states one.
    pub metres: Option<f64>,
    /// Every layer that has a shape on it.
    pub layers: BTreeMap<String, Drawn>,
}

/// The drawing in an ASCII DXF file, with lines only for the layers that are wanted.
pub fn read(text: &str, is_wanted: impl Fn(&str) -> bool) -> Result<Drawing, Fault> {
    let document = dxf::read(text)?;
    Ok(Drawing { metres: document.metres, layers: shapes::draw(&document, is_wanted)? })
}
