//! Which traced paths the measured taps are.

use analysis::{Analysis, DelayProfile, Tap, quantile};
use channel::{db_to_power, power_to_db};

use super::{Offset, lag_s};
use crate::{
    ComparedLink,
    compare::explanation::{ExplainedTap, Explanation, Origin, STRONG_DB, UnmeasuredEcho},
    words::{count, rounded},
};

/// Plans are wrong by this much delay, however fine the sweep's resolution.
pub(crate) const LEAST_REACH_S: f64 = 0.6e-9;
/// An echo that is this much stronger on one side is not there on the other.
pub(crate) const MISSING_DB: f64 = 8.0;
/// Paths this close to a tap's strongest share it.
pub(crate) const SHARING_DB: f64 = 10.0;
/// Two routes with more letters than this are too much for one line.
const LONGEST_ROUTES: usize = 70;
/// The samples on each side of a delay that give the level of the tail there.
const TAIL_SAMPLES: i32 = 12;
/// A tap's power over the median of the windowed profile of a tail made of such taps.
const TAP_OVER_MEDIAN: f64 = 2.2;
/// An echo's power over its peak in the windowed profile, and what it loses there halfway between two samples.
const ECHO_OVER_PEAK: f64 = 1.5;
const SCALLOPING_DB: f64 = 1.42;

impl Explanation {
    pub(crate) fn of(link: &ComparedLink, offset: Option<&Offset>) -> Self {
        if link.measured.metrics.estimated {
            return Self::default();
        }
        let (delay_s, gain_db) = link.offset(offset);
        let matcher = Matcher { link, delay_s, gain_db, reach_s: LEAST_REACH_S.max(0.7 * link.band.delay_step_s()) };
        Self {
            taps: link.measured.metrics.delays().taps.iter().map(|tap| matcher.explain(tap)).collect(),
            unmeasured: link.simulated.metrics.delays().taps.iter().filter_map(|tap| matcher.unmeasured(tap)).collect(),
        }
    }
}

struct Matcher<'a> {
    link: &'a ComparedLink,
    /// The offset of the measurement from the model.
    delay_s: f64,
    gain_db: f64,
    /// How far apart in delay a tap and its path may be.
    reach_s: f64,
}

