//! Scenarios and their drafts.

use std::{collections::BTreeMap, path::PathBuf};

use pyo3::{prelude::*, types::PyBytes};

use crate::{
    buffers::Doubles,
    errors::{bad_argument, raised},
    run::wait,
    sweeps::Source,
    values::to_toml,
};

#[pyclass(frozen, from_py_object, module = "feixe._native")]
#[derive(Clone)]
pub(crate) struct Scenario(pub(crate) library::Scenario);

#[pyclass(frozen, module = "feixe._native")]
pub(crate) struct Draft(library::Draft);

type Antennas<'a> = Vec<(&'a str, [f64; 3])>;

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        wait(py, || library::Scenario::load(path)).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python, text: String, path: PathBuf, held: BTreeMap<PathBuf, Bound<PyBytes>>) -> PyResult<Self> {
        if held.is_empty() {
            return wait(py, || library::Scenario::parse(text, path)).map(Self);
        }
        let draft = library::Draft::parse(&text, path).map_err(raised)?;
        Draft(held.iter().fold(draft, |draft, (name, bytes)| draft.holding(name, bytes.as_bytes()))).build(py)
    }

    fn name(&self) -> &str {
        &self.0.name
    }

    fn text(&self) -> &str {
        self.0.text()
    }

    /// The text as TOML 1.0, which is all that Python's parser knows.
    fn plain_text(&self) -> PyResult<String> {
        self.0
            .text()
            .parse::<toml::Table>()
            .map(|keys| keys.to_string())
            .map_err(|error| bad_argument("scenario", error))
    }

    fn path(&self) -> PathBuf {
        self.0.path().to_owned()
    }

    fn held(&self) -> BTreeMap<PathBuf, &[u8]> {
        self.0.held_files().map(|(name, bytes)| (name.to_owned(), bytes)).collect()
    }

    fn choice(&self) -> (Vec<String>, Vec<String>) {
        self.0.choice().clone().into()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes.clone()
    }

    fn frequencies_hz(&self) -> Doubles {
        Doubles::frequencies(self.0.band)
    }

    /// Those that jobs take.
    fn antennas(&self) -> (Antennas<'_>, Antennas<'_>) {
        let ends = [&self.0.transmitters, &self.0.receivers];
        let at = |end: usize| {
            let indices = self.0.chosen().map_or_else(|| (0..ends[end].len()).collect(), |chosen| chosen[end].clone());
            indices.into_iter().map(|it| (ends[end][it].name.as_str(), ends[end][it].position.into())).collect()
        };
        (at(0), at(1))
    }

    fn links_traced(&self) -> usize {
        self.0.links_traced()
    }

    fn only(&self, transmitters: Vec<String>, receivers: Vec<String>) -> PyResult<Self> {
        self.0.only(&transmitters, &receivers).map(Self).map_err(raised)
    }

    fn draft(&self) -> PyResult<Draft> {
        self.0.draft().map(Draft).map_err(raised)
    }

    /// The sweeps that cannot be read, and the warnings.
    fn check(&self, py: Python) -> PyResult<(Vec<String>, Vec<String>)> {
        let scenario = self.0.clone();
        wait(py, move || {
            let findings = [scenario.unreadable_sweeps(), scenario.warnings()];
            Ok(findings.map(|problems| problems.iter().map(ToString::to_string).collect()).into())
        })
    }

    fn geometry_warnings(&self, py: Python) -> PyResult<Vec<String>> {
        let scenario = self.0.clone();
        wait(py, move || Ok(scenario.geometry_warnings().iter().map(ToString::to_string).collect()))
    }

    fn plan(&self, py: Python, height_m: Option<f64>) -> PyResult<String> {
        let scenario = self.0.clone();
        wait(py, move || scenario.plan(height_m))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let scenario = self.0.clone();
        wait(py, move || scenario.save(path))
    }
}

#[pymethods]
impl Draft {
    #[new]
    fn new(path: PathBuf) -> PyResult<Self> {
        library::Draft::parse("", path).map(Self).map_err(raised)
    }

    fn set(&self, key: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        self.0.clone().set(key, to_toml(value)?).map(Self).map_err(raised)
    }

    fn add(&self, key: &str, entry: &Bound<PyAny>) -> PyResult<Self> {
        self.0.clone().add(key, to_toml(entry)?).map(Self).map_err(raised)
    }

    fn remove(&self, key: &str) -> PyResult<Self> {
        self.0.clone().remove(key).map(Self).map_err(raised)
    }

    fn measured(&self, transmitter: Option<&str>, receiver: Option<&str>, sweeps: Source) -> PyResult<Self> {
        self.0.clone().measured(transmitter, receiver, sweeps.0).map(Self).map_err(raised)
    }

    fn measured_level(&self, transmitter: Option<&str>, receiver: Option<&str>, power_dbm: f64) -> PyResult<Self> {
        self.0.clone().measured_level(transmitter, receiver, power_dbm).map(Self).map_err(raised)
    }

    fn set_sweeps(&self, key: &str, sweeps: Source) -> PyResult<Self> {
        self.0.clone().set_sweeps(key, sweeps.0).map(Self).map_err(raised)
    }

    fn build(&self, py: Python) -> PyResult<Scenario> {
        let draft = self.0.clone();
        wait(py, || draft.build()).map(Scenario)
    }
}
