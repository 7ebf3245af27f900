//! Why a trace is refused.

use super::work::WorkLimit;
use crate::{Limits, geometry::tolerance::REACH_M};

/// Why a trace is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// `max_interactions` is above [`Limits::MAX_INTERACTIONS`].
    #[error("`max_interactions` is {0}; set it to at most {max}", max = Limits::MAX_INTERACTIONS)]
    Interactions(usize),
    /// `max_diffractions` is above [`Limits::MAX_DIFFRACTIONS`].
    #[error("`max_diffractions` is {0}; set it to at most {max}", max = Limits::MAX_DIFFRACTIONS)]
    Diffractions(usize),
    /// An antenna's position is not finite, or is absurdly far away.
    #[error("an antenna's position is not a number within {REACH_M:e} m of the origin; give it in metres")]
    Position,
    /// The receiver with this index is where the transmitter is.
    #[error("a receiver is at the transmitter's position, where the field is infinite; move it")]
    SamePlace(usize),
    /// The reflections would pass a limit of work.
    #[error(
        "the trace needs more than {0}; lower `max_interactions` or `max_reflections` in [solver], \
         or leave out small surfaces"
    )]
    TooManyReflections(WorkLimit),
    /// Diffraction would pass a limit of work.
    #[error("diffraction needs more than {0}; lower `max_diffracted_interactions` or `max_diffractions` in [solver]")]
    TooManyDiffractions(WorkLimit),
}
