//! Complex numbers in one cell, as Python, MATLAB, Octave, Julia, Excel and C++ print them.

use channel::Complex64;
use files::DecimalMark;

const LONGEST: usize = 100;

/// The number in `(1-2j)`, `1 - 2i`, `1-j2`, `1.0 - 2.0im`, `2j` or `(1,-2)`.
pub(super) fn parse(cell: &str) -> Option<Complex64> {
    if cell.len() > LONGEST || !cell.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let bracketed = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')'));
    let text = bracketed.unwrap_or(cell).replace([' ', '*'], "").replace('−', "-").replace("+-", "-");
    let text = text.to_ascii_lowercase().replace("im", "i").replace('j', "i");
    if !text.contains('i') {
        let (re, im) = text.split_once(';').or(text.split_once(',')).filter(|_| bracketed.is_some())?;
        return Some(Complex64::new(number(re)?, number(im)?));
    }
    let sign = text.rmatch_indices(['+', '-']).map(|(at, _)| at).find(|&at| at > 0 && !text[..at].ends_with('e'));
    let (re, im) = text.split_at(sign.unwrap_or(0));
    let leading = || Some(im.replacen('i', "", 1)).filter(|_| sign.is_some() && im[1..].starts_with('i'));
    let im = im.strip_suffix('i').map(str::to_owned).or_else(leading)?;
    Some(Complex64::new(if re.is_empty() { 0.0 } else { number(re)? }, number(&im)?))
}

/// The size and the degrees in `0.01∠170°` or `-40 dB ∠ 170°`, and whether the size says that it is in decibels.
pub(super) fn polar(cell: &str) -> Option<(f64, f64, bool)> {
    let (size, degrees) = cell.split_once('∠').filter(|_| cell.len() <= LONGEST)?;
    let (size, degrees) = (size.trim(), degrees.trim().trim_end_matches('°'));
    let bare = size.trim_end_matches("dB");
    Some((number(bare)?, number(degrees)?, bare.len() < size.len()))
}

/// No part is grouped in thousands, so a comma marks decimals.
fn number(text: &str) -> Option<f64> {
    if text.contains(',') { DecimalMark::Comma } else { DecimalMark::Point }.parse(text).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_number() {
        for cell in [
            "(1.5e-03-2e-03j)",
            "0.0015 - 0.002i",
            "(1.5e-3+-2.0e-3j)",
            "0,0015-0,002i",
            "1.5E-3-j2E-3",
            "0.0015 - 0.002im",
            "(0.0015,-0.002)",
            "0.0015-0.002*I",
        ] {
            assert!((parse(cell).unwrap() - Complex64::new(0.0015, -0.002)).norm() < 1e-15, "{cell}");
        }
        assert_eq!(parse("-2j"), Some(Complex64::new(0.0, -2.0)));
        for text in ["i", "j2", "1,5", "2020-01-01", "1+2", "(3)", "1-2in", "é1i"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
