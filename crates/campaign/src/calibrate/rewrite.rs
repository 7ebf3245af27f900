//! Writes fitted values into the user's own TOML, leaving all else as it is.

use std::path::Path;

use scenario::{Draft, Scenario};

use super::{
    AntennaCorrection, CalibrateError, Calibration, Determination, FittedConstruction, FittedParameter, Quantity,
};
use crate::words::{rounded, significant};

impl Calibration {
    /// The text of the calibrated `scenario` with the fitted values, for a file at `out`. Comments
    /// stay, and the files that it names are found from there.
    pub fn fitted_text(&self, scenario: &Scenario, out: &Path) -> Result<String, CalibrateError> {
        let fitted = Draft::moved(scenario, out, |_| None).and_then(|mut draft| {
            let mut changed =
                self.parameters.iter().filter(|it| it.status != Determination::Fixed && it.value != it.start);
            changed.try_for_each(|parameter| set(&mut draft, parameter))?;
            self.constructions.iter().try_for_each(|construction| rebuild(&mut draft, construction))?;
            self.corrections.iter().try_for_each(|correction| correct(&mut draft, scenario, correction))?;
            Ok(draft.text())
        });
        fitted.map_err(|error| CalibrateError::Rewrite(out.display().to_string(), error.problems()[0].message().into()))
    }
}

fn set(draft: &mut Draft, parameter: &FittedParameter) -> Result<(), scenario::Error> {
    let (key, value) = (&parameter.quantity.to_string(), parameter.value);
    match &parameter.material {
        None if parameter.quantity == Quantity::Delay => {
            draft.set(&["system", "delay"], format!("{} ns", significant(value * 1e9, 10)))
        }
        None if parameter.quantity == Quantity::Clutter => draft.set(&["clutter"], value),
        None => draft.set(&["system", "gain_db"], value),
        Some(name) if parameter.layers.is_empty() => draft.set(&["materials", name, key], value),
        Some(name) => (parameter.layers.iter())
            .try_for_each(|layer| draft.set(&["materials", name, "layers", &(layer - 1).to_string(), key], value)),
    }
}

fn rebuild(
    draft: &mut Draft,
    FittedConstruction { material, wall_type }: &FittedConstruction,
) -> Result<(), scenario::Error> {
    let own_keys =
        ["itu", "permittivity", "conductivity", "permittivity_exponent", "conductivity_exponent", "thickness"];
    for key in own_keys.into_iter().chain(["layers", "faces_up"]) {
        // Most of them are not there.
        draft.remove(&["materials", material, key]).ok();
    }
    draft.set(&["materials", material, "like"], wall_type)
}

fn correct(draft: &mut Draft, scenario: &Scenario, correction: &AntennaCorrection) -> Result<(), scenario::Error> {
    let AntennaCorrection { name, is_transmitter, gain_db, shift_m } = correction;
    let (list, terminals) =
        if *is_transmitter { ("transmitters", &scenario.transmitters) } else { ("receivers", &scenario.receivers) };
    let Some(terminal) = terminals.iter().find(|terminal| terminal.name == *name) else { return Ok(()) };
    if *gain_db != 0.0 {
        draft.set(&["corrections", list, name, "gain_db"], rounded(terminal.gain_db + gain_db, 6))?;
    }
    if *shift_m != [0.0; 3] {
        let shift_m = [0, 1, 2].map(|axis| rounded(terminal.shift_m[axis] + shift_m[axis], 6));
        draft.set(&["corrections", list, name, "shift"], shift_m)?;
    }
    Ok(())
}
