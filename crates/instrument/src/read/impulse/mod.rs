//! From a record against delay to a sweep.
//!
//! The samples are taken as the channel's taps: H(f) = Σ h(τ) exp(−j2πfτ). The record's own length sets the
//! frequency step, since zeros after it would pass for a floor with no noise.

mod profile;
mod spectrum;

use std::f64::consts::TAU;

use channel::{Band, Complex64, FourierPlanner, Frequency};

use super::trace::Domain;
use crate::{
    Options, Sweep,
    error::{Fault, fault, option},
    grid, limits,
    sweep::Record,
    warning::warning,
};

/// Fewer rows than this are a list of paths, even if they are evenly spaced.
const FEWEST_SAMPLES: usize = 16;
/// How far from its place on an even grid a printed delay may lie, in steps.
const ROUNDING: f64 = 0.1;
/// A coarser record resolves nothing in a building: it is a level against the time of day.
const MAX_STEP_S: f64 = 1e-6;
/// The paths of a list times the frequencies that they are summed at.
const MAX_TERMS: usize = 50_000_000;

/// What a file is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Channel,
    /// A pulse or a reference, whose spectrum must be fine enough to interpolate. If the channel is at baseband, a
    /// real record is an envelope.
    System {
        is_baseband: bool,
    },
}

/// Gives `sweep` the frequencies and values of a record.
pub(super) fn transform(
    sweep: &mut Sweep,
    domain: Domain,
    points: &[f64],
    values: &[Complex64],
    options: &Options,
    purpose: Purpose,
) -> Result<(), Fault> {
    let mut taps: Vec<(f64, Complex64)> = points.iter().copied().zip(without_missing(values, sweep)?).collect();
    let is_profile = !sweep.has_phase && purpose == Purpose::Channel;
    if is_profile {
        warning!(
            sweep.warnings,
            Assumption,
            "a power delay profile has no phase: it gives the delays, the coherence bandwidth and the sum of its \
             powers, but a curve against frequency shows only one of the channels with this profile"
        );
    } else if !sweep.has_phase {
        warning!(sweep.warnings, Assumption, "the pulse has no phase, and was taken as its own envelope");
    }
    sweep.has_phase = true;
    if domain == Domain::Delay {
        taps.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let (points, mut values): (Vec<f64>, Vec<Complex64>) = taps.into_iter().unzip();
    let is_sampled =
        domain == Domain::Delay && points.len() >= FEWEST_SAMPLES && grid::is_even_within(&points, ROUNDING);
    if is_profile && is_sampled {
        profile::settle_floor(&mut values);
    }
    let records = if is_profile { profile::stand_ins(&values) } else { vec![values] };
    let record = if domain == Domain::InverseDft {
        (sweep.hz, sweep.repeats) = (points.clone(), records.iter().map(|values| dft(values, values.len())).collect());
        Record::Exact
    } else if is_sampled {
        Sampled::new(&points, records, is_profile)?.transform(sweep, options, purpose)?
    } else {
        sum_paths(sweep, &points, &records, options)?
    };
    sweep.sounding.record = Some(if is_profile { Record::Profile { step_s: record.step_s() } } else { record });
    Ok(())
}

fn without_missing(values: &[Complex64], sweep: &mut Sweep) -> Result<Vec<Complex64>, Fault> {
    let (missing, count) = (values.iter().filter(|value| value.is_nan()).count(), values.len());
    if missing == count {
        return Err(fault!("no delay has a value; choose another trace with {}", option("parameter")));
    } else if missing > 0 {
        warning!(sweep.warnings, Incomplete, "{missing} of {count} delays have no value, and were taken as silent");
    }
    Ok(values.iter().map(|&value| if value.is_nan() { Complex64::ZERO } else { value }).collect())
}

fn dft(values: &[Complex64], length: usize) -> Vec<Complex64> {
    let mut padded = values.to_vec();
    padded.resize(length, Complex64::ZERO);
    FourierPlanner::new().plan_fft_forward(length).process(&mut padded);
    padded
}

/// Paths at any delays, summed over the band that is stated.
fn sum_paths(
    sweep: &mut Sweep,
    delays: &[f64],
    records: &[Vec<Complex64>],
    options: &Options,
) -> Result<Record, Fault> {
    let Some(bandwidth_hz) = options.bandwidth.map(Frequency::hz).or(sweep.sounding.bandwidth_hz) else {
        return Err(fault!(
            "the delays are few or unevenly spaced, so they are a list of paths; set {} and {} for the band to sum \
             them over",
            option("carrier"),
            option("bandwidth")
        ));
    };
    let extent_s = delays[delays.len() - 1].max(0.0) - delays[0].min(0.0);
    let points = ((2.0 * extent_s * bandwidth_hz).ceil() as usize).clamp(256, usize::MAX - 1) + 1;
    limits::at_most(Band::MAX_POINTS, points, "points in a sweep")?;
    limits::at_most(MAX_TERMS, points * delays.len() * records.len(), "terms in the sum of a list of paths")?;
    limits::at_most(limits::MAX_NUMBERS, 2 * points * records.len(), "numbers in a measurement")?;
    sweep.hz = grid::even(-bandwidth_hz / 2.0, bandwidth_hz / 2.0, points);
    let at = |hz: f64, values: &[Complex64]| -> Complex64 {
        values.iter().zip(delays).map(|(value, delay_s)| value * Complex64::cis(-TAU * hz * delay_s)).sum()
    };
    sweep.repeats = records.iter().map(|values| sweep.hz.iter().map(|&hz| at(hz, values)).collect()).collect();
    sweep.sounding.is_baseband = true;
    Ok(Record::Exact)
}

/// Records on one even grid of delays.
struct Sampled {
    first_s: f64,
    step_s: f64,
    records: Vec<Vec<Complex64>>,
    is_profile: bool,
}

/// Where the bins of a record's DFT lie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bins {
    /// On both sides of the carrier, which is the first.
    AboutCarrier,
    /// At their own frequencies, up to half the sampling rate.
    Absolute,
    /// Across the band from its lower edge, as in the inverse DFT of a sweep of so many points.
    FromEdge(usize),
}

