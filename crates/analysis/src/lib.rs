//! Coherence bandwidth, delay profiles and other metrics of wideband radio channels.
//!
//! An [`Analyzer`] plans its transforms once for a band and can be shared between threads.
//!
//! ```
//! use analysis::{Analyzer, Input, Settings};
//! use channel::{Band, Complex64, Response};
//!
//! // Two equal echoes, 40 ns apart.
//! let echo = |hz: f64, delay_s: f64| Complex64::cis(-std::f64::consts::TAU * hz * delay_s);
//! let response = Response::from_fn(Band::default(), |f| echo(f.hz(), 20e-9) + echo(f.hz(), 60e-9));
//!
//! let analyzer = Analyzer::new(response.band(), &Settings::default());
//! let metrics = analyzer.analyze(Input::simulated(&response)).metrics;
//! let spread_s = metrics.delays().rms_delay_spread_s.unwrap();
//! assert!((spread_s - 20e-9).abs() < 0.05e-9);
//! ```

mod agreement;
mod align;
mod analyzer;
mod array;
mod caution;
mod clean;
mod correlation;
mod delays;
mod extent;
mod figures;
mod fourier;
mod input;
mod levels;
mod metrics;
mod minimum_phase;
mod moments;
mod noise;
mod path_loss;
mod profile;
mod rice;
mod settings;
mod similarity;
mod statistics;

pub use agreement::{Agreement, Pair};
pub use analyzer::{Analysis, Analyzer};
pub use array::{
    AngleDelayMap, ArrayEcho, ArrayLayout, ArrayScan, ArrayShape, ChannelMatrix, Mimo, ScanAngle, ScanError,
    SpatialCorrelation,
};
pub use caution::Caution;
pub use clean::{CleanMethod, CleanStop};
pub use correlation::Correlation;
pub use delays::{Delays, Tap};
pub use extent::Durations;
pub use figures::{Figures, Metric};
pub use input::Input;
pub use levels::ByLevel;
pub use metrics::{Fading, Metrics, Noise};
pub use moments::ProfileMoments;
pub use path_loss::{CloseIn, PathLoss};
pub use profile::DelayProfile;
pub use settings::{Settings, SettingsError};
pub use statistics::{Errors, Interval, quantile};
