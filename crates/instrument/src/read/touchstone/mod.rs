//! Touchstone 1 and 2, with any number of ports.

mod header;
mod network;

use std::{path::Path, rc::Rc};

pub(super) use header::OptionLine;
use header::{Header, Matrix};
use network::Network;

use super::{
    cells::{Cut, Line, Text},
    trace::{Contents, Trace},
};
use crate::{
    WarningKind,
    error::{Fault, option},
    heading::{Label, Ports},
    limits,
    warning::Warnings,
};

/// Whether an option line or a version comes before the first numbers, or the name says so and no heading denies it.
pub(super) fn recognises(text: &Text, path: &Path) -> bool {
    let is_named = ports_by_name(path).is_some();
    let (mut is_bare, mut has_heading, mut bytes) = (None, false, 0);
    let is_early = |line: &Line| {
        bytes += line.text.len();
        bytes < limits::MAX_TEXT_BYTES
    };
    for line in text.lines.iter().filter_map(without_comment).take(1000).take_while(is_early) {
        if line.after("[version]").is_some() {
            return true;
        } else if line.bare().starts_with('#') {
            // A table's comment can be `#` or `# Hz dB` too.
            let is_telling = line.words().split(' ').any(|word| ["s", "r", "ri", "ma"].contains(&word))
                && Ports::find_all(line.text).next().is_none();
            if OptionLine::resembles(&line) && (is_telling || is_named) {
                return true;
            }
            is_bare = Some(is_bare.is_none() && line.bare() == "#");
            has_heading = false;
        } else if Cut::of_numbers(line.text).is_some() {
            let is_a_matrix_row = matches!(line.text.split_whitespace().count(), 7 | 9);
            return !has_heading && (is_named || (is_bare == Some(true) && is_a_matrix_row));
        } else {
            has_heading |= line.text.matches(char::is_alphabetic).count() > line.text.matches(char::is_numeric).count();
        }
    }
    false
}

pub(super) fn read(text: &Text, path: &Path, warnings: &mut Warnings) -> Result<Contents, Fault> {
    let lines: Vec<Line> = text.lines.iter().filter_map(without_comment).collect();
    let (header, rows) = Header::parse(&lines)?;
    let network = Network::parse(text, rows, &header, ports_by_name(path), warnings)?;
    let hz: Rc<[f64]> = network.points().map(|point| header.options.hertz(point[0])).collect();
    let lines: Rc<[usize]> = network.lines[..].into();
    let names = true_names(text, network.ports);
    let trace = |(slot, pair): (Ports, usize)| {
        let pairs = network.points().map(|point| (point[1 + 2 * pair], point[2 + 2 * pair])).unzip();
        let ports = names.get(pair).copied().unwrap_or(slot);
        let samples = header.options.notation.samples(&hz, pairs, &lines);
        Trace { slot: Some(slot), ..Trace::parameter(ports.to_string(), Some(ports), samples) }
    };
    let slots = slots(network.ports, &header).filter(|&(_, pair)| 2 + 2 * pair < network.width);
    let mut traces: Vec<Trace> = slots.map(trace).collect();
    if network.ports == 2 && names.is_empty() {
        warn_of_other_order(text, header.has_21_first, &mut traces);
    }
    Ok(Contents { format: if header.is_version_2 { "Touchstone 2" } else { "Touchstone 1" }, traces })
}

fn without_comment<'a>(line: &Line<'a>) -> Option<Line<'a>> {
    let line = Line { text: line.text.split('!').next().unwrap_or_default(), ..*line };
    (!line.bare().is_empty()).then_some(line)
}

fn ports_by_name(path: &Path) -> Option<usize> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    extension.strip_prefix('s')?.strip_suffix('p')?.parse().ok().filter(|&ports| ports > 0)
}

/// Each S-parameter, and which pair of a point's numbers holds it.
fn slots(ports: usize, header: &Header) -> impl Iterator<Item = (Ports, usize)> {
    let pair = move |row: usize, column: usize| {
        let (low, high) = (row.min(column), row.max(column));
        match header.matrix {
            Matrix::Full if ports == 2 && header.has_21_first => column * 2 + row,
            Matrix::Full => row * ports + column,
            Matrix::Lower => high * (high + 1) / 2 + low,
            Matrix::Upper => low * ports - low * (low + 1) / 2 + high,
        }
    };
    (0..ports)
        .flat_map(move |row| (0..ports).map(move |column| (Ports { to: row + 1, from: column + 1 }, pair(row, column))))
}

fn comments<'a>(text: &'a Text) -> impl Iterator<Item = &'a str> {
    text.head().take(100).filter_map(|line| line.bare().strip_prefix('!'))
}

/// What Keysight's comment `S2P File: Measurements: S33, S43, S34, S44:` says that the pairs are, or what the
/// comments of a one-port file say that its one trace is.
fn true_names(text: &Text, ports: usize) -> Vec<Ports> {
    let key = format!("s{ports}p file");
    let comment = text.lines.iter().take(100).find_map(|line| line.after(&key)).unwrap_or_default();
    let mut names: Vec<Ports> = comment.split(' ').filter_map(Ports::named).collect();
    if ports == 1 && names.is_empty() {
        names = comments(text).flat_map(Ports::find_all).map(|(ports, _)| ports).collect();
        names.dedup();
        names.retain(|_| comments(text).any(|comment| Label::new(comment).is_title()));
    }
    if ports <= 2 && names.len() == ports * ports { names } else { Vec::new() }
}

/// A comment may list S12 and S21 the other way round from the format, which matters if they differ.
fn warn_of_other_order(text: &Text, has_21_first: bool, traces: &mut [Trace]) {
    let [first, second] = if has_21_first { [Ports::S21, Ports::S12] } else { [Ports::S12, Ports::S21] };
    let disagrees = |comment: &str| {
        let mut listed: Vec<Ports> = Ports::find_all(comment).map(|(ports, _)| ports).collect();
        listed.dedup();
        listed.len() == 4 && listed[1..3] == [second, first]
    };
    if let [_, Trace { samples: Ok(one), .. }, Trace { samples: Ok(other), .. }, _] = traces
        && one.values != other.values
        && comments(text).any(disagrees)
    {
        let message = format!(
            "a comment lists {second} before {first}, but the format has {first} first, and the file was read so; \
             if the comment is right, ask for the other of the two with {}",
            option("parameter")
        );
        [one, other].into_iter().for_each(|samples| samples.findings.push((WarningKind::Assumption, message.clone())));
    }
}
