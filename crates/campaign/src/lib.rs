//! Feixe's jobs: simulate a scenario, compare it with measurements, explain and calibrate.
//!
//! From a scenario to its metrics:
//!
//! ```
//! use campaign::{Progress, SimulateOptions};
//! use scenario::Scenario;
//!
//! let text = r#"
//!     transmitters = [{ name = "tx", position = [0, 0, 1.5] }]
//!     receivers = [{ name = "desk", position = [4, 3, 1.5] }]
//! "#;
//! let scenario = Scenario::parse(text, "open.toml")?;
//! let simulation = campaign::simulate(&scenario, &SimulateOptions::default(), &Progress::default())?;
//! for link in &simulation.links {
//!     println!("{}: {:?} dB", link.receiver, link.metrics.power_db);
//! }
//! assert_eq!((simulation.links[0].distance_m, simulation.links[0].paths), (5.0, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analyze;
mod array;
mod calibrate;
mod compare;
mod export;
mod map;
mod measured;
mod model;
mod progress;
mod simulate;
mod synthetic;
mod words;

pub use analyze::{Analyses, AnalyzedSweep, analyze};
pub use array::{End, Scan, SimulatedArray};
pub use calibrate::{
    AntennaCorrection, CalibrateError, CalibrateOptions, Calibration, Determination, FitError, FitErrors,
    FittedConstruction, FittedLink, FittedParameter, FittedProfile, LeaveOut, LinkFigures, Quantity, Rung, Step,
    SuggestedPlace, calibrate,
};
pub use compare::{
    CompareError, CompareOptions, ComparedArray, ComparedLink, ComparedScan, Comparison, ExplainedTap, Explanation,
    MatchedEcho, Offset, Origin, Reflector, SharedEcho, Summary, ToleranceCheck, TransmitterErrors, UnmeasuredEcho,
    compare, compare_files,
};
pub use export::{
    DelayLine, Export, ExportError, ExportFormat, ExportOptions, ExportedLink, Ray, SionnaArrays, export,
};
pub use map::{Coverage, Grid, Map, MapError, MapOptions, MapPoint, map};
pub use measured::{Failure, Warning};
use measured::{MeasuredLevel, MeasuredLink, Measurements};
pub use model::{Angles, Diffuse, Direction, Encounter, Model, ModelError, PathRecord, Prediction, Predictor, Traces};
pub use progress::{Cancelled, Progress, Stage};
pub use simulate::{LinkDetail, SimulateOptions, SimulatedLink, Simulation, simulate, simulate_each};
pub use synthetic::synthetic_sweeps;
