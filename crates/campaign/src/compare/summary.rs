//! A campaign as a whole.

use analysis::{Agreement, Errors, Figures, Pair, PathLoss, Settings};
use scenario::Scenario;
use serde::Serialize;

use super::{ComparedLink, ToleranceCheck};
use crate::{Offset, Reflector};

/// A campaign as a whole. Errors are simulated less measured.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// What the comparison shows, in plain sentences.
    pub verdict: Vec<String>,
    /// How many links were compared.
    pub links: usize,
    /// How many of them are not too noisy to judge.
    pub judged: usize,
    /// The errors of the fair figures, over the links judged.
    pub fair: Figures<Errors>,
    /// The errors of the plain figures with CLEAN on both sides, over all links.
    pub plain: Figures<Errors>,
    /// The errors of the simulation's peaks against the measurement's CLEAN taps, over all links.
    pub classic: Figures<Errors>,
    /// The mean similarity of the delay profiles, over the links judged.
    pub similarity: Option<f64>,
    /// The simulated power against distance, over the links judged.
    pub simulated_path_loss: Option<PathLoss>,
    /// The noise-corrected measured power against distance, over the links judged.
    pub measured_path_loss: Option<PathLoss>,
    /// A delay or gain that the links have in common.
    pub offset: Option<Offset>,
    /// Things in the room that the model lacks.
    pub reflectors: Vec<Reflector>,
    /// Each limit that the scenario sets.
    pub tolerances: Vec<ToleranceCheck>,
}

impl Summary {
    /// Whether any limit that the scenario sets is exceeded.
    pub fn exceeds_tolerances(&self) -> bool {
        self.tolerances.iter().any(|check| check.exceeded)
    }

    /// All but the verdict.
    pub(super) fn new(
        links: &[ComparedLink],
        settings: &Settings,
        scenario: Option<&Scenario>,
        offset: Option<Offset>,
        reflectors: Vec<Reflector>,
    ) -> Self {
        let judged: Vec<&ComparedLink> = links.iter().filter(|link| !link.agreement.too_noisy).collect();
        let over_all = |basis: fn(&Agreement) -> &Figures<Pair>| {
            Errors::of(settings.levels(), links.iter().map(|link| basis(&link.agreement)))
        };
        let path_loss = |side: fn(Pair) -> Option<f64>| {
            PathLoss::fit(judged.iter().filter_map(|link| link.distance_m.zip(side(link.agreement.fair.power_db?))))
        };
        let scores: Vec<f64> = judged.iter().filter_map(|link| link.agreement.similarity).collect();
        let mut summary = Self {
            verdict: Vec::new(),
            links: links.len(),
            judged: judged.len(),
            fair: Errors::of(settings.levels(), judged.iter().map(|link| &link.agreement.fair)),
            plain: over_all(|agreement| &agreement.plain),
            classic: over_all(|agreement| &agreement.classic),
            similarity: (!scores.is_empty()).then(|| scores.iter().sum::<f64>() / scores.len() as f64),
            simulated_path_loss: path_loss(|pair| pair.simulated),
            measured_path_loss: path_loss(|pair| pair.measured),
            offset,
            reflectors,
            tolerances: Vec::new(),
        };
        if let Some(scenario) = scenario {
            let is_complete = !judged.iter().any(|link| link.is_unreached());
            summary.tolerances =
                ToleranceCheck::all(&scenario.tolerances, &summary.fair, summary.similarity, is_complete);
        }
        summary
    }
}

impl ComparedLink {
    /// Whether something was measured where the model has nothing.
    pub(super) fn is_unreached(&self) -> bool {
        self.agreement.fair.power_db.is_some_and(|pair| pair.simulated.is_none() && pair.measured.is_some())
    }
}
