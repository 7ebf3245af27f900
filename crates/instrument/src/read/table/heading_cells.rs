//! Cuts a heading into cells, which is harder than for a row since its cells hold spaces and commas.

use files::Separator;

use crate::{
    heading::{Label, Quantity},
    read::cells::{Cut, Line},
};

pub(super) fn uncommented<'a>(line: &Line<'a>) -> &'a str {
    let marked = line.text.trim_start_matches(['"', ' ', '\t']);
    if line.is_comment() { marked.trim_start_matches(['#', '!', '%', '/', ' ', '\t']) } else { line.text }
}

/// The ways to cut a heading, that of the rows first. Some files cut the two differently.
pub(super) fn cuts(text: &str, cut: Cut) -> impl Iterator<Item = Vec<String>> {
    let own = match cut {
        Cut::At(Separator::Semicolon) => ";",
        Cut::At(Separator::Tab) => "\t",
        Cut::At(Separator::Bar) => "|",
        Cut::At(Separator::Spaces) => " ",
        _ => ",",
    };
    let text = &text[..text.floor_char_boundary(200_000)];
    [own, ";", "\t", ",", "  ", " "].into_iter().map(move |separator| split(text, separator))
}

/// Cuts outside quotes and brackets. Between spaces, a unit in brackets belongs to the name before it.
pub(super) fn split(text: &str, separator: &str) -> Vec<String> {
    let is_spaces = separator.starts_with(' ');
    let text = if is_spaces { text.replace('\t', "  ").replace(char::is_whitespace, " ") } else { text.to_owned() };
    let is_all_units = text.trim_start().starts_with(['(', '[']);
    let mut is_quoted = text.matches('"').count() % 2 == 1;
    let (mut cells, mut depth, mut skip_to) = (vec![String::new()], 0usize, 0);
    for (at, c) in text.char_indices() {
        let is_joined = || {
            is_spaces
                && text[at..].chars().take(4).find(|&c| c != ' ').is_some_and(|c| "([".contains(c))
                && !is_all_units
        };
        match c {
            _ if at < skip_to => {}
            '"' => is_quoted = !is_quoted,
            _ if !is_quoted && depth == 0 && text[at..].starts_with(separator) && !is_joined() => {
                cells.push(String::new());
                skip_to = if is_spaces { text.len() - text[at..].trim_start().len() } else { at + 1 };
            }
            _ => {
                depth =
                    (depth + usize::from(matches!(c, '(' | '['))).saturating_sub(usize::from(matches!(c, ')' | ']')));
                cells.last_mut().into_iter().for_each(|cell| cell.push(c));
            }
        }
    }
    let mut cells: Vec<String> =
        cells.iter().map(|cell| cell.trim().to_owned()).filter(|cell| !(is_spaces && cell.is_empty())).collect();
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// From `Freq`, `MHz`, `S21`, `dB`, the cells `Freq MHz` and `S21 dB`.
pub(super) fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        let completes = |last: &str| {
            let (before, after) = (Label::new(last), Label::new(&word));
            let is_unit = Label::unit(&word).is_some() && !last.split(' ').any(|word| Label::unit(word).is_some());
            let is_part = after.ports.is_none() && after.name.is_empty() && !after.quantity.is_axis();
            let is_adjective = ["path", "insertion", "return", "received", "rx"].contains(&&*last.to_lowercase());
            (is_adjective && (after.size.is_some() || after.quantity == Quantity::Loss))
                || (is_unit && !last.ends_with([')', ']']))
                || (is_part && before.ports.is_some() && before.quantity == Quantity::Unknown)
        };
        match cells.last_mut() {
            Some(last) if completes(last) => *last = format!("{last} {word}"),
            _ => cells.push(word),
        }
    }
    cells
}
