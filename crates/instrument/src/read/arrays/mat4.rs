//! MATLAB's level 4 file: matrices one after another, with no header for the file.

use super::{
    element::{Encoding, Kind},
    variables::{Order, Variables},
};
use crate::error::{DAMAGED, Fault, fault};

const HEADER_BYTES: usize = 20;

struct Header<'a> {
    name: &'a [u8],
    shape: [usize; 2],
    encoding: Encoding,
    is_complex: bool,
    is_numeric: bool,
}

pub(super) fn recognises(bytes: &[u8]) -> bool {
    Header::parse(bytes).is_some()
}

pub(super) fn read(mut bytes: &[u8], variables: &mut Variables) -> Result<(), Fault> {
    let damaged = || fault!("a variable of this MATLAB 4 file is incomplete or not valid; {DAMAGED}");
    while !bytes.is_empty() {
        variables.visit()?;
        let (header, rest) = Header::parse(bytes).ok_or_else(damaged)?;
        let (count, parts) = (header.shape[0].saturating_mul(header.shape[1]), 1 + usize::from(header.is_complex));
        let size = header.encoding.size;
        let data;
        (data, bytes) = rest.split_at_checked(count.saturating_mul(parts * size)).ok_or_else(damaged)?;
        if header.is_numeric {
            variables.reserve(count * parts)?;
            let numbers = |data: &[u8]| data.chunks_exact(size).map(|bytes| header.encoding.number(bytes)).collect();
            let (real, imaginary) = data.split_at(count * size);
            let (name, imaginary) =
                (String::from_utf8_lossy(header.name), header.is_complex.then(|| numbers(imaginary)));
            variables.add(name.into_owned(), &header.shape, Order::ColumnMajor, numbers(real), imaginary);
        }
    }
    Ok(())
}

impl<'a> Header<'a> {
    /// A matrix's header, and the bytes after it.
    fn parse(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (words, rest) = bytes.split_at_checked(HEADER_BYTES)?;
        let words: [[u8; 4]; 5] = words.as_chunks().0.try_into().ok()?;
        // The type's decimal digits are the byte order, a zero, the precision and the kind of matrix.
        let is_big_endian = (1000..1100).contains(&u32::from_be_bytes(words[0]));
        let word = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [code, rows, columns, imaginary, name_bytes] = words.map(|bytes| word(bytes) as usize);
        let code = if is_big_endian { code - 1000 } else { code };
        let (kind, size) = match code / 10 {
            0 => (Kind::Float, 8),
            1 => (Kind::Float, 4),
            2 => (Kind::Signed, 4),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Unsigned, 1),
            _ => return None,
        };
        let (name, rest) = rest.split_at_checked(name_bytes)?;
        let name = name.strip_suffix(&[0]).filter(|name| (1..256).contains(&name.len()))?;
        let encoding = Encoding::new(kind, size, is_big_endian)?;
        let header =
            Self { name, shape: [rows, columns], encoding, is_complex: imaginary == 1, is_numeric: code % 10 == 0 };
        (imaginary <= 1 && code % 10 <= 2 && name.iter().all(u8::is_ascii_graphic)).then_some((header, rest))
    }
}
