//! Judges a fit by what `simulate` gives for it, and by what each fold gives for the links that it did not see.

use std::f64::consts::LN_10;

use channel::db_to_power;
use scenario::Scenario;

use super::{
    AntennaCorrection, FitErrors, FittedLink, FittedProfile, LinkFigures,
    antennas::Antennas,
    folds::{End, Fold},
    ladder::Chosen,
    parameters::Space,
    prediction::Simulated,
    sample::Observed,
    score::{self, Baseline},
    surrogate::Surrogate,
};

/// All that one fit has found.
pub(super) struct Estimate {
    pub(super) chosen: Chosen,
    pub(super) antennas: Antennas,
}

impl Estimate {
    /// The scenario with its values, and the corrections that it has made.
    pub(super) fn apply(&self, given: &Scenario, space: &Space, delay_s: f64) -> (Scenario, Vec<AntennaCorrection>) {
        let (mut fitted, mut corrections) = (given.clone(), Vec::new());
        (fitted.scene, fitted.system.gain_db) = space.rounded(&self.chosen.fit.point);
        fitted.system.delay_s = delay_s;
        for (end, terminals) in [(End::Transmitter, &mut fitted.transmitters), (End::Receiver, &mut fitted.receivers)] {
            for (index, terminal) in terminals.iter_mut().enumerate() {
                let (gain_db, shift_m) = (self.antennas.gain_db(end, index), self.antennas.shift_m(end, index));
                (terminal.gain_db, terminal.position) = (terminal.gain_db + gain_db, terminal.position + shift_m);
                let (name, is_transmitter) = (terminal.name.clone(), end == End::Transmitter);
                let correction = AntennaCorrection { name, is_transmitter, gain_db, shift_m: shift_m.into() };
                corrections.extend((gain_db != 0.0 || shift_m.norm() > 0.0).then_some(correction));
            }
        }
        (fitted, corrections)
    }

    /// A link's expected power and delay spread.
    fn expects(&self, surrogate: &Surrogate, link: usize) -> Vec<f64> {
        let (ends, rows) = &surrogate.links[link];
        let rows: Vec<usize> = rows.clone().take(2).collect();
        let mut features = surrogate.predict(&self.chosen.anchor, &self.chosen.fit.point, 1.0, &rows);
        features[0] +=
            [End::Transmitter, End::Receiver].map(|end| self.antennas.gain_db(end, end.of(*ends))).iter().sum::<f64>()
                * LN_10
                / 10.0;
        features.data.into()
    }
}

/// One link before and after the fit.
pub(super) fn link(
    scenario: &Scenario,
    Observed { target, observation }: Observed,
    models: [&Simulated; 2],
) -> FittedLink {
    let figures = |model: &Simulated| LinkFigures {
        power_db: observation.power_db(&model.profile),
        rms_delay_spread_s: model.spread_s,
    };
    let rms_delay_spread_s = target.echoes.as_ref().and_then(|echoes| echoes.profile.moments().rms_delay_spread_s);
    let [before_db, after_db] = models.map(|model| observation.levels_db(Some(&model.profile)));
    let (transmitter, receiver) = scenario.ends(target.link);
    FittedLink {
        transmitter: transmitter.name.clone(),
        receiver: receiver.name.clone(),
        distance_m: scenario.distance_m(target.link),
        measured: LinkFigures {
            rms_delay_spread_s,
            ..LinkFigures::of_logarithms(observation.features[0].measured, None)
        },
        before: figures(models[0]),
        after: figures(models[1]),
        cross_validated: None,
        profile: FittedProfile {
            delay_s: observation.delays_s(),
            measured_db: observation.levels_db(None),
            before_db,
            after_db,
        },
    }
}

/// Gives each link the figures of the fold that left it out. They are those of a model that was simulated in full,
/// moved by as much as the fold's expected figures differ from that model's.
pub(super) fn cross_validate(
    links: &mut [FittedLink],
    surrogate: &Surrogate,
    whole: &Estimate,
    folds: &[(Fold, Estimate)],
) {
    for (fold, estimate) in folds {
        for &index in fold.unseen.iter().flatten() {
            let (link, rows) = (&mut links[index], surrogate.links[index].1.clone().take(2).collect::<Vec<_>>());
            // Where antennas have moved, the fitted model has seen this link's delay.
            let (simulated, expected) = match whole.antennas.have_moved() {
                true => (
                    link.before,
                    surrogate.predict(&surrogate.origin, &surrogate.space.origin(), 1.0, &rows).data.into(),
                ),
                false => (link.after, whole.expects(surrogate, index)),
            };
            let changes: Vec<f64> = estimate
                .expects(surrogate, index)
                .iter()
                .zip(expected)
                .map(|(new, old)| (new - old) * 10.0 / LN_10)
                .collect();
            link.cross_validated = Some(LinkFigures {
                power_db: simulated.power_db.map(|db| db + changes[0]),
                rms_delay_spread_s: simulated
                    .rms_delay_spread_s
                    .zip(changes.get(1))
                    .map(|(spread_s, &db)| spread_s * db_to_power(db)),
            });
        }
    }
}

pub(super) fn errors(links: &[FittedLink], folds: &[(Fold, Estimate)]) -> FitErrors {
    let error = |predicted: &dyn Fn(&FittedLink) -> Option<LinkFigures>| {
        score::error(links.iter().filter_map(|link| Some((predicted(link)?, link.measured))))
    };
    let baseline = Baseline::fit(links.iter());
    let unseen = folds.iter().flat_map(|(fold, _)| {
        let baseline = Baseline::fit(fold.seen.iter().map(|&index| &links[index]));
        fold.unseen.iter().flatten().map(move |&index| (baseline.predict(&links[index]), links[index].measured))
    });
    FitErrors {
        before: error(&|link| Some(link.before)).unwrap_or_default(),
        after: error(&|link| Some(link.after)).unwrap_or_default(),
        cross_validated: error(&|link| link.cross_validated),
        baseline: error(&|link| Some(baseline.predict(link))),
        baseline_cross_validated: score::error(unseen),
    }
}
