//! From the faces of walls to the area between them, and from that area to lines along its middle.

pub(super) mod junctions;
pub(super) mod masonry;
pub(super) mod network;
pub(super) mod straight;
mod strips;
