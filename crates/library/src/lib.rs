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
pub use analysis::{Analysis, DelayProfile, Delays, Metric, Metrics, Settings, Tap};
pub use calibration::{Calibration, calibrate, calibrate_with};
pub use campaign::{
    CalibrateOptions, CompareOptions, LeaveOut, LinkDetail, MapOptions, Progress, SimulateOptions, Stage, Warning,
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
    pub use campaign::{
        Analyses, AnalyzedSweep, Calibration, ComparedLink, Comparison, Coverage, FittedLink, FittedParameter, Map,
        PathRecord, SimulatedLink, Simulation,
    };
    pub use scenario::Scenario;
}
