//! What the binary formats share.

use channel::Complex64;

/// What a binary file holds under one name. Values run row by row.
pub(super) enum Variable<'a> {
    Real { rows: usize, values: Vec<f64> },
    Complex { rows: usize, values: Vec<Complex64> },
    Text(&'a str),
}
