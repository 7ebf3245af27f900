//! What limits a fit, in plain sentences.

use std::f64::consts::LN_10;

use super::{
    Calibration, FitError, FittedLink, LeaveOut, Step, SuggestedPlace,
    folds::{End, groups},
    ladder::Chosen,
    surrogate::Surrogate,
};
use crate::words::list;

/// An error of power below this needs no explanation.
const SMALL_DB: f64 = 1.0;
/// A place whose power is known better than this is not worth measuring.
const KNOWN_DB: f64 = 0.3;
/// A cause is named if it makes this share of the squared error.
const LARGE_SHARE: f64 = 0.25;

impl Calibration {
    /// The constructions, the advice and the suggested places, in plain sentences.
    pub fn findings(&self) -> Vec<String> {
        let rebuilt = self
            .constructions
            .iter()
            .map(|it| format!("`{}` behaves like {}, which now replaces it.", it.material, it.wall_type));
        let place = |place: &SuggestedPlace| format!("at {:?} from `{}`", place.position_m, place.transmitter);
        let places: Vec<String> = self.places.iter().filter(|it| it.uncertainty_db >= KNOWN_DB).map(place).collect();
        let places = (!places.is_empty()).then(|| format!("To narrow the model most, measure {}.", list(&places)));
        rebuilt.chain(self.advice.iter().cloned()).chain(places).collect()
    }
}

/// What could not be done, or should not be trusted. So many sweeps have no phase.
pub(super) fn notes(calibration: &Calibration, asked: LeaveOut, fits_antennas: bool, phaseless: usize) -> Vec<String> {
    let Calibration { errors, ladder, converged, left_out, .. } = calibration;
    let other = if asked == LeaveOut::Receiver { "transmitter" } else { "receiver" };
    let rmse_db = |error: Option<FitError>| error?.power_rmse_db;
    let law_wins = rmse_db(errors.cross_validated)
        .zip(rmse_db(errors.baseline_cross_validated))
        .is_some_and(|(ours, law)| ours > law);
    let has_tried = |steps: [Step; 2]| ladder.iter().any(|rung| steps.contains(&rung.step));
    let notes = [
        (
            !converged,
            "the fit did not converge; fix in [calibration] what the measurements cannot tell apart".to_owned(),
        ),
        (
            ladder.is_empty(),
            "one link cannot test a fit, so only the gain, the delay and what was asked for are fitted".to_owned(),
        ),
        (
            asked != *left_out && !ladder.is_empty(),
            format!("there is no cross-validation, as only one could be left out; try --leave-out {other}"),
        ),
        (
            phaseless > 0,
            format!("{phaseless} of the sweeps have no phase or too few points, so only their power is fitted"),
        ),
        (
            fits_antennas && !has_tried([Step::TransmitterGains, Step::ReceiverGains]),
            "no antenna's gain was tried: that takes several transmitters and several receivers".to_owned(),
        ),
        (
            fits_antennas && !has_tried([Step::TransmitterPositions, Step::ReceiverPositions]),
            "no position was tried: that takes a `position_uncertainty`, and timed sweeps to several other antennas"
                .to_owned(),
        ),
        (
            law_wins,
            "at positions left out, a log-distance law predicts power better than the fit; check the plan".to_owned(),
        ),
    ];
    notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect()
}

