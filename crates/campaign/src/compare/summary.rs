//! A campaign as a whole.

use std::collections::BTreeMap;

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
    /// What the model is judged by: the errors of the whole profiles' figures, over the links judged.
    pub profile: Figures<Errors>,
    /// The errors of those profiles' decay times.
    pub decay_time_s: Option<Errors>,
    /// The errors of the power from each transmitter, over the links judged.
    pub transmitters: Vec<TransmitterErrors>,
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

/// How well the model gives the power from one transmitter.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TransmitterErrors {
    /// Its name.
    pub transmitter: String,
    /// The errors on its links of known level.
    pub power_db: Errors,
}

impl TransmitterErrors {
    fn all(links: &[&ComparedLink]) -> Vec<Self> {
        let mut groups: BTreeMap<usize, Vec<&ComparedLink>> = BTreeMap::new();
        for (ends, link) in links.iter().filter_map(|&link| Some((link.link?, link))) {
            groups.entry(ends.transmitter).or_default().push(link);
        }
        let of_group = |links: Vec<&ComparedLink>| {
            let power_db = Errors::of(&[], links.iter().map(|link| &link.agreement.profile)).power_db?;
            Some(Self { transmitter: links[0].transmitter.clone(), power_db })
        };
        groups.into_values().filter_map(of_group).collect()
    }
}

impl Summary {
    /// Whether any limit that the scenario sets is exceeded.
    pub fn exceeds_tolerances(&self) -> bool {
        self.tolerances.iter().any(|check| check.exceeded)
    }

    /// Whether [`Self::transmitters`] says more than the links do: there are several, with three links each on average.
    pub fn has_several_transmitters(&self) -> bool {
        let links: usize = self.transmitters.iter().map(|it| it.power_db.links).sum();
        self.transmitters.len() > 1 && links >= 3 * self.transmitters.len()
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
            let known = judged.iter().filter(|link| link.is_level_known);
            let points = known.filter_map(|link| link.distance_m.zip(side(link.agreement.profile.power_db?)));
            let band = judged.iter().find(|link| link.is_level_known)?.band;
            PathLoss::fit_on(band, scenario?.system.gain_db, points)
        };
        let scores: Vec<f64> = judged.iter().filter_map(|link| link.agreement.similarity).collect();
        let mut summary = Self {
            verdict: Vec::new(),
            links: links.len(),
            judged: judged.len(),
            profile: Errors::of(settings.levels(), judged.iter().map(|link| &link.agreement.profile)),
            decay_time_s: Errors::of_pairs(judged.iter().map(|link| link.agreement.decay_time_s)),
            transmitters: TransmitterErrors::all(&judged),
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
                ToleranceCheck::all(&scenario.tolerances, &summary.profile, summary.similarity, is_complete);
        }
        summary
    }
}
