//! One frequency response that has the expected diffuse profile.
//!
//! It is a dense comb of taps with Rayleigh amplitudes. Each tap is a sum of plane waves, whose
//! directions and polarisations depend on the seed and the tap alone. A link weighs them by the power
//! that its rays have in those directions. So the tail fades as it should when an antenna moves or turns.

use std::{array::from_fn, cell::RefCell, collections::BTreeMap, f64::consts::TAU, sync::LazyLock};

use channel::{Band, Complex64, FourierPlanner, Frequency, Response};

use super::{
    directions::{self, CELLS},
    profile::TailProfile,
    random::Random,
    spectrum::{NODES, Nodes, total},
};
use crate::{Vector, geometry::perpendicular_to};

const WAVES_PER_TAP: usize = 16;
const DIRECTIONS_PER_CELL: usize = 4;
/// So many taps share out their power together, which gives a narrow beam enough waves to choose from.
const TAPS_PER_GROUP: usize = 8;
/// Taps are this close or closer, unless the band is too narrow to tell.
const TAP_SPACING_S: f64 = 2e-9;
const MAX_OVERSAMPLING: usize = 16;
/// Oversampling beyond the least stops at this length of transform.
const LONG_TRANSFORM: usize = 1 << 19;

/// The waves' directions, cell by cell, each with the two axes across it.
static DIRECTIONS: LazyLock<Vec<[Vector; 3]>> = LazyLock::new(|| {
    let mut random = Random::new(4);
    let direction = |index: usize| {
        let quarter = [index % 2, index / 2 % 2].map(|half| (half as f64 + random.uniform()) / 2.0);
        let direction = directions::within(index / DIRECTIONS_PER_CELL, quarter);
        let axis = perpendicular_to(&direction);
        [direction, axis, axis.cross(&direction)]
    };
    (0..CELLS * DIRECTIONS_PER_CELL).map(direction).collect()
});

static PHASORS: LazyLock<[Complex64; 256]> =
    LazyLock::new(|| from_fn(|step| Complex64::cis(TAU * step as f64 / 256.0)));

/// What one end makes of a wave: its field on the wave's axes, and the power of that.
type Steering = ([Complex64; 2], f64);

/// One tap of the tail's realisation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TailTap {
    /// Its place in the comb, which is the same for all links on one band.
    pub index: usize,
    /// When it arrives.
    pub delay_s: f64,
    /// Its term of H at one frequency, with the phase of its delay.
    pub amplitude: Complex64,
    /// The unit directions of one of its plane waves: from the transmitter, and from the receiver.
    pub directions: [Vector; 2],
}

/// How a realisation was brought to its expected power: it lost `along` times the exact paths, and was then scaled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TailWeights {
    along: f64,
    scale: f64,
}

/// The number of taps in the delay window of a band.
fn comb_length(band: Band) -> usize {
    let intervals = band.points() - 1;
    // With only one tap for each 1 / span, the band's two ends would be equal.
    let wanted = (1.0 / (band.span_hz() * TAP_SPACING_S)).ceil() as usize;
    wanted.min(MAX_OVERSAMPLING).min(LONG_TRANSFORM / intervals).max(2) * intervals
}

/// Takes each run of `length` taps to frequency. A thread keeps its last plan, which serves all links on one band.
fn transform(combs: &mut [Complex64], length: usize) {
    thread_local!(static LAST: RefCell<(usize, FourierPlanner)> = RefCell::default());
    LAST.with_borrow_mut(|last| {
        if last.0 != length {
            *last = (length, FourierPlanner::new());
        }
        last.1.plan_fft_forward(length).process(combs);
    });
}

/// Which of the [`DIRECTIONS`] a wave leaves in and comes from.
fn directions_of(bits: u64) -> [usize; 2] {
    [48, 32].map(|shift| ((bits >> shift & 0xffff) as usize * CELLS * DIRECTIONS_PER_CELL) >> 16)
}

impl TailProfile {
    /// Adds the seed's realisation of the tail to a response, at the response's own frequencies.
    ///
    /// Where the band holds two of the tail's fades or more, it adds exactly the expected power, whatever the seed.
    /// A narrower band fades as a whole.
    pub fn add_to(&self, response: &mut Response) {
        self.add_weighed_to(response);
    }

