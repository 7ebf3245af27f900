//! Reads the document and goes on after a mistake, so that one run reports them all.
//!
//! Serde stops at the first mistake. So that mistake is noted and taken out of the tree, and serde runs again.

use std::{collections::HashSet, ops::Range};

use serde::Deserialize;
use toml::{
    Spanned,
    de::{DeArray, DeTable, DeValue, Deserializer},
};

use super::{
    key::Key,
    problem::{Error, Problem},
    text::Source,
    wording,
};
use crate::{
    limits::{MAX_PROBLEMS, MAX_TABLES},
    typed::{Document, FORMAT_VERSION},
};

/// How much text may be gone through again in all, which bounds the time spent on a large, broken file.
const RETRY_BYTES: usize = 20_000_000;

/// The mistakes in keys and types, and what was taken out to get past them.
#[derive(Default)]
pub(crate) struct Damage {
    problems: Vec<Problem>,
    /// Tables that lost a key. That they lack something is no news.
    maimed: Vec<Range<usize>>,
    /// What was taken out. That nothing of such a name exists is no news either.
    lost_names: HashSet<String>,
    /// The tree as it was read in the end, if it differs from the text.
    mended: Option<Spanned<DeValue<'static>>>,
}

impl Damage {
    pub(crate) fn is_none(&self) -> bool {
        self.problems.is_empty()
    }

    pub(crate) fn lost(&self, name: &str) -> bool {
        self.lost_names.contains(name)
    }

    /// These mistakes together with those that validation found.
    pub(crate) fn with(mut self, source: &Source, findings: Vec<(Key, String)>) -> Vec<Problem> {
        let Some(root) = &self.mended else { return source.locate(findings) };
        for (key, message) in findings {
            let span = key.span(root);
            if !self.maimed.contains(&span) {
                self.problems.push(Problem::at(source, span, message));
            }
        }
        self.problems
    }
}

pub(crate) fn read_document(source: &Source) -> Result<(Document, Damage), Error> {
    check_size(source)?;
    let (root, errors) = DeTable::parse_recoverable(&source.text);
    if !errors.is_empty() {
        return Err(syntax_error(source, &errors));
    }
    check_version(source, root.get_ref())?;
    match Document::deserialize(Deserializer::from(root)) {
        Ok(document) => Ok((document, Damage::default())),
        Err(_) => read_with_mending(source),
    }
}

/// A table costs the parser a kilobyte, and can be written in two bytes.
fn check_size(Source { path, text }: &Source) -> Result<(), Error> {
    let tables = || {
        let words = text.split([' ', '\n', ',', '=', '[', ']', '{', '}']).filter(|word| word.parse::<f64>().is_err());
        let dotted: usize = words.map(|word| word.matches('.').count()).sum();
        dotted + text.matches('{').count() + text.lines().filter(|line| line.trim_start().starts_with('[')).count()
    };
    if text.len() > 2 * MAX_TABLES && tables() > MAX_TABLES {
        let remedy = "put many surfaces in a mesh, and many positions in a CSV table";
        return Err(Error::new(vec![Problem::in_file(
            path,
            format!("it has over the limit of {MAX_TABLES} tables; {remedy}"),
        )]));
    }
    Ok(())
}

/// Comes first, since a newer format's keys would all be reported as unknown.
fn check_version(source: &Source, root: &DeTable) -> Result<(), Error> {
    let Some(value) = root.get("version") else { return Ok(()) };
    let message = match value.get_ref().as_integer().and_then(|integer| integer.as_str().parse::<u64>().ok()) {
        Some(version) if (1..=FORMAT_VERSION.into()).contains(&version) => return Ok(()),
        Some(version @ 1..) => format!(
            "this scenario has format version {version}, and this Feixe reads up to version {FORMAT_VERSION}; \
             install a newer Feixe"
        ),
        _ => format!("`version` is that of the scenario format; write `version = {FORMAT_VERSION}`"),
    };
    Err(Error::new(vec![Problem::at(source, value.span(), message)]))
}

