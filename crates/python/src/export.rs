//! A channel for a link simulator.

use std::{path::PathBuf, sync::Arc};

use library::{
    Complex64, ExportOptions,
    data::{ExportedLink, Ray, SionnaArrays},
};
use pyo3::prelude::*;

use crate::{
    buffers::Doubles,
    errors::bad_argument,
    run::{Run, wait},
    scenario::Scenario,
    values::{frequency, json},
};

/// What writes the other tool's files.
#[pyclass(frozen, module = "feixe._native")]
pub(crate) struct ExportWriter(Arc<library::Export>);

#[pymethods]
impl ExportWriter {
    fn save(&self, py: Python, folder: PathBuf) -> PyResult<PathBuf> {
        let export = Arc::clone(&self.0);
        wait(py, move || export.save(folder))
    }
}

/// A link's rays, or the taps of its delay line.
#[derive(IntoPyObject)]
struct Taps {
    delay_s: Doubles,
    amplitudes: Doubles,
    /// Six for each ray.
    figures: Doubles,
}

impl Taps {
    fn of(link: &ExportedLink) -> Self {
        let rays = link.rays.iter().map(|ray| (ray.delay_s, ray.amplitude));
        let (delay_s, amplitudes): (Vec<f64>, Vec<Complex64>) =
            rays.chain(link.delay_line.iter().flat_map(|line| line.iter())).unzip();
        let figures = |ray: &Ray| {
            let [out, back] = [ray.departure, ray.arrival].map(|to| [to.azimuth_deg, to.elevation_deg]);
            [out, back, [ray.doppler_hz, u8::from(ray.is_of_tail).into()]].concat()
        };
        Self {
            delay_s: Doubles::real(delay_s),
            amplitudes: Doubles::complex([&amplitudes[..]]),
            figures: Doubles::real(link.rays.iter().flat_map(figures)),
        }
    }
}

#[derive(IntoPyObject)]
struct Sionna {
    shape: [usize; 7],
    delay_shape: [usize; 4],
    a: Doubles,
    tau_s: Doubles,
    doppler_hz: Doubles,
    transmitters: Vec<String>,
    receivers: Vec<String>,
}

impl Sionna {
    fn of(arrays: SionnaArrays) -> Self {
        Self {
            shape: arrays.shape,
            delay_shape: arrays.delay_shape(),
            a: Doubles::complex([&arrays.a[..]]),
            tau_s: Doubles::real(arrays.tau_s),
            doppler_hz: Doubles::real(arrays.doppler_hz),
            transmitters: arrays.transmitters,
            receivers: arrays.receivers,
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Export {
    json: String,
    links: Vec<Taps>,
    sionna: Option<Sionna>,
    writer: ExportWriter,
}

#[pyfunction]
pub(crate) fn export(
    py: Python,
    scenario: Scenario,
    format: &str,
    carrier: Option<&str>,
    bandwidth: Option<&str>,
    sample_rate: Option<&str>,
    run: &Run,
) -> PyResult<Export> {
    let mut options = ExportOptions::default();
    options.format = format.parse().map_err(|error| bad_argument("format", error))?;
    options.carrier = frequency("carrier", carrier)?;
    options.bandwidth = frequency("bandwidth", bandwidth)?;
    options.sample_rate = frequency("sample_rate", sample_rate)?;
    run.wait(py, move |progress| {
        let export = library::export_with(&scenario.0, &options, progress)?;
        Ok(Export {
            json: json(&*export),
            links: export.links.iter().map(Taps::of).collect(),
            sionna: export.sionna().map(Sionna::of),
            writer: ExportWriter(export.into()),
        })
    })
}
