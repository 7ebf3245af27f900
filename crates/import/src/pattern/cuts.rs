//! A whole pattern from a horizontal and a vertical cut.

use channel::{Complex64, Frequency, db_to_amplitude};
use raytrace::FarField;

use super::{
    size::Size,
    sphere::{distinct, turn},
};
use crate::fault::Fault;

const MAX_GAP_DEG: f64 = 45.0;

/// Gains in dBi round a full circle, by the angle from the boresight.
pub(super) struct Cut(Vec<(f64, f64)>);

impl Cut {
    /// From angles in degrees, in any order and range, with their gains. They begin on `line`.
    pub(super) fn new(points: impl Iterator<Item = (f64, f64)>, line: usize) -> Result<Self, Fault> {
        let mut points: Vec<_> = points.map(|(angle, gain)| (turn(angle), gain)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by_key(|point| point.0);
        let angles = points.iter().map(|point| point.0).chain(points.first().map(|first| first.0 + 360.0));
        let angles: Vec<f64> = angles.collect();
        if angles.is_empty() || angles.windows(2).any(|pair| pair[1] - pair[0] > MAX_GAP_DEG) {
            let remedy = format!("give the full circle in degrees, in steps of at most {MAX_GAP_DEG}°");
            return Err(Fault::at(line, format!("the cut that begins here has a gap; {remedy}")));
        }
        Ok(Self(points))
    }

    fn angles(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|point| point.0)
    }

    fn at(&self, angle_deg: f64) -> f64 {
        let (angle, count) = (turn(angle_deg), self.0.len());
        let above = self.0.partition_point(|point| point.0 <= angle);
        let (low, high) = (self.0[(above + count - 1) % count], self.0[above % count]);
        low.1 + (high.1 - low.1) * (angle - low.0).rem_euclid(360.0) / (high.0 - low.0).rem_euclid(360.0)
    }
}

/// The field along θ that has both cuts. The horizontal one runs to the left, the vertical one upwards.
///
/// In decibels, the front and back halves of the vertical cut are blended round the axis. To that is
/// added what the horizontal cut differs from such a blend, fading towards the poles.
pub(super) fn combine(
    frequency: Frequency,
    [horizontal, vertical]: &[Cut; 2],
    size: &mut Size,
    line: usize,
) -> Result<FarField, Fault> {
    let thetas =
        distinct(vertical.angles().map(|angle| turn(90.0 - angle).min(turn(angle - 90.0))).chain([0.0, 180.0]));
    let phis = distinct(horizontal.angles());
    size.add(thetas.len() * phis.len(), line)?;
    let peak_dbi = horizontal.0.iter().chain(&vertical.0).map(|point| point.1).fold(f64::MIN, f64::max);
    let blend = |front: f64, back: f64, phi: f64| back + (front - back) * (0.5 + 0.5 * phi.to_radians().cos());
    let detail: Vec<f64> =
        phis.iter().map(|&phi| horizontal.at(phi) - blend(horizontal.at(0.0), horizontal.at(180.0), phi)).collect();
    let mut values = Vec::with_capacity(thetas.len() * phis.len());
    for theta in &thetas {
        let (front, back) = (vertical.at(90.0 - theta), vertical.at(90.0 + theta));
        for (&phi, detail) in phis.iter().zip(&detail) {
            let gain_dbi = blend(front, back, phi) + theta.to_radians().sin() * detail;
            values.push([db_to_amplitude(gain_dbi.min(peak_dbi)).into(), Complex64::ZERO]);
        }
    }
    FarField::new(frequency, thetas, phis, values).map_err(|error| Fault::at(line, error))
}
