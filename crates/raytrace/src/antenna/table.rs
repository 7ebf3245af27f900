//! Patterns tabulated over the sphere and over frequency.

use std::{array::from_fn, f64::consts::PI};

use channel::{Complex64, Frequency, power_to_db};

use super::{AntennaError, knots::bracket};

/// The widest gap in θ, counting those across the poles, and in φ.
const MAX_THETA_GAP_DEG: f64 = 45.0;
const MAX_PHI_GAP_DEG: f64 = 90.0;
/// Measured patterns, and those rebuilt from two cuts, overstate their power by up to this.
const POWER_MARGIN_DB: f64 = 3.0;
/// Between even nodes a cubic reaches at most 1.25 times their field, along each of two angles.
const OVERSHOOT: f64 = 2.45;

/// An antenna's field over the whole sphere at one frequency, in its own frame.
#[derive(Clone, Debug, PartialEq)]
pub struct FarField {
    frequency: Frequency,
    thetas_deg: Vec<f64>,
    phis_deg: Vec<f64>,
    values: Vec<[Complex64; 2]>,
}

/// Far fields in order of frequency.
#[derive(Debug, PartialEq)]
pub struct Table {
    frequencies: Vec<Frequency>,
    fields: Vec<FarField>,
    /// How far the whole field's phase turns from each frequency to the next, in radians.
    turns: Vec<f64>,
    /// The highest gain in it, with room for the cubics to overshoot.
    pub(super) most_gain: f64,
}

impl FarField {
    /// From the parts along θ and φ, whose squares sum to the gain, for every φ at the first θ, then at the next.
    ///
    /// θ rises from the axis, within 0° to 180°. φ rises from the boresight, from 0° to under 360°.
    /// With a single φ the field is the same all round.
    pub fn new(
        frequency: Frequency,
        thetas_deg: Vec<f64>,
        phis_deg: Vec<f64>,
        values: Vec<[Complex64; 2]>,
    ) -> Result<Self, AntennaError> {
        let refuse = |message: &str| Err(AntennaError(message.to_owned()));
        let ([first_theta, .., last_theta], [first_phi, ..]) = (&thetas_deg[..], &phis_deg[..]) else {
            return refuse("a pattern needs two or more values of theta");
        };
        let last_phi = phis_deg[phis_deg.len() - 1];
        let rises = |angles: &[f64]| angles.is_sorted_by(|a, b| b - a > 1e-6) && angles[0] >= 0.0;
        if !(rises(&thetas_deg) && rises(&phis_deg) && *last_theta <= 180.0 && last_phi < 360.0) {
            return refuse("theta must rise within 0° to 180°, and phi from 0° to under 360°");
        }
        let is_finite = frequency.hz().is_finite() && values.iter().flatten().all(|part| part.norm_sqr().is_finite());
        if values.len() != thetas_deg.len() * phis_deg.len() || !is_finite {
            return refuse("a pattern needs one finite value for each pair of theta and phi");
        }
        let widest =
            |angles: &[f64], beyond: f64| angles.windows(2).map(|pair| pair[1] - pair[0]).fold(beyond, f64::max);
        if widest(&thetas_deg, 2.0 * first_theta.max(180.0 - last_theta)) > MAX_THETA_GAP_DEG
            || (phis_deg.len() > 1 && widest(&phis_deg, first_phi + 360.0 - last_phi) > MAX_PHI_GAP_DEG)
        {
            return refuse(&format!(
                "the pattern, with theta from {first_theta}° to {last_theta}° and phi from {first_phi}° to {last_phi}°, \
                 leaves part of the sphere out; cover it in degrees, with steps of at most {MAX_THETA_GAP_DEG}° in theta \
                 and {MAX_PHI_GAP_DEG}° in phi"
            ));
        }
        Ok(Self { frequency, thetas_deg, phis_deg, values })
    }

    /// The same shape, scaled so that it radiates all that it is fed.
    #[must_use]
    pub fn lossless(mut self) -> Self {
        let scale = self.mean_gain().sqrt().recip();
        if scale.is_finite() {
            self.values.iter_mut().flatten().for_each(|part| *part *= scale);
        }
        self
    }

    fn mean_gain(&self) -> f64 {
        sphere_mean(self, |theta, phi| self.at(theta, phi).iter().map(Complex64::norm_sqr).sum::<f64>().into()).re
    }

