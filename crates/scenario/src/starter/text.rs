//! Writes names and numbers as TOML.

/// Any text as a string on one line.
pub(super) fn string(text: &str) -> String {
    // JSON's escapes are all TOML's too, and TOML also bars the delete character.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// Any name as a key.
pub(super) fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if is_bare { name.to_owned() } else { string(name) }
}

/// Coordinates to a centimetre.
pub(super) fn point(metres: impl IntoIterator<Item = f64>) -> String {
    let numbers: Vec<String> =
        metres.into_iter().map(|it| format!("{:?}", (it * 100.0).round() / 100.0 + 0.0)).collect();
    format!("[{}]", numbers.join(", "))
}

/// What brings geometry near the origin, if its lowest corner is far from there.
pub(super) fn offset_m<const N: usize>(low_m: [f64; N]) -> Option<[f64; N]> {
    const FAR_M: f64 = 200.0;
    low_m.iter().any(|metres| metres.abs() > FAR_M).then(|| low_m.map(|metres| -metres.round()))
}

/// The lines that apply such an offset.
pub(super) fn moved<const N: usize>(offset_m: Option<[f64; N]>) -> String {
    offset_m
        .map(|it| format!("# This moves its lowest corner near the origin.\nat = {}\n", point(it)))
        .unwrap_or_default()
}
