//! Numbers with a decimal point or a decimal comma, and perhaps with their digits in groups.

use crate::excerpt;

/// What a file puts before its decimals. It settles the cells that could be read in two ways, such as `1,234`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234` is over a thousand.
    Point,
    /// `1.234` is over a thousand.
    Comma,
    /// The file does not show it. `1.234` has decimals, and `1,234` is refused.
    #[default]
    Unknown,
}

/// A cell that holds no usable number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is empty, text or not finite.
    #[error("`{0}` is not a number")]
    NotANumber(String),
    /// Its comma could mark decimals or thousands.
    #[error("the comma in `{0}` could mark decimals or thousands; write it with a decimal point and no grouping")]
    Ambiguous(String),
}

impl DecimalMark {
    /// The mark of those cells that can be read in only one way, if they agree.
    pub fn detect(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (mut point, mut comma) = (false, false);
        for cell in cells {
            let (with_point, with_comma) = readings(cell.as_ref());
            point |= with_point.is_some() && with_comma.is_none();
            comma |= with_comma.is_some() && with_point.is_none();
        }
        match (point, comma) {
            (true, false) => Self::Point,
            (false, true) => Self::Comma,
            _ => Self::Unknown,
        }
    }

    /// The finite number in a cell.
    pub fn parse(self, cell: &str) -> Result<f64, NumberError> {
        if let (Self::Point | Self::Unknown, Some(number)) = (self, finite(cell)) {
            return Ok(number);
        }
        if self == Self::Comma
            && !cell.contains('.')
            && let Some(number) = finite(&cell.replacen(',', ".", 1))
        {
            return Ok(number);
        }
        match (self, readings(cell)) {
            (Self::Unknown, (Some(_), Some(_))) if cell.contains(',') => Err(NumberError::Ambiguous(excerpt(cell))),
            (Self::Comma, (_, Some(number))) | (_, (Some(number), _) | (_, Some(number))) => Ok(number),
            (_, (None, None)) => Err(NumberError::NotANumber(excerpt(cell))),
        }
    }
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The cell's value if its decimal mark is a point, and if it is a comma.
fn readings(cell: &str) -> (Option<f64>, Option<f64>) {
    // Spreadsheets put an apostrophe before a number that they keep as text.
    let cell = cell.trim().trim_start_matches('\'');
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,−–".contains(c)) {
        return (None, None);
    }
    // Fortran writes its exponents with a D.
    let cell = cell.replace(['−', '–'], "-").replace(['d', 'D'], "e");
    (reading(&cell, '.', ','), reading(&cell, ',', '.'))
}

fn reading(cell: &str, mark: char, other_mark: char) -> Option<f64> {
    let is_gap = |c: char| c == other_mark || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’');
    let (whole, decimals) = cell.split_at(cell.find([mark, 'e', 'E']).unwrap_or(cell.len()));
    if decimals.contains(is_gap) {
        return None;
    }
    if whole.contains(is_gap) {
        let mut groups = whole.trim_start_matches(['+', '-']).split(is_gap);
        let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
        if !leads || groups.any(|group| group.len() != 3) || decimals.contains(['e', 'E']) {
            return None;
        }
    }
    finite(&cell.replace(is_gap, "").replace(mark, "."))
}

#[cfg(test)]
mod tests {
    use super::{DecimalMark::*, *};

    #[test]
    fn unmistakable_numbers_need_no_mark() {
        for cell in
            ["-1234.5", "-1234,5", "−1.234,5", "-1,234.5", "-1 234,5", " -1.2345D+003", "-1,2345e3", "-01234.50"]
        {
            for mark in [Point, Comma, Unknown] {
                assert_eq!(mark.parse(cell), Ok(-1234.5), "{cell}");
            }
        }
    }

    #[test]
    fn the_other_cells_settle_a_doubtful_one() {
        assert_eq!(DecimalMark::detect(["1,234", "0,125", "name"]).parse("1,234"), Ok(1.234));
        assert_eq!(DecimalMark::detect(["1,234", "2.5"]).parse("1,234"), Ok(1234.0));
        assert!(matches!(DecimalMark::detect(["1,234", "7"]).parse("1,234"), Err(NumberError::Ambiguous(_))));
    }

    #[test]
    fn text_is_not_a_number() {
        for cell in ["", "nan", "inf", "1e999", "1.2.3", "1 2", "-1.#J", "12 m"] {
            assert!(Unknown.parse(cell).is_err(), "{cell}");
        }
    }
}