    /// By cubics through the nearest four angles each way.
    fn at(&self, theta_deg: f64, phi_deg: f64) -> [Complex64; 2] {
        let (thetas, phis) = (&self.thetas_deg, &self.phis_deg);
        let theta_deg = theta_deg.clamp(thetas[0], thetas[thetas.len() - 1]);
        // The limits on the gaps leave at least four values of θ, and one or at least four of φ.
        let first_row = thetas.partition_point(|&theta| theta <= theta_deg).saturating_sub(2).min(thetas.len() - 4);
        let row_weights = weights(from_fn(|row| thetas[first_row + row]), theta_deg);

        let (phi_deg, count) = (phi_deg.rem_euclid(360.0), phis.len());
        // Counted from two turns back, so that no index is negative.
        let first_column = phis.partition_point(|&phi| phi <= phi_deg) + 2 * count - 2;
        let columns: [usize; 4] = from_fn(|column| (first_column + column) % count);
        let turns = |column: usize| ((first_column + column) / count) as f64 - 2.0;
        let column_weights = weights(from_fn(|column| phis[columns[column]] + 360.0 * turns(column)), phi_deg);

        let mut sum = [Complex64::ZERO; 2];
        for (row, row_weight) in self.values[first_row * count..].chunks_exact(count).zip(row_weights) {
            for (column, column_weight) in columns.into_iter().zip(column_weights) {
                sum = from_fn(|part| sum[part] + row[column][part] * (row_weight * column_weight));
            }
        }
        sum
    }
}

/// Lagrange's weights for the value at `x`. Where uneven nodes would make them swing, they are linear.
fn weights(nodes: [f64; 4], x: f64) -> [f64; 4] {
    let product = |from: f64, node: usize| (1..4).map(|other| from - nodes[(node + other) % 4]).product::<f64>();
    let cubic: [f64; 4] = from_fn(|node| product(x, node) / product(nodes[node], node));
    if cubic.iter().map(|weight| weight.abs()).sum::<f64>() <= 3.0 {
        return cubic;
    }
    let above = nodes.partition_point(|&node| node <= x).clamp(1, 3);
    let along = (x - nodes[above - 1]) / (nodes[above] - nodes[above - 1]);
    from_fn(|node| if node == above { along } else { f64::from(node + 1 == above) * (1.0 - along) })
}

/// The mean over the sphere of a function of θ and φ in degrees, about as finely as `like` is tabulated.
fn sphere_mean(like: &FarField, value: impl Fn(f64, f64) -> Complex64) -> Complex64 {
    let (rows, columns) = (like.thetas_deg.len().max(60), like.phis_deg.len());
    let ring = |row: usize| {
        let [top, middle, bottom] = [0.0, 0.5, 1.0].map(|part| (row as f64 + part) * PI / rows as f64);
        let sum: Complex64 =
            (0..columns).map(|column| value(middle.to_degrees(), 360.0 * column as f64 / columns as f64)).sum();
        sum * (top.cos() - bottom.cos()) / (2.0 * columns as f64)
    };
    (0..rows).map(ring).sum()
}

impl Table {
    pub(super) fn new(mut fields: Vec<FarField>) -> Result<Self, AntennaError> {
        fields.sort_by(|a, b| a.frequency.hz().total_cmp(&b.frequency.hz()));
        let frequencies: Vec<Frequency> = fields.iter().map(|field| field.frequency).collect();
        if fields.is_empty() || !frequencies.is_sorted_by(|a, b| a < b) {
            return Err(AntennaError("a pattern needs one table for each of its frequencies, and at least one".into()));
        }
        let mean_gains_db: Vec<f64> = fields.iter().map(|field| power_to_db(field.mean_gain())).collect();
        if let Some(gain_db) = mean_gains_db.iter().find(|&&gain_db| gain_db > POWER_MARGIN_DB) {
            return Err(AntennaError(format!(
                "the pattern radiates {gain_db:.1} dB more than it is fed; check that its levels are gains in dBi"
            )));
        }
        if mean_gains_db.iter().all(|gain_db| gain_db.is_infinite()) {
            return Err(AntennaError("the pattern is zero everywhere; export it again".into()));
        }
        let turn = |pair: &[FarField]| {
            let overlap =
                |theta, phi| pair[0].at(theta, phi).iter().zip(pair[1].at(theta, phi)).map(|(a, b)| a.conj() * b).sum();
            sphere_mean(&pair[0], overlap).arg()
        };
        let gains = fields.iter().flat_map(|field| &field.values).map(|[theta, phi]| theta.norm_sqr() + phi.norm_sqr());
        let most_gain = OVERSHOOT * gains.fold(0.0, f64::max);
        Ok(Self { frequencies, turns: fields.windows(2).map(turn).collect(), most_gain, fields })
    }

    pub(super) fn frequencies(&self) -> &[Frequency] {
        &self.frequencies
    }

    /// Linear in frequency, once the common turn of phase is taken out: that alone would make the gain dip.
    pub(super) fn parts(&self, theta: f64, phi: f64, frequency: Frequency) -> [Complex64; 2] {
        let (below, along) = bracket(&self.frequencies, frequency);
        let at = |index: usize| self.fields[index].at(theta.to_degrees(), phi.to_degrees());
        if along == 0.0 {
            return at(below);
        }
        let (low, high, turn) = (at(below), at(below + 1), self.turns[below]);
        let weights =
            [Complex64::from_polar(1.0 - along, turn * along), Complex64::from_polar(along, turn * (along - 1.0))];
        from_fn(|part| low[part] * weights[0] + high[part] * weights[1])
    }
}
