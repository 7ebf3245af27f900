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

    /// Each S-parameter in some text, as `S21`, `s_21`, `S2,1`, `S10_2` or `S[2,1]`, and where it stands.
    pub(crate) fn find_all(text: &str) -> impl Iterator<Item = (Self, Range<usize>)> {
        text.match_indices(['s', 'S']).filter_map(|(at, letter)| {
            let (first, after) = digits(text[at + 1..].trim_start_matches(['[', '(', '_', '{']));
            // `S21_2` is the second of several S21.
            let marks: &[char] = if first.len() == 1 || first.ends_with('0') { &[',', '_'] } else { &[','] };
            let second = after.strip_prefix(marks).map(|rest| digits(rest.trim_start()));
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

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

impl fmt::Display for Ports {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "S{}{}{}", self.to, if self.to.max(self.from) > 9 { "," } else { "" }, self.from)
    }
}
