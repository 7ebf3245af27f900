//! Building and changing a scenario without editing text.

use std::path::{self, Path};

use campaign::Traces;
use instrument::HeldFiles;
use serde::Serialize;

use crate::{Error, Result, Scenario, Source};

/// The folder that messages name for sweeps that have no file.
const IN_MEMORY: &str = "in memory";

/// A scenario that is being built or changed, and need not be valid until [`Self::build`].
///
/// A key is that of the TOML, with dots: `band.points`, `materials.slab.thickness`. In a list, a step is an entry's
/// name or its number from 0, or from −1 at the end: `receivers.r1.position`, `walls.0.material`. A step with a dot
/// of its own is quoted.
#[derive(Clone, Debug)]
pub struct Draft {
    text: scenario::Draft,
    held: HeldFiles,
    traces: Option<Traces>,
    choice: [Vec<String>; 2],
}

impl Scenario {
    /// The scenario with another value for one of a [`Draft`]'s keys.
    pub fn changed(&self, key: &str, value: impl Serialize) -> Result<Self> {
        self.draft()?.set(key, value)?.build()
    }

    /// The scenario's text, for several changes at once.
    pub fn draft(&self) -> Result<Draft> {
        Ok(Draft { choice: self.choice().clone(), ..self.draft_from(self.text())? })
    }

    /// Another text with this scenario's sweeps and paths, and with all its links.
    pub(crate) fn draft_from(&self, text: &str) -> Result<Draft> {
        Ok(Draft { held: self.held.clone(), traces: self.traces.clone(), ..Draft::parse(text, self.path())? })
    }
}

impl Draft {
    /// Begins with some TOML, which may be empty. `path` names it in messages, and files are sought from its folder.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self> {
        let text = scenario::Draft::parse(text, path)?;
        Ok(Self { text, held: HeldFiles::default(), traces: Some(Traces::default()), choice: Default::default() })
    }

    /// Gives a key a value. A layer's key may be set on a material of one layer, and on a built-in wall type.
    pub fn set(self, key: &str, value: impl Serialize) -> Result<Self> {
        self.edit(key, |text, steps| text.set(steps, value))
    }

    /// Appends an entry to a list, such as `walls`.
    pub fn add(self, key: &str, entry: impl Serialize) -> Result<Self> {
        self.edit(key, |text, steps| text.add(steps, entry))
    }

    /// Removes a key, or an entry of a list.
    pub fn remove(self, key: &str) -> Result<Self> {
        self.edit(key, scenario::Draft::remove)
    }

    /// Makes these sweeps the last of the `measurements`, in place of any entries for their link. An antenna need not
    /// be named if it is the only one of its kind.
    pub fn measured(
        self,
        transmitter: Option<&str>,
        receiver: Option<&str>,
        sweeps: impl Into<Source>,
    ) -> Result<Self> {
        self.new_measurement(transmitter, receiver)?.set_sweeps("measurements.-1.file", sweeps)
    }

    /// Like [`Self::measured`], for a link of which only the mean level is known.
    pub fn measured_level(self, transmitter: Option<&str>, receiver: Option<&str>, power_dbm: f64) -> Result<Self> {
        self.new_measurement(transmitter, receiver)?.set("measurements.-1.power_dbm", power_dbm)
    }

    /// Names these sweeps under a key such as `sweeps.reference`. Their files count from the working folder.
    pub fn set_sweeps(mut self, key: &str, sweeps: impl Into<Source>) -> Result<Self> {
        let is_elsewhere = self.text.path().parent().is_some_and(|folder| !["", "."].map(Path::new).contains(&folder));
        let mut names = sweeps.into().hold_in(&mut self.held, IN_MEMORY);
        for name in names.iter_mut().filter(|name| is_elsewhere && self.held.get(name).is_none()) {
            *name = path::absolute(&name).map_err(|cause| Error::Unsuitable(name.clone(), cause.to_string()))?;
        }
        match &names[..] {
            [name] => self.set(key, name),
            _ => self.set(key, names),
        }
    }

    /// Lets `bytes` stand for the sweep file that the text calls `name`.
    #[must_use]
    pub fn holding(mut self, name: impl AsRef<Path>, bytes: &[u8]) -> Self {
        self.held.insert(name.as_ref(), bytes);
        self
    }

    /// Validates it. The lines in any message are those of the changed text.
    pub fn build(self) -> Result<Scenario> {
        let valid = scenario::Scenario::parse(self.text.text(), self.text.path())?;
        Scenario::new(valid, &self.held, self.traces).only(&self.choice[0], &self.choice[1])
    }

    fn new_measurement(mut self, transmitter: Option<&str>, receiver: Option<&str>) -> Result<Self> {
        #[derive(Serialize)]
        struct Ends<'a> {
            transmitter: Option<&'a str>,
            receiver: Option<&'a str>,
        }
        self.text.remove_measurements(transmitter, receiver)?;
        self.add("measurements", Ends { transmitter, receiver })
    }

    fn edit(
        mut self,
        key: &str,
        change: impl FnOnce(&mut scenario::Draft, &[&str]) -> Result<(), scenario::Error>,
    ) -> Result<Self> {
        let quoted = toml_edit::Key::parse(key).unwrap_or_default();
        // Names with spaces or accents need no quotes here, as they would in TOML.
        let steps: Vec<&str> =
            if quoted.is_empty() { key.split('.').collect() } else { quoted.iter().map(|step| step.get()).collect() };
        change(&mut self.text, &steps)?;
        Ok(self)
    }
}
