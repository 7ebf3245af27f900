//! Rewrites the cells that a separator or a line end would otherwise cut in two.

use crate::read::{
    cells::{Line, Text},
    complex,
};

/// The lines that a heading in quotes may take, and how far down it may begin.
const HEADING_LINES: usize = 60;
/// What NumPy prints around a number in a list.
const WRAPPERS: [&str; 4] = ["np.float64(", "np.float32(", "np.complex128(", "np.complex64("];

/// Text that is not as the file has it, with the file's numbers for its lines.
pub(super) struct Rewritten {
    lines: Vec<(usize, String)>,
    is_open_ended: bool,
}

impl Rewritten {
    pub(super) fn new(lines: Vec<(usize, String)>, is_open_ended: bool) -> Self {
        Self { lines, is_open_ended }
    }

    pub(super) fn text(&self) -> Option<Text<'_>> {
        let lines = self.lines.iter().filter(|(_, text)| !text.trim().is_empty());
        let lines: Vec<_> = lines.map(|(number, text)| Line { number: *number, text }).collect();
        (!lines.is_empty()).then_some(Text { lines, is_open_ended: self.is_open_ended })
    }
}

/// The text with each cell in one piece, unless it is so already.
pub(super) fn respelled(text: &Text) -> Option<Rewritten> {
    let sample = [text.lines.len() / 2, text.lines.len() - 1].map(|index| text.lines[index].text);
    let has_loose_numbers = sample.iter().all(|line| line.len() < 100_000 && tightened(line) != *line);
    let wrapped = wrapped_heading(&text.lines);
    if !has_loose_numbers && wrapped.is_none() {
        return None;
    }
    let mut lines: Vec<(usize, String)> = Vec::new();
    for (index, line) in text.lines.iter().enumerate() {
        match lines.last_mut() {
            Some((_, above)) if wrapped.is_some_and(|(first, last)| (first + 1..=last).contains(&index)) => {
                above.extend([" ", line.text]);
            }
            _ => lines.push((line.number, if has_loose_numbers { tightened(line.text) } else { line.text.into() })),
        }
    }
    Some(Rewritten::new(lines, text.is_open_ended))
}

/// The first and last line of a heading whose quoted cells hold line breaks, as a spreadsheet saves them.
fn wrapped_heading(lines: &[Line]) -> Option<(usize, usize)> {
    let lines = &lines[..lines.len().min(HEADING_LINES)];
    let is_odd = |line: &Line| line.text.matches('"').count() % 2 == 1;
    let first = lines.iter().position(is_odd)?;
    let last = first + 1 + lines[first + 1..].iter().position(is_odd)?;
    let (before, _) = lines[first].text.rsplit_once('"')?;
    let is_row = |line: &Line| line.text.starts_with(|c: char| c.is_ascii_digit()) && !line.text.contains('"');
    ((before.is_empty() || before.ends_with([',', ';', '\t'])) && !lines[first..last].iter().any(is_row))
        .then_some((first, last))
}

/// From `1 - 2i`, `(1, -2)`, `0.01 / 170` and `(-40dB,170°)`, the same with no space or comma inside.
fn tightened(line: &str) -> String {
    let line = WRAPPERS.iter().fold(line.to_owned(), |line, wrapper| {
        let mut pieces = line.split(wrapper);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |line, piece| line + &piece.replacen(')', "", 1))
    });
    let mut tight = String::new();
    for piece in line.split_inclusive([')', ']']) {
        let open = piece.rfind(['(', '[']).filter(|_| piece.ends_with([')', ']']));
        // The brackets of `S(2,1)` belong to a name.
        let open = open.filter(|&open| !piece[..open].ends_with(char::is_alphanumeric));
        match open.and_then(|open| Some((open, bracketed(&piece[open + 1..piece.len() - 1])?))) {
            Some((open, number)) => tight.extend([&piece[..open], &number]),
            None => tight.push_str(piece),
        }
    }
    [" + ", " - ", " / ", " dB ∠ ", " ∠ "].iter().fold(tight, |line, sign| {
        let mut pieces = line.split(sign);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |line, piece| {
            let next = piece.split([' ', '\t', ';', ',']).next().unwrap_or_default();
            let is_imaginary = next.starts_with('j') || next.ends_with(['i', 'j']) || next.ends_with("im");
            let is_between_numbers = line.ends_with(|c: char| c.is_ascii_digit()) && next.contains(char::is_numeric);
            match sign.trim() {
                "+" | "-" if is_between_numbers && is_imaginary => line + sign.trim() + piece,
                "/" | "∠" | "dB ∠" if is_between_numbers => line + &sign.replace(' ', "").replace('/', "∠") + piece,
                _ => line + sign + piece,
            }
        })
    })
}

/// The complex number that stands between brackets, where it needs another spelling.
fn bracketed(inside: &str) -> Option<String> {
    let (first, second) = inside.split_once(',')?;
    let (first, second) = (first.trim(), second.trim());
    let (polar, cartesian) = (format!("{first}∠{second}"), format!("{first}+{second}j"));
    match second.ends_with('°') {
        true => complex::polar(&polar).map(|_| polar),
        false => [first, second].iter().all(|part| part.parse::<f64>().is_ok()).then_some(cartesian),
    }
}
