//! A trace as the instrument took it.

use std::{fmt, ops::Range};

use channel::{Band, Complex64, Frequency, Response};

use crate::{Warning, level::LevelUnit, warning::Warnings};

/// One trace at rising frequencies, which need not be evenly spaced, perhaps taken several times.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) hz: Vec<f64>,
    /// Never empty. Without phase, the values are real and not negative.
    pub(crate) repeats: Vec<Vec<Complex64>>,
    pub(crate) has_phase: bool,
    pub(crate) unit: LevelUnit,
    pub(crate) parameter: String,
    pub(crate) format: &'static str,
    /// The columns or arrays that it came from, and what each was taken as.
    pub(crate) columns: String,
    pub(crate) sounding: Sounding,
    pub(crate) warnings: Warnings,
}

/// What is known of a trace that was taken at baseband or against delay.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sounding {
    /// Whether the frequencies still count from the carrier.
    pub(crate) is_baseband: bool,
    pub(crate) carrier_hz: Option<f64>,
    pub(crate) bandwidth_hz: Option<f64>,
    pub(crate) record: Option<Record>,
}

/// The record against delay that a sweep was made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Record {
    /// Samples of a response, which the sounder's pulse may have shaped.
    Samples { step_s: f64 },
    /// A response whose band is known and flat: a list of paths, or the inverse transform of a sweep.
    Exact,
    /// Powers alone. The repeats are channels whose mean profile is this one.
    Profile { step_s: Option<f64> },
}

impl Record {
    /// The time between its samples, if it has any that a pulse may have shaped.
    pub(crate) fn step_s(self) -> Option<f64> {
        match self {
            Self::Samples { step_s } => Some(step_s),
            Self::Exact => None,
            Self::Profile { step_s } => step_s,
        }
    }
}

impl Sweep {
    /// The frequencies, rising.
    pub fn frequencies(&self) -> impl ExactSizeIterator<Item = Frequency> {
        self.hz.iter().copied().map(Frequency::from_hz)
    }

    /// The values of the first repeat, as amplitudes: 20 log₁₀ of one is its level in [`unit`](Self::unit).
    pub fn values(&self) -> &[Complex64] {
        &self.repeats[0]
    }

    /// The values of each repeat.
    pub fn repeats(&self) -> impl ExactSizeIterator<Item = &[Complex64]> {
        self.repeats.iter().map(Vec::as_slice)
    }

    /// Whether the phase was measured. If not, the values are real.
    pub fn has_phase(&self) -> bool {
        self.has_phase
    }

    /// The unit of the levels: `dB` for a ratio, or `dBm`, `dBuV` and the like.
    pub fn unit(&self) -> &'static str {
        self.unit.name
    }

    /// The trace's name, such as `S21`.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The format that was recognised.
    pub fn format(&self) -> &'static str {
        self.format
    }

    /// The columns or arrays that were read and what each was taken as. It is empty where the format fixes them.
    pub fn columns(&self) -> &str {
        &self.columns
    }

    /// What was assumed or mended, and what looks wrong.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.list
    }

    pub(crate) fn is_profile(&self) -> bool {
        matches!(self.sounding.record, Some(Record::Profile { .. }))
    }

    /// The power at each frequency, over the repeats.
    pub(crate) fn powers(&self) -> Vec<f64> {
        let sum = |index: usize| self.repeats.iter().map(|values| values[index].norm_sqr()).sum::<f64>();
        (0..self.hz.len()).map(|index| sum(index) / self.repeats.len() as f64).collect()
    }

    pub(crate) fn mean_power(&self) -> f64 {
        self.powers().iter().sum::<f64>() / self.hz.len() as f64
    }

    pub(crate) fn ends_hz(&self) -> (f64, f64) {
        (self.hz[0], self.hz[self.hz.len() - 1])
    }

    /// "950 MHz to 1.8 GHz".
    pub(crate) fn extent(&self) -> String {
        let (first, last) = self.ends_hz();
        format!("{} to {}", Frequency::from_hz(first), Frequency::from_hz(last))
    }

    /// The band with the same ends and as many points.
    pub(crate) fn band(&self) -> Result<Band, channel::BandError> {
        let (first, last) = self.ends_hz();
        Band::new(Frequency::from_hz(first), Frequency::from_hz(last), self.hz.len())
    }

    pub(crate) fn keep(&mut self, range: Range<usize>) {
        self.hz = self.hz[range.clone()].to_vec();
        for values in &mut self.repeats {
            *values = values[range.clone()].to_vec();
        }
    }

    /// Multiplies every repeat by a factor that depends on the point's index and frequency.
    pub(crate) fn scale(&mut self, factor: impl Fn(usize, f64) -> Complex64) {
        for values in &mut self.repeats {
            for (index, (value, &hz)) in values.iter_mut().zip(&self.hz).enumerate() {
                let factor = factor(index, hz);
                *value *= if self.has_phase { factor } else { factor.norm().into() };
            }
        }
    }
}

/// As "950 MHz to 1.8 GHz, 1601 points".
impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.hz[..] {
            [hz] => write!(f, "one point at {}", Frequency::from_hz(hz)),
            _ => write!(f, "{}, {} points", self.extent(), self.hz.len()),
        }
    }
}

impl From<&Response> for Sweep {
    fn from(response: &Response) -> Self {
        Self {
            hz: response.band().frequencies().map(Frequency::hz).collect(),
            repeats: vec![response.values().to_vec()],
            has_phase: true,
            unit: LevelUnit::RATIO,
            parameter: "S21".to_owned(),
            format: "computed",
            columns: String::new(),
            sounding: Sounding::default(),
            warnings: Warnings::default(),
        }
    }
}
