//! Finds a frequency in a table.

use channel::Frequency;

/// The tabulated frequency at or below `frequency`, and how far it is towards the next, from 0 to 1.
/// Beyond the table its nearest end holds.
pub(super) fn bracket(frequencies: &[Frequency], frequency: Frequency) -> (usize, f64) {
    let below = frequencies.partition_point(|&knot| knot <= frequency).saturating_sub(1);
    let [low, high, ..] = frequencies[below..] else { return (below, 0.0) };
    (below, ((frequency.hz() - low.hz()) / (high.hz() - low.hz())).max(0.0))
}
