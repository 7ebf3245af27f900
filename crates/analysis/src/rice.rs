//! The Rician K-factor, by the moments of |H|² over frequency (Greenstein, Michelson and Erceg 1999).

use channel::{Response, power_to_db};

/// The trend is fitted to the mean power of so many stretches of the band.
const STRETCHES: usize = 16;
/// Antennas and walls make power fall as f⁻ⁿ with n in this range. A steeper slope is the fading itself.
const EXPONENTS: [f64; 2] = [0.0, 6.0];
/// Above 100 dB, what fluctuates is rounding.
const LEAST_FLUCTUATION: f64 = 1e-10;

/// The first two moments of the power, and the first of the weight that each sample was given.
#[derive(Default)]
struct Moments {
    count: f64,
    power: f64,
    squared: f64,
    weight: f64,
}

impl Moments {
    fn of(sweeps: &[Response], weights: impl Iterator<Item = f64> + Clone) -> Self {
        // Scaled first, since the square of a very weak power would underflow.
        let scale = sweeps[0].mean_power().recip();
        let samples = sweeps.iter().flat_map(|sweep| sweep.values().iter().zip(weights.clone()));
        samples.fold(Self::default(), |sum, (value, weight)| {
            let weight = scale * weight;
            let power = weight * value.norm_sqr();
            Self {
                count: sum.count + 1.0,
                power: sum.power + power,
                squared: sum.squared + power * power,
                weight: sum.weight + weight,
            }
        })
    }

    /// Noise is Gaussian like the scattered part, so it only adds to that.
    fn k_factor_db(&self, noise: f64) -> Option<f64> {
        let mean = self.power / self.count;
        let steady = (2.0 * mean * mean - self.squared / self.count).sqrt();
        let scattered = mean - steady - noise * self.weight / self.count;
        (steady > 0.0 && scattered > LEAST_FLUCTUATION * mean).then(|| power_to_db(steady / scattered))
    }
}

/// Undefined where the power fluctuates more than in Rayleigh fading, or not at all.
pub(crate) fn k_factor_db(sweeps: &[Response]) -> Option<f64> {
    Moments::of(sweeps, std::iter::repeat(1.0)).k_factor_db(0.0)
}

/// The same without the fall of power across the band, and without white noise of this power.
pub(crate) fn corrected_k_factor_db(sweeps: &[Response], noise: f64) -> Option<f64> {
    let band = sweeps[0].band();
    let exponent = trend(sweeps, noise).clamp(EXPONENTS[0], EXPONENTS[1]);
    // A power for every sample would cost more than all the other metrics, so a parabola joins each three knots.
    let knot = |knot: usize| {
        let hz = band.start().hz() + band.span_hz() * knot as f64 / (2 * STRETCHES) as f64;
        (hz / band.centre().hz()).powf(exponent)
    };
    let knots: [f64; 2 * STRETCHES + 1] = std::array::from_fn(knot);
    let per_sample = STRETCHES as f64 / (band.points() - 1) as f64;
    let mut weights = Vec::with_capacity(band.points());
    for stretch in 0..STRETCHES {
        let (low, middle, high) = (knots[2 * stretch], knots[2 * stretch + 1], knots[2 * stretch + 2]);
        let samples = weights.len() as u32..=((stretch + 1) * (band.points() - 1) / STRETCHES) as u32;
        let places = samples.map(|index| 2.0 * (f64::from(index) * per_sample - stretch as f64) - 1.0);
        weights.extend(places.map(|x| middle + x * (high - low + x * (high + low - 2.0 * middle)) / 2.0));
    }
    Moments::of(sweeps, weights.iter().copied()).k_factor_db(noise)
}

/// The n of the law f⁻ⁿ that fits the power best.
fn trend(sweeps: &[Response], noise: f64) -> f64 {
    let band = sweeps[0].band();
    let point = |stretch: usize| {
        let [from, to] = [stretch, stretch + 1].map(|edge| edge * band.points() / STRETCHES);
        let sum: f64 = sweeps.iter().flat_map(|sweep| &sweep.values()[from..to]).map(|value| value.norm_sqr()).sum();
        let hz = band.start().hz() + band.step_hz() * ((from + to) as f64 - 1.0) / 2.0;
        [hz.ln(), (sum / ((to - from) * sweeps.len()) as f64 - noise).ln()]
    };
    let points: Vec<_> = (0..STRETCHES).map(point).filter(|point| point.iter().all(|x| x.is_finite())).collect();
    let middle = points.iter().map(|[x, _]| x).sum::<f64>() / points.len() as f64;
    let (xy, xx) =
        points.iter().fold((0.0, 0.0), |(xy, xx), [x, y]| (xy + (x - middle) * y, xx + (x - middle).powi(2)));
    if xx > 0.0 { -xy / xx } else { 0.0 }
}
