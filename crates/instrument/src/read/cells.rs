//! Lines, cells and numbers, for every text format.

use std::borrow::Cow;

use files::{DecimalMark, NumberError, Separator};

use super::complex;
use crate::{
    error::{DAMAGED, Fault, MEND, fault},
    heading::{Label, Quantity},
    limits,
};

const SPREADSHEET_ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// A file's lines, without the blank ones.
pub(super) struct Text<'a> {
    pub(super) lines: Vec<Line<'a>>,
    /// Whether the last line lacks its line end, as it does in a file that was cut.
    pub(super) is_open_ended: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl<'a> Text<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
        let lines =
            text.lines().zip(1..).filter(|(text, _)| !is_blank(text)).map(|(text, number)| Line { number, text });
        let lines: Vec<_> = lines.take(limits::MAX_LINES + 1).collect();
        limits::at_most(limits::MAX_LINES, lines.len(), "lines in a file")?;
        if lines.is_empty() {
            return Err(fault!("the file is empty; export it again"));
        }
        Ok(Self { lines, is_open_ended: !text.ends_with('\n') })
    }

    /// The first lines, as many as a header could take.
    pub(super) fn head(&self) -> impl Iterator<Item = &Line<'a>> + Clone {
        self.lines.iter().scan(0, |bytes, line| {
            let is_early = *bytes < limits::MAX_TEXT_BYTES && line.text.len() < limits::MAX_TEXT_BYTES;
            *bytes += line.text.len();
            is_early.then_some(line)
        })
    }

    /// The remedy for a fault on a line. Only the last, left open, shows that the file was cut.
    pub(super) fn remedy(&self, line: &Line) -> &'static str {
        if self.is_open_ended && line.number == self.last_line() { DAMAGED } else { MEND }
    }

    pub(super) fn last_line(&self) -> usize {
        self.lines[self.lines.len() - 1].number
    }

    /// Refuses a file that ends inside its last number. `endings` are the last cells of the lines
    /// before `last` that are like it: if they share a form, the last one must have it too.
    pub(super) fn check_ending<S: AsRef<str>>(
        &self,
        last: &str,
        endings: impl Iterator<Item = S>,
    ) -> Result<(), Fault> {
        if !self.is_open_ended {
            return Ok(());
        }
        let tail = |cell: &str| cell.find(['.', ',']).map_or(0, |mark| cell.len() - mark);
        let tails: Vec<usize> = endings.take(200).map(|cell| tail(cell.as_ref())).collect();
        let (Some(&least), Some(&most)) = (tails.iter().min(), tails.iter().max()) else { return Ok(()) };
        let margin = if least == most { 0 } else { 3 };
        if tails.len() >= 8 && tail(last) + margin < least {
            let last = files::excerpt(last);
            return Err(fault!(
                "the file ends inside the number `{last}`; export it again or, if it is whole, end its last line"
            )
            .at(self.last_line()));
        }
        Ok(())
    }
}

impl<'a> Line<'a> {
    /// The text without the quotes and trailing separators that a spreadsheet adds.
    pub(super) fn bare(&self) -> &'a str {
        self.text.trim_start_matches(['"', ' ', '\t']).trim_end_matches(['"', ' ', '\t', ',', ';', '|'])
    }

    pub(super) fn is_garbled(&self) -> bool {
        self.text.contains(|c: char| c.is_control() && !c.is_whitespace())
    }

    pub(super) fn is_comment(&self) -> bool {
        let text = self.text.trim_start_matches(['"', ' ', '\t']);
        (text.starts_with(['#', '!', '%']) || text.starts_with("//")) && !begins_with_error(text)
    }

    /// The line's beginning as lower-case words, one space apart, whatever its separators and marks.
    pub(super) fn words(&self) -> String {
        let start = self.text[..self.text.floor_char_boundary(200)].to_lowercase();
        let words = start.split(|c: char| c.is_whitespace() || ",;|=:\"#!%()".contains(c));
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// The words that follow `key`, if the line begins with it.
    pub(super) fn after(&self, key: &str) -> Option<String> {
        let words = self.words();
        let rest = words.strip_prefix(key)?;
        (rest.is_empty() || rest.starts_with(' ')).then(|| rest.trim_start().to_owned())
    }

    pub(super) fn unexpected(&self, expected: &str) -> Fault {
        fault!("expected {expected}, but found `{}`; {MEND}", files::excerpt(self.text)).at(self.number)
    }
}

