//! How Touchstone, CITIfile and MDIF write a complex number as two.

use std::rc::Rc;

use channel::Complex64;

use super::{
    numbers::{self, Spread},
    trace::{Samples, amplitude},
};
use crate::{
    WarningKind,
    error::{Fault, fault},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    RealImaginary,
    MagnitudeDegrees,
    DecibelsDegrees,
}

impl Notation {
    pub(super) fn named(word: &str) -> Option<Self> {
        match word {
            "ri" => Some(Self::RealImaginary),
            "ma" | "magangle" => Some(Self::MagnitudeDegrees),
            "db" | "dbangle" => Some(Self::DecibelsDegrees),
            _ => None,
        }
    }

    /// The trace whose pairs are `first` and `second`, unless the numbers cannot be in this notation.
    pub(super) fn samples(
        self,
        hz: &Rc<[f64]>,
        (first, second): (Vec<f64>, Vec<f64>),
        lines: &Rc<[usize]>,
    ) -> Result<Samples, Fault> {
        let negative = first.iter().position(|&size| size < 0.0).filter(|_| self == Self::MagnitudeDegrees);
        if let Some(index) = negative.filter(|_| numbers::share_negative(&first) > 0.1) {
            let likely = if Spread::of(&first).least < -1.0 { "decibels, write DB" } else { "real parts, write RI" };
            let fault = fault!(
                "the magnitude {} is negative, which a linear one (MA) cannot be; if these are {likely} as the format",
                first[index]
            );
            return Err(fault.at(lines.get(index).copied()));
        }
        if let Some(likely) = (self == Self::RealImaginary).then(|| numbers::polar_notation(&first, &second)).flatten()
        {
            let fault = fault!(
                "the numbers are sizes and angles, not real and imaginary parts (RI); write {likely} as the format"
            );
            return Err(fault.at(lines.first().copied()));
        }
        let values = first.iter().zip(&second).map(|(&first, &second)| self.value(first, second)).collect();
        let mut samples = Samples::complex(hz.clone(), values, lines.clone());
        samples.findings.extend(self.doubt(&first, &second).map(|doubt| (WarningKind::Implausible, doubt.to_owned())));
        Ok(samples)
    }

    fn value(self, first: f64, second: f64) -> Complex64 {
        match self {
            Self::RealImaginary => Complex64::new(first, second),
            Self::MagnitudeDegrees => Complex64::from_polar(first, second.to_radians()),
            Self::DecibelsDegrees => Complex64::from_polar(amplitude(first), second.to_radians()),
        }
    }

    fn doubt(self, first: &[f64], second: &[f64]) -> Option<&'static str> {
        if self == Self::RealImaginary {
            return None;
        }
        let in_decibels = self == Self::DecibelsDegrees;
        if numbers::are_radians(second) {
            Some(
                "the angles wrap within 2π, but were read as the degrees that the format requires; if they are radians, convert them",
            )
        } else if in_decibels && numbers::look_linear(first) {
            Some("the decibels all lie between 0 and 1; if they are linear magnitudes, write MA as the format")
        } else if in_decibels && numbers::look_cartesian(first, second) {
            Some(
                "the decibels and degrees all lie within ±1; if they are real and imaginary parts, write RI as the format",
            )
        } else {
            None
        }
    }
}
