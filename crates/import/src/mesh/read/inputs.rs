//! Reads the files of one mesh, within one limit of size.

use std::path::{Path, PathBuf};

use crate::{fault::Fault, limits::MAX_IMPORT_MB, remote::refuse_remote};

/// All the files that a scene refers to may be this many times as large as one.
const FILES_WORTH: u64 = 4;

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) paths: Vec<PathBuf>,
    pub(super) notes: Vec<String>,
    bytes: u64,
}

impl Inputs {
    pub(super) fn bytes(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = files::read_bytes(path, MAX_IMPORT_MB).map_err(|error| error.to_string())?;
        self.paths.push(path.to_owned());
        self.bytes += bytes.len() as u64;
        let limit_mb = FILES_WORTH * MAX_IMPORT_MB;
        if self.bytes > limit_mb * 1_000_000 {
            let cause = format!("with this the scene's files pass the limit of {limit_mb} MB; leave out small objects");
            return Err(Fault::new(cause).in_file(path));
        }
        Ok(bytes)
    }

    pub(super) fn text(&mut self, path: &Path) -> Result<String, String> {
        let bytes = self.bytes(path)?;
        Ok(self.decode(path, bytes))
    }

    pub(super) fn decode(&mut self, path: &Path, bytes: Vec<u8>) -> String {
        let (text, note) = files::decode_with_note(bytes, path);
        self.notes.extend(note);
        text
    }
}

/// The file that `name` stands for in the file at `from`.
pub(super) fn beside(from: &Path, name: &str) -> Result<PathBuf, Fault> {
    refuse_remote(name)?;
    let path = files::path_from(from.parent().unwrap_or(Path::new("")), Path::new(name));
    // A pipe or a device might never end.
    if path.exists() && !path.is_file() {
        return Err(Fault::new(format!("`{}` is not a plain file; name one", files::excerpt(name))));
    }
    Ok(path)
}
