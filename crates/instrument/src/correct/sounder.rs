//! Puts a response at baseband on its carrier, and finds the band that a sounder's pulse fills.

use channel::{Band, Frequency};

use crate::{
    Options, Sweep,
    error::{Fault, fault, option},
    grid,
    sweep::Record,
    warning::warning,
};

/// A pulse's band ends where its power has fallen by 10 dB, as that of an ultra-wideband signal is defined to.
const EDGE: f64 = 0.1;
/// A response's own spectrum has fades too, so only one that falls by 18 dB beyond its edges shows a pulse.
const EMPTY: f64 = 0.016;

/// The carrier that the options or the file state, or that the middle of the band to keep implies.
pub(super) fn carrier_hz(sweep: &mut Sweep, options: &Options, within: Option<Band>) -> Option<f64> {
    let stated = options.carrier.map(Frequency::hz).or(sweep.sounding.carrier_hz);
    let ends = options.start.zip(options.stop).or(within.map(|band| (band.start(), band.stop())));
    let (start, stop) = match ends {
        Some(ends) if stated.is_none() && sweep.sounding.is_baseband => ends,
        _ => return stated,
    };
    let (middle, key) = (Frequency::from_hz((start.hz() + stop.hz()) / 2.0), option("carrier"));
    warning!(
        sweep.warnings,
        Assumption,
        "the carrier was taken as {middle}, the middle of the band; if not, set {key}"
    );
    Some(middle.hz())
}

/// A frequency on which to put a response whose carrier is not known. No metric depends on it.
pub(super) fn nominal_carrier_hz(sweep: &mut Sweep) -> f64 {
    let key = option("carrier");
    warning!(sweep.warnings, Assumption, "the carrier is not known, so the frequencies are only nominal; set {key}");
    let (first, last) = sweep.ends_hz();
    10f64.powf((last - first).max(-first).log10().ceil())
}

pub(super) fn no_carrier() -> Fault {
    fault!("the response is at baseband, and does not say of which frequency; set {}", option("carrier"))
}

/// Moves a response at baseband to its true frequencies.
pub(super) fn place(sweep: &mut Sweep, carrier_hz: f64) -> Result<(), Fault> {
    if !std::mem::take(&mut sweep.sounding.is_baseband) {
        return Ok(());
    }
    sweep.hz.iter_mut().for_each(|hz| *hz += carrier_hz);
    let first = sweep.hz.partition_point(|&hz| hz <= 0.0);
    if first + 2 > sweep.hz.len() {
        return Err(fault!("the response lies below 0 Hz; check {}", option("carrier")));
    }
    sweep.keep(first..sweep.hz.len());
    Ok(())
}

/// Keeps the band that is stated, or else the one that the `pulse` fills, or else the one that the response does.
pub(super) fn keep_usable(
    sweep: &mut Sweep,
    pulse: Option<&Sweep>,
    carrier_hz: Option<f64>,
    options: &Options,
) -> Result<(), Fault> {
    let (key, is_sampled) = (option("bandwidth"), matches!(sweep.sounding.record, Some(Record::Samples { .. })));
    let stated = options.bandwidth.map(Frequency::hz).or(sweep.sounding.bandwidth_hz);
    let is_open = stated.is_none() && (options.start.is_none() || options.stop.is_none());
    let found = match pulse {
        Some(pulse) => Some(edges_hz(&pulse.hz, &pulse.powers())),
        None => is_sampled.then(|| own_edges_hz(sweep)).flatten(),
    };
    let (low, high) = match (stated, found) {
        (Some(width), _) => {
            let (first, last) = found.unwrap_or(sweep.ends_hz());
            let centre = carrier_hz.unwrap_or((first + last) / 2.0);
            let (first, last) = sweep.ends_hz();
            if sweep.sounding.record.is_some() && width > 1.01 * (last - first + 3.0 * grid::mean_step(&sweep.hz)) {
                let span = Frequency::from_hz(last - first);
                return Err(fault!("the samples are too far apart for a band of more than {span:.3}; lower {key}"));
            }
            (centre - width / 2.0, centre + width / 2.0)
        }
        (None, Some(edges)) if is_open && !sweep.is_profile() => edges,
        _ => return Ok(()),
    };
    let slack = grid::slack(&sweep.hz);
    let kept = sweep.hz.partition_point(|&hz| hz < low - slack)..sweep.hz.partition_point(|&hz| hz <= high + slack);
    if kept.len() < 2 {
        let ([low, high], extent) = ([low, high].map(Frequency::from_hz), sweep.extent());
        return Err(fault!(
            "the response runs from {extent}, and has under two points from {low:.4} to {high:.4}; check {} and {key}",
            option("carrier")
        ));
    }
    let is_narrowed = kept.len() < sweep.hz.len();
    sweep.keep(kept);
    if stated.is_none() && is_narrowed {
        let width = Frequency::from_hz(high - low);
        warning!(
            sweep.warnings,
            Assumption,
            "the band was taken as the {width:.3} in which the pulse is within 10 dB of its peak; if not, set {key}"
        );
    }
    Ok(())
}

/// The outermost frequencies at which the power is within [`EDGE`] of its peak.
fn edges_hz(hz: &[f64], powers: &[f64]) -> (f64, f64) {
    let least = EDGE * powers.iter().copied().fold(0.0, f64::max);
    let is_strong = |power: &f64| *power >= least;
    (hz[powers.iter().position(is_strong).unwrap_or(0)], hz[powers.iter().rposition(is_strong).unwrap_or(hz.len() - 1)])
}

/// The edges of the response's smoothed spectrum, if it is empty beyond them.
fn own_edges_hz(sweep: &Sweep) -> Option<(f64, f64)> {
    let sums = std::iter::once(0.0).chain(sweep.powers().into_iter().scan(0.0, |sum, power| {
        *sum += power;
        Some(*sum)
    }));
    let sums: Vec<f64> = sums.collect();
    let (count, total) = (sweep.hz.len(), sums[sums.len() - 1]);
    // Smoothing over an eighth of the band that holds most of the power fills the fades in.
    let reach =
        (sums.partition_point(|&sum| sum < 0.95 * total) - sums.partition_point(|&sum| sum < 0.05 * total)) / 16;
    let mean = |index: usize| {
        let (start, end) = (index.saturating_sub(reach), (index + reach + 1).min(count));
        (sums[end] - sums[start]) / (end - start) as f64
    };
    let smooth: Vec<f64> = (0..count).map(mean).collect();
    let (low, high) = edges_hz(&sweep.hz, &smooth);
    let peak = smooth.iter().copied().fold(0.0, f64::max);
    let outside: Vec<f64> =
        sweep.hz.iter().zip(smooth).filter(|(hz, _)| !(low..=high).contains(*hz)).map(|it| it.1).collect();
    let empty = outside.iter().filter(|&&power| power < EMPTY * peak).count();
    (2 * empty > outside.len() && 20 * empty > count).then_some((low, high))
}
