//! Reads and writes the sweeps of network and spectrum analyzers, reads the impulse responses of sounders,
//! and removes the measuring system from them.
//!
//! A file's format is recognised by its content. [`load`] gives the channel on a uniform grid, ready
//! to be transformed; [`read`] gives a [`Sweep`] at whatever frequencies it was taken.
//!
//! ```
//! use instrument::Options;
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("room.csv");
//! std::fs::write(&file, "Frequency [MHz];Level [dBm]\n950;-50,0\n951;-50,0\n952;-50,5\n")?;
//!
//! let mut options = Options::default();
//! options.generator_dbm = Some(10.0);
//! let measurement = instrument::load(&[file], &options, None)?;
//!
//! assert_eq!(measurement.band().step_hz(), 1e6);
//! assert!(measurement.is_ratio() && !measurement.has_phase());
//! assert!((measurement.responses()[0].values()[0].norm() - 1e-3).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod correct;
mod error;
mod frequency_unit;
mod grid;
mod heading;
mod interpolate;
mod level;
mod limits;
mod mat_codes;
mod measurement;
mod options;
mod read;
mod sweep;
mod warning;
mod write;

pub use error::Error;
pub use frequency_unit::FrequencyUnit;
pub use measurement::{Measurement, inputs, load, read};
pub use options::{Average, Columns, Delay, Files, HeldFiles, Interval, OptionError, Options, ReferenceUse};
pub use sweep::Sweep;
pub use warning::{Warning, WarningKind};
pub use write::{Format, NumpyArray};
