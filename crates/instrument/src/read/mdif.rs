//! MDIF: blocks from `BEGIN` to `END`, whose `%` lines name the numbers of each point.
//!
//! `VAR` lines between the blocks give the values of outer variables, so the blocks are sweeps of the same traces.

use std::rc::Rc;

use files::Separator;

use super::{
    cells::{self, Line, Text},
    columns::{self, Column, Sheet},
    notation::Notation,
    touchstone::OptionLine,
    trace::{Contents, Trace},
};
use crate::{
    FrequencyUnit, Options,
    error::{DAMAGED, Fault, fault},
    heading::{Label, Ports, Quantity},
    limits,
};

/// One name of a `%` line.
struct Field {
    name: String,
    /// The place of its first number in a point.
    place: usize,
    is_complex: bool,
}

struct Block {
    fields: Vec<Field>,
    width: usize,
    unit: FrequencyUnit,
    notation: Notation,
    numbers: Vec<f64>,
    lines: Vec<usize>,
}

pub(super) fn recognises(text: &Text) -> bool {
    let mut after =
        text.head().take(1000).skip_while(|line| line.after("begin").is_none() || line.is_comment()).skip(1);
    after.find(|line| !line.bare().starts_with(['!', '#'])).is_some_and(|line| line.bare().starts_with('%'))
}

pub(super) fn read(text: &Text, options: &Options) -> Result<Contents, Fault> {
    let lines = text.lines.iter().map(|line| Line { text: line.text.split('!').next().unwrap_or_default(), ..*line });
    let lines: Vec<Line> = lines.filter(|line| !line.bare().is_empty()).collect();
    let (mut traces, mut numbers, mut rest) = (Vec::new(), 0, &lines[..]);
    let begins = |line: &Line| line.bare().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("begin"));
    while let Some(start) = rest.iter().position(begins) {
        let (opening, inside) = (&rest[start], &rest[start + 1..]);
        let ends = |line: &Line| line.bare().get(..3).is_some_and(|word| word.eq_ignore_ascii_case("end"));
        let length = inside.iter().position(ends).ok_or_else(|| {
            fault!("the block from line {} has no `END`; {DAMAGED}", opening.number).at(text.last_line())
        })?;
        rest = &inside[length + 1..];
        if opening.after("begin ndata").is_none() {
            let block = Block::parse(&inside[..length], opening, &mut numbers)?;
            traces.extend(block.traces(options)?);
            limits::at_most(limits::MAX_COLUMNS, traces.len(), "traces in a file")?;
        }
    }
    if traces.is_empty() {
        return Err(fault!("no block holds a trace over frequency; export S-parameters").at(text.last_line()));
    }
    Ok(Contents { format: "MDIF", traces })
}

impl Block {
    /// `count` is that of the numbers in the file so far.
    fn parse(lines: &[Line], opening: &Line, count: &mut usize) -> Result<Self, Fault> {
        // The generic form has no option line.
        let (unit, notation) = (FrequencyUnit::Hz, Notation::RealImaginary);
        let mut block = Self { fields: Vec::new(), width: 0, unit, notation, numbers: Vec::new(), lines: Vec::new() };
        let (mut has_options, mut is_generic) = (false, false);
        for line in lines {
            if let Some(names) = line.bare().strip_prefix('%') {
                limits::at_most(limits::MAX_TEXT_BYTES, names.len(), "bytes in a line of names")?;
                names.split([' ', '\t', ';']).filter(|name| !name.is_empty()).for_each(|name| block.add_field(name));
                limits::at_most(limits::MAX_COLUMNS, block.width, "columns in a file")?;
                is_generic |= names.contains('(');
            } else if let Some(words) = line.bare().strip_prefix('#') {
                let words = words.trim_start().trim_start_matches("AC").trim_start_matches("ac");
                let end = words.to_ascii_uppercase().find(" FC").unwrap_or(words.len());
                let options = OptionLine::parse(&Line { text: &words[..end], ..*line })?;
                (block.unit, block.notation, has_options) = (options.unit, options.notation, true);
            } else {
                block.add_numbers(line, count)?;
            }
        }
        if !(has_options || is_generic) {
            return Err(fault!("the block has no option line; add one such as `# GHz S RI R 50`").at(opening.number));
        }
        if block.numbers.len() != block.lines.len() * block.width {
            let (found, width) = (block.numbers.len() % block.width, block.width);
            return Err(
                fault!("the last point has {found} of {width} numbers; {DAMAGED}").at(block.lines.last().copied())
            );
        }
        Ok(block)
    }

