//! How long a delay profile lasts: the delay window and the delay interval of ITU-R P.1407.

use channel::db_to_power;
use serde::{Serialize, Serializer};

use crate::{DelayProfile, ProfileMoments, noise::detection_margin};

/// A length of time for each of three levels. It serialises as `{"50": …, "75": …, "90": …}`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Durations {
    levels: [u8; 3],
    /// In single precision, since a campaign holds millions of these.
    seconds: [Option<f32>; 3],
}

impl Durations {
    /// The percentages of the energy that the delay windows hold.
    pub const WINDOW_PERCENTS: [u8; 3] = [50, 75, 90];
    /// How far below the peak the delay intervals are taken, in decibels.
    pub const INTERVAL_DEPTHS_DB: [u8; 3] = [9, 12, 15];

    /// The seconds at a level; `None` if that is undefined or no level of these.
    pub fn at(&self, level: u8) -> Option<f64> {
        self.iter().find(|&(known, _)| known == level)?.1
    }

    /// Each level with its seconds.
    pub fn iter(&self) -> impl Iterator<Item = (u8, Option<f64>)> {
        self.levels.into_iter().zip(self.seconds.map(|seconds| seconds.map(f64::from)))
    }

    fn from_fn(levels: [u8; 3], seconds_at: impl Fn(f64) -> Option<f64>) -> Self {
        Self { levels, seconds: levels.map(|level| seconds_at(level.into()).map(|seconds| seconds as f32)) }
    }

    /// The windows and the intervals of the stretch of a profile that its moments were taken over, less the noise.
    pub(crate) fn of(profile: &DelayProfile, moments: &ProfileMoments) -> [Self; 2] {
        let (step_s, floor) = (profile.step_s(), profile.noise_floor());
        let [first, last] = moments.span_s.map_or([0, -1], |span_s| span_s.map(|it| (it / step_s).round() as isize));
        let power: Vec<f64> = (first..=last).map(|sample| profile.wrapped(sample) - floor).collect();
        let (total, peak) = power.iter().fold((0.0, 0.0f64), |(total, peak), &it| (total + it, peak.max(it)));
        let window = |percent: f64| {
            let outside = total * (1.0 - percent / 100.0) / 2.0;
            let (before, after) = (holding(power.iter(), outside)?, holding(power.iter().rev(), outside)?);
            Some((power.len() as f64 - before - after) * step_s)
        };
        let interval = |depth_db: f64| {
            let level = peak * db_to_power(-depth_db);
            let level = (level > floor * detection_margin(power.len(), 1)).then_some(level)?;
            let (before, after) = (reaching(power.iter(), level)?, reaching(power.iter().rev(), level)?);
            Some((power.len() as f64 - 1.0 - before - after) * step_s)
        };
        [Self::from_fn(Self::WINDOW_PERCENTS, window), Self::from_fn(Self::INTERVAL_DEPTHS_DB, interval)]
    }
}

/// How many samples hold this energy, each spread evenly over its step.
fn holding<'a>(power: impl Iterator<Item = &'a f64>, energy: f64) -> Option<f64> {
    let mut left = Some(energy).filter(|&energy| energy > 0.0)?;
    for (sample, &power) in power.enumerate() {
        if power >= left {
            return Some(sample as f64 + left / power);
        }
        left -= power;
    }
    None
}

/// Where the samples first rise to a level, interpolated in amplitude.
fn reaching<'a>(power: impl Iterator<Item = &'a f64>, level: f64) -> Option<f64> {
    let mut before = 0.0f64;
    for (sample, &power) in power.enumerate() {
        if power >= level {
            return Some(sample as f64 - (power.sqrt() - level.sqrt()) / (power.sqrt() - before.max(0.0).sqrt()));
        }
        before = power;
    }
    None
}

impl Serialize for Durations {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(level, seconds)| (level.to_string(), seconds)))
    }
}