impl Matcher<'_> {
    fn explain(&self, tap: &Tap) -> ExplainedTap {
        let (delay_s, level_db) = (tap.delay_s - self.delay_s, level_db(&self.link.measured, tap) - self.gain_db);
        let (mut paths, path_power) = self.paths_near(delay_s);
        // Paths that share a tap add with their phases, which the simulation's own tap holds.
        let own_power = self.tap_power_near(&self.link.simulated, delay_s);
        let excess_db =
            level_db.min(self.shown_db(tap)) - power_to_db(path_power.max(own_power).max(self.tail_power(delay_s)));
        let origin = match () {
            () if excess_db > MISSING_DB => Origin::Unexplained,
            () if level_db - power_to_db(path_power) <= MISSING_DB => Origin::Paths,
            () => Origin::Tail,
        };
        if origin != Origin::Paths {
            paths.clear();
        }
        let late_s = self.mean_lag_s(delay_s, &paths);
        let excess_db = match paths.len() {
            0 => excess_db,
            2.. if own_power > 0.0 => level_db - power_to_db(own_power),
            _ => level_db - power_to_db(path_power),
        };
        let routes = self.routes(&paths);
        let account = match (origin, late_s) {
            (Origin::Paths, Some(late_s)) => format!("{}; {}", shared(&routes), deviation(late_s, excess_db)),
            (Origin::Tail, _) => "in the model's tail".to_owned(),
            _ => "not in the model".to_owned(),
        };
        let (text, excess_db) = (format!("{}: {account}", heading(tap)), excess_db.is_finite().then_some(excess_db));
        ExplainedTap { delay_s: tap.delay_s, power_db: tap.power_db, origin, paths, routes, late_s, excess_db, text }
    }

    fn unmeasured(&self, tap: &Tap) -> Option<UnmeasuredEcho> {
        let (measured, simulated) = (&self.link.measured, &self.link.simulated);
        // The profile holds the noise too, so an echo that noise could hide is never called missing.
        let seen = highest_near(&measured.profile, tap.delay_s + self.delay_s, self.reach_s);
        let expected = highest_near(&simulated.profile, tap.delay_s, 0.0);
        let (paths, path_power) = self.paths_near(tap.delay_s);
        let is_missing = power_to_db(expected / seen) + self.gain_db > MISSING_DB;
        let is_traced = level_db(simulated, tap) - power_to_db(path_power) <= MISSING_DB;
        // The tail is one draw: in another it may cancel paths that do not stand well above it.
        let stands_out = power_to_db(path_power / self.expected_power(tap.delay_s)) > MISSING_DB;
        (tap.power_db >= -STRONG_DB && is_missing && is_traced && stands_out).then(|| {
            let routes = self.routes(&paths);
            let text = format!("{}: {}; predicted but not measured", heading(tap), shared(&routes));
            UnmeasuredEcho { delay_s: tap.delay_s, power_db: tap.power_db, paths, routes, text }
        })
    }

    /// The most that the measured profile shows at a tap. In a dense tail CLEAN may fit strong taps that cancel.
    fn shown_db(&self, tap: &Tap) -> f64 {
        power_to_db(self.link.measured.profile.power_at(tap.delay_s) * ECHO_OVER_PEAK) + SCALLOPING_DB - self.gain_db
    }

    /// The mean power of a tap that the model's weak paths and rays would give at a delay.
    fn tail_power(&self, delay_s: f64) -> f64 {
        let profile = &self.link.simulated.profile;
        let samples =
            (-TAIL_SAMPLES..=TAIL_SAMPLES).map(|step| profile.power_at(delay_s + f64::from(step) * profile.step_s()));
        // The median misses the bursts with which a tail begins.
        (quantile(samples, 0.5).unwrap_or(0.0) * TAP_OVER_MEDIAN).max(self.expected_power(delay_s))
    }

    /// The same from the rays' expected profile alone, at its highest within a sample.
    fn expected_power(&self, delay_s: f64) -> f64 {
        let (Some(diffuse), step_s) = (&self.link.diffuse, self.link.band.delay_step_s()) else { return 0.0 };
        let from = diffuse.profile.partition_point(|&(at_s, _)| at_s < delay_s - step_s);
        let near = diffuse.profile[from..].iter().take_while(|&&(at_s, _)| at_s <= delay_s + step_s);
        // Late in the tail its points lie further apart than that.
        let around = diffuse.profile.get(from.wrapping_sub(1)..=from).map(|pair| pair[0].1.min(pair[1].1));
        near.map(|&(_, density)| density).chain(around).fold(0.0, f64::max) * step_s * ECHO_OVER_PEAK
    }

    /// The paths that share a delay, strongest first, and the power of all that are near it.
    fn paths_near(&self, delay_s: f64) -> (Vec<usize>, f64) {
        let all = &self.link.paths;
        let mut near: Vec<usize> =
            (0..all.len()).filter(|&index| self.lag_s(delay_s, all[index].arrival_s()).abs() <= self.reach_s).collect();
        near.sort_by(|&a, &b| all[b].gain_db.total_cmp(&all[a].gain_db));
        let power = near.iter().map(|&index| db_to_power(all[index].gain_db)).sum();
        let strongest_db = near.first().map_or(0.0, |&index| all[index].gain_db);
        near.retain(|&index| all[index].gain_db > strongest_db - SHARING_DB);
        (near, power)
    }

    fn tap_power_near(&self, side: &Analysis, delay_s: f64) -> f64 {
        let near =
            side.metrics.delays().taps.iter().filter(|tap| self.lag_s(delay_s, tap.delay_s).abs() <= self.reach_s);
        near.map(|tap| db_to_power(level_db(side, tap))).fold(0.0, f64::max)
    }

    fn mean_lag_s(&self, delay_s: f64, paths: &[usize]) -> Option<f64> {
        let (sum, weight) =
            paths.iter().map(|&index| &self.link.paths[index]).fold((0.0, 0.0), |(sum, weight), path| {
                let power = db_to_power(path.gain_db);
                (sum + power * self.lag_s(delay_s, path.arrival_s()), weight + power)
            });
        (weight > 0.0).then(|| sum / weight)
    }

    fn routes(&self, paths: &[usize]) -> Vec<String> {
        paths.iter().map(|&index| self.link.paths[index].route()).collect()
    }

    fn lag_s(&self, delay_s: f64, other_s: f64) -> f64 {
        lag_s(delay_s, other_s, self.link.band.delay_window_s())
    }
}

/// A tap's power on the scale of |H|².
fn level_db(side: &Analysis, tap: &Tap) -> f64 {
    side.metrics.delays().strongest_db.unwrap_or(f64::NEG_INFINITY) + tap.power_db
}

fn highest_near(profile: &DelayProfile, delay_s: f64, reach_s: f64) -> f64 {
    let steps = (reach_s / profile.step_s()).round().min(profile.power().len() as f64) as i32;
    (-steps..=steps).map(|step| profile.power_at(delay_s + f64::from(step) * profile.step_s())).fold(0.0, f64::max)
}

fn heading(tap: &Tap) -> String {
    format!("{:.1} ns, {} dB", rounded(tap.delay_s * 1e9, 1), rounded(tap.power_db, 0))
}

pub(crate) fn shared(routes: &[String]) -> String {
    match routes {
        [] => String::new(),
        [only] => only.clone(),
        [first, second] if first.len() + second.len() < LONGEST_ROUTES => format!("{first} (shared with {second})"),
        [first, others @ ..] => format!("{first} (shared with {})", count(others.len(), "more path")),
    }
}

pub(crate) fn deviation(late_s: f64, excess_db: f64) -> String {
    let time = match rounded(late_s * 1e9, 1) {
        0.0 => "on time".to_owned(),
        ns => format!("{} ns {}", ns.abs(), if ns > 0.0 { "late" } else { "early" }),
    };
    let level = match rounded(excess_db, 0) {
        0.0 => "at its level".to_owned(),
        db => format!("{} dB {}", db.abs(), if db > 0.0 { "strong" } else { "weak" }),
    };
    format!("{time}, {level}")
}
