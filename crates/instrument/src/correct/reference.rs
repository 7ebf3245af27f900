//! Removes the measuring system by a sweep of the system alone, or by a sounder's pulse.

use std::{f64::consts::TAU, path::Path};

use channel::{Complex64, Frequency, SPEED_OF_LIGHT_M_S, db_to_amplitude, power_to_db};

use super::{combine, gate, sounder, spacing, spurs};
use crate::{
    Error, Options, ReferenceUse, Sweep,
    error::{Fault, fault, option},
    grid,
    interpolate::{Interpolator, mean_delay_s},
    level::LevelUnit,
    options::expand,
    read::Purpose,
    sweep::Record,
    warning::warning,
};

/// Where the reference is this far under its mean power, dividing by it mostly magnifies noise.
const WEAK_DB: f64 = -30.0;

pub(super) struct Reference<'a> {
    name: &'a Path,
    /// What the user calls it: "reference" or "pulse".
    role: &'static str,
    pub(super) sweep: Sweep,
}

impl<'a> Reference<'a> {
    /// The reference that the options name, if they name one.
    pub(super) fn read(options: &'a Options, purpose: Purpose) -> Result<Option<Self>, Error> {
        let paths = options.reference.as_deref().unwrap_or_default();
        let Some(name) = paths.first() else { return Ok(None) };
        let mut sweep = combine::files(name, &expand(paths)?, &options.for_reference(), purpose)?;
        spurs::treat(&mut sweep, options);
        if let Some(delays) = options.reference_gate {
            let gated = spacing::make_even(&mut sweep, options)
                .and_then(|()| gate::apply(&mut sweep, delays, "reference_gate"));
            gated.map_err(|fault| fault.in_file(name))?;
        }
        Ok(Some(Self { name, role: "reference", sweep }))
    }

    /// The pulse likewise. It is often laid out unlike the responses, so its own heading comes first.
    pub(super) fn read_pulse(options: &'a Options, purpose: Purpose) -> Result<Option<Self>, Error> {
        let paths = options.pulse.as_deref().unwrap_or_default();
        let Some(name) = paths.first() else { return Ok(None) };
        let (files, options) = (expand(paths)?, options.for_reference());
        let read = |options: &Options| combine::files(name, &files, options, purpose);
        // It may be in the same file as they are.
        let by_name = Options { parameter: Some("pulse".to_owned()), ..options.without_layout() };
        let sweep = read(&by_name).or_else(|_| read(&options.without_layout())).or_else(|_| read(&options))?;
        Ok(Some(Self { name, role: "pulse", sweep }))
    }

    /// Puts it on the carrier if it is at baseband. A nominal carrier will not do for one that is not.
    pub(super) fn place(&mut self, carrier_hz: Option<f64>, is_nominal: bool) -> Result<(), Error> {
        let placed = match (carrier_hz, self.sweep.sounding.is_baseband) {
            (Some(carrier_hz), true) => sounder::place(&mut self.sweep, carrier_hz),
            (_, false) if !is_nominal => Ok(()),
            _ => Err(sounder::no_carrier()),
        };
        placed.map_err(|fault| fault.in_file(self.name))
    }

    /// Corrects `sweep`, and returns CLEAN's template if the options ask for one.
    pub(super) fn remove_from(mut self, sweep: &mut Sweep, options: &Options) -> Result<Option<Vec<Complex64>>, Error> {
        let template = self.correct(sweep, options).map_err(|fault| fault.in_file(self.name))?;
        sweep.warnings.absorb(self.sweep.warnings.list);
        Ok(template)
    }

    fn correct(&mut self, sweep: &mut Sweep, options: &Options) -> Result<Option<Vec<Complex64>>, Fault> {
        let role = self.role;
        let gain_db = self.settle_unit(sweep)? + options.reference_loss_db.unwrap_or(0.0);
        let mut system = if sweep.is_profile() { self.flat_values_for(sweep) } else { self.values_for(sweep)? };
        // A record's sum grows with the rate at which it is sampled.
        let [ours, theirs] = [&self.sweep, &*sweep].map(|it| it.sounding.record.and_then(Record::step_s));
        let rates = ours.zip(theirs).map_or(1.0, |(ours, theirs)| ours / theirs);
        let amplitude = db_to_amplitude(gain_db) * rates;
        for (value, &hz) in system.iter_mut().zip(&sweep.hz) {
            *value *= amplitude;
            if let Some(distance_m) = options.reference_distance {
                let inverse = inverse_free_space(hz, distance_m);
                *value *= if self.sweep.has_phase { inverse } else { inverse.norm().into() };
            }
        }
        if sweep.has_phase && !self.sweep.has_phase {
            let delay = option("delay");
            warning!(
                self.sweep.warnings,
                Reference,
                "the {role} has no phase, so the cables' delay stays; set {delay}"
            );
        }
        let power = system.iter().map(Complex64::norm_sqr).sum::<f64>() / system.len() as f64;
        if !power.is_normal() {
            return Err(fault!("the {role} is zero; choose its measured trace with {}", option("parameter")));
        }
        if options.reference_use != Some(ReferenceUse::Template) || sweep.is_profile() {
            self.check_strength(&system, &sweep.hz, power)?;
            sweep.scale(|index, _| system[index].inv());
            return Ok(None);
        }
        if !(sweep.has_phase && self.sweep.has_phase) {
            return Err(fault!("a template needs sweeps with phase; set {} to divide", option("reference_use")));
        }
        let delay_s = mean_delay_s(&sweep.hz, &system);
        let flat = |hz: f64| Complex64::from_polar(power.sqrt().recip(), TAU * hz * delay_s);
        sweep.scale(|_, hz| flat(hz));
        Ok(Some(system.iter().zip(&sweep.hz).map(|(value, &hz)| value * flat(hz)).collect()))
    }

