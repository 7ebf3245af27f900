//! The most that a scenario may hold. Each limit is far above real use, and is checked before the work that it bounds.

pub(crate) use import::limits::*;

/// The size of the scenario file, and of each table of positions.
pub(crate) const MAX_TEXT_MB: u64 = 10;

/// The TOML tables in a scenario.
pub(crate) const MAX_TABLES: usize = 300_000;

/// The layers of one material.
pub(crate) const MAX_LAYERS: usize = 100;

/// Transmitters times receivers.
pub(crate) const MAX_LINKS: usize = 1_000_000;

/// The mistakes that one run reports.
pub(crate) const MAX_PROBLEMS: usize = 100;

/// Any one length of a block. It is high enough for a plan in millimetres to get `check`'s warning instead.
pub(crate) const MAX_LENGTH_M: f64 = 1e6;

/// The storeys of a building.
pub(crate) const MAX_STOREYS: usize = 200;
