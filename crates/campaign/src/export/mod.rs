//! A scenario's channel in the forms that link simulators take.
//!
//! Each of them holds a path's gain constant, so an export is for one carrier and bandwidth, and is set against the
//! true H(f) there.

mod deepmimo;
mod delay_line;
mod options;
mod rays;
mod sionna;

use std::{
    collections::HashMap,
    f64::consts::TAU,
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use channel::{Band, Complex64, Frequency, Response, power_to_db};
pub use delay_line::DelayLine;
use files::{FileNames, Outputs, WriteError};
use options::Window;
pub use options::{ExportError, ExportFormat, ExportOptions};
pub use rays::Ray;
use scenario::{Device, Link, Scenario};
use serde::Serialize;
pub use sionna::SionnaArrays;

use crate::{Model, Progress, Warning, words::count};

/// The most rays of an export, which take about 2 GB.
const MAX_RAYS: usize = 10_000_000;
/// An export that errs by more than this gets a warning.
const POOR_DB: f64 = -20.0;
/// The least error that is stated.
const EXACT_DB: f64 = -300.0;

/// A scenario's links as a link simulator takes them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Export {
    /// The scenario's name.
    pub name: String,
    /// Whom it is for.
    pub format: ExportFormat,
    /// Where each amplitude holds.
    #[serde(rename = "carrier_hz")]
    pub carrier: Frequency,
    /// The width about the carrier over which the errors are taken.
    #[serde(rename = "bandwidth_hz")]
    pub bandwidth: Frequency,
    /// That of the tapped delay lines.
    #[serde(rename = "sample_rate_hz", skip_serializing_if = "Option::is_none")]
    pub sample_rate: Option<Frequency>,
    /// The largest of the links' errors.
    pub worst_error_db: Option<f64>,
    /// The most rays that one link has.
    pub most_rays: usize,
    /// The links, in the order of the job.
    pub links: Vec<ExportedLink>,
    /// What may spoil it.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    devices: [Vec<Device>; 2],
}

/// One link of an [`Export`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExportedLink {
    /// Its ends in the scenario.
    #[serde(skip)]
    pub link: Link,
    /// The transmitter's name.
    pub transmitter: String,
    /// The receiver's name.
    pub receiver: String,
    /// Where the two are.
    #[serde(skip)]
    pub positions_m: [[f64; 3]; 2],
    /// How many of its rays are exact paths.
    pub paths: usize,
    /// How many are taps of the tail.
    pub tail_taps: usize,
    /// The power of the difference from the true H(f) over the bandwidth, relative to that of H(f); undefined where
    /// nothing arrives.
    pub error_db: Option<f64>,
    /// The exact paths and then the tail's taps, less the weakest that together are 70 dB down. A delay line replaces them.
    #[serde(skip)]
    pub rays: Vec<Ray>,
    /// The same at the sample rate, in that format.
    #[serde(skip)]
    pub delay_line: Option<DelayLine>,
}

