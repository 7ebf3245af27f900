//! NumPy's archive of arrays.

use std::io::{self, Cursor, Write};

use channel::Complex64;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::variable::Variable;

/// An array for a `.npz` file. Its values run with the last index fastest.
#[derive(Clone, Debug)]
pub struct NumpyArray {
    kind: String,
    shape: Vec<usize>,
    data: Vec<u8>,
}

impl NumpyArray {
    fn new(kind: impl Into<String>, shape: &[usize], data: impl Iterator<Item = u8>) -> Self {
        Self { kind: kind.into(), shape: shape.to_vec(), data: data.collect() }
    }

    /// Real numbers in double precision.
    pub fn float64(shape: &[usize], values: impl IntoIterator<Item = f64>) -> Self {
        Self::new("f8", shape, values.into_iter().flat_map(f64::to_le_bytes))
    }

    /// Real numbers, rounded to single precision.
    pub fn float32(shape: &[usize], values: impl IntoIterator<Item = f64>) -> Self {
        Self::new("f4", shape, values.into_iter().flat_map(|value| (value as f32).to_le_bytes()))
    }

    /// Complex numbers, rounded to single precision.
    pub fn complex64(shape: &[usize], values: impl IntoIterator<Item = Complex64>) -> Self {
        Self { kind: "c8".into(), ..Self::float32(shape, values.into_iter().flat_map(|value| [value.re, value.im])) }
    }

    /// Strings.
    pub fn text(shape: &[usize], texts: &[impl AsRef<str>]) -> Self {
        let width = texts.iter().map(|text| text.as_ref().chars().count()).max().unwrap_or(0).max(1);
        let letters = texts.iter().flat_map(|text| text.as_ref().chars().chain(std::iter::repeat('\0')).take(width));
        Self::new(format!("U{width}"), shape, letters.flat_map(|letter| u32::from(letter).to_le_bytes()))
    }

    /// Writes a `.npz` file of some named arrays.
    pub fn write_all<'a>(out: &mut dyn Write, arrays: impl IntoIterator<Item = (&'a str, Self)>) -> io::Result<()> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, Self { kind, shape, data }) in arrays {
            let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
            archive.start_file(format!("{name}.npy"), options.large_file(data.len() > 1 << 31))?;
            let lengths = shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            let comma = if shape.len() == 1 { "," } else { "" };
            let header = format!("{{'descr': '<{kind}', 'fortran_order': False, 'shape': ({lengths}{comma}), }}");
            // Padded so that the data begin at a multiple of 64 bytes.
            let width = (header.len() + 11).next_multiple_of(64).max(128) - 11;
            archive.write_all(b"\x93NUMPY\x01\x00")?;
            archive.write_all(&(width as u16 + 1).to_le_bytes())?;
            writeln!(archive, "{header:width$}")?;
            archive.write_all(&data)?;
        }
        out.write_all(archive.finish()?.get_ref())
    }
}

pub(super) fn write(out: &mut dyn Write, variables: &[(&str, Variable)]) -> io::Result<()> {
    let shape = |rows: usize, count: usize| if rows == 1 { vec![count] } else { vec![rows, count / rows] };
    let array = |variable: &Variable| match variable {
        Variable::Real { rows, values } => NumpyArray::float64(&shape(*rows, values.len()), values.iter().copied()),
        Variable::Complex { rows, values } => {
            let parts = values.iter().flat_map(|value| [value.re, value.im]);
            NumpyArray { kind: "c16".into(), ..NumpyArray::float64(&shape(*rows, values.len()), parts) }
        }
        Variable::Text(text) => NumpyArray::text(&[], &[text]),
    };
    NumpyArray::write_all(out, variables.iter().map(|(name, variable)| (*name, array(variable))))
}
