//! What follows from a tail's directions: its angular spread, and how it changes across an array.

use std::{f64::consts::TAU, sync::Arc};

use channel::Complex64;

use super::{directions, profile::TailProfile};
use crate::Point;

impl TailProfile {
    /// The same tail between the same antennas a little way off. It fades there as its directions say.
    #[must_use]
    pub fn moved(&self, [from, to]: [Point; 2]) -> Self {
        let mut moved = self.clone();
        moved.ends = Arc::new([(from, self.ends[0].1.clone()), (to, self.ends[1].1.clone())]);
        moved
    }

    /// The mean of exp(j azimuth) over its power, at the transmitter and at the receiver.
    pub fn mean_azimuth_phasors(&self) -> [Complex64; 2] {
        self.angular.each_ref().map(|fluxes| {
            let all = fluxes.iter().map(|&flux| f64::from(flux)).sum::<f64>().max(f64::MIN_POSITIVE);
            let mean = |(cell, &flux): (usize, &f32)| {
                let [start, end] = [0.0, 1.0].map(|round| directions::within(cell, [0.5, round]));
                let [start, end] = [start, end].map(|edge| Complex64::new(edge.x, edge.y) / edge.xy().norm());
                (end - start) / Complex64::new(0.0, (end / start).arg().rem_euclid(TAU)) * (f64::from(flux) / all)
            };
            fluxes.iter().enumerate().filter(|(_, flux)| **flux > 0.0).map(mean).sum()
        })
    }
}
