//! Why a sweep cannot be used.

use std::{
    fmt,
    path::{Path, PathBuf},
};

/// Why a sweep cannot be used. It is shown as `file:line: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    path: PathBuf,
    fault: Fault,
}

impl Error {
    /// The file at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault, counted from one, where a single line is.
    pub fn line(&self) -> Option<usize> {
        self.fault.line
    }

    /// The cause and its remedy.
    pub fn message(&self) -> &str {
        &self.fault.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line().map(|line| format!(":{line}")).unwrap_or_default();
        f.write_str(&files::printable(&format!("{}{line}: {}", self.path.display(), self.message())))
    }
}

/// An [`Error`] that does not know its file yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    line: Option<usize>,
    message: String,
}

impl Fault {
    pub(crate) fn new(message: String) -> Self {
        Self { line: None, message }
    }

    pub(crate) fn at(self, line: impl Into<Option<usize>>) -> Self {
        Self { line: self.line.or(line.into()), ..self }
    }

    /// Says in which part of a file the fault lies.
    pub(crate) fn in_part(self, part: &str) -> Self {
        Self { message: format!("in {part}, {}", self.message), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Error {
        Error { path: path.to_owned(), fault: self }
    }
}

/// A [`Fault`] with a formatted message.
macro_rules! fault {
    ($($message:tt)*) => { $crate::error::Fault::new(format!($($message)*)) };
}
pub(crate) use fault;

/// The remedy for a file that is not whole.
pub(crate) const DAMAGED: &str = "the file is damaged or cut short, so mend it or export it again";

/// The remedy for a line that cannot be read in a file that may well be whole.
pub(crate) const MEND: &str = "mend this line, or export the file again";

/// An option as both a scenario and the command line spell it.
pub(crate) fn option(key: &str) -> String {
    format!("`{key}` (--{})", key.replace('_', "-"))
}

/// The first few of some names, for a message.
pub(crate) fn some_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(8).map(|name| files::excerpt(name.as_ref())).collect();
    shown.join(", ") + if names.next().is_some() { ", …" } else { "" }
}
