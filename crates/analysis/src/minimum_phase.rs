//! A phase for a sweep that has none.

use channel::{Complex64, FourierPlanner, Response};

/// Nulls are clipped this far below the highest magnitude, to keep the logarithm finite.
const DEEPEST_NULL: f64 = 1e-5;

/// The minimum-phase response with the same magnitude: its phase is the Hilbert transform of ln |H|.
///
/// Of all channels with that magnitude it delivers its energy earliest, starting at zero delay.
pub(crate) fn minimum_phase(response: &Response) -> Response {
    let magnitudes: Vec<f64> = response.values().iter().map(|value| value.norm()).collect();
    let lowest = (magnitudes.iter().copied().fold(0.0, f64::max) * DEEPEST_NULL).max(f64::MIN_POSITIVE);
    // Mirroring joins the band's two ends without a step.
    let mirrored = magnitudes.iter().chain(magnitudes.iter().rev());
    let mut cepstrum: Vec<Complex64> = mirrored.map(|magnitude| magnitude.max(lowest).ln().into()).collect();
    let length = cepstrum.len();

    let mut planner = FourierPlanner::new();
    planner.plan_fft_inverse(length).process(&mut cepstrum);
    cepstrum[1..length / 2].iter_mut().for_each(|value| *value *= 2.0);
    cepstrum[length / 2 + 1..].fill(Complex64::ZERO);
    planner.plan_fft_forward(length).process(&mut cepstrum);

    let with_phase = |(&magnitude, log): (&f64, &Complex64)| Complex64::from_polar(magnitude, log.im / length as f64);
    Response::new(response.band(), magnitudes.iter().zip(&cepstrum).map(with_phase).collect())
}
