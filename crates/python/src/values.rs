//! Plain values on their way in, and results on their way out.

use library::Frequency;
use pyo3::{
    prelude::*,
    types::{PyBool, PyDict, PyInt, PyList, PyString},
};
use serde::Serialize;
use toml::Value;

use crate::errors::bad_argument;

/// The TOML value of a bool, int, float, str, list or dict.
pub(crate) fn to_toml(object: &Bound<PyAny>) -> PyResult<Value> {
    Ok(if object.is_instance_of::<PyBool>() {
        Value::Boolean(object.extract()?)
    } else if object.is_instance_of::<PyInt>() {
        Value::Integer(object.extract()?)
    } else if object.is_instance_of::<PyString>() {
        Value::String(object.extract()?)
    } else if let Ok(list) = object.cast::<PyList>() {
        Value::Array(list.iter().map(|item| to_toml(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(dict) = object.cast::<PyDict>() {
        Value::Table(dict.iter().map(|(key, item)| Ok((key.extract()?, to_toml(&item)?))).collect::<PyResult<_>>()?)
    } else {
        Value::Float(object.extract()?)
    })
}

/// The frequency that a keyword argument spells, if it was given.
pub(crate) fn frequency(argument: &str, text: Option<&str>) -> PyResult<Option<Frequency>> {
    text.map(str::parse).transpose().map_err(|error| bad_argument(argument, error))
}

pub(crate) fn json(result: &impl Serialize) -> String {
    serde_json::to_string(result).expect("every key of a result is text")
}
