//! Files that are in memory.

use std::{
    collections::BTreeMap,
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

/// The bytes of some files by their names, such as a sweep straight from an instrument. A clone shares them.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct HeldFiles(Arc<BTreeMap<PathBuf, Arc<[u8]>>>);

impl HeldFiles {
    /// Holds `bytes` under a name, in place of any that had it.
    pub fn insert(&mut self, name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) {
        Arc::make_mut(&mut self.0).insert(name.into(), bytes.into());
    }

    /// The bytes under a name.
    pub fn get(&self, name: &Path) -> Option<&Arc<[u8]>> {
        self.0.get(name)
    }

    /// Each name with its bytes.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &Arc<[u8]>)> {
        self.0.iter().map(|(name, bytes)| (name.as_path(), bytes))
    }

    /// These files, and those of `others` that have other names.
    #[must_use]
    pub fn or(&self, others: &Self) -> Self {
        let mut all = others.clone();
        self.iter().for_each(|(name, bytes)| all.insert(name, Arc::clone(bytes)));
        all
    }
}

impl fmt::Debug for HeldFiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.keys()).finish()
    }
}
