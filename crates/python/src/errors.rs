//! The library's errors as the package's exceptions.

use std::fmt::Display;

use pyo3::{PyErr, import_exception};

import_exception!(feixe._errors, Error);
import_exception!(feixe._errors, ScenarioError);
import_exception!(feixe._errors, SweepError);
import_exception!(feixe._errors, UnknownNameError);
import_exception!(feixe._errors, WriteError);

pub(crate) fn raised(error: library::Error) -> PyErr {
    let message = error.to_string();
    match error {
        library::Error::Scenario(_) => ScenarioError::new_err(message),
        library::Error::UnknownName { .. } => UnknownNameError::new_err(message),
        library::Error::Write(_) => WriteError::new_err(message),
        library::Error::ReadOption(_) => SweepError::new_err(message),
        error if error.is_of_a_sweep() => SweepError::new_err(message),
        _ => Error::new_err(message),
    }
}

/// The error for the value of a keyword argument.
pub(crate) fn bad_argument(name: &str, cause: impl Display) -> PyErr {
    Error::new_err(format!("`{name}`: {cause}"))
}
