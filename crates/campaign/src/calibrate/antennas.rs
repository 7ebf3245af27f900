//! Each antenna's own gain and position, from the errors that its links share.
//!
//! A transmitter's are tested on receivers that were left out, and a receiver's on transmitters.

use std::{collections::BTreeMap, f64::consts::LN_10};

use channel::SPEED_OF_LIGHT_M_S;
use nalgebra::Matrix3;
use raytrace::Vector;
use scenario::Scenario;

use super::{
    LinkFigures, Rung, Step,
    fit::Fitter,
    folds::{End, Improvement, folds, groups},
    ladder::Chosen,
    score,
    surrogate::Surrogate,
};

/// The prior's standard deviation of an antenna's gain.
const GAIN_PRIOR_DB: f64 = 3.0;
/// Errors below these are not worth a change: in decibels, and in metres of path.
const HARMLESS: [f64; 2] = [0.1, 0.003];

/// What the delay of a link says of where its ends are.
#[derive(Clone, Copy)]
pub(super) struct Timing {
    pub(super) late_s: f64,
    /// How much longer the link gets as either end moves by a metre.
    pub(super) stretch: [Vector; 2],
}

/// By the index of the antenna. A gain in decibels is the first component, and a shift is in metres.
type Corrections = BTreeMap<usize, Vector>;

/// The corrections that were kept, for the transmitters and for the receivers.
#[derive(Default)]
pub(super) struct Antennas {
    pub(super) rungs: Vec<Rung>,
    gains_db: [Corrections; 2],
    shifts_m: [Corrections; 2],
}

/// A link's error, and how it changes with the correction of either end.
type Equation = (f64, [Vector; 2]);

impl Antennas {
    /// `timings` has an entry for every link.
    pub(super) fn fit(
        (scenario, surrogate): (&Scenario, &Surrogate),
        links: &[usize],
        chosen: &Chosen,
        timings: &[Option<Timing>],
    ) -> Self {
        let shortfall = |&link: &usize| {
            surrogate.features[surrogate.links[link].1.start].measured?;
            let error = Fitter::new(surrogate, &chosen.anchor, &[link]).errors(&chosen.fit)[0];
            Some((link, (-error * 10.0 / LN_10, [Vector::x(); 2])))
        };
        let lateness = |&link: &usize| timings[link].map(|it| (link, (it.late_s * SPEED_OF_LIGHT_M_S, it.stretch)));
        let mut equations: [BTreeMap<usize, Equation>; 2] =
            [links.iter().filter_map(shortfall).collect(), links.iter().filter_map(lateness).collect()];

        let mut antennas = Self::default();
        for (step, end, of_position) in [
            (Step::TransmitterGains, End::Transmitter, false),
            (Step::ReceiverGains, End::Receiver, false),
            (Step::TransmitterPositions, End::Transmitter, true),
            (Step::ReceiverPositions, End::Receiver, true),
        ] {
            let terminals = [&scenario.transmitters, &scenario.receivers][end as usize];
            let prior =
                |antenna: usize| if of_position { terminals[antenna].position_uncertainty_m } else { GAIN_PRIOR_DB };
            let (equations, harmless) = (&mut equations[usize::from(of_position)], HARMLESS[usize::from(of_position)]);
            let regression = Regression { surrogate, end, equations, prior: &prior, harmless };
            let Some(rung) = regression.validate(step, of_position) else { continue };
            if rung.kept {
                let found = regression.solve(&equations.keys().copied().collect::<Vec<_>>());
                let left: Vec<f64> = equations.keys().map(|&link| regression.left(link, &found)).collect();
                equations.values_mut().zip(left).for_each(|((error, _), left)| *error = left);
                [&mut antennas.gains_db, &mut antennas.shifts_m][usize::from(of_position)][end as usize] = found;
            }
            antennas.rungs.push(rung);
        }
        antennas
    }

