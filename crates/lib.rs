//! Predicts a room's wideband radio channel by beam tracing, and compares it with measured sweeps.
//!
//! ```
//! # fn main() -> feixe::Result<()> {
//! let scenario = feixe::Scenario::load("scenarios/single-room.toml")?;
//! let response = feixe::simulate(&scenario)?.link("tx", "near")?.response();
//! # assert_eq!(response.band(), scenario.band);
//! # Ok(()) }
//! ```
//!
//! | to | call | which gives |
//! | --- | --- | --- |
//! | load, build or change a room | [`Scenario::load`], [`Draft`], [`Scenario::changed`] | a [`Scenario`] |
//! | predict its links | [`simulate`] | each [`Link`]'s H(f), metrics, profile, paths and tail; each array's [matrix](Simulation::matrix) |
//! | read measurements, from any [`Source`] | [`read`], [`analyze`] | a [`Sweep`]; its metrics |
//! | set the two against each other | [`compare`], [`compare_sweeps`] | a [`Comparison`] |
//! | fit the model | [`calibrate`] | a [`Calibration`], and its fitted scenario |
//! | cover the floor | [`map`] | a [`Coverage`] |
//! | feed a link simulator | [`export`] | an [`Export`] |
//!
//! Results own what they need, dereference to plain [`data`], and make a [`Report`]. Each job has a twin such as
//! [`simulate_with`], which takes options and a [`Progress`] to watch or cancel. Every failure is an [`Error`].
//! The library prints nothing: show your users a scenario's `notes` and
//! [`geometry_warnings`](data::Scenario::geometry_warnings), and each result's `warnings`, as the program does.
//!
//! A change of material uses the paths that were traced before:
//!
//! ```
//! # fn main() -> feixe::Result<()> {
//! let room = feixe::Scenario::load("scenarios/single-room.toml")?;
//! for thickness_m in [0.15, 0.20, 0.25] {
//!     let changed = room.changed("materials.concrete_slab.thickness", thickness_m)?;
//!     println!("{thickness_m} m: {:?} dB", feixe::simulate(&changed)?.link("tx", "near")?.metrics.power_db);
//! }
//! # Ok(()) }
//! ```
//!
//! The default feature `cli` is the program. With `default-features = false`, neither it nor clap is compiled.

pub use library::*;
