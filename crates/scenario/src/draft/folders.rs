//! The way from one scenario's folder to another's.

use std::path::{Component, Path, PathBuf};

/// What goes before a name that is relative to the file `old`, to make it relative to the file `new`.
pub(crate) fn prefix(old: &Path, new: &Path) -> Result<String, String> {
    let way = way_between(&real_folder(new)?, &real_folder(old)?);
    let way = way.to_str().ok_or("the way to the scenario's folder is not Unicode; write it beside the scenario")?;
    let way = way.replace(std::path::MAIN_SEPARATOR, "/");
    Ok(if way.is_empty() { way } else { format!("{}/", way.trim_end_matches('/')) })
}

/// The folder of a file with links resolved, as far as it exists yet.
fn real_folder(file: &Path) -> Result<PathBuf, String> {
    let file = std::path::absolute(file).map_err(|error| error.to_string())?;
    let mut folder = PathBuf::new();
    for component in file.parent().unwrap_or(&file).components() {
        if component == Component::ParentDir {
            folder.pop();
        } else {
            folder.push(component);
        }
        folder = folder.canonicalize().unwrap_or(folder);
    }
    Ok(folder)
}

/// A relative way between two real folders, or `to` itself if they share no more than a root.
fn way_between(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if from != to && !from.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return to.to_owned();
    }
    from.components().skip(shared).map(|_| Component::ParentDir).chain(to.components().skip(shared)).collect()
}
