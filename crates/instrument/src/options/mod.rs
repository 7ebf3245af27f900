//! How a sweep is read and corrected. One type serves the command line and scenarios.

mod held;
mod paths;
mod values;

use std::path::Path;

use channel::Frequency;
pub use held::HeldFiles;
pub use paths::Files;
pub(crate) use paths::expand;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use values::NumberOrText;
pub use values::{Average, Columns, Delay, Interval, ReferenceUse};

use crate::{error::some_of, frequency_unit::FrequencyUnit, level::LevelUnit};

#[cfg(feature = "clap")]
const READING: &str = "Reading sweeps";
#[cfg(feature = "clap")]
const SOUNDING: &str = "Impulse responses";
#[cfg(feature = "clap")]
const CORRECTING: &str = "Correcting sweeps";

/// Declares the options once, for the struct, its keys and the merging of defaults.
macro_rules! options {
    ($(
        $(#[doc = $doc:literal])* $(#[arg $flag:tt])* $(#[schemars $schema:tt])?
        $key:ident: Option<$type:ty>,
    )*) => {
        /// How a sweep is read and corrected.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[cfg_attr(feature = "clap", derive(clap::Args))]
        #[cfg_attr(feature = "clap", command(about = None, long_about = None), group(id = "sweep_options"))]
        #[schemars(rename = "SweepOptions")]
        #[non_exhaustive]
        pub struct Options {
            $($(#[doc = $doc])* $(#[cfg_attr(feature = "clap", arg $flag)])* $(#[schemars $schema])?
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub $key: Option<$type>,)*
            /// Files in memory, which are read in place of any on the disk.
            #[cfg_attr(feature = "clap", arg(skip))]
            #[serde(skip)]
            pub held: HeldFiles,
        }

        impl Options {
            /// The name of every option in a scenario.
            pub const KEYS: &[&str] = &[$(stringify!($key)),*];

            /// These options, with those that are not set taken from `defaults`.
            #[must_use]
            pub fn or(&self, defaults: &Self) -> Self {
                Self {
                    $($key: self.$key.as_ref().or(defaults.$key.as_ref()).cloned(),)*
                    held: self.held.or(&defaults.held),
                }
            }
        }
    };
}

options! {
    /// The trace to read: an S-parameter, a trace's name or its number. By default S21, or else the first
    #[arg(long, value_name = "S21", help_heading = READING)]
    parameter: Option<String>,

    /// Which of several sweeps of that trace in one file, counted from 1
    #[arg(long, value_name = "N", help_heading = READING)]
    sweep: Option<usize>,

    /// The sheet of a workbook, by its name or number
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,

    /// What each column holds, such as "mhz,db,deg": hz, khz, mhz, ghz, s, ns, re, im, db, dbm, loss_db, linear,
    /// power, mw, deg, rad or skip
    #[arg(long, value_name = "LIST", help_heading = READING)]
    columns: Option<Columns>,

    /// The unit of the frequencies, where the file states none
    #[arg(long, value_name = "UNIT", ignore_case = true, help_heading = READING)]
    frequency_unit: Option<FrequencyUnit>,

    /// The variable that holds the frequencies in a file of arrays
    #[arg(long, value_name = "NAME", help_heading = READING)]
    frequency_variable: Option<String>,

    /// The first and last frequency, where the file holds none, such as "950MHz,1.8GHz"
    #[arg(long, value_name = "FIRST,LAST", help_heading = READING)]
    frequency_axis: Option<Interval<Frequency>>,

    /// The unit of levels in decibels, where the file states none: dB, dBm, dBuV and so on
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    level_unit: Option<String>,

    /// Drop the points below this frequency
    #[arg(long, value_name = "FREQUENCY", help_heading = READING)]
    #[schemars(with = "Option<NumberOrText>")]
    start: Option<Frequency>,

    /// Drop the points above this frequency
    #[arg(long, value_name = "FREQUENCY", help_heading = READING)]
    #[schemars(with = "Option<NumberOrText>")]
    stop: Option<Frequency>,

    /// Interpolate a segmented or logarithmic sweep onto an even grid with its coarsest step
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true, help_heading = READING)]
    resample: Option<bool>,

    /// The frequency that a response at baseband is centred on
    #[arg(long, value_name = "FREQUENCY", help_heading = SOUNDING)]
    #[schemars(with = "Option<NumberOrText>")]
    carrier: Option<Frequency>,

    /// The width of the band to use around the carrier. By default, where the pulse is within 10 dB of its peak
    #[arg(long, value_name = "FREQUENCY", help_heading = SOUNDING)]
    #[schemars(with = "Option<NumberOrText>")]
    bandwidth: Option<Frequency>,

    /// The time between samples, where the file holds no delays or they have no unit, such as "1.0016ns"
    #[arg(long, value_name = "TIME", help_heading = SOUNDING)]
    delay_step: Option<Delay>,

    /// The sounder's pulse, against delay or as a spectrum, which is divided out
    #[arg(long, value_name = "FILE", help_heading = SOUNDING)]
    pulse: Option<Files>,

    /// A sweep of the measuring system alone, back to back or in free space. Several are averaged
    #[arg(long, value_name = "FILE", help_heading = CORRECTING)]
    reference: Option<Files>,

    /// The distance between the antennas of a free-space reference, in metres
    #[arg(long, value_name = "METRES", help_heading = CORRECTING)]
    reference_distance: Option<f64>,

    /// The loss of an attenuator that was there only for the reference
    #[arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = CORRECTING)]
    reference_loss_db: Option<f64>,

    /// The delays of the reference to keep, so that its own echoes go, such as "0ns,25ns"
    #[arg(long, value_name = "FIRST,LAST", allow_hyphen_values = true, help_heading = CORRECTING)]
    reference_gate: Option<Interval<Delay>>,

    /// What the reference is used for. By default the sweep is divided by it
    #[arg(long, value_name = "USE", ignore_case = true, help_heading = CORRECTING)]
    reference_use: Option<ReferenceUse>,

    /// The generator's level, which turns a spectrum analyzer's levels into the channel's gain
    #[arg(long, value_name = "DBM", allow_negative_numbers = true, help_heading = CORRECTING)]
    generator_dbm: Option<f64>,

    /// A gain of the measuring system to remove; negative for a loss
    #[arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = CORRECTING)]
    gain_db: Option<f64>,

    /// A delay of the measuring system to remove, such as "48.5ns"
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = CORRECTING)]
    delay: Option<Delay>,

    /// How repeated sweeps are averaged. By default, by their delay profiles
    #[arg(long, value_name = "HOW", ignore_case = true, help_heading = CORRECTING)]
    average: Option<Average>,

    /// The delays to keep, after the other corrections, such as "0ns,300ns"
    #[arg(long, value_name = "FIRST,LAST", allow_hyphen_values = true, help_heading = CORRECTING)]
    gate: Option<Interval<Delay>>,

    /// Replace single points that stand far above their neighbours
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true, help_heading = CORRECTING)]
    remove_spurs: Option<bool>,
}

