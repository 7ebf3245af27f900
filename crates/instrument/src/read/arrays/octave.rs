//! What Octave's `save` writes by default: for each variable, `# name`, `# type` and its shape, then its numbers.

use files::DecimalMark;

use super::{
    element,
    variables::{self, MAX_DEPTH, Order, Variables},
};
use crate::{
    error::{DAMAGED, Fault, fault},
    read::{
        cells::{self, Line, Text},
        complex,
    },
};

/// The lines that are yet to be read.
struct Cursor<'a>(&'a [Line<'a>]);

pub(super) fn recognises(text: &Text) -> bool {
    let mut lines = text.lines.iter().take(10).skip_while(|line| keyed(line, "name").is_none()).skip(1);
    let kinds = ["matrix", "scalar", "range", "struct", "cell", "string", "bool"];
    lines
        .next()
        .and_then(|line| keyed(line, "type"))
        .is_some_and(|kind| kinds.iter().any(|known| kind.to_lowercase().contains(known)))
}

pub(super) fn read(text: &Text, variables: &mut Variables) -> Result<(), Fault> {
    let mut cursor = Cursor(&text.lines);
    cursor.body();
    while !cursor.0.is_empty() {
        cursor.variable(&str::to_owned, 0, variables)?;
    }
    let mut endings = text.lines.iter().rev().take(50).flat_map(|line| line.text.split_whitespace().rev());
    endings.next().map_or(Ok(()), |last| text.check_ending(last, endings))
}

/// The value in `# key: value`.
fn keyed<'a>(line: &Line<'a>, key: &str) -> Option<&'a str> {
    let (found, value) = line.text.strip_prefix(['#', '%'])?.trim_start().split_at_checked(key.len())?;
    value.strip_prefix(':').filter(|_| found.eq_ignore_ascii_case(key)).map(str::trim)
}

impl<'a> Cursor<'a> {
    fn take(&mut self, key: &str) -> Option<&'a str> {
        let value = keyed(self.0.first()?, key)?;
        self.0 = &self.0[1..];
        Some(value)
    }

    /// Takes the lines up to the next variable.
    fn body(&mut self) -> &'a [Line<'a>] {
        let body;
        (body, self.0) =
            self.0.split_at(self.0.iter().position(|line| keyed(line, "name").is_some()).unwrap_or(self.0.len()));
        body
    }

    /// Takes the shape, and tells whether the numbers follow it row by row.
    fn shape(&mut self) -> Option<(Vec<usize>, Order)> {
        if self.take("ndims").is_some() {
            let (line, rest) = self.0.split_first()?;
            self.0 = rest;
            let lengths = line.text.split_whitespace().take(64).map(|length| length.parse().ok());
            return Some((lengths.collect::<Option<_>>()?, Order::ColumnMajor));
        }
        let Some(rows) = self.take("rows") else { return Some((vec![1], Order::RowMajor)) };
        Some((vec![rows.parse().ok()?, self.take("columns")?.parse().ok()?], Order::RowMajor))
    }

    /// Takes a variable. `path` makes its whole name from its own.
    fn variable(
        &mut self,
        path: &dyn Fn(&str) -> String,
        depth: usize,
        variables: &mut Variables,
    ) -> Result<(), Fault> {
        variables.visit()?;
        let line = self.0.first().map(|line| line.number);
        let damaged = || fault!("a variable is incomplete or not valid; {DAMAGED}").at(line);
        let name = path(&files::excerpt(self.take("name").ok_or_else(damaged)?));
        let kind = self.take("type").ok_or_else(damaged)?.to_lowercase();
        let kind = kind.trim_start_matches("global ");
        let (shape, order) = self.shape().ok_or_else(damaged)?;
        let count = element::count(&shape);
        match kind {
            "scalar struct" | "struct" | "cell" if depth >= MAX_DEPTH => Err(damaged()),
            "cell" => {
                (0..count).try_for_each(|at| self.variable(&|_| variables::cell_name(&name, at), depth + 1, variables))
            }
            "scalar struct" | "struct" => {
                let fields: usize = self.take("length").and_then(|length| length.parse().ok()).ok_or_else(damaged)?;
                (0..fields).try_for_each(|_| match kind {
                    "struct" => self.field_of_many(&name, count, depth, variables).ok_or_else(damaged)?,
                    _ => self.variable(&|field| format!("{name}.{field}"), depth + 1, variables),
                })
            }
            "range" | "double_range" => {
                let (ends, _) = numbers(self.body(), 3)?;
                let [first, last, step] = ends[..] else { return Err(damaged()) };
                let count = ((last - first) / step + 1.0 + 1e-9) as usize;
                variables.reserve(count)?;
                variables.add(name, &[count], order, (0..count).map(|at| first + at as f64 * step).collect(), None);
                Ok(())
            }
            _ if (kind.ends_with("matrix") || kind.ends_with("scalar")) && !is_special(kind) => {
                let is_complex = kind.contains("complex");
                variables.reserve(count.saturating_mul(1 + usize::from(is_complex)))?;
                let body = self.body();
                let (real, imaginary) = numbers(body, count)?;
                if real.len() != count {
                    let last = body.last().map(|line| line.number).or(line);
                    return Err(
                        fault!("`{name}` does not have the {count} values that it declares; {DAMAGED}").at(last)
                    );
                }
                variables.add(name, &shape, order, real, is_complex.then_some(imaginary));
                Ok(())
            }
            _ => {
                let body = self.body();
                if let Some(line) = body.last().filter(|_| kind.ends_with("string")) {
                    variables.add_text(name, line.text);
                }
                Ok(())
            }
        }
    }

    /// In an array of structures, each field is a cell array with a cell for each structure.
    fn field_of_many(
        &mut self,
        name: &str,
        count: usize,
        depth: usize,
        variables: &mut Variables,
    ) -> Option<Result<(), Fault>> {
        let field = files::excerpt(self.take("name")?);
        self.take("type").and_then(|_| self.shape())?;
        let one = |at| self.variable(&|_| variables::field_name(name, at, count, &field), depth + 1, variables);
        Some((0..count).try_for_each(one))
    }
}

fn is_special(kind: &str) -> bool {
    ["sparse", "diagonal", "permutation", "bool", "null"].iter().any(|word| kind.contains(word))
}

/// The real and imaginary parts of the numbers in some lines, up to one more than `count`.
fn numbers(lines: &[Line], count: usize) -> Result<(Vec<f64>, Vec<f64>), Fault> {
    let lines = lines.iter().filter(|line| !line.is_comment());
    let cells = lines.flat_map(|line| line.text.split_whitespace().map(move |cell| (line.number, cell)));
    let number = |(line, cell): (usize, &str)| match cell.starts_with('(').then(|| complex::parse(cell)) {
        Some(Some(value)) => Ok((value.re, value.im)),
        _ if cell.contains("NA") || cell.contains("NaN") => Ok((f64::NAN, 0.0)),
        _ => cells::value(cell, DecimalMark::Point).map(|value| (value, 0.0)).map_err(|fault| fault.at(line)),
    };
    cells.take(count.saturating_add(1)).map(number).collect()
}
