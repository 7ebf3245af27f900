//! Spreadsheets, as the tab-separated text that the readers of tables take.

mod ods;
mod sheets;
mod xlsx;
mod xml;

use std::io::{self, Cursor, Read};

use sheets::Sheets;
pub use sheets::{WorkbookError, Worksheet};
use zip::ZipArchive;

/// The sheets of an `.xlsx` or `.ods` workbook that are not empty, or `None` if the bytes are no workbook.
///
/// Hidden sheets come last. Neither the unpacked file nor its text may be larger than `limit_mb` megabytes.
pub fn worksheets(bytes: &[u8], limit_mb: u64) -> Option<Result<Vec<Worksheet>, WorkbookError>> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Some(Err(WorkbookError::OldOrLocked));
    }
    if !bytes.starts_with(b"PK\x03\x04") {
        return None;
    }
    let mut archive = match ZipArchive::new(Cursor::new(bytes)) {
        Ok(archive) => archive,
        Err(error) => return Some(Err(WorkbookError::damaged(error))),
    };
    let has = |name| archive.index_for_name(name).is_some();
    let is_open_document = has("content.xml");
    if has("xl/workbook.bin") {
        return Some(Err(WorkbookError::OldOrLocked));
    } else if !is_open_document && !has("xl/workbook.xml") {
        return None;
    }
    let mut sheets = Sheets::new(limit_mb);
    let read = check_size(&mut archive, limit_mb).and_then(|()| match is_open_document {
        true => ods::read(archive.by_name("content.xml").map_err(WorkbookError::damaged)?, &mut sheets),
        false => xlsx::read(&mut archive, &mut sheets),
    });
    Some(read.and_then(|()| sheets.finish()))
}

/// Unpacks every part once, since the sizes that an archive declares may be false.
fn check_size(archive: &mut ZipArchive<Cursor<&[u8]>>, limit_mb: u64) -> Result<(), WorkbookError> {
    let mut bytes_left = limit_mb.saturating_mul(1_000_000);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(WorkbookError::damaged)?;
        let size = io::copy(&mut part.take(bytes_left.saturating_add(1)), &mut io::sink());
        let size = size.map_err(WorkbookError::damaged)?;
        bytes_left = bytes_left.checked_sub(size).ok_or(WorkbookError::TooLarge(limit_mb))?;
    }
    Ok(())
}