    /// To a tenth of a decibel.
    pub(super) fn gain_db(&self, end: End, antenna: usize) -> f64 {
        self.gains_db[end as usize].get(&antenna).map_or(0.0, |gain| crate::words::rounded(gain.x, 1))
    }

    /// To a millimetre.
    pub(super) fn shift_m(&self, end: End, antenna: usize) -> Vector {
        let shift = self.shifts_m[end as usize].get(&antenna).copied().unwrap_or_default();
        shift.map(|metres| crate::words::rounded(metres, 3))
    }

    pub(super) fn have_moved(&self) -> bool {
        self.shifts_m.iter().any(|shifts| !shifts.is_empty())
    }
}

/// A ridge regression for each antenna at one end.
struct Regression<'a> {
    surrogate: &'a Surrogate<'a>,
    end: End,
    equations: &'a BTreeMap<usize, Equation>,
    prior: &'a dyn Fn(usize) -> f64,
    harmless: f64,
}

impl Regression<'_> {
    /// The error that some corrections leave on a link.
    fn left(&self, link: usize, corrections: &Corrections) -> f64 {
        let ((error, slopes), antenna) = (&self.equations[&link], self.end.of(self.surrogate.links[link].0));
        error - corrections.get(&antenna).map_or(0.0, |correction| correction.dot(&slopes[self.end as usize]))
    }

    /// Finds the corrections and the variance of what they leave in turn.
    fn solve(&self, links: &[usize]) -> Corrections {
        let (groups, mut corrections, mut fitted) = (groups(self.surrogate, links, self.end), Corrections::new(), 0.0);
        for _ in 0..4 {
            let squares: f64 = links.iter().map(|&link| self.left(link, &corrections).powi(2)).sum();
            let variance = squares / (links.len() as f64 - fitted).max(1.0) + self.harmless.powi(2);
            fitted = 0.0;
            for (&antenna, links) in groups.iter().filter(|(antenna, _)| (self.prior)(**antenna) > 0.0) {
                let (prior, (mut curvature, mut pull)) = ((self.prior)(antenna), (Matrix3::zeros(), Vector::zeros()));
                for (error, slopes) in links.iter().map(|link| &self.equations[link]) {
                    let slope = slopes[self.end as usize];
                    (curvature, pull) = (curvature + slope * slope.transpose(), pull + slope * *error);
                }
                let inverse =
                    (curvature + Matrix3::identity() * variance / prior.powi(2)).try_inverse().unwrap_or_default();
                fitted += (inverse * curvature).trace();
                corrections.insert(antenna, (inverse * pull).cap_magnitude(3.0 * prior));
            }
        }
        corrections
    }

    /// None if there is nothing to fit, or no way to test it.
    fn validate(&self, step: Step, of_position: bool) -> Option<Rung> {
        let links: Vec<usize> = self.equations.keys().copied().collect();
        let (mut losses, mut errors_db, mut fits_any) = (Vec::new(), Vec::new(), false);
        for fold in folds(self.surrogate, &links, self.end.other()) {
            let trials = [Corrections::new(), self.solve(&fold.seen)];
            fits_any |= trials[1].len() > usize::from(!of_position);
            for links in &fold.unseen {
                let loss =
                    |trial| links.iter().map(|&link| self.left(link, trial).powi(2) + self.harmless.powi(2)).sum();
                losses.push(trials.each_ref().map(loss));
                errors_db.extend(links.iter().filter(|_| !of_position).map(|&link| -self.left(link, &trials[1])));
            }
        }
        let improvement = fits_any.then(|| Improvement::of(&losses))?;
        let power = |db: f64| LinkFigures { power_db: Some(db), rms_delay_spread_s: None };
        let errors = score::error(errors_db.into_iter().map(|db| (power(db), power(0.0))));
        let (kept, left_out) = (improvement.exceeds(1.0), self.end.other().left_out());
        Some(Rung { step, kept, left_out, errors, improvement: Some(improvement.share) })
    }
}