    /// Like [`Self::add_to`], and gives what [`Self::taps`] needs to repeat it.
    pub fn add_weighed_to(&self, response: &mut Response) -> TailWeights {
        let (band, length) = (response.band(), comb_length(response.band()));
        // Echoes beyond the delay window wrap round, as they do in an instrument.
        let mut combs = vec![Complex64::ZERO; NODES * length];
        let (tap_s, mut sum, mut squares) = (band.delay_window_s() / length as f64, 0.0, f64::MIN_POSITIVE);
        self.realise(tap_s, &[0, 1].map(|end| self.steering(end)), |tap, flux, fields| {
            (sum, squares) = (sum + flux, squares + flux.powi(2));
            fields.into_iter().enumerate().for_each(|(node, field)| combs[node * length + tap % length] += field);
        });
        transform(&mut combs, length);

        let nodes = Nodes::new(self.band);
        let at = |(index, frequency)| {
            let (node, along) = nodes.bracket(frequency);
            let field = combs[node * length + index] * (1.0 - along) + combs[(node + 1) * length + index] * along;
            field * self.transfer_m(frequency)
        };
        let tail: Vec<Complex64> = band.frequencies().enumerate().map(at).collect();
        let fades = band.span_hz() * tap_s * sum * sum / squares;
        add_typically(response, &tail, self.power_over(band), (fades - 1.0).clamp(0.0, 1.0))
    }

    /// The taps of what [`Self::add_weighed_to`] added to a response on a band, with their amplitudes at `at`.
    /// `exact` are the delay, the amplitude there and the directions of each path in that response.
    pub fn taps(
        &self,
        (band, weights): (Band, TailWeights),
        at: Frequency,
        exact: impl IntoIterator<Item = (f64, Complex64, [Vector; 2])>,
    ) -> Vec<TailTap> {
        let (step_s, steering) =
            (band.delay_window_s() / comb_length(band) as f64, [0, 1].map(|end| self.steering(end)));
        let ((node, along), transfer) = (Nodes::new(self.band).bracket(at), self.transfer_m(at) * weights.scale);
        let mut taps = BTreeMap::new();
        self.realise(step_s, &steering, |index, _, fields| {
            let (delay_s, field) = (index as f64 * step_s, fields[node] * (1.0 - along) + fields[node + 1] * along);
            let amplitude = field * transfer * Complex64::cis(-TAU * (at.hz() - band.start().hz()) * delay_s);
            taps.insert(index, TailTap { index, delay_s, amplitude, directions: self.drawn_wave(index, &steering) });
        });
        // The interference that the tail lost comes off the tap nearest to each path, so the paths stay as they are.
        for (delay_s, amplitude, directions) in exact {
            let index = (delay_s / step_s).round() as usize;
            let empty = TailTap { index, delay_s: index as f64 * step_s, amplitude: Complex64::ZERO, directions };
            taps.entry(index).or_insert(empty).amplitude -= amplitude * (weights.along * weights.scale);
        }
        taps.into_values().collect()
    }

    /// Hands `each` every tap that has power, with that and its field at each node.
    fn realise(
        &self,
        step_s: f64,
        steering: &[Vec<Steering>; 2],
        mut each: impl FnMut(usize, f64, [Complex64; NODES]),
    ) {
        let mut taps = self.fluxes(step_s).enumerate().peekable();
        let mut group = Vec::with_capacity(TAPS_PER_GROUP);
        while taps.peek().is_some() {
            let lit = taps.by_ref().take(TAPS_PER_GROUP).filter(|&(_, flux)| total(flux) > 0.0);
            group.extend(lit.map(|(tap, flux)| (tap, flux, self.fading(tap, steering))));
            let due: f64 = group.iter().map(|&(_, flux, _)| f64::from(total(flux))).sum();
            let drawn: f64 = group.iter().map(|&(_, flux, (_, power))| f64::from(total(flux)) * power).sum();
            for (tap, flux, (fading, _)) in group.drain(..) {
                each(
                    tap,
                    f64::from(total(flux)),
                    flux.sqrt().to_array().map(|amplitude| fading * (f64::from(amplitude) * (due / drawn).sqrt())),
                );
            }
        }
    }

