//! The names of S-parameters.

use std::{fmt, ops::Range};

/// The ports of an S-parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ports {
    pub(crate) to: usize,
    pub(crate) from: usize,
}

/// Words that are written right against a parameter, as in `dBS21`.
const PREFIXES: [&str; 13] =
    ["", "re", "im", "real", "imag", "db", "mag", "logmag", "abs", "ang", "arg", "phase", "deg"];

impl Ports {
    pub(crate) const S11: Self = Self { to: 1, from: 1 };
    pub(crate) const S12: Self = Self { to: 1, from: 2 };
    pub(crate) const S21: Self = Self { to: 2, from: 1 };

    /// Each S-parameter in some text, as `S21`, `s_21`, `S2,1`, `S10_2`, `S[2,1]` or `S(Port2,Port1)`, and where it
    /// stands.
    pub(crate) fn find_all(text: &str) -> impl Iterator<Item = (Self, Range<usize>)> {
        text.match_indices(['s', 'S']).filter_map(|(at, letter)| {
            let rest = &text[at + 1..];
            // HFSS calls the parameters between terminals `St`.
            let (first, after) = port(rest.strip_prefix("t(").unwrap_or(rest).trim_start_matches(['[', '(', '_', '{']));
            // `S21_2` is the second of several S21.
            let marks: &[char] = if first.len() == 1 || first.ends_with('0') { &[',', '_'] } else { &[','] };
            let second = after.strip_prefix(marks).map(|rest| port(rest.trim_start()));
            let (to, from, after) = match second {
                Some((second, after)) if !second.is_empty() => (first, second, after),
                _ if first.len() == 2 => (&first[..1], &first[1..], after),
                _ => return None,
            };
            let ports = Self { to: to.parse().ok()?, from: from.parse().ok()? };
            let word = text[..at].rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            let begins_word = PREFIXES.iter().any(|prefix| word.eq_ignore_ascii_case(prefix))
                || (letter == "S" && word.ends_with(char::is_lowercase));
            (begins_word && ports.to > 0 && ports.from > 0).then_some((ports, at..text.len() - after.len()))
        })
    }

    /// The S-parameter that the whole text names.
    pub(crate) fn named(text: &str) -> Option<Self> {
        let text = text.replace('_', ",").replace("s,", "s").replace("S,", "S");
        let (ports, place) = Self::find_all(&text).next()?;
        let is_bare = |rest: &str| !rest.contains(char::is_alphanumeric);
        (is_bare(&text[..place.start]) && is_bare(&text[place.end..])).then_some(ports)
    }

    pub(crate) fn is_reflection(self) -> bool {
        self.to == self.from
    }
}

/// The number that begins a text, and the rest. Field solvers write `Port2`, or `2:1` for its first mode.
fn port(text: &str) -> (&str, &str) {
    let text = ["Port", "port"].iter().find_map(|word| text.strip_prefix(word)).unwrap_or(text);
    let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    (number, rest.strip_prefix(":1").filter(|rest| rest.starts_with([',', ')'])).unwrap_or(rest))
}

impl fmt::Display for Ports {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "S{}{}{}", self.to, if self.to.max(self.from) > 9 { "," } else { "" }, self.from)
    }
}
