//! Places in a figure.

pub(crate) type Xy = [f64; 2];

/// Left, top, right and bottom.
pub(super) type Rectangle = [f64; 4];