    /// The directions of one of a tap's waves, drawn by their powers.
    fn drawn_wave(&self, tap: usize, [leaving, arriving]: &[Vec<Steering>; 2]) -> [Vector; 2] {
        let mut random = Random::new(self.seed).branch(tap as u64);
        let waves: [[usize; 2]; WAVES_PER_TAP] = from_fn(|_| directions_of(random.bits()));
        let power = |[from, to]: [usize; 2]| leaving[from].1 * arriving[to].1;
        let mut left = random.uniform() * waves.into_iter().map(power).sum::<f64>();
        let drawn = waves.into_iter().find(|&wave| {
            left -= power(wave);
            left <= 0.0
        });
        drawn.unwrap_or(waves[0]).map(|index| DIRECTIONS[index][0])
    }

    /// For each of the [`DIRECTIONS`].
    fn steering(&self, end: usize) -> Vec<Steering> {
        let ((position, antenna), centre) = (&self.ends[end], self.band.centre());
        let all = f64::from(self.angular[end].iter().sum::<f32>()).max(f64::MIN_POSITIVE);
        let steer = |(index, [direction, first, second]): (usize, &[Vector; 3])| {
            // A trace of every direction keeps each tap from vanishing.
            let share = f64::from(self.angular[end][index / DIRECTIONS_PER_CELL]) / all + 1e-9;
            let field = antenna.field(direction, centre);
            let parts = [first, second].map(|axis| field.x * axis.x + field.y * axis.y + field.z * axis.z);
            let gain = parts[0].norm_sqr() + parts[1].norm_sqr();
            let (parts, gain) = if gain > 1e-20 { (parts, gain) } else { ([Complex64::ONE, Complex64::ZERO], 1.0) };
            let lead = Complex64::from_polar(
                (share / gain).sqrt(),
                centre.wavenumber_rad_m() * direction.dot(&position.coords),
            );
            (parts.map(|part| part * lead), share)
        };
        DIRECTIONS.iter().enumerate().map(steer).collect()
    }

    /// A complex Gaussian, and its mean power.
    fn fading(&self, tap: usize, [leaving, arriving]: &[Vec<Steering>; 2]) -> (Complex64, f64) {
        let (mut random, phasors) = (Random::new(self.seed).branch(tap as u64), &*PHASORS);
        (0..WAVES_PER_TAP).fold((Complex64::ZERO, 0.0), |(sum, power), _| {
            let bits = random.bits();
            let [from, to] = directions_of(bits);
            let (([a, b], sent), ([c, d], taken)) = (leaving[from], arriving[to]);
            let [ac, bc, ad, bd] = (bits as u32).to_le_bytes().map(|phase| phasors[usize::from(phase)]);
            (sum + (a * ac + b * bc) * c + (a * ad + b * bd) * d, power + sent * taken)
        })
    }
}

/// A draw of the tail's energy would only add its own error to a prediction. So with a `steadiness` of one, the tail
/// loses its net interference with the response and is scaled to its `expected` power. With zero it is added as it is.
fn add_typically(response: &mut Response, tail: &[Complex64], expected: f64, steadiness: f64) -> TailWeights {
    let mean_product = |a: &[Complex64], b: &[Complex64]| {
        a.iter().zip(b).map(|(a, b)| (a * b.conj()).re).sum::<f64>() / a.len() as f64
    };
    let (exact, shared) = (response.mean_power(), mean_product(tail, response.values()));
    let along = if exact > 0.0 { steadiness * shared / exact } else { 0.0 };
    let drawn = mean_product(tail, tail) - along * (2.0 * shared - along * exact);
    let scale = if drawn > 0.0 { (expected / drawn).powf(steadiness / 2.0) } else { 1.0 };
    response.values_mut().iter_mut().zip(tail).for_each(|(value, tail)| *value += (tail - *value * along) * scale);
    TailWeights { along, scale }
}
