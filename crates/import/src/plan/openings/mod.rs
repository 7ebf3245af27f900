//! From the symbols of doors and windows to openings in the walls.

pub(super) mod gaps;
mod jambs;
pub(super) mod placing;
pub(super) mod symbols;
