//! The links between two devices, of which at least one is an array, taken together.

mod block;
mod scan;
mod simulated;

pub(crate) use block::Block;
pub use scan::{End, Scan};
pub(crate) use scan::{Viewpoint, scans};
pub(crate) use simulated::ArrayCollector;
pub use simulated::SimulatedArray;
