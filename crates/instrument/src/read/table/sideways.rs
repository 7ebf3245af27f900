//! A table on its side, in which each row is a trace, is turned so that each column is.

use std::borrow::Cow;

use super::respell::Rewritten;
use crate::{
    Options,
    error::{Fault, MEND, fault},
    grid,
    heading::{Label, Subject},
    limits,
    read::cells::{self, Cut, Line, Text},
};

/// So many values after the name of an axis make a row of it.
const FEWEST_NAMED: usize = 3;
/// Where no name says so, it takes so many.
const FEWEST: usize = 16;
/// A line is cut into no more cells than this.
const MAX_POINTS: usize = 99_000;

/// Where the traces lie in the rows.
struct Layout {
    cut: Cut,
    /// The first row.
    start: usize,
    /// The place of the first value in a row, and how many there are if others follow.
    first: usize,
    count: Option<usize>,
    /// The name of every row, where they have none of their own.
    name: Option<String>,
    /// What the first row is, if its own name does not say.
    axis: Option<&'static str>,
}

/// The table upright, if the file is laid out sideways.
pub(super) fn turned(text: &Text, options: &Options) -> Option<Result<Rewritten, Fault>> {
    let rows: Vec<&Line> = text.lines.iter().filter(|line| !line.is_comment()).take(limits::MAX_COLUMNS).collect();
    if rows.len() == limits::MAX_COLUMNS {
        return None;
    }
    let mut tried = (0..rows.len().min(10)).flat_map(|start| Cut::ALL.map(|cut| (start, cut)));
    let layout = tried.find_map(|(start, cut)| Layout::at(&rows, start, cut, options))?;
    Some(layout.turn(&rows[layout.start..]))
}

impl Layout {
    fn at(rows: &[&Line], start: usize, cut: Cut, options: &Options) -> Option<Self> {
        let (head, below) = (beginning(rows[start], cut), &rows[start + 1..]);
        let plain = Self { cut, start, first: 1, count: None, name: None, axis: None };
        let (name, values) = head.split_first().filter(|(_, values)| values.len() >= FEWEST_NAMED)?;
        let leading = || {
            below.iter().map(|row| cut.cells(&row.text[..row.text.floor_char_boundary(200)]).next().unwrap_or_default())
        };
        if !cells::is_number(name) && values.iter().all(|cell| cells::is_number(cell)) {
            let are_named = !below.is_empty() && !leading().any(|cell| cells::is_number(&cell));
            let has_hertz = values[0].ends_with("Hz") || number(&values[0]).is_some_and(|hz| hz >= 1e5);
            return if Label::new(name).is_axis() {
                are_named.then_some(plain)
            } else {
                let is_axis = !below.is_empty() && has_hertz && values.len() >= FEWEST && rises_evenly(values);
                is_axis.then_some(Self { axis: Some("frequency"), ..plain })
            };
        }
        if head.len() < FEWEST {
            return None;
        }
        if !head.iter().all(|cell| cells::is_number(cell)) {
            return Self::of_numbered(rows[start], plain).filter(|_| !below.is_empty());
        }
        // With no names at all, only the shape tells: the first column is no axis, and the rows are long.
        let column: Vec<Cow<str>> = std::iter::once(name.clone()).chain(leading()).collect();
        let is_wide = start == 0
            && column.iter().all(|cell| cells::is_number(cell))
            && cut.cells(rows[0].text).count() > 2 * rows.len();
        let is_known = options.delay_step.is_some() || options.frequency_axis.is_some();
        let is_sideways = is_wide && (is_known || rises_evenly(&head)) && (rows.len() < 3 || !rises_evenly(&column));
        let name = if options.delay_step.is_some() { "cir" } else { "" };
        is_sideways.then(|| Self { first: 0, name: Some(name.to_owned()), ..plain })
    }

    /// Under a heading such as `range,CIR0,CIR1,…`, each row is a record of a UWB radio.
    fn of_numbered(heading: &Line, plain: Self) -> Option<Self> {
        let names: Vec<Cow<str>> = plain.cut.cells(heading.text).take(limits::MAX_COLUMNS).collect();
        let stem = names.get(names.len() / 2)?.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_sample = |name: &Cow<str>| name.strip_prefix(stem).is_some_and(|rest| rest.parse::<usize>().is_ok());
        let first = names.iter().position(is_sample)?;
        let count = names[first..].iter().take_while(|name| is_sample(name)).count();
        let has_axis = names[..first].iter().any(|name| Label::new(name).is_axis() && Label::new(name).name.is_empty());
        (count >= FEWEST && !has_axis && matches!(Label::new(stem).subject, Some(Subject::Impulse | Subject::Profile)))
            .then(|| Self { start: plain.start + 1, first, count: Some(count), name: Some(stem.to_owned()), ..plain })
    }

    fn turn(&self, rows: &[&Line]) -> Result<Rewritten, Fault> {
        let mut lines: Vec<String> = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let cells = self.cut.split_all(row.text);
            let values = cells.get(self.first..).unwrap_or_default();
            let values = &values[..values.len().min(self.count.unwrap_or(usize::MAX))];
            if index == 0 {
                limits::at_most(MAX_POINTS, values.len(), "points in a row")?;
                limits::at_most(limits::MAX_NUMBERS, values.len() * rows.len(), "numbers in a file")?;
                lines.resize(values.len() + 1, String::new());
            } else if values.len() + 1 != lines.len() {
                let (found, points, first) = (values.len(), lines.len() - 1, rows[0].number);
                return Err(fault!("this row has {found} values, but line {first} has {points}; {MEND}").at(row.number));
            }
            let own = cells.first().map_or("", |cell| cell);
            let name = self.axis.filter(|_| index == 0).or(self.name.as_deref()).unwrap_or(own);
            for (line, cell) in lines.iter_mut().zip(std::iter::once(name).chain(values.iter().map(|it| &**it))) {
                line.extend([if index == 0 { "" } else { "\t" }, cell]);
            }
        }
        Ok(Rewritten::new(lines.into_iter().map(|line| (rows[0].number, line)).collect(), false))
    }
}

fn beginning<'a>(line: &Line<'a>, cut: Cut) -> Vec<Cow<'a, str>> {
    let mut cells = cut.split(&line.text[..line.text.floor_char_boundary(2500)]);
    cells.truncate(2 * FEWEST);
    cells
}

fn number(cell: &str) -> Option<f64> {
    cells::without_unit(cell).0.replace(',', ".").parse().ok()
}

fn rises_evenly(cells: &[Cow<str>]) -> bool {
    let numbers: Option<Vec<f64>> = cells.iter().map(|cell| number(cell)).collect();
    numbers.is_some_and(|numbers| grid::is_even_within(&numbers, 0.3))
}
