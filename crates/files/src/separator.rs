//! Cuts a line into cells.

use std::borrow::Cow;

/// What stands between the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// `;`
    Semicolon,
    /// A tab.
    Tab,
    /// `|`
    Bar,
    /// `,`
    Comma,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// Every separator. Those that are least likely to stand inside a cell come first.
    pub const ALL: [Self; 5] = [Self::Semicolon, Self::Tab, Self::Bar, Self::Comma, Self::Spaces];

    /// The most cells that a line is cut into. The last holds the rest of the line.
    const MAX_CELLS: usize = 100_000;

    /// The cells of a line, trimmed and unquoted, without the empty ones at its end.
    pub fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        let mut cells: Vec<_> = self.cells(line).collect();
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    /// Like [`split`](Self::split), one at a time and with the empty cells at the end.
    pub fn cells(self, line: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let mut rest = Some(line);
        (1..=Self::MAX_CELLS).map_while(move |count| {
            let text = rest?.trim_start_matches(|c: char| c.is_whitespace() && (self == Self::Spaces || !self.is(c)));
            let (cell, after) = match count {
                Self::MAX_CELLS => (text.into(), None),
                _ => self.quoted_cell(text).unwrap_or_else(|| self.plain_cell(text)),
            };
            rest = after;
            Some(cell)
        })
    }

    fn is(self, c: char) -> bool {
        match self {
            Self::Semicolon => c == ';',
            Self::Tab => c == '\t',
            Self::Bar => c == '|',
            Self::Comma => c == ',',
            Self::Spaces => c.is_whitespace(),
        }
    }

    fn plain_cell(self, text: &str) -> (Cow<'_, str>, Option<&str>) {
        let at = |separator: u8| text.bytes().position(|byte| byte == separator);
        let end = match self {
            Self::Semicolon => at(b';'),
            Self::Tab => at(b'\t'),
            Self::Bar => at(b'|'),
            Self::Comma => at(b','),
            Self::Spaces => text.bytes().position(|byte| !byte.is_ascii_graphic()),
        };
        let parts = end.and_then(|end| match text.as_bytes()[end] {
            byte if self == Self::Spaces && byte != b' ' => text.split_once(char::is_whitespace),
            _ => Some((&text[..end], &text[end + 1..])),
        });
        match parts {
            Some((cell, rest)) => (cell.trim().into(), Some(rest)),
            None => (text.trim().into(), None),
        }
    }

    /// A cell in quotes, inside which a quote is doubled.
    fn quoted_cell(self, text: &str) -> Option<(Cow<'_, str>, Option<&str>)> {
        let inside = text.strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let (trailing, rest) = self.plain_cell(&inside[end + 1..]);
        let cell = inside[..end].trim();
        let cell = if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() };
        trailing.is_empty().then_some((cell, rest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_protect_separators() {
        assert_eq!(Separator::Comma.split(r#" a ,"b,""c""" ,,5" pipe,,"#), ["a", "b,\"c\"", "", "5\" pipe"]);
        assert_eq!(Separator::Spaces.split("  1 \t \"two words\"  3 "), ["1", "two words", "3"]);
        assert_eq!(Separator::Tab.split("\t1\t\t 2"), ["", "1", "", "2"]);
        assert!(Separator::Semicolon.split(" ; ;").is_empty());
    }
}
