//! Tests a column's numbers against what its heading says, and settles what the heading leaves open.
//!
//! What the user or the file states is never overruled: if the numbers cannot be so, that is a question. What is
//! left open is settled only where the numbers allow one reading, and that is reported.

use std::f64::consts::TAU;

use channel::Complex64;

use super::{doubts::Doubts, sheet::Column};
use crate::{
    error::{Fault, option},
    heading::{Label, Quantity, Size, Subject},
    level::LevelUnit,
    read::{
        numbers::{self, Spread},
        trace::amplitude,
    },
};

/// More gain than this is no passive link's, whatever the error of its calibration.
const PASSIVE_DB: f64 = 3.0;
/// No level that is received reaches this, in dB or dBm.
const LOUDEST_DB: f64 = 30.0;
/// No loss that can be measured reaches this.
const DEEPEST_DB: f64 = 300.0;

/// How the numbers of a size give amplitudes.
#[derive(Clone, Copy)]
enum Reading {
    Decibels(LevelUnit),
    Loss,
    Amplitude(LevelUnit, f64),
    Power(LevelUnit, f64),
}

/// A column of sizes as amplitudes, and the unit of their logarithm.
pub(super) fn amplitudes(
    column: &Column,
    has_phase: bool,
    is_over_delay: bool,
    doubts: &mut Doubts,
) -> Result<(Vec<f64>, LevelUnit), Fault> {
    let given = doubts.options.level_unit.as_deref().and_then(LevelUnit::named);
    let reading = match stated(column, has_phase, is_over_delay, given, doubts)? {
        Some(reading) => {
            doubts.read(column, &reading.describe());
            reading
        }
        None => {
            let reading = inferred(column, has_phase, is_over_delay).ok_or_else(|| {
                doubts.ask(column, "does not say whether it holds decibels, a loss, a linear size or a power")
            })?;
            doubts.assume(column, &reading.describe());
            reading
        }
    };
    let each = |convert: &dyn Fn(f64) -> f64| column.values.iter().map(|&value| convert(value)).collect();
    Ok(match reading {
        Reading::Decibels(unit) => (each(&amplitude), unit),
        Reading::Loss => (each(&|db| amplitude(-db)), LevelUnit::RATIO),
        Reading::Amplitude(unit, scale) => (each(&|size| size.abs() * scale), unit),
        // Taking the noise out of a profile leaves some of its powers just under zero.
        Reading::Power(unit, scale) if is_over_delay => (each(&|power| (power.max(0.0) * scale).sqrt()), unit),
        Reading::Power(unit, scale) => (each(&|power| (power * scale).sqrt()), unit),
    })
}

/// The reading that the heading or the options state, if they state one and the numbers can be so.
fn stated(
    column: &Column,
    has_phase: bool,
    is_over_delay: bool,
    given: Option<LevelUnit>,
    doubts: &mut Doubts,
) -> Result<Option<Reading>, Fault> {
    let (label, spread, is_settled) = (&column.label, Spread::of(&column.values), doubts.is_settled());
    let is_negative = match is_over_delay {
        true => -spread.least > 0.1 * spread.most.max(0.0),
        false => numbers::share_negative(&column.values) > 0.4,
    };
    Ok(Some(match label.quantity {
        Quantity::Amplitude(..) | Quantity::Power(..) if is_negative => {
            return Err(doubts.ask(column, "is often negative, so it is not a linear size"));
        }
        Quantity::Amplitude(LevelUnit::RATIO, _) if is_of_voltage_or_power(label) && !has_phase && !is_settled => {
            return Err(doubts.ask(column, "could be a ratio of voltages or of powers"));
        }
        Quantity::Amplitude(unit, scale) => Reading::Amplitude(unit, scale),
        Quantity::Power(unit, scale) => Reading::Power(unit, scale),
        Quantity::Decibels(LevelUnit::RATIO) if given.is_none() && !is_settled && !is_over_delay => {
            if spread.median > PASSIVE_DB && has_strange_name(label) {
                let problem =
                    format!("is about {:+.0} dB, which a passive link cannot gain, so it may be a loss", spread.median);
                return Err(doubts.ask(column, &problem));
            }
            if numbers::look_linear(&column.values) {
                doubts.doubt(column, "stays between 0 and 1 dB", "a linear size");
            }
            Reading::Decibels(LevelUnit::RATIO)
        }
        Quantity::Decibels(unit) => Reading::Decibels(given.filter(|_| unit == LevelUnit::RATIO).unwrap_or(unit)),
        Quantity::Loss if is_settled => Reading::Loss,
        Quantity::Loss if spread.median.abs() > DEEPEST_DB => {
            return Err(doubts.ask(column, "is too large for a loss in decibels"));
        }
        // Instruments call a trace of negative decibels a loss too.
        Quantity::Loss if spread.median < 0.0 => Reading::Decibels(LevelUnit::RATIO),
        Quantity::Loss => {
            let (name, columns) = (column.describe(), option("columns"));
            doubts.note(format!("{name} was taken as a loss in dB, so its sign was changed; if not, set {columns}"));
            Reading::Loss
        }
        _ => return Ok(given.map(Reading::Decibels)),
    }))
}

fn is_of_voltage_or_power(label: &Label) -> bool {
    (matches!(label.size, Some(Size::Gain | Size::Level)) && label.ports.is_none()) || has_strange_name(label)
}

