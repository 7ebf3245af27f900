//! Cuts a trace into its sweeps, puts their points in order, and mends rounded frequencies and missing values.

use std::ops::Range;

use channel::{Band, Complex64, Frequency};

use super::{
    impulse::{self, Purpose},
    trace::{Domain, Samples, Trace},
};
use crate::{
    Options, Sweep,
    error::{Fault, fault, option},
    grid,
    interpolate::Interpolator,
    limits,
    sweep::Sounding,
    warning::{Warnings, warning},
};

const MAX_HZ: f64 = 1e15;
/// The frequencies of radio.
const RADIO_HZ: Range<f64> = 3e3..3e12;
/// +600 dB, and the -800 dB under which analyzers mark a point that they have not swept.
const MAX_POWER: f64 = 1e60;
const UNSWEPT_POWER: f64 = 1e-80;
/// A phase that moves by less than this has only been rounded.
const STILL_RAD: f64 = 1e-6;

/// One pass of a trace over its frequencies or delays.
pub(super) struct Run<'a> {
    pub(super) name: &'a str,
    samples: &'a Samples,
    range: Range<usize>,
}

/// The trace as one run, or as several if its frequencies begin again.
pub(super) fn runs<'a>(trace: &'a Trace, warnings: &mut Warnings) -> Result<Vec<Run<'a>>, Fault> {
    let samples = trace.samples.as_ref().map_err(Fault::clone)?;
    check(samples)?;
    for (kind, message) in &samples.findings {
        warnings.add(*kind, message.clone());
    }
    let (points, period) = (samples.values.len(), period(&samples.axis.points));
    limits::at_most(Band::MAX_POINTS, period, "points in a sweep")?;
    limits::at_most(limits::MAX_COLUMNS, points / period, "sweeps in a file")?;
    if let part @ 1.. = points % period {
        warning!(warnings, Incomplete, "the last of the file's sweeps has {part} of {period} points, and was left out");
    }
    let run = |index: usize| Run { name: &trace.name, samples, range: index * period..(index + 1) * period };
    Ok((0..points / period).map(run).collect())
}

fn check(samples: &Samples) -> Result<(), Fault> {
    let (points, domain, columns) = (&samples.axis.points, samples.axis.domain, option("columns"));
    let line = |index: usize| samples.lines.get(index).copied();
    if points.is_empty() {
        return Err(fault!("the trace has no points; export it again"));
    }
    let least = if matches!(domain, Domain::Offset | Domain::Delay) { -MAX_HZ } else { 0.0 };
    let (noun, unit) = if domain == Domain::Delay { ("delay", "s") } else { ("frequency", "Hz") };
    if let Some(index) = points.iter().position(|point| !(least..MAX_HZ).contains(point)) {
        let found = match points[index] {
            point if point.is_nan() => format!("a {noun} is missing"),
            point if point > 0.0 => format!("{point:e} {unit} is far too large, so the unit must be wrong"),
            point => format!("{point:e} {unit} is not a {noun}"),
        };
        return Err(fault!("{found}; mend the file, or say what its columns hold with {columns}").at(line(index)));
    }
    if let Some(index) = samples.values.iter().position(|value| value.norm_sqr() > MAX_POWER) {
        return Err(fault!("this level is beyond any real one; check the decimal mark and the unit").at(line(index)));
    }
    if points.len() > 1 && points.iter().all(|&point| point == points[0]) {
        let place =
            if domain == Domain::Delay { "one delay".into() } else { Frequency::from_hz(points[0]).to_string() };
        return Err(fault!("every point is at {place}; save a sweep over a span, or check {columns}").at(line(0)));
    }
    Ok(())
}

/// The number of points after which the same ones follow again, or else the number of all.
fn period(points: &[f64]) -> usize {
    let again = (2..points.len()).find(|&index| points[index] == points[0] && points[index - 1] != points[0]);
    again.filter(|&period| points[period..].iter().zip(points).all(|(a, b)| a == b)).unwrap_or(points.len())
}

impl Run<'_> {
    pub(super) fn sweep(
        &self,
        format: &'static str,
        options: &Options,
        purpose: Purpose,
        warnings: Warnings,
    ) -> Result<Sweep, Fault> {
        let Samples { axis, values, lines, .. } = self.samples;
        let (points, values) = (&axis.points[self.range.clone()], &values[self.range.clone()]);
        let line = |index: usize| lines.get(self.range.start + index).copied();
        let mut sweep = Sweep {
            hz: Vec::new(),
            repeats: Vec::new(),
            has_phase: self.samples.has_phase,
            unit: self.samples.unit,
            parameter: self.name.to_owned(),
            format,
            columns: self.samples.columns.clone(),
            sounding: Sounding { is_baseband: axis.domain == Domain::Offset, ..axis.sounding },
            warnings,
        };
        if axis.domain.is_over_delay() {
            let transformed = impulse::transform(&mut sweep, axis.domain, points, values, options, purpose);
            return transformed.map(|()| sweep).map_err(|fault| fault.at(line(0)));
        }
        (sweep.hz, sweep.repeats) = (points.to_vec(), vec![values.to_vec()]);
        sort(&mut sweep, line);
        if axis.domain == Domain::Frequency {
            unround(&mut sweep);
            warn_of_odd_frequencies(&mut sweep);
        }
        warn_of_unfinished(&mut sweep);
        drop_still_phase(&mut sweep);
        fill_missing(&mut sweep).map_err(|fault| fault.at(line(0)))?;
        Ok(sweep)
    }
}

