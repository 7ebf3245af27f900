//! Sweeps, and the options for reading them.

use std::path::PathBuf;

use library::{Frequency, ReadOptions};
use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyBytes, PyDict},
};

use crate::{
    buffers::Doubles,
    errors::{bad_argument, raised},
    run::wait,
    values::{json, to_toml},
};

/// The sweeps of one link.
#[pyclass(frozen, from_py_object, module = "feixe._native")]
#[derive(Clone)]
pub(crate) struct Source(pub(crate) library::Source);

/// How sweeps are read and corrected.
#[pyclass(frozen, from_py_object, module = "feixe._native")]
#[derive(Clone)]
pub(crate) struct Reading(pub(crate) ReadOptions);

#[derive(IntoPyObject)]
struct Sweep {
    frequencies_hz: Doubles,
    repeats: Doubles,
    has_phase: bool,
    unit: &'static str,
    warnings: String,
}

#[pymethods]
impl Source {
    /// Each part is a file, or a name with what such a file would hold.
    #[new]
    fn new(parts: Vec<(PathBuf, Option<Bound<PyBytes>>)>) -> Self {
        let source = |(name, bytes): (PathBuf, Option<Bound<PyBytes>>)| match bytes {
            Some(bytes) => library::Source::bytes(&name.to_string_lossy(), bytes.as_bytes()),
            None => name.into(),
        };
        Self(parts.into_iter().map(source).collect())
    }

    fn read(&self, py: Python, reading: Reading) -> PyResult<Sweep> {
        let source = self.0.clone();
        let sweep = wait(py, move || library::read_with(source, &reading.0))?;
        Ok(Sweep {
            frequencies_hz: Doubles::real(sweep.frequencies().map(Frequency::hz)),
            repeats: Doubles::complex(sweep.repeats().collect::<Vec<_>>()),
            has_phase: sweep.has_phase(),
            unit: sweep.unit(),
            warnings: json(&sweep.warnings()),
        })
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let source = self.0.clone();
        wait(py, move || library::write(&library::read(source)?, path))
    }
}

#[pymethods]
impl Reading {
    #[new]
    fn new(options: &Bound<PyDict>, reference: Option<Source>, pulse: Option<Source>) -> PyResult<Self> {
        let mut all = ReadOptions::default();
        for (key, value) in options {
            let key: String = key.extract()?;
            if !ReadOptions::KEYS.contains(&key.as_str()) {
                let known = || format!("those for reading sweeps are {}", ReadOptions::KEYS.join(", "));
                let remedy = files::did_you_mean(&key, ReadOptions::KEYS).unwrap_or_else(known);
                return Err(PyTypeError::new_err(format!("unknown option `{key}`; {remedy}")));
            }
            let one = toml::Table::from_iter([(key.clone(), to_toml(&value)?)]).try_into();
            all = all.or(&one.map_err(|error: toml::de::Error| bad_argument(&key, error.message()))?);
        }
        all.check().map_err(|error| raised(error.into()))?;
        let all = reference.into_iter().fold(all, |all, reference| reference.0.into_reference(all));
        Ok(Self(pulse.into_iter().fold(all, |all, pulse| pulse.0.into_pulse(all))))
    }
}
