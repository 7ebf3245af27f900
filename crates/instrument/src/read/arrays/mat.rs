//! MATLAB's level 5 file, which `save -v6` and `save -v7` write: numeric arrays, also in structures and cells.

use flate2::read::ZlibDecoder;

use super::{
    element::{self, Encoding, Kind, text},
    variables::{self, MAX_DEPTH, Order, Variables},
};
use crate::{
    error::{DAMAGED, Fault, fault},
    mat_codes::{
        self as codes, CELL_CLASS, CHAR_CLASS, COMPLEX_FLAG, COMPRESSED, DOUBLE_CLASS, LAST_NUMERIC_CLASS, MATRIX,
        STRUCT_CLASS,
    },
    read::unpack::Unpacker,
};

const HEADER_BYTES: usize = 128;

/// A sequence of tagged elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

pub(super) fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER_BYTES - 4..HEADER_BYTES), Some(b"\x00\x01IM" | b"\x01\x00MI" | b"\x00\x02IM"))
        || bytes.starts_with(b"MATLAB 5.0 MAT-file")
}

pub(super) fn read(bytes: &[u8], variables: &mut Variables) -> Result<(), Fault> {
    let (header, bytes) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(damaged)?;
    if header.ends_with(b"\x00\x02IM") {
        return Err(fault!("this MATLAB 7.3 file ends after its header; copy it again, or save it with `save -v7`"));
    }
    let mut file = Elements { bytes, is_big_endian: header.ends_with(b"MI") };
    let mut unpacker = Unpacker::new();
    while !file.bytes.is_empty() {
        match file.next()? {
            (MATRIX, matrix) => matrix.read_matrix(None, 0, variables)?,
            (COMPRESSED, packed) => {
                let bytes = unpacker.unpack(ZlibDecoder::new(packed.bytes))?;
                Elements { bytes: &bytes, ..file }.next()?.1.read_matrix(None, 0, variables)?;
            }
            _ => return Err(damaged()),
        }
    }
    Ok(())
}

fn damaged() -> Fault {
    fault!("a variable is incomplete or not valid; {DAMAGED}")
}

impl Elements<'_> {
    /// Takes the next element: its type and its data.
    fn next(&mut self) -> Result<(u32, Self), Fault> {
        let first = self.word(0)?;
        // A small element has its size in the upper half of its tag.
        let (kind, start, size) =
            if first >> 16 == 0 { (first, 8, self.word(4)?) } else { (first & 0xffff, 4, first >> 16) };
        let end = start + size as usize;
        let data = Self { bytes: self.bytes.get(start..end).ok_or_else(damaged)?, ..*self };
        self.bytes =
            self.bytes.get(if kind == COMPRESSED { end } else { end.next_multiple_of(8) }..).unwrap_or_default();
        Ok((kind, data))
    }

    fn word(&self, at: usize) -> Result<u32, Fault> {
        let bytes = *self.bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(damaged)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// Takes an element of `count` numbers. They may be stored in a smaller type than their class.
    fn numbers(&mut self, count: usize) -> Result<Vec<f64>, Fault> {
        let (kind, data) = self.next()?;
        let (kind, size) = match kind {
            codes::INT8 => (Kind::Signed, 1),
            codes::UINT8 => (Kind::Unsigned, 1),
            codes::INT16 => (Kind::Signed, 2),
            codes::UINT16 => (Kind::Unsigned, 2),
            codes::INT32 => (Kind::Signed, 4),
            codes::UINT32 => (Kind::Unsigned, 4),
            codes::INT64 => (Kind::Signed, 8),
            codes::UINT64 => (Kind::Unsigned, 8),
            codes::SINGLE => (Kind::Float, 4),
            codes::DOUBLE => (Kind::Float, 8),
            _ => return Err(damaged()),
        };
        let encoding = Encoding::new(kind, size, self.is_big_endian)
            .filter(|_| data.bytes.len() == count * size)
            .ok_or_else(damaged)?;
        Ok(data.bytes.chunks_exact(size).map(|bytes| encoding.number(bytes)).collect())
    }

    /// Reads these elements as the parts of one array. A structure's `field` has no name of its own.
    fn read_matrix(mut self, field: Option<String>, depth: usize, variables: &mut Variables) -> Result<(), Fault> {
        variables.visit()?;
        if self.bytes.is_empty() {
            return Ok(());
        }
        let flags = self.next()?.1.word(0)?;
        let class = flags & 0xff;
        if !matches!(class, CELL_CLASS | STRUCT_CLASS | CHAR_CLASS | DOUBLE_CLASS..=LAST_NUMERIC_CLASS) {
            variables.has_objects = true;
            return Ok(());
        }
        let lengths = self.next()?.1;
        let shape = (0..lengths.bytes.len().min(256)).step_by(4).map(|at| Ok(lengths.word(at)? as usize));
        let shape = shape.collect::<Result<Vec<_>, Fault>>()?;
        let own_name = text(self.next()?.1.bytes);
        let (name, count) = (field.unwrap_or(own_name), element::count(&shape));
        match class {
            STRUCT_CLASS if depth < MAX_DEPTH => {
                let name_bytes = self.next()?.1.word(0)?.max(1) as usize;
                let fields = self.next()?.1.bytes;
                for index in (0..count).take_while(|_| !fields.is_empty()) {
                    for field in fields.chunks(name_bytes) {
                        let name = variables::field_name(&name, index, count, &text(field));
                        self.next()?.1.read_matrix(Some(name), depth + 1, variables)?;
                    }
                }
            }
            CELL_CLASS if depth < MAX_DEPTH => {
                for index in 0..count {
                    self.next()?.1.read_matrix(Some(variables::cell_name(&name, index)), depth + 1, variables)?;
                }
            }
            CHAR_CLASS if shape.first() == Some(&1) && count > 0 => {
                variables.add_text(name, &text(self.next()?.1.bytes))
            }
            // The array with no name is MATLAB's own store for objects.
            DOUBLE_CLASS.. if count > 0 && !name.is_empty() => {
                let is_complex = flags & COMPLEX_FLAG != 0;
                variables.reserve(count.saturating_mul(1 + usize::from(is_complex)))?;
                let real = self.numbers(count)?;
                let imaginary = is_complex.then(|| self.numbers(count)).transpose()?;
                variables.add(name, &shape, Order::ColumnMajor, real, imaginary);
            }
            _ => {}
        }
        Ok(())
    }
}
