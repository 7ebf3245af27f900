//! The figures that describe one channel.

use serde::Serialize;

use crate::{ByLevel, CleanMethod, Delays, Durations, Figures, ProfileMoments};

/// The figures that describe one channel. All are undefined where H is zero.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// 10 log₁₀ of the mean of |H|².
    pub power_db: Option<f64>,
    /// The smallest separation at which the frequency correlation falls to each level.
    pub coherence_bandwidth_hz: ByLevel<f64>,
    /// The local maxima of the plain delay profile.
    pub peaks: Delays,
    /// The moments of the whole profile, by which a model is judged.
    pub profile: ProfileMoments,
    /// The middle stretch of that profile that holds 50, 75 and 90% of its energy (ITU-R P.1407).
    pub delay_window_s: Durations,
    /// From where that profile first rises to 9, 12 and 15 dB below its peak to where it last falls to that.
    pub delay_interval_s: Durations,
    /// The Rician K-factor, by the moments of |H|² over the band. It is undefined where that fluctuates more than
    /// in Rayleigh fading, or not at all.
    pub k_factor_db: Option<f64>,
    /// The same without the noise and the fall of power across the band, both of which pass for fading.
    pub corrected_k_factor_db: Option<f64>,
    /// The taps that CLEAN finds, if it was run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clean: Option<Delays>,
    /// How CLEAN was run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clean_method: Option<CleanMethod>,
    /// Ten times the RMS delay spread of [`Self::delays`]: symbols this long need no equaliser.
    pub shortest_symbol_s: Option<f64>,
    /// How a signal of the bandwidth in the settings fades, judged at each level.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fading: Option<ByLevel<Fading>>,
    /// The noise of a measurement, and the figures corrected for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<Noise>,
    /// Whether the phase was estimated from the magnitude. Every figure but the power is then an
    /// estimate, and delays count from the first arrival.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub estimated: bool,
}

impl Metrics {
    /// CLEAN's taps where it was run, and otherwise the peaks.
    pub fn delays(&self) -> &Delays {
        self.clean.as_ref().unwrap_or(&self.peaks)
    }

    /// The power less that of the noise, if there is any.
    pub fn corrected_power_db(&self) -> Option<f64> {
        self.noise.as_ref().map_or(self.power_db, |noise| noise.corrected_power_db)
    }

    /// The coherence bandwidths with the noise, if there is any, taken out of R\[0\].
    pub fn corrected_coherence_bandwidth_hz(&self) -> &ByLevel<f64> {
        self.noise.as_ref().map_or(&self.coherence_bandwidth_hz, |noise| &noise.corrected_coherence_bandwidth_hz)
    }

    /// The scalar figures as they are.
    pub fn figures(&self) -> Figures {
        Figures::new(self.power_db, &self.coherence_bandwidth_hz, self.delays())
    }

    /// The scalar figures corrected for noise, with the taps within `range_db` of the strongest.
    pub fn fair_figures(&self, range_db: f64) -> Figures {
        let delays = self.delays().within(range_db);
        Figures::new(self.corrected_power_db(), self.corrected_coherence_bandwidth_hz(), &delays)
    }

    /// The scalar figures corrected for noise, with the delays of these moments and this first arrival.
    pub(crate) fn profile_figures(&self, moments: ProfileMoments, first_s: Option<f64>) -> Figures {
        let ProfileMoments { mean_delay_s, rms_delay_spread_s, .. } = moments;
        let mean_excess_delay_s = mean_delay_s.zip(first_s).map(|(mean_s, first_s)| mean_s - first_s);
        Figures { mean_delay_s, mean_excess_delay_s, rms_delay_spread_s, ..self.fair_figures(0.0) }
    }

    /// How far below the strongest tap CLEAN could see: the threshold, or less where noise came first.
    pub(crate) fn range_db(&self) -> f64 {
        let threshold_db = self.clean_method.as_ref().map_or(f64::INFINITY, |method| method.threshold_db);
        self.noise.as_ref().map_or(threshold_db, |noise| threshold_db.min(noise.usable_range_db.max(0.0)))
    }
}

/// The noise of a measurement, and the figures corrected for it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Noise {
    /// The mean noise in one sample of the windowed [`DelayProfile`](crate::DelayProfile).
    pub floor_db: f64,
    /// The height of that profile's peak over the floor.
    pub dynamic_range_db: f64,
    /// How far below CLEAN's strongest tap another can be told from noise: about the dynamic range
    /// less the margin that noise alone hardly ever exceeds.
    pub usable_range_db: f64,
    /// The channel's power over the noise's, across the band; undefined if noise explains it all.
    pub snr_db: Option<f64>,
    /// The power less that of the noise.
    pub corrected_power_db: Option<f64>,
    /// The coherence bandwidths with the noise taken out of R\[0\].
    pub corrected_coherence_bandwidth_hz: ByLevel<f64>,
}

/// How a signal fades.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fading {
    /// It is narrower than the coherence bandwidth, so all of it fades together.
    Flat,
    /// It is wider, so parts of it fade separately.
    Selective,
}

impl Fading {
    /// A correlation that never falls to the level proves flatness only as far as the band reaches.
    pub(crate) fn of(signal_hz: f64, coherence_hz: Option<f64>, span_hz: f64) -> Option<Self> {
        match coherence_hz {
            Some(coherence_hz) if signal_hz < coherence_hz => Some(Self::Flat),
            Some(_) => Some(Self::Selective),
            None => (signal_hz <= span_hz).then_some(Self::Flat),
        }
    }
}
