//! A model fitted to its measurements.

use std::ops::Deref;

use campaign::{CalibrateOptions, Progress};

use crate::{Report, Result, Scenario};

/// The fitted parameters, the steps that were tried, and how well the model does with and without them.
#[derive(Clone, Debug)]
pub struct Calibration {
    data: campaign::Calibration,
    given: Scenario,
}

/// Fits the smallest model that predicts a scenario's measurements: the measuring system, the clutter, a few materials.
pub fn calibrate(scenario: &Scenario) -> Result<Calibration> {
    calibrate_with(scenario, &CalibrateOptions::default(), &Progress::default())
}

/// Like [`calibrate`], with options, and with a record that another thread may watch or cancel.
pub fn calibrate_with(scenario: &Scenario, options: &CalibrateOptions, progress: &Progress) -> Result<Calibration> {
    let measured = scenario.measured()?;
    let data = progress.cancellable(|| campaign::calibrate(&measured, options, progress))??;
    Ok(Calibration { data, given: scenario.clone() })
}

impl Calibration {
    /// The scenario with the fitted values, and with all its links and comments.
    pub fn fitted(&self) -> Result<Scenario> {
        self.given.draft_from(&self.fitted_text(&self.given, self.given.path())?)?.build()
    }

    /// The results as a page.
    pub fn report(&self) -> Report {
        let measured = self.given.measured();
        let layout = report::Report::of_calibration(self, measured.as_deref().unwrap_or(&self.given));
        Report::new(layout, self.given.inputs())
    }
}

impl Deref for Calibration {
    type Target = campaign::Calibration;

    fn deref(&self) -> &Self::Target {
        &self.data
    }
}
