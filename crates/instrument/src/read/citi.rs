//! CITIfile: declarations, lists of each variable's values, then one array for each `DATA` line.

use std::rc::Rc;

use files::{DecimalMark, Separator};

use super::{
    cells::{self, Cut, Line, Sample, Text},
    notation::Notation,
    trace::{Contents, Samples, Trace},
};
use crate::{
    Options,
    error::{DAMAGED, Fault, fault, option},
    grid,
    heading::Ports,
    limits,
};

/// One `CITIFILE` heading and all under it.
#[derive(Default)]
struct Package<'a> {
    variables: Vec<Variable>,
    lists: Vec<Vec<f64>>,
    declared: Vec<(String, Line<'a>)>,
    arrays: Vec<&'a [Line<'a>]>,
}

struct Variable {
    name: String,
    count: usize,
    line: usize,
}

pub(super) fn recognises(text: &Text) -> bool {
    text.lines.iter().filter(|line| !line.is_comment()).take(10).any(|line| line.after("citifile").is_some())
}

pub(super) fn read(text: &Text, options: &Options) -> Result<Contents, Fault> {
    let lines: Vec<Line> = text.lines.iter().filter(|line| !line.is_comment()).copied().collect();
    let mut traces = Vec::new();
    let mut numbers = 0;
    let mut rest = lines.iter().position(|line| line.after("citifile").is_some()).map_or(&[][..], |at| &lines[at..]);
    while !rest.is_empty() {
        let package = Package::parse(&mut rest, &mut numbers)?;
        package.add_traces(&mut traces, options, text.last_line())?;
    }
    if traces.is_empty() {
        return Err(fault!("the file holds no S-parameter; export it again with one").at(text.last_line()));
    }
    Ok(Contents { format: "CITIfile", traces })
}

impl<'a> Package<'a> {
    /// Takes a package from the front of `rest`. `numbers` counts the values of variables in the file.
    fn parse(rest: &mut &'a [Line<'a>], numbers: &mut usize) -> Result<Self, Fault> {
        let mut package = Self::default();
        *rest = &rest[1..];
        while let Some((line, after)) = rest.split_first().filter(|(line, _)| line.after("citifile").is_none()) {
            *rest = after;
            let words = line.words();
            match words.split(' ').collect::<Vec<_>>()[..] {
                ["var", name, .., count] => {
                    let count = count
                        .parse()
                        .ok()
                        .filter(|&count| count > 0)
                        .ok_or_else(|| line.unexpected("a count of points"))?;
                    *numbers = numbers.saturating_add(count);
                    limits::at_most(limits::MAX_NUMBERS, *numbers, "numbers in a file")
                        .map_err(|f| f.at(line.number))?;
                    package.variables.push(Variable { name: name.to_owned(), count, line: line.number });
                }
                ["data", .., notation] => package.declared.push((notation.to_owned(), *line)),
                ["begin"] => package.arrays.push(section(rest, line, "end")?),
                [opening @ ("var_list_begin" | "seg_list_begin")] => {
                    let variable = package
                        .variables
                        .get(package.lists.len())
                        .ok_or_else(|| line.unexpected("a `VAR` line first"))?;
                    package.lists.push(list(section(rest, line, &opening.replace("begin", "end"))?, variable, line)?);
                }
                [first, ..] if first.starts_with(char::is_alphabetic) && first != "end" => {}
                _ => return Err(line.unexpected("a keyword")),
            }
        }
        Ok(package)
    }

    fn add_traces(&self, traces: &mut Vec<Trace>, options: &Options, last_line: usize) -> Result<(), Fault> {
        let (declared, found) = (self.declared.len(), self.arrays.len());
        if declared != found {
            return Err(fault!("{declared} arrays are declared, but {found} follow; {DAMAGED}").at(last_line));
        }
        let Some(axis) = self.variables.iter().rposition(|variable| variable.name.starts_with("freq")) else {
            let line = self.variables.last().map_or(last_line, |variable| variable.line);
            return Err(fault!("no variable is the frequency; save a sweep over frequency").at(line));
        };
        let points = self.variables[axis].count;
        let product = |variables: &[Variable]| variables.iter().fold(1, |product, v| v.count.saturating_mul(product));
        // The last variable varies fastest.
        let (total, stride) = (product(&self.variables), product(&self.variables[axis + 1..]));
        let hz: Rc<[f64]> = match (self.lists.get(axis), options.frequency_axis) {
            (Some(list), _) => list[..].into(),
            (None, Some(ends)) => grid::even(ends.first.hz(), ends.last.hz(), points).into(),
            (None, None) => {
                let fault =
                    fault!("the file lists no frequencies; give the first and last with {}", option("frequency_axis"));
                return Err(fault.at(self.variables[axis].line));
            }
        };
        for ((notation, declaration), rows) in self.declared.iter().zip(&self.arrays) {
            if rows.len() != total {
                let line = rows.last().unwrap_or(declaration).number;
                return Err(fault!("the array has {} values, not {total}; {DAMAGED}", rows.len()).at(line));
            }
            let words = declaration.after("data").unwrap_or_default();
            let name = words.strip_suffix(notation.as_str()).unwrap_or_default().trim().replace(' ', ",");
            if ["y[", "z[", "portz", "gamma", "e["].iter().any(|other| name.starts_with(other)) {
                continue;
            }
            let notation = Notation::named(notation).ok_or_else(|| declaration.unexpected("RI, MAGANGLE or DBANGLE"));
            let ports = Ports::named(&name);
            let name = ports.map_or(name.to_uppercase(), |ports| ports.to_string());
            limits::at_most(limits::MAX_COLUMNS, traces.len() + total / points, "traces in a file")?;
            for sweep in 0..total / points {
                let first = sweep / stride * stride * points + sweep % stride;
                let rows: Vec<&Line> = rows[first..].iter().step_by(stride).take(points).collect();
                let samples = notation.clone().and_then(|notation| samples(&rows, notation, &hz));
                traces.push(Trace::parameter(name.clone(), ports, samples));
            }
        }
        Ok(())
    }
}

