//! Refuses what is plainly no sweep by its bytes, before the slower work of decoding it.

use crate::{
    error::{Fault, fault},
    limits,
};

/// Text is judged in pieces of this size, past a header of at most `HEADER_PIECES`.
const PIECE_BYTES: usize = 1_000_000;
const HEADER_PIECES: usize = 8;
const SAMPLE_BYTES: usize = 20_000;

pub(super) const FORMATS: &str = "Touchstone, CITIfile, MDIF, CSV, a workbook, MATLAB, NumPy or HDF5";

pub(super) fn text(bytes: &[u8]) -> Result<(), Fault> {
    const SIGNATURES: [(&[u8], &str); 11] = [
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
        (b"%PDF", "a PDF document"),
        (b"\x1f\x8b", "an archive inside an archive"),
        (b"\x80\x04\x95", "a Python pickle, which is never loaded"),
        (b"Octave-1-", "Octave's binary format"),
        (b"{\"", "JSON"),
        (b"[{\"", "JSON"),
        (b"<!DOCTYPE", "a web page"),
        (b"PAR1", "Parquet"),
        (b"version https://git-lfs", "a Git LFS pointer"),
    ];
    let printed: Vec<u8> = bytes.iter().take(20).copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let begins_with = |signature| bytes.starts_with(signature) || printed.starts_with(signature);
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| begins_with(signature)) {
        return Err(fault!("this is {kind}, not a sweep in a known format; save the trace as {FORMATS}"));
    }
    let start = files::decode(bytes[..bytes.len().min(SAMPLE_BYTES)].to_vec());
    let controls = start.bytes().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    if controls > 20 && 30 * controls > start.len() {
        return Err(fault!("this is a binary file in no known format; save the trace as {FORMATS}"));
    }
    let (mut feeds, mut returns, mut unbroken_bytes) = (0, 0, 0);
    for (index, piece) in bytes.chunks(PIECE_BYTES).enumerate() {
        let [more_feeds, more_returns] = [b'\n', b'\r'].map(|end| memchr::memchr_iter(end, piece).count());
        (feeds, returns) = (feeds + more_feeds, returns + more_returns);
        unbroken_bytes = if more_feeds + more_returns == 0 { unbroken_bytes + piece.len() } else { 0 };
        limits::at_most(limits::MAX_LINES, feeds.max(returns), "lines in a file")?;
        limits::at_most(limits::MAX_LINE_BYTES, unbroken_bytes, "bytes in a line")?;
        if index >= HEADER_PIECES && piece.get(..SAMPLE_BYTES).is_some_and(lacks_numbers) {
            return Err(fault!("this long file is mostly not numbers; check that it is the right file"));
        }
    }
    Ok(())
}

fn lacks_numbers(sample: &[u8]) -> bool {
    let printed = sample.iter().filter(|byte| !b"\0 \t\r\n,;|\"".contains(byte)).count();
    10 * sample.iter().filter(|byte| byte.is_ascii_digit()).count() < printed
}
