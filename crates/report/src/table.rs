//! Tables, for the page and as CSV.

use std::io::{self, Write};

use analysis::Metric;
use files::csv_cell;
use serde::Serialize;

use crate::cells;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Table {
    /// The stem of its file.
    #[serde(skip)]
    pub(crate) id: &'static str,
    title: String,
    note: String,
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// Whether its rows open links.
    is_of_links: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Column {
    title: String,
    unit: String,
    is_text: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Row {
    cells: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<usize>,
}

impl Table {
    pub(crate) fn new(id: &'static str, title: impl Into<String>) -> Self {
        Self { id, title: title.into(), ..Self::default() }
    }

    pub(crate) fn noted(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    pub(crate) fn text(mut self, title: impl Into<String>) -> Self {
        self.columns.push(Column { title: title.into(), unit: String::new(), is_text: true });
        self
    }

    pub(crate) fn number(mut self, title: impl Into<String>, unit: &str) -> Self {
        self.columns.push(Column { title: title.into(), unit: unit.to_owned(), is_text: false });
        self
    }

    /// Adds a column for each metric.
    pub(crate) fn metrics(self, metrics: &[Metric]) -> Self {
        metrics.iter().fold(self, |table, metric| table.number(capitalised(metric), metric.unit()))
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let shown = |(cell, column): (String, &Column)| match column.is_text {
            true => files::printable(&cell).into_owned(),
            false => typeset(&cell),
        };
        self.rows.push(Row { cells: cells.into_iter().zip(&self.columns).map(shown).collect(), link: None });
    }

    /// Adds the row of the next link.
    pub(crate) fn link_row(&mut self, cells: impl IntoIterator<Item = String>) {
        let link = self.rows.len();
        self.row(cells);
        (self.rows[link].link, self.is_of_links) = (Some(link), true);
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let title = |Column { title, unit, .. }: &Column| match unit.is_empty() {
            true => csv_cell(title).into_owned(),
            false => csv_cell(&format!("{title} ({unit})")).into_owned(),
        };
        writeln!(out, "{}", self.columns.iter().map(title).collect::<Vec<_>>().join(","))?;
        for row in &self.rows {
            let cell = |(cell, column): (&String, &Column)| match column.is_text {
                true => csv_cell(cell).into_owned(),
                false => cell.replace('−', "-").replace(['–', '+'], ""),
            };
            writeln!(out, "{}", row.cells.iter().zip(&self.columns).map(cell).collect::<Vec<_>>().join(","))?;
        }
        Ok(())
    }
}

/// A number with a true minus sign, or a dash if it is undefined.
pub(crate) fn typeset(number: &str) -> String {
    if number == cells::UNDEFINED { "–".to_owned() } else { number.replace('-', "−") }
}

pub(crate) fn capitalised(text: impl ToString) -> String {
    let mut text = text.to_string();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}
