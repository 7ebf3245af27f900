//! Writes fitted values into the user's own TOML, leaving all else as it is.

use std::path::Path;

use scenario::{Draft, Scenario};

use super::{CalibrateError, Calibration, Determination, FittedParameter, Quantity};
use crate::words::significant;

impl Calibration {
    /// The text of the calibrated `scenario` with the fitted values, for a file at `out`. Comments
    /// stay, and the files that it names are found from there.
    pub fn fitted_text(&self, scenario: &Scenario, out: &Path) -> Result<String, CalibrateError> {
        let fitted = Draft::moved(scenario, out, |_| None).and_then(|mut draft| {
            let mut changed =
                self.parameters.iter().filter(|it| it.status != Determination::Fixed && it.value != it.start);
            changed.try_for_each(|parameter| set(&mut draft, parameter))?;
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
        None => draft.set(&["system", "gain_db"], value),
        Some(name) if parameter.layers.is_empty() => draft.set(&["materials", name, key], value),
        Some(name) => (parameter.layers.iter())
            .try_for_each(|layer| draft.set(&["materials", name, "layers", &(layer - 1).to_string(), key], value)),
    }
}
