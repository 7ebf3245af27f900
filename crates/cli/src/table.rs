//! Tables for the terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

const GAP: &str = "  ";
/// No cell holds one, since it is not printable.
const BETWEEN_CELLS: char = '\t';

/// Aligned columns under a line of titles and a line of units.
#[derive(Debug, Default)]
pub(crate) struct Table {
    columns: Vec<Column>,
    /// Each as one text, which takes a tenth of the memory of its cells apart.
    rows: Vec<String>,
}

#[derive(Debug)]
struct Column {
    title: String,
    unit: String,
    is_text: bool,
}

impl Table {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// Adds a column that is aligned left.
    pub(crate) fn text(mut self, title: impl Into<String>) -> Self {
        self.columns.push(Column { title: title.into(), unit: String::new(), is_text: true });
        self
    }

    /// Adds a column that is aligned right. The unit may be empty.
    pub(crate) fn number(mut self, title: impl Into<String>, unit: &str) -> Self {
        self.columns.push(Column { title: title.into(), unit: unit.to_owned(), is_text: false });
        self
    }

    /// Adds a row, which may be short of cells or have none.
    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.rows.push(joined(cells));
    }
}

fn joined(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut row = String::new();
    for cell in cells {
        row.push_str(&files::printable(cell.as_ref()));
        row.push(BETWEEN_CELLS);
    }
    row
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut heading = vec![joined(self.columns.iter().map(|column| &column.title))];
        if self.columns.iter().any(|column| !column.unit.is_empty()) {
            heading.push(joined(self.columns.iter().map(|column| &column.unit)));
        }
        let mut widths = vec![0; self.columns.len()];
        for row in heading.iter().chain(&self.rows) {
            widths.iter_mut().zip(row.split(BETWEEN_CELLS)).for_each(|(width, cell)| *width = cell.width().max(*width));
        }
        heading.push(joined(widths.iter().map(|&width| "-".repeat(width))));

        for (index, row) in heading.iter().chain(&self.rows).enumerate() {
            let mut line = String::new();
            for ((cell, column), width) in row.split(BETWEEN_CELLS).zip(&self.columns).zip(&widths) {
                let padding = " ".repeat(width - cell.width());
                line.extend(if column.is_text { [cell, &padding, GAP] } else { [&padding, cell, GAP] });
            }
            write!(f, "{}{}", if index == 0 { "" } else { "\n" }, line.trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_whatever_the_script() {
        let mut table = Table::new().text("link").number("power", "dB");
        table.row(["会議室", "-41.3"]);
        table.row(["a\nb", "-"]);
        let lines = ["link    power", "           dB", "------  -----", "会議室  -41.3", "a\\nb        -"];
        assert_eq!(table.to_string(), lines.join("\n"));
    }
}
