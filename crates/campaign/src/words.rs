//! Pieces of sentences.

use scenario::{Link, Scenario};

/// The most names that a sentence lists.
const LISTED: usize = 5;

/// "1 link", "2 links".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a, b and c", cut short with "and 7 more".
pub(crate) fn list(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > LISTED => {
            format!("{} and {} more", names[..LISTED - 1].join(", "), names.len() + 1 - LISTED)
        }
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// "`tx` to `r1`".
pub(crate) fn ends(scenario: &Scenario, link: Link) -> String {
    let (transmitter, receiver) = scenario.ends(link);
    format!("`{}` to `{}`", files::excerpt(&transmitter.name), files::excerpt(&receiver.name))
}

/// What may help where nothing arrives.
pub(crate) fn way_through(scenario: &Scenario) -> &'static str {
    match scenario.has_remainder() {
        true => "every order is counted, so look for metal that shuts the way, or for an antenna's null",
        false => "without the limits in `[solver]`, or with `remainder = true` there, more walls can be passed",
    }
}

/// Rounded to so many decimals, with no sign on zero.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// A value with so many significant digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
