//! A power delay profile has no phase, so it is stood in for by channels whose mean profile it is.

use std::f64::consts::TAU;

use channel::Complex64;

use crate::limits;

/// The channels that stand in for a profile. In their mean, samples closer than so many steps do not interfere.
const STAND_INS: usize = 32;
/// A tail this far under the mean power changes no metric.
const NEGLIGIBLE: f64 = 1e-6;
/// A profile is judged in so many parts.
const PARTS: usize = 8;

/// Records with these sizes, whose phases make the products of nearby samples cancel in the mean over them.
pub(super) fn stand_ins(sizes: &[Complex64]) -> Vec<Vec<Complex64>> {
    let count = STAND_INS.min(limits::MAX_NUMBERS / 4 / sizes.len()).max(2);
    // A chirp spreads each record over the whole band.
    let turns = |record: usize, index: usize| {
        (record * index % count) as f64 / count as f64 + ((index * index) as f64 * 0.5 * (5f64.sqrt() - 1.0)).fract()
    };
    let one = |record| {
        sizes.iter().enumerate().map(|(index, size)| size * Complex64::cis(TAU * turns(record, index))).collect()
    };
    (0..count).map(one).collect()
}

/// Makes evenly spaced sizes show their noise as the mean of the stand-ins would.
///
/// A profile that ends while it still falls has no floor, and is followed by silence so that its tail is not taken
/// for one. A floor that is rougher than such a mean is smoothed, so that its spikes are not taken for echoes.
pub(super) fn settle_floor(sizes: &mut Vec<Complex64>) {
    let powers: Vec<f64> = sizes.iter().map(Complex64::norm_sqr).collect();
    let mean = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
    let parts: Vec<&[f64]> = powers.rchunks_exact(powers.len() / PARTS).collect();
    let quietest = parts.iter().copied().min_by(|a, b| mean(a).total_cmp(&mean(b))).unwrap_or(&powers);
    let floor = mean(quietest);
    let falls = parts[..PARTS / 2 + 1].windows(2).all(|pair| mean(pair[0]) < 0.85 * mean(pair[1]));
    if floor <= NEGLIGIBLE * mean(&powers) {
        return;
    } else if falls && mean(parts[0]) <= floor {
        sizes.resize(2 * powers.len(), Complex64::ZERO);
        return;
    }
    let roughness =
        (quietest.iter().map(|power| (power / floor - 1.0).powi(2)).sum::<f64>() / quietest.len() as f64).sqrt();
    if quietest.len() < PARTS || roughness < (STAND_INS as f64).powf(-0.5) {
        return;
    }
    // One profile in a hundred has noise this high, if it is as rough as that of a single record.
    let ceiling = floor * (1.0 + roughness.min(1.0) * (100.0 * powers.len() as f64).ln());
    for (index, size) in sizes.iter_mut().enumerate().filter(|&(index, _)| powers[index] < ceiling) {
        let near = &powers[index.saturating_sub(STAND_INS / 2)..powers.len().min(index + STAND_INS / 2)];
        let quiet: Vec<f64> = near.iter().copied().filter(|&power| power < ceiling).collect();
        *size = mean(&quiet).sqrt().into();
    }
}
