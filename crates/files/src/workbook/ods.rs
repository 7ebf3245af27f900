//! OpenDocument's spreadsheets.

use std::io::Read;

use super::{
    sheets::{Sheets, WorkbookError, number_text},
    xml::{self, Step, Tag},
};

/// A cell that stands in `count` columns.
#[derive(Default)]
struct Cell {
    column: usize,
    count: usize,
    text: String,
    /// Whether the paragraphs in it are its value, rather than the way that a number is shown.
    is_text: bool,
}

pub(super) fn read(content: impl Read, sheets: &mut Sheets) -> Result<(), WorkbookError> {
    let (mut cells, mut cell) = (Vec::new(), Cell::default());
    let (mut row, mut row_count, mut column) = (0usize, 1, 0usize);
    xml::walk(content, "table-cell", &["annotation", "frame"], |step| {
        match step {
            Step::Open("table", tag) => {
                sheets.begin(&tag.attribute("name").unwrap_or_default(), false)?;
                row = 0;
            }
            Step::Open("table-row", tag) => (row_count, column) = (repeats(tag, "number-rows-repeated"), 0),
            Step::Open("table-cell" | "covered-table-cell", tag) => {
                let number = tag.attribute("value").and_then(|value| value.parse().ok()).map(number_text);
                let count = repeats(tag, "number-columns-repeated");
                cell = Cell { column, count, is_text: number.is_none(), text: number.unwrap_or_default() };
                column = column.saturating_add(count);
            }
            Step::Open("p" | "s" | "tab" | "line-break", _) if cell.is_text => cell.text.push(' '),
            Step::Text(text) if cell.is_text => cell.text.push_str(text),
            Step::Close("table-cell" | "covered-table-cell") => {
                cells.extend(Some(std::mem::take(&mut cell)).filter(|cell| !cell.text.trim().is_empty()));
            }
            Step::Close("table-row") => {
                add_rows(&std::mem::take(&mut cells), row, row_count, sheets)?;
                row = row.saturating_add(row_count);
            }
            _ => {}
        }
        Ok(())
    })
}

fn add_rows(cells: &[Cell], first: usize, count: usize, sheets: &mut Sheets) -> Result<(), WorkbookError> {
    let filled = cells.iter().fold(0usize, |sum, cell| sum.saturating_add(cell.count));
    sheets.check_room(filled.saturating_mul(count))?;
    for row in (first..first.saturating_add(count)).take_while(|_| filled > 0) {
        for cell in cells {
            (cell.column..cell.column.saturating_add(cell.count))
                .try_for_each(|column| sheets.add(row, column, &cell.text))?;
        }
    }
    Ok(())
}

fn repeats(tag: &Tag, name: &str) -> usize {
    tag.attribute(name).and_then(|count| count.parse().ok()).unwrap_or(1)
}
