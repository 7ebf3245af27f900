//! Limits on what is read, all far above real use. Together they keep memory under a gigabyte.

use crate::error::{Fault, fault};

/// The size of a file, and of what it unpacks to.
pub(crate) const MAX_FILE_MB: u64 = 200;
/// The lines of a text file.
pub(crate) const MAX_LINES: usize = 5_000_000;
/// The lines of a text file that are not data.
pub(crate) const MAX_TEXT_LINES: usize = 100_000;
/// The bytes of those lines, comments apart. Each is tried in many ways, which takes time.
pub(crate) const MAX_TEXT_BYTES: usize = 1_000_000;
/// The bytes in one line.
pub(crate) const MAX_LINE_BYTES: usize = 10_000_000;
/// The numbers in one file, and in all the repeats of one measurement.
pub(crate) const MAX_NUMBERS: usize = 20_000_000;
/// The columns or arrays in one file.
pub(crate) const MAX_COLUMNS: usize = 10_000;
/// The variables, fields and cells in a file of arrays, of any kind.
pub(crate) const MAX_VARIABLES: usize = 100_000;
/// The separate tables in a text file.
pub(crate) const MAX_TABLES: usize = 1000;
/// The ports of a Touchstone file.
pub(crate) const MAX_PORTS: usize = 999;
/// The files of one measurement.
pub(crate) const MAX_FILES: usize = 10_000;

/// Refuses a `count` of `things` that is over `limit`.
pub(crate) fn at_most(limit: usize, count: usize, things: &str) -> Result<(), Fault> {
    if count > limit {
        return Err(fault!("there are more than the limit of {limit} {things}; export only the sweep that you need"));
    }
    Ok(())
}
