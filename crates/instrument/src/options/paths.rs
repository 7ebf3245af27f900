//! Lists and patterns of files.

use std::{
    collections::HashSet,
    convert::Infallible,
    ops::Deref,
    path::{Path, PathBuf},
    str::FromStr,
};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::values::OneOrMany;
use crate::{Error, error::fault, limits};

/// A file, a list of files or a pattern with `*` and `?`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "OneOrMany<PathBuf>")]
pub struct Files(Vec<PathBuf>);

impl Files {
    /// The same files, with relative paths taken from `folder`. Windows' backslashes work on any system.
    #[must_use]
    pub fn relative_to(&self, folder: &Path) -> Self {
        Self(self.0.iter().map(|path| files::path_from(folder, path)).collect())
    }
}

impl Deref for Files {
    type Target = [PathBuf];

    fn deref(&self) -> &[PathBuf] {
        &self.0
    }
}

impl From<PathBuf> for Files {
    fn from(path: PathBuf) -> Self {
        Self(vec![path])
    }
}

impl From<Vec<PathBuf>> for Files {
    fn from(paths: Vec<PathBuf>) -> Self {
        Self(paths)
    }
}

impl From<OneOrMany<PathBuf>> for Files {
    fn from(paths: OneOrMany<PathBuf>) -> Self {
        Self(paths.into_vec().into_iter().filter(|path| !path.as_os_str().is_empty()).collect())
    }
}

impl FromStr for Files {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(OneOrMany::One(PathBuf::from(text)).into())
    }
}

/// Each file once, with every pattern replaced by the files that match it, in order of their names.
pub(crate) fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        match path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists()) {
            Some(pattern) => files.extend(matches(pattern).map_err(|fault| fault.in_file(path))?),
            None => files.push(path.clone()),
        }
        limits::at_most(limits::MAX_FILES, files.len(), "files in a measurement")
            .map_err(|fault| fault.in_file(path))?;
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.clone()));
    Ok(files)
}

fn matches(pattern: &str) -> Result<Vec<PathBuf>, crate::error::Fault> {
    if pattern.contains("**") {
        return Err(fault!("a pattern takes one `*` for each folder or name, not `**`"));
    }
    // Brackets are common in folders' names, so they stand for themselves.
    let pattern = pattern.replace('[', "[[]");
    let rules = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found = glob::glob_with(&pattern, rules).map_err(|error| fault!("this is not a pattern: {}", error.msg))?;
    let files: Vec<_> = found.flatten().filter(|path| path.is_file()).take(limits::MAX_FILES + 1).collect();
    if files.is_empty() {
        Err(fault!("no file matches this pattern; check the folder and the case"))
    } else {
        Ok(files)
    }
}
