//! What `simulate` gives for the measured links, and the expected profiles behind that.

use channel::{Band, db_to_power};
use raytrace::{Path, Synthesizer, Tail, Vector};
use scenario::{Link, Scenario};

use super::{
    delay::Overlap,
    target::{Target, add_powers, advanced},
};
use crate::{Model, ModelError, Progress, measured::distinct_bands, model::wall_delay_s};

/// One link with the whole model. Profiles have the system's gain, but not its delay.
pub(super) struct Simulated {
    pub(super) profile: Vec<f64>,
    pub(super) spread_s: Option<f64>,
}

/// What one link's profile is expected to be, over all realisations of its tail.
pub(super) struct Expected {
    /// With the exact paths added as fields, and as powers.
    pub(super) profiles: [Vec<f64>; 2],
    pub(super) overlap: Option<Overlap>,
    /// How much longer its strongest paths get as the transmitter or the receiver moves by a metre.
    pub(super) stretch: [Vector; 2],
}

/// A synthesizer for each target, of which those on one band share theirs.
pub(super) struct Synthesizers<'a> {
    distinct: Vec<Synthesizer<'a>>,
    by_target: Vec<usize>,
}

impl<'a> Synthesizers<'a> {
    pub(super) fn new(scene: &'a raytrace::Scene, bands: impl Iterator<Item = Band>) -> Self {
        let (bands, by_target) = distinct_bands(bands);
        Self { distinct: bands.into_iter().map(|band| Synthesizer::new(scene, band)).collect(), by_target }
    }

    pub(super) fn of(&self, target: usize) -> &Synthesizer<'a> {
        &self.distinct[self.by_target[target]]
    }
}

/// When a path's pulse shows in a profile.
pub(super) fn arrival_s(path: &Path, scenario: &Scenario, target: &Target) -> f64 {
    path.delay_s() + wall_delay_s(path, &scenario.scene, target.band.centre())
}

/// Simulates the targets, and with `expects` also says what is expected of them.
pub(super) fn predict(
    scenario: &Scenario,
    targets: &[&Target],
    expects: bool,
    progress: &Progress,
) -> Result<Vec<(Simulated, Option<Expected>)>, ModelError> {
    let model = Model::new(scenario)?;
    let (bands, band_by_target) = distinct_bands(targets.iter().map(|target| target.band));
    let predictors: Vec<_> = bands.into_iter().map(|band| model.predictor(band)).collect();
    let synthesizers = Synthesizers::new(&scenario.scene, targets.iter().map(|target| target.equivalent_band()));
    let links: Vec<Link> = targets.iter().map(|target| target.link).collect();
    model.trace_in(&scenario.scene, &links, progress, |index, paths, tail: Option<&Tail>| {
        let (target, predictor) = (targets[index], &predictors[band_by_target[index]]);
        let ((from, to), weights) = (scenario.ends(target.link), target.weights());
        let gain = db_to_power(scenario.system.gain_db + from.gain_db + to.gain_db);
        let (tail, mut tail_powers) = (tail.map(|tail| tail.profile(to.position, &to.antenna)), target.silence());
        if let Some(tail) = &tail {
            let aperture = tail.aperture(target.band, &weights);
            add_powers(&mut tail_powers, tail.powers(target.step_s(), &aperture).map(|power| power * gain));
        }
        let prediction = predictor.predict_with(target.link, paths, tail);
        let as_read = |response| target.shaped(advanced(response, scenario.system.delay_s));

        let expected = expects.then(|| {
            let exact = as_read(predictor.response_of(target.link, &prediction.paths));
            let (mut profiles, mut stretch, mut prominence) =
                ([target.profile(&exact), tail_powers.clone()], [Vector::zeros(); 2], 0.0);
            add_powers(&mut profiles[0], tail_powers.iter().copied());
            let scale = gain * weights.iter().sum::<f64>();
            for path in &prediction.paths {
                let power = synthesizers.of(index).mean_power(path, &from.antenna, &to.antenna) * scale;
                target.add_pulse(&mut profiles[1], arrival_s(path, scenario, target), power);
                // A correlation of profiles weighs each echo by the square of its power.
                prominence += power * power;
                stretch = [stretch[0] - path.departure() * power * power, stretch[1] - path.arrival() * power * power];
            }
            let stretch = stretch.map(|sum| sum / prominence.max(f64::MIN_POSITIVE));
            Expected { profiles, overlap: Overlap::new(target, &exact, &tail_powers), stretch }
        });
        let spread_s = target.spread_s(&prediction.response);
        (Simulated { profile: target.profile(&as_read(prediction.response)), spread_s }, expected)
    })
}