/// The causes of the power's error that remains. `fits_antennas` says whether the antennas' gains were tried.
pub(super) fn limits(
    calibration: &Calibration,
    surrogate: &Surrogate,
    chosen: &Chosen,
    fits_antennas: bool,
) -> Vec<String> {
    let (links, errors) = (&calibration.links, &calibration.errors);
    let Some(fitted_db) = errors.after.power_rmse_db else { return Vec::new() };
    let unseen_db = errors.cross_validated.and_then(|error| error.power_rmse_db).unwrap_or(0.0).max(fitted_db);
    if unseen_db < SMALL_DB {
        return Vec::new();
    }
    let error_db = |link: &FittedLink| Some(link.after.power_db? - link.measured.power_db?);
    let known: Vec<usize> = (0..links.len()).filter(|&link| error_db(&links[link]).is_some()).collect();
    let percent = |variance: f64| (100.0 * variance / unseen_db.powi(2)).min(100.0);
    let is_large = |variance: f64| variance > LARGE_SHARE * unseen_db.powi(2);
    let mut causes: Vec<(f64, String)> = Vec::new();

    let few = unseen_db.powi(2) - fitted_db.powi(2);
    causes.push((few, "comes from having few places to fit to; measure at more".to_owned()));
    let fading = known.iter().map(|&link| (chosen.anchor.fading[surrogate.links[link].1.start] * 10.0 / LN_10).powi(2));
    let fading = 2.0 * (1.0 - chosen.fit.coherence) * fading.sum::<f64>() / known.len() as f64;
    let remedy =
        "is fading, which the plan is not exact enough to predict; widen the band, or average over nearby positions";
    causes.push((fading, remedy.to_owned()));
    for end in [End::Transmitter, End::Receiver] {
        let errors_db = |group: &Vec<usize>| group.iter().filter_map(|&link| error_db(&links[link])).collect();
        let groups: Vec<Vec<usize>> = groups(surrogate, &known, end).into_values().collect();
        let Some((variance, worst, off_db)) = shared(&groups.iter().map(errors_db).collect::<Vec<_>>()) else {
            continue;
        };
        let (link, noun) = (&links[groups[worst][0]], end.left_out());
        let name = [&link.transmitter, &link.receiver][end as usize];
        let remedy = if fits_antennas {
            "check its antenna and its surroundings"
        } else {
            "check its antenna, or try --antennas"
        };
        causes.push((
            variance,
            format!("goes with the {noun}: `{name}` reads {:+.1} dB against the model; {remedy}", -off_db),
        ));
    }

    let mut worst: Vec<(f64, &FittedLink)> = links.iter().filter_map(|link| Some((error_db(link)?, link))).collect();
    worst.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let describe =
        |(db, link): &(f64, &FittedLink)| format!("`{}` to `{}` ({db:+.1} dB)", link.transmitter, link.receiver);
    let worst = list(&worst.iter().take(3).map(describe).collect::<Vec<_>>());
    let rest = unseen_db.powi(2) - causes.iter().map(|(variance, _)| variance.max(0.0)).sum::<f64>();
    causes.push((rest, format!("differs from link to link; look for what the plan lacks along {worst}")));

    causes.retain(|(variance, _)| is_large(*variance));
    causes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let sentence = |(variance, cause)| {
        format!("About {:.0}% of the power's squared error {cause}.", (percent(variance) / 5.0).round() * 5.0)
    };
    causes.into_iter().map(sentence).collect()
}

/// The variance that the errors within a group share, and the group with the largest mean, with that.
fn shared(groups: &[Vec<f64>]) -> Option<(f64, usize, f64)> {
    let count = groups.iter().map(Vec::len).sum::<usize>();
    let means: Vec<f64> = groups.iter().map(|errors| errors.iter().sum::<f64>() / errors.len() as f64).collect();
    let squares = |(errors, mean): (&Vec<f64>, &f64)| errors.iter().map(|error| (error - mean).powi(2)).sum::<f64>();
    let within = groups.iter().zip(&means).map(squares).sum::<f64>() / (count - groups.len()) as f64;
    let between =
        groups.iter().zip(&means).map(|(errors, mean)| errors.len() as f64 * mean * mean - within).sum::<f64>();
    let worst = (0..means.len()).max_by(|&a, &b| means[a].abs().total_cmp(&means[b].abs()))?;
    (groups.len() > 1 && count >= 2 * groups.len()).then(|| (between / count as f64, worst, means[worst]))
}
