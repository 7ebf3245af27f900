//! What the user should know about a sweep that could still be used.

use std::{fmt, path::Path};

use serde::Serialize;

/// Something that was assumed, mended or looks wrong, with its remedy.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// The file that it is about.
    pub file: String,
    /// The finding and its remedy.
    pub message: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningKind {
    /// The file leaves a unit or a meaning open, and the numbers allow only one likely answer.
    Assumption,
    /// The file holds several traces or sweeps, and the first was taken.
    Choice,
    /// The trace is a filler or a copy, not a measurement.
    Placeholder,
    /// The trace is a reflection, not a transmission.
    Reflection,
    /// Part of the file is missing or was passed over.
    Incomplete,
    /// The frequencies were sorted, rebuilt or resampled.
    Grid,
    /// Single points stand far above their neighbours.
    Spurs,
    /// The reference does not suit the sweep well.
    Reference,
    /// Repeated sweeps partly cancel when they are averaged coherently.
    Drift,
    /// The levels are received power, not the channel's gain.
    AbsoluteLevel,
    /// The numbers do not suit what the file says they are.
    Implausible,
}

impl WarningKind {
    /// The name that it is serialised under.
    pub fn name(self) -> &'static str {
        match self {
            Self::Assumption => "assumption",
            Self::Choice => "choice",
            Self::Placeholder => "placeholder",
            Self::Reflection => "reflection",
            Self::Incomplete => "incomplete",
            Self::Grid => "grid",
            Self::Spurs => "spurs",
            Self::Reference => "reference",
            Self::Drift => "drift",
            Self::AbsoluteLevel => "absolute_level",
            Self::Implausible => "implausible",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&files::printable(&format!("{}: {}", self.file, self.message)))
    }
}

/// Collects the warnings about one file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Warnings {
    file: String,
    pub(crate) list: Vec<Warning>,
}

impl Warnings {
    pub(crate) fn about(path: &Path) -> Self {
        Self { file: path.display().to_string(), list: Vec::new() }
    }

    pub(crate) fn add(&mut self, kind: WarningKind, message: String) {
        self.absorb([Warning { kind, file: self.file.clone(), message }]);
    }

    /// Takes over other warnings. What is true of a hundred repeats is said once.
    pub(crate) fn absorb(&mut self, others: impl IntoIterator<Item = Warning>) {
        for other in others {
            if !self.list.iter().rev().take(100).any(|known| known.message == other.message) {
                self.list.push(other);
            }
        }
    }
}

/// Adds a formatted warning of some [`WarningKind`] to [`Warnings`].
macro_rules! warning {
    ($warnings:expr, $kind:ident, $($message:tt)*) => {
        $warnings.add($crate::WarningKind::$kind, format!($($message)*))
    };
}
pub(crate) use warning;
