//! The stages of a calibration, in their order.

use analysis::quantile;
use rayon::prelude::*;
use scenario::{Link, Scenario};

use super::{
    CalibrateError, Calibration, FittedConstruction, LeaveOut, advice,
    antennas::{Antennas, Timing},
    delay::Delays,
    error::MAX_PARAMETERS,
    fit::{Fitter, Scope},
    folds::{End, Fold, folds},
    ladder::climb,
    observation::Observation,
    parameters::Space,
    places,
    prediction::{Expected, Simulated, predict},
    ranges::Posterior,
    sample::{Observed, Sample},
    summary::{self, Estimate},
    surrogate::Surrogate,
    target::Target,
};
use crate::{
    Measurements, Progress, Warning,
    words::{ends, list, rounded},
};

/// Positions are taken to so many decimals of a metre, so that no nudge changes which rays are drawn.
const DECIMALS: i32 = 4;

/// The choices that are not in the scenario's `[calibration]`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CalibrateOptions {
    /// Whether to fit each thickness of which the scenario says nothing.
    pub thickness: bool,
    /// Whether to try a gain for each antenna, and a position within its stated uncertainty.
    pub antennas: bool,
    /// What cross-validation leaves out.
    pub leave_out: LeaveOut,
}

/// A measured link that can be fitted to, with the scenario's own prediction of it.
struct Usable<'a> {
    target: &'a Target<'a>,
    observation: Observation,
    before: Simulated,
    expected: Expected,
    timing: Option<Timing>,
}

/// Fits a scenario to its measurements. [`Calibration::fitted_text`] gives the new scenario.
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
    let mut given = scenario.clone();
    for terminal in given.transmitters.iter_mut().chain(&mut given.receivers) {
        terminal.position.apply(|metres| *metres = rounded(*metres, DECIMALS));
    }
    let Measurements { links: sweeps, levels, failures, left_out } = Measurements::load(&given, progress);
    let mut targets: Vec<Target> = sweeps.par_iter().map(|sweeps| Target::of_sweeps(&given, sweeps)).collect();
    targets.extend(levels.iter().map(|level| Target::of_level(&given, level)));

    let (usable, delays, mut notes) = observe(&given, &targets, progress)?;
    if usable.is_empty() {
        let reasons = failures.iter().map(ToString::to_string).chain(left_out.iter().map(ToString::to_string));
        return Err(CalibrateError::NoUsableSweep(reasons.chain(notes).collect()));
    }
    let mut calibration = fit(&given, &space, &usable, delays, options, progress)?;
    notes.append(&mut calibration.notes);
    let warnings = sweeps.iter().flat_map(|measured| Warning::of_reading(&measured.sweep)).chain(left_out).collect();
    progress.end();
    Ok(Calibration { notes, warnings, failures, ..calibration })
}

/// Simulates the scenario as it is, lines each measurement up with that, and says why some cannot be used.
fn observe<'a>(
    given: &Scenario,
    targets: &'a [Target<'a>],
    progress: &Progress,
) -> Result<(Vec<Usable<'a>>, Delays, Vec<String>), CalibrateError> {
    let predicted = predict(given, &targets.iter().collect::<Vec<_>>(), true, progress)?;
    let overlaps = predicted.iter().map(|(_, expected)| expected.as_ref().and_then(|it| it.overlap.as_ref()));
    let delays = Delays::estimate(given, &targets.iter().zip(overlaps).collect::<Vec<_>>());

    let (mut usable, mut unreached, mut silent, mut mute) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, (target, (before, expected))) in targets.iter().zip(predicted).enumerate() {
        let name = || target.sweeps.map_or_else(|| ends(given, target.link), |sweeps| sweeps.file.clone());
        let expected = expected.filter(|expected| expected.profiles[1].iter().any(|&power| power > 0.0));
        match (expected, Observation::new(target, delays.of(index, target))) {
            (None, _) => unreached.push(name()),
            (_, None) => silent.push(name()),
            _ if target.level.is_none() && target.echoes.is_none() => mute.push(name()),
            (Some(expected), Some(observation)) => {
                let late_s =
                    delays.links_s[index].filter(|_| target.is_timed()).map(|own_s| own_s - delays.system.value);
                let timing = late_s.map(|late_s| Timing { late_s, stretch: expected.stretch });
                usable.push(Usable { target, observation, before, expected, timing });
            }
        }
    }
    let notes = [
        (unreached, "nothing reaches the receiver; check the plan, and any limits in [solver]"),
        (silent, "no echo stands above the noise; check that it is the right sweep"),
        (mute, "the level is unknown and there is no phase"),
    ];
    let notes = notes.into_iter().filter(|(names, _)| !names.is_empty());
    Ok((usable, delays, notes.map(|(names, reason)| format!("left out {}: {reason}", list(&names))).collect()))
}

