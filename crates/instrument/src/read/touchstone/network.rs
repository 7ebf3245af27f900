//! The numbers of the network's data.

use files::Separator;

use super::header::{Header, Matrix, keyword};
use crate::{
    error::{DAMAGED, Fault, MEND, fault},
    limits,
    read::cells::{self, Cut, Line, Text},
    warning::{Warnings, warning},
};

/// A frequency, the least noise figure, the best source as a pair, and the noise resistance.
const NOISE_WIDTH: usize = 5;

pub(super) struct Network {
    pub(super) ports: usize,
    /// The numbers in each point.
    pub(super) width: usize,
    numbers: Vec<f64>,
    /// The line on which each point begins.
    pub(super) lines: Vec<usize>,
}

impl Network {
    pub(super) fn points(&self) -> impl Iterator<Item = &[f64]> {
        self.numbers.chunks_exact(self.width)
    }

    /// Reads the rows, at least one, up to the noise data or the end.
    pub(super) fn parse(
        text: &Text,
        rows: &[Line],
        header: &Header,
        named_ports: Option<usize>,
        warnings: &mut Warnings,
    ) -> Result<Self, Fault> {
        let end = rows.iter().position(|row| keyword(row).is_some()).unwrap_or(rows.len());
        if let Some(line) =
            rows.get(end).filter(|line| keyword(line).is_some_and(|(key, _)| key != "end" && key != "noisedata"))
        {
            return Err(line.unexpected("numbers, `[Noise Data]` or `[End]`"));
        }
        // Only the first option line counts.
        let data: Vec<&Line> = rows[..end].iter().filter(|row| !row.bare().starts_with('#')).collect();
        let lone_numbers = data.first().filter(|row| cells::is_value(row.bare())).map(|_| Cut::At(Separator::Spaces));
        let cut = data.iter().take(10).find_map(|row| Cut::of_numbers(row.text)).or(lone_numbers);
        let cut = cut.ok_or_else(|| rows[0].unexpected("numbers"))?;
        // Tabs may only indent or align.
        let cut = if cut == Cut::At(Separator::Tab) { Cut::At(Separator::Spaces) } else { cut };
        let (ports, width) =
            layout(&data, cut, header, named_ports, warnings).map_err(|fault| fault.at(data[0].number))?;

        let mut network = Self { ports, width, numbers: Vec::new(), lines: Vec::new() };
        let (mut is_noise, mut cells) = (false, Vec::new());
        for row in &data {
            cells.clear();
            cells.extend(cut.cells(row.text));
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            let filled = network.numbers.len() % width;
            let before = network.numbers.len();
            for cell in &cells {
                network.numbers.push(cells::ungrouped(cell).map_err(|fault| fault.at(row.number))?);
            }
            limits::at_most(limits::MAX_NUMBERS, network.numbers.len(), "numbers in a file")?;
            let may_be_noise = ports == 2 && width > NOISE_WIDTH && filled == 0 && cells.len() == NOISE_WIDTH;
            is_noise |= may_be_noise && before > 0 && network.begins_noise(before);
            if is_noise {
                if cells.len() != NOISE_WIDTH {
                    return Err(row.unexpected("five numbers of noise data"));
                }
                network.numbers.truncate(before);
                continue;
            }
            if filled == 0 {
                network.lines.push(row.number);
            }
            // In version 1 a line holds whole pairs, after the frequency if it begins a point.
            let is_whole = header.is_version_2 || (cells.len() % 2 == 1) == (filled == 0);
            if filled + cells.len() > width || !is_whole {
                let found = if filled == 0 { cells.len() } else { filled };
                return Err(network.wrong_width(found, if row.number == text.last_line() { DAMAGED } else { MEND }));
            }
        }
        network.check_end(text, &data, cut, header)?;
        Ok(network)
    }

    /// Noise data begin where the frequency stops rising. In a falling sweep it never rose.
    fn begins_noise(&self, at: usize) -> bool {
        let previous = self.numbers[at - self.width];
        self.numbers[at] <= previous && self.numbers[0] <= previous
    }

    fn wrong_width(&self, found: usize, remedy: &str) -> Fault {
        let (width, ports) = (self.width, self.ports);
        fault!("this point has {found} numbers, but those of this {ports}-port file have {width}; {remedy}")
            .at(self.lines.last().copied())
    }

    fn check_end(&self, text: &Text, data: &[&Line], cut: Cut, header: &Header) -> Result<(), Fault> {
        let last = data[data.len() - 1];
        if !self.numbers.len().is_multiple_of(self.width) {
            return Err(self.wrong_width(self.numbers.len() % self.width, DAMAGED));
        }
        if let Some(declared) = header.points.filter(|&declared| declared != self.lines.len()) {
            let found = self.lines.len();
            return Err(fault!("there are {found} points, but the file declares {declared}; {DAMAGED}").at(last.number));
        }
        let mut endings = data.iter().rev().filter_map(|row| cut.split(row.text).pop());
        match endings.next().filter(|_| last.number == text.last_line()) {
            Some(ending) => text.check_ending(&ending, endings),
            None => Ok(()),
        }
    }
}

/// The number of ports, and of numbers in a point.
fn layout(
    data: &[&Line],
    cut: Cut,
    header: &Header,
    named_ports: Option<usize>,
    warnings: &mut Warnings,
) -> Result<(usize, usize), Fault> {
    let width_of =
        |ports: usize| 1 + if header.matrix == Matrix::Full { 2 * ports * ports } else { ports * (ports + 1) };
    if let Some(ports) = header.ports {
        return Ok((ports, width_of(ports)));
    }
    limits::at_most(limits::MAX_PORTS, named_ports.unwrap_or(0), "ports")?;
    // Only the line that begins a point has an odd count, so the first points show their width.
    let mut widths: Vec<usize> = Vec::new();
    for count in data.iter().map(|row| cut.split_all(row.text).len()) {
        match widths.len() {
            points @ 1.. if count % 2 == 0 => widths[points - 1] += count,
            3 => break,
            _ => widths.push(count),
        }
    }
    let width = widths[0];
    let is_steady = widths.len() > 1 && widths.iter().all(|&other| other == width);
    let shown = (1..=limits::MAX_PORTS).find(|&ports| width_of(ports) == width);
    match (named_ports, shown) {
        (Some(named), Some(shown)) if named != shown && is_steady => {
            warning!(
                warnings,
                Assumption,
                "the name says {named} ports, but the rows are those of {shown}, and were read so"
            );
            Ok((shown, width))
        }
        (Some(1), None) if width == 5 && is_steady => {
            warning!(
                warnings,
                Incomplete,
                "the rows have five numbers, and the last two were passed over; save two ports to read S21"
            );
            Ok((1, width))
        }
        (Some(2), None) if width == 5 && is_steady => {
            warning!(warnings, Assumption, "the rows have five numbers, which were read as the frequency, S11 and S21");
            Ok((2, width))
        }
        (Some(ports), _) | (None, Some(ports)) => Ok((ports, width_of(ports))),
        (None, None) => {
            Err(fault!("a point of {width} numbers fits no count of ports; name the file .s1p, .s2p and so on"))
        }
    }
}
