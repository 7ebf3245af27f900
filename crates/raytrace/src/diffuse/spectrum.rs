//! Power at a few frequencies, which stand for the whole band.

use channel::{Band, Frequency};

pub(super) const NODES: usize = 8;

/// A power, or a factor on one, at each node.
pub(super) type Spectrum = wide::f32x8;

/// The sum over the nodes, in one order on every processor.
#[inline]
pub(super) fn total(spectrum: Spectrum) -> f32 {
    let [a, b, c, d, e, f, g, h] = spectrum.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// Frequencies in equal ratios from one end of a band to the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Nodes {
    lowest_hz: f64,
    log_ratio: f64,
}

impl Nodes {
    pub(super) fn new(band: Band) -> Self {
        let lowest_hz = band.start().hz().max(band.stop().hz() / 100.0);
        Self { lowest_hz, log_ratio: (band.stop().hz() / lowest_hz).ln() / (NODES - 1) as f64 }
    }

    /// The frequency at a position that counts nodes from zero.
    pub(super) fn frequency(self, position: f64) -> Frequency {
        Frequency::from_hz(self.lowest_hz * (position * self.log_ratio).exp())
    }

    pub(super) fn centre(self) -> Frequency {
        self.frequency((NODES - 1) as f64 / 2.0)
    }

    /// The node below a frequency, and how far it is from there to the next. The band's ends hold beyond it.
    pub(super) fn bracket(self, frequency: Frequency) -> (usize, f64) {
        let position = ((frequency.hz() / self.lowest_hz).ln() / self.log_ratio).clamp(0.0, (NODES - 1) as f64);
        let below = (position as usize).min(NODES - 2);
        (below, position - below as f64)
    }
}
