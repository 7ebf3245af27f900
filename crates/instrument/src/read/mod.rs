//! From a file's bytes to sweeps. Each format has a module that turns it into [`Trace`]s.

mod arrays;
mod cells;
mod choose;
mod citi;
mod columns;
mod label;
mod table;
mod tidy;
mod touchstone;
mod trace;

use std::path::Path;

pub(crate) use arrays::mat_codes;
use cells::Text;
pub(crate) use label::Label;
use trace::{Contents, Trace};

use crate::{
    Error, Options, Sweep,
    error::{Fault, fault},
    limits,
    warning::Warnings,
};

/// The sweeps of the chosen trace: one, unless the options ask to average those in a file.
pub(crate) fn file(path: &Path, options: &Options) -> Result<Vec<Sweep>, Error> {
    let bytes = match options.held.get(path) {
        Some(bytes) => Ok(bytes.to_vec()),
        None => files::read_bytes(path, limits::MAX_FILE_MB).map_err(|error| fault!("{}", error.reason())),
    };
    bytes.and_then(|bytes| sweeps(bytes, path, options)).map_err(|fault| fault.in_file(path))
}

fn sweeps(bytes: Vec<u8>, path: &Path, options: &Options) -> Result<Vec<Sweep>, Fault> {
    let mut warnings = Warnings::about(path);
    let Contents { format, traces } = contents(bytes, path, options, &mut warnings)?;
    let chosen = choose::traces(&traces, options, &mut warnings)?;
    let sweeps = chosen.into_iter().map(|trace: &Trace| tidy::sweeps(trace, format, warnings.clone()));
    let sweeps: Vec<Sweep> = sweeps.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    choose::sweeps(sweeps, options)
}

fn contents(bytes: Vec<u8>, path: &Path, options: &Options, warnings: &mut Warnings) -> Result<Contents, Fault> {
    if let Some(contents) = arrays::read(&bytes, options) {
        return contents;
    }
    refuse_foreign(&bytes)?;
    let decoded = files::decode(bytes);
    let text = Text::new(&decoded)?;
    if citi::recognises(&text) {
        citi::read(&text, options)
    } else if touchstone::recognises(&text, path) {
        touchstone::read(&text, path, warnings)
    } else {
        table::read(&text, options, warnings)
    }
}

/// Names the files that are often mistaken for an exported trace.
fn refuse_foreign(bytes: &[u8]) -> Result<(), Fault> {
    const SIGNATURES: [(&[u8], &str); 7] = [
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
        (b"%PDF", "a PDF document"),
        (b"\x89HDF", "an HDF5 file"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
        (b"version https://git-lfs", "a Git LFS pointer"),
    ];
    match SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        Some((_, kind)) => Err(fault!("this is {kind}, not a sweep; save the trace as Touchstone or CSV")),
        None => Ok(()),
    }
}
