//! A block's cells as columns: of numbers, perhaps with units, of complex numbers, or of text.

use std::{borrow::Cow, collections::HashMap};

use files::{DecimalMark, Separator};

use super::block::Block;
use crate::{
    FrequencyUnit,
    error::{Fault, MEND, fault},
    heading::{Label, Quantity},
    level::LevelUnit,
    limits,
    read::{
        cells::{self, Cut, Line, Sample, Text, is_blank, is_number, without_unit},
        columns::{Column, Sheet},
        complex,
    },
};

/// Gathers one column.
struct Reader {
    index: usize,
    column: Column,
    kind: Kind,
}

enum Kind {
    /// With the unit that its first number has, in the same cell or the next.
    Real(DecimalMark, Option<Quantity>),
    /// With the imaginary parts.
    Complex(DecimalMark, Vec<f64>),
    /// With the degrees.
    Polar(Vec<f64>),
    /// With the number of each different cell.
    Text(HashMap<String, usize>),
}

pub(super) fn of(block: &Block, text: &Text) -> Result<Sheet, Fault> {
    let sample = Sample::of(block.rows.iter().map(|row| row.text), block.cut);
    let named = block.heading.as_ref().map_or(0, Vec::len);
    let (usual, first) = (sample.decimal_mark(), block.cut.split(block.rows[0].text));
    let mut readers: Vec<Reader> =
        (0..block.width.max(named)).filter_map(|index| Reader::new(block, &first, index, &sample, usual)).collect();
    let numeric = readers.iter().rfind(|reader| reader.holds_numbers()).map_or(0, |reader| reader.index + 1);
    // Remarks and circumstances at the end of a row may be left out.
    let needed = readers.iter().rfind(|reader| reader.is_needed(block)).map_or(0, |reader| reader.index + 1);
    let mut cells = Vec::new();
    for row in &block.rows {
        cells.clear();
        cells.extend(block.cut.cells(row.text).take(block.width.max(named) + 2));
        let is_last = text.is_open_ended && row.number == text.last_line();
        let is_filled = |cell: &Cow<str>| !(cell.is_empty() || (is_last && cell == "-"));
        let filled = cells.iter().rposition(is_filled).map_or(0, |last| last + 1);
        let is_aligned_by_spaces = matches!(block.cut, Cut::At(Separator::Spaces) | Cut::CommasAndSpaces);
        let found = if is_last || is_aligned_by_spaces { filled } else { cells.len() };
        let has_more = named <= numeric && cells.get(numeric).is_some_and(|cell| is_number(cell));
        if found < needed || has_more {
            let (found, first, remedy) = (block.cut.split(row.text).len(), block.rows[0].number, text.remedy(row));
            let width = block.width;
            return Err(
                fault!("the number of cells is {found} here, but {width} on line {first}; {remedy}").at(row.number)
            );
        }
        // A bad cell in a row of another length may have shifted those after it.
        let may_be_shifted = filled != block.width && filled != named;
        for reader in &mut readers {
            if let Err(fault) = reader.add(&cells, row) {
                if !reader.is_incidental() || (may_be_shifted && reader.index + 1 < numeric) {
                    return Err(fault);
                }
                reader.column.fault.get_or_insert(fault);
            }
        }
    }
    let mut endings = block.rows.iter().rev().filter_map(|row| block.cut.split(row.text).pop());
    if let Some(ending) = endings.next().filter(|_| block.rest.is_empty() && named <= numeric) {
        text.check_ending(&ending, endings)?;
    }
    if numeric == 0 {
        return Err(block.rows[0].unexpected("a row of numbers"));
    }
    let columns = readers.into_iter().flat_map(Reader::finish).collect();
    Ok(Sheet { columns, lines: block.rows.iter().map(|row| row.number).collect(), ..Sheet::default() })
}

impl Reader {
    /// The reader of a column, unless it is empty or holds only the units of the one before.
    fn new(block: &Block, first: &[Cow<str>], index: usize, sample: &Sample, usual: DecimalMark) -> Option<Self> {
        let mut label = block.heading.as_ref().and_then(|labels| labels.get(index)).cloned().unwrap_or_default();
        let some = sample.column(index);
        let (count, numbers) = (some.clone().count(), some.clone().filter(|cell| is_number(cell)).count());
        let mark = sample.decimal_mark_in(index, usual);
        // What is headed as a trace stays one, so that a bad cell in it is named and no other trace takes its place.
        let is_trace =
            label.ports.is_some() || !matches!(label.quantity, Quantity::Unknown | Quantity::Other | Quantity::Time(_));
        let is_trace = is_trace && some.clone().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        let kind = if count == 0 || (label.text.is_empty() && some.clone().all(|cell| Label::unit(cell).is_some())) {
            return None;
        } else if 2 * numbers < count && !is_trace {
            label.quantity = Quantity::Other;
            Kind::Text(HashMap::new())
        } else if some.clone().any(|cell| !cells::is_value(cell) && complex::parse(cell).is_some()) {
            Kind::Complex(mark, Vec::new())
        } else if let Some((.., in_decibels)) = some.clone().find_map(complex::polar) {
            if in_decibels && !matches!(label.quantity, Quantity::Decibels(_)) {
                label.quantity = Quantity::Decibels(LevelUnit::RATIO);
            } else if label.quantity == Quantity::Unknown {
                label.quantity = Quantity::Magnitude;
            }
            Kind::Polar(Vec::new())
        } else {
            Kind::Real(mark, first_unit(block, first, index))
        };
        match kind {
            Kind::Real(_, Some(Quantity::Frequency(_))) if !matches!(label.quantity, Quantity::Other) => {
                label.quantity = Quantity::Frequency(Some(FrequencyUnit::Hz))
            }
            Kind::Real(_, Some(Quantity::Time(_))) if label.quantity != Quantity::Other => {
                label.quantity = Quantity::Time(Some(1.0))
            }
            Kind::Real(_, Some(Quantity::Decibels(_))) if label.quantity == Quantity::Loss => {}
            Kind::Real(_, Some(unit)) if label.quantity != Quantity::Other => label.quantity = unit,
            // The index that a data frame writes first has no heading.
            _ if index == 0 && label.text.is_empty() && block.heading.iter().flatten().any(Label::is_axis) => {
                label.quantity = Quantity::Other
            }
            _ => {}
        }
        Some(Self { index, column: Column::new(label, Vec::with_capacity(block.rows.len())), kind })
    }

