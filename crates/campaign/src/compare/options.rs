//! How to compare, and why it may be refused.

use analysis::Settings;

use crate::{Failure, ModelError, Traces};

/// How to compare.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// Whether to give each simulated metric the range that the antennas' uncertain positions allow.
    pub position_range: bool,
    /// One standard deviation of every antenna's position along each axis, in place of the scenario's.
    pub position_uncertainty_m: Option<f64>,
    /// The paths of earlier jobs, which this one uses and adds to.
    pub traces: Option<Traces>,
}

/// Why nothing could be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompareError {
    /// The scenario in this file names no sweeps.
    #[error(
        "{0}: there is nothing to compare with; add a `[[measurements]]` table with a `receiver`, and a `file` or a `power_dbm`"
    )]
    NoMeasurements(String),
    /// Every level was left out, for these reasons.
    #[error("nothing is left to compare with:\n{}", .0.join("\n"))]
    AllLeftOut(Vec<String>),
    /// A range was asked for, but the scenario in this file gives no measured antenna an uncertainty.
    #[error("{0}: no measured antenna has a `position_uncertainty`; add it, or give --position-uncertainty")]
    NoUncertainty(String),
    /// The uncertainty of the positions is not a small positive length.
    #[error("the uncertainty of the positions is {0} m; give one above 0 and at most 1 m, such as 0.02")]
    Uncertainty(f64),
    /// One of two sweep files could not be used.
    #[error(transparent)]
    Sweep(#[from] Failure),
    /// The scenario could not be traced.
    #[error(transparent)]
    Model(#[from] ModelError),
}