/// How a row is cut into cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    At(Separator),
    /// A comma after the frequency and spaces after that, as the tinySA writes.
    CommasAndSpaces,
}

impl Cut {
    /// Spaces come before commas, since between spaces a comma is a decimal mark.
    pub(super) const ALL: [Self; 6] = [
        Self::At(Separator::Semicolon),
        Self::At(Separator::Tab),
        Self::At(Separator::Bar),
        Self::At(Separator::Spaces),
        Self::At(Separator::Comma),
        Self::CommasAndSpaces,
    ];

    /// Like [`split`](Self::split), with no limit but the separator's own.
    pub(super) fn split_all(self, text: &str) -> Vec<Cow<'_, str>> {
        if let Self::At(separator) = self { separator.split(text) } else { self.split(text) }
    }

    /// The cells without the empty ones at the end, and at most one more than a table may have.
    pub(super) fn split(self, text: &str) -> Vec<Cow<'_, str>> {
        let mut cells: Vec<_> = self.cells(text).take(limits::MAX_COLUMNS + 1).collect();
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    pub(super) fn cells(self, text: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let (separated, mixed) = match self {
            Self::At(separator) => (Some(separator.cells(text)), None),
            Self::CommasAndSpaces => {
                // Once a spreadsheet has put its own separator after the frequency, commas mark decimals.
                let first = if text.contains([';', '\t']) { ';' } else { ',' };
                (None, Some(text.split([first, '"', ' ', '\t']).filter(|cell| !cell.is_empty()).map(Cow::from)))
            }
        };
        separated.into_iter().flatten().chain(mixed.into_iter().flatten())
    }

    /// The first way to cut `text` that gives cells which `accepts` likes.
    pub(super) fn find(text: &str, accepts: impl Fn(Self, &[Cow<str>]) -> bool) -> Option<Self> {
        Self::ALL.into_iter().find(|&cut| accepts(cut, &cut.split(text)))
    }

    /// The way to cut a row of at least two numbers and nothing else.
    pub(super) fn of_numbers(text: &str) -> Option<Self> {
        Self::find(text, |_, cells| cells.len() >= 2 && cells.iter().all(|cell| is_value(cell)))
    }
}

/// Whether a cell is a number in some notation, or stands for a missing one.
pub(super) fn is_value(cell: &str) -> bool {
    let is_number =
        || cell.len() < 400 && !cell.starts_with(',') && !cell.ends_with(',') && DecimalMark::Point.parse(cell).is_ok();
    is_number() || is_missing(cell)
}

/// Whether a cell is a value, perhaps with its unit, or a complex number.
pub(super) fn is_number(cell: &str) -> bool {
    is_value(cell) || is_value(without_unit(cell).0) || complex::parse(cell).is_some() || complex::polar(cell).is_some()
}

/// `950 MHz` as its number and its unit.
pub(super) fn without_unit(cell: &str) -> (&str, Option<Quantity>) {
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || "°/\"".contains(c));
    let unit = match cell[number.len()..].trim_end_matches('"') {
        _ if number.is_empty() => None,
        prefix @ ("k" | "M" | "G") => Label::unit(&format!("{prefix}Hz")),
        unit => Label::unit(unit),
    };
    if unit.is_some() { (number.trim_end(), unit) } else { (cell, None) }
}

