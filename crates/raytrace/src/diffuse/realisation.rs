//! One frequency response that has the expected diffuse profile.
//!
//! It is a dense comb of taps with Rayleigh amplitudes. Each tap is a sum of plane waves, whose
//! directions and polarisations depend on the seed and the tap alone. A link weighs them by the power
//! that its rays have in those directions. So the tail fades as it should when an antenna moves or turns.

use std::{array::from_fn, f64::consts::TAU, sync::LazyLock};

use channel::{Complex64, FourierPlanner, Response};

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

impl TailProfile {
    /// Adds the seed's realisation of the tail to a response, at the response's own frequencies.
    ///
    /// Where the band holds two of the tail's fades or more, it adds exactly the expected power, whatever the seed.
    /// A narrower band fades as a whole.
    pub fn add_to(&self, response: &mut Response) {
        let band = response.band();
        let intervals = band.points() - 1;
        // With only one tap for each 1 / span, the band's two ends would be equal.
        let wanted = (1.0 / (band.span_hz() * TAP_SPACING_S)).ceil() as usize;
        let oversampling = wanted.min(MAX_OVERSAMPLING).min(LONG_TRANSFORM / intervals).max(2);
        let length = oversampling * intervals;

        // Echoes beyond the delay window wrap round, as they do in an instrument.
        let mut combs = vec![Complex64::ZERO; NODES * length];
        let steering = [0, 1].map(|end| self.steering(end));
        let (tap_s, mut sum, mut squares) = (band.delay_window_s() / length as f64, 0.0, f64::MIN_POSITIVE);
        let mut taps = self.fluxes(tap_s).enumerate().peekable();
        let mut group = Vec::with_capacity(TAPS_PER_GROUP);
        while taps.peek().is_some() {
            let lit = taps.by_ref().take(TAPS_PER_GROUP).filter(|&(_, flux)| total(flux) > 0.0);
            group.extend(lit.map(|(tap, flux)| (tap, flux, self.fading(tap, &steering))));
            let due: f64 = group.iter().map(|&(_, flux, _)| f64::from(total(flux))).sum();
            let drawn: f64 = group.iter().map(|&(_, flux, (_, power))| f64::from(total(flux)) * power).sum();
            for (tap, flux, (fading, _)) in group.drain(..) {
                (sum, squares) = (sum + f64::from(total(flux)), squares + f64::from(total(flux)).powi(2));
                for (node, amplitude) in flux.sqrt().to_array().into_iter().enumerate() {
                    combs[node * length + tap % length] += fading * (f64::from(amplitude) * (due / drawn).sqrt());
                }
            }
        }
        FourierPlanner::new().plan_fft_forward(length).process(&mut combs);

        let nodes = Nodes::new(self.band);
        let at = |(index, frequency)| {
            let (node, along) = nodes.bracket(frequency);
            let field = combs[node * length + index] * (1.0 - along) + combs[(node + 1) * length + index] * along;
            field * self.transfer_m(frequency)
        };
        let tail: Vec<Complex64> = band.frequencies().enumerate().map(at).collect();
        let fades = band.span_hz() * tap_s * sum * sum / squares;
        add_typically(response, &tail, self.power_over(band), (fades - 1.0).clamp(0.0, 1.0));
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
            let pick = |shift: u32| ((bits >> shift & 0xffff) as usize * CELLS * DIRECTIONS_PER_CELL) >> 16;
            let (([a, b], sent), ([c, d], taken)) = (leaving[pick(48)], arriving[pick(32)]);
            let [ac, bc, ad, bd] = (bits as u32).to_le_bytes().map(|phase| phasors[usize::from(phase)]);
            (sum + (a * ac + b * bc) * c + (a * ad + b * bd) * d, power + sent * taken)
        })
    }
}

/// A draw of the tail's energy would only add its own error to a prediction. So with a `steadiness` of one, the tail
/// loses its net interference with the response and is scaled to its `expected` power. With zero it is added as it is.
fn add_typically(response: &mut Response, tail: &[Complex64], expected: f64, steadiness: f64) {
    let mean_product = |a: &[Complex64], b: &[Complex64]| {
        a.iter().zip(b).map(|(a, b)| (a * b.conj()).re).sum::<f64>() / a.len() as f64
    };
    let (exact, shared) = (response.mean_power(), mean_product(tail, response.values()));
    let along = if exact > 0.0 { steadiness * shared / exact } else { 0.0 };
    let drawn = mean_product(tail, tail) - along * (2.0 * shared - along * exact);
    let scale = if drawn > 0.0 { (expected / drawn).powf(steadiness / 2.0) } else { 1.0 };
    response.values_mut().iter_mut().zip(tail).for_each(|(value, tail)| *value += (tail - *value * along) * scale);
}
