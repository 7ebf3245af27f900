//! A scenario's text while it is built or changed.

pub(crate) mod folders;
mod materials;
mod tree;

use std::path::{Path, PathBuf};

use serde::Serialize;
use toml_edit::{DocumentMut, Item, Value};

use crate::{Error, Problem, Scenario};

/// A scenario that is changed key by key and need not be valid yet. Its comments and its order stay.
///
/// A key is a list of steps. In a list, a step is an entry's `name`, or else its number from 0, or from −1 at the end.
#[derive(Clone, Debug)]
pub struct Draft {
    path: PathBuf,
    document: DocumentMut,
}

impl Draft {
    /// `path` names it in messages, and other files are sought from its folder.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let document = text.parse().map_err(|error: toml_edit::TomlError| refusal(path, error.to_string()))?;
        Ok(Self { path: path.to_owned(), document })
    }

    /// A scenario for a file at another `path`, from where the files that it names are found. `renamed` may give
    /// one of them a new name.
    pub fn moved(
        scenario: &Scenario,
        path: &Path,
        mut renamed: impl FnMut(&str) -> Option<String>,
    ) -> Result<Self, Error> {
        let prefix = folders::prefix(scenario.path(), path).map_err(|cause| refusal(path, cause))?;
        let mut text = scenario.text().to_owned();
        for (span, name) in scenario.file_references().into_iter().rev() {
            let has_moved = !prefix.is_empty() && Path::new(&name).is_relative();
            if let Some(name) = renamed(&name).or_else(|| has_moved.then(|| format!("{prefix}{name}"))) {
                text.replace_range(span, &Value::from(name).to_string());
            }
        }
        Self::parse(&text, path)
    }

    /// Gives a key a value. A layer's key may be set on a material of one layer, and on a built-in wall type.
    pub fn set(&mut self, key: &[&str], value: impl Serialize) -> Result<(), Error> {
        self.edit(key, |parent, step| tree::set(parent, step, to_value(value)?))
    }

    /// Appends an entry to a list, such as `walls`.
    pub fn add(&mut self, key: &[&str], entry: impl Serialize) -> Result<(), Error> {
        self.edit(key, |parent, step| tree::push(parent, step, to_value(entry)?))
    }

    /// Removes a key, or an entry of a list.
    pub fn remove(&mut self, key: &[&str]) -> Result<(), Error> {
        self.edit(key, tree::remove)
    }

    /// Removes the `[[measurements]]` of one link. A name that is left out, here or there, stands for the only one.
    pub fn remove_measurements(&mut self, transmitter: Option<&str>, receiver: Option<&str>) -> Result<(), Error> {
        let is_of_link = |entry: &Item| {
            [("transmitter", transmitter), ("receiver", receiver)].into_iter().all(|(key, wanted)| {
                entry.get(key).and_then(Item::as_str).zip(wanted).is_none_or(|(named, wanted)| named == wanted)
            })
        };
        while let Some(index) =
            self.document.get("measurements").and_then(|list| tree::entries(list).position(is_of_link))
        {
            self.remove(&["measurements", &index.to_string()])?;
        }
        Ok(())
    }

    /// The file that it is meant for.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The TOML.
    pub fn text(&self) -> String {
        self.document.to_string()
    }

    /// Hands `change` what holds the key's last step, and that step.
    fn edit(&mut self, key: &[&str], change: impl FnOnce(&mut Item, &str) -> Result<(), String>) -> Result<(), Error> {
        let edited = parent_of(self.document.as_item_mut(), key).and_then(|(parent, step)| change(parent, step));
        edited.map_err(|cause| refusal(&self.path, format!("`{}`: {cause}", key.join("."))))
    }
}

fn parent_of<'a, 'k>(mut item: &'a mut Item, key: &[&'k str]) -> Result<(&'a mut Item, &'k str), String> {
    let (last, way) = key.split_last().ok_or("no key is named; give one such as `band.points`")?;
    for (depth, step) in way.iter().enumerate() {
        item = tree::child(item, step)?;
        if (depth, key[0]) == (1, "materials")
            && let Some(material) = item.as_table_like_mut()
            && materials::prepare(material, step, key[2])?
        {
            item = tree::child(tree::child(item, "layers")?, "0")?;
        }
    }
    Ok((item, last))
}

fn to_value(value: impl Serialize) -> Result<Value, String> {
    let value = toml::Value::try_from(value).map_err(|error| format!("TOML has no such value: {error}"))?;
    value.to_string().parse().map_err(|error: toml_edit::TomlError| error.message().to_owned())
}

fn refusal(path: &Path, message: String) -> Error {
    Error::new(vec![Problem::in_file(path, message)])
}
