//! The room that text takes.

pub(super) const FONT_SIZE: f64 = 12.0;
const MAX_CHARACTERS: usize = 30;

/// The width in a sans-serif font, a little too large rather than too small.
pub(super) fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' | '|' => 0.34,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.92,
        'A'..='Z' | '&' => 0.74,
        '\u{2e80}'.. => 1.05,
        _ => 0.58,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// A name that is short enough for a figure.
pub(super) fn abridged(name: &str) -> String {
    abridged_to(name, MAX_CHARACTERS)
}

pub(super) fn abridged_to(name: &str, characters: usize) -> String {
    if name.chars().count() <= characters {
        return name.to_owned();
    }
    name.chars().take(characters - 1).chain(['…']).collect()
}
