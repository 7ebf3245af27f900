//! The logs of `hackrf_sweep`, `rtl_power` and their kin.
//!
//! A row is one tuning of the receiver: date, time, lowest and highest frequency, the width of a bin, the number of
//! samples, and a level for each bin. Tunings come in any order, and each comes once in a sweep.

use std::{collections::BTreeMap, rc::Rc};

use channel::Complex64;
use files::Separator;

use super::{
    cells::{self, Line, Text},
    trace::{Contents, Samples, Trace, amplitude},
};
use crate::{
    Options,
    error::{Fault, fault},
    heading::{Label, Quantity},
    level::LevelUnit,
    limits,
    warning::{Warnings, warning},
};

const FIELDS: usize = 6;
const ROW: &str = "a date, a time, two frequencies, a step, a count and levels";

struct Tuning {
    /// The centre of the first bin.
    first_hz: f64,
    step_hz: f64,
    levels_db: Vec<f64>,
    /// The number of levels in its row, which may repeat the last.
    printed: usize,
    line: usize,
}

pub(super) fn recognises(text: &Text) -> bool {
    first_row(text).is_some()
}

/// The place of the first row, which may follow a title or a heading, and its separator.
fn first_row(text: &Text) -> Option<(usize, Separator)> {
    let is_row = |line: &Line, separator: Separator| {
        let cells: Vec<_> =
            separator.cells(&line.text[..line.text.floor_char_boundary(300)]).take(FIELDS + 1).collect();
        let numbers: Vec<f64> = cells.iter().skip(2).map_while(|cell| cells::ungrouped(cell).ok()).collect();
        matches!(numbers[..], [low, high, step, samples, _] if low + step <= 1.001 * high && high > 1e5 && step > 0.0 && samples >= 0.0)
            && cells[0].matches(['-', '/', '.']).count() == 2
            && cells[1].contains(':')
            && numbers[1] - numbers[0] >= 0.99 * numbers[2]
    };
    let separators = [Separator::Semicolon, Separator::Tab, Separator::Comma, Separator::Bar];
    let mut lines = text.lines.iter().enumerate().take(10);
    lines.find_map(|(at, line)| Some((at, separators.into_iter().find(|&separator| is_row(line, separator))?)))
}

pub(super) fn read<'a>(text: &Text<'a>, options: &Options, warnings: &mut Warnings) -> Result<Contents, Fault> {
    let (start, separator) = first_row(text).ok_or_else(|| fault!("the file holds no trace; export it again"))?;
    let is_spoilt_row = |line: &&Line| line.is_garbled() || line.text.matches(char::is_numeric).count() > 30;
    if let Some(line) = text.lines[..start].iter().filter(|line| !line.is_comment()).find(is_spoilt_row) {
        return Err(line.unexpected(ROW));
    }
    let mut tunings: BTreeMap<u64, Vec<Tuning>> = BTreeMap::new();
    let (mut numbers, mut is_cut) = (0, false);
    for line in text.lines[start..].iter().filter(|line| !line.is_comment()) {
        let is_open = text.is_open_ended && line.number == text.last_line();
        let is_repeating = || tunings.values().any(|passes| passes.len() > 1);
        let levels = |line: &Line<'a>| separator.split(line.text).into_iter().skip(FIELDS);
        let tuning = Tuning::parse(line, separator, text).and_then(|tuning| {
            let Some(first) = tunings.values().next().map(|passes| &passes[0]).filter(|_| is_open) else {
                return Ok(tuning);
            };
            if tuning.printed != first.printed {
                return Err(line.unexpected(&format!("{} levels", first.printed)));
            }
            let earlier = text.lines[start..].iter().rev().skip(1).flat_map(levels).cycle();
            text.check_ending(&levels(line).next_back().unwrap_or_default(), earlier).map(|()| tuning)
        });
        match tuning {
            // These programs run until they are stopped, which is often inside a row.
            Err(_) if is_open && is_repeating() => is_cut = true,
            tuning => {
                let tuning = tuning?;
                numbers += tuning.levels_db.len();
                limits::at_most(limits::MAX_NUMBERS, numbers, "numbers in a file")?;
                tunings.entry(tuning.first_hz.round() as u64).or_default().push(tuning);
            }
        }
    }
    let whole = tunings.values().map(Vec::len).min().unwrap_or(0);
    limits::at_most(limits::MAX_COLUMNS, whole, "sweeps in a file")?;
    if is_cut || tunings.values().any(|passes| passes.len() > whole) {
        warning!(warnings, Incomplete, "the last sweep is not whole, and was left out");
    }
    // The receivers are not calibrated.
    let unit = options.level_unit.as_deref().or(Some("dBFS")).and_then(LevelUnit::named).unwrap_or(LevelUnit::RATIO);
    let trace = |pass: usize| {
        let label = Label { quantity: Quantity::Decibels(unit), ..Label::default() };
        let samples = Ok(join(tunings.values().map(|passes| &passes[pass]), unit));
        Trace { name: "trace 1".to_owned(), label, slot: None, samples }
    };
    Ok(Contents { format: "hackrf_sweep or rtl_power", traces: (0..whole).map(trace).collect() })
}

/// Rising tunings as one sweep. Where they overlap, the lower counts.
fn join<'a>(tunings: impl Iterator<Item = &'a Tuning>, unit: LevelUnit) -> Samples {
    let (mut hz, mut values, mut lines) = (Vec::<f64>::new(), Vec::new(), Vec::new());
    for tuning in tunings {
        for (bin, &db) in tuning.levels_db.iter().enumerate() {
            let centre_hz = tuning.first_hz + bin as f64 * tuning.step_hz;
            if hz.last().is_none_or(|last| centre_hz > last + tuning.step_hz / 2.0) {
                hz.push(centre_hz);
                values.push(Complex64::from(amplitude(db)));
                lines.push(tuning.line);
            }
        }
    }
    Samples { has_phase: false, unit, ..Samples::complex(hz.into(), values, Rc::from(lines)) }
}

impl Tuning {
    fn parse(line: &Line, separator: Separator, text: &Text) -> Result<Self, Fault> {
        let numbers =
            separator.split(line.text).iter().skip(2).map(|cell| cells::ungrouped(cell)).collect::<Result<Vec<_>, _>>();
        let numbers = numbers.map_err(|fault| fault.at(line.number))?;
        let [low_hz, high_hz, step_hz, _, ref levels_db @ ..] = numbers[..] else {
            return Err(line.unexpected(ROW));
        };
        let (bins, found) = (((high_hz - low_hz) / step_hz).round() as usize, levels_db.len());
        if bins == 0 || !(bins..=bins.saturating_add(3)).contains(&found) {
            let remedy = text.remedy(line);
            return Err(fault!("the row has {found} levels, but its frequencies make {bins}; {remedy}").at(line.number));
        }
        // rtl_power prints its last bin twice, and centres its first on the lowest frequency.
        let is_centred = found > bins && bins > 1;
        // The step is printed to a hundredth of a hertz, and the ends in whole ones.
        let step_hz = if is_centred { step_hz } else { (high_hz - low_hz) / bins as f64 };
        let first_hz = low_hz + if is_centred { 0.0 } else { step_hz / 2.0 };
        Ok(Self { first_hz, step_hz, levels_db: levels_db[..bins].to_vec(), printed: found, line: line.number })
    }
}
