//! Keeps a range of delays.
//!
//! Gating convolves the sweep with the gate's spectrum, which makes it droop where the band ends.
//! So the sweep is first continued beyond both ends by linear prediction, and cut back afterwards.

use std::f64::consts::PI;

use channel::{Complex64, FourierPlanner};

use crate::{
    Delay, Interval, Sweep,
    error::{Fault, fault, option},
    grid,
};

/// The gate falls to zero over this many delay steps outside each of its ends.
const SKIRT_STEPS: f64 = 3.0;
const MAX_ORDER: usize = 200;
/// How many points at an end the predictor learns from.
const MAX_HISTORY: usize = 2048;

/// Gates an evenly spaced sweep. `key` is the option that asked for it.
pub(crate) fn apply(sweep: &mut Sweep, delays: Interval<Delay>, key: &str) -> Result<(), Fault> {
    if !sweep.has_phase {
        return Err(fault!("a sweep without phase has no delays to gate; leave out {}", option(key)));
    }
    let window_s = 1.0 / grid::mean_step(&sweep.hz);
    let (first_s, last_s) = (delays.first.seconds(), delays.last.seconds());
    if last_s - first_s >= window_s || last_s > window_s || first_s < -window_s {
        let (gate, window_ns) = (option(key), window_s * 1e9);
        return Err(fault!("{gate} does not fit in the sweep's delay window of {window_ns:.1} ns; narrow it"));
    }
    sweep.repeats.iter_mut().for_each(|values| keep(values, window_s, delays));
    Ok(())
}

/// Gates values that are one over `window_s` apart.
pub(crate) fn keep(values: &mut [Complex64], window_s: f64, delays: Interval<Delay>) {
    let (points, first_s, last_s) = (values.len(), delays.first.seconds(), delays.last.seconds());
    let length = (4 * points).next_power_of_two();
    let skirt_s = SKIRT_STEPS * window_s / points as f64;
    let weight = |bin: usize| {
        let after_first_s = (bin as f64 / length as f64 * window_s - first_s).rem_euclid(window_s);
        let outside_s = (after_first_s - (last_s - first_s)).min(window_s - after_first_s).max(0.0);
        fade(outside_s / skirt_s) / length as f64
    };
    let mut planner = FourierPlanner::new();
    let (to_delay, to_frequency) = (planner.plan_fft_inverse(length), planner.plan_fft_forward(length));
    let mut long = values.to_vec();
    long.extend(continuation(values, points));
    long.resize(length - points, Complex64::ZERO);
    // The transform is circular, so what lies below the band goes at the end.
    values.reverse();
    long.extend(continuation(values, points).into_iter().rev());
    to_delay.process(&mut long);
    long.iter_mut().enumerate().for_each(|(bin, value)| *value *= weight(bin));
    to_frequency.process(&mut long);
    values.copy_from_slice(&long[..points]);
}

/// A raised cosine from one at 0 to zero at 1 and beyond.
fn fade(x: f64) -> f64 {
    0.5 + 0.5 * (PI * x.min(1.0)).cos()
}

/// The `count` values that would follow, fading out over their second half.
fn continuation(values: &[Complex64], count: usize) -> Vec<Complex64> {
    let mut series = values[values.len().saturating_sub(MAX_HISTORY)..].to_vec();
    let known = series.len();
    let filter = burg(&series, (known / 3).min(MAX_ORDER));
    let ceiling = 2.0 * series.iter().map(|value| value.norm()).fold(0.0, f64::max);
    for _ in 0..count {
        let next = -filter[1..].iter().zip(series.iter().rev()).map(|(a, past)| a * past).sum::<Complex64>();
        // Rounding can push a pole just outside the unit circle.
        series.push(if next.norm_sqr() > ceiling * ceiling { next * (ceiling / next.norm()) } else { next });
    }
    let faded = |(index, value): (usize, &Complex64)| value * fade((2.0 * index as f64 / count as f64 - 1.0).max(0.0));
    series[known..].iter().enumerate().map(faded).collect()
}

/// The prediction-error filter by Burg's method, which is stable. Its first coefficient is one.
fn burg(series: &[Complex64], order: usize) -> Vec<Complex64> {
    let (mut forward, mut backward) = (series.to_vec(), series.to_vec());
    let mut filter = vec![Complex64::ONE];
    let total: f64 = series.iter().map(Complex64::norm_sqr).sum();
    for _ in 0..order {
        forward.remove(0);
        backward.pop();
        let error: f64 = forward.iter().chain(&backward).map(Complex64::norm_sqr).sum();
        if error <= 1e-12 * total {
            break;
        }
        let reflection = -2.0 * forward.iter().zip(&backward).map(|(f, b)| f * b.conj()).sum::<Complex64>() / error;
        for (f, b) in forward.iter_mut().zip(&mut backward) {
            (*f, *b) = (*f + reflection * *b, *b + reflection.conj() * *f);
        }
        filter.push(Complex64::ZERO);
        filter = filter.iter().zip(filter.iter().rev()).map(|(a, mirror)| a + reflection * mirror.conj()).collect();
    }
    filter
}
