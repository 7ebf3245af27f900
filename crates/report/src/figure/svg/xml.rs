//! Text in SVG.

use std::fmt::{self, Display, Formatter};

use crate::figure::{Xy, text::FONT_SIZE};

/// Text that stays text in an element or an attribute.
pub(super) struct Xml<'a>(pub(super) &'a str);

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        files::printable(self.0).chars().try_for_each(|c| match c {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => f.write_str("\u{fffd}"),
            _ => write!(f, "{c}"),
        })
    }
}

/// Writes text whose `anchor` (start, middle or end) is at x and whose middle height is at y.
pub(super) fn text(f: &mut Formatter<'_>, [x, y]: Xy, anchor: &str, content: &str) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}">{}</text>"#, y + 0.35 * FONT_SIZE, Xml(content))
}
