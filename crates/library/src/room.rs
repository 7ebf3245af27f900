//! A scenario with all that its jobs share.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    ops::Deref,
    path::{Path, PathBuf},
    sync::Arc,
};

use campaign::Traces;
use channel::Frequency;
use files::{FileNames, Outputs};
use instrument::{HeldFiles, Options};
use report::Plan;
use scenario::{Device, Link, Measurement, Terminal};

use crate::{Error, Result};

/// A room, the antennas in it and the sweeps measured there. It is cheap to clone.
///
/// It keeps the paths of its jobs, and shares them with the scenarios that are [changed](Self::changed) from it.
/// So a change of material is not traced again, unless it changes what is opaque or how deep the trace must go.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) valid: Arc<scenario::Scenario>,
    /// By the names that the text gives them.
    pub(crate) held: HeldFiles,
    pub(crate) traces: Option<Traces>,
    choice: Arc<[Vec<String>; 2]>,
    /// The indices of the transmitters and of the receivers that jobs take, rising, unless they take all.
    chosen: Option<Arc<[Vec<usize>; 2]>>,
}

impl Scenario {
    /// Reads and validates a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(scenario::Scenario::load(path)?, &HeldFiles::default(), Some(Traces::default())))
    }

    /// Validates TOML. `path` names it in messages, and other files are sought from its folder.
    pub fn parse(text: impl Into<String>, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(scenario::Scenario::parse(text, path)?, &HeldFiles::default(), Some(Traces::default())))
    }

    /// Keeps those of `offered` that the text names.
    pub(crate) fn new(mut valid: scenario::Scenario, offered: &HeldFiles, traces: Option<Traces>) -> Self {
        let (mut held, mut from_working_folder) = (HeldFiles::default(), HeldFiles::default());
        if offered.iter().next().is_some() {
            let folder = valid.path().parent().unwrap_or(Path::new(""));
            for (_, name) in valid.file_references() {
                let Some(bytes) = offered.get(name.as_ref()) else { continue };
                from_working_folder.insert(files::path_from(folder, name.as_ref()), Arc::clone(bytes));
                held.insert(name, Arc::clone(bytes));
            }
        }
        valid.measurements.iter_mut().for_each(|entry| entry.options.held = from_working_folder.clone());
        Self { valid: Arc::new(valid), held, traces, choice: Arc::default(), chosen: None }
    }

    /// The same scenario, of which jobs take only the links between these antennas or arrays. An empty list
    /// leaves that end as it was.
    pub fn only(&self, transmitters: &[impl AsRef<str>], receivers: &[impl AsRef<str>]) -> Result<Self> {
        fn or(names: &[impl AsRef<str>], before: &[String]) -> Vec<String> {
            if names.is_empty() { before.to_vec() } else { names.iter().map(|name| name.as_ref().to_owned()).collect() }
        }
        let choice = [or(transmitters, &self.choice[0]), or(receivers, &self.choice[1])];
        let [transmitting, receiving] = self.arrays();
        let chosen = [
            named("transmitter", &choice[0], &self.transmitters, &transmitting)?,
            named("receiver", &choice[1], &self.receivers, &receiving)?,
        ];
        Ok(Self { choice: Arc::new(choice), chosen: Some(Arc::new(chosen)), ..self.clone() })
    }

    /// The names of the transmitters and of the receivers that [`Self::only`] chose. An empty list stands for all.
    pub fn choice(&self) -> &[Vec<String>; 2] {
        &self.choice
    }

    /// The same scenario, with its sweeps read by these options wherever they are set.
    #[must_use]
    pub fn reading(mut self, options: &Options) -> Self {
        let measurements = &mut Arc::make_mut(&mut self.valid).measurements;
        measurements.iter_mut().for_each(|entry| entry.options = options.or(&entry.options));
        self
    }

    /// The same scenario, which spares the memory of keeping paths, for a program that runs one job.
    #[must_use]
    pub fn keeping_no_paths(self) -> Self {
        Self { traces: None, ..self }
    }

    /// The links that jobs take, by transmitter and then by receiver.
    pub fn links(&self) -> Vec<Link> {
        let Some([transmitters, receivers]) = self.chosen.as_deref() else { return self.valid.links() };
        let from = |&transmitter| receivers.iter().map(move |&receiver| Link { transmitter, receiver });
        transmitters.iter().flat_map(from).collect()
    }

    /// How many links were traced anew for this scenario and for those that share its paths.
    pub fn links_traced(&self) -> usize {
        self.traces.as_ref().map_or(0, Traces::links_traced)
    }

    /// The floor plan as SVG, cut at this z or else at that of the lowest antennas.
    pub fn plan(&self, height_m: Option<f64>) -> Result<String> {
        if height_m.is_some_and(|z| !z.is_finite()) {
            return Err(self.unsuitable("the height of the plan is not a finite number; give it in metres"));
        }
        Ok(height_m.into_iter().fold(Plan::of(self), Plan::at_height).svg())
    }

    /// The sweeps that are in memory, by the names that the text gives them.
    pub fn held_files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.held.iter().map(|(name, bytes)| (name, &**bytes))
    }

    /// Writes the TOML, such that the files that it names are found from there. Sweeps in memory go into a folder
    /// beside it, such as `room_sweeps`. No input is replaced, nor the scenario's own file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, outputs) = (path.as_ref(), Outputs::protecting(self.inputs()));
        let folder = FileNames::default().stem(&path.file_stem().unwrap_or_default().to_string_lossy()) + "_sweeps";
        let mut names = FileNames::default();
        let on_disk = |(name, bytes)| (name, (format!("{folder}/{}", file_name(name, &mut names)), bytes));
        let sweeps: BTreeMap<&Path, _> = self.held_files().map(on_disk).collect();
        let draft = scenario::Draft::moved(self, path, |name| Some(sweeps.get(Path::new(name))?.0.clone()))?;

        let beside = sweeps.values().map(|(name, bytes)| (path.with_file_name(name), *bytes));
        let text = draft.text();
        let files: Vec<(PathBuf, &[u8])> = beside.chain([(path.to_owned(), text.as_bytes())]).collect();
        files.iter().try_for_each(|(path, _)| outputs.check(path))?;
        Ok(files.iter().try_for_each(|(path, bytes)| outputs.write(path, bytes))?)
    }

    /// The indices of the chosen transmitters and receivers, rising, unless jobs take all.
    pub fn chosen(&self) -> Option<&[Vec<usize>; 2]> {
        self.chosen.as_deref()
    }

    /// The scenario with only the measurements of the chosen links.
    pub(crate) fn measured(&self) -> Result<Cow<'_, scenario::Scenario>> {
        let Some([transmitters, receivers]) = self.chosen() else { return Ok(Cow::Borrowed(self)) };
        let is_chosen = |Measurement { link, .. }: &Measurement| {
            transmitters.binary_search(&link.transmitter).is_ok() && receivers.binary_search(&link.receiver).is_ok()
        };
        if self.measurements.iter().all(is_chosen) {
            return Ok(Cow::Borrowed(self));
        }
        if !self.measurements.iter().any(is_chosen) {
            return Err(
                self.unsuitable("none of the chosen links has a measurement; change --transmitter or --receiver")
            );
        }
        let mut narrowed = scenario::Scenario::clone(self);
        narrowed.measurements.retain(is_chosen);
        Ok(Cow::Owned(narrowed))
    }

    pub(crate) fn link(&self, transmitter: &str, receiver: &str) -> Result<Link> {
        Ok(Link {
            transmitter: named("transmitter", &[transmitter], &self.transmitters, &[])?[0],
            receiver: named("receiver", &[receiver], &self.receivers, &[])?[0],
        })
    }

    pub(crate) fn check_carrier(&self, carrier: Option<Frequency>) -> Result<()> {
        let band = self.band;
        match carrier.filter(|at| !(band.start()..=band.stop()).contains(at)) {
            Some(at) => {
                Err(self.unsuitable(format!("{at} is outside the band of {band}; give a frequency in it, in hertz")))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn unsuitable(&self, reason: impl Into<String>) -> Error {
        Error::Unsuitable(self.path().to_owned(), reason.into())
    }
}

impl Deref for Scenario {
    type Target = scenario::Scenario;

    fn deref(&self) -> &Self::Target {
        &self.valid
    }
}

/// The indices of the antennas with these names or in such arrays, or of all if there are no names.
fn named(
    kind: &'static str,
    names: &[impl AsRef<str>],
    terminals: &[Terminal],
    arrays: &[&Device],
) -> Result<Vec<usize>> {
    if names.is_empty() {
        return Ok((0..terminals.len()).collect());
    }
    let known = || terminals.iter().map(|terminal| &terminal.name);
    let alone = known().zip(0..).map(|(name, index)| (name.as_str(), index..index + 1));
    let indices: BTreeMap<&str, _> =
        arrays.iter().map(|it| (it.name.as_str(), it.elements.clone())).chain(alone).collect();
    let mut chosen = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        chosen.extend(indices.get(name).cloned().ok_or_else(|| Error::unknown_name("scenario", kind, name, known()))?);
    }
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen)
}

/// A safe and unused name, with the extension that tells Touchstone's number of ports.
fn file_name(wished: &Path, taken: &mut FileNames) -> String {
    let stem = taken.stem(&wished.file_stem().unwrap_or_default().to_string_lossy());
    let extension = wished.extension().and_then(|it| it.to_str()).filter(|it| it.chars().all(char::is_alphanumeric));
    extension.map_or_else(|| stem.clone(), |extension| format!("{stem}.{extension}"))
}
