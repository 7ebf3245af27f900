//! A named place at one end of the links.

use raytrace::Point;

/// Which end of a link a terminal is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Transmitter,
    Receiver,
}

pub(super) struct Spot {
    pub(super) name: String,
    pub(super) position: Point,
}
