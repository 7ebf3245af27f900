//! The sheets of a workbook, each read as a table.

use files::Worksheet;

use super::{
    cells::{Text, is_value},
    table,
    trace::{Contents, Trace},
};
use crate::{
    Options,
    error::{Fault, fault, option, some_of},
    heading::{Label, Ports},
    limits,
    warning::{Warnings, warning},
};

pub(super) fn read(sheets: &[Worksheet], options: &Options, warnings: &mut Warnings) -> Result<Contents, Fault> {
    limits::at_most(limits::MAX_TABLES, sheets.len(), "sheets in a workbook")?;
    let (sheet, mut traces) = match &options.sheet {
        Some(wanted) => {
            let sheet = named(sheets, wanted)?;
            (sheet, traces(sheet, options, warnings)?)
        }
        None => first_with_sweep(sheets, options, warnings)?,
    };
    let part = describe(sheet);
    for trace in &mut traces {
        match &mut trace.samples {
            Ok(samples) => samples.columns = format!("{} in {part}", samples.columns),
            Err(fault) => *fault = fault.clone().in_part(&part),
        }
    }
    Ok(Contents { format: "workbook", traces })
}

fn named<'a>(sheets: &'a [Worksheet], wanted: &str) -> Result<&'a Worksheet, Fault> {
    Worksheet::named(sheets, wanted).ok_or_else(|| {
        let (wanted, names) = (files::excerpt(wanted), some_of(sheets.iter().map(|sheet| &sheet.name)));
        fault!("there is no sheet `{wanted}`; set {} to one of {names}", option("sheet"))
    })
}

/// The first sheet with a table of the parameter that is wanted, or else the first with any trace.
fn first_with_sweep<'a>(
    sheets: &'a [Worksheet],
    options: &Options,
    warnings: &mut Warnings,
) -> Result<(&'a Worksheet, Vec<Trace>), Fault> {
    let tables: Vec<&Worksheet> = sheets.iter().filter(|sheet| holds_sweep(sheet)).collect();
    let wanted = options.parameter.as_deref().map_or(Some(Ports::S21), Ports::named);
    let rank = |sheet: &&&Worksheet| {
        let label = Label::new(&sheet.name);
        let headed = Ports::find_all(&sheet.text[..sheet.text.floor_char_boundary(5000)]).map(|(ports, _)| ports);
        let stated: Vec<Ports> = label.ports.into_iter().chain(headed).collect();
        let is_wanted = wanted.is_some_and(|wanted| stated.contains(&wanted));
        (!is_wanted && !stated.is_empty(), label.is_auxiliary, !is_wanted)
    };
    let largest = || sheets.iter().rev().max_by_key(|sheet| sheet.text.len());
    let sheet = tables.iter().min_by_key(rank).copied().or_else(largest);
    let sheet = sheet.ok_or_else(|| fault!("the workbook is empty; save it again"))?;
    // Where no sheet has a heading, any of them may be the sweep.
    let rivals = if tables.is_empty() { sheets.iter().collect() } else { tables };
    if rivals.len() > 1 {
        let (names, key) = (some_of(rivals.iter().map(|sheet| &sheet.name)), option("sheet"));
        warning!(
            warnings,
            Choice,
            "the workbook has the sheets {names}, and {} was read; choose with {key}",
            describe(sheet)
        );
    }
    Ok((sheet, traces(sheet, options, warnings)?))
}

/// Whether a sheet has rows of numbers under a heading of frequencies or delays.
fn holds_sweep(sheet: &Worksheet) -> bool {
    let start = &sheet.text[..sheet.text.floor_char_boundary(5000)];
    let lines = start.lines().skip_while(|line| !line.split('\t').take(50).any(|cell| Label::new(cell).is_axis()));
    let is_row = |line: &&str| line.split('\t').any(is_value);
    lines.filter(is_row).nth(1).is_some()
}

/// A sheet's name says which parameter it holds, unless its headings do.
fn traces(sheet: &Worksheet, options: &Options, warnings: &mut Warnings) -> Result<Vec<Trace>, Fault> {
    let read = Text::new(&sheet.text).and_then(|text| table::read(&text, &sheet.name, options, warnings));
    let mut traces = read.map_err(|fault| fault.in_part(&describe(sheet)))?.traces;
    if let ([trace], Some(ports)) = (&mut traces[..], Label::new(&sheet.name).ports)
        && trace.label.ports.is_none()
    {
        (trace.label.ports, trace.name) = (Some(ports), ports.to_string());
    }
    Ok(traces)
}

fn describe(sheet: &Worksheet) -> String {
    format!("the sheet `{}`", files::excerpt(&sheet.name))
}
