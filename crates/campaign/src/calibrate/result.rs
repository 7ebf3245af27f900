//! What a calibration found.

use std::fmt;

use serde::Serialize;

/// The fitted parameters, and how well the model does with and without them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Calibration {
    /// The system's gain and delay, then each material's parameters, then the clutter.
    pub parameters: Vec<FittedParameter>,
    /// The materials that a built-in wall type has replaced.
    pub constructions: Vec<FittedConstruction>,
    /// The antennas whose own gain or position has changed.
    pub corrections: Vec<AntennaCorrection>,
    /// The steps that were tried, in their order. It is empty if no antenna could be left out.
    pub ladder: Vec<Rung>,
    /// Whether the search reached its minimum.
    pub converged: bool,
    /// What limits the fit, in plain sentences.
    pub advice: Vec<String>,
    /// Where more measurements would narrow the model most.
    pub places: Vec<SuggestedPlace>,
    /// The errors over the campaign.
    pub errors: FitErrors,
    /// The measured links.
    pub links: Vec<FittedLink>,
    /// How long after the direct delay the median sweep stands clear of its noise. `None` if no sweep has phase.
    pub window_s: Option<f64>,
    /// Whether the measurements bear out most of the interference between the exact paths.
    pub coherent: bool,
    /// What was left out, one at a time, for the cross-validated figures.
    pub left_out: LeaveOut,
    /// What the user should know, in plain sentences.
    pub notes: Vec<String>,
    /// What is suspect in the sweeps.
    pub warnings: Vec<crate::Warning>,
    /// The sweeps that could not be read, and so took no part.
    pub failures: Vec<crate::Failure>,
}

/// A step towards a larger model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    /// Nothing but the delay is fitted.
    AsGiven,
    /// The measuring system's gain. Its delay is fitted before any step, and always kept.
    GainAndDelay,
    /// The scenario's share of clutter.
    Clutter,
    /// The few parameters of materials that matter most to the links.
    Materials,
    /// Built-in wall types in place of materials.
    Constructions,
    /// A gain for each transmitter.
    TransmitterGains,
    /// A gain for each receiver.
    ReceiverGains,
    /// Each transmitter's position, within its uncertainty.
    TransmitterPositions,
    /// Each receiver's position, within its uncertainty.
    ReceiverPositions,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::AsGiven => "as given",
            Self::GainAndDelay => "gain",
            Self::Clutter => "clutter",
            Self::Materials => "materials",
            Self::Constructions => "constructions",
            Self::TransmitterGains => "transmitters' gains",
            Self::ReceiverGains => "receivers' gains",
            Self::TransmitterPositions => "transmitters' positions",
            Self::ReceiverPositions => "receivers' positions",
        })
    }
}

/// One step, on top of those kept before it, as it does at antennas that it has not seen.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Rung {
    /// What it adds.
    pub step: Step,
    /// Whether it is part of the fitted model.
    pub kept: bool,
    /// Which antennas were left out to judge it.
    pub left_out: LeaveOut,
    /// The errors of the expected profiles there. A step of positions has none, since delays judge it.
    pub errors: Option<FitError>,
    /// The share of the squared error that it removes there.
    pub improvement: Option<f64>,
}

/// A material that is better explained as a built-in wall type.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedConstruction {
    /// The material's name.
    pub material: String,
    /// The wall type's.
    pub wall_type: &'static str,
}

/// What the fit adds to one antenna.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AntennaCorrection {
    /// Its name.
    pub name: String,
    /// Otherwise it is a receiver.
    pub is_transmitter: bool,
    /// To its gain.
    pub gain_db: f64,
    /// To its position.
    pub shift_m: [f64; 3],
}

/// A link that is worth measuring.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SuggestedPlace {
    /// The transmitter's name.
    pub transmitter: String,
    /// Where to put the receiver.
    pub position_m: [f64; 3],
    /// The standard deviation that the parameters' own give the power there, once the places before it are measured.
    pub uncertainty_db: f64,
}

/// What cross-validation leaves out, one at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LeaveOut {
    /// All links of a receiver.
    #[default]
    Receiver,
    /// All links of a transmitter.
    Transmitter,
    /// There is no cross-validation.
    Nothing,
}

impl fmt::Display for LeaveOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Receiver => "receiver",
            Self::Transmitter => "transmitter",
            Self::Nothing => "nothing",
        })
    }
}

/// What a parameter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The measuring system's gain, in decibels.
    Gain,
    /// The measuring system's delay, in seconds.
    Delay,
    /// Relative permittivity at 1 GHz.
    Permittivity,
    /// Conductivity at 1 GHz, in siemens per metre.
    Conductivity,
    /// A layer's thickness, in metres.
    Thickness,
    /// The scattering coefficient.
    Scattering,
    /// The share of clutter, where no room or material has its own.
    Clutter,
}