impl Sampled {
    fn new(delays: &[f64], records: Vec<Vec<Complex64>>, is_profile: bool) -> Result<Self, Fault> {
        let step_s = grid::mean_step(delays);
        if step_s > MAX_STEP_S {
            return Err(fault!(
                "the trace runs over time in steps of {step_s:.1e} s, as in zero span, which is too coarse for an \
                 impulse response; save a sweep over a span of frequencies, or check the unit and {}",
                option("columns")
            ));
        }
        Ok(Self { first_s: delays[0], step_s, records, is_profile })
    }

    fn transform(&self, sweep: &mut Sweep, options: &Options, purpose: Purpose) -> Result<Record, Fault> {
        let length = self.length(sweep, options, purpose)?;
        let spectra: Vec<_> = self.records.iter().map(|values| dft(values, length)).collect();
        let (step_hz, count) = (1.0 / (length as f64 * self.step_s), length as i64);
        let bins = self.bins(&spectra[0], purpose, options.carrier.map(Frequency::hz).or(sweep.sounding.carrier_hz));
        let (indices, centre) = match bins {
            Bins::AboutCarrier => (-(count / 2)..count - count / 2, 0.0),
            Bins::Absolute => (1..count / 2, 0.0),
            Bins::FromEdge(points) => {
                warning!(
                    sweep.warnings,
                    Assumption,
                    "the record's spectrum begins at zero, so it was taken as the inverse DFT of a sweep"
                );
                (0..points as i64, (points - 1) as f64 / 2.0)
            }
        };
        let value = |spectrum: &[Complex64], index: i64| {
            spectrum[index.rem_euclid(count) as usize] * Complex64::cis(-TAU * index as f64 * step_hz * self.first_s)
        };
        sweep.hz = indices.clone().map(|index| (index as f64 - centre) * step_hz).collect();
        sweep.repeats = spectra.iter().map(|it| indices.clone().map(|index| value(it, index)).collect()).collect();
        sweep.sounding.is_baseband = bins != Bins::Absolute;
        Ok(if matches!(bins, Bins::FromEdge(_)) { Record::Exact } else { Record::Samples { step_s: self.step_s } })
    }

    /// The record's length, or more if its delays would otherwise wrap round.
    fn length(&self, sweep: &mut Sweep, options: &Options, purpose: Purpose) -> Result<usize, Fault> {
        let samples = self.records[0].len();
        if purpose != Purpose::Channel {
            return Ok(samples * (8192 / samples).max(8).min(Band::MAX_POINTS / samples).max(1));
        }
        let silent = ((self.first_s - options.delay.map_or(0.0, |delay| delay.seconds())) / self.step_s).round();
        if silent <= 0.05 * samples as f64 {
            return Ok(samples);
        }
        let (first_ns, delay) = (self.first_s * 1e9, option("delay"));
        let length = samples.saturating_add(silent as usize);
        if length > Band::MAX_POINTS.min(limits::MAX_NUMBERS / 2 / self.records.len()) {
            return Err(fault!("the record begins only at {first_ns:.0} ns; take the system's share out with {delay}"));
        }
        warning!(
            sweep.warnings,
            Assumption,
            "the record begins at {first_ns:.1} ns, and what comes before was taken as silent, so noise may pass for \
             echoes; if that is the system's delay, set {delay}"
        );
        Ok(length)
    }

    fn bins(&self, spectrum: &[Complex64], purpose: Purpose, carrier_hz: Option<f64>) -> Bins {
        let turns = carrier_hz.map(|hz| hz * self.step_s);
        let is_real = self.records[0].iter().all(|value| value.im == 0.0);
        // The angle of the product of neighbouring samples is that of the spectrum's centre.
        let centre = self.records[0].windows(2).map(|pair| pair[1] * pair[0].conj()).sum::<Complex64>().arg() / TAU;
        match turns {
            _ if self.is_profile || purpose == (Purpose::System { is_baseband: true }) && is_real => Bins::AboutCarrier,
            None if is_real => Bins::Absolute,
            Some(turns) if turns < 0.5 && (is_real || centre > turns / 2.0) => Bins::Absolute,
            _ if spectrum.len() > self.records[0].len() => Bins::AboutCarrier,
            _ => spectrum::points_of_sweep(spectrum).map_or(Bins::AboutCarrier, Bins::FromEdge),
        }
    }
}