/// Whether a heading's words, its unit apart, are all unknown. In another language they could mean "loss" or "power".
fn has_strange_name(label: &Label) -> bool {
    let is_word =
        |word: &str| word.contains(char::is_alphabetic) && !word.starts_with("trace") && !word.starts_with("trc");
    label.is_terse && label.ports.is_none() && label.subject.is_none() && label.name.split(' ').any(is_word)
}

/// The one reading that suits the numbers of a column with no unit.
fn inferred(column: &Column, has_phase: bool, is_over_delay: bool) -> Option<Reading> {
    let Column { label, values, .. } = column;
    let Spread { least, median, most } = Spread::of(values);
    let is_channel = label.ports.is_some() || label.subject.is_some();
    let could_be_decibels = match label.quantity == Quantity::Magnitude {
        true => median < 0.0,
        false => median < -1.0 && (is_channel || !numbers::could_be_phase(values)),
    };
    if could_be_decibels && most < LOUDEST_DB {
        return Some(Reading::Decibels(LevelUnit::RATIO));
    }
    // As decibels these would be a gain that stays between 0 and 1, or a profile with most of its samples near 0.
    let is_linear = least >= 0.0 && (most <= 1.0 || (is_over_delay && most > 10.0 * median));
    match label.size {
        _ if !is_linear => None,
        Some(Size::Power) => Some(Reading::Power(LevelUnit::RATIO, 1.0)),
        Some(Size::Amplitude) => Some(Reading::Amplitude(LevelUnit::RATIO, 1.0)),
        _ => (is_channel || (has_phase && label.size.is_some())).then_some(Reading::Amplitude(LevelUnit::RATIO, 1.0)),
    }
}

impl Reading {
    fn describe(self) -> String {
        match self {
            Self::Decibels(LevelUnit::RATIO) => "decibels".to_owned(),
            Self::Decibels(unit) => unit.name.to_owned(),
            Self::Loss => "a loss in dB".to_owned(),
            Self::Amplitude(LevelUnit::RATIO, _) => "a linear magnitude".to_owned(),
            Self::Amplitude(..) => "a voltage".to_owned(),
            Self::Power(..) => "a linear power".to_owned(),
        }
    }
}

pub(super) fn radians(column: &Column, doubts: &mut Doubts) -> Result<Vec<f64>, Fault> {
    let (values, quantity) = (&column.values, column.label.quantity);
    // No step in radians, wrapped or not, is more than a turn.
    let outruns_radians = numbers::largest_step(values) > 1.005 * TAU;
    let in_degrees = match quantity {
        Quantity::Radians if outruns_radians && numbers::wraps(values, 360.0) && !doubts.is_settled() => {
            return Err(doubts.ask(column, "wraps as degrees do, not as radians"));
        }
        Quantity::Degrees => true,
        Quantity::Radians => false,
        _ if outruns_radians || numbers::is_constant(values) => true,
        _ if numbers::wraps(values, TAU) => false,
        _ => return Err(doubts.ask(column, "does not say whether it holds degrees or radians")),
    };
    if quantity == Quantity::Degrees && numbers::are_radians(values) && !doubts.is_settled() {
        doubts.doubt(column, "was read as degrees, but wraps within 2π", "radians");
    }
    let unit = if in_degrees { "degrees" } else { "radians" };
    match quantity == Quantity::Phase && !numbers::is_constant(values) {
        true => doubts.assume(column, unit),
        false => doubts.read(column, unit),
    }
    Ok(values.iter().map(|&angle| if in_degrees { angle.to_radians() } else { angle }).collect())
}

pub(super) fn parts(
    real: &Column,
    imaginary: &Column,
    is_over_delay: bool,
    doubts: &mut Doubts,
) -> Result<(Vec<Complex64>, LevelUnit), Fault> {
    if !is_over_delay && !doubts.is_settled() {
        match numbers::polar_notation(&real.values, &imaginary.values) {
            Some("DB") => return Err(doubts.ask(real, "is always negative, as decibels are and a real part is not")),
            Some(_) => return Err(doubts.ask(imaginary, "wraps as degrees do, which an imaginary part does not")),
            None => {}
        }
    }
    if real.label.text == imaginary.label.text && !real.label.text.is_empty() {
        doubts.read(real, "complex values");
    } else {
        doubts.read(real, "the real part");
        doubts.read(imaginary, "the imaginary part");
    }
    let (unit, scale) = voltage(real);
    Ok((real.values.iter().zip(&imaginary.values).map(|(&re, &im)| scale * Complex64::new(re, im)).collect(), unit))
}

/// Whether a lone column over delay is a real response with its sign, rather than a size.
pub(super) fn is_signal(column: &Column) -> bool {
    let Label { quantity, size, subject, .. } = column.label;
    let may_have_sign = matches!(quantity, Quantity::Unknown | Quantity::Magnitude | Quantity::Amplitude(..))
        && size != Some(Size::Power)
        && subject != Some(Subject::Profile);
    // An oscilloscope's volts may have an offset.
    let is_signed = || column.label.volts.is_some() && Spread::of(&column.values).least < 0.0;
    quantity == Quantity::Real || (may_have_sign && (numbers::swings(&column.values) || is_signed()))
}

pub(super) fn signal(column: &Column, doubts: &mut Doubts) -> (Vec<Complex64>, LevelUnit) {
    doubts.read(column, "a real response");
    let (unit, scale) = voltage(column);
    (column.values.iter().map(|value| (value * scale).into()).collect(), unit)
}

fn voltage(column: &Column) -> (LevelUnit, f64) {
    column.label.volts.map_or((LevelUnit::RATIO, 1.0), |volts| (LevelUnit::DBV, volts))
}
