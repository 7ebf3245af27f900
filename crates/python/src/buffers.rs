//! Arrays as the bytes that `numpy.frombuffer` takes.

use library::{Band, Complex64, Frequency};
use pyo3::{prelude::*, types::PyByteArray};

/// Doubles in the machine's order. In Python it is a `bytearray`.
pub(crate) struct Doubles(Vec<[u8; 8]>);

impl Doubles {
    pub(crate) fn real(values: impl IntoIterator<Item = f64>) -> Self {
        Self(values.into_iter().map(f64::to_ne_bytes).collect())
    }

    pub(crate) fn complex<'a>(rows: impl IntoIterator<Item = &'a [Complex64], IntoIter: Clone>) -> Self {
        let rows = rows.into_iter();
        let mut parts = Vec::with_capacity(2 * rows.clone().map(<[_]>::len).sum::<usize>());
        rows.for_each(|row| parts.extend(row.iter().flat_map(|value| [value.re, value.im].map(f64::to_ne_bytes))));
        Self(parts)
    }

    pub(crate) fn frequencies(band: Band) -> Self {
        Self::real(band.frequencies().map(Frequency::hz))
    }
}

impl<'py> IntoPyObject<'py> for Doubles {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(PyByteArray::new(py, self.0.as_flattened()))
    }
}

/// The values of a `complex128` array.
pub(crate) fn complex_values(bytes: &[u8]) -> Vec<Complex64> {
    let pairs = bytes.as_chunks::<8>().0.as_chunks::<2>().0;
    pairs.iter().map(|&[re, im]| Complex64::new(f64::from_ne_bytes(re), f64::from_ne_bytes(im))).collect()
}
