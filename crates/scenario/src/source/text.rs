//! The scenario's text, and the files that it names.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

/// The keys whose strings name files, in whatever table they stand.
const FILE_KEYS: [&str; 6] = ["file", "reference", "pulse", "pattern", "s11", "table"];

/// A scenario file as it was read.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
}

impl Source {
    /// The folder from which the names of other files count.
    pub(crate) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub(crate) fn file_references(&self) -> Vec<(Range<usize>, String)> {
        let mut found = Vec::new();
        collect_files(&self.tree(), false, &mut found);
        found.sort_by_key(|(span, _)| span.start);
        found
    }

    pub(super) fn tree(&self) -> Spanned<DeValue<'_>> {
        Spanned::new(0..0, DeValue::Table(DeTable::parse_recoverable(&self.text).0.into_inner()))
    }
}

fn collect_files(value: &Spanned<DeValue>, names_file: bool, found: &mut Vec<(Range<usize>, String)>) {
    match value.get_ref() {
        DeValue::String(name) if names_file => found.push((value.span(), name.to_string())),
        DeValue::Array(items) => items.iter().for_each(|item| collect_files(item, names_file, found)),
        DeValue::Table(table) => {
            // The keys under these two are users' names, and one of them may well be `table`.
            for (key, inner) in table.iter().filter(|(key, _)| !["materials", "layers"].contains(&&**key.get_ref())) {
                collect_files(inner, FILE_KEYS.contains(&&**key.get_ref()), found);
            }
        }
        _ => {}
    }
}
