//! From paths to what the instrument would read.

use std::{f64::consts::TAU, sync::Arc};

use channel::{Band, Complex64, Response, db_to_amplitude, db_to_power, power_to_db};
use raytrace::{Antenna, Path, Scene, Synthesizer, TailProfile};
use scenario::{Link, Scenario, System};

use super::{Diffuse, PathRecord, Tails};

/// A tail with less than this share of the exact paths' power is left out of a model with every order.
const NEGLIGIBLE: f64 = 1e-4;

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
    /// The expected tail, if there is one.
    pub diffuse: Option<Diffuse>,
    /// The tail's share of the power, which is statistical; undefined where nothing arrives.
    pub statistical_share: Option<f64>,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(tails: Arc<Tails<'a>>, system: System, band: Band) -> Self {
        let (scenario, scene) = (tails.depths.scenario, tails.scene);
        let gain = db_to_amplitude(system.gain_db);
        let system_response = (system != System::default()).then(|| {
            Response::from_fn(band, |frequency| Complex64::from_polar(gain, -TAU * frequency.hz() * system.delay_s))
        });
        Self { scenario, scene, system, band, synthesizer: Synthesizer::new(scene, band), tails, system_response }
    }

    /// Drops the paths below the scenario's `cutoff_db` and sums the rest and the diffuse tail.
    pub fn predict(&self, link: Link, paths: Vec<Path>) -> Prediction {
        let to = self.scenario.ends(link).1;
        let tail = self.tails.of(link.transmitter).filter(|_| !self.scenario.is_on_one_spot(link));
        self.predict_with(link, paths, tail.map(|tail| tail.profile(to.position, &to.antenna)))
    }

    /// Like [`Self::predict`], with a tail that has been gathered already.
    pub(crate) fn predict_with(&self, link: Link, mut paths: Vec<Path>, tail: Option<TailProfile>) -> Prediction {
        let (from, to) = self.antennas(link);
        self.prune(link, &mut paths);
        let mut response = self.synthesizer.response(&paths, from, to);
        let (exact, statistical) = (response.mean_power(), tail.as_ref().map_or(0.0, TailProfile::mean_power));
        let tail = tail.filter(|_| !self.scenario.has_remainder() || statistical > NEGLIGIBLE * exact);
        tail.iter().for_each(|tail| tail.add_to(&mut response));
        self.through_system(link, &mut response);
        let statistical = if tail.is_some() { statistical } else { 0.0 };
        let statistical_share = Some(statistical / (statistical + exact)).filter(|share| share.is_finite());
        let diffuse = tail.map(|tail| Diffuse::new(&tail, self.system_of(link)));
        Prediction { paths, response, diffuse, statistical_share }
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
            PathRecord::new(&paths[index], power_to_db(power), self.scene, self.system_of(link), self.band.centre())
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
        self.through_system(link, &mut response);
        response
    }

    /// The system with the gains of a link's own antennas.
    fn system_of(&self, link: Link) -> System {
        let (from, to) = self.scenario.ends(link);
        System::new(self.system.gain_db + from.gain_db + to.gain_db, self.system.delay_s)
    }

    fn through_system(&self, link: Link, response: &mut Response) {
        if let Some(system) = &self.system_response {
            *response *= system;
        }
        let (from, to) = self.scenario.ends(link);
        let gain = db_to_amplitude(from.gain_db + to.gain_db);
        response.values_mut().iter_mut().for_each(|value| *value *= gain);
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
