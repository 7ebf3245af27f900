//! What the responses of an array's elements say together.
//!
//! A [`ChannelMatrix`] gives the figures of a MIMO link. An [`ArrayScan`] gives the power over angle and delay, and
//! single echoes. Both take a model's responses and measured sweeps alike.

mod beams;
mod extract;
mod fit;
mod layout;
mod map;
mod matrix;
mod pulse;
mod scan;
mod snapshot;

pub use layout::{ArrayLayout, ArrayShape};
pub use map::{AngleDelayMap, ScanAngle};
pub use matrix::{ChannelMatrix, Mimo, SpatialCorrelation};
pub use scan::{ArrayEcho, ArrayScan, ScanError};
