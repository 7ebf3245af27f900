//! What is said of each tap.

use serde::Serialize;

/// Echoes this close to a link's strongest are worth a mention when they are missing.
pub(super) const STRONG_DB: f64 = 15.0;

/// A link's measured taps, set against the model. It is empty for a sweep without phase.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// Each of CLEAN's measured taps, in order of delay.
    pub taps: Vec<ExplainedTap>,
    /// The strong echoes of the model that the measurement would have shown, but does not.
    pub unmeasured: Vec<UnmeasuredEcho>,
}

/// A measured tap, and what the model has at its delay.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExplainedTap {
    /// When it arrives.
    pub delay_s: f64,
    /// Its power relative to the strongest measured tap.
    pub power_db: f64,
    /// What accounts for it.
    pub origin: Origin,
    /// The paths that share it, strongest first, as indices into [`ComparedLink::paths`](crate::ComparedLink::paths).
    #[serde(skip)]
    pub paths: Vec<usize>,
    /// The way of each of those paths, in words.
    pub routes: Vec<String>,
    /// How much later it is than those paths.
    pub late_s: Option<f64>,
    /// How much stronger it is than what the model has there; undefined if that is nothing.
    pub excess_db: Option<f64>,
    /// All this in one line.
    pub text: String,
}

/// What accounts for a measured tap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// One traced path, or a few.
    Paths,
    /// The model's dense tail of weak paths and scattering.
    Tail,
    /// Nothing in the model.
    Unexplained,
}

/// An echo of the model that was not measured.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnmeasuredEcho {
    /// When the model has it.
    pub delay_s: f64,
    /// Its power relative to the strongest simulated tap.
    pub power_db: f64,
    /// The paths that make it, strongest first, as indices into [`ComparedLink::paths`](crate::ComparedLink::paths).
    #[serde(skip)]
    pub paths: Vec<usize>,
    /// The way of each of those paths, in words.
    pub routes: Vec<String>,
    /// All this in one line.
    pub text: String,
}

impl Explanation {
    /// The strong taps that the model lacks.
    pub fn unexplained(&self) -> impl Iterator<Item = &ExplainedTap> {
        self.taps.iter().filter(|tap| tap.origin == Origin::Unexplained && tap.power_db >= -STRONG_DB)
    }
}
