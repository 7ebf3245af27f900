//! The two sides of a link, each through all that the other went through.

use std::f64::consts::TAU;

use analysis::{Analysis, Analyzer, Input, Settings};
use channel::{Band, Complex64, Response, power_to_db};
use scenario::Link;

use crate::{
    MeasuredLevel, MeasuredLink,
    measured::{analyzer_for, input_of},
};

/// What was measured on a link.
#[derive(Clone, Copy)]
pub(super) enum Observed<'a> {
    Sweep(&'a MeasuredLink),
    /// Over this band.
    Level(MeasuredLevel, Band),
}

pub(super) struct Sides {
    pub(super) simulated: Analysis,
    pub(super) measured: Analysis,
    /// The delay that was taken out of a sweep of unknown timing.
    pub(super) alignment_s: Option<f64>,
}

impl<'a> Observed<'a> {
    /// In the scenario's order.
    pub(super) fn all(sweeps: &'a [MeasuredLink], levels: &[MeasuredLevel], band: Band) -> Vec<Self> {
        let levels = levels.iter().map(|&level| (level.entry, Self::Level(level, band)));
        let mut all: Vec<_> = sweeps.iter().map(|sweep| (sweep.entry, Self::Sweep(sweep))).chain(levels).collect();
        all.sort_by_key(|&(entry, _)| entry);
        all.into_iter().map(|(_, observed)| observed).collect()
    }

    pub(super) fn link(self) -> Link {
        match self {
            Self::Sweep(measured) => measured.link,
            Self::Level(level, _) => level.link,
        }
    }

    pub(super) fn band(self) -> Band {
        match self {
            Self::Sweep(measured) => measured.sweep.band(),
            Self::Level(_, band) => band,
        }
    }

    pub(super) fn beside(self, response: Response, settings: &Settings) -> Sides {
        let (measured, alignment_s) = match self {
            Self::Level(level, band) => (level_alone(band, Some(level.power_db), settings), None),
            Self::Sweep(measured) => {
                let (analyzer, sweep) = (analyzer_for(&measured.sweep, settings), &measured.sweep);
                match measured.is_timing_known || !sweep.has_phase() {
                    true => (analyzer.analyze(input_of(sweep)), None),
                    false => aligned(&analyzer, sweep, &response),
                }
            }
        };
        Sides { simulated: self.as_measured(response, alignment_s, settings), measured, alignment_s }
    }

    /// Puts a simulated response through all that the measurement went through, so that both bear the same bias.
    pub(super) fn as_measured(self, response: Response, alignment_s: Option<f64>, settings: &Settings) -> Analysis {
        let Self::Sweep(measured) = self else {
            let power_db = Some(power_to_db(response.mean_power())).filter(|db| db.is_finite());
            return level_alone(self.band(), power_db, settings);
        };
        // A gate stands still on the sweep's own clock.
        let response = match alignment_s {
            Some(lag_s) => delayed(&measured.as_measured(delayed(&response, lag_s)), -lag_s),
            None => measured.as_measured(response),
        };
        let input = Input::simulated(&response).magnitude_only(!measured.sweep.has_phase());
        analyzer_for(&measured.sweep, settings).analyze(input)
    }
}

/// Its curves have only the band's two ends, since a survey may have thousands of links.
fn level_alone(band: Band, power_db: Option<f64>, settings: &Settings) -> Analysis {
    Analyzer::new(Band::new(band.start(), band.stop(), 2).unwrap_or(band), settings).level(power_db)
}

/// Moves repeats onto the first, since each has a clock of its own, and then all of them onto the model.
fn aligned(analyzer: &Analyzer, sweep: &instrument::Measurement, model: &Response) -> (Analysis, Option<f64>) {
    let first = analyzer.profile(&sweep.responses()[0]);
    let behind_first = |repeat| analyzer.profile(repeat).lag_behind(&first).unwrap_or(0.0);
    let lags_s: Vec<f64> = sweep.responses().iter().map(behind_first).collect();
    let advanced = |repeats: &[Response], common_s: f64| -> Vec<Response> {
        repeats.iter().zip(&lags_s).map(|(repeat, lag_s)| delayed(repeat, -lag_s - common_s)).collect()
    };
    let mean = analyzer.noisy_profile(Input::repeated(&advanced(sweep.responses(), 0.0)));
    let alignment_s = mean.lag_behind(&analyzer.profile(model));
    let [gated, ungated] = [Some(sweep.responses()), sweep.ungated()]
        .map(|repeats| repeats.map(|repeats| advanced(repeats, alignment_s.unwrap_or(0.0))));
    (
        analyzer.analyze(
            Input::repeated(&gated.unwrap_or_default()).gated_from(ungated.as_deref()).standing_in(sweep.is_profile()),
        ),
        alignment_s,
    )
}

fn delayed(response: &Response, delay_s: f64) -> Response {
    let values = response.samples().map(|(frequency, value)| value * Complex64::cis(-TAU * frequency.hz() * delay_s));
    Response::new(response.band(), values.collect())
}