    /// `S[2,1](complex)` has two numbers, and `n21x n21y` are those of S21.
    fn add_field(&mut self, text: &str) {
        let lower = text.to_ascii_lowercase();
        let (name, kind) = text.rsplit_once('(').unwrap_or((text, ""));
        let is_typed_complex = kind.eq_ignore_ascii_case("complex)") || kind == "3)";
        let part =
            |letter| lower.strip_prefix('n')?.strip_suffix(letter).and_then(|it| Ports::named(&format!("s{it}")));
        if part('y').is_none() {
            let name = part('x').map_or(name.to_owned(), |ports| ports.to_string());
            self.fields.push(Field { name, place: self.width, is_complex: is_typed_complex || part('x').is_some() });
        }
        self.width += 1 + usize::from(is_typed_complex);
    }

    fn add_numbers(&mut self, line: &Line, count: &mut usize) -> Result<(), Fault> {
        let separator = if line.bare().contains(';') { Separator::Semicolon } else { Separator::Spaces };
        let cells = separator.split(line.bare());
        let filled =
            self.numbers.len().checked_rem(self.width).ok_or_else(|| line.unexpected("a `%` line of names"))?;
        if filled + cells.len() > self.width {
            return Err(line.unexpected(&format!("a point of {} numbers", self.width)));
        } else if filled == 0 {
            self.lines.push(line.number);
        }
        *count += cells.len();
        limits::at_most(limits::MAX_NUMBERS, *count, "numbers in a file")?;
        for cell in cells {
            self.numbers.push(cells::ungrouped(&cell).map_err(|fault| fault.at(line.number))?);
        }
        Ok(())
    }

    fn traces(&self, options: &Options) -> Result<Vec<Trace>, Fault> {
        let column = |place: usize| self.numbers.iter().skip(place).step_by(self.width).copied().collect::<Vec<f64>>();
        let is_frequency = |field: &&Field| matches!(Label::new(&field.name).quantity, Quantity::Frequency(_));
        let Some(axis) = self.fields.iter().find(is_frequency).filter(|_| !self.lines.is_empty()) else {
            return Ok(Vec::new());
        };
        let hz: Rc<[f64]> = column(axis.place).into_iter().map(|value| self.unit.to_hz(value)).collect();
        let lines: Rc<[usize]> = self.lines[..].into();
        let is_other = |name: &str| ["y[", "z[", "portz", "gamma"].iter().any(|it| name.to_lowercase().starts_with(it));
        let complex = self.fields.iter().filter(|field| field.is_complex && !is_other(&field.name)).map(|field| {
            let ports = Ports::named(&field.name);
            let samples = self.notation.samples(&hz, (column(field.place), column(field.place + 1)), &lines);
            Trace::parameter(ports.map_or(field.name.clone(), |ports| ports.to_string()), ports, samples)
        });
        let traces: Vec<Trace> = complex.collect();
        if !traces.is_empty() {
            return Ok(traces);
        }
        let real = |field: &Field| match field.place == axis.place {
            true => Column::new(Label::new("Hz"), hz.to_vec()),
            false => Column::new(Label::new(&field.name), column(field.place)),
        };
        let columns = self.fields.iter().filter(|field| !field.is_complex).map(real).collect();
        let mut sheet = Sheet { columns, lines, ..Sheet::default() };
        sheet.relabel(options)?;
        columns::traces(&[sheet], options)
    }
}
