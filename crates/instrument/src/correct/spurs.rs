//! Spurs: single points that stand far above their neighbours.

use channel::{Complex64, Frequency};

use crate::{
    Options, Sweep,
    error::{option, some_of},
    interpolate::Interpolator,
    warning::warning,
};

/// Points are judged in blocks, against the medians of the block and `MARGIN` points on each side.
const BLOCK: usize = 32;
const MARGIN: usize = 48;

/// Warns of spurs, and replaces them if the options say so.
pub(super) fn treat(sweep: &mut Sweep, options: &Options) {
    if sweep.is_profile() {
        return;
    }
    let remove = options.remove_spurs == Some(true);
    let mut all = Vec::new();
    for values in &mut sweep.repeats {
        let spurs = find(values, sweep.has_phase);
        if remove && !spurs.is_empty() {
            let sound = (0..values.len()).filter(|index| spurs.binary_search(index).is_err());
            let known = Interpolator::new(sound.map(|index| (sweep.hz[index], values[index])), sweep.has_phase);
            spurs.iter().for_each(|&index| values[index] = known.at(sweep.hz[index]));
        }
        all.extend(spurs);
    }
    all.sort_unstable();
    all.dedup();
    let places = some_of(all.iter().map(|&index| format!("{:.4}", Frequency::from_hz(sweep.hz[index]))));
    let spurs = if all.len() == 1 { "a spur".to_owned() } else { format!("{} spurs", all.len()) };
    match (all.is_empty(), remove) {
        (true, _) => {}
        (false, true) => warning!(sweep.warnings, Spurs, "removed {spurs}, at {places}"),
        (false, false) => {
            let remove = option("remove_spurs");
            warning!(
                sweep.warnings,
                Spurs,
                "found {spurs}, at {places}; a spur raises the noise floor, so set {remove}"
            );
        }
    }
}

/// The points, in order, that miss their neighbours' mean by far more than others nearby do, and
/// by about as much as the signal itself.
fn find(values: &[Complex64], has_phase: bool) -> Vec<usize> {
    let count = values.len();
    if count < BLOCK {
        return Vec::new();
    }
    // Noise passes these multiples of its median about once in ten million points.
    let limit = if has_phase { 28.0 } else { 75.0 };
    let turn: Complex64 = values.windows(2).map(|pair| pair[1] * pair[0].conj()).sum();
    let turn = Complex64::cis(turn.arg());
    let expected = |index: usize| match index {
        0 => values[1] / turn,
        _ if index + 1 == count => values[index - 1] * turn,
        _ => (values[index - 1] * turn + values[index + 1] / turn) / 2.0,
    };
    let miss: Vec<f64> = (0..count).map(|index| (values[index] - expected(index)).norm_sqr()).collect();
    let power: Vec<f64> = values.iter().map(Complex64::norm_sqr).collect();

    let mut spurs = Vec::new();
    for start in (0..count).step_by(BLOCK) {
        let around = start.saturating_sub(MARGIN)..(start + BLOCK + MARGIN).min(count);
        let (usual_miss, usual_power) = (median(&miss[around.clone()]), median(&power[around]));
        let stands_out = |&index: &usize| {
            // Two points away, so that a spur may be two points wide but a resonance is not one.
            let flanks = [index.checked_sub(2), Some(index + 2)].into_iter().flatten().filter_map(|at| power.get(at));
            miss[index] > (limit * usual_miss).max(0.5 * usual_power)
                && flanks.into_iter().all(|&flank| power[index] > 2.5 * flank)
                && power[index] > 2.5 * usual_power
        };
        spurs.extend((start..(start + BLOCK).min(count)).filter(stands_out));
    }
    // A strong spur also spoils its neighbours' expected values.
    spurs.retain(|&index| {
        power[index.saturating_sub(1)..(index + 2).min(count)].iter().all(|&near| near < 4.0 * power[index])
    });
    spurs
}

fn median(values: &[f64]) -> f64 {
    *values.to_vec().select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}
