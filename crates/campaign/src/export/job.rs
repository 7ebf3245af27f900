//! From a scenario to rays, and their error against the true H(f).

use std::{
    collections::HashMap,
    f64::consts::TAU,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use channel::{Band, Complex64, Response, power_to_db};
use scenario::Scenario;

use super::{DelayLine, Export, ExportError, ExportFormat, ExportOptions, ExportedLink, options::Window, rays, sionna};
use crate::{Model, Progress, Warning, words::count};

/// The most rays of an export, which take about 2 GB.
const MAX_RAYS: usize = 10_000_000;
/// An export that errs by more than this gets a warning.
const POOR_DB: f64 = -20.0;
/// The least error that is stated.
const EXACT_DB: f64 = -300.0;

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