fn warn_of_odd_frequencies(sweep: &mut Sweep) {
    if !RADIO_HZ.contains(&sweep.ends_hz().1) {
        let extent = sweep.extent();
        warning!(sweep.warnings, Implausible, "the sweep runs from {extent}, which is not radio; check the unit");
    }
}

/// A script that is stopped leaves the zeros that its array began with, and 0 dB outweighs all that was measured.
fn warn_of_unfinished(sweep: &mut Sweep) {
    let (values, stop) = (sweep.values(), option("stop"));
    let filled = values.iter().rev().take_while(|&&value| value == Complex64::ONE).count();
    if (2..values.len()).contains(&filled) && values[values.len() - filled - 1].norm() < 0.3 {
        let from = Frequency::from_hz(sweep.hz[values.len() - filled]);
        let message = format!("the level is exactly 0 dB from {from} on, as if the sweep had not finished; set {stop}");
        warning!(sweep.warnings, Implausible, "{message}");
    }
}

/// Any delay turns the phase, so one that stands still while the level moves only fills its column.
fn drop_still_phase(sweep: &mut Sweep) {
    let mut known = sweep.values().iter().filter(|value| value.norm_sqr() > UNSWEPT_POWER);
    let Some(&first) = known.next().filter(|_| sweep.has_phase) else { return };
    let is_still = known.clone().all(|value| (value * first.conj()).arg().abs() < STILL_RAD);
    let is_real = || known.clone().all(|value| value.im.abs() < STILL_RAD * value.re.abs());
    if !is_still && sweep.hz.len() > 8 && is_real() {
        warning!(sweep.warnings, Implausible, "every value is real, so the imaginary parts were lost; save both parts");
    } else if is_still && known.any(|value| (value.norm() / first.norm() - 1.0).abs() > 1e-9) {
        let degrees = first.arg().to_degrees() + 0.0;
        warning!(
            sweep.warnings,
            Implausible,
            "the phase is {degrees:.0}° at every frequency, so it was not measured, and only the magnitude was read"
        );
        sweep.has_phase = false;
        sweep.repeats[0].iter_mut().for_each(|value| *value = value.norm().into());
    }
}

fn sort(sweep: &mut Sweep, line: impl Fn(usize) -> Option<usize>) {
    let Some(drop) = grid::steps(&sweep.hz).position(|step| step < 0.0) else { return };
    if grid::steps(&sweep.hz).all(|step| step <= 0.0) {
        sweep.hz.reverse();
        sweep.repeats[0].reverse();
        return;
    }
    let place = line(drop + 1).map(|line| format!(" at line {line}")).unwrap_or_default();
    warning!(
        sweep.warnings,
        Grid,
        "the frequencies are out of order{place}, and were sorted; check that the file is one sweep"
    );
    let mut points: Vec<_> = sweep.hz.iter().copied().zip(sweep.values().iter().copied()).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    (sweep.hz, sweep.repeats[0]) = points.into_iter().unzip();
}

fn unround(sweep: &mut Sweep) {
    if !grid::is_even(&sweep.hz)
        && let Some(hz) = grid::unrounded(&sweep.hz)
    {
        let step = Frequency::from_hz(grid::mean_step(&hz));
        warning!(sweep.warnings, Grid, "the frequencies are rounded; an even grid with steps of {step:.3} was rebuilt");
        sweep.hz = hz;
    }
}

fn fill_missing(sweep: &mut Sweep) -> Result<(), Fault> {
    let values = &mut sweep.repeats[0];
    // A trace that is all filler has had its warning.
    let is_unswept = |value: &Complex64| value.norm_sqr() < UNSWEPT_POWER;
    let marks_unswept = !sweep.has_phase && !values.iter().all(is_unswept);
    let is_missing = |value: &Complex64| value.is_nan() || (marks_unswept && is_unswept(value));
    let Some(first) = values.iter().position(is_missing) else { return Ok(()) };
    let (missing, points) = (values.iter().filter(|value| is_missing(value)).count(), values.len());
    let found =
        format!("{missing} of {points} points have no value, the first at {}", Frequency::from_hz(sweep.hz[first]));
    if 2 * missing > points {
        return Err(fault!(
            "{found}; let the sweep finish before it is saved, or choose a trace with {}",
            option("parameter")
        ));
    }
    let sound = sweep.hz.iter().copied().zip(values.iter().copied()).filter(|(_, value)| !is_missing(value));
    let known = Interpolator::new(sound, sweep.has_phase);
    for (value, &hz) in values.iter_mut().zip(&sweep.hz).filter(|(value, _)| is_missing(value)) {
        *value = known.at(hz);
    }
    warning!(sweep.warnings, Incomplete, "{found}; they were interpolated, so measure again if they are many");
    Ok(())
}
