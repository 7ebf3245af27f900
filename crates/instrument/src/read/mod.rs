//! From a file's bytes to sweeps. Each format has a module that turns it into traces.

mod arrays;
mod cells;
mod choose;
mod citi;
mod columns;
mod complex;
mod impulse;
mod mdif;
mod notation;
mod numbers;
mod screen;
mod sdr;
mod table;
mod tidy;
mod touchstone;
mod trace;
mod unpack;
mod workbook;

use std::path::Path;

use cells::Text;
use flate2::read::MultiGzDecoder;
pub(crate) use impulse::Purpose;
use trace::Contents;

use crate::{
    Error, Options, Sweep,
    error::{Fault, fault},
    limits,
    warning::Warnings,
};

/// The sweeps of the chosen trace: one, unless the options ask to average those in a file.
pub(crate) fn file(path: &Path, options: &Options, purpose: Purpose) -> Result<Vec<Sweep>, Error> {
    let bytes = match options.held.get(path) {
        Some(bytes) => Ok(bytes.to_vec()),
        None => files::read_bytes(path, limits::MAX_FILE_MB).map_err(|error| fault!("{}", error.reason())),
    };
    bytes.and_then(|bytes| sweeps(bytes, path, options, purpose)).map_err(|fault| fault.in_file(path))
}

fn sweeps(bytes: Vec<u8>, path: &Path, options: &Options, purpose: Purpose) -> Result<Vec<Sweep>, Fault> {
    let mut warnings = Warnings::about(path);
    let Contents { format, traces } = match bytes.starts_with(b"\x1f\x8b") {
        true => {
            let unpacked = unpack::Unpacker::new().unpack(MultiGzDecoder::new(&bytes[..]))?;
            contents(unpacked, &path.with_extension(""), options, &mut warnings)?
        }
        false => contents(bytes, path, options, &mut warnings)?,
    };
    let mut runs = Vec::new();
    for trace in choose::traces(&traces, options, &mut warnings)? {
        runs.extend(tidy::runs(trace, &mut warnings)?);
        limits::at_most(limits::MAX_COLUMNS, runs.len(), "sweeps in a file")?;
    }
    let (mut sweeps, mut numbers) = (Vec::new(), 0);
    for run in choose::runs(runs, options, &mut warnings)? {
        let sweep = run.sweep(format, options, purpose, warnings.clone())?;
        numbers += 2 * sweep.hz.len() * sweep.repeats.len();
        limits::at_most(limits::MAX_NUMBERS, numbers, "numbers in a measurement")?;
        sweeps.push(sweep);
    }
    Ok(sweeps)
}

fn contents(bytes: Vec<u8>, path: &Path, options: &Options, warnings: &mut Warnings) -> Result<Contents, Fault> {
    if let Some(sheets) = files::worksheets(&bytes, limits::MAX_FILE_MB) {
        return workbook::read(&sheets.map_err(|error| fault!("{error}"))?, options, warnings);
    }
    if let Some(contents) = arrays::read(&bytes, options) {
        return contents;
    }
    screen::text(&bytes)?;
    let decoded = files::decode(bytes);
    let text = Text::new(&decoded)?;
    if let Some(contents) = arrays::read_text(&text, options) {
        contents
    } else if citi::recognises(&text) {
        citi::read(&text, options)
    } else if mdif::recognises(&text) {
        mdif::read(&text, options)
    } else if sdr::recognises(&text) {
        sdr::read(&text, options, warnings)
    } else if touchstone::recognises(&text, path) {
        touchstone::read(&text, path, warnings)
    } else {
        table::read(&text, "", options, warnings)
    }
}
