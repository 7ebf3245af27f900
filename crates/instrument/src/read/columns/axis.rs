//! Which column the values run over, and its unit.

use std::rc::Rc;

use super::{
    doubts::{Doubts, general_examples, time_unit},
    sheet::{Column, Sheet},
};
use crate::{
    FrequencyUnit, Options,
    error::{Fault, fault, option},
    grid,
    heading::Quantity,
    read::{
        numbers::{self, Spread},
        trace::{Axis, Domain, Finding},
    },
};

/// Unitless frequencies that reach this are hertz: in kilohertz they would pass 10 GHz.
const SURELY_HZ: f64 = 1e7;
/// Unitless delays under this are seconds: in microseconds they would not reach a tenth of a nanosecond.
const SURELY_SECONDS: f64 = 1e-4;

/// An axis, and how it was read.
pub(super) struct Scale {
    pub(super) axis: Axis,
    pub(super) readings: Vec<String>,
    pub(super) findings: Vec<Finding>,
}

impl Scale {
    pub(super) fn has_points_of(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.axis.points, &other.axis.points) || self.axis.points == other.axis.points
    }
}

/// The places of the columns with the best claim to be an axis. A column that never moves is a setting, one
/// that is named outweighs one with only a unit, and times count only where there are no frequencies.
pub(super) fn candidates(sheet: &Sheet, prefers_delay: bool) -> Vec<usize> {
    let weakness = |column: &Column| {
        let kind = match column.label.quantity {
            Quantity::Frequency(_) => 1,
            Quantity::Offset(_) => 2,
            Quantity::Delay(_) if prefers_delay => 0,
            Quantity::Delay(_) => 3,
            Quantity::Time(_) => 4,
            _ => return None,
        };
        let is_qualified = column.label.name.contains(char::is_alphabetic);
        Some((numbers::is_constant(&column.values), kind, column.label.is_terse && is_qualified))
    };
    let weaknesses: Vec<_> = sheet.columns.iter().map(weakness).collect();
    let least = weaknesses.iter().flatten().min();
    (0..weaknesses.len()).filter(|&index| least.is_some() && weaknesses[index].as_ref() == least).collect()
}

/// The axis in `column`, or else the one that the options or the settings give. `is_impulse` says that the
/// values are named as a response over delay.
pub(super) fn scale(
    sheet: &Sheet,
    column: Option<&Column>,
    is_impulse: bool,
    options: &Options,
) -> Result<Scale, Fault> {
    let mut doubts = Doubts::new(sheet, options);
    column.map_or(Ok(()), |column| doubts.check(column))?;
    let rows = sheet.columns[0].values.len();
    let step_s = options.delay_step.map(|step| step.seconds()).or(sheet.stated.step_s);
    let (points, mut domain) =
        match (column.map(|column| (column, column.label.quantity)), options.frequency_axis, step_s) {
            (Some((column, Quantity::Frequency(unit))), ..) => {
                let (hz, spread) = (hertz(column, unit, &mut doubts)?, Spread::of(&column.values));
                let is_two_sided = spread.least < 0.0 && (0.2..5.0).contains(&(-spread.least / spread.most));
                (hz, if is_two_sided { Domain::Offset } else { Domain::Frequency })
            }
            (Some((column, Quantity::Offset(unit))), ..) => (hertz(column, unit, &mut doubts)?, Domain::Offset),
            (Some((column, Quantity::Delay(unit) | Quantity::Time(unit))), None, _) => {
                (seconds(column, unit, step_s, &mut doubts)?, Domain::Delay)
            }
            (_, Some(ends), _) => (grid::even(ends.first.hz(), ends.last.hz(), rows), Domain::Frequency),
            (_, _, Some(step_s)) => {
                (sample_numbers(sheet).into_iter().map(|number| number * step_s).collect(), Domain::Delay)
            }
            _ => {
                let (first, last) = sheet.stated.ends_hz().ok_or_else(|| no_axis(sheet, is_impulse))?;
                doubts.readings.push("the start and stop frequency that it states".to_owned());
                (grid::even(first, last, rows), Domain::Frequency)
            }
        };
    let has_delays = column.is_some_and(|column| matches!(column.label.quantity, Quantity::Delay(_)));
    if domain == Domain::Frequency && (is_impulse || has_delays) {
        if !(points.is_sorted() && grid::is_even(&points)) {
            return Err(no_axis(sheet, true));
        }
        doubts.note("the response over delay was taken as the inverse DFT of a sweep on the frequencies given".into());
        domain = Domain::InverseDft;
    }
    let sounding = if domain == Domain::Frequency { Default::default() } else { sheet.stated.sounding() };
    let axis = Axis { points: points.into(), domain, sounding };
    Ok(Scale { axis, readings: doubts.readings, findings: doubts.findings })
}

