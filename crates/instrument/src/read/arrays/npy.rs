//! NumPy's `.npy`, and `.npz`, which is a zip archive of them.

use std::io::Cursor;

use super::{
    element::{self, Encoding, Kind},
    variables::{Order, Variables},
};
use crate::{
    error::{DAMAGED, Fault, fault},
    read::unpack::Unpacker,
};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// One field of a record, or the whole element of a plain array.
struct Field<'a> {
    name: &'a str,
    /// NumPy's letter for the type.
    letter: char,
    size: usize,
    is_big_endian: bool,
}

pub(super) fn read_archive(bytes: &[u8], variables: &mut Variables) -> Result<(), Fault> {
    let damaged = |error| fault!("the archive cannot be opened ({error}); {DAMAGED}");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if !archive.file_names().any(|name| name.ends_with(".npy")) {
        return Err(fault!("this is an archive with no workbook or NumPy array; unpack it, and name the sweep's file"));
    }
    let mut unpacker = Unpacker::new();
    for index in 0..archive.len() {
        variables.visit()?;
        let entry = archive.by_index(index).map_err(damaged)?;
        if let Some(name) = entry.name().strip_suffix(".npy").map(str::to_owned) {
            read(&unpacker.unpack(entry)?, &name, variables)?;
        }
    }
    Ok(())
}

pub(super) fn read(bytes: &[u8], name: &str, variables: &mut Variables) -> Result<(), Fault> {
    let damaged = || fault!("the header of the array is not valid; {DAMAGED}");
    let (header, data) = split(bytes).ok_or_else(damaged)?;
    let value = |key: &str| Some(header.split_once(key)?.1.trim_start_matches(['\'', '"', ':', ' ']));
    let shape = value("shape").and_then(shape).ok_or_else(damaged)?;
    let is_fortran = value("fortran_order").ok_or_else(damaged)?.starts_with("True");
    let order = if is_fortran { Order::ColumnMajor } else { Order::RowMajor };
    // Pickled objects and other types are passed over.
    let Some(fields) = fields(value("descr").ok_or_else(damaged)?) else {
        variables.has_objects = true;
        return Ok(());
    };
    let record = fields.iter().fold(0usize, |sum, field| sum.saturating_add(field.size));
    let count = element::count(&shape);
    let Some(data) = data.get(..count.saturating_mul(record)) else {
        return Err(fault!("the array ends after {} of {count} values; {DAMAGED}", data.len() / record));
    };
    let mut offset = 0;
    for field in &fields {
        let name = if field.name.is_empty() { name } else { field.name };
        let (kind, parts) = match field.letter {
            'f' => (Some(Kind::Float), 1),
            'c' => (Some(Kind::Float), 2),
            'i' => (Some(Kind::Signed), 1),
            'u' => (Some(Kind::Unsigned), 1),
            _ => (None, 1),
        };
        if let Some(encoding) = kind.and_then(|kind| Encoding::new(kind, field.size / parts, field.is_big_endian)) {
            variables.reserve(count.saturating_mul(parts))?;
            let part = |at: usize| data.chunks_exact(record).map(|record| encoding.number(&record[at..])).collect();
            variables.add(
                name.to_owned(),
                &shape,
                order,
                part(offset),
                (parts == 2).then(|| part(offset + encoding.size)),
            );
        } else if count == 1 && matches!(field.letter, 'U' | 'S') {
            variables.add_text(name.to_owned(), &element::text(&data[offset..offset + field.size]));
        }
        offset += field.size;
    }
    Ok(())
}

/// The header's text and the data.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?, data))
}

/// From `(3, 1601), ...`.
fn shape(text: &str) -> Option<Vec<usize>> {
    let lengths =
        text.strip_prefix('(')?.split_once(')')?.0.split(',').map(|length| length.trim().trim_end_matches('L'));
    lengths.filter(|length| !length.is_empty()).take(64).map(|length| length.parse().ok()).collect()
}

/// From `<c16', ...`, whose opening quote is gone, or from `[('f', '<f8'), ('h', '<c16')], ...`.
fn fields(text: &str) -> Option<Vec<Field<'_>>> {
    let Some(list) = text.strip_prefix("[(") else { return Some(vec![field("", text.split(['\'', '"']).next()?)?]) };
    let items = list.split_once(")]")?.0.split("), (");
    items
        .map(|item| match item.split(['\'', '"']).collect::<Vec<_>>()[..] {
            ["", name, _, code, ""] => field(name, code),
            _ => None,
        })
        .collect()
}

fn field<'a>(name: &'a str, code: &str) -> Option<Field<'a>> {
    let mut letters = code.trim_start_matches(['<', '>', '|', '=']).chars();
    let letter = letters.next()?;
    let size = letters.as_str().parse::<usize>().ok()?.checked_mul(if letter == 'U' { 4 } else { 1 })?;
    (size > 0).then_some(Field { name, letter, size, is_big_endian: code.starts_with('>') })
}
