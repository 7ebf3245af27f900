//! NumPy's archive of arrays.

use std::io::{self, Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::variable::Variable;

pub(super) fn write(out: &mut dyn Write, variables: &[(&str, Variable)]) -> io::Result<()> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, variable) in variables {
        archive.start_file(
            format!("{name}.npy"),
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )?;
        archive.write_all(&npy(variable))?;
    }
    out.write_all(archive.finish()?.get_ref())
}

fn npy(variable: &Variable) -> Vec<u8> {
    let shape =
        |rows: usize, count: usize| if rows == 1 { format!("{count},") } else { format!("{rows}, {}", count / rows) };
    let (kind, shape, data): (String, String, Vec<u8>) = match variable {
        Variable::Real { rows, values } => {
            ("f8".into(), shape(*rows, values.len()), values.iter().flat_map(|value| value.to_le_bytes()).collect())
        }
        Variable::Complex { rows, values } => {
            let parts = values.iter().flat_map(|value| [value.re, value.im]);
            ("c16".into(), shape(*rows, values.len()), parts.flat_map(f64::to_le_bytes).collect())
        }
        Variable::Text(text) => {
            let mut data: Vec<u8> = text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
            data.resize(data.len().max(4), 0);
            (format!("U{}", data.len() / 4), String::new(), data)
        }
    };
    let header = format!("{{'descr': '<{kind}', 'fortran_order': False, 'shape': ({shape}), }}");
    // Padded so that the data begin at byte 128.
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &data].concat()
}
