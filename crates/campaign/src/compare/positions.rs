//! How far the simulated figures move when the antennas stand a little elsewhere.
//!
//! Centimetres change the phases between paths, and so the fading, but no model error is involved.

use std::f64::consts::TAU;

use analysis::{Agreement, Figures, Interval, Settings};
use raytrace::Vector;
use scenario::{Link, Scenario, Terminal};

use super::{CompareError, CompareOptions, ComparedLink, Observed, Predictors};
use crate::{Model, ModelError, Progress};

const TRIALS: usize = 32;
/// Each place of a transmitter costs a trace, so the trials share this many.
const TRANSMITTER_PLACES: usize = 16;

/// Where the uncertainty of a position comes from.
pub(super) struct Uncertainty {
    everywhere_m: Option<f64>,
}

impl Uncertainty {
    pub(super) fn of(scenario: &Scenario, options: &CompareOptions) -> Result<Self, CompareError> {
        let is_stated = |link| {
            let (transmitter, receiver) = scenario.ends(link);
            transmitter.position_uncertainty_m + receiver.position_uncertainty_m > 0.0
        };
        match options.position_uncertainty_m {
            Some(metres) if !(metres > 0.0 && metres <= 1.0) => Err(CompareError::Uncertainty(metres)),
            None if !scenario.measurements.iter().any(|entry| is_stated(entry.link)) => {
                Err(CompareError::NoUncertainty(scenario.path().display().to_string()))
            }
            everywhere_m => Ok(Self { everywhere_m }),
        }
    }

    /// Traces each link anew in every trial, as links of a scenario with many more antennas.
    pub(super) fn add_ranges(
        &self,
        scenario: &Scenario,
        observed: &[Observed],
        links: &mut [ComparedLink],
        settings: &Settings,
        progress: &Progress,
    ) -> Result<(), ModelError> {
        let mut shaken = scenario.clone();
        shaken.transmitters = self.places(&scenario.transmitters, TRANSMITTER_PLACES, [2, 3, 5, 7]);
        shaken.receivers = self.places(&scenario.receivers, TRIALS, [11, 3, 2, 5]);
        let trials_of = |observed: &Observed| {
            let Link { transmitter, receiver } = observed.link();
            let places = if self.metres(&scenario.transmitters[transmitter]) > 0.0 { TRANSMITTER_PLACES } else { 1 };
            (0..TRIALS).map(move |trial| Link {
                transmitter: transmitter * TRANSMITTER_PLACES + trial % places,
                receiver: receiver * TRIALS + trial,
            })
        };
        let trials: Vec<Link> = observed.iter().flat_map(trials_of).collect();

        let model = Model::new(&shaken)?;
        let predictors = Predictors::new(&model, observed);
        let figures = model.trace(&trials, progress, |trial, paths| {
            let index = trial / TRIALS;
            let response = predictors.of(index).predict(trials[trial], paths).response;
            let simulated = observed[index].as_measured(response, links[index].alignment_s, settings);
            let Agreement { fair, profile, .. } = Agreement::of(&simulated, &links[index].measured);
            [fair, profile].map(|pairs| Figures::from_fn(settings.levels(), |metric| pairs.get(metric)?.simulated))
        })?;
        for (link, trials) in links.iter_mut().zip(figures.chunks(TRIALS)) {
            [link.position_range, link.profile_position_range] = [0, 1].map(|basis| {
                let figures: Vec<_> = trials.iter().map(|trial| trial[basis].clone()).collect();
                Some(Interval::of(settings.levels(), &figures))
            });
        }
        Ok(())
    }

    fn metres(&self, terminal: &Terminal) -> f64 {
        self.everywhere_m.unwrap_or(terminal.position_uncertainty_m)
    }

    /// Each terminal at `count` places round its own.
    fn places(&self, terminals: &[Terminal], count: usize, bases: [usize; 4]) -> Vec<Terminal> {
        let moved = |(terminal, place): (&Terminal, usize)| {
            let mut moved = terminal.clone();
            moved.position += gaussian_offset(place, bases) * self.metres(terminal);
            moved
        };
        terminals.iter().flat_map(|terminal| (0..count).map(move |place| (terminal, place))).map(moved).collect()
    }
}

/// Point `index` of an evenly spread standard normal cloud: Box and Muller's transform of a Halton sequence.
fn gaussian_offset(index: usize, bases: [usize; 4]) -> Vector {
    let [a, b, c, d] = bases.map(|base| {
        let digits = std::iter::successors(Some(index + 1), |rest| Some(rest / base)).take_while(|&rest| rest > 0);
        digits.zip(1..).map(|(rest, place)| (rest % base) as f64 / (base as f64).powi(place)).sum::<f64>()
    });
    let radius = |uniform: f64| (-2.0 * uniform.ln()).sqrt();
    Vector::new(radius(a) * (TAU * b).cos(), radius(a) * (TAU * b).sin(), radius(c) * (TAU * d).cos())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_offsets_are_centred_with_a_deviation_of_one() {
        for (count, bases) in [(TRANSMITTER_PLACES, [2, 3, 5, 7]), (TRIALS, [11, 3, 2, 5])] {
            let offsets = || (0..count).map(|index| gaussian_offset(index, bases));
            let mean = offsets().sum::<Vector>() / count as f64;
            let variance = offsets().map(|offset| offset.component_mul(&offset)).sum::<Vector>() / count as f64;
            assert!(mean.amax() < 0.25 && variance.iter().all(|v| (v.sqrt() - 1.0).abs() < 0.2), "{mean} {variance}");
        }
    }
}