    /// Gives `sweep` the quotient's unit, and returns the gain that puts the reference in the sweep's.
    fn settle_unit(&self, sweep: &mut Sweep) -> Result<f64, Fault> {
        let (ours, theirs, role) = (self.sweep.unit, sweep.unit, self.role);
        let gain_db = match (ours.zero_dbm, theirs.zero_dbm) {
            _ if ours == LevelUnit::RATIO => return Ok(0.0),
            _ if ours == theirs => 0.0,
            (Some(ours_dbm), Some(theirs_dbm)) => ours_dbm - theirs_dbm,
            _ => {
                let (ours, theirs, unit) = (ours.name, theirs.name, option("level_unit"));
                return Err(fault!(
                    "the {role} is in {ours} and the sweep in {theirs}; save both alike, or set {unit}"
                ));
            }
        };
        sweep.unit = LevelUnit::RATIO;
        Ok(gain_db)
    }

    /// Nothing can be divided out of a profile, so this has only the mean power and delay. A profile's energy is spread
    /// over all the band that its samples span, however little of that is kept, and so is the reference's.
    fn flat_values_for(&self, sweep: &Sweep) -> Vec<Complex64> {
        let (Sweep { hz, .. }, values, (first, last)) = (&self.sweep, self.sweep.values(), sweep.ends_hz());
        let step_s = sweep.sounding.record.and_then(Record::step_s);
        let span_hz = step_s.map_or(last - first + grid::mean_step(&sweep.hz), f64::recip);
        let inside = hz.iter().zip(values).filter(|(hz, _)| (*hz - first.midpoint(last)).abs() <= span_hz / 2.0);
        let power = inside.map(|(_, value)| value.norm_sqr()).sum::<f64>() * grid::mean_step(hz) / span_hz;
        let delay_s = mean_delay_s(hz, values);
        sweep.hz.iter().map(|hz| Complex64::from_polar(power.sqrt(), -TAU * hz * delay_s)).collect()
    }

    /// The reference at the frequencies of `sweep`.
    fn values_for(&mut self, sweep: &Sweep) -> Result<Vec<Complex64>, Fault> {
        let (reference, role) = (&mut self.sweep, self.role);
        let slack = grid::slack(&sweep.hz);
        let first = reference.hz.partition_point(|&hz| hz < sweep.hz[0] - slack);
        let same = first..first + sweep.hz.len();
        if reference.hz.get(same.clone()).is_some_and(|hz| grid::is_same(&sweep.hz, hz)) {
            return Ok(reference.values()[same].to_vec());
        }
        if reference.hz[0] > sweep.hz[0] + slack || reference.ends_hz().1 < sweep.ends_hz().1 - slack {
            let (ours, theirs, start, stop) = (reference.extent(), sweep.extent(), option("start"), option("stop"));
            return Err(fault!(
                "the {role} runs from {ours}, but the sweep from {theirs}; narrow the sweep with {start} and {stop}"
            ));
        }
        // A pulse is short, so its spectrum is smooth.
        let step_hz = grid::mean_step(&reference.hz);
        if step_hz > 1.01 * grid::mean_step(&sweep.hz) && reference.has_phase && role != "pulse" {
            warning!(
                reference.warnings,
                Reference,
                "the {role} has coarser steps than the sweep and was interpolated, which is right only if the \
                 system's delay is under {:.0} ns; measure both with the same settings",
                0.9e9 / step_hz
            );
        }
        let known = Interpolator::new(
            reference.hz.iter().copied().zip(reference.values().iter().copied()),
            reference.has_phase,
        );
        Ok(sweep.hz.iter().map(|&hz| known.at(hz)).collect())
    }

    fn check_strength(&mut self, system: &[Complex64], hz: &[f64], mean_power: f64) -> Result<(), Fault> {
        let role = self.role;
        let powers = system.iter().map(Complex64::norm_sqr).zip(hz);
        let Some((least, &hz)) = powers.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
        let (depth_db, place) = (power_to_db(least / mean_power), Frequency::from_hz(hz));
        let remedy = match role {
            "pulse" => format!("narrow the band with {}", option("bandwidth")),
            _ => format!("narrow the band, or set {} to template", option("reference_use")),
        };
        if depth_db < -200.0 {
            return Err(fault!("the {role} is zero at {place}, so nothing can be divided by it; {remedy}"));
        }
        if depth_db < WEAK_DB {
            warning!(
                self.sweep.warnings,
                Reference,
                "the {role} is {:.0} dB under its mean at {place}, where dividing by it magnifies the noise; {remedy}",
                -depth_db
            );
        }
        Ok(())
    }
}

/// One over the response of free space between isotropic antennas.
fn inverse_free_space(hz: f64, distance_m: f64) -> Complex64 {
    let phase_rad = TAU * hz * distance_m / SPEED_OF_LIGHT_M_S;
    Complex64::from_polar(2.0 * phase_rad, phase_rad)
}