fn hertz(column: &Column, stated: Option<FrequencyUnit>, doubts: &mut Doubts) -> Result<Vec<f64>, Fault> {
    let (given, key) = (doubts.options.frequency_unit, option("frequency_unit"));
    let Spread { least, most, .. } = Spread::of(&column.values);
    let unit = match stated.or(given) {
        Some(unit) => unit,
        None if most >= SURELY_HZ => {
            doubts.note(format!("the frequencies have no unit and were taken as hertz; if not, set {key}"));
            FrequencyUnit::Hz
        }
        None => {
            let fault = fault!("the frequencies, {least} to {most}, have no unit; set {key} to Hz, kHz, MHz or GHz");
            return Err(fault.at(doubts.sheet.first_line()));
        }
    };
    if given.is_some_and(|given| given != unit) && !doubts.is_settled() {
        let (unit, columns) = (unit.name(), option("columns"));
        doubts.note(format!("the file states {unit}, so {key} was not applied; to overrule the file, set {columns}"));
    }
    doubts.read(column, unit.name());
    Ok(column.values.iter().map(|&value| unit.to_hz(value)).collect())
}

fn seconds(column: &Column, stated: Option<f64>, step_s: Option<f64>, doubts: &mut Doubts) -> Result<Vec<f64>, Fault> {
    let values = &column.values;
    let finest = grid::steps(values).map(f64::abs).filter(|&step| step > 0.0).reduce(f64::min).unwrap_or(1.0);
    let unit_s = match (stated, step_s) {
        (Some(unit_s), _) => {
            doubts.read(column, &format!("the delay in {}", time_unit(unit_s)));
            unit_s
        }
        (None, Some(step_s)) => {
            doubts.read(column, "the delay");
            step_s / if grid::is_even_within(values, 0.1) { grid::mean_step(values) } else { finest }
        }
        (None, None) if Spread::of(values).largest_size() < SURELY_SECONDS => {
            doubts.assume(column, "the delay in seconds");
            1.0
        }
        (None, None) => {
            let problem = format!("has no unit, {} is not set, and no column holds frequencies", option("delay_step"));
            return Err(doubts.ask(column, &problem));
        }
    };
    Ok(values.iter().map(|value| value * unit_s).collect())
}

/// The numbers in a column that counts taps or samples, or else those of the rows.
fn sample_numbers(sheet: &Sheet) -> Vec<f64> {
    let counts = |column: &&Column| {
        let text = column.label.text.to_lowercase();
        ["tap", "sample", "bin", "index"].iter().any(|word| text.starts_with(word))
            && column.label.quantity == Quantity::Other
            && column.values.iter().all(|value| value.fract() == 0.0)
    };
    let rows = || (0..sheet.columns[0].values.len()).map(|row| row as f64).collect();
    sheet.columns.iter().find(counts).map_or_else(rows, |column| column.values.clone())
}

fn no_axis(sheet: &Sheet, is_impulse: bool) -> Fault {
    let (columns, axis, step) = (option("columns"), option("frequency_axis"), option("delay_step"));
    let fault = if is_impulse {
        fault!("the response has no delays; give the time between its samples with {step}")
    } else if sheet.columns.iter().all(|column| column.label.quantity == Quantity::Unknown) {
        let examples = general_examples(sheet.columns.len());
        fault!("the file does not say what its columns hold; set {columns}, for example to {examples}")
    } else {
        fault!(
            "no column is named as the frequency or the delay; set {columns}, or give the first and last frequency \
             with {axis} or the time between samples with {step}"
        )
    };
    fault.at(sheet.first_line())
}
