//! The scenario's text, and problems that point into it.

mod key;
mod problem;
mod recover;
mod text;
mod wording;

pub(crate) use key::Key;
pub use problem::{Error, Problem};
pub(crate) use recover::{Damage, read_document};
pub(crate) use text::Source;
pub(crate) use wording::{of_value, unknown};
