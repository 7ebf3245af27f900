//! Cuts a heading into words, however they are joined: `Phase (°)`, `phase_rad`, `PhaseRad` or `phaserad`.

use super::vocabulary::{self, Sense};

/// A word in lower case and without accents.
#[derive(Debug, PartialEq)]
pub(super) struct Word {
    pub(super) text: String,
    /// Whether it stands in brackets or after a slash, as a unit does.
    pub(super) is_set_off: bool,
}

/// Signs that are words, and units whose capitals or slashes do not part them.
const SPELLINGS: &[(&str, &str)] = &[
    ("°C", " celsius "),
    ("ºC", " celsius "),
    ("degC", " celsius "),
    ("deg C", " celsius "),
    ("°F", " celsius "),
    ("°", " deg "),
    ("º", " deg "),
    ("∠", " phase "),
    ("%", " percent "),
    ("Ω", " ohm "),
    ("²", " squared "),
    ("^2", " squared "),
    ("**2", " squared "),
    ("|2", "| squared "),
    ("abs2", " squared "),
    ("10^", " scaled "),
    ("x1e", " scaled "),
    ("×1", " scaled "),
    ("*1e", " scaled "),
    ("x100", " scaled "),
    ("x 100", " scaled "),
    ("(Np)", " scaled "),
    ("[Np]", " scaled "),
    ("(mU)", " scaled "),
    ("[mU]", " scaled "),
    ("rad/s", " skip "),
    ("V/V", " linear mag "),
    ("W/W", " linear power "),
    ("20log10", " db "),
    ("20*log10", " db "),
    ("10log10", " db "),
    ("10*log10", " db "),
    ("dB", " db"),
    ("kHz", " khz "),
    ("KHz", " khz "),
    ("MHz", " mhz "),
    ("GHz", " ghz "),
    ("In-phase", " inphase "),
];

const ACCENTED: [(&str, char); 12] = [
    ("áàâãäåą", 'a'),
    ("çćč", 'c'),
    ("éèêëęě", 'e'),
    ("íìîïı", 'i'),
    ("ł", 'l'),
    ("ñń", 'n'),
    ("óòôõöø", 'o'),
    ("śšş", 's'),
    ("úùûüůµμ", 'u'),
    ("źżž", 'z'),
    ("ř", 'r'),
    ("ϕ", 'φ'),
];

pub(super) fn of(heading: &str) -> Vec<Word> {
    let spell =
        |text: String, (sign, word): &(&str, &str)| if text.contains(sign) { text.replace(sign, word) } else { text };
    // `45°` is a direction that names the trace, and `<` is typed for the sign of an angle.
    let letters = heading.char_indices().filter(|&(at, c)| c != '°' || !heading[..at].ends_with(char::is_numeric));
    let text = letters.map(|(at, c)| if at == 0 && c == '<' && !heading.contains('>') { '∠' } else { c }).collect();
    let text = SPELLINGS.iter().fold(text, spell);
    let (mut words, mut depth) = (Vec::new(), 0usize);
    for piece in text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '/' && !is_accent(c)) {
        let run = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        // A slash belongs to a unit such as `dBuV/m`, but parts `f/MHz`.
        let parts: Vec<&str> = if is_known(&plain(run)) { vec![run] } else { run.split('/').collect() };
        for (index, part) in parts.into_iter().enumerate().filter(|(_, part)| !part.is_empty()) {
            words.extend(unjoined(part).into_iter().map(|text| Word { text, is_set_off: depth > 0 || index > 0 }));
        }
        depth += usize::from(piece.ends_with(['(', '[', '{']));
        depth = depth.saturating_sub(usize::from(piece.ends_with([')', ']', '}'])));
    }
    words
}

/// The text with ASCII for the wide letters of East Asian keyboards, and for subscripts.
pub(super) fn narrow(text: &str) -> String {
    let ascii = |c: char| match c {
        '！'..='～' => char::from((c as u32 - '！' as u32) as u8 + b'!'),
        '₀'..='₉' => char::from((c as u32 - '₀' as u32) as u8 + b'0'),
        c => c,
    };
    text.chars().map(ascii).collect()
}

/// A word without the number that counts its trace, as in `LOGMAG2`.
pub(super) fn stem(word: &str) -> &str {
    if is_known(word) { word } else { word.trim_end_matches(|c: char| c.is_ascii_digit()) }
}

pub(super) fn plain(word: &str) -> String {
    let unaccented = |c: char| ACCENTED.iter().find(|(all, _)| !c.is_ascii() && all.contains(c)).map_or(c, |it| it.1);
    word.chars().flat_map(char::to_lowercase).filter(|&c| !is_accent(c)).map(unaccented).collect()
}

fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

fn is_known(word: &str) -> bool {
    vocabulary::sense(word).is_some()
}

/// The words in a run of letters and digits.
fn unjoined(run: &str) -> Vec<String> {
    let whole = plain(run);
    if let Some(words) = known_words(&whole, true) {
        return words;
    }
    let mut humps = vec![String::new()];
    for (before, letter) in std::iter::once(' ').chain(run.chars()).zip(run.chars()) {
        if letter.is_uppercase() && (before.is_lowercase() || before.is_ascii_digit()) {
            humps.push(String::new());
        }
        humps.last_mut().into_iter().for_each(|hump| hump.push(letter));
    }
    humps
        .iter()
        .map(|hump| plain(hump))
        .flat_map(|hump| known_words(&hump, true).unwrap_or_else(|| vec![hump]))
        .collect()
}

/// The text as known words with nothing left over, the longest first.
fn known_words(text: &str, is_start: bool) -> Option<Vec<String>> {
    const LONGEST: usize = 32;
    let last = stem(text);
    if (is_known(last) && (is_start || is_joinable(last))) || (!is_start && ["trc", "trace"].contains(&last)) {
        return Some(vec![text.to_owned()]);
    }
    (1..text.len()).rev().filter(|&end| text.len() <= LONGEST && text.is_char_boundary(end)).find_map(|end| {
        let (first, rest) = text.split_at(end);
        let fits = is_joinable(first) || (is_start && first == "f" && rest.ends_with("hz"));
        Some([vec![first.to_owned()], fits.then(|| known_words(rest, false))??].concat())
    })
}

/// Short words and fillers would be found in any name.
fn is_joinable(word: &str) -> bool {
    let is_telling =
        |sense| sense != Sense::Filler && (word.len() > 2 || ["re", "im", "db", "hz", "ns"].contains(&word));
    ["path", "part", "rx"].contains(&word) || vocabulary::sense(word).is_some_and(is_telling)
}
