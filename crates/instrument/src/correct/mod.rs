//! From sweep to channel: the corrections, in their order.

mod combine;
pub(crate) mod gate;
mod reference;
mod sounder;
mod spacing;
mod spurs;

use std::{
    f64::consts::TAU,
    path::{Path, PathBuf},
};

use channel::{Band, Complex64, db_to_amplitude, power_to_db};
use reference::Reference;

use crate::{
    Error, Options, Sweep,
    error::{Fault, fault, option},
    level::LevelUnit,
    read::Purpose,
    sweep::Record,
    warning::warning,
};

/// A mean gain above this is no passive link's, even with several strong echoes of unit size.
const PASSIVE_DB: f64 = 10.0;

/// What the caller needs of the frequencies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grid {
    Any,
    Uniform,
}

pub(crate) struct Corrected {
    pub(crate) sweep: Sweep,
    /// CLEAN's template, if one was asked for.
    pub(crate) template: Option<Vec<Complex64>>,
    /// The repeats as they were before the gate, if there is one.
    pub(crate) ungated: Option<Vec<Vec<Complex64>>>,
}

/// The corrected sweep of some files. Faults that belong to no single file are reported under `name`.
pub(crate) fn channel(
    name: &Path,
    files: &[PathBuf],
    options: &Options,
    within: Option<Band>,
    grid: Grid,
) -> Result<Corrected, Error> {
    let named = |fault: Fault| fault.in_file(name);
    let mut sweep = combine::files(name, files, options, Purpose::Channel)?;
    if sweep.is_profile() && grid == Grid::Any {
        return Err(named(fault!("a power delay profile has no phase, and so no H(f) to write; analyze it as it is")));
    }
    let purpose = Purpose::System { is_baseband: sweep.sounding.is_baseband };
    let (mut pulse, mut reference) = (Reference::read_pulse(options, purpose)?, Reference::read(options, purpose)?);
    let stated_hz = sounder::carrier_hz(&mut sweep, options, within);
    let is_nominal = stated_hz.is_none() && sweep.sounding.is_baseband;
    if is_nominal && grid == Grid::Any {
        return Err(named(sounder::no_carrier()));
    }
    let carrier_hz = stated_hz.or_else(|| is_nominal.then(|| sounder::nominal_carrier_hz(&mut sweep)));
    carrier_hz.map_or(Ok(()), |carrier_hz| sounder::place(&mut sweep, carrier_hz)).map_err(named)?;
    pulse.iter_mut().chain(&mut reference).try_for_each(|system| system.place(carrier_hz, is_nominal))?;
    let shape = pulse_shape(&mut sweep, pulse.as_ref(), reference.as_ref()).map_err(named)?;
    sounder::keep_usable(&mut sweep, shape, carrier_hz, options).map_err(named)?;
    spacing::crop(&mut sweep, options, within).map_err(named)?;
    spurs::treat(&mut sweep, options);
    if grid == Grid::Uniform || options.resample == Some(true) || options.gate.is_some() {
        spacing::make_even(&mut sweep, options).map_err(named)?;
    }
    if let Some(pulse) = pulse {
        pulse.remove_from(&mut sweep, &Options::default())?;
    }
    let template = match reference {
        Some(reference) => reference.remove_from(&mut sweep, options)?,
        None => {
            warn_of_unused(&mut sweep, options);
            None
        }
    };
    remove_fixed(&mut sweep, options).map_err(named)?;
    if !sweep.repeats.iter().flatten().all(|value| value.norm_sqr() < 1e120) {
        return Err(named(fault!("the corrected levels are beyond any real one; check the reference and the gains")));
    }
    warn_of_gain(&mut sweep);
    let ungated = options.gate.map(|_| sweep.repeats.clone());
    if let Some(delays) = options.gate {
        gate::apply(&mut sweep, delays, "gate").map_err(named)?;
    }
    Ok(Corrected { sweep, template, ungated })
}

/// The sweep that shows the sounder's pulse: the pulse itself, or a reference that was recorded like the response.
fn pulse_shape<'a>(
    sweep: &mut Sweep,
    pulse: Option<&'a Reference>,
    reference: Option<&'a Reference>,
) -> Result<Option<&'a Sweep>, Fault> {
    let is_sampled = |sweep: &Sweep| matches!(sweep.sounding.record, Some(Record::Samples { .. }));
    let (key, recorded) = (option("pulse"), reference.map(|it| &it.sweep).filter(|it| is_sampled(it)));
    match (pulse, recorded) {
        (Some(_), Some(_)) => Err(fault!("a reference against delay holds the pulse already; leave out {key}")),
        (None, None) if is_sampled(sweep) => {
            warning!(
                sweep.warnings,
                Assumption,
                "the samples were taken as the channel's taps, so any pulse that shaped them stays in the level and \
                 the spectrum; divide it out with {key}"
            );
            Ok(None)
        }
        _ => Ok(pulse.map(|it| &it.sweep).or(recorded)),
    }
}

fn warn_of_gain(sweep: &mut Sweep) {
    let gain_db = power_to_db(sweep.mean_power());
    if sweep.unit == LevelUnit::RATIO && gain_db > PASSIVE_DB {
        let [columns, unit, gain] = ["columns", "level_unit", "gain_db"].map(option);
        warning!(
            sweep.warnings,
            Implausible,
            "the mean level is {gain_db:+.0} dB, which a passive link cannot gain; if it is a loss or in another \
             unit, set {columns} or {unit}, and if the system amplifies, set {gain}"
        );
    }
}

/// Removes the generator's level, and a fixed gain and delay.
fn remove_fixed(sweep: &mut Sweep, options: &Options) -> Result<(), Fault> {
    let mut gain_db = options.gain_db.unwrap_or(0.0);
    match (options.generator_dbm, sweep.unit.zero_dbm) {
        (None, _) => {}
        (Some(generator_dbm), Some(zero_dbm)) => {
            gain_db += generator_dbm - zero_dbm;
            sweep.unit = LevelUnit::RATIO;
        }
        (Some(_), None) if sweep.unit == LevelUnit::RATIO => {
            let (generator, unit) = (option("generator_dbm"), option("level_unit"));
            warning!(
                sweep.warnings,
                Assumption,
                "{generator} was not applied, since the levels are already a ratio in dB; if they are dBm, set {unit}"
            );
        }
        (Some(_), None) => {
            let (unit, reference) = (sweep.unit(), option("reference"));
            return Err(fault!(
                "levels in {unit} are not a power that the generator's can be taken from; set {reference}"
            ));
        }
    }
    let delay_s = options.delay.map_or(0.0, |delay| delay.seconds());
    if gain_db != 0.0 || delay_s != 0.0 {
        let amplitude = db_to_amplitude(-gain_db);
        sweep.scale(|_, hz| Complex64::from_polar(amplitude, TAU * hz * delay_s));
    }
    Ok(())
}

fn warn_of_unused(sweep: &mut Sweep, options: &Options) {
    let given = [
        ("reference_distance", options.reference_distance.is_some()),
        ("reference_loss_db", options.reference_loss_db.is_some()),
        ("reference_gate", options.reference_gate.is_some()),
        ("reference_use", options.reference_use.is_some()),
    ];
    for (key, _) in given.into_iter().filter(|&(_, is_given)| is_given) {
        warning!(sweep.warnings, Reference, "{} has no effect without {}", option(key), option("reference"));
    }
}
