//! Messages about names, and the parser's messages in the words of someone who writes scenarios.

use files::{did_you_mean, excerpt};

const MAX_LISTED: usize = 40;
const MAX_COMPARED: usize = 20_000;

/// Says that there is no `kind` of this name, and which one was probably meant.
pub(crate) fn unknown<S: AsRef<str>>(kind: &str, name: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<S> = known.into_iter().take(MAX_COMPARED).collect();
    let remedy = did_you_mean(name, &known).unwrap_or_else(|| {
        let listed: Vec<&str> = known.iter().take(MAX_LISTED).map(S::as_ref).collect();
        match known.len() {
            0 => "there is none to choose from".to_owned(),
            1..=MAX_LISTED => format!("choose from {}", listed.join(", ")),
            _ => format!("choose from {}, …", listed.join(", ")),
        }
    });
    format!("unknown {kind} `{}`; {remedy}", excerpt(name))
}

/// The name and the valid ones in serde's "unknown field `a`, expected one of `b`, `c`".
pub(super) fn split_unknown<'a>(message: &'a str, kind: &str) -> Option<(&'a str, Vec<&'a str>)> {
    let (name, valid) =
        message.strip_prefix("unknown ")?.strip_prefix(kind)?.strip_prefix(" `")?.rsplit_once("`, expected")?;
    Some((name, valid.split('`').skip(1).step_by(2).collect()))
}

pub(crate) fn of_value(message: &str) -> String {
    if let Some((name, valid)) = split_unknown(message, "field") {
        return unknown("key", name, valid);
    }
    if let Some((name, valid)) = split_unknown(message, "variant") {
        return unknown("choice", name, valid);
    }
    if let Some(key) = message.strip_prefix("missing field ") {
        return format!("the key {key} is missing here; add it");
    }
    let mistyped = message.strip_prefix("invalid type: ").or_else(|| message.strip_prefix("invalid value: "));
    let Some((found, wanted)) = mistyped.and_then(|rest| rest.rsplit_once(", expected ")) else {
        return message.to_owned();
    };
    let wanted = match wanted {
        "f64" => "a number, without quotes or a unit",
        "usize" | "u32" | "u64" => "a whole number, 0 or more",
        "a sequence" if found == "map" => "a list of tables: write the heading in double brackets, [[like this]]",
        "a sequence" => "a list in square brackets",
        "a boolean" => "true or false",
        "a string" | "path string" => "text in quotes",
        table if table == "a map" || table.starts_with("struct ") => "a table",
        other => other,
    };
    let found = match found {
        "map" => "a table".to_owned(),
        "sequence" => "a list".to_owned(),
        other => excerpt(&other.replacen("string ", "the text ", 1).replacen("floating point ", "", 1)),
    };
    format!("expected {wanted}; found {}", found.replacen("integer ", "", 1).replacen("boolean ", "", 1))
}

/// Adds the remedy for slips that word processors and habit bring into a `line`.
pub(super) fn of_syntax(message: &str, line: &str) -> String {
    let value = line.split_once('=').map_or("", |(_, value)| value.split('#').next().unwrap_or_default().trim());
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
    let hint = if line.contains(['“', '”', '‘', '’', '„']) {
        "; use straight quotes, \"like these\""
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}']) {
        "; the line holds a non-breaking or invisible space: type it again"
    } else if line.starts_with("```") {
        "; this line is Markdown: take it out"
    } else if line.contains(['−', '–']) {
        "; write the minus sign as a plain hyphen"
    } else if value.starts_with('"') && value.contains('\\') {
        "; write paths with / or in single quotes"
    } else if value.split_once(',').is_some_and(|(whole, decimals)| is_number(whole) && is_number(decimals)) {
        "; write decimals with a point, and lists in square brackets"
    } else if value.starts_with(|c: char| c.is_ascii_digit()) && value.ends_with(char::is_alphabetic) {
        "; lengths are plain numbers of metres, and a frequency or time with its unit goes in quotes"
    } else if message.starts_with("duplicate key") {
        "; each key and each [heading] may stand only once, so merge the two"
    } else {
        ""
    };
    format!("{}{hint}", message.trim())
}
