//! Collects a workbook's cells as text, within a limit on its size.

use std::fmt::{Display, Write};

/// What a cell costs of the limit at least, so that a few bytes cannot ask for billions of cells.
const CELL_BYTES: usize = 8;
const SHEET_BYTES: usize = 10_000;

/// One sheet of a workbook.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Worksheet {
    /// The name on its tab.
    pub name: String,
    /// Its cells with tabs between. Each row is on the line of its number, and a formula is its last result,
    /// or its text after `=` if it has none.
    pub text: String,
}

impl Worksheet {
    /// The sheet with this name in any case, or else with this number, counted from one.
    pub fn named<'a>(sheets: &'a [Self], wanted: &str) -> Option<&'a Self> {
        let wanted = wanted.trim().to_lowercase();
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == wanted).or_else(numbered)
    }
}

/// Why a workbook cannot be read, and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WorkbookError {
    /// It is in one of Excel's binary formats, or encrypted.
    #[error("this is a binary Excel workbook, or one with a password; save it as .xlsx, .ods or CSV with no password")]
    OldOrLocked,
    /// It is over the limit, in megabytes.
    #[error("it unpacks to more than the limit of {0} MB; save only the sheet that you need")]
    TooLarge(u64),
    /// The archive or its XML is not valid.
    #[error("the archive cannot be opened ({0}); the file is damaged or cut short, so save it again")]
    Damaged(String),
}

impl WorkbookError {
    pub(super) fn damaged(cause: impl Display) -> Self {
        Self::Damaged(crate::excerpt(&cause.to_string()))
    }
}

/// A row that is not empty.
struct Row {
    index: usize,
    first_column: usize,
    last_column: usize,
    text: String,
}

struct Sheet {
    name: String,
    is_hidden: bool,
    rows: Vec<Row>,
}

pub(super) struct Sheets {
    sheets: Vec<Sheet>,
    limit_mb: u64,
    bytes_left: usize,
}

impl Sheets {
    pub(super) fn new(limit_mb: u64) -> Self {
        let bytes_left = usize::try_from(limit_mb.saturating_mul(1_000_000)).unwrap_or(usize::MAX);
        Self { sheets: Vec::new(), limit_mb, bytes_left }
    }

    pub(super) fn begin(&mut self, name: &str, is_hidden: bool) -> Result<(), WorkbookError> {
        self.sheets.push(Sheet { name: name.to_owned(), is_hidden, rows: Vec::new() });
        self.spend(SHEET_BYTES)
    }

    /// Refuses so many cells ahead of making them.
    pub(super) fn check_room(&self, cells: usize) -> Result<(), WorkbookError> {
        if cells > self.bytes_left / CELL_BYTES { Err(WorkbookError::TooLarge(self.limit_mb)) } else { Ok(()) }
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), WorkbookError> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(WorkbookError::TooLarge(self.limit_mb))?;
        Ok(())
    }

    /// Adds a cell to the last sheet. Cells come row by row, from the left.
    pub(super) fn add(&mut self, index: usize, column: usize, cell: &str) -> Result<(), WorkbookError> {
        self.spend(cell.len().max(CELL_BYTES))?;
        let cell = cell.trim();
        let Some(Sheet { rows, .. }) = self.sheets.last_mut().filter(|_| !cell.is_empty()) else { return Ok(()) };
        let mut gap = 0;
        match rows.last_mut() {
            Some(row) if (row.index, row.last_column) >= (index, column) => {
                return Err(WorkbookError::damaged("its cells are out of order"));
            }
            Some(row) if row.index == index => {
                gap = column - std::mem::replace(&mut row.last_column, column);
                if gap <= self.bytes_left {
                    row.text.extend(std::iter::repeat_n('\t', gap));
                    push_cell(&mut row.text, cell);
                }
            }
            _ => {
                let mut text = String::new();
                push_cell(&mut text, cell);
                rows.push(Row { index, first_column: column, last_column: column, text });
            }
        }
        self.spend(gap)
    }

    pub(super) fn finish(mut self) -> Result<Vec<Worksheet>, WorkbookError> {
        let mut worksheets = Vec::new();
        self.sheets.sort_by_key(|sheet| sheet.is_hidden);
        for Sheet { name, rows, .. } in std::mem::take(&mut self.sheets) {
            let Some(left) = rows.iter().map(|row| row.first_column).min() else { continue };
            let right = rows.iter().map(|row| row.last_column).max().unwrap_or(left);
            let (mut text, mut line) = (String::new(), 0);
            for row in rows {
                let (above, before, after) = (row.index - line, row.first_column - left, right - row.last_column);
                self.spend(above.saturating_add(before).saturating_add(after))?;
                text.extend(std::iter::repeat_n('\n', above).chain(std::iter::repeat_n('\t', before)));
                text.push_str(&row.text);
                text.extend(std::iter::repeat_n('\t', after));
                line = row.index;
            }
            text.push('\n');
            worksheets.push(Worksheet { name, text });
        }
        Ok(worksheets)
    }
}

fn push_cell(text: &mut String, cell: &str) {
    if cell.contains(|c: char| c.is_control() || c == '"') {
        let _ = write!(text, "\"{}\"", cell.replace(char::is_control, " ").replace('"', "\"\""));
    } else {
        text.push_str(cell);
    }
}

/// A number in full, and so that its point cannot be taken for a mark of thousands.
pub(super) fn number_text(number: f64) -> String {
    let is_ordinary = number == 0.0 || (1e-6..1e16).contains(&number.abs());
    let text = if is_ordinary { number.to_string() } else { format!("{number:e}") };
    if is_ordinary && text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) { text + "0" } else { text }
}
