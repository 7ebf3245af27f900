//! Fits the smallest model that predicts: the measuring system, the clutter, a few materials and the antennas.

mod advice;
mod antennas;
mod constructions;
mod delay;
mod error;
mod fit;
mod folds;
mod job;
mod ladder;
mod observation;
mod parameters;
mod places;
mod prediction;
mod ranges;
mod result;
mod rewrite;
mod sample;
mod score;
mod solver;
mod summary;
mod surrogate;
mod target;

pub use error::CalibrateError;
pub use job::{CalibrateOptions, calibrate};
pub use result::{
    AntennaCorrection, Calibration, Determination, FitError, FitErrors, FittedConstruction, FittedLink,
    FittedParameter, FittedProfile, LeaveOut, LinkFigures, Quantity, Rung, Step, SuggestedPlace,
};
