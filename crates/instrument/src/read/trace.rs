//! What every format is read into.

use std::rc::Rc;

use channel::{Complex64, db_to_amplitude};

use crate::{
    WarningKind,
    error::Fault,
    heading::{Label, Ports, Quantity},
    level::LevelUnit,
    sweep::Sounding,
};

/// All that a file holds.
pub(super) struct Contents {
    pub(super) format: &'static str,
    pub(super) traces: Vec<Trace>,
}

/// One curve of a file. Those of one name are sweeps of the same thing.
pub(super) struct Trace {
    pub(super) name: String,
    /// What the file says it is.
    pub(super) label: Label,
    /// The place that it has in a Touchstone file.
    pub(super) slot: Option<Ports>,
    /// A trace that cannot be read matters only if it is chosen.
    pub(super) samples: Result<Samples, Fault>,
}

impl Trace {
    /// A trace of a format that holds only complex parameters.
    pub(super) fn parameter(name: String, ports: Option<Ports>, samples: Result<Samples, Fault>) -> Self {
        Self { name, label: Label { ports, quantity: Quantity::Real, ..Label::default() }, slot: None, samples }
    }
}

/// A trace's points in the file's order. A missing value is NaN.
pub(super) struct Samples {
    pub(super) axis: Axis,
    pub(super) values: Vec<Complex64>,
    pub(super) has_phase: bool,
    pub(super) unit: LevelUnit,
    /// The line of each point, in a text file.
    pub(super) lines: Rc<[usize]>,
    /// The columns that it came from, and what each was taken as.
    pub(super) columns: String,
    /// What the file left open and how it was settled, and what looks wrong.
    pub(super) findings: Vec<Finding>,
}

pub(super) type Finding = (WarningKind, String);

impl Samples {
    pub(super) fn complex(hz: Rc<[f64]>, values: Vec<Complex64>, lines: Rc<[usize]>) -> Self {
        let axis = Axis { points: hz, domain: Domain::Frequency, sounding: Sounding::default() };
        let (columns, findings) = Default::default();
        Self { axis, values, has_phase: true, unit: LevelUnit::RATIO, lines, columns, findings }
    }
}

/// What the values run over.
#[derive(Clone)]
pub(super) struct Axis {
    pub(super) points: Rc<[f64]>,
    pub(super) domain: Domain,
    /// What the file states of the carrier and the band.
    pub(super) sounding: Sounding,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Domain {
    /// The points are hertz.
    Frequency,
    /// They are hertz from the carrier.
    Offset,
    /// They are seconds.
    Delay,
    /// They are hertz, but the values are the inverse DFT of a sweep on them.
    InverseDft,
}

impl Domain {
    pub(super) fn is_over_delay(self) -> bool {
        matches!(self, Self::Delay | Self::InverseDft)
    }
}

/// The amplitude of a level. An absurd level stays finite, so that it is not taken for a missing one.
pub(super) fn amplitude(db: f64) -> f64 {
    db_to_amplitude(db.clamp(-3000.0, 3000.0))
}