fn samples(rows: &[&Line], notation: Notation, hz: &Rc<[f64]>) -> Result<Samples, Fault> {
    // `1,5` is a pair too, so a comma separates unless something else does.
    let cut = Cut::of_numbers(rows[0].text).unwrap_or(Cut::At(Separator::Comma));
    let mark = Sample::of(rows.iter().map(|row| row.text), cut).decimal_mark();
    let value = |row: &&Line| match &cut.split(row.text)[..] {
        [first, second] => {
            let number = |cell| cells::value(cell, mark).map_err(|fault| fault.at(row.number));
            Ok((number(first)?, number(second)?))
        }
        _ => Err(row.unexpected("two numbers")),
    };
    let pairs = rows.iter().map(value).collect::<Result<_, _>>()?;
    notation.samples(hz, pairs, &rows.iter().map(|row| row.number).collect())
}

/// Takes the lines up to `end` from the front of `rest`.
fn section<'a>(rest: &mut &'a [Line<'a>], opening: &Line, end: &str) -> Result<&'a [Line<'a>], Fault> {
    let Some(length) = rest.iter().position(|line| line.bare().eq_ignore_ascii_case(end)) else {
        let (opened, end) = (opening.number, end.to_uppercase());
        return Err(
            fault!("the list from line {opened} has no `{end}`; {DAMAGED}").at(rest.last().unwrap_or(opening).number)
        );
    };
    let section = &rest[..length];
    *rest = &rest[length + 1..];
    Ok(section)
}

/// A variable's values, from lines of one number or of `SEG start stop count`.
fn list(lines: &[Line], variable: &Variable, opening: &Line) -> Result<Vec<f64>, Fault> {
    let mut values = Vec::new();
    let mark = Sample::of(lines.iter().map(Line::bare), Cut::At(Separator::Spaces)).decimal_mark();
    for line in lines {
        let number = |cell: &str, mark: DecimalMark| cells::value(cell, mark).map_err(|fault| fault.at(line.number));
        match &Separator::Spaces.split(line.bare())[..] {
            [value] => values.push(number(value, mark)?),
            [word, start, stop, count] if word.eq_ignore_ascii_case("seg") => {
                let count = count.parse().ok().filter(|&count| count <= variable.count.saturating_sub(values.len()));
                let count = count.ok_or_else(|| line.unexpected("no more points than `VAR` declares"))?;
                values.extend(grid::even(number(start, mark)?, number(stop, mark)?, count));
            }
            _ => return Err(line.unexpected("one number")),
        }
    }
    if values.len() != variable.count {
        let (found, count, declared) = (values.len(), variable.count, variable.line);
        return Err(
            fault!("the list has {found} values, but line {declared} declares {count}; {DAMAGED}").at(opening.number)
        );
    }
    Ok(values)
}
