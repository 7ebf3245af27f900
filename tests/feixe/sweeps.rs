//! Synthetic sweeps, and their noise.

use std::f64::consts::TAU;

use channel::{Band, Complex64, Response, amplitude_to_db, db_to_amplitude, db_to_power};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Echoes given as `(delay in nanoseconds, power in dB)`.
pub(crate) fn echoes(band: Band, echoes: &[(f64, f64)]) -> Response {
    let echo = |hz: f64, (ns, db): (f64, f64)| Complex64::from_polar(db_to_amplitude(db), -TAU * hz * ns * 1e-9);
    Response::from_fn(band, |frequency| echoes.iter().map(|&it| echo(frequency.hz(), it)).sum())
}

/// Two responses in series.
pub(crate) fn product(a: &Response, b: &Response) -> Response {
    let mut product = a.clone();
    product *= b;
    product
}

/// Repeatable complex Gaussian noise of unit power.
pub(crate) fn noise(seed: u64) -> impl FnMut() -> Complex64 {
    let mut random = Pcg64::seed_from_u64(seed);
    move || Complex64::from_polar((-random.random_range(1e-300..1.0f64).ln()).sqrt(), random.random_range(0.0..TAU))
}

pub(crate) fn noisy(response: &Response, snr_db: f64, seed: u64) -> Response {
    let (mut noise, size) = (noise(seed), (response.mean_power() / db_to_power(snr_db)).sqrt());
    Response::new(response.band(), response.values().iter().map(|value| value + size * noise()).collect())
}

pub(crate) fn csv(response: &Response) -> String {
    let rows =
        response.samples().map(|(frequency, value)| format!("{},{:e},{:e}\n", frequency.hz(), value.re, value.im));
    "frequency_hz,re,im\n".to_owned() + &rows.collect::<String>()
}

/// As a spectrum analyzer would give it, with no phase.
pub(crate) fn magnitude_csv(response: &Response) -> String {
    let rows =
        response.samples().map(|(frequency, value)| format!("{},{}\n", frequency.hz(), amplitude_to_db(value.norm())));
    "frequency_hz,magnitude_db\n".to_owned() + &rows.collect::<String>()
}
