//! What is wrong with a scenario, and where.

use std::{
    fmt,
    ops::Range,
    path::{Path, PathBuf},
};

use files::printable;
use serde::Serialize;

use super::{key::Key, text::Source};

/// How much of a long line is shown on either side of the fault.
const CONTEXT_CHARS: usize = 60;

/// One mistake or doubt. It displays as the place and the message, over the line that it points at.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Problem {
    #[serde(serialize_with = "lossy")]
    file: PathBuf,
    line: Option<usize>,
    column: Option<usize>,
    message: String,
    #[serde(skip)]
    quotation: String,
    #[serde(skip)]
    pub(super) span: Range<usize>,
}

impl Problem {
    pub(crate) fn in_file(file: &Path, message: String) -> Self {
        Self { file: file.to_owned(), line: None, column: None, message, quotation: String::new(), span: 0..0 }
    }

    pub(super) fn at(source: &Source, span: Range<usize>, message: String) -> Self {
        let problem = Self::in_file(&source.path, message);
        if span == (0..0) {
            return problem;
        }
        let text = &source.text;
        let (before, rest) = text.split_at(text.floor_char_boundary(span.start));
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.lines().next().unwrap_or_default();
        let column = before.chars().count() + 1;

        let show = |text: String| printable(&text.replace('\t', " ")).into_owned();
        let skipped = column.saturating_sub(CONTEXT_CHARS + 1);
        let lead = show((skipped > 0).then_some('…').into_iter().chain(before.chars().skip(skipped)).collect());
        let tail = show(rest.chars().take(CONTEXT_CHARS).chain(rest.chars().nth(CONTEXT_CHARS).map(|_| '…')).collect());
        let marks = "^".repeat(rest[..rest.floor_char_boundary(span.len())].chars().count().clamp(1, CONTEXT_CHARS));
        let quotation = format!("\n{line:>5} | {lead}{tail}\n      | {}{marks}", " ".repeat(lead.chars().count()));
        Self { line: Some(line), column: Some(column), quotation, span, ..problem }
    }

    /// The line of the scenario, counted from one, unless the problem concerns the whole file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause and its remedy.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl Source {
    /// Turns each key into the place where its value stands.
    pub(crate) fn locate(&self, findings: Vec<(Key, String)>) -> Vec<Problem> {
        if findings.is_empty() {
            return Vec::new();
        }
        let root = self.tree();
        findings.into_iter().map(|(key, message)| Problem::at(self, key.span(&root), message)).collect()
    }
}

fn lossy<S: serde::Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file.to_string_lossy()))?;
        if let (Some(line), Some(column)) = (self.line, self.column) {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}{}", printable(&self.message), self.quotation)
    }
}

/// Why a scenario cannot be used: every mistake that was found, in the order of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Vec<Problem>);

impl Error {
    pub(crate) fn new(mut problems: Vec<Problem>) -> Self {
        problems.sort_by_key(|problem| (problem.line.is_none(), problem.span.start));
        problems.dedup();
        Self(problems)
    }

    /// The mistakes. There is at least one.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}
