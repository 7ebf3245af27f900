//! Floor plans: a [`Dxf`] file is drawn into strokes, and a [`Layout`] finds the walls, doors and windows in them.

mod area;
mod dxf;
mod guess;
mod layout;
mod openings;
mod outline;
mod parts;
mod scale;
mod segment;
mod sheet;
#[cfg(test)]
mod tests;
mod walls;

pub use dxf::drawing::{Drawing, Drawn, Dxf};
pub use guess::{Guess, Part};
pub use layout::{Layer, Layout, MAX_THICKNESS_M, Role};
pub use parts::{Course, Filling, Opening, Seat, Stroke, Wall};
pub use scale::{Sizes, UNITS};
pub use segment::Segment;
pub use sheet::{Cluster, clusters};
