//! Why an antenna is refused.

/// Why an antenna cannot be made or used, and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct AntennaError(pub(super) String);
