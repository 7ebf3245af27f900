//! Plain values on their way in, and results on their way out.

use pyo3::{
    prelude::*,
    types::{PyBool, PyDict, PyInt, PyList, PyString},
};
use serde::Serialize;
use toml::Value;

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

pub(crate) fn json(result: &impl Serialize) -> String {
    serde_json::to_string(result).expect("every key of a result is text")
}