fn syntax_error(source: &Source, errors: &[toml::de::Error]) -> Error {
    let problems = errors.iter().take(MAX_PROBLEMS).map(|error| {
        let span = error.span().map_or(0..0, |span| span.start..span.end.max(1));
        let start = source.text[..source.text.floor_char_boundary(span.start)].rfind('\n').map_or(0, |end| end + 1);
        let line = source.text[start..].lines().next().unwrap_or_default();
        Problem::at(source, span, wording::of_syntax(error.message(), line))
    });
    let mut lines = HashSet::new();
    Error::new(problems.filter(|problem| lines.insert(problem.line())).collect())
}

fn read_with_mending(source: &Source) -> Result<(Document, Damage), Error> {
    let mut root = source.tree();
    let mut damage = Damage::default();
    for _ in 0..(RETRY_BYTES / source.text.len().max(1)).clamp(1, 2 * MAX_PROBLEMS) {
        let Some(table) = root.get_ref().as_table() else { break };
        let error = match Document::deserialize(Deserializer::from(Spanned::new(0..0, table.clone()))) {
            Ok(document) => {
                damage.mended = Some(owned(&root));
                return Ok((document, damage));
            }
            Err(error) => error,
        };
        let span = error.span().unwrap_or_default();
        if !damage.maimed.contains(&span) {
            damage.problems.push(Problem::at(source, span.clone(), wording::of_value(error.message())));
        }
        let meant =
            wording::split_unknown(error.message(), "field").and_then(|(key, valid)| files::nearest(key, valid));
        if !mend(&mut root, &span, meant, &mut damage) {
            break;
        }
    }
    Err(Error::new(damage.problems))
}

/// Gives the key at `fault` the name that was `meant`, or else takes out what stands there.
fn mend(value: &mut Spanned<DeValue>, fault: &Range<usize>, meant: Option<&str>, damage: &mut Damage) -> bool {
    let span = value.span();
    match value.get_mut() {
        DeValue::Table(table) => {
            let at_fault = table.iter().find(|(key, inner)| key.span() == *fault || inner.span() == *fault);
            // A list of tables has the span of its first one, which is the one to take out.
            let at_fault =
                at_fault.filter(|(_, inner)| inner.get_ref().get(0).is_none_or(|first| first.span() != *fault));
            let Some(key) = at_fault.map(|(key, _)| key.clone()) else {
                return table.iter_mut().any(|(_, inner)| mend(inner, fault, meant, damage));
            };
            let Some(inner) = table.remove(&key) else { return false };
            match meant.filter(|meant| !table.contains_key(*meant)) {
                Some(meant) => drop(table.insert(Spanned::new(key.span(), meant.to_owned().into()), inner)),
                None => {
                    note_names(&inner, &mut damage.lost_names);
                    damage.lost_names.insert(key.into_inner().into_owned());
                    damage.maimed.push(span);
                }
            }
            true
        }
        DeValue::Array(items) => {
            let Some(at) = items.iter().position(|item| item.span() == *fault) else {
                return items.iter_mut().any(|item| mend(item, fault, meant, damage));
            };
            note_names(&items[at], &mut damage.lost_names);
            *items = array(items.iter().enumerate().filter(|&(index, _)| index != at).map(|(_, item)| item.clone()));
            damage.maimed.push(span);
            true
        }
        _ => false,
    }
}

fn note_names(value: &Spanned<DeValue>, names: &mut HashSet<String>) {
    if let Some(table) = value.get_ref().as_table() {
        names.extend(table.keys().map(|key| key.get_ref().to_string()));
        names.extend(table.get("name").and_then(|name| name.get_ref().as_str()).map(str::to_owned));
    }
}

fn array<'a>(items: impl Iterator<Item = Spanned<DeValue<'a>>>) -> DeArray<'a> {
    let mut array = DeArray::new();
    items.for_each(|item| array.push(item));
    array
}

/// The shape and the spans of a tree, without its borrowed text.
fn owned(value: &Spanned<DeValue>) -> Spanned<DeValue<'static>> {
    let shape = match value.get_ref() {
        DeValue::Table(table) => DeValue::Table(
            table
                .iter()
                .map(|(key, inner)| (Spanned::new(key.span(), key.get_ref().to_string().into()), owned(inner)))
                .collect(),
        ),
        DeValue::Array(items) => DeValue::Array(array(items.iter().map(owned))),
        _ => DeValue::Boolean(false),
    };
    Spanned::new(value.span(), shape)
}
