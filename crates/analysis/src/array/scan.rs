//! From the responses of an array's elements to where its echoes come from.

use channel::{Band, Complex64, Response, SPEED_OF_LIGHT_M_S, amplitude_to_db, db_to_power, power_to_db};
use serde::Serialize;

use super::{
    extract::Extraction,
    layout::ArrayLayout,
    map::AngleDelayMap,
    snapshot::{Snapshot, Wave, Wavefronts},
};
use crate::{noise::Stretch, quantile};

const LEAST_POINTS: usize = 32;
/// The most directions times elements, which take about a tenth of a second for each delay.
const MOST_WORK: f64 = 2e7;
/// The most samples that a wave may take to cross the array.
const MOST_CROSSING: f64 = 200.0;
/// The pulse's own skirts are not followed deeper.
const DEEPEST_DB: f64 = 45.0;
/// The fall with frequency is read from so many of the strongest echoes, if the band is this wide for its centre.
const ECHOES_FOR_TREND: usize = 4;
const TREND_DB: f64 = 20.0;
const WIDE: f64 = 0.1;
/// A map covers at most so many samples.
const LONGEST_MAP: isize = 640;
/// The samples to each side that give the level of the dense tail.
const BACKGROUND_SAMPLES: isize = 8;

/// Why an array cannot tell directions.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ScanError {
    /// There is not one response for each position, all on one band.
    #[error("each element needs one response, and all of them the same frequencies")]
    Unequal,
    /// The band has only so many points.
    #[error("{0} frequencies are too few to part echoes in delay; take at least {LEAST_POINTS}")]
    FewPoints(usize),
    /// The elements are nearly on one spot.
    #[error("the elements lie within a twentieth of a wavelength, and tell no direction; space them about half of one")]
    TooSmall,
    /// The array is so many wavelengths across.
    #[error("at {0:.0} wavelengths across, it has too many directions to search; split it into smaller arrays")]
    TooLarge(f64),
}

/// One echo, as it meets the array's centre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ArrayEcho {
    /// When it arrives.
    pub delay_s: f64,
    /// Where the array looks to see it, from +x towards +y. See [`ArrayLayout::ambiguities`].
    pub azimuth_deg: f64,
    /// The same, above the horizontal.
    pub elevation_deg: f64,
    /// Its |H|² at the band's centre.
    pub gain_db: f64,
    /// Its phase there, with that of its delay.
    pub phase_deg: f64,
    /// One over the radius of its wavefront. Only a strong echo on a large array tells it well.
    pub curvature_per_m: f64,
}

impl ArrayEcho {
    /// The unit vector of its azimuth and elevation.
    pub fn direction(&self) -> [f64; 3] {
        let (azimuth, elevation) = (self.azimuth_deg.to_radians(), self.elevation_deg.to_radians());
        [azimuth.cos() * elevation.cos(), azimuth.sin() * elevation.cos(), elevation.sin()]
    }

    /// Its term of H at the band's centre.
    pub fn amplitude(&self) -> Complex64 {
        Complex64::from_polar(channel::db_to_amplitude(self.gain_db), self.phase_deg.to_radians())
    }
}

/// The responses of an array's elements to one antenna, made ready for steering. The elements must be alike.
#[derive(Clone, Debug)]
pub struct ArrayScan {
    layout: ArrayLayout,
    band: Band,
    snapshot: Snapshot,
    profile: Vec<f64>,
    fronts: Wavefronts,
}

impl ArrayScan {
    /// From each element's position and response. Of two sides that look alike, directions are given on that of the
    /// point `facing_m`. `system_delay_s` is what the responses add to each path's own delay.
    pub fn new(
        positions_m: &[[f64; 3]],
        responses: &[&Response],
        facing_m: [f64; 3],
        system_delay_s: f64,
    ) -> Result<Self, ScanError> {
        let band = responses.first().ok_or(ScanError::Unequal)?.band();
        if responses.len() != positions_m.len() || responses.iter().any(|response| response.band() != band) {
            return Err(ScanError::Unequal);
        }
        if band.points() < LEAST_POINTS {
            return Err(ScanError::FewPoints(band.points()));
        }
        let layout = ArrayLayout::new(positions_m, band, facing_m).ok_or(ScanError::TooSmall)?;
        let fronts = Wavefronts { origin: system_delay_s / band.delay_step_s(), radius_m: layout.radius_m };
        let crossing = 2.0 * layout.radius_m / (SPEED_OF_LIGHT_M_S * band.delay_step_s());
        if layout.direction_count() * responses.len() as f64 > MOST_WORK || crossing > MOST_CROSSING {
            return Err(ScanError::TooLarge(2.0 * layout.radius_m / band.centre().wavelength_m()));
        }
        let snapshot = without_trend(&layout, responses, fronts);
        Ok(Self { layout, band, profile: snapshot.profile(), snapshot, fronts })
    }

    /// The array's shape, and what that leaves ambiguous.
    pub fn layout(&self) -> &ArrayLayout {
        &self.layout
    }

    /// The strongest `count` echoes in order of delay, down to `threshold_db` below the strongest, 45 dB at most, and
    /// never into the noise.
    pub fn echoes(&self, threshold_db: f64, count: usize) -> Vec<ArrayEcho> {
        self.echoes_and_rest(threshold_db, count).0
    }

