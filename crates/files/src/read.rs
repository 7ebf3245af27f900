//! Input files, within a limit on their size.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use crate::{decode, did_you_mean};

/// Why a file could not be read. The message begins with the file's name.
#[derive(Debug, thiserror::Error)]
#[error("{}: {reason}", path.display())]
pub struct ReadError {
    path: PathBuf,
    reason: String,
}

impl ReadError {
    /// The cause and its remedy, without the file's name.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

/// The file that `name` stands for in a file of `folder`. Windows' backslashes work on any system.
pub fn path_from(folder: &Path, name: &Path) -> PathBuf {
    let as_written = folder.join(name);
    match name.to_str().filter(|name| cfg!(not(windows)) && name.contains('\\')) {
        Some(name) if !as_written.exists() => folder.join(name.replace('\\', "/")),
        _ => as_written,
    }
}

/// The bytes of a file or a pipe, unless there are more than `limit_mb` megabytes of them.
pub fn read_bytes(path: &Path, limit_mb: u64) -> Result<Vec<u8>, ReadError> {
    let reason = match read_at_most(path, limit_mb.saturating_mul(1_000_000)) {
        Ok(Some(bytes)) => return Ok(bytes),
        Ok(None) => format!("the file size is over the limit of {limit_mb} MB; check that it is the right file"),
        Err(_) if path.is_dir() => "this is a folder; name a file in it".to_owned(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => format!("there is no such file; {}", remedy(path)),
        Err(error) => format!("cannot be read: {error}"),
    };
    Err(ReadError { path: path.to_owned(), reason })
}

/// The text of a file, as [`decode()`] gives it, unless the file is larger than `limit_mb` megabytes.
pub fn read_text(path: &Path, limit_mb: u64) -> Result<String, ReadError> {
    read_bytes(path, limit_mb).map(decode)
}

fn read_at_most(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let stated = file.metadata()?.len();
    if stated > limit {
        return Ok(None);
    }
    // A pipe or a device states no size.
    let mut bytes = Vec::with_capacity(stated as usize);
    file.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn remedy(missing: &Path) -> String {
    let folder = missing.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(10_000);
    let mut names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    let name = missing.file_name().unwrap_or_default().to_string_lossy();
    did_you_mean(&name, names.iter().filter(|other| **other != name)).unwrap_or_else(|| "check the path".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_name_their_remedy() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("sweep.s2p"), vec![b' '; 1_000_001]).unwrap();
        let reason = |name| read_text(&folder.path().join(name), 1).unwrap_err().reason;
        assert!(reason("sweep.s2p").contains("limit of 1 MB"));
        assert!(reason("SWEEP.S2P").ends_with("did you mean `sweep.s2p`?"));
        assert!(reason("").contains("folder"));
    }
}
