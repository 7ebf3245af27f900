//! The units of imported files.

use schemars::JsonSchema;
use serde::Deserialize;

/// The unit of a file's coordinates.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Units {
    M,
    Cm,
    Mm,
    In,
    Ft,
}

impl Units {
    pub(crate) fn metres(self) -> f64 {
        match self {
            Self::M => 1.0,
            Self::Cm => 0.01,
            Self::Mm => 0.001,
            Self::In => 0.0254,
            Self::Ft => 0.3048,
        }
    }
}
