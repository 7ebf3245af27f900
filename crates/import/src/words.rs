//! The numbers and names in a file.

use crate::{fault::Fault, limits::MAX_NAME_CHARS};

/// A finite number. Some exporters follow the system's language and write a decimal comma, but none groups digits.
pub(crate) fn number(word: Option<&str>, line: usize) -> Result<f64, Fault> {
    let word = word.ok_or_else(|| Fault::at(line, "a number is missing; export the file again"))?;
    let number =
        word.parse().or_else(|_| word.replace(',', ".").parse::<f64>()).ok().filter(|number| number.is_finite());
    number.ok_or_else(|| Fault::at(line, format!("`{}` is not a number; export the file again", files::excerpt(word))))
}

/// A name in a file, cut to the longest that a scenario may have.
pub(crate) fn name(text: &str) -> String {
    text.trim().chars().take(MAX_NAME_CHARS).collect()
}

pub(crate) fn three_numbers<'a>(mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<[f64; 3], Fault> {
    Ok([number(words.next(), line)?, number(words.next(), line)?, number(words.next(), line)?])
}

/// The shortest decimal that rounds to a single-precision number, which is what was drawn: 0.1, not 0.100000001.
pub(crate) fn widen(single: f32) -> f64 {
    single.to_string().parse().unwrap_or(single.into())
}