    fn holds_numbers(&self) -> bool {
        !matches!(self.kind, Kind::Text(_))
    }

    /// Whether a bad cell matters only if the column is used. One in a trace must not leave the place to another.
    fn is_incidental(&self) -> bool {
        let label = &self.column.label;
        let is_obscure = label.quantity == Quantity::Unknown && label.ports.is_none() && !label.text.is_empty();
        is_obscure || label.is_auxiliary || matches!(label.quantity, Quantity::Other | Quantity::Time(_))
    }

    fn is_needed(&self, block: &Block) -> bool {
        self.holds_numbers() && self.index < block.width && self.column.label.quantity != Quantity::Other
    }

    /// Adds this column's cell of a row. One that cannot be read is added as missing.
    fn add(&mut self, cells: &[Cow<str>], row: &Line) -> Result<(), Fault> {
        let cell = cells.get(self.index).map_or("", |cell| cell);
        let value = match &mut self.kind {
            Kind::Text(numbered) => {
                let count = numbered.len();
                let is_new = count < limits::MAX_COLUMNS && !numbered.contains_key(cell);
                if is_new {
                    numbered.insert(cell.to_owned(), count);
                }
                Ok(numbered.get(cell).map_or(f64::NAN, |&number| number as f64))
            }
            Kind::Complex(mark, imaginary) => {
                let value = complex::parse(cell);
                imaginary.push(value.map_or(0.0, |value| value.im));
                let is_missing = cell.to_ascii_lowercase().contains("nan");
                value.map_or_else(|| if is_missing { Ok(f64::NAN) } else { real(cell, *mark) }, |value| Ok(value.re))
            }
            Kind::Polar(degrees) => {
                let value = complex::polar(cell);
                degrees.push(value.map_or(0.0, |(_, degrees, _)| degrees));
                let spoilt = || fault!("`{}` is not a size and an angle; {MEND}", files::excerpt(cell));
                value.map(|(size, ..)| size).or(is_blank(cell).then_some(f64::NAN)).ok_or_else(spoilt)
            }
            Kind::Real(mark, None) => real(cell, *mark),
            Kind::Real(..) if is_blank(cell) => Ok(f64::NAN),
            Kind::Real(mark, Some(first)) => {
                let (number, unit) = with_unit(cells, self.index);
                real(number, *mark).and_then(|value| match (*first, unit) {
                    (Quantity::Frequency(_), Some(Quantity::Frequency(Some(unit)))) => Ok(unit.to_hz(value)),
                    (Quantity::Time(_), Some(Quantity::Time(Some(seconds)))) => Ok(value * seconds),
                    _ if unit == Some(*first) => Ok(value),
                    _ => Err(fault!("`{}` does not have the unit of the first row; {MEND}", files::excerpt(cell))),
                })
            }
        };
        self.column.values.push(*value.as_ref().unwrap_or(&f64::NAN));
        value.map(drop).map_err(|fault| fault.at(row.number))
    }

    fn finish(mut self) -> Vec<Column> {
        match self.kind {
            Kind::Real(..) => vec![self.column],
            Kind::Complex(_, imaginary) => self.column.with_imaginary(imaginary),
            Kind::Polar(degrees) => {
                let label = Label { quantity: Quantity::Degrees, ..self.column.label.clone() };
                vec![self.column, Column::new(label, degrees)]
            }
            Kind::Text(numbered) => {
                let mut texts = vec![String::new(); numbered.len()];
                numbered.into_iter().for_each(|(text, number)| texts[number] = text);
                self.column.texts = Some(texts);
                vec![self.column]
            }
        }
    }
}

fn real(cell: &str, mark: DecimalMark) -> Result<f64, Fault> {
    cells::value(cell, mark).or_else(|fault| if is_blank(cell) { Ok(f64::NAN) } else { Err(fault) })
}

/// The unit of a column's first number. A cell of its own is one only if no heading names it otherwise.
fn first_unit(block: &Block, cells: &[Cow<str>], index: usize) -> Option<Quantity> {
    let next = block.heading.as_ref().and_then(|labels| labels.get(index + 1));
    let may_be_next = next.is_none_or(|label| label.text.is_empty() || label.text.to_lowercase().starts_with("unit"));
    cells.get(index)?;
    with_unit(if may_be_next { cells } else { &cells[..=index] }, index).1
}

/// The number in a cell, and the unit in the same cell or the next.
fn with_unit<'a>(cells: &'a [Cow<str>], index: usize) -> (&'a str, Option<Quantity>) {
    let (number, unit) = without_unit(&cells[index]);
    (number, unit.or_else(|| Label::unit(cells.get(index + 1)?)))
}
