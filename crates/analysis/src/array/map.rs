//! Power over angle and delay.

use channel::power_to_db;
use serde::Serialize;

use super::{
    beams::Beams,
    layout::{ArrayLayout, ArrayShape, Vector},
    snapshot::{Snapshot, Wavefronts},
};

const COLUMN_DEG: f64 = 2.0;
/// Beyond so many rows, each shows the strongest of several delays.
const MOST_ROWS: usize = 160;
/// What stands for no power at all.
const SILENCE_DB: f64 = -400.0;

/// The angle that an [`AngleDelayMap`] runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ScanAngle {
    /// From −180° to 180°, with the strongest of all elevations.
    Azimuth,
    /// From −90° to 90°, for an upright line.
    Elevation,
}

/// The power of a beam that is steered at every frequency, over angle and delay. An echo's peak is its |H|².
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AngleDelayMap {
    /// Which angle the columns are.
    pub angle: ScanAngle,
    /// The middle of each column.
    pub angles_deg: Vec<f64>,
    /// The middle of each row.
    pub delays_s: Vec<f64>,
    /// Row by row.
    pub power_db: Vec<f64>,
}

impl AngleDelayMap {
    /// Over the samples from `first` to `last`, which are `step_s` apart.
    pub(super) fn new(
        layout: &ArrayLayout,
        snapshot: &Snapshot,
        fronts: Wavefronts,
        [first, last]: [isize; 2],
        step_s: f64,
    ) -> Self {
        let angle = if layout.is_upright_line() { ScanAngle::Elevation } else { ScanAngle::Azimuth };
        let half_deg = if angle == ScanAngle::Elevation { 90.0 } else { 180.0 };
        let middle = |column: usize| (column as f64 + 0.5) * COLUMN_DEG - half_deg;
        let angles_deg: Vec<f64> = (0..(2.0 * half_deg / COLUMN_DEG) as usize).map(middle).collect();
        let (columns, directions): (Vec<usize>, Vec<Vector>) = (angles_deg.iter().enumerate())
            .flat_map(|(column, &degrees)| within(layout, angle, degrees).into_iter().map(move |it| (column, it)))
            .unzip();

        let halves = 2 * (last + 1 - first).max(0) as usize;
        let per_row = halves.div_ceil(MOST_ROWS).max(1);
        let mut power = vec![0.0f64; halves.div_ceil(per_row) * angles_deg.len()];
        let mut beams = Beams::new(directions, fronts);
        for (index, sample) in (first..=last).enumerate() {
            for (column, powers) in columns.iter().zip(beams.powers(snapshot, sample)) {
                for half in 0..2 {
                    let cell = &mut power[(2 * index + half) / per_row * angles_deg.len() + column];
                    *cell = cell.max(powers[half]);
                }
            }
        }
        let delay_s =
            |row: usize| (first as f64 + ((row * per_row) as f64 + (per_row - 1) as f64 / 2.0) / 2.0) * step_s;
        Self {
            angle,
            angles_deg,
            delays_s: (0..halves.div_ceil(per_row)).map(delay_s).collect(),
            power_db: power.into_iter().map(|power| power_to_db(power).max(SILENCE_DB)).collect(),
        }
    }
}

/// What the array sees of the directions in one column, as finely as it tells them apart.
fn within(layout: &ArrayLayout, angle: ScanAngle, degrees: f64) -> Vec<Vector> {
    let step = layout.step(0);
    let across = (COLUMN_DEG.to_radians() / step).ceil();
    // Nearer to the zenith, an echo would light up every azimuth.
    let rises = if layout.shape == ArrayShape::Line { 0 } else { (1.0 / step).round() as i32 };
    let mut directions = Vec::new();
    for part in 0..across as usize {
        let turn = (degrees + ((part as f64 + 0.5) / across - 0.5) * COLUMN_DEG).to_radians();
        let start = directions.len();
        for rise in (-rises..=rises).map(|rise| f64::from(rise) * step) {
            let (azimuth, elevation) = if angle == ScanAngle::Azimuth { (turn, rise) } else { (0.0, turn) };
            let level = Vector::new(azimuth.cos(), azimuth.sin(), 0.0);
            let seen = layout.seen(&(level * elevation.cos() + Vector::z() * elevation.sin()));
            if rise == 0.0 || directions[start..].iter().all(|known: &Vector| (known - seen).norm() > 0.7 * step) {
                directions.push(seen);
            }
        }
    }
    directions
}
