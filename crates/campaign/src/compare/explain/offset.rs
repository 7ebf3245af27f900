//! A delay or gain that all links have in common, and that the room therefore did not cause.

use analysis::{Analysis, Errors, quantile};
use channel::SPEED_OF_LIGHT_M_S;
use serde::Serialize;

use super::lag_s;
use crate::{ComparedLink, words::rounded};

/// The first arrival is the first tap this close to the strongest.
const ARRIVAL_RANGE_DB: f64 = 10.0;
/// A tape measure and the walls' own delay account for this much.
const LEAST_DELAY_S: f64 = 1e-9;
const LEAST_GAIN_DB: f64 = 2.0;
/// The share of the links that must agree.
const QUORUM: f64 = 0.75;
/// So many links show an offset by their mean, if that is so many standard errors from zero.
const MANY_LINKS: usize = 10;
const STANDARD_ERRORS: f64 = 3.0;
/// The speed in a cable with a PTFE or polyethylene dielectric, as a share of light's.
const VELOCITY_FACTOR: f64 = 0.7;

/// A delay or gain that the measurements have in common and the model lacks.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Offset {
    /// How much later the measurements arrive.
    pub delay_s: Option<f64>,
    /// How much stronger they are.
    pub gain_db: Option<f64>,
    /// The same in words, with the likely cause and the remedy.
    pub text: String,
}

impl Offset {
    pub(crate) fn common_to(links: &[ComparedLink]) -> Option<Self> {
        let judged = || links.iter().filter(|link| !link.agreement.too_noisy);
        let step_s =
            judged().filter(|link| link.is_timing_known).map(|link| link.band.delay_step_s()).fold(0.0, f64::max);
        let lags_s: Vec<f64> = judged().filter(|link| link.is_timing_known).filter_map(arrival_lag_s).collect();
        let gains_db: Vec<f64> = judged().filter_map(|link| Some(-link.agreement.fair.power_db?.difference?)).collect();
        let least_s = LEAST_DELAY_S.max(step_s / 2.0);
        let delay_s = common(&lags_s, least_s, |lag_s| (lag_s / 2.0).min(2.0 * least_s));
        let is_survey = judged().all(|link| !link.has_sweep);
        let agreed_db = common(&gains_db, LEAST_GAIN_DB, |gain_db| (gain_db / 2.0).min(6.0));
        let gain_db = match Errors::of_pairs(judged().filter_map(|link| link.agreement.profile.power_db)) {
            Some(errors) if errors.links >= MANY_LINKS && (is_survey || agreed_db.is_none()) => mean_gain_db(errors),
            _ => agreed_db,
        };
        let is_campaign = links.iter().all(|link| link.link.is_some());
        let text = match () {
            () if is_survey => describe_survey(gain_db?),
            () if is_campaign => describe(delay_s, gain_db, gain_db == agreed_db)?,
            () => describe_files(delay_s?),
        };
        Some(Self { delay_s, gain_db, text })
    }
}

impl ComparedLink {
    /// The delay in seconds and the gain in dB by which this link's measurement stands off from the model for
    /// reasons outside the room: the campaign's, or its own where its timing or its level is unknown.
    pub fn offset(&self, common: Option<&Offset>) -> (f64, f64) {
        let delay_s = common.and_then(|offset| offset.delay_s).filter(|_| self.is_timing_known);
        let [simulated, measured] = [&self.simulated, &self.measured].map(|side| side.metrics.corrected_power_db());
        let gain_db = match self.is_level_known {
            true => common.and_then(|offset| offset.gain_db),
            false => measured.zip(simulated).map(|(measured, simulated)| measured - simulated),
        };
        (delay_s.unwrap_or(0.0), gain_db.unwrap_or(0.0))
    }
}

