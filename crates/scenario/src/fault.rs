//! What is wrong in a file that a scenario names: a mesh, a plan or an antenna's pattern.

use std::{fmt::Display, path::Path};

/// A cause with its remedy, which does not know its file yet.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) line: Option<usize>,
    pub(crate) message: String,
}

impl Fault {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { line: None, message: message.to_string() }
    }

    pub(crate) fn at(line: usize, message: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    /// As `file:line: cause; remedy`.
    pub(crate) fn in_file(self, path: &Path) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {}", path.display(), self.message)
    }
}
