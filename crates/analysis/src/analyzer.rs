//! From responses to metrics.

use std::{
    borrow::Cow,
    fmt, slice,
    sync::{Arc, OnceLock},
};

use channel::{Band, Complex64, FourierPlanner, Response, db_to_power, power_to_db};
use rustfft::Fft;
use serde::Serialize;

use crate::{
    ByLevel, Correlation, DelayProfile, Delays, Durations, Fading, Figures, Input, Metrics, Noise, ProfileMoments,
    Settings,
    clean::{Clean, Deconvolution},
    delays::Echo,
    fourier::{fast_length, hann},
    minimum_phase::minimum_phase,
    moments::Floor,
    noise::{Floors, Stretch, detection_margin},
    rice,
};

/// Computes the metrics of responses on one band.
///
/// # Panics
/// Every method panics on a response with another number of points than the band's.
pub struct Analyzer {
    band: Band,
    settings: Settings,
    inverse: Arc<dyn Fft<f64>>,
    padded: Arc<dyn Fft<f64>>,
    template: Option<Response>,
    // Made on first use, since the plain figures need neither.
    window: OnceLock<Vec<f64>>,
    clean: OnceLock<Clean>,
}

/// The metrics of a link with the curves behind them. It serialises as its metrics.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The figures, with CLEAN's.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// H(f): the first of repeated sweeps, with the estimated phase if it had none.
    #[serde(skip)]
    pub response: Response,
    /// The Hann-windowed delay profile.
    #[serde(skip)]
    pub profile: DelayProfile,
    /// The frequency correlation.
    #[serde(skip)]
    pub correlation: Correlation,
}

impl Analyzer {
    /// Plans the transforms for a band.
    pub fn new(band: Band, settings: &Settings) -> Self {
        let mut planner = FourierPlanner::new();
        Self {
            band,
            settings: settings.clone(),
            inverse: planner.plan_fft_inverse(band.points()),
            padded: planner.plan_fft_forward(fast_length(2 * band.points() - 1)),
            template: None,
            window: OnceLock::new(),
            clean: OnceLock::new(),
        }
    }

    /// Gives CLEAN the sounder's own response, such as a back-to-back sweep, as its template.
    /// CLEAN's delays and powers then count from the template's.
    pub fn with_template(self, template: Response) -> Self {
        self.expect_band(slice::from_ref(&template));
        Self { template: Some(template), clean: OnceLock::new(), ..self }
    }

    /// The band that it was planned for.
    pub fn band(&self) -> Band {
        self.band
    }

    /// The settings that it applies.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The plain metrics of a noise-free response, without CLEAN. This is the fast path.
    pub fn metrics(&self, response: &Response) -> Metrics {
        let mut metrics = self.plain_metrics(&self.plain_profile(response), &self.correlation(response), |_| true);
        add_statistics(&mut metrics, slice::from_ref(response), &self.profile(response), 0.0);
        metrics
    }

    /// Just the [`Metrics::figures`] of [`Self::metrics`], which is quicker still.
    pub fn figures(&self, response: &Response) -> Figures {
        self.plain_metrics(&self.plain_profile(response), &self.correlation(response), |_| true).figures()
    }

    /// What is known of a link from its mean level alone: the power, and a response that is flat at it.
    pub fn level(&self, power_db: Option<f64>) -> Analysis {
        let silence = Response::from_fn(self.band, |_| Complex64::ZERO);
        let amplitude = power_db.map_or(0.0, channel::db_to_amplitude);
        Analysis {
            metrics: Metrics { power_db, clean: Some(Delays::default()), ..self.metrics(&silence) },
            response: Response::from_fn(self.band, |_| amplitude.into()),
            profile: self.profile(&silence),
            correlation: self.correlation(&silence),
        }
    }

    /// The windowed profile of some sweeps, which knows its noise.
    pub fn noisy_profile(&self, input: Input) -> DelayProfile {
        self.profiles(input, &self.with_phase(input)).1
    }

