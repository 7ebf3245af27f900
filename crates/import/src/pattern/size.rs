//! The most that a pattern may hold.

use crate::fault::Fault;

/// The most directions in a pattern, over all its frequencies.
pub(super) const MAX_SAMPLES: usize = 5_000_000;
const MAX_FREQUENCIES: usize = 2001;

/// Counts a pattern's size against the limits.
#[derive(Default)]
pub(super) struct Size {
    samples: usize,
    frequencies: usize,
}

impl Size {
    /// Adds a frequency with so many directions, which begins on `line`.
    pub(super) fn add(&mut self, samples: usize, line: usize) -> Result<(), Fault> {
        (self.samples, self.frequencies) = (self.samples.saturating_add(samples), self.frequencies + 1);
        if self.samples > MAX_SAMPLES || self.frequencies > MAX_FREQUENCIES { Err(too_large(line)) } else { Ok(()) }
    }
}

pub(super) fn too_large(line: usize) -> Fault {
    let limits = format!("the limit of {MAX_SAMPLES} directions in all, or of {MAX_FREQUENCIES} frequencies");
    Fault::at(line, format!("the pattern is over {limits}; export it with coarser steps"))
}
