//! Samples in any order and any range of angles, put on the grid of a [`FarField`].

use channel::{Complex64, Frequency};
use raytrace::FarField;

use crate::fault::Fault;

/// The field in one direction.
pub(super) struct Sample {
    pub(super) theta_deg: f64,
    pub(super) phi_deg: f64,
    /// Along θ and along φ.
    pub(super) parts: [Complex64; 2],
}

impl Sample {
    /// The same with θ from 0° to 180° and φ from 0° to under 360°. If `is_vector`, the parts follow
    /// their unit vectors, which reverse past a pole.
    fn folded(&self, is_vector: bool, is_round: bool) -> impl Iterator<Item = Self> {
        let theta_deg = turn(self.theta_deg);
        let near = Self { theta_deg, phi_deg: turn(self.phi_deg), parts: self.parts };
        let parts = self.parts.map(|part| if is_vector { -part } else { part });
        let phi_deg = turn(self.phi_deg + if is_round { 0.0 } else { 180.0 });
        let far = Self { theta_deg: turn(-theta_deg), phi_deg, parts };
        [near, far].into_iter().filter(|sample| sample.theta_deg <= 180.0)
    }
}

/// An angle from 0° to under 360°, to a thousandth of a degree.
pub(super) fn turn(angle_deg: f64) -> f64 {
    ((angle_deg * 1e3).round().rem_euclid(360e3) + 0.0) / 1e3
}

/// The angles in order, each once.
pub(super) fn distinct(angles: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut angles: Vec<f64> = angles.collect();
    angles.sort_by(f64::total_cmp);
    angles.dedup();
    angles
}

/// The far field of at least one sample. They begin on `line`.
pub(super) fn assemble(
    frequency: Frequency,
    samples: &[Sample],
    is_vector: bool,
    line: usize,
) -> Result<FarField, Fault> {
    let is_round = samples.iter().all(|sample| sample.phi_deg == samples[0].phi_deg);
    let folded = || samples.iter().flat_map(|sample| sample.folded(is_vector, is_round));
    let thetas = distinct(folded().map(|sample| sample.theta_deg));
    // A pole has every φ, whether or not the rest of the table does.
    let phis = distinct(folded().filter(|sample| sample.theta_deg % 180.0 != 0.0).map(|sample| sample.phi_deg));
    if phis.is_empty() || thetas.len().saturating_mul(phis.len()) > 4 * samples.len() {
        return Err(Fault::at(
            line,
            "the directions do not form a grid over the sphere; give every phi for every theta",
        ));
    }
    let place = |angles: &[f64], angle: f64| angles.binary_search_by(|other| other.total_cmp(&angle)).ok();
    let mut grid = vec![None; thetas.len() * phis.len()];
    // What the file gives outright comes before what folding adds.
    for sample in samples.iter().filter_map(|sample| sample.folded(is_vector, is_round).next()).chain(folded()) {
        if let Some((row, column)) = place(&thetas, sample.theta_deg).zip(place(&phis, sample.phi_deg)) {
            grid[row * phis.len() + column].get_or_insert(sample.parts);
        }
    }
    if let Some(hole) = grid.iter().position(Option::is_none) {
        let (theta, phi) = (thetas[hole / phis.len()], phis[hole % phis.len()]);
        let remedy = "give every phi for every theta, and check that the file is whole";
        return Err(Fault::at(
            line,
            format!("the table from here has no value at theta {theta}°, phi {phi}°; {remedy}"),
        ));
    }
    FarField::new(frequency, thetas, phis, grid.into_iter().flatten().collect()).map_err(|error| Fault::at(line, error))
}
