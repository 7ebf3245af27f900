//! MATLAB's level 5 file.

use std::io::{self, Write};

use super::variable::Variable;
use crate::mat_codes::{CHAR_CLASS, COMPLEX_FLAG, DOUBLE, DOUBLE_CLASS, INT8, INT32, MATRIX, UINT16, UINT32};

pub(super) fn write(out: &mut dyn Write, variables: &[(&str, Variable)]) -> io::Result<()> {
    write!(out, "{:116}", "MATLAB 5.0 MAT-file, written by Feixe")?;
    out.write_all(b"\0\0\0\0\0\0\0\0\x00\x01IM")?;
    variables.iter().try_for_each(|(name, variable)| out.write_all(&matrix(name, variable)))
}

fn matrix(name: &str, variable: &Variable) -> Vec<u8> {
    let (flags, rows, count, data) = match variable {
        Variable::Real { rows, values } => {
            (DOUBLE_CLASS, *rows, values.len(), by_column(*rows, values, |&value| value))
        }
        Variable::Complex { rows, values } => {
            let parts = [by_column(*rows, values, |value| value.re), by_column(*rows, values, |value| value.im)];
            (DOUBLE_CLASS | COMPLEX_FLAG, *rows, values.len(), parts.concat())
        }
        Variable::Text(text) => {
            // Readers disagree on the encoding of anything else.
            let units: Vec<u8> = text.chars().flat_map(|c| [if c.is_ascii() { c as u8 } else { b'?' }, 0]).collect();
            (CHAR_CLASS, 1, units.len() / 2, element(UINT16, &units))
        }
    };
    let words = |words: [u32; 2]| words.map(u32::to_le_bytes).concat();
    let shape = words([rows as u32, (count / rows) as u32]);
    let parts = [element(UINT32, &words([flags, 0])), element(INT32, &shape), element(INT8, name.as_bytes()), data];
    element(MATRIX, &parts.concat())
}

fn by_column<T>(rows: usize, values: &[T], part: impl Fn(&T) -> f64) -> Vec<u8> {
    let columns = values.len() / rows;
    let ordered = (0..values.len()).map(|index| part(&values[index % rows * columns + index / rows]));
    element(DOUBLE, &ordered.flat_map(f64::to_le_bytes).collect::<Vec<_>>())
}

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&kind.to_le_bytes(), &(data.len() as u32).to_le_bytes(), data].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}
