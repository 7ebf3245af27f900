//! The option line, and the keywords of version 2.

use crate::{
    FrequencyUnit,
    error::{Fault, fault},
    limits,
    read::{
        cells::{Cut, Line},
        notation::Notation,
    },
};

/// All that comes before the network's data.
pub(super) struct Header {
    pub(super) options: OptionLine,
    pub(super) is_version_2: bool,
    pub(super) ports: Option<usize>,
    pub(super) points: Option<usize>,
    pub(super) has_21_first: bool,
    pub(super) matrix: Matrix,
}

/// Which part of the matrix is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matrix {
    Full,
    Lower,
    Upper,
}

pub(in crate::read) struct OptionLine {
    pub(in crate::read) unit: FrequencyUnit,
    pub(in crate::read) notation: Notation,
}

impl Header {
    /// The header, and the lines after it.
    pub(super) fn parse<'a, 'b>(lines: &'a [Line<'b>]) -> Result<(Self, &'a [Line<'b>]), Fault> {
        let is_version_2 = lines.iter().take(1000).any(|line| line.after("[version]").is_some());
        let start = is_version_2
            .then(|| lines.iter().position(|line| keyword(line).is_some_and(|(key, _)| key == "networkdata")));
        let start = start.flatten().map(|at| at + 1).or_else(|| first_row(lines));
        let start = start.filter(|&start| start < lines.len()).ok_or_else(|| {
            fault!("the file ends before its data; export it again").at(lines.last().map(|line| line.number))
        })?;
        let (head, rows) = lines.split_at(start);
        let options = OptionLine::among(head, &rows[0])?;
        let mut header =
            Self { options, is_version_2, ports: None, points: None, has_21_first: true, matrix: Matrix::Full };
        let mut is_information = false;
        let mut has_order = false;
        for (line, (key, value)) in head.iter().filter_map(|line| Some((line, keyword(line)?))) {
            let count = || value.parse().ok().filter(|&count| count > 0).ok_or_else(|| line.unexpected("a count"));
            match key.as_str() {
                "begininformation" | "endinformation" => is_information = key.starts_with("begin"),
                _ if is_information => {}
                "version" if !value.starts_with(['1', '2']) => {
                    return Err(fault!("this version of Touchstone is not known; save version 1 or 2").at(line.number));
                }
                "numberofports" => header.ports = Some(count()?),
                "numberoffrequencies" => header.points = Some(count()?),
                "twoportdataorder" | "twoportorder" => {
                    has_order = true;
                    header.has_21_first = match value.replace(|c: char| !c.is_ascii_digit(), "").as_str() {
                        "2112" => true,
                        "1221" => false,
                        _ => return Err(line.unexpected("21_12 or 12_21")),
                    };
                }
                "matrixformat" => {
                    header.matrix = match value.as_str() {
                        "full" => Matrix::Full,
                        "lower" => Matrix::Lower,
                        "upper" => Matrix::Upper,
                        _ => return Err(line.unexpected("Full, Lower or Upper")),
                    };
                }
                "mixedmodeorder" => {
                    return Err(fault!("these are mixed-mode parameters; save single-ended ones").at(line.number));
                }
                "version" | "reference" | "numberofnoisefrequencies" | "networkdata" => {}
                _ => return Err(line.unexpected("a keyword of Touchstone 2.0")),
            }
            limits::at_most(limits::MAX_PORTS, header.ports.unwrap_or(0), "ports").map_err(|f| f.at(line.number))?;
        }
        if header.ports == Some(2) && header.matrix == Matrix::Full && !has_order {
            let remedy = "add `[Two-Port Data Order] 21_12` or `12_21`";
            return Err(fault!("the file does not say whether S21 or S12 comes first; {remedy}").at(rows[0].number));
        }
        Ok((header, rows))
    }
}

/// The first line of data where no keyword announces it: the first after the option line that is no other part of a header.
fn first_row(lines: &[Line]) -> Option<usize> {
    let numbers = lines.iter().take(limits::MAX_TEXT_LINES).position(|line| Cut::of_numbers(line.text).is_some())?;
    let marked = lines[..numbers].iter().rposition(|line| line.bare().starts_with(['#', '[']));
    Some(marked.map_or(numbers, |marked| marked + 1))
}

/// The letters between a line's brackets, and the words after them.
pub(super) fn keyword(line: &Line) -> Option<(String, String)> {
    let (key, value) = line.bare().strip_prefix('[')?.split_once(']')?;
    Some((key.to_lowercase().replace(|c: char| !c.is_alphabetic(), ""), Line { text: value, ..*line }.words()))
}

impl OptionLine {
    /// Whether a line that begins with `#` is meant as an option line, rather than as prose.
    pub(super) fn resembles(line: &Line) -> bool {
        let words = line.words();
        let known = words.split(' ').filter(|word| is_token(word) || word.parse::<f64>().is_ok()).count();
        words.split(' ').any(is_token) && 2 * known >= words.split(' ').count()
    }

    /// The first option line counts. A bare `#` counts only if there is no other.
    fn among(head: &[Line], first_row: &Line) -> Result<Self, Fault> {
        let marked = || head.iter().filter(|line| line.bare().starts_with('#'));
        let line = marked().find(|line| Self::resembles(line)).or_else(|| marked().next_back());
        let missing = || {
            fault!("there is no option line before the data; add one such as `# MHz S DB R 50`").at(first_row.number)
        };
        Self::parse(line.ok_or_else(missing)?)
    }

    pub(in crate::read) fn parse(line: &Line) -> Result<Self, Fault> {
        let mut options = Self { unit: FrequencyUnit::GHz, notation: Notation::MagnitudeDegrees };
        let mut is_impedance = false;
        for word in line.words().split_whitespace() {
            if let Some(unit) = FrequencyUnit::named(word) {
                options.unit = unit;
            } else if let Some(notation) = Notation::named(word) {
                options.notation = notation;
            } else if ["y", "z", "h", "g"].contains(&word) {
                let kind = word.to_uppercase();
                return Err(fault!("these are {kind}-parameters; save the network as S-parameters").at(line.number));
            } else if word.strip_prefix('r').is_some_and(|ohms| ohms.is_empty() || ohms.parse::<f64>().is_ok()) {
                is_impedance = true;
            } else if word != "s" && !(is_impedance && is_ohms(word)) {
                let word = files::excerpt(word);
                let known = "Hz, kHz, MHz or GHz; S; RI, MA or DB; and R with a resistance";
                return Err(fault!("`{word}` has no meaning in an option line, which takes {known}").at(line.number));
            }
        }
        Ok(options)
    }

    pub(super) fn hertz(&self, frequency: f64) -> f64 {
        self.unit.to_hz(frequency)
    }
}

fn is_token(word: &str) -> bool {
    FrequencyUnit::named(word).is_some()
        || Notation::named(word).is_some()
        || ["s", "y", "z", "h", "g", "r"].contains(&word)
}

/// A resistance or a part of a complex impedance, or its unit.
fn is_ohms(word: &str) -> bool {
    word.starts_with("ohm") || word.chars().all(|c| c.is_ascii_digit() || "+-.eij".contains(c))
}
