//! Files of named arrays: MATLAB, Octave, NumPy and HDF5.

mod element;
mod hdf5;
mod mat;
mod mat4;
mod names;
mod npy;
mod octave;
mod sheets;
mod variables;

use variables::Variables;

use super::{cells::Text, columns, trace::Contents};
use crate::{Options, error::Fault};

/// The traces of a binary file of arrays, or `None` if it is none.
pub(super) fn read(bytes: &[u8], options: &Options) -> Option<Result<Contents, Fault>> {
    let mut variables = Variables::default();
    let (format, result) = if hdf5::recognises(bytes) {
        (if bytes.starts_with(b"MATLAB") { "MATLAB 7.3" } else { "HDF5" }, hdf5::read(bytes, &mut variables))
    } else if mat::recognises(bytes) {
        ("MATLAB 5", mat::read(bytes, &mut variables))
    } else if bytes.starts_with(npy::MAGIC) {
        ("NumPy array", npy::read(bytes, "", &mut variables))
    } else if bytes.starts_with(b"PK\x03\x04") {
        ("NumPy archive", npy::read_archive(bytes, &mut variables))
    } else if mat4::recognises(bytes) {
        ("MATLAB 4", mat4::read(bytes, &mut variables))
    } else {
        return None;
    };
    Some(result.and_then(|()| contents(format, variables, options)))
}

/// Those of Octave's text, or `None` if it is other text.
pub(super) fn read_text(text: &Text, options: &Options) -> Option<Result<Contents, Fault>> {
    let mut variables = Variables::default();
    let read = octave::recognises(text).then(|| octave::read(text, &mut variables))?;
    let contents = read.and_then(|()| contents("Octave text", variables, options));
    Some(contents.map_err(|fault| fault.at(text.is_open_ended.then(|| text.last_line()))))
}

fn contents(format: &'static str, mut variables: Variables, options: &Options) -> Result<Contents, Fault> {
    variables.gather_points();
    Ok(Contents { format, traces: columns::traces(&sheets::of(&variables, options)?, options)? })
}
