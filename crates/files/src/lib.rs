//! Reading text in any encoding and spreadsheets, and writing results safely, for Feixe.
//!
//! ```
//! use files::Table;
//!
//! let text = files::decode(b"Positions\r\nname;x\r\ncaf\xe9;1,5\r\n".to_vec());
//! let table = Table::find(&text, |cells| cells.iter().any(|cell| cell == "x")).ok_or("no header")?;
//! let row = table.rows().next().ok_or("no rows")?;
//! assert_eq!((row.line(), row.cell(0)), (3, "café"));
//! assert_eq!(table.number(row.cell(1))?, 1.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod decode;
mod escape;
mod names;
mod number;
mod read;
mod separator;
mod table;
mod unfinished;
mod workbook;
mod write;

pub use decode::{decode, decode_with_note};
pub use escape::{csv_cell, excerpt, printable};
pub use names::{FileNames, did_you_mean, nearest};
pub use number::{DecimalMark, NumberError};
pub use read::{ReadError, path_from, read_bytes, read_text};
pub use separator::Separator;
pub use table::{Row, Table};
pub use unfinished::clean_up_on_interrupt;
pub use workbook::{WorkbookError, Worksheet, worksheets};
pub use write::{Outputs, WriteError};
