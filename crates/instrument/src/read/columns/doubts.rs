//! Keeps account of how a sheet's columns were read, and words the questions that remain.

use super::sheet::{Column, Sheet};
use crate::{
    Options, WarningKind,
    error::{Fault, fault, option},
    heading::Quantity,
    read::trace::Finding,
};

pub(super) struct Doubts<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) options: &'a Options,
    /// Each column that was used, with what it was taken as.
    pub(super) readings: Vec<String>,
    pub(super) findings: Vec<Finding>,
}

impl<'a> Doubts<'a> {
    pub(super) fn new(sheet: &'a Sheet, options: &'a Options) -> Self {
        Self { sheet, options, readings: Vec::new(), findings: Vec::new() }
    }

    /// Whether the user has said what the columns hold, so that there is nothing to weigh.
    pub(super) fn is_settled(&self) -> bool {
        self.options.columns.is_some()
    }

    pub(super) fn read(&mut self, column: &Column, meaning: &str) {
        self.readings.push(format!("{} as {meaning}", self.name(column)));
    }

    /// Like [`read`](Self::read), for a meaning that the file does not state.
    pub(super) fn assume(&mut self, column: &Column, meaning: &str) {
        self.read(column, meaning);
        let message = format!("{} was taken as {meaning}; if not, set {}", column.describe(), option("columns"));
        self.note(message);
    }

    pub(super) fn note(&mut self, message: String) {
        self.findings.push((WarningKind::Assumption, message));
    }

    /// Warns that a column which was read as its heading says looks like something else.
    pub(super) fn doubt(&mut self, column: &Column, finding: &str, likely: &str) {
        let message = format!("{} {finding}; if it holds {likely}, set {}", column.describe(), option("columns"));
        self.findings.push((WarningKind::Implausible, message));
    }

    /// Refuses a column with a cell that could not be read, or with a factor in its heading.
    pub(super) fn check(&self, column: &Column) -> Result<(), Fault> {
        if column.label.is_scaled {
            return Err(self.ask(column, "has a factor, a sign or a unit that is not known, so convert its numbers"));
        }
        column.fault.clone().map_or(Ok(()), Err)
    }

    pub(super) fn ask(&self, column: &Column, problem: &str) -> Fault {
        let (name, columns, examples) = (column.describe(), option("columns"), self.examples(column));
        fault!("{name} {problem}; set {columns}, for example to {examples}").at(self.sheet.first_line())
    }

    fn name(&self, column: &Column) -> String {
        match self.sheet.columns.iter().position(|other| std::ptr::eq(other, column)) {
            Some(index) if column.label.text.is_empty() => format!("column {}", index + 1),
            _ => column.describe(),
        }
    }

    /// Lists of columns for this sheet, which differ in the column that is in doubt.
    fn examples(&self, doubtful: &Column) -> String {
        let columns = &self.sheet.columns;
        let choices: &[&str] = match doubtful.label.quantity {
            quantity if quantity.is_angle() => &["deg", "rad"],
            Quantity::Delay(_) | Quantity::Time(_) => &["ns", "s"],
            _ => &["db", "loss_db", "linear", "power"],
        };
        if columns.len() > 8 || !columns.iter().any(|column| column.label.quantity.is_axis()) {
            return general_examples(columns.len()).to_owned();
        }
        let has_frequency = columns.iter().any(|column| matches!(column.label.quantity, Quantity::Frequency(_)));
        let role = |column: &Column| match column.label.quantity {
            Quantity::Frequency(unit) => unit.map_or("hz", |unit| unit.name()).to_lowercase(),
            Quantity::Offset(unit) => format!("offset_{}", unit.map_or("hz", |unit| unit.name()).to_lowercase()),
            Quantity::Delay(unit) | Quantity::Time(unit) if !has_frequency => time_unit(unit.unwrap_or(1e-9)).into(),
            Quantity::Radians => "rad".into(),
            Quantity::Degrees | Quantity::Phase => "deg".into(),
            Quantity::Real => "re".into(),
            Quantity::Imaginary => "im".into(),
            Quantity::Decibels(_) | Quantity::Magnitude if choices.len() == 2 => "db".into(),
            Quantity::Amplitude(..) if choices.len() == 2 => "linear".into(),
            _ => "skip".into(),
        };
        let list = |choice: &&str| {
            let roles = columns.iter().map(|it| if std::ptr::eq(it, doubtful) { (*choice).into() } else { role(it) });
            format!("\"{}\"", roles.collect::<Vec<String>>().join(","))
        };
        choices.iter().map(list).collect::<Vec<_>>().join(" or ")
    }
}

pub(super) fn general_examples(columns: usize) -> &'static str {
    match columns {
        ..=2 => "\"hz,db\", \"mhz,dbm\" or \"ghz,linear\"",
        _ => "\"hz,db,deg\", \"ghz,re,im\" or \"ns,re,im\"",
    }
}

pub(super) fn time_unit(seconds: f64) -> &'static str {
    ["s", "ms", "us", "ns", "ps"][((-seconds.log10() / 3.0).round() as usize).min(4)]
}