/// How C libraries, Python and instruments print what is not a number.
fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['+', '-']);
    ["nan", "inf", "infinity", "nan(ind)", "∞"].iter().any(|known| word.eq_ignore_ascii_case(known))
        || ["1.#", "1,#"]
            .iter()
            .any(|start| word.strip_prefix(start).is_some_and(|rest| rest.chars().all(char::is_alphanumeric)))
        || cell == "---"
}

/// Whether a cell is empty, or holds what people, spreadsheets and data frames put for nothing.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "--", "na", "n/a", "null", "none"].iter().any(|known| cell.eq_ignore_ascii_case(known))
        || begins_with_error(cell)
}

pub(super) fn begins_with_error(text: &str) -> bool {
    text.starts_with('#') && SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// The number in a cell, or NaN for a missing one.
pub(super) fn value(cell: &str, mark: DecimalMark) -> Result<f64, Fault> {
    // SCPI instruments send this for "not a number".
    const SCPI_NAN: f64 = 9.91e37;
    match mark.parse(cell) {
        Ok(SCPI_NAN) => Ok(f64::NAN),
        Ok(number) => Ok(number),
        Err(_) if is_missing(cell) => Ok(f64::NAN),
        Err(_) if cell.is_empty() => Err(fault!("a number is missing; {MEND}")),
        Err(_) if cell.starts_with('=') => Err(fault!(
            "the formula `{}` has no result yet; open the file in a spreadsheet program, and save it again",
            files::excerpt(cell)
        )),
        Err(error @ NumberError::Ambiguous(_)) => Err(fault!("{error}")),
        Err(error) => Err(fault!("{error}; {MEND}")),
    }
}

/// Like [`value`], in a format that never groups digits, so that a comma marks decimals.
pub(super) fn ungrouped(cell: &str) -> Result<f64, Fault> {
    value(cell, if cell.bytes().any(|byte| byte == b',') { DecimalMark::Comma } else { DecimalMark::Point })
}

/// Cells of rows spread evenly over all.
pub(super) struct Sample<'a>(Vec<Vec<Cow<'a, str>>>);

impl<'a> Sample<'a> {
    pub(super) fn of(rows: impl ExactSizeIterator<Item = &'a str>, cut: Cut) -> Self {
        const SAMPLE_BYTES: usize = 250_000;
        let stride = rows.len() / 100 + 1;
        let cells = |row: &'a str| cut.split(&row[..row.floor_char_boundary(SAMPLE_BYTES)]);
        Self(rows.step_by(stride).map(cells).collect())
    }

    /// The cells of one column that are not blank.
    pub(super) fn column(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().filter_map(move |row| row.get(index)).map(|cell| &**cell).filter(|cell| !is_blank(cell))
    }

    pub(super) fn decimal_mark(&self) -> DecimalMark {
        let cells: Vec<&str> = self.0.iter().flat_map(|row| row.iter().take(50)).map(|cell| digits(cell)).collect();
        match DecimalMark::detect(&cells) {
            DecimalMark::Unknown if only_commas(&cells) => DecimalMark::Comma,
            mark => mark,
        }
    }

    /// One column's mark. A spreadsheet leaves alone what it takes for text, so it can differ from the `usual` one.
    pub(super) fn decimal_mark_in(&self, column: usize, usual: DecimalMark) -> DecimalMark {
        let cells: Vec<&str> = self.column(column).map(digits).collect();
        // Only frequencies reach the thousands, so `-45,123` and `-45.123` both have decimals.
        let has_negative = cells.iter().any(|cell| cell.starts_with(['-', '−']));
        match DecimalMark::detect(&cells) {
            DecimalMark::Unknown if has_negative && only_commas(&cells) => DecimalMark::Comma,
            DecimalMark::Unknown if has_negative => DecimalMark::Unknown,
            DecimalMark::Unknown => usual,
            mark => mark,
        }
    }
}

/// A cell without a unit after its number.
fn digits(cell: &str) -> &str {
    cell.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ')
}

fn only_commas(cells: &[&str]) -> bool {
    cells.iter().any(|cell| cell.contains(',')) && !cells.iter().any(|cell| cell.contains('.'))
}
