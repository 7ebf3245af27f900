//! Columns of numbers become traces: the step that tables and arrays share.
//!
//! Each column of values is given its axis, parts are paired into complex values, and what the headings leave open is
//! settled by the numbers or asked.

mod axis;
mod doubts;
mod meaning;
mod pairing;
mod sheet;
mod stated;

use std::collections::{HashMap, HashSet};

use channel::Complex64;
use doubts::Doubts;
use pairing::{Pair, Part};
pub(super) use sheet::{Column, Sheet};
pub(super) use stated::Stated;

use super::{
    numbers,
    trace::{Samples, Trace},
};
use crate::{
    Options, WarningKind,
    error::{DAMAGED, Fault, fault, option},
    heading::{Label, Quantity},
};

pub(super) fn traces(sheets: &[Sheet], options: &Options) -> Result<Vec<Trace>, Fault> {
    let parts: Vec<Part> = sheets.iter().flat_map(|sheet| pairing::parts(sheet, options)).collect();
    let pairs = pairing::pairs(&parts);
    if pairs.is_empty() {
        let fault =
            fault!("no column holds a level; export the magnitude too, or name its column with {}", option("columns"));
        return Err(fault.at(sheets.first().and_then(Sheet::first_line)));
    }
    let mut names = TraceNamer::default();
    let traces = pairs.iter().map(|pair| {
        let column = pair.first.column;
        Trace { name: names.of(column), label: column.label.clone(), slot: None, samples: samples(pair, options) }
    });
    Ok(traces.collect())
}

/// Names traces so that only those with one heading count as sweeps of the same thing.
#[derive(Default)]
struct TraceNamer<'a> {
    given: HashMap<(&'a str, String), String>,
    taken: HashSet<String>,
}

impl<'a> TraceNamer<'a> {
    fn of(&mut self, column: &'a Column) -> String {
        let Label { text, name, ports, quantity, .. } = &column.label;
        let numbered = format!("trace {}", self.taken.len() + 1);
        let plain = match (name.as_str(), ports) {
            ("", None) if !column.is_repeated => numbered.clone(),
            ("", None) => text.clone(),
            ("", Some(ports)) => ports.to_string(),
            (name, None) => name.to_owned(),
            (name, Some(ports)) => format!("{name} {ports}"),
        };
        let free = [&plain, text].into_iter().find(|name| !name.is_empty() && !self.taken.contains(*name));
        let free = free.cloned().unwrap_or(numbered);
        let name = self.given.entry((text, format!("{plain} {quantity:?}"))).or_insert(free).clone();
        self.taken.insert(name.clone());
        name
    }
}

fn samples(pair: &Pair, options: &Options) -> Result<Samples, Fault> {
    let Pair { first, second, .. } = *pair;
    let scale = first.scale.as_ref().as_ref().map_err(Fault::clone)?;
    let mut doubts = Doubts::new(first.sheet, options);
    [Some(first), second].into_iter().flatten().try_for_each(|part| doubts.check(part.column))?;
    if let Some(second) = second
        && !second.scale.as_ref().as_ref().is_ok_and(|theirs| theirs.has_points_of(scale))
    {
        let fault = fault!("the two parts of the trace are not on the same frequencies; {DAMAGED}");
        return Err(fault.at(second.sheet.lines.last().copied()));
    }
    let is_over_delay = scale.axis.domain.is_over_delay();
    let (column, second) = (first.column, second.map(|part| part.column));
    let (values, has_phase, unit) = match (column.label.quantity, second) {
        (Quantity::Real, Some(imaginary)) => {
            let (values, unit) = meaning::parts(column, imaginary, is_over_delay, &mut doubts)?;
            (values, true, unit)
        }
        (_, None) if is_over_delay && meaning::is_signal(column) => {
            let (values, unit) = meaning::signal(column, &mut doubts);
            (values, true, unit)
        }
        (Quantity::Real, None) => return Err(doubts.ask(column, "is a real part with no imaginary part")),
        (_, phase) => {
            let phase = phase.filter(|phase| phase.values.iter().any(|angle| !angle.is_nan()));
            let phase = phase.filter(|phase| !(is_over_delay && numbers::is_constant(&phase.values)));
            let (sizes, unit) = meaning::amplitudes(column, phase.is_some(), is_over_delay, &mut doubts)?;
            let values = match phase {
                Some(phase) => {
                    let in_decibels = matches!(column.label.quantity, Quantity::Decibels(_)) && !doubts.is_settled();
                    if in_decibels && numbers::look_cartesian(&column.values, &phase.values) {
                        doubts.doubt(column, "and its phase both stay within ±1", "a real part");
                    }
                    let angles = meaning::radians(phase, &mut doubts)?;
                    sizes.iter().zip(angles).map(|(&size, angle)| Complex64::from_polar(size, angle)).collect()
                }
                None => sizes.into_iter().map(Complex64::from).collect(),
            };
            (values, phase.is_some(), unit)
        }
    };
    pair.check(&mut doubts)?;
    let assumptions = first.sheet.assumptions.iter().map(|assumption| (WarningKind::Assumption, assumption.clone()));
    Ok(Samples {
        axis: scale.axis.clone(),
        values,
        has_phase,
        unit,
        lines: first.sheet.lines.clone(),
        columns: [&scale.readings[..], &doubts.readings].concat().join(", "),
        findings: assumptions.chain(scale.findings.iter().cloned()).chain(doubts.findings).collect(),
    })
}
