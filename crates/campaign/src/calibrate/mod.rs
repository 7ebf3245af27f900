//! Fits the materials and the measuring system to the sweeps.

mod delay;
mod fit;
mod misfit;
mod observation;
mod parameters;
mod result;
mod rewrite;
mod score;
mod solver;
mod summary;
mod surrogate;
mod target;
mod validate;

use analysis::quantile;
pub use result::{
    Calibration, Determination, FitError, FitErrors, FittedLink, FittedParameter, FittedProfile, LeaveOut, LinkFigures,
    Quantity,
};
use scenario::{Link, Scenario};

use self::{fit::Fitter, observation::Observation, parameters::Space, summary::Summary, target::Target};
use crate::{Measurements, Model, ModelError, Progress, Warning};

/// The most parameters that may be free at once.
const MAX_PARAMETERS: usize = 400;

/// The choices that are not in the scenario's `[calibration]`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CalibrateOptions {
    /// Whether to fit each thickness of which the scenario says nothing.
    pub thickness: bool,
    /// What cross-validation leaves out.
    pub leave_out: LeaveOut,
}

/// Why a scenario could not be calibrated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrateError {
    /// The scenario in this file names no sweeps.
    #[error("{0}: there is nothing to fit to; add [[measurements]] with a `receiver` and a `file`")]
    NoMeasurements(String),
    /// No sweep can be used, for these reasons.
    #[error("no sweep is left to fit to:\n{}", .0.join("\n"))]
    NoUsableSweep(Vec<String>),
    /// The scenario in this file leaves so many parameters free.
    #[error(
        "{0}: {1} parameters are free, and at most {MAX_PARAMETERS} may be; set some to \"fixed\" in [calibration]"
    )]
    TooManyParameters(String, usize),
    /// The scenario could not be traced.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The fitted scenario could not be made for this file, for this reason.
    #[error("{0}: the fitted scenario cannot be written there: {1}")]
    Rewrite(String, String),
}

/// Fits a scenario's materials, gain and delay to its measurements. [`Calibration::fitted_text`] gives the new scenario.
pub fn calibrate(
    scenario: &Scenario,
    options: &CalibrateOptions,
    progress: &Progress,
) -> Result<Calibration, CalibrateError> {
    let (file, space) = (scenario.path().display().to_string(), Space::new(scenario, options.thickness));
    if scenario.measurements.is_empty() {
        return Err(CalibrateError::NoMeasurements(file));
    }
    if space.free.len() > MAX_PARAMETERS {
        return Err(CalibrateError::TooManyParameters(file, space.free.len()));
    }
    let Measurements { links: measured, failures, .. } = Measurements::load(scenario, progress);
    let model = Model::new(scenario)?;
    if space.free.iter().any(|parameter| parameter.quantity == Quantity::Scattering) {
        model.check_tail()?;
    }
    let links: Vec<Link> = measured.iter().map(|measured| measured.link).collect();
    let all = model.trace(&links, progress, |index, paths| Target::new(scenario, &measured[index], paths))?;

    let first_delay = fit::system_delay(scenario, &all.iter().collect::<Vec<_>>(), &space.start());
    let delay_s = first_delay.map_or(scenario.system.delay_s, |delay| delay.value_s);
    let extents_s = all.iter().filter_map(|target| Observation::new(target, delay_s, f64::INFINITY).extent_s());
    let window_s = quantile(extents_s, 0.5).unwrap_or(f64::INFINITY);

    let (mut targets, mut notes) = (Vec::new(), Vec::new());
    for (target, file) in all.iter().zip(measured.iter().map(|measured| &measured.file)) {
        if target.paths.is_empty() {
            notes.push(format!(
                "{file} is left out: no path reaches its receiver; raise `max_interactions` or check the plan"
            ));
        } else if !Observation::new(target, delay_s, window_s).has_signal() {
            notes.push(format!("{file} is left out: no echo stands above its noise; check that it is the right sweep"));
        } else {
            targets.push(target);
        }
    }
    if targets.is_empty() {
        return Err(CalibrateError::NoUsableSweep(failures.iter().map(ToString::to_string).chain(notes).collect()));
    }

    let fitter = Fitter { scenario, space: &space, window_s, progress };
    progress.begin("fitting", fit::ROUNDS);
    let fit = fitter.fit(&targets);
    let groups = validate::groups(&targets, options.leave_out);
    progress
        .begin("cross-validating", if groups.len() > validate::MAX_REFITS { 0 } else { groups.len() * fit::ROUNDS });
    let folds = validate::folds(&fitter, &targets, &fit, groups);

    progress.begin("predicting", 2 + folds.len());
    let summary = Summary { fitter: &fitter, model: &model, targets: &targets, fit: &fit, folds: &folds };
    let warnings = measured.iter().flat_map(|measured| Warning::of_reading(&measured.sweep)).collect();
    let calibration = summary.finish(options.leave_out, notes, warnings, failures);
    progress.end();
    Ok(calibration)
}
