//! Compressed data.

use std::io::Read;

use crate::{
    error::{DAMAGED, Fault, fault},
    limits,
};

/// Unpacks the parts of one file, up to the limit on a file's size in all.
pub(super) struct Unpacker {
    bytes_left: u64,
}

impl Unpacker {
    pub(super) fn new() -> Self {
        Self { bytes_left: limits::MAX_FILE_MB * 1_000_000 }
    }

    pub(super) fn unpack(&mut self, stream: impl Read) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        let read = stream.take(self.bytes_left + 1).read_to_end(&mut bytes);
        read.map_err(|error| fault!("its data cannot be unpacked ({error}); {DAMAGED}"))?;
        self.bytes_left = self.bytes_left.checked_sub(bytes.len() as u64).ok_or_else(|| {
            fault!("it unpacks to more than the limit of {} MB; save only the sweep that you need", limits::MAX_FILE_MB)
        })?;
        Ok(bytes)
    }
}
