//! Numbers as tables show them. Each function takes a value in SI units, or an `Option` of one.

use analysis::Metric;

/// What stands for an undefined value.
pub(crate) const UNDEFINED: &str = "-";

/// With so many decimals, and no sign on zero.
pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    let Some(value) = value.into().filter(|value| value.is_finite()) else { return UNDEFINED.to_owned() };
    let text = format!("{value:.decimals$}");
    if text.contains(|c| matches!(c, '1'..='9')) { text } else { text.replace('-', "") }
}

/// A difference: like [`fixed`], with `+` on what is positive.
pub fn signed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if text.starts_with('-') || !text.contains(|c| matches!(c, '1'..='9')) { text } else { format!("+{text}") }
}

/// With three significant digits, for values of unknown size.
pub(crate) fn significant(value: f64) -> String {
    let magnitude = if value == 0.0 { 2.0 } else { value.abs().log10().floor() };
    fixed(value, (2.0 - magnitude).clamp(0.0, 9.0) as usize)
}

/// A ratio as a percentage, without the sign for it.
pub fn percent(ratio: impl Into<Option<f64>>) -> String {
    fixed(ratio.into().map(|ratio| 100.0 * ratio), 0)
}

/// Like [`percent`], with a decimal below 10, where it tells little from nothing.
pub fn share(ratio: Option<f64>) -> String {
    fixed(ratio.map(|ratio| 100.0 * ratio), usize::from(ratio.is_some_and(|ratio| ratio > 0.0 && ratio < 0.0995)))
}

/// Decibels, to a tenth.
pub fn db(value_db: impl Into<Option<f64>>) -> String {
    fixed(value_db, 1)
}

/// Metres, to a centimetre.
pub fn metres(value_m: impl Into<Option<f64>>) -> String {
    fixed(value_m, 2)
}

/// Seconds as nanoseconds, to a tenth.
pub fn nanoseconds(value_s: impl Into<Option<f64>>) -> String {
    fixed(value_s.into().map(|seconds| seconds * 1e9), 1)
}

/// Hertz as megahertz, to a hundredth.
pub(crate) fn megahertz(value_hz: impl Into<Option<f64>>) -> String {
    fixed(value_hz.into().map(|hz| hz / 1e6), 2)
}

/// A metric in its [`unit`](Metric::unit).
pub fn metric(metric: Metric, value: Option<f64>) -> String {
    fixed(value.map(|value| metric.in_unit(value)), decimals(metric))
}

/// Like [`metric`], with a sign.
pub fn difference(metric: Metric, value: Option<f64>) -> String {
    signed(value.map(|value| metric.in_unit(value)), decimals(metric))
}

fn decimals(metric: Metric) -> usize {
    if matches!(metric, Metric::CoherenceBandwidth(_)) { 2 } else { 1 }
}

/// "1 link", "2 links".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_has_no_sign_and_the_undefined_no_number() {
        assert_eq!([db(-0.01), db(None), db(f64::NEG_INFINITY), nanoseconds(41.64e-9)], ["0.0", "-", "-", "41.6"]);
        assert_eq!([signed(0.26, 1), signed(0.01, 1), signed(-2.0, 0), signed(None, 1)], ["+0.3", "0.0", "-2", "-"]);
    }
}