/// An option whose value cannot be right.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} {message}", crate::error::option(key))]
#[non_exhaustive]
pub struct OptionError {
    /// The option, as a scenario spells it.
    pub key: &'static str,
    /// What is wrong, as a sentence that follows the option's name.
    pub message: String,
}

impl Options {
    /// These options, with relative paths taken from `folder`.
    #[must_use]
    pub fn relative_to(&self, folder: &Path) -> Self {
        let [reference, pulse] = [&self.reference, &self.pulse].map(|files| Some(files.as_ref()?.relative_to(folder)));
        Self { reference, pulse, ..self.clone() }
    }

    /// Refuses values that are out of range, without reading any file.
    pub fn check(&self) -> Result<(), OptionError> {
        let require =
            |holds: bool, key, message: &str| holds.then_some(()).ok_or(OptionError { key, message: message.into() });
        for (key, level) in [
            ("gain_db", self.gain_db),
            ("generator_dbm", self.generator_dbm),
            ("reference_loss_db", self.reference_loss_db),
        ] {
            require(level.is_none_or(|db| db.abs() <= 300.0), key, "must lie between -300 and 300")?;
        }
        require(
            self.reference_loss_db.is_none_or(|db| db >= 0.0),
            "reference_loss_db",
            "is a loss; give it as positive",
        )?;
        require(self.sweep != Some(0), "sweep", "counts from 1")?;
        let is_distance = |metres: f64| (1e-3..=1e6).contains(&metres);
        require(
            self.reference_distance.is_none_or(is_distance),
            "reference_distance",
            "must be a positive number of metres",
        )?;
        for (key, frequency) in [("start", self.start), ("stop", self.stop)] {
            require(frequency.is_none_or(|f| f.hz() >= 0.0), key, "must be a frequency of 0 Hz or more")?;
        }
        for (key, frequency) in [("carrier", self.carrier), ("bandwidth", self.bandwidth)] {
            let is_radio = |frequency: Frequency| (1e4..1e13).contains(&frequency.hz());
            require(frequency.is_none_or(is_radio), key, "must lie between 10 kHz and 10 THz; add the unit")?;
        }
        require(self.delay_step.is_none_or(|step| step.seconds() > 0.0), "delay_step", "must be more than 0")?;
        require(self.start.zip(self.stop).is_none_or(|(start, stop)| start < stop), "stop", "must lie above `start`")?;
        let is_axis = |axis: Interval<Frequency>| axis.first.hz() >= 0.0 && axis.last.hz().is_finite();
        require(self.frequency_axis.is_none_or(is_axis), "frequency_axis", "must be two frequencies of 0 Hz or more")?;
        require(
            self.level_unit.as_deref().is_none_or(|unit| LevelUnit::named(unit).is_some()),
            "level_unit",
            &format!("must be one of {}", some_of(LevelUnit::ALL.map(|unit| unit.name))),
        )
    }

    /// The options with which a reference is read: those that say how files are laid out.
    pub(crate) fn for_reference(&self) -> Self {
        Self { sweep: None, average: Some(Average::Coherent), ..self.clone() }
    }

    /// Those for a file that says itself how it is laid out.
    pub(crate) fn without_layout(&self) -> Self {
        let (parameter, sheet, columns, frequency_variable, frequency_axis) = (None, None, None, None, None);
        Self { parameter, sheet, columns, frequency_variable, frequency_axis, ..self.clone() }
    }
}
