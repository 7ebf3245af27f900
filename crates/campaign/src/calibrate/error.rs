//! Why a calibration fails.

use crate::ModelError;

/// The most parameters that may be free at once.
pub(super) const MAX_PARAMETERS: usize = 400;

/// Why a scenario could not be calibrated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrateError {
    /// The scenario in this file names no measurements.
    #[error("{0}: there is nothing to fit to; add [[measurements]] with a `receiver` and a `file` or a `power_dbm`")]
    NoMeasurements(String),
    /// No sweep can be used, for these reasons.
    #[error("no sweep is left to fit to:\n{}", .0.join("\n"))]
    NoUsableSweep(Vec<String>),
    /// The scenario in this file leaves so many parameters free.
    #[error(
        "{0}: {1} parameters are free, and at most {MAX_PARAMETERS} may be; set some to \"fixed\" in [calibration]"
    )]
    TooManyParameters(String, usize),
    /// The scenario could not be traced.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The fitted scenario could not be made for this file, for this reason.
    #[error("{0}: the fitted scenario cannot be written there: {1}")]
    Rewrite(String, String),
}
