//! A link as rays of constant gain: its exact paths, and the taps of its tail.

use channel::Complex64;
use raytrace::{InteractionKind, Path};
use scenario::{Link, Scenario};

use crate::{Direction, Prediction, Predictor};

/// The weakest rays are left out as long as they hold less than this share of the power together.
const NEGLIGIBLE: f64 = 1e-9;

/// An exact path, or a tap of the tail. It adds `amplitude` exp(−j2π (f − carrier) `delay_s`) to H(f).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ray {
    /// With the delay inside walls, and the system's.
    pub delay_s: f64,
    /// Its term of H at the carrier.
    pub amplitude: Complex64,
    /// The shift that the antennas' velocities give it.
    pub doppler_hz: f64,
    /// Where it leaves the transmitter for. A tap is many waves, of which one is drawn by its power.
    pub departure: Direction,
    /// Where it comes from, as the receiver sees it.
    pub arrival: Direction,
    /// Whether it is a tap of the tail, which meets nothing in particular.
    pub is_of_tail: bool,
    /// What an exact path meets, and where.
    pub interactions: Vec<(InteractionKind, [f64; 3])>,
    /// The same for the same path or tap on every element of an array, where they share their paths.
    pub(super) slot: usize,
}

/// `shared` are the paths of the link in the middle of two arrays. They are moved to this one, and keep their delays.
pub(super) fn of(
    scenario: &Scenario,
    predictor: &Predictor,
    link: Link,
    prediction: &Prediction,
    shared: Option<&[Path]>,
) -> Vec<Ray> {
    let (from, to) = scenario.ends(link);
    let moved = |(slot, path): (usize, &Path)| Some((slot, path.moved([from.position, to.position])?));
    let own = shared.filter(|_| !scenario.is_on_one_spot(link)).unwrap_or(&prediction.paths);
    let (slots, paths): (Vec<usize>, Vec<Path>) = own.iter().enumerate().filter_map(moved).unzip();
    let exact = slots.into_iter().zip(&paths).zip(predictor.terms(link, &paths)).map(|((slot, path), amplitude)| Ray {
        delay_s: predictor.arrival_s(&own[slot]),
        amplitude,
        doppler_hz: predictor.doppler_hz(link, [path.departure(), path.arrival()]),
        departure: Direction::of(path.departure()),
        arrival: Direction::of(path.arrival()),
        is_of_tail: false,
        interactions: path.interactions().iter().map(|met| (met.kind, met.point.into())).collect(),
        slot,
    });
    let taps = predictor.tail_taps(link, prediction).into_iter().map(|tap| Ray {
        delay_s: tap.delay_s,
        amplitude: tap.amplitude,
        doppler_hz: predictor.doppler_hz(link, tap.directions),
        departure: Direction::of(tap.directions[0]),
        arrival: Direction::of(tap.directions[1]),
        is_of_tail: true,
        interactions: Vec::new(),
        slot: own.len() + tap.index,
    });
    without_negligible(exact.chain(taps).collect())
}

fn without_negligible(mut rays: Vec<Ray>) -> Vec<Ray> {
    let mut powers: Vec<f64> = rays.iter().map(|ray| ray.amplitude.norm_sqr()).collect();
    powers.sort_by(f64::total_cmp);
    let mut spare = NEGLIGIBLE * powers.iter().sum::<f64>();
    let weakest = powers.into_iter().find(|power| {
        spare -= power;
        spare < 0.0
    });
    rays.retain(|ray| weakest.is_some_and(|weakest| ray.amplitude.norm_sqr() >= weakest));
    rays
}
