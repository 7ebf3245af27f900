//! From paths to what the instrument would read.

use std::{f64::consts::TAU, sync::Arc};

use channel::{Band, Complex64, Frequency, Response, db_to_amplitude, db_to_power, power_to_db};
use raytrace::{Antenna, Path, Scene, Synthesizer, TailProfile, TailTap, TailWeights, Vector};
use scenario::{Link, Scenario, System};

use super::{Angles, Diffuse, PathRecord, Tails, wall_delay_s};

/// A tail with less than this share of the exact paths' power is left out of a model with every order.
const NEGLIGIBLE: f64 = 1e-4;

/// Turns a [`Model`](super::Model)'s paths into responses on one band. It can be shared between threads.
pub struct Predictor<'a> {
    scenario: &'a Scenario,
    scene: &'a Scene,
    system: System,
    band: Band,
    /// Where single paths' amplitudes are taken.
    carrier: Frequency,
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
    /// How widely the paths and the tail are spread in azimuth.
    pub angles: Angles,
    tail: Option<(TailProfile, TailWeights)>,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(tails: Arc<Tails<'a>>, system: System, band: Band) -> Self {
        let (scenario, scene) = (tails.depths.scenario, tails.scene);
        let gain = db_to_amplitude(system.gain_db);
        let system_response = (system != System::default()).then(|| {
            Response::from_fn(band, |frequency| Complex64::from_polar(gain, -TAU * frequency.hz() * system.delay_s))
        });
        let (carrier, synthesizer) = (band.centre(), Synthesizer::new(scene, band));
        Self { scenario, scene, system, band, carrier, synthesizer, tails, system_response }
    }

    /// Gives single paths' amplitudes and Doppler shifts at this frequency, in place of the band's centre.
    #[must_use]
    pub fn at_carrier(self, carrier: Frequency) -> Self {
        Self { carrier, ..self }
    }

    /// Drops the paths below the scenario's `cutoff_db` and sums the rest and the diffuse tail.
    pub fn predict(&self, link: Link, paths: Vec<Path>) -> Prediction {
        self.predict_with(link, paths, self.tails.profile(link))
    }

    /// Like [`Self::predict`], with a tail that has been gathered already.
    pub(crate) fn predict_with(&self, link: Link, mut paths: Vec<Path>, tail: Option<TailProfile>) -> Prediction {
        let (from, to) = self.antennas(link);
        self.prune(link, &mut paths);
        let (mut response, powers) = self.synthesizer.response_and_powers(&paths, from, to);
        let (exact, statistical) = (response.mean_power(), tail.as_ref().map_or(0.0, TailProfile::mean_power));
        let tail = tail.filter(|_| !self.scenario.has_remainder() || statistical > NEGLIGIBLE * exact);
        let weights = tail.as_ref().map(|tail| tail.add_weighed_to(&mut response));
        self.through_system(link, &mut response);
        let statistical = if tail.is_some() { statistical } else { 0.0 };
        let statistical_share = Some(statistical / (statistical + exact)).filter(|share| share.is_finite());
        let diffuse = tail.as_ref().map(|tail| Diffuse::new(tail, self.system_of(link)));
        let angles = Angles::of(&paths, &powers, tail.as_ref().map(|tail| (tail, statistical)));
        Prediction { paths, response, diffuse, statistical_share, angles, tail: tail.zip(weights) }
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
        let terms = self.terms(link, powers.iter().map(|&(index, _)| &paths[index]));
        let record = |((index, power), amplitude): ((usize, f64), _)| PathRecord {
            amplitude,
            doppler_hz: self.doppler_hz(link, [paths[index].departure(), paths[index].arrival()]),
            ..PathRecord::new(&paths[index], power_to_db(power), self.scene, self.system_of(link), self.carrier)
        };
        powers.into_iter().zip(terms).map(record).collect()
    }

    /// Each path's term of H at the carrier.
    pub(crate) fn terms<'p>(&self, link: Link, paths: impl IntoIterator<Item = &'p Path>) -> Vec<Complex64> {
        let ((from, to), system) = (self.antennas(link), self.system_term(link));
        self.synthesizer.terms(paths, from, to, self.carrier).into_iter().map(|term| term * system).collect()
    }

    /// The taps of a prediction's tail at the carrier, through the system.
    pub(crate) fn tail_taps(&self, link: Link, prediction: &Prediction) -> Vec<TailTap> {
        let Some((tail, weights)) = &prediction.tail else { return Vec::new() };
        let ((from, to), paths) = (self.antennas(link), &prediction.paths);
        let exact = paths
            .iter()
            .zip(self.synthesizer.terms(paths, from, to, self.carrier))
            .map(|(path, term)| (self.arrival_s(path) - self.system.delay_s, term, [path.departure(), path.arrival()]));
        let (mut taps, system) = (tail.taps((self.band, *weights), self.carrier, exact), self.system_term(link));
        taps.iter_mut()
            .for_each(|tap| (tap.delay_s, tap.amplitude) = (tap.delay_s + self.system.delay_s, tap.amplitude * system));
        taps
    }

    /// When a path's pulse comes, as [`PathRecord::arrival_s`] says.
    pub(crate) fn arrival_s(&self, path: &Path) -> f64 {
        path.delay_s() + self.system.delay_s + wall_delay_s(path, self.scene, self.carrier)
    }

    /// The shift of a wave that has these unit directions from the transmitter and from the receiver.
    pub(crate) fn doppler_hz(&self, link: Link, [departure, arrival]: [Vector; 2]) -> f64 {
        let (from, to) = self.scenario.ends(link);
        (from.velocity_m_s.dot(&departure) + to.velocity_m_s.dot(&arrival)) / self.carrier.wavelength_m() + 0.0
    }

    fn system_term(&self, link: Link) -> Complex64 {
        let System { gain_db, delay_s, .. } = self.system_of(link);
        Complex64::from_polar(db_to_amplitude(gain_db), -TAU * self.carrier.hz() * delay_s)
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
