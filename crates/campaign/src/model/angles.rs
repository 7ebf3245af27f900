//! How widely a link's power is spread in azimuth.

use channel::Complex64;
use raytrace::{Path, TailProfile};
use serde::Serialize;

/// The angular spreads of the exact paths and the tail together: √(−2 ln |Σ p exp(j azimuth)|), with powers p that
/// sum to one (3GPP TR 38.901, annex A). They are undefined where nothing arrives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Angles {
    /// At the receiver.
    pub arrival_azimuth_spread_deg: Option<f64>,
    /// At the transmitter.
    pub departure_azimuth_spread_deg: Option<f64>,
}

impl Angles {
    /// From each path's mean power, and the tail with its own.
    pub(super) fn of(paths: &[Path], powers: &[f64], tail: Option<(&TailProfile, f64)>) -> Self {
        let (mut sums, mut total) = tail.map_or_else(Default::default, |(tail, power)| {
            (tail.mean_azimuth_phasors().map(|mean| mean * power), power)
        });
        for (path, power) in paths.iter().zip(powers) {
            for (sum, direction) in sums.iter_mut().zip([path.departure(), path.arrival()]) {
                // Straight up or down has the azimuth zero, as in the list of paths.
                let level = Complex64::new(direction.x, direction.y);
                *sum += if level == Complex64::ZERO { Complex64::ONE } else { level / level.norm_sqr().sqrt() } * power;
            }
            total += power;
        }
        let [departure, arrival] = sums.map(|sum| {
            let length = Some(sum.norm() / total).filter(|&length| length > 0.0)?;
            Some(if length > 1.0 - 1e-14 { 0.0 } else { (-2.0 * length.ln()).sqrt().to_degrees() })
        });
        Self { arrival_azimuth_spread_deg: arrival, departure_azimuth_spread_deg: departure }
    }
}
