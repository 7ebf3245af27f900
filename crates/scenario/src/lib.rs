//! Reads a Feixe scenario into a validated scene, links and measurements.
//!
//! ```
//! let text = r#"
//!     surfaces = [{ material = "concrete_slab", vertices = [[0, 0, 0], [9, 0, 0], [9, 4, 0], [0, 4, 0]] }]
//!     transmitters = [{ name = "tx", position = [1, 1, 1.5] }]
//!     receivers = [{ name = "r1", position = [5, 4, 1.5] }]
//! "#;
//! let scenario = scenario::Scenario::parse(text, "lab.toml")?;
//! assert_eq!(scenario.distance_m(scenario.links()[0]), 5.0);
//!
//! let error = scenario::Scenario::parse(text.replace("position", "positon"), "lab.toml").unwrap_err();
//! assert_eq!(error.problems()[0].message(), "unknown key `positon`; did you mean `position`?");
//! # Ok::<(), scenario::Error>(())
//! ```

mod blocks;
mod check;
mod clutter;
mod context;
mod devices;
mod draft;
mod limits;
mod palette;
mod resolve;
mod scenario;
mod schema;
mod settings;
mod source;
mod starter;
mod typed;
mod wall_types;

pub use draft::Draft;
use import::geometry;
pub use scenario::{Device, Link, Measurement, Scenario, Terminal};
pub use schema::json_schema;
pub use settings::{Calibration, Freedom, MaterialFreedom, System, Tolerances};
pub use source::{Error, Problem};
pub use starter::starter_from;
pub use typed::{CLUTTER_LEVELS, FORMAT_VERSION};
pub use wall_types::WallType;

#[cfg(test)]
mod tests;
