//! Reads what other programs write into plain polygons and patterns: meshes, floor plans and antennas' far fields.
//!
//! ```
//! let rows: String = (0..=180).step_by(5).map(|theta| format!("{theta},0\n")).collect();
//! assert!(import::pattern::parse(&format!("theta_deg,gain_dbi\n{rows}")).is_ok());
//!
//! let fault = import::pattern::parse("theta_deg,gain_dbi\n0,x\n").unwrap_err();
//! assert_eq!(fault.line, Some(2));
//! ```

mod fault;
// These two are shared with `feixe-scenario`, and may change in any release.
#[doc(hidden)]
pub mod geometry;
#[doc(hidden)]
pub mod limits;
pub mod mesh;
pub mod names;
pub mod pattern;
pub mod plan;
mod remote;
mod words;

pub use fault::Fault;
#[doc(hidden)]
pub use remote::refuse_remote;
