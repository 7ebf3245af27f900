//! The extension module `feixe._native`, which only the Python package calls.
//!
//! Results cross as the program's JSON, and arrays as their bytes, so a new field needs no code here.

mod buffers;
mod errors;
mod export;
mod jobs;
mod report;
mod run;
mod scenario;
mod sweeps;
mod values;

use std::{ffi::OsString, process::ExitCode};

use pyo3::prelude::*;

/// Runs the program on a command line, and gives its exit status.
#[pyfunction]
fn program(py: Python, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| cli::run(words));
    (0..u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(u8::MAX)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        export::{ExportWriter, export},
        jobs::{Settings, analyze, calibrate, compare, compare_sweeps, coverage, paths, profile, simulate},
        program,
        report::Report,
        run::Run,
        scenario::{Draft, Scenario},
        sweeps::{Reading, Source},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
