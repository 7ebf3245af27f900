//! A run of rows, and what the lines above it say.

use files::DecimalMark;

use crate::{
    FrequencyUnit,
    heading::{Label, Ports, Quantity},
    read::cells::{Cut, Line},
};

/// How many lines above the rows a setting may stand.
const REACH: usize = 300;

/// A run of at least one row.
pub(super) struct Block<'a> {
    /// The lines between the run before and this one.
    pub(super) preamble: &'a [Line<'a>],
    pub(super) rows: Vec<Line<'a>>,
    /// The lines from its last row to the end of the file.
    pub(super) rest: &'a [Line<'a>],
    pub(super) cut: Cut,
    /// The cells in its first row.
    pub(super) width: usize,
    pub(super) heading: Option<Vec<Label>>,
    /// Whether a heading, a title or a keyword announces it.
    pub(super) is_announced: bool,
}

impl Block<'_> {
    pub(super) fn last_line(&self) -> usize {
        self.rows[self.rows.len() - 1].number
    }

    /// The words after the nearest of these keys above the rows.
    pub(super) fn setting(&self, keys: &[&str]) -> Option<String> {
        self.preamble.iter().rev().take(REACH).find_map(|line| keys.iter().find_map(|key| line.after(key)))
    }

    /// A setting's number, in hertz if a unit follows. A decimal comma has been cut like a separator.
    pub(super) fn number(&self, keys: &[&str]) -> Option<f64> {
        let value = self.setting(keys)?;
        let number = DecimalMark::Point.parse(value.split(' ').next()?).ok()?;
        Some(value.split(' ').find_map(FrequencyUnit::named).map_or(number, |unit| unit.to_hz(number)))
    }

    /// The trace's name, from `Trace Name,Trace A`, `Trace 2:` or `# Begin TRACE B Data`, and the words after it.
    pub(super) fn trace(&self) -> Option<(String, String)> {
        self.preamble.iter().rev().take(REACH).find_map(|line| {
            let words = line.words();
            let words = words.strip_prefix("begin ").or(words.strip_prefix("trace name ")).unwrap_or(&words);
            let words = words.strip_prefix("trace")?.trim_start();
            let (mark, rest) = words.split_once(' ').unwrap_or((words, ""));
            (mark.len() == 1 || mark.parse::<u8>().is_ok()).then(|| (format!("trace {mark}"), rest.to_owned()))
        })
    }

    /// What a title such as `S21 Log Mag`, or Siglent's two settings, say about every column.
    pub(super) fn title(&self) -> Label {
        if let Some(parameter) = self.setting(&["meas type"]) {
            return Label::new(&format!("{parameter} {}", self.setting(&["format"]).unwrap_or_default()));
        }
        let lines = self.preamble.iter().rev().take(REACH).filter(|line| line.text.len() < 200);
        let mut titles = lines
            .filter(|line| Ports::find_all(line.text).count() == 1)
            .map(|line| Label::new(line.text.trim_start_matches('%')));
        let title = titles.find(Label::is_title).unwrap_or_default();
        // A heading names the parameter for all its columns, but each unit in it is that of one.
        let is_heading = |labels: &Vec<Label>| labels.iter().all(|label| title.text.contains(&label.text));
        if self.heading.as_ref().is_some_and(is_heading)
            || title.quantity.is_axis()
            || title.quantity == Quantity::Other
        {
            Label { quantity: Quantity::Unknown, ..title }
        } else {
            title
        }
    }
}