impl Quantity {
    /// The unit of its values, which is empty for a ratio.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Gain => "dB",
            Self::Delay => "s",
            Self::Conductivity => "S/m",
            Self::Thickness => "m",
            Self::Permittivity | Self::Scattering | Self::Clutter => "",
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gain => "gain",
            Self::Delay => "delay",
            Self::Permittivity => "permittivity",
            Self::Conductivity => "conductivity",
            Self::Thickness => "thickness",
            Self::Scattering => "scattering",
            Self::Clutter => "clutter",
        })
    }
}

/// How much the sweeps say about a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Determination {
    /// Two standard deviations are within a tenth of the value, or within 0.8 dB, 0.5 ns or 0.05 of clutter.
    Determined,
    /// The sweeps narrow it down, but less than that.
    Weak,
    /// The measurements add little to the prior, so it keeps the scenario's value.
    Undetermined,
    /// The fit stopped at one of its bounds.
    AtBound,
    /// It was not fitted.
    Fixed,
}

impl fmt::Display for Determination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Determined => "determined",
            Self::Weak => "weak",
            Self::Undetermined => "undetermined",
            Self::AtBound => "at bound",
            Self::Fixed => "fixed",
        })
    }
}

/// One parameter, in the unit of its [`Quantity`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedParameter {
    /// The material's name, or `None` for the measuring system and the clutter.
    pub material: Option<String>,
    /// The layers that share it, counted from one. Empty unless the material has several.
    pub layers: Vec<usize>,
    /// What it measures.
    pub quantity: Quantity,
    /// The scenario's value.
    pub start: f64,
    /// The fitted value.
    pub value: f64,
    /// One standard deviation below the value.
    pub low: f64,
    /// One standard deviation above the value.
    pub high: f64,
    /// How much the sweeps say about it.
    pub status: Determination,
}

impl FittedParameter {
    /// Whether it belongs to no material, or the measurements say something of it.
    pub fn is_noteworthy(&self) -> bool {
        self.material.is_none() || !matches!(self.status, Determination::Fixed | Determination::Undetermined)
    }

    /// What it belongs to: "system", "building", "brick" or "stud wall, layer 1+3".
    pub fn owner(&self) -> String {
        let name =
            self.material.as_deref().unwrap_or(if self.quantity == Quantity::Clutter { "building" } else { "system" });
        let layers: Vec<String> = self.layers.iter().map(usize::to_string).collect();
        if layers.is_empty() { name.to_owned() } else { format!("{name}, layer {}", layers.join("+")) }
    }
}

/// The errors of each model over the campaign.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FitErrors {
    /// The scenario as it was given.
    pub before: FitError,
    /// The fitted scenario.
    pub after: FitError,
    /// Each link predicted by a fit that did not see it.
    pub cross_validated: Option<FitError>,
    /// No tracing: a log-distance law for power, and one delay spread for all links.
    pub baseline: Option<FitError>,
    /// The baseline, with the same links left out.
    pub baseline_cross_validated: Option<FitError>,
}

/// Predicted against measured, over the links for which both exist.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FitError {
    /// The mean of predicted minus measured power.
    pub power_bias_db: Option<f64>,
    /// The root of the mean squared power error.
    pub power_rmse_db: Option<f64>,
    /// The median of |predicted / measured − 1| for the RMS delay spread.
    pub delay_spread_error: Option<f64>,
}

/// One measured link, before and after.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedLink {
    /// The transmitter's name.
    pub transmitter: String,
    /// The receiver's name.
    pub receiver: String,
    /// The distance between them.
    pub distance_m: f64,
    /// The sweep.
    pub measured: LinkFigures,
    /// The scenario as it was given.
    pub before: LinkFigures,
    /// The fitted scenario.
    pub after: LinkFigures,
    /// A fit that did not see this link.
    pub cross_validated: Option<LinkFigures>,
    /// The smoothed delay profiles, which are empty for a sweep without phase.
    pub profile: FittedProfile,
}

/// The figures of a windowed delay profile, less its noise and as far as they show through that.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct LinkFigures {
    /// The power.
    pub power_db: Option<f64>,
    /// The RMS delay spread.
    pub rms_delay_spread_s: Option<f64>,
}

impl LinkFigures {
    /// From the natural logarithms of the power and of the spread in seconds.
    pub(super) fn of_logarithms(power: Option<f64>, spread: Option<f64>) -> Self {
        Self {
            power_db: power.map(|power| power * 10.0 / std::f64::consts::LN_10),
            rms_delay_spread_s: spread.map(f64::exp),
        }
    }
}

/// Smoothed delay profiles as the fit sees them: power per sample, with the measured noise on both sides.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FittedProfile {
    /// The delay of each bin, without the system's.
    pub delay_s: Vec<f64>,
    /// The sweep.
    pub measured_db: Vec<f64>,
    /// The scenario as it was given.
    pub before_db: Vec<f64>,
    /// The fitted scenario.
    pub after_db: Vec<f64>,
}
