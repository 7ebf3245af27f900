//! What the heading of a column, or the name of an array, says about it.

mod evidence;
mod label;
mod ports;
mod quantity;
mod vocabulary;
mod words;

pub(crate) use label::Label;
pub(crate) use ports::Ports;
pub(crate) use quantity::{Quantity, Size, Subject};
