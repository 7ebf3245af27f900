//! From paths to what the instrument would read.

use std::{f64::consts::TAU, sync::Arc};

use channel::{Band, Complex64, Response, db_to_amplitude, db_to_power, power_to_db};
use raytrace::{Antenna, Path, Scene, Synthesizer};
use scenario::{Link, Scenario, System};

use super::{Diffuse, PathRecord, Tails};

/// Turns a [`Model`](super::Model)'s paths into responses on one band. It can be shared between threads.
pub struct Predictor<'a> {
    scenario: &'a Scenario,
    scene: &'a Scene,
    system: System,
    band: Band,
    synthesizer: Synthesizer<'a>,
    tails: Arc<Tails<'a>>,
    /// The system's own response, unless it is one everywhere.
    system_response: Option<Response>,
}

/// What the model predicts for one link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The paths that `cutoff_db` keeps, in order of delay.
    pub paths: Vec<Path>,
    /// H(f) of those paths and of the diffuse tail, with the system's gain and delay.
    pub response: Response,
    /// The expected tail, if any surface scatters.
    pub diffuse: Option<Diffuse>,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(tails: Arc<Tails<'a>>, system: System, band: Band) -> Self {
        let (scenario, scene) = (tails.scenario, tails.scene);
        let gain = db_to_amplitude(system.gain_db);
        let system_response = (system != System::default()).then(|| {
            Response::from_fn(band, |frequency| Complex64::from_polar(gain, -TAU * frequency.hz() * system.delay_s))
        });
        Self { scenario, scene, system, band, synthesizer: Synthesizer::new(scene, band), tails, system_response }
    }

    /// Drops the paths below the scenario's `cutoff_db` and sums the rest and the diffuse tail.
    pub fn predict(&self, link: Link, mut paths: Vec<Path>) -> Prediction {
        let (from, to) = self.antennas(link);
        self.prune(link, &mut paths);
        let mut response = self.synthesizer.response(&paths, from, to);
        let diffuse = self.tails.of(link.transmitter).map(|tail| {
            let profile = tail.profile(self.scenario.ends(link).1.position, to);
            profile.add_to(&mut response);
            Diffuse::new(&profile, self.system)
        });
        if let Some(system) = &self.system_response {
            response *= system;
        }
        Prediction { paths, response, diffuse }
    }

    /// At most `count` of the strongest paths in their order, each with its gain, its angles and the names of what it meets.
    pub fn describe_strongest(&self, link: Link, paths: &[Path], count: usize) -> Vec<PathRecord> {
        let (from, to) = self.antennas(link);
        let mut powers: Vec<_> =
            paths.iter().map(|path| self.synthesizer.mean_power(path, from, to)).enumerate().collect();
        if powers.len() > count {
            powers.sort_by(|a, b| b.1.total_cmp(&a.1));
            powers.truncate(count);
            powers.sort_by_key(|&(index, _)| index);
        }
        let record = |(index, power)| {
            PathRecord::new(&paths[index], power_to_db(power), self.scene, self.system, self.band.centre())
        };
        powers.into_iter().map(record).collect()
    }

    /// Drops the paths that [`Self::predict`] leaves out of H(f).
    pub fn prune(&self, link: Link, paths: &mut Vec<Path>) {
        let (from, to) = self.antennas(link);
        self.synthesizer.prune(paths, from, to, self.scenario.cutoff_db);
    }

    /// The H(f) of these paths alone, with the system's gain and delay and no tail.
    pub fn response_of(&self, link: Link, paths: &[Path]) -> Response {
        let (from, to) = self.antennas(link);
        let mut response = self.synthesizer.response(paths, from, to);
        if let Some(system) = &self.system_response {
            response *= system;
        }
        response
    }

    /// Whether a path within `threshold_db` of the strongest comes after the band's delay window has ended.
    pub(crate) fn wraps(&self, link: Link, paths: &[Path], threshold_db: f64) -> bool {
        let (from, to) = self.antennas(link);
        let strongest =
            |paths: &[Path]| paths.iter().map(|path| self.synthesizer.mean_power(path, from, to)).fold(0.0, f64::max);
        let (early, late) = paths
            .split_at(paths.partition_point(|path| path.delay_s() + self.system.delay_s < self.band.delay_window_s()));
        !late.is_empty() && strongest(late) > strongest(early) * db_to_power(-threshold_db)
    }

    fn antennas(&self, link: Link) -> (&Antenna, &Antenna) {
        let (transmitter, receiver) = self.scenario.ends(link);
        (&transmitter.antenna, &receiver.antenna)
    }
}