/// In a real building the links scatter too much to agree on an offset, but there are many of them.
fn mean_gain_db(errors: Errors) -> Option<f64> {
    let chance_db = STANDARD_ERRORS * errors.scatter() / (errors.links as f64).sqrt();
    (errors.bias.abs() >= LEAST_GAIN_DB.max(chance_db)).then_some(-errors.bias)
}

/// The median, if it is at least `least` in size and most values lie within `reach` of that size from it.
/// One or two links cannot tell an offset from a model's error, unless it is large.
fn common(values: &[f64], least: f64, reach: impl Fn(f64) -> f64) -> Option<f64> {
    let median = quantile(values.iter().copied(), 0.5)?;
    let agreeing = values.iter().filter(|value| (*value - median).abs() <= reach(median.abs())).count();
    let least = if values.len() < 3 { 3.0 * least } else { least };
    (median.abs() >= least && agreeing as f64 >= QUORUM * values.len() as f64).then_some(median)
}

fn arrival_lag_s(link: &ComparedLink) -> Option<f64> {
    let first_s = |side: &Analysis| {
        let first = side.metrics.delays().taps.iter().find(|tap| tap.power_db >= -ARRIVAL_RANGE_DB);
        first.filter(|_| !side.metrics.estimated).map(|tap| tap.delay_s)
    };
    // Cables only ever add delay, so most of the window counts as late.
    let (window_s, late_s) = (link.band.delay_window_s(), link.band.delay_window_s() / 4.0);
    Some(lag_s(first_s(&link.measured)? - late_s, first_s(&link.simulated)?, window_s) + late_s)
}

fn describe(delay_s: Option<f64>, gain_db: Option<f64>, all_agree: bool) -> Option<String> {
    let late = delay_s.map(|s| format!("{:.1} ns {}", s.abs() * 1e9, if s > 0.0 { "later" } else { "earlier" }));
    let strong = gain_db.map(|db| format!("{:.1} dB {}", db.abs(), if db > 0.0 { "stronger" } else { "weaker" }));
    let cause = match (delay_s, gain_db) {
        (Some(delay_s), _) if delay_s > 0.0 => {
            format!("an uncorrected cable of about {:.1} m", delay_s * SPEED_OF_LIGHT_M_S * VELOCITY_FACTOR)
        }
        (Some(_), _) => "a cable corrected for twice, or a reference plane beyond the antennas".to_owned(),
        (None, Some(gain_db)) if gain_db < 0.0 => {
            "an uncorrected cable or attenuator, or the antennas' loss".to_owned()
        }
        (None, Some(_)) => "an uncorrected amplifier, a cable corrected for twice, or the antennas' gain".to_owned(),
        (None, None) => return None,
    };
    let keys = [
        delay_s.map(|delay_s| format!("`delay = \"{} ns\"`", rounded(delay_s * 1e9, 1))),
        gain_db.map(|gain_db| format!("`gain_db = {}`", rounded(gain_db, 1))),
    ];
    let joined = |parts: [Option<String>; 2]| parts.into_iter().flatten().collect::<Vec<_>>().join(" and ");
    Some(format!(
        "The measurements are {} {} than the model, which looks like {cause}. Divide by a `reference` sweep, \
         or add {} to `[system]`. The taps are explained with this offset taken out.",
        if all_agree { "all about" } else { "on average" },
        joined([late, strong]),
        joined(keys)
    ))
}

fn describe_survey(gain_db: f64) -> String {
    format!(
        "The levels are {:.1} dB {} than the model on average. A level includes the transmitted power and the gains \
         of the radios, so add `gain_db = {}` to `[system]`.",
        gain_db.abs(),
        if gain_db > 0.0 { "stronger" } else { "weaker" },
        rounded(gain_db, 1)
    )
}

fn describe_files(delay_s: f64) -> String {
    let order = if delay_s > 0.0 { "earlier" } else { "later" };
    format!("The first sweep arrives {:.1} ns {order}, as over another distance or cable.", delay_s.abs() * 1e9)
}
