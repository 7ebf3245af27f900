//! What is wrong in a file: a mesh, a plan or an antenna's pattern.

use std::{fmt::Display, path::Path};

/// A cause with its remedy, which does not know its file yet.
#[derive(Debug)]
pub struct Fault {
    /// The line, counted from one, unless it concerns the whole file.
    pub line: Option<usize>,
    /// The cause and the remedy.
    pub message: String,
}

impl Fault {
    /// A fault of the whole file.
    pub fn new(message: impl Display) -> Self {
        Self { line: None, message: message.to_string() }
    }

    /// A fault on one line.
    pub fn at(line: usize, message: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    /// As `file:line: cause; remedy`.
    pub fn in_file(self, path: &Path) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {}", path.display(), self.message)
    }
}
