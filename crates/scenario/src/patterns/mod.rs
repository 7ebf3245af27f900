//! Reads antennas' pattern files and S11 sweeps. Each format has a module.

mod columns;
mod cuts;
mod ffd;
mod msi;
mod sphere;
#[cfg(test)]
mod tests;

use std::path::Path;

use raytrace::{FarField, Mismatch, Pattern};

use crate::fault::Fault;

const MAX_FILE_MB: u64 = 200;
/// The most directions in a pattern, over all its frequencies.
const MAX_SAMPLES: usize = 5_000_000;
const MAX_FREQUENCIES: usize = 2001;

/// The pattern in a file of named columns, a Planet (MSI) file or an HFSS far-field file.
pub(crate) fn read_pattern(path: &Path) -> Result<Pattern, String> {
    let text = files::read_text(path, MAX_FILE_MB).map_err(|error| error.to_string())?;
    parse(&text).map_err(|fault| fault.in_file(path))
}

/// The mismatch in a sweep of S11, in any format that an instrument's sweep can have.
pub(crate) fn read_mismatch(path: &Path) -> Result<Mismatch, String> {
    let mut options = instrument::Options::default();
    options.parameter = Some("S11".to_owned());
    let sweep = instrument::read(&[path.to_owned()], &options).map_err(|error| error.to_string())?;
    let is_placeholder = sweep.warnings().iter().any(|warning| warning.kind == instrument::WarningKind::Placeholder);
    if is_placeholder || sweep.unit() != "dB" {
        let message = "the file holds no measured S11; save the antenna's reflection as a one-port file";
        return Err(Fault::new(message).in_file(path));
    }
    let reflections = sweep.frequencies().zip(sweep.values().iter().map(|value| value.norm()));
    Mismatch::new(reflections).map_err(|error| Fault::new(error).in_file(path))
}

fn parse(text: &str) -> Result<Pattern, Fault> {
    let fields: Vec<FarField> = if msi::recognises(text) {
        msi::read(text)?
    } else if ffd::recognises(text) {
        ffd::read(text)?
    } else {
        columns::read(text)?
    };
    Pattern::tabulated(fields).map_err(Fault::new)
}

/// Counts a pattern's size against the limits.
#[derive(Default)]
struct Size {
    samples: usize,
    frequencies: usize,
}

impl Size {
    /// Adds a frequency with so many directions, which begins on `line`.
    fn add(&mut self, samples: usize, line: usize) -> Result<(), Fault> {
        (self.samples, self.frequencies) = (self.samples.saturating_add(samples), self.frequencies + 1);
        if self.samples > MAX_SAMPLES || self.frequencies > MAX_FREQUENCIES { Err(too_large(line)) } else { Ok(()) }
    }
}

fn too_large(line: usize) -> Fault {
    let limits = format!("the limit of {MAX_SAMPLES} directions in all, or of {MAX_FREQUENCIES} frequencies");
    Fault::at(line, format!("the pattern is over {limits}; export it with coarser steps"))
}

/// Each line that is not blank, with its number.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines =
        (1..).zip(text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c))));
    lines.filter(|(_, line)| !line.is_empty())
}

/// The `N` numbers of a line, whatever separates them.
fn numbers<const N: usize>(line: &str) -> Option<[f64; N]> {
    files::Separator::ALL.into_iter().find_map(|separator| {
        let cells = separator.split(line);
        // No angle or level is in the thousands, so a comma that does not separate marks decimals.
        let number = |cell: &str| cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
        cells.iter().map(|cell| number(cell)).collect::<Option<Vec<_>>>()?.try_into().ok()
    })
}

fn expected(line: usize, what: &str, found: &str) -> Fault {
    Fault::at(line, format!("expected {what}, but found `{}`; mend the file or export it again", files::excerpt(found)))
}

fn cut_short(text: &str) -> Fault {
    Fault::at(text.lines().count(), "the file ends before the pattern does; export it again")
}
