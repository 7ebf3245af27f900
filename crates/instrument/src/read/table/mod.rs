//! The one reader for tables of text: plain columns, and every maker's CSV or ASCII export.
//!
//! The file is cut into [`Block`]s of rows. A block's heading, or the settings above it, give its
//! columns their labels. What is special about a maker's layout is a row of [`dialect::DIALECTS`].

mod block;
mod blocks;
mod dialect;
mod heading;
mod heading_cells;
mod respell;
mod row;
mod settings;
mod sheet;
mod sideways;
mod titles;

use block::Block;
use dialect::Dialect;
use respell::Rewritten;

use super::{
    cells::{Cut, Text},
    columns::{self, Sheet},
    trace::Contents,
};
use crate::{
    FrequencyUnit, Options,
    error::{Fault, option},
    heading::Quantity,
    level::LevelUnit,
    limits,
    warning::Warnings,
};

/// `name` is that of the sheet, in a workbook.
pub(super) fn read(text: &Text, name: &str, options: &Options, warnings: &mut Warnings) -> Result<Contents, Fault> {
    let respelled = respell::respelled(text);
    let respelled = respelled.as_ref().and_then(Rewritten::text);
    let text = respelled.as_ref().unwrap_or(text);
    let turned = sideways::turned(text, options).transpose()?;
    match turned.as_ref().and_then(Rewritten::text) {
        Some(text) => Ok(Contents { format: "rows", ..upright(&text, name, options, warnings)? }),
        None => upright(text, name, options, warnings),
    }
}

fn upright(text: &Text, name: &str, options: &Options, warnings: &mut Warnings) -> Result<Contents, Fault> {
    let dialect = Dialect::of(text);
    let blocks = blocks::find(text, dialect, options, warnings)?;
    let mut format = dialect.name;
    let mut sheets: Vec<Sheet> = Vec::new();
    let (mut numbers, mut columns) = (0, 0);
    let titles = if dialect.is_plain() { titles::distinct(&blocks) } else { Vec::new() };
    for (index, block) in blocks.iter().enumerate() {
        let width = block.width.max(block.heading.as_ref().map_or(0, Vec::len));
        (numbers, columns) = (numbers + block.rows.len() * width, columns + width);
        limits::at_most(limits::MAX_NUMBERS, numbers, "numbers in a file")?;
        limits::at_most(limits::MAX_COLUMNS, columns, "columns in a file")?;
        let mut sheet = sheet::of(block, text)?;
        settings::apply(&mut sheet, block, &blocks[0], dialect, options)?;
        settings::check_complete(&sheet, block, text, dialect, warnings)?;
        if dialect.is_plain() && options.columns.is_none() && label_as_tinysa(&mut sheet, block, options) {
            format = "tinySA CSV";
        }
        if dialect.is_plain() {
            titles::apply(&mut sheet, block, name, titles.get(index));
        }
        sheet.relabel(options)?;
        if dialect.has_filler_column {
            sheet.columns.retain(|column| column.values.iter().any(|&value| value != 0.0));
        }
        for sheet in sheet.unstack().into_iter().filter(|sheet| !sheet.columns.is_empty()) {
            match sheets.last_mut() {
                // A heading that is repeated on every page, or between joined files.
                Some(last) if dialect.is_plain() && has_same_headings(last, &sheet) => append(last, sheet),
                _ => sheets.push(sheet),
            }
        }
    }
    Ok(Contents { format, traces: columns::traces(&sheets, options)? })
}

fn has_same_headings(one: &Sheet, other: &Sheet) -> bool {
    one.columns.iter().map(|column| &column.label).eq(other.columns.iter().map(|column| &column.label))
}

fn append(sheet: &mut Sheet, more: Sheet) {
    sheet.lines = [&sheet.lines[..], &more.lines].concat().into();
    for (column, more) in sheet.columns.iter_mut().zip(more.columns) {
        column.values.extend(more.values);
        column.fault = column.fault.take().or(more.fault);
    }
}

/// A tinySA writes no heading: only whole hertz, or megahertz with six decimals, and levels in dBm.
fn label_as_tinysa(sheet: &mut Sheet, block: &Block, options: &Options) -> bool {
    let is_bare = sheet.columns.iter().all(|column| column.label.quantity == Quantity::Unknown);
    let Some((frequencies, traces)) = sheet.columns.split_first_mut() else { return false };
    let has_layout = (traces.len() == 1 && block.heading.is_none()) || block.cut == Cut::CommasAndSpaces;
    let are_levels = |values: &[f64]| {
        !values.iter().any(|db| !(-180.0..30.0).contains(db) && !db.is_nan())
            && 2 * values.iter().filter(|&&db| db < -10.0).count() > values.len()
    };
    if !(is_bare && has_layout && traces.first().is_some_and(|trace| are_levels(&trace.values))) {
        return false;
    }
    let highest = frequencies.values.iter().copied().fold(0.0, f64::max);
    let has_six_decimals = block.rows.iter().all(|row| {
        block.cut.split(row.text)[0].split_once(['.', ',']).is_some_and(|(_, decimals)| decimals.len() == 6)
    });
    let (unit, name) = match options.frequency_unit {
        Some(unit) => (unit, "frequency"),
        None if highest >= 1e5 && frequencies.values.iter().all(|hz| hz.fract() == 0.0) => (FrequencyUnit::Hz, "Hz"),
        None if has_six_decimals && (30.0..2e4).contains(&highest) => (FrequencyUnit::MHz, "MHz"),
        None => return false,
    };
    let level = options.level_unit.as_deref().and_then(LevelUnit::named).unwrap_or(LevelUnit::DBM);
    frequencies.label.quantity = Quantity::Frequency(Some(unit));
    traces.iter_mut().for_each(|trace| trace.label.quantity = Quantity::Decibels(level));
    let (level, columns) = (level.name, option("columns"));
    sheet.assumptions.push(format!(
        "the columns have no heading, and were taken as {name} and {level}, as a tinySA writes them; if not, set {columns}"
    ));
    true
}