    /// Those [`Self::echoes`], and the responses without them.
    pub fn echoes_and_rest(&self, threshold_db: f64, count: usize) -> (Vec<ArrayEcho>, Self) {
        let mut extraction = Extraction::new(&self.layout, self.snapshot.clone(), self.fronts);
        let echo = |wave: Wave| {
            let towards = self.layout.completed(&wave.towards);
            ArrayEcho {
                delay_s: wave.delay * self.band.delay_step_s(),
                azimuth_deg: towards.y.atan2(towards.x).to_degrees(),
                elevation_deg: towards.z.atan2(towards.xy().norm()).to_degrees(),
                gain_db: amplitude_to_db(wave.amplitude.norm()),
                phase_deg: wave.amplitude.arg().to_degrees(),
                curvature_per_m: wave.curvature_per_m,
            }
        };
        let mut echoes: Vec<_> = extraction.run(threshold_db.min(DEEPEST_DB), count).into_iter().map(echo).collect();
        echoes.sort_by(|a, b| a.delay_s.total_cmp(&b.delay_s));
        let snapshot = extraction.into_residual();
        (echoes, Self { layout: self.layout.clone(), profile: snapshot.profile(), snapshot, ..*self })
    }

    /// The power of the beam in a unit direction at a delay. It holds the sidelobes of other echoes, and the noise.
    pub fn beam_db(&self, direction: [f64; 3], delay_s: f64) -> f64 {
        let wave =
            self.fronts.wave(&self.snapshot, self.layout.seen(&direction.into()), delay_s / self.band.delay_step_s());
        amplitude_to_db(self.snapshot.amplitude_of(&wave).norm())
    }

    /// The mean power that the dense tail and the noise give any beam around a delay.
    pub fn background_db(&self, delay_s: f64) -> f64 {
        let at = (delay_s / self.band.delay_step_s()).round() as isize - self.snapshot.delays.start;
        let around = (at - BACKGROUND_SAMPLES..=at + BACKGROUND_SAMPLES)
            .map(|at| self.profile[at.rem_euclid(self.profile.len() as isize) as usize]);
        self.of_any_beam_db(quantile(around, 0.5).unwrap_or(0.0))
    }

    /// The mean power that any beam takes from a tail of this density, which comes from all round.
    pub fn tail_db(&self, power_per_s: f64) -> f64 {
        self.of_any_beam_db(power_per_s * self.band.delay_step_s() * self.snapshot.pulse.energy)
    }

    fn of_any_beam_db(&self, element_power: f64) -> f64 {
        // Elements closer than the field's own grain do not average it down.
        let independent = (self.layout.direction_count() / 4.0).clamp(1.0, self.snapshot.elements() as f64);
        power_to_db(element_power / independent)
    }

    /// From just before the first power within `range_db` of the strongest to the last, unless the noise comes first.
    pub fn span_s(&self, range_db: f64) -> [f64; 2] {
        let noise = Stretch::quietest(&self.profile).map_or(0.0, |stretch| stretch.mean(&self.profile));
        let peak = self.profile.iter().copied().fold(0.0, f64::max);
        let margin = 1.0 + 12.0 / (self.snapshot.elements() as f64).sqrt();
        let level = (peak * db_to_power(-range_db)).max(margin * noise).min(peak);
        let is_lit = |power: &f64| *power >= level;
        let [first, last] = [self.profile.iter().position(is_lit), self.profile.iter().rposition(is_lit)]
            .map(|at| at.unwrap_or(0) as isize + self.snapshot.delays.start);
        [first - 3, last + 3].map(|sample| sample as f64 * self.band.delay_step_s())
    }

    /// The power over angle, and over these delays or their first 640 samples.
    pub fn map(&self, span_s: [f64; 2]) -> AngleDelayMap {
        let (step_s, delays) = (self.band.delay_step_s(), &self.snapshot.delays);
        let [first, last] = span_s.map(|delay_s| ((delay_s / step_s).round() as isize).clamp(delays.start, delays.end));
        AngleDelayMap::new(&self.layout, &self.snapshot, self.fronts, [first, last.min(first + LONGEST_MAP)], step_s)
    }
}

/// An echo's own slope is a straight line. What all share is a power law, which that would leave ghosts of.
fn without_trend(layout: &ArrayLayout, responses: &[&Response], fronts: Wavefronts) -> Snapshot {
    let band = responses[0].band();
    let (width, snapshot) =
        (band.span_hz() / band.centre().hz(), |exponent| Snapshot::new(&layout.offsets, responses, exponent));
    if width < WIDE {
        return snapshot(1.0);
    }
    // The share of the energy that the strongest echoes leave, and the exponent that their slopes ask for.
    let trial = |exponent: f64| {
        let mut extraction = Extraction::new(layout, snapshot(exponent), fronts);
        let (before, waves) = (extraction.energy_left(), extraction.run(TREND_DB, ECHOES_FOR_TREND));
        let sum = |of: fn(&Wave) -> f64| waves.iter().map(|it| it.amplitude.norm_sqr() * of(it)).sum::<f64>();
        let slope = sum(|wave| wave.slope) / sum(|_| 1.0).max(f64::MIN_POSITIVE);
        (extraction.energy_left() / before, (exponent - slope / width).clamp(0.0, 3.0))
    };
    // Close echoes can pass a wrong law off as right, so both usual ones are tried: free space's, and none.
    let [falling, flat] = [1.0, 0.0].map(trial);
    snapshot(trial(if flat.0 < falling.0 { flat.1 } else { falling.1 }).1)
}