    fn with_phase<'a>(&self, input: Input<'a>) -> Cow<'a, [Response]> {
        self.expect_band(input.sweeps);
        if input.magnitude_only { input.sweeps.iter().map(minimum_phase).collect() } else { input.sweeps.into() }
    }

    /// The plain and the windowed profile, and their noise.
    fn profiles(&self, input: Input, sweeps: &[Response]) -> (DelayProfile, DelayProfile, Option<Floors>) {
        let both = |sweeps| [None, Some(self.window())].map(|window| DelayProfile::of(sweeps, window, &*self.inverse));
        let [plain, mut profile] = both(sweeps);
        let floors = match input.ungated.filter(|_| !input.magnitude_only) {
            None => Floors::of(input, &profile, &plain),
            Some(ungated) => {
                self.expect_band(ungated);
                let [plain_before, before] = both(ungated);
                Floors::of(input, &before, &plain_before).map(|floors| floors.gated(&before, &profile, &plain))
            }
        };
        profile.floor = floors.map(|floors| Floor { power: floors.windowed, sweeps: sweeps.len() });
        (plain, profile, floors)
    }

    /// Every metric, with CLEAN and the noise, and the curves.
    pub fn analyze(&self, input: Input) -> Analysis {
        let sweeps = self.with_phase(input);
        let (plain, profile, floors) = self.profiles(input, &sweeps);
        let correlation = Correlation::of(&sweeps, &*self.padded);
        let ungated = input.ungated.filter(|_| !input.magnitude_only);
        let margin = detection_margin(self.band.points(), sweeps.len());

        // Noise also ripples the skirts of strong echoes into peaks, which the windowed profile lacks.
        let mut metrics = self.plain_metrics(&plain, &correlation, |echo| {
            floors.is_none_or(|floors| {
                echo.power > floors.plain * margin && profile.power_at(echo.delay_s) > floors.windowed * margin / 2.0
            })
        });
        let clean = self.clean.get_or_init(|| Clean::new(self.band, self.template.as_ref()));
        let Deconvolution { delays, method, range_db } =
            clean.deconvolve(&sweeps, ungated, self.settings.threshold_db(), |power| {
                let part = input.noisy_part(power);
                Stretch::quietest(part).map_or(0.0, |stretch| stretch.mean(part))
            });
        add_statistics(&mut metrics, &sweeps, &profile, floors.map_or(0.0, |floors| floors.noise));
        if input.stand_ins {
            (metrics.k_factor_db, metrics.corrected_k_factor_db) = (None, None);
        }
        metrics.shortest_symbol_s = shortest_symbol_s(&delays);
        (metrics.clean, metrics.clean_method) = (Some(delays), Some(method));
        metrics.noise = floors.map(|floors| {
            let range_db = range_db.unwrap_or(power_to_db(profile.peak() / (floors.windowed * margin)).min(0.0));
            self.noise(floors, range_db, &profile, &correlation)
        });
        metrics.fading = metrics.power_db.and(self.fading(metrics.corrected_coherence_bandwidth_hz()));
        metrics.estimated = input.magnitude_only;
        Analysis { metrics, response: sweeps[0].clone(), profile, correlation }
    }

    /// The inverse DFT of H, at delays of [`Band::delay_step_s`] from zero.
    pub fn impulse_response(&self, response: &Response) -> Vec<Complex64> {
        self.expect_band(slice::from_ref(response));
        let mut values: Vec<_> = response.values().iter().map(|value| value / self.band.points() as f64).collect();
        self.inverse.process(&mut values);
        values
    }

    /// The frequency correlation.
    pub fn correlation(&self, response: &Response) -> Correlation {
        self.expect_band(slice::from_ref(response));
        Correlation::of(slice::from_ref(response), &*self.padded)
    }

    /// The delay profile with no window, whose local maxima are the `peaks`.
    pub fn plain_profile(&self, response: &Response) -> DelayProfile {
        self.expect_band(slice::from_ref(response));
        DelayProfile::of(slice::from_ref(response), None, &*self.inverse)
    }

    /// The Hann-windowed delay profile, whose low sidelobes show weak echoes and the noise.
    pub fn profile(&self, response: &Response) -> DelayProfile {
        self.expect_band(slice::from_ref(response));
        DelayProfile::of(slice::from_ref(response), Some(self.window()), &*self.inverse)
    }

    fn plain_metrics(
        &self,
        plain: &DelayProfile,
        correlation: &Correlation,
        is_signal: impl Fn(&Echo) -> bool,
    ) -> Metrics {
        let (power, threshold_db) = (plain.power().iter().sum::<f64>(), self.settings.threshold_db());
        let mut echoes = plain.local_maxima(plain.peak() * db_to_power(-threshold_db));
        echoes.retain(is_signal);
        let peaks = Delays::from_echoes(echoes, threshold_db, self.band);
        let coherence_bandwidth_hz = self.bandwidths(correlation);
        let [delay_window_s, delay_interval_s] = Durations::of(plain, &ProfileMoments::default());
        Metrics {
            power_db: level_db(power),
            shortest_symbol_s: shortest_symbol_s(&peaks),
            fading: level_db(power).and(self.fading(&coherence_bandwidth_hz)),
            coherence_bandwidth_hz,
            peaks,
            profile: ProfileMoments::default(),
            delay_window_s,
            delay_interval_s,
            k_factor_db: None,
            corrected_k_factor_db: None,
            clean: None,
            clean_method: None,
            noise: None,
            estimated: false,
        }
    }

    fn noise(&self, floors: Floors, usable_range_db: f64, profile: &DelayProfile, correlation: &Correlation) -> Noise {
        let Floors { windowed, total, noise, .. } = floors;
        Noise {
            floor_db: power_to_db(windowed),
            dynamic_range_db: power_to_db(profile.peak() / windowed),
            usable_range_db,
            snr_db: level_db((total - noise) / noise),
            corrected_power_db: level_db(total - noise),
            corrected_coherence_bandwidth_hz: self.bandwidths(&correlation.without_noise(noise / total)),
        }
    }

    fn bandwidths(&self, correlation: &Correlation) -> ByLevel<f64> {
        ByLevel::from_fn(self.settings.levels(), |level| correlation.bandwidth_hz(level))
    }

    fn fading(&self, coherence_hz: &ByLevel<f64>) -> Option<ByLevel<Fading>> {
        let signal_hz = self.settings.signal_bandwidth()?.hz();
        Some(ByLevel::from_fn(self.settings.levels(), |level| {
            Fading::of(signal_hz, coherence_hz.at(level), self.band.span_hz())
        }))
    }

    fn window(&self) -> &[f64] {
        self.window.get_or_init(|| {
            let window = hann(self.band.points());
            let rms = (window.iter().map(|weight| weight * weight).sum::<f64>() / window.len() as f64).sqrt();
            window.iter().map(|weight| weight / rms).collect()
        })
    }

    fn expect_band(&self, sweeps: &[Response]) {
        let fits = sweeps.iter().all(|sweep| sweep.band().points() == self.band.points());
        assert!(fits, "a response must lie on the analyzer's band, {}", self.band);
    }
}

impl fmt::Debug for Analyzer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analyzer").field("band", &self.band).field("settings", &self.settings).finish_non_exhaustive()
    }
}

/// What is taken from the whole windowed profile, and from the fading across the band.
fn add_statistics(metrics: &mut Metrics, sweeps: &[Response], profile: &DelayProfile, noise: f64) {
    metrics.profile = profile.moments();
    [metrics.delay_window_s, metrics.delay_interval_s] = Durations::of(profile, &metrics.profile);
    metrics.k_factor_db = rice::k_factor_db(sweeps);
    metrics.corrected_k_factor_db = rice::corrected_k_factor_db(sweeps, noise);
}

fn level_db(power: f64) -> Option<f64> {
    (power > 0.0 && power.is_finite()).then(|| power_to_db(power))
}

fn shortest_symbol_s(delays: &Delays) -> Option<f64> {
    delays.rms_delay_spread_s.map(|spread_s| 10.0 * spread_s)
}
