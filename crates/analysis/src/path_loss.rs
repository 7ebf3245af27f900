//! Power against distance.

use channel::{Band, amplitude_to_db};
use serde::Serialize;

/// The log-distance law P(d) = P(1 m) − 10 n log₁₀ d, fitted by least squares.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PathLoss {
    /// The path-loss exponent n, which is 2 in free space.
    pub exponent: f64,
    /// The fitted power at one metre.
    pub power_at_1m_db: f64,
    /// The RMS scatter of the links about the law.
    pub shadowing_db: f64,
    /// The number of links fitted.
    pub links: usize,
    /// The close-in fit of the same links, where their frequency is known.
    pub close_in: Option<CloseIn>,
}

/// The close-in law: the same, with P(1 m) held at that of free space between isotropic antennas.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CloseIn {
    /// The path-loss exponent n, the one thing that is fitted.
    pub exponent: f64,
    /// The power at one metre in free space, as a mean over the band.
    pub power_at_1m_db: f64,
    /// The RMS scatter of the links about the law.
    pub shadowing_db: f64,
}

impl CloseIn {
    /// The power that the law gives at a distance.
    pub fn power_db(&self, distance_m: f64) -> f64 {
        self.power_at_1m_db - 10.0 * self.exponent * distance_m.log10()
    }
}

impl PathLoss {
    /// Fits `(distance in metres, power in dB)` pairs. It takes three, at distances that differ by a tenth.
    pub fn fit(links: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let points: Vec<(f64, f64)> = links
            .into_iter()
            .map(|(distance_m, power_db)| (10.0 * distance_m.log10(), power_db))
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .collect();
        let (near, far) = points.iter().fold((f64::MAX, f64::MIN), |(near, far), &(x, _)| (near.min(x), far.max(x)));
        if points.len() < 3 || far - near < 10.0 * 1.1f64.log10() {
            return None;
        }
        let mean =
            |of: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / points.len() as f64;
        let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
        let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
        let intercept = mean_y - slope * mean_x;
        let shadowing_db = mean(&|x, y| (y - intercept - slope * x).powi(2)).sqrt();
        Some(Self { exponent: -slope, power_at_1m_db: intercept, shadowing_db, links: points.len(), close_in: None })
    }

    /// Like [`Self::fit`], with the close-in law for powers that are means over a band and hold a system's gain.
    pub fn fit_on(band: Band, gain_db: f64, links: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let mut links: Vec<(f64, f64)> = links.into_iter().collect();
        links.retain(|(distance_m, power_db)| (distance_m.log10() + power_db).is_finite());
        // The mean of 1 / f² over a band is one over the product of its ends.
        let wavelength_m = (band.start().wavelength_m() * band.stop().wavelength_m()).sqrt();
        let power_at_1m_db = gain_db + amplitude_to_db(wavelength_m / (4.0 * std::f64::consts::PI));
        let sum = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
            links.iter().map(|(distance_m, power_db)| of(10.0 * distance_m.log10(), power_at_1m_db - power_db)).sum()
        };
        let exponent = sum(&|x, loss| x * loss) / sum(&|x, _| x * x);
        let shadowing_db = (sum(&|x, loss| (loss - exponent * x).powi(2)) / links.len() as f64).sqrt();
        let close_in = shadowing_db.is_finite().then_some(CloseIn { exponent, power_at_1m_db, shadowing_db });
        Some(Self { close_in, ..Self::fit(links)? })
    }

    /// The power that the law gives at a distance.
    pub fn power_db(&self, distance_m: f64) -> f64 {
        self.power_at_1m_db - 10.0 * self.exponent * distance_m.log10()
    }
}
