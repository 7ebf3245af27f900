//! The pulse of one echo under a sine window. Its least squares are those of a Hann-weighted fit over frequency.

use std::f64::consts::PI;

/// The pulse is followed so many samples to each side, where it has fallen by 52 dB.
pub(super) const REACH: f64 = 10.0;
/// All but a thousandth of its energy lies within so many.
pub(super) const CORE: f64 = 3.0;
const STEPS_PER_SAMPLE: f64 = 256.0;

#[derive(Clone, Debug)]
pub(super) struct Pulse {
    /// The value and the derivative, from −[`REACH`] on.
    table: Vec<[f64; 2]>,
    /// The sum of its squared samples.
    pub(super) energy: f64,
}

/// The window's weight at a frequency, counted in shares of the band from its centre.
pub(super) fn window(share: f64) -> f64 {
    (PI * share).cos()
}

/// How alike two pulses are, so many samples apart.
pub(super) fn likeness(apart: f64) -> f64 {
    let x = apart.abs() + 1e-7;
    (PI * x).sin() / (PI * x * (1.0 - x * x))
}

impl Pulse {
    pub(super) fn new(points: usize) -> Self {
        let points = points as f64;
        let dirichlet = |x: f64| if x.abs() < 1e-9 { points } else { (PI * x).sin() / (PI * x / points).sin() };
        let at = |x: f64| (dirichlet(x + 0.5) + dirichlet(x - 0.5)) / (2.0 * dirichlet(0.5));
        let entry = |step: usize| {
            let x = step as f64 / STEPS_PER_SAMPLE - REACH;
            [at(x), (at(x + 1e-4) - at(x - 1e-4)) / 2e-4]
        };
        let table = (0..=(2.0 * REACH * STEPS_PER_SAMPLE) as usize).map(entry).collect();
        Self { table, energy: (-REACH as i32..=REACH as i32).map(|x| at(x.into()).powi(2)).sum() }
    }

    /// The value, which is one at the peak, and the derivative, so many samples after the peak.
    #[inline]
    pub(super) fn at(&self, samples: f64) -> [f64; 2] {
        let place = (samples + REACH) * STEPS_PER_SAMPLE;
        let step = place as usize;
        if place < 0.0 || step + 1 >= self.table.len() {
            return [0.0; 2];
        }
        let (low, high, along) = (self.table[step], self.table[step + 1], place - step as f64);
        [low[0] + along * (high[0] - low[0]), low[1] + along * (high[1] - low[1])]
    }
}
