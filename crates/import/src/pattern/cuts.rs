//! A whole pattern from a horizontal and a vertical cut.

use channel::{Complex64, Frequency, db_to_amplitude};
use raytrace::FarField;

use super::{
    size::Size,
    sphere::{distinct, turn},
};
use crate::fault::Fault;

const MAX_GAP_DEG: f64 = 45.0;

/// An antenna whose back is this much weaker has a front.
const MIN_FRONT_TO_BACK_DB: f64 = 10.0;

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

    /// The highest gain among the angles that `counts` accepts, with its angle. Of equals, the nearest to the boresight.
    fn peak(&self, counts: impl Fn(f64) -> bool) -> (f64, f64) {
        let rank = |&(angle, gain): &(f64, f64)| (gain, (angle - 180.0).abs());
        let points = self.0.iter().copied().filter(|point| counts(point.0));
        points.fold((0.0, self.at(0.0)), |best, point| if rank(&point) > rank(&best) { point } else { best })
    }

    fn at(&self, angle_deg: f64) -> f64 {
        let (angle, count) = (turn(angle_deg), self.0.len());
        let above = self.0.partition_point(|point| point.0 <= angle);
        let (low, high) = (self.0[(above + count - 1) % count], self.0[above % count]);
        low.1 + (high.1 - low.1) * (angle - low.0).rem_euclid(360.0) / (high.0 - low.0).rem_euclid(360.0)
    }
}

/// The azimuth of the vertical cut in a file that takes its cuts through the beam: that of the horizontal cut's peak,
/// unless the vertical cut reaches no more than the gain straight ahead.
pub(super) fn azimuth_of_beam([horizontal, vertical]: &[Cut; 2]) -> f64 {
    let (azimuth_deg, peak_dbi) = horizontal.peak(|_| true);
    let (_, front_dbi) = vertical.peak(|angle| (angle - 180.0).abs() >= 90.0);
    if (front_dbi - peak_dbi).abs() < (front_dbi - horizontal.at(0.0)).abs() { azimuth_deg } else { 0.0 }
}

/// The field along θ that has both cuts. The horizontal one runs to the left, and the vertical one upwards at
/// `azimuth_deg`.
///
/// In decibels, the front and back halves of the vertical cut are blended round the axis. To that is
/// added what the horizontal cut differs from such a blend, fading towards the poles.
pub(super) fn combine(
    frequency: Frequency,
    [horizontal, vertical]: &[Cut; 2],
    azimuth_deg: f64,
    size: &mut Size,
    line: usize,
) -> Result<FarField, Fault> {
    let thetas =
        distinct(vertical.angles().map(|angle| turn(90.0 - angle).min(turn(angle - 90.0))).chain([0.0, 180.0]));
    let phis = distinct(horizontal.angles());
    size.add(thetas.len() * phis.len(), line)?;
    let peak_dbi = horizontal.0.iter().chain(&vertical.0).map(|point| point.1).fold(f64::MIN, f64::max);
    let (ahead_dbi, behind_dbi) = (horizontal.at(azimuth_deg), horizontal.at(azimuth_deg + 180.0));
    // How far each azimuth counts as the front, which a second beam does wherever it points, and its own detail.
    let shares = phis.iter().map(|&phi| {
        let (by_angle, above_db) =
            (0.5 + 0.5 * (phi - azimuth_deg).to_radians().cos(), horizontal.at(phi) - behind_dbi);
        let front_to_back_db = ahead_dbi - behind_dbi;
        let by_gain = if front_to_back_db > MIN_FRONT_TO_BACK_DB { above_db / front_to_back_db } else { 0.0 };
        let share = by_gain.clamp(by_angle, 1.0);
        (share, above_db - share * front_to_back_db)
    });
    let shares: Vec<(f64, f64)> = shares.collect();
    let mut values = Vec::with_capacity(thetas.len() * phis.len());
    for theta in &thetas {
        let (front, back) = (vertical.at(90.0 - theta), vertical.at(90.0 + theta));
        for (share, detail_db) in &shares {
            let gain_dbi = back + (front - back) * share + theta.to_radians().sin() * detail_db;
            values.push([db_to_amplitude(gain_dbi.min(peak_dbi)).into(), Complex64::ZERO]);
        }
    }
    FarField::new(frequency, thetas, phis, values).map_err(|error| Fault::at(line, error))
}
