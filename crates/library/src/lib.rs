//! Feixe's jobs, with owned results and one error type. Use it through the package `feixe`.
//!
//! It is a crate of its own because that package also holds the program, which calls it.

mod analyses;
mod calibration;
mod comparison;
mod coverage;
mod draft;
mod error;
mod page;
mod paths;
mod room;
mod simulation;
mod source;

pub use analyses::{Analyses, analyze, analyze_with};
pub use analysis::{Analysis, DelayProfile, Delays, Metric, Metrics, ProfileMoments, Settings, Tap};
pub use calibration::{Calibration, calibrate, calibrate_with};
pub use campaign::{
    CalibrateOptions, CompareOptions, Diffuse, LeaveOut, LinkDetail, MapOptions, Progress, SimulateOptions, Stage,
    Warning,
};
pub use channel::{Band, Complex64, Frequency, Response};
pub use comparison::{Comparison, compare, compare_sweeps, compare_with};
pub use coverage::{Coverage, map, map_with};
pub use draft::Draft;
pub use error::{Error, Result};
pub use instrument::{Format, Options as ReadOptions, Sweep};
pub use page::Report;
pub use paths::{TracedPath, paths};
pub use room::Scenario;
pub use simulation::{Link, Simulation, profile, report, simulate, simulate_each, simulate_with};
pub use source::{Source, read, read_with, write};

/// The data that the results dereference to. Each serialises as the program's JSON.
pub mod data {
    pub use analysis::{Agreement, ByLevel, Fading, Figures, Noise, PathLoss};
    pub use campaign::{
        Analyses, AnalyzedSweep, Calibration, ComparedLink, Comparison, Coverage, Determination, Direction, Encounter,
        Failure, FittedLink, FittedParameter, Map, MapPoint, PathRecord, Quantity, SimulatedLink, Simulation, Summary,
    };
    pub use raytrace::{InteractionKind, Point};
    pub use scenario::{Link, Measurement, Problem, Scenario, Terminal};
}
