//! Writes sweeps for other programs.

mod mat;
mod npz;
mod text;
mod variable;

use std::{
    io::{self, Write},
    path::Path,
};

use channel::amplitude_to_db;
pub use npz::NumpyArray;
use variable::Variable;

use crate::{Sweep, error::option};

/// A format in which sweeps are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Two-port Touchstone, with the sweep as S21
    #[default]
    #[cfg_attr(feature = "clap", value(name = "s2p", alias = "touchstone"))]
    Touchstone,
    /// One-port Touchstone
    #[cfg_attr(feature = "clap", value(name = "s1p"))]
    TouchstoneOnePort,
    /// Columns of frequency, level and phase
    Csv,
    /// NumPy arrays
    Npz,
    /// MATLAB variables
    Mat,
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_ascii_lowercase();
        let formats = [Self::Touchstone, Self::TouchstoneOnePort, Self::Csv, Self::Npz, Self::Mat];
        let spelt_out = (extension == "touchstone").then_some(Self::Touchstone);
        formats.into_iter().find(|format| extension == format.extension()).or(spelt_out)
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Touchstone => "s2p",
            Self::TouchstoneOnePort => "s1p",
            Self::Csv => "csv",
            Self::Npz => "npz",
            Self::Mat => "mat",
        }
    }
}

impl Sweep {
    /// Why `format` cannot hold this sweep, and what to do, if it cannot.
    pub fn misfit(&self, format: Format) -> Option<String> {
        let (extension, repeats) = (format.extension(), self.repeats.len());
        match format {
            Format::Npz | Format::Mat => None,
            _ if repeats > 1 => Some(format!(
                "a .{extension} file holds one sweep, not {repeats}; set {} to coherent, or write .npz or .mat",
                option("average")
            )),
            Format::Touchstone | Format::TouchstoneOnePort if !self.has_phase => {
                Some("the sweep has no phase, which Touchstone needs; write .csv, .npz or .mat".to_owned())
            }
            _ => None,
        }
    }

    /// Writes the sweep, with a comment of any number of lines. A [`misfit`](Self::misfit) is an error.
    pub fn write(&self, out: &mut dyn Write, format: Format, comment: &str) -> io::Result<()> {
        if let Some(reason) = self.misfit(format) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        match format {
            Format::Touchstone => text::touchstone(out, self, comment, [" 0 0", " 0 0 0 0"]),
            Format::TouchstoneOnePort => text::touchstone(out, self, comment, ["", ""]),
            Format::Csv => text::csv(out, self, comment),
            Format::Npz => npz::write(out, &self.variables(comment)),
            Format::Mat => mat::write(out, &self.variables(comment)),
        }
    }

    fn variables<'a>(&'a self, comment: &'a str) -> [(&'static str, Variable<'a>); 4] {
        let (rows, values) = (self.repeats.len(), self.repeats.iter().flatten());
        let levels = if self.has_phase {
            ("h", Variable::Complex { rows, values: values.copied().collect() })
        } else {
            ("magnitude_db", Variable::Real { rows, values: values.map(|value| amplitude_to_db(value.re)).collect() })
        };
        [
            ("frequency_hz", Variable::Real { rows: 1, values: self.hz.clone() }),
            levels,
            ("level_unit", Variable::Text(self.unit())),
            ("comment", Variable::Text(comment)),
        ]
    }
}