/// Traces a scenario's links, and puts them into a form for another tool.
pub fn export(scenario: &Scenario, options: &ExportOptions, progress: &Progress) -> Result<Export, ExportError> {
    let window = Window::of(scenario, options)?;
    progress.begin("preparing", 0);
    let links = options.links.clone().unwrap_or_else(|| scenario.links());
    let model = Model::new(scenario)?.reusing(options.traces.as_ref());
    let predictor = model.predictor(scenario.band).at_carrier(window.carrier);
    let shared = match options.format {
        ExportFormat::Sionna => sionna::shared_paths(scenario, &model, &predictor, &links, progress)?,
        _ => HashMap::new(),
    };
    let (total, file) = (AtomicUsize::new(0), scenario.path().display().to_string());
    let each = |index: usize, paths| {
        (total.load(Relaxed) <= MAX_RAYS).then_some(())?;
        let (link, prediction) = (links[index], predictor.predict(links[index], paths));
        let mut rays = rays::of(scenario, &predictor, link, &prediction, shared.get(&link).map(|paths| &paths[..]));
        let delay_line = window.sample_rate.map(|rate| DelayLine::of(&rays, rate));
        let taps = delay_line.as_ref().map_or_else(
            || rays.iter().map(|ray| (ray.delay_s, ray.amplitude)).collect(),
            |line| line.iter().collect(),
        );
        let ((from, to), paths) = (scenario.ends(link), rays.iter().filter(|ray| !ray.is_of_tail).count());
        let (tail_taps, error_db) = (rays.len() - paths, error_db(taps, &prediction.response, &window));
        if delay_line.is_some() {
            rays = Vec::new();
        }
        total.fetch_add(rays.len() + delay_line.as_ref().map_or(0, |line| line.taps.len() / 8), Relaxed);
        let (transmitter, receiver) = (from.name.clone(), to.name.clone());
        let positions_m = [from.position.into(), to.position.into()];
        Some(ExportedLink { link, transmitter, receiver, positions_m, paths, tail_taps, error_db, rays, delay_line })
    };
    let links: Option<Vec<_>> = model.trace(&links, progress, each)?.into_iter().collect();
    let links = links.filter(|_| total.load(Relaxed) <= MAX_RAYS).ok_or(ExportError::TooLarge(file.clone()))?;
    let most_rays = links.iter().map(|link| link.paths + link.tail_taps).max().unwrap_or(0);

    let poor = links.iter().filter(|link| link.error_db.is_some_and(|db| db > POOR_DB)).count();
    let remedy = if window.sample_rate.is_some() {
        "narrow the bandwidth, or raise the sample rate"
    } else {
        "narrow the bandwidth"
    };
    let message =
        format!("the export is less than {} dB from the true H(f) on {}; {remedy}", -POOR_DB, count(poor, "link"));
    let export = Export {
        name: scenario.name.clone(),
        format: options.format,
        carrier: window.carrier,
        bandwidth: window.bandwidth,
        sample_rate: window.sample_rate,
        worst_error_db: links.iter().filter_map(|link| link.error_db).reduce(f64::max),
        most_rays,
        links,
        warnings: Vec::from_iter((poor > 0).then(|| Warning { kind: "export_error", file: file.clone(), message })),
        devices: scenario.devices(),
    };
    // The files' arrays are padded to the longest link, and in Sionna's to the largest array.
    let padded = match options.format {
        ExportFormat::Sionna => sionna::Axes::of(&export).links().saturating_mul(most_rays),
        ExportFormat::DeepMimo => export.links.len() * most_rays,
        ExportFormat::Tdl => 0,
    };
    if padded > 4 * MAX_RAYS { Err(ExportError::TooLarge(file)) } else { Ok(export) }
}

/// `taps` are delays, each with its term of H at the carrier.
fn error_db(taps: Vec<(f64, Complex64)>, truth: &Response, window: &Window) -> Option<f64> {
    let (band, wanted): (Band, _) = (truth.band(), &truth.values()[window.samples.clone()]);
    let (mut missed, first_hz) = (wanted.to_vec(), band.frequency(window.samples.start).hz() - window.carrier.hz());
    for (delay_s, amplitude) in taps {
        let (mut term, turn) =
            (amplitude * Complex64::cis(-TAU * first_hz * delay_s), Complex64::cis(-TAU * band.step_hz() * delay_s));
        for value in &mut missed {
            *value -= term;
            term *= turn;
        }
    }
    let power = |values: &[Complex64]| values.iter().map(Complex64::norm_sqr).sum::<f64>();
    (power(wanted) > 0.0).then(|| power_to_db(power(&missed) / power(wanted)).max(EXACT_DB))
}

impl Export {
    /// The arrays that Sionna's link simulator takes, if it was made for that.
    pub fn sionna(&self) -> Option<SionnaArrays> {
        (self.format == ExportFormat::Sionna).then(|| SionnaArrays::of(self))
    }

    /// Writes it into a folder, and gives the file or folder that the other tool opens.
    pub fn write(&self, folder: &Path, outputs: &Outputs) -> Result<PathBuf, WriteError> {
        let stem = FileNames::default().stem(&self.name.to_lowercase().replace(' ', "_"));
        match self.format {
            ExportFormat::DeepMimo => {
                let folder = folder.join("deepmimo_scenarios").join(stem);
                deepmimo::write(self, &folder, outputs).map(|()| folder)
            }
            ExportFormat::Sionna => {
                let file = folder.join(format!("{stem}.npz"));
                outputs.write_with(&file, |out| SionnaArrays::of(self).write(self, out)).map(|()| file)
            }
            ExportFormat::Tdl => {
                let mut names = FileNames::default();
                let mut file = |link: &ExportedLink| {
                    folder.join(names.stem(&format!("{}_{}", link.transmitter, link.receiver)) + ".csv")
                };
                let files: Vec<PathBuf> = self.links.iter().map(&mut file).collect();
                files.iter().try_for_each(|file| outputs.check(file))?;
                for (link, file) in self.links.iter().zip(&files) {
                    outputs.write_with(file, |out| link.delay_line.iter().try_for_each(|line| line.write_csv(out)))?;
                }
                Ok(folder.to_owned())
            }
        }
    }
}
