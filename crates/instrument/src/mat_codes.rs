//! The numbers that MATLAB's level 5 file has for the types of elements and the classes of arrays.

pub(crate) const INT8: u32 = 1;
pub(crate) const UINT8: u32 = 2;
pub(crate) const INT16: u32 = 3;
pub(crate) const UINT16: u32 = 4;
pub(crate) const INT32: u32 = 5;
pub(crate) const UINT32: u32 = 6;
pub(crate) const SINGLE: u32 = 7;
pub(crate) const DOUBLE: u32 = 9;
pub(crate) const INT64: u32 = 12;
pub(crate) const UINT64: u32 = 13;
pub(crate) const MATRIX: u32 = 14;
pub(crate) const COMPRESSED: u32 = 15;

pub(crate) const CELL_CLASS: u32 = 1;
pub(crate) const STRUCT_CLASS: u32 = 2;
pub(crate) const CHAR_CLASS: u32 = 4;
pub(crate) const DOUBLE_CLASS: u32 = 6;
pub(crate) const LAST_NUMERIC_CLASS: u32 = 15;
pub(crate) const COMPLEX_FLAG: u32 = 0x800;
