//! Feixe's jobs, with owned results and one error type. Use it through the package `feixe`.
//!
//! It is a crate of its own because that package also holds the program, which calls it.

mod analyses;
mod calibration;
mod comparison;
mod coverage;
mod draft;
mod error;
mod export;
mod page;
mod paths;
mod room;
mod simulation;
mod source;

pub use analyses::{Analyses, analyze, analyze_with};
pub use analysis::{
    Analysis, ArrayScan, ChannelMatrix, DelayProfile, Delays, Metric, Metrics, ProfileMoments, Settings, Tap,
};
pub use calibration::{Calibration, calibrate, calibrate_with};
pub use campaign::{
    CalibrateOptions, CompareOptions, Diffuse, ExportFormat, ExportOptions, LeaveOut, LinkDetail, MapOptions, Progress,
    SimulateOptions, Stage, Warning,
};
pub use channel::{Band, Complex64, Frequency, Response};
pub use comparison::{Comparison, compare, compare_sweeps, compare_with};
pub use coverage::{Coverage, map, map_with};
pub use draft::Draft;
pub use error::{Error, Result};
pub use export::{Export, export, export_with};
pub use instrument::{Format, Options as ReadOptions, Sweep};
pub use page::Report;
pub use paths::{TracedPath, paths};
pub use room::Scenario;
pub use simulation::{Link, Simulation, profile, report, simulate, simulate_each, simulate_with};
pub use source::{Source, read, read_with, write};

/// The values of [`ReadOptions`]. Those with a unit also parse from text, as in `"0ns,300ns".parse()`.
pub mod options {
    pub use instrument::{Average, Columns, Delay, Files, FrequencyUnit, Interval, ReferenceUse};
}

/// The data that the results dereference to. Each serialises as the program's JSON.
pub mod data {
    pub use analysis::{
        Agreement, AngleDelayMap, ArrayEcho, ArrayLayout, ArrayShape, ByLevel, CloseIn, Durations, Fading, Figures,
        Mimo, Noise, PathLoss, ScanAngle, ScanError, SpatialCorrelation,
    };
    pub use campaign::{
        Analyses, AnalyzedSweep, Angles, AntennaCorrection, Calibration, ComparedArray, ComparedLink, ComparedScan,
        Comparison, Coverage, DelayLine, Determination, Direction, Encounter, End, ExplainedTap, Explanation, Export,
        ExportedLink, Failure, FitError, FitErrors, FittedConstruction, FittedLink, FittedParameter, FittedProfile,
        Grid, LinkFigures, Map, MapPoint, MatchedEcho, Offset, Origin, PathRecord, Quantity, Ray, Reflector, Rung,
        Scan, SharedEcho, SimulatedArray, SimulatedLink, Simulation, SionnaArrays, Step, SuggestedPlace, Summary,
        ToleranceCheck, TransmitterErrors, UnmeasuredEcho,
    };
    pub use raytrace::{InteractionKind, Point};
    pub use scenario::{Device, Link, Measurement, Problem, Scenario, Terminal};
}
