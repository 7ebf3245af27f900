//! Tells a row of numbers from the other lines of a table.

use std::{borrow::Cow, cell::Cell};

use files::Separator;

use super::heading;
use crate::{
    heading::Label,
    read::cells::{self, Cut, Line, is_number},
};

/// If `line` can begin a table: how it is cut, and which cell makes a line one of its rows. Where a
/// keyword has opened it, or the axis is known, it may have a single column.
/// Each search for a heading uses up one of the `tries`.
pub(super) fn first(
    line: &Line,
    above: &[Line],
    is_opened: bool,
    has_axis: bool,
    tries: &Cell<usize>,
) -> Option<(Cut, usize)> {
    let text = data(line).filter(|text| text.contains(|c: char| c.is_ascii_digit()) || cells::is_value(text.trim()))?;
    let count = |cells: &[Cow<str>]| cells.iter().filter(|cell| is_number(cell)).count();
    let is_bare = |cells: &[Cow<str>]| {
        cells.iter().all(|cell| cells::is_blank(cell) || is_number(cell) || Label::unit(cell).is_some())
    };
    let is_under = |cut, width| {
        tries.replace(tries.get().saturating_sub(1)) > 0
            && above.iter().rev().take(3).any(|above| heading::fits(above, cut, width))
    };
    // Under a heading a column may hold text, and a cell may be empty. With none, a remark may follow the numbers.
    let is_row = |cut: Cut, cells: &[Cow<str>]| {
        let width = cells.iter().rposition(|cell| is_number(cell)).map_or(0, |last| last + 1);
        let has_gap = || cut.cells(text).nth(width).is_some_and(|cell| cells::is_blank(&cell));
        match count(cells) {
            0 => false,
            1 => cut != Cut::At(Separator::Spaces) && is_number(&cells[0]) && has_gap() && is_under(cut, 2),
            _ => is_opened || is_under(cut, width),
        }
    };
    // The right cut leaves the fewest digits outside numbers.
    let unread = |cut: &Cut| -> usize {
        let cells = cut.split(text);
        cells.iter().filter(|cell| !is_number(cell)).map(|cell| cell.matches(char::is_numeric).count()).sum()
    };
    let has_remark = |cells: &[Cow<str>]| cells.len() > 2 && is_bare(&cells[..2]) && count(&cells[..2]) == 2;
    let cut = Cut::find(text, |_, cells| count(cells) >= 2 && is_bare(cells) && !has_blank_key(cells))
        .or_else(|| {
            if !is_opened && tries.get() == 0 {
                return None;
            }
            let least = ORDER_WITH_TEXT.iter().filter(|cut| count(&cut.split(text)) >= 2).map(unread).min();
            let mut cuts = ORDER_WITH_TEXT.into_iter().filter(|cut| least.is_none_or(|least| unread(cut) <= least));
            cuts.find(|&cut| is_row(cut, &cut.split(text)))
        })
        .or_else(|| ORDER_WITH_TEXT.into_iter().find(|&cut| above.is_empty() && has_remark(&cut.split(text))))
        .or_else(|| ((is_opened || has_axis) && is_number(text.trim())).then_some(Cut::At(Separator::Tab)))?;
    Some((cut, cut.split(text).iter().position(|cell| is_number(cell))?))
}

/// Where a row has words, its spaces are the least likely to separate.
const ORDER_WITH_TEXT: [Cut; 5] = [
    Cut::At(Separator::Semicolon),
    Cut::At(Separator::Tab),
    Cut::At(Separator::Bar),
    Cut::At(Separator::Comma),
    Cut::At(Separator::Spaces),
];

/// A mark for nothing in place of the first number is a spoilt row, and a lone `-` is a sign.
fn has_blank_key(cells: &[Cow<str>]) -> bool {
    cells.iter().any(|cell| cell == "-") || (!cells[0].is_empty() && cells::is_blank(&cells[0]))
}

/// The data on `line`, if it is a row of the table that [`first`] began.
pub(super) fn next<'a>(line: &Line<'a>, cut: Cut, key: usize) -> Option<Line<'a>> {
    let text = data(line)?;
    cut.cells(text).nth(key).is_some_and(|cell| is_number(&cell)).then_some(Line { text, ..*line })
}

/// Whether a line that is not a row looks like a damaged one.
pub(super) fn resembles(line: &Line, cut: Cut, width: usize) -> bool {
    let cells = cut.split(data(line).unwrap_or_default());
    let has_number = cells.iter().any(|cell| is_number(cell));
    // A title such as `Run,3` does not.
    let is_numeric = cells.first().is_some_and(|cell| cell.contains(char::is_numeric))
        || cells.iter().any(|cell| cell.starts_with('-') && is_number(cell));
    line.is_garbled() || (has_number && cells.len() == width && is_numeric)
}

/// Whether a line after the rows has numbers under a word or an empty cell, as a mean does in any language.
pub(super) fn sums_up(line: &Line, cut: Cut) -> bool {
    let cells = cut.split(line.text);
    cells.first().is_some_and(|first| first.chars().all(|c| c.is_alphabetic() || " :.".contains(c)))
        && cells.iter().any(|cell| is_number(cell))
}

/// Whether the first row is the `0,1,2` with which a data frame heads columns that have no names.
pub(super) fn numbers_columns(rows: &[Line], cut: Cut) -> bool {
    let [first, second, third, ..] = rows else { return false };
    let cells = cut.split(first.text);
    let place = usize::from(cells[0].is_empty());
    let point = |row: &Line| cut.split(row.text).get(place)?.parse::<f64>().ok();
    cells[place..].iter().zip(0..).all(|(cell, number): (_, u32)| *cell == number.to_string())
        && cells.len() > place + 1
        && point(second).zip(point(third)).is_some_and(|(second, third)| second > 10.0 * (third - second).abs())
}

/// The line without a comment after it, or Anritsu's `P_12=` before it.
fn data<'a>(line: &Line<'a>) -> Option<&'a str> {
    if line.is_comment() {
        return None;
    }
    let begins_comment = |&at: &usize| {
        let (before, after) = line.text.split_at(at);
        let is_in_remark = before.trim_end().ends_with(char::is_alphabetic) && !after[1..].starts_with(' ');
        before.ends_with([' ', '\t']) && !is_in_remark && !cells::begins_with_error(after)
    };
    let end = memchr::memchr3_iter(b'#', b'!', b'%', line.text.as_bytes()).take(10).find(begins_comment);
    let text = end.map_or(line.text, |end| &line.text[..end]);
    let numbered = text.trim_start_matches(['"', ' ']).strip_prefix(['P', 'p']).and_then(|rest| rest.strip_prefix('_'));
    let numbered = numbered.map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '"' || c == ' '));
    Some(numbered.and_then(|rest| rest.strip_prefix(['=', ',', ';', '\t', '|'])).unwrap_or(text))
}
