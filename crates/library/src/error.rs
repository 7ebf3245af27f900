//! The one error type.

use std::path::PathBuf;

use files::excerpt;

/// The result of any of Feixe's jobs.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job failed. It displays as the program's message: the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario has mistakes.
    #[error(transparent)]
    Scenario(#[from] scenario::Error),
    /// A sweep cannot be used.
    #[error(transparent)]
    Sweep(#[from] instrument::Error),
    /// An option for reading sweeps is out of range.
    #[error(transparent)]
    ReadOption(#[from] instrument::OptionError),
    /// A choice that the metrics depend on is out of range.
    #[error(transparent)]
    Settings(#[from] analysis::SettingsError),
    /// The scenario could not be traced.
    #[error(transparent)]
    Model(#[from] campaign::ModelError),
    /// Nothing could be compared.
    #[error(transparent)]
    Compare(#[from] campaign::CompareError),
    /// Nothing could be fitted.
    #[error(transparent)]
    Calibrate(#[from] campaign::CalibrateError),
    /// No map was made.
    #[error(transparent)]
    Map(#[from] campaign::MapError),
    /// Nothing was exported.
    #[error(transparent)]
    Export(#[from] campaign::ExportError),
    /// An array tells no directions.
    #[error(transparent)]
    Scan(#[from] analysis::ScanError),
    /// A file was not written.
    #[error(transparent)]
    Write(#[from] files::WriteError),
    /// Another thread stopped the job.
    #[error(transparent)]
    Cancelled(#[from] campaign::Cancelled),
    /// No antenna has this name.
    #[error("the {owner} has no {kind} `{}`; {remedy}", excerpt(name))]
    #[non_exhaustive]
    UnknownName {
        /// `scenario` or `simulation`.
        owner: &'static str,
        /// `transmitter` or `receiver`.
        kind: &'static str,
        /// The name that was asked for.
        name: String,
        /// Which names there are.
        remedy: String,
    },
    /// What was asked does not suit this file, for this reason.
    #[error("{}: {}", .0.display(), .1)]
    Unsuitable(PathBuf, String),
}

impl Error {
    /// Whether a sweep is at fault, in whichever job.
    pub fn is_of_a_sweep(&self) -> bool {
        matches!(
            self,
            Self::Sweep(_)
                | Self::Compare(campaign::CompareError::Sweep(_))
                | Self::Calibrate(campaign::CalibrateError::NoUsableSweep(_))
        )
    }

    pub(crate) fn unknown_name<'a>(
        owner: &'static str,
        kind: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a String> + Clone,
    ) -> Self {
        let some: Vec<_> = known.clone().take(5).map(|name| format!("`{}`", excerpt(name))).collect();
        let remedy = files::did_you_mean(name, known).unwrap_or_else(|| match some.is_empty() {
            true => "it has none at all".to_owned(),
            false => format!("name one such as {}", some.join(", ")),
        });
        Self::UnknownName { owner, kind, name: name.to_owned(), remedy }
    }
}
