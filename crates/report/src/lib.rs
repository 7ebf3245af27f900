//! Feixe's results as HTML pages, SVG figures and maps.
//!
//! ```
//! use campaign::{Progress, SimulateOptions};
//! use report::{Plan, Report};
//! use scenario::Scenario;
//!
//! let text = r#"
//!     transmitters = [{ name = "tx", position = [0, 0, 1.5] }]
//!     receivers = [{ name = "desk", position = [4, 3, 1.5] }]
//! "#;
//! let scenario = Scenario::parse(text, "open.toml")?;
//! assert!(Plan::of(&scenario).svg().contains("desk"));
//!
//! let report = Report::simulate(&scenario, &SimulateOptions::default(), &Progress::default())?;
//! assert!(report.html().contains("line of sight"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrays;
pub mod cells;
mod coverage;
mod figure;
mod kinds;
mod link;
mod overview;
mod page;
mod plan;
mod statistics;
mod table;

pub use coverage::MapPicture;
pub use kinds::SimulationReporter;
pub use link::LinkPage;
pub use page::Report;
pub use plan::Plan;
