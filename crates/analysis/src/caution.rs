//! Reasons to distrust a sweep's metrics.

use std::fmt;

use channel::{Frequency, db_to_power};

use crate::{Analysis, CleanStop, moments::SAMPLES_PER_INDEPENDENT, quantile};

/// At this ratio noise alone takes the correlation down to 0.91, next to the first level.
const LEAST_SNR_DB: f64 = 10.0;
/// Noise may hide this much of the range that was asked for before it is worth a warning.
const HIDDEN_RANGE_DB: f64 = 10.0;
/// The samples before the onset that belong to its pulse.
const PULSE_SAMPLES: isize = 4;

/// A reason to distrust a sweep's metrics. It displays with its remedy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caution {
    /// Noise is a large part of the power, or hides taps well above the threshold.
    LowSnr {
        /// The channel's power over the noise's; undefined if noise explains it all.
        snr_db: Option<f64>,
        /// How far below the strongest tap another can be told from noise.
        usable_range_db: f64,
    },
    /// The echoes outlast the delay window, so late ones show as early ones.
    WrapRound {
        /// The length of the window, one over the frequency step.
        window_s: f64,
    },
    /// CLEAN gave up with echoes left above the threshold.
    TapLimit,
}

impl Caution {
    /// A fixed name for programs: `low_snr`, `wrap_round` or `tap_limit`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::LowSnr { .. } => "low_snr",
            Self::WrapRound { .. } => "wrap_round",
            Self::TapLimit => "tap_limit",
        }
    }
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const QUIETER: &str = "narrow the IF bandwidth, raise the power or average repeated sweeps";
        match *self {
            Self::LowSnr { snr_db: Some(snr_db), usable_range_db } if usable_range_db > 0.0 => write!(
                f,
                "the signal-to-noise ratio is {snr_db:.0} dB, and noise hides taps more than {usable_range_db:.0} dB \
                 below the strongest; use the noise-corrected figures, and {QUIETER}"
            ),
            Self::LowSnr { .. } => write!(f, "no echo stands out of the noise; check the connections, and {QUIETER}"),
            Self::WrapRound { window_s } => write!(
                f,
                "echoes outlast the {:.0} ns that a step of {:.3} tells apart, so late ones wrap round and pass for \
                 early ones or for noise; sweep with more points or a narrower span",
                window_s * 1e9,
                Frequency::from_hz(window_s.recip())
            ),
            Self::TapLimit => {
                f.write_str("CLEAN reached its limit of taps, so the weakest are missing; lower --threshold-db")
            }
        }
    }
}

impl Analysis {
    /// What in the sweep itself may spoil its metrics.
    pub fn cautions(&self) -> Vec<Caution> {
        let Some(method) = &self.metrics.clean_method else { return Vec::new() };
        let wraps = !self.metrics.estimated && (self.has_late_taps() || self.still_decays(method.threshold_db));
        let noisy = self.metrics.noise.as_ref().filter(|noise| {
            noise.snr_db.is_none_or(|snr_db| snr_db < LEAST_SNR_DB)
                || noise.usable_range_db < method.threshold_db - HIDDEN_RANGE_DB
        });
        [
            noisy.map(|noise| Caution::LowSnr { snr_db: noise.snr_db, usable_range_db: noise.usable_range_db }),
            wraps.then(|| Caution::WrapRound { window_s: self.profile.window_s() }),
            (method.stopped_by == CleanStop::TapLimit).then_some(Caution::TapLimit),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Whether the taps run on into the last tenth of the window.
    fn has_late_taps(&self) -> bool {
        self.metrics.delays().taps.last().is_some_and(|tap| tap.delay_s > 0.9 * self.profile.window_s())
    }

    /// Noise is level. A profile that still falls a whole window after its onset is the tail come round again.
    fn still_decays(&self, threshold_db: f64) -> bool {
        let (profile, peak) = (&self.profile, self.profile.peak());
        let quarter = (profile.power().len() as isize - PULSE_SAMPLES) / 4;
        let Some(top) = profile.power().iter().position(|&power| power == peak).filter(|_| quarter >= 8) else {
            return false;
        };
        let top = top as isize;
        let onset = (top - quarter / 2..top).find(|&index| profile.wrapped(index) >= peak / 10.0).unwrap_or(top);
        // Clipping keeps a lone echo from passing for a tail.
        let [second, third, last] = [1, 2, 3].map(|part| {
            let samples = (0..quarter).map(|offset| profile.wrapped(onset + part * quarter + offset));
            let ceiling = 5.0 * quantile(samples.clone(), 0.5).unwrap_or(0.0);
            samples.map(|power| power.min(ceiling)).sum::<f64>()
        });
        // How much two quarters of plain noise differ, as a standard deviation of the logarithm.
        let scatter = (2.0 * SAMPLES_PER_INDEPENDENT / quarter as f64).sqrt();
        // Differences are free of the noise, so they give the tail's decay and what is left of it past the end.
        let decay = ((third - last) / (second - third).max(f64::MIN_POSITIVE)).clamp(0.0, 0.7);
        let tail_in_last = (third - last) * decay / (1.0 - decay);
        let wrapped = tail_in_last * decay / (1.0 - decay);
        tail_in_last > last / 2.0
            && wrapped > peak * db_to_power(-threshold_db)
            && second > last * (3.0 * scatter).exp().max(2.5)
            && third > last * scatter.exp().max(1.4)
    }
}
