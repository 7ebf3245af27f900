//! How CLEAN was run, as results state it.

use serde::Serialize;

/// How CLEAN was run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CleanMethod {
    /// The pulse that was removed: `"ideal"`, a flat response over the band, or `"reference"`.
    pub template: &'static str,
    /// The window over the band.
    pub window: &'static str,
    /// The share of an echo removed in one step.
    pub gain: f64,
    /// How far below the strongest tap it was asked to look.
    pub threshold_db: f64,
    /// What ended the search.
    pub stopped_by: CleanStop,
}

/// What ended CLEAN's search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CleanStop {
    /// Nothing was left above the threshold.
    Threshold,
    /// The noise came before the threshold.
    Noise,
    /// It had found the most echoes that it seeks.
    TapLimit,
}
