//! What sets each maker's tables apart. Lines are compared as [`Line::words`].

use crate::{
    limits,
    read::cells::{Line, Text},
};

pub(super) struct Dialect {
    pub(super) name: &'static str,
    /// Whether a line, as words, gives the maker away.
    sign: fn(&str) -> bool,
    /// Whether a line, as words, announces rows.
    opens: fn(&str) -> bool,
    /// The line that must follow the rows.
    pub(super) closing: Option<&'static str>,
    /// The setting that counts the rows.
    pub(super) count_key: Option<&'static str>,
    /// The setting that lists the columns, in place of a heading.
    pub(super) heading_key: Option<&'static str>,
    /// Tables above this line are of markers and limits.
    pub(super) data_section: Option<&'static str>,
    /// The setting that lists the parameter of each numbered trace.
    pub(super) parameters_key: Option<&'static str>,
    /// Whether levels are received power, in dBm unless the file says otherwise.
    pub(super) is_spectrum_analyzer: bool,
    /// Whether a column of zeros only fills the row.
    pub(super) has_filler_column: bool,
    /// Whether a plain "mag" is linear.
    pub(super) has_linear_mag: bool,
}

const PLAIN: Dialect = Dialect {
    name: "columns",
    sign: |_| false,
    opens: |_| false,
    closing: None,
    count_key: None,
    heading_key: None,
    data_section: None,
    parameters_key: None,
    is_spectrum_analyzer: false,
    has_filler_column: false,
    has_linear_mag: false,
};
const ANALYZER: Dialect = Dialect { is_spectrum_analyzer: true, ..PLAIN };

/// The first whose sign is in the file is taken.
pub(super) const DIALECTS: &[Dialect] = &[
    Dialect {
        name: "Keysight FieldFox CSV",
        sign: |line| line == "filetype csv",
        opens: |line| line == "begin",
        closing: Some("end"),
        heading_key: Some("data"),
        ..PLAIN
    },
    Dialect {
        name: "Keysight PNA CSV",
        sign: |line| line.starts_with("begin ch") && line.ends_with("data"),
        opens: |line| line.starts_with("begin "),
        closing: Some("end"),
        has_linear_mag: true,
        ..PLAIN
    },
    Dialect {
        name: "Siglent SVA CSV",
        sign: |line| line.starts_with("meas type s"),
        opens: |line| line == "trace data",
        ..PLAIN
    },
    Dialect {
        name: "Keysight ENA CSV",
        sign: |line| line.starts_with("frequency formatted data"),
        has_filler_column: true,
        ..PLAIN
    },
    Dialect {
        name: "Keysight N934xC or Siglent SSA CSV",
        sign: |line| line.contains("machine module") || line.contains("machine model"),
        opens: |line| line == "trace data",
        count_key: Some("number of points"),
        ..ANALYZER
    },
    Dialect {
        name: "Keysight X-series CSV",
        sign: |line| line.starts_with("y axis units"),
        opens: |line| line == "data",
        count_key: Some("number of points"),
        ..ANALYZER
    },
    Dialect { name: "Keysight N9340 CSV", sign: |line| line.starts_with("trace data unit"), ..ANALYZER },
    Dialect {
        name: "Keysight ESA CSV",
        sign: |line| line.starts_with("num points"),
        count_key: Some("num points"),
        ..ANALYZER
    },
    Dialect {
        name: "Rohde & Schwarz VNA ASCII",
        sign: |line| {
            (line.contains("freq") || line.starts_with("time[s]"))
                && (line.contains("trc") && line.contains('_') || line.contains("hz] mag ") && line.contains(" ang "))
        },
        has_linear_mag: true,
        ..PLAIN
    },
    Dialect {
        name: "Rohde & Schwarz analyzer ASCII",
        sign: |line| line.starts_with("x-unit") || line.starts_with("y-unit"),
        opens: |line| line.starts_with("values "),
        count_key: Some("values"),
        ..ANALYZER
    },
    Dialect {
        name: "Tektronix RSA CSV",
        sign: |line| line == "[trace]" || line == "[traces]",
        opens: |line| line.starts_with("xstop "),
        count_key: Some("numberpoints"),
        data_section: Some("[trace]"),
        ..ANALYZER
    },
    Dialect {
        name: "Anritsu spectrum analyzer",
        sign: |line| line.starts_with("begin trace "),
        opens: |line| line.starts_with("begin trace ") && line.ends_with(" data"),
        closing: Some("data done"),
        ..ANALYZER
    },
    Dialect {
        name: "Anritsu ShockLine or VectorStar CSV",
        sign: |line| line.starts_with("pnt freq1"),
        parameters_key: Some("parameter"),
        ..PLAIN
    },
    Dialect { name: "Anritsu VNA CSV", sign: |line| line == "point data", data_section: Some("point data"), ..PLAIN },
];

impl Dialect {
    pub(super) fn of(text: &Text) -> &'static Self {
        let is_text = |line: &&Line| !line.bare().starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        let lines: Vec<String> =
            text.lines.iter().take(limits::MAX_LINES / 5).filter(is_text).take(5000).map(Line::words).collect();
        DIALECTS.iter().find(|dialect| lines.iter().any(|line| (dialect.sign)(line))).unwrap_or(&PLAIN)
    }

    /// Whether no maker's habits can be relied on.
    pub(super) fn is_plain(&self) -> bool {
        self.name == PLAIN.name
    }

    pub(super) fn opens(&self, line: &Line) -> bool {
        (self.opens)(&line.words())
    }

    pub(super) fn closes(&self, line: &Line) -> bool {
        self.closing.is_some_and(|closing| line.words() == closing)
    }
}