fn fit(
    given: &Scenario,
    space: &Space,
    usable: &[Usable],
    delays: Delays,
    options: &CalibrateOptions,
    progress: &Progress,
) -> Result<Calibration, CalibrateError> {
    let (mut wider, measured) = (given.clone(), usable.iter().map(|it| it.target.link).collect::<Vec<Link>>());
    let candidates = places::add_candidates(&mut wider, &measured);
    let candidates: Vec<Target> = candidates.into_iter().map(|link| Target::unmeasured(&wider, link)).collect();
    let unmeasured: Vec<_> =
        candidates.iter().filter_map(|target| Some((target, Observation::new(target, 0.0)?))).collect();
    let observed =
        usable.iter().map(|it| (it.target, &it.observation)).chain(unmeasured.iter().map(|(target, it)| (*target, it)));
    let observed: Vec<Observed> = observed.map(|(target, observation)| Observed { target, observation }).collect();
    let sample = Sample::new(&wider, &observed, &space.scattering_scene(), progress)?;
    let whole =
        [0, 1].map(|sum| usable.iter().flat_map(|it| it.observation.read(&it.expected.profiles[sum])).collect());
    let surrogate = &Surrogate::new(space, (sample, &observed), (given, whole), progress);

    let end = if options.leave_out == LeaveOut::Transmitter { End::Transmitter } else { End::Receiver };
    let (every, timings): (Vec<usize>, Vec<_>) = usable.iter().map(|it| it.timing).enumerate().unzip();
    let folds = if options.leave_out == LeaveOut::Nothing { Vec::new() } else { folds(surrogate, &every, end) };
    progress.begin("fitting", 1 + folds.len());
    let estimate = |links: &[usize]| {
        let chosen = climb(surrogate, links, end);
        let antennas = options.antennas.then(|| Antennas::fit((given, surrogate), links, &chosen, &timings));
        progress.advance();
        Estimate { chosen, antennas: antennas.unwrap_or_default() }
    };
    let mut whole = estimate(&every);
    let refit = |fold: Fold| (estimate(&fold.seen), fold);
    let folds: Vec<_> = folds.into_par_iter().map(refit).map(|(estimate, fold)| (fold, estimate)).collect();

    let mut notes = Vec::new();
    let (links, corrections) = loop {
        let (fitted, corrections) = whole.apply(given, space, delays.system.value);
        let is_same =
            whole.chosen.fit.point == space.origin() && corrections.is_empty() && fitted.system == given.system;
        let is_same = is_same
            && fitted.scene.materials() == given.scene.materials()
            && fitted.scene.clutter() == given.scene.clutter();
        let targets: Vec<&Target> = usable.iter().map(|it| it.target).collect();
        let after = if is_same { Vec::new() } else { predict(&fitted, &targets, false, progress)? };
        let link = |(index, it): (usize, &Usable)| {
            summary::link(given, observed[index], [&it.before, after.get(index).map_or(&it.before, |(after, _)| after)])
        };
        let mut links: Vec<_> = usable.iter().enumerate().map(link).collect();
        let errors = summary::errors(&links, &[]);
        if !errors.after.is_worse_than(errors.before)
            || (whole.chosen.fit.point == space.origin() && corrections.is_empty())
        {
            summary::cross_validate(&mut links, surrogate, &whole, &folds);
            break (links, corrections);
        }
        notes.push(
            "simulated in full, the fit did worse than the scenario as given, so only the delay was fitted".to_owned(),
        );
        whole.chosen.fit = Fitter::new(surrogate, &surrogate.origin, &every).fit(&Scope::default());
        whole.chosen.rungs.iter_mut().skip(1).for_each(|rung| rung.kept = false);
        (whole.chosen.anchor, whole.antennas) = (surrogate.origin.clone(), Antennas::default());
    };

    let (chosen, posterior) = (&whole.chosen, Posterior::new(surrogate, &every, &whole.chosen));
    let mut parameters = space.describe(&chosen.fit.point, &posterior.deviations);
    parameters.insert(1, delays.system);
    let construction = |&index: &usize| FittedConstruction {
        material: given.scene.materials()[space.constructions[index].material].name.clone(),
        wall_type: space.constructions[index].name,
    };
    let mut calibration = Calibration {
        parameters,
        constructions: chosen.fit.point.constructions.iter().map(construction).collect(),
        corrections,
        ladder: [&chosen.rungs[..], &whole.antennas.rungs].concat(),
        converged: chosen.fit.has_converged,
        advice: Vec::new(),
        places: places::suggest(&wider, surrogate, every.len(), chosen, &posterior),
        errors: summary::errors(&links, &folds),
        links,
        window_s: quantile(usable.iter().filter_map(|it| it.observation.extent_s()), 0.5),
        coherent: chosen.fit.coherence > 0.5,
        left_out: if folds.is_empty() { LeaveOut::Nothing } else { end.left_out() },
        notes,
        warnings: Vec::new(),
        failures: Vec::new(),
    };
    calibration.advice = advice::limits(&calibration, surrogate, chosen, options.antennas);
    let phaseless = usable.iter().filter(|it| it.target.sweeps.is_some() && it.target.echoes.is_none()).count();
    calibration.notes.extend(advice::notes(&calibration, options.leave_out, options.antennas, phaseless));
    Ok(calibration)
}
