//! CLEAN deconvolution: the strongest echo is found, fitted and removed, again and again.
//!
//! Each new echo is refitted together with its neighbours, in delay, amplitude and slope across the
//! band. So the loop gain is one, one echo gives one tap, and echoes a sample apart are told apart.

mod filter;
mod fit;
mod grid;
mod method;
mod search;
mod sharpen;

use std::sync::{Arc, OnceLock};

use channel::{Band, Complex64, FourierPlanner, Response, db_to_power, power_to_db};
use rustfft::Fft;

pub use self::method::{CleanMethod, CleanStop};
use self::{
    filter::Filter,
    search::{Outcome, Search},
    sharpen::{is_worth_sharpening, sharpen},
};
use crate::{
    Delays,
    delays::Echo,
    fourier::{fast_length, hann},
    noise::detection_margin,
};

/// Grid points for each sample of the profile; enough to interpolate to about −100 dB.
const OVERSAMPLING: usize = 4;
/// The most echoes sought in one sweep.
const MAX_ECHOES: usize = 2000;
/// The echoes that decide how the whole channel falls with frequency.
const SLOPE_ECHOES: usize = 8;

pub(crate) struct Deconvolution {
    pub(crate) delays: Delays,
    pub(crate) method: CleanMethod,
    /// The height of the strongest tap over the weakest that noise allows, if there are taps and noise.
    pub(crate) range_db: Option<f64>,
}

pub(crate) struct Clean {
    band: Band,
    template: &'static str,
    shape: Vec<Complex64>,
    windowed: Filter,
    /// Made on first use, since only noisy sweeps need it.
    unwindowed: OnceLock<Filter>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Clean {
    pub(crate) fn new(band: Band, template: Option<&Response>) -> Self {
        let shape = template.map_or_else(|| vec![Complex64::ONE; band.points()], |template| template.values().to_vec());
        let inverse = FourierPlanner::new().plan_fft_inverse(fast_length(OVERSAMPLING * band.points().max(8)));
        let windowed = Filter::new(&shape, &hann(band.points()), &inverse);
        let template = if template.is_some() { "reference" } else { "ideal" };
        Self { band, template, shape, windowed, unwindowed: OnceLock::new(), inverse }
    }

    /// The taps of one link. `noise_floor` estimates the mean noise of a windowed profile,
    /// which is that of the `ungated` sweeps if there are any.
    pub(crate) fn deconvolve(
        &self,
        sweeps: &[Response],
        ungated: Option<&[Response]>,
        threshold_db: f64,
        noise_floor: impl Fn(&[f64]) -> f64,
    ) -> Deconvolution {
        let mut echoes = Vec::new();
        let (mut stopped_by, mut noise_limit) = (CleanStop::Threshold, 0.0);
        for (index, sweep) in sweeps.iter().enumerate() {
            let outcome =
                self.search(sweep, ungated.map(|ungated| &ungated[index]), db_to_power(-threshold_db), &noise_floor);
            stopped_by = stopped_by.max(outcome.stopped_by);
            noise_limit += outcome.noise_limit / sweeps.len() as f64;
            echoes.extend(outcome.components.iter().map(|component| Echo {
                delay_s: (component.delay * self.band.delay_step_s()).rem_euclid(self.band.delay_window_s()),
                power: component.power() / sweeps.len() as f64,
            }));
        }
        if sweeps.len() > 1 {
            echoes = pool(echoes, self.band.delay_step_s() * fit::MIN_SEPARATION);
        }
        let method = CleanMethod { template: self.template, window: "hann", gain: 1.0, threshold_db, stopped_by };
        let delays = Delays::from_echoes(echoes, threshold_db, self.band);
        let range_db = delays.strongest_db.map(|db| db - power_to_db(noise_limit)).filter(|db| db.is_finite());
        Deconvolution { delays, method, range_db }
    }

    /// Real echoes fall with frequency, as 1/f between plain antennas. Over a wide band that would
    /// split each into several taps, so the power law common to the strongest is divided out first.
    fn search(
        &self,
        sweep: &Response,
        ungated: Option<&Response>,
        threshold: f64,
        noise_floor: &impl Fn(&[f64]) -> f64,
    ) -> Outcome {
        let run = |exponent: f64, most: usize| {
            let residual = self.windowed.apply(&self.flattened(sweep, exponent));
            let ungated = ungated.map(|ungated| self.windowed.apply(&self.flattened(ungated, exponent)));
            let noise_limit =
                noise_floor(&ungated.as_ref().unwrap_or(&residual).profile()) * detection_margin(self.band.points(), 1);
            Search::new(residual, &self.windowed.pulse, threshold, noise_limit).run(most)
        };
        let half_span = self.band.span_hz() / 2.0 / self.band.centre().hz();
        let mut exponent = 0.0;
        let rounds = if half_span > 0.05 && self.band.start().hz() > 0.0 { 3 } else { 0 };
        for _ in 0..rounds {
            let step = -run(exponent, SLOPE_ECHOES).mean_slope() / half_span;
            if step.abs() < 0.02 {
                break;
            }
            exponent = (exponent + step).clamp(-1.0, 3.0);
        }
        let mut outcome = run(exponent, MAX_ECHOES.min(self.band.points()));
        if is_worth_sharpening(&outcome, self.band.points()) {
            let flat = || Filter::new(&self.shape, &vec![1.0; self.band.points()], &self.inverse);
            let filters = [&self.windowed, self.unwindowed.get_or_init(flat)];
            sharpen(&mut outcome, self.flattened(sweep, exponent), &self.shape, filters);
        }
        outcome
    }

    /// The sweep, divided by a power law whose mean square is one.
    fn flattened(&self, sweep: &Response, exponent: f64) -> Vec<Complex64> {
        if exponent == 0.0 {
            return sweep.values().to_vec();
        }
        let centre_hz = self.band.centre().hz();
        let law: Vec<f64> = self.band.frequencies().map(|f| (f.hz() / centre_hz).powf(-exponent)).collect();
        let rms = (law.iter().map(|gain| gain * gain).sum::<f64>() / law.len() as f64).sqrt();
        sweep.values().iter().zip(law).map(|(value, gain)| value * (rms / gain)).collect()
    }
}

/// Joins the echoes of repeated sweeps: each, from the strongest down, takes in those within `reach_s`.
fn pool(mut echoes: Vec<Echo>, reach_s: f64) -> Vec<Echo> {
    echoes.sort_by(|a, b| b.power.total_cmp(&a.power));
    let mut pooled: Vec<Echo> = Vec::new();
    for echo in echoes {
        match pooled.iter_mut().find(|known| (known.delay_s - echo.delay_s).abs() < reach_s) {
            Some(known) => {
                known.power += echo.power;
                known.delay_s += (echo.delay_s - known.delay_s) * echo.power / known.power;
            }
            None => pooled.push(echo),
        }
    }
    pooled
}
