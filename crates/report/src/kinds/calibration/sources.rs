//! How the model is drawn before and after the fit.

use crate::{
    figure::{Dash, Marker, palette},
    overview::Source,
};

pub(super) const BEFORE: Source =
    Source { name: "before", colour: palette::EARLIER, marker: Marker::Square, dash: Some(Dash::Long) };
pub(super) const AFTER: Source = Source { name: "after", ..Source::SIMULATED };
