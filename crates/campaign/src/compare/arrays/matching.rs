//! Which traced paths an array's echoes are, by direction as well as delay.

use analysis::{ArrayEcho, ArrayScan};
use channel::{SPEED_OF_LIGHT_M_S, db_to_power, power_to_db};
use raytrace::Vector;
use serde::Serialize;

use crate::{
    End, PathRecord, Scan,
    array::Viewpoint,
    compare::{
        ComparedLink, Origin,
        explain::{LEAST_REACH_S, MISSING_DB, SHARING_DB, deviation, shared},
        explanation::STRONG_DB,
    },
    words::rounded,
};

/// An echo and its path may be so many beamwidths apart, or the angle by which plans are wrong if that is more.
const REACH_BEAMS: f64 = 0.6;
const LEAST_REACH_DEG: f64 = 4.0;
/// The strongest of the echoes that a dense tail seems to hold exceed its mean beam by about this much.
const TAIL_PEAK_DB: f64 = 5.0;
/// What the estimator leaves of an echo in its sidelobes is about this much weaker than they are.
const GHOST_DB: f64 = 10.0;
/// Other echoes' sidelobes may take this much from a true echo's beam.
const BEAM_LOSS_DB: f64 = 2.0;

/// The echoes of one array on both sides.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedScan {
    /// The model through the estimator.
    pub simulated: Scan,
    /// The sweeps through it.
    pub measured: Scan,
    /// What accounts for each of the measured echoes, in their order.
    pub matches: Vec<MatchedEcho>,
    /// The model's strong echoes that the sweeps would have shown, but do not.
    pub unmeasured: Vec<MatchedEcho>,
    /// The delay by which the sweeps stand off from the model, for reasons outside the room.
    pub offset_s: f64,
    /// The index in the comparison of the middle element's link.
    #[serde(skip)]
    pub link: usize,
}

/// An echo of one side, and what the other has at its delay and in its direction.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatchedEcho {
    /// The echo.
    #[serde(flatten)]
    pub echo: ArrayEcho,
    /// Its power relative to the strongest of its side.
    pub power_db: f64,
    /// What accounts for it in the model.
    pub origin: Origin,
    /// The ways of the paths that share it, from the largest share.
    pub routes: Vec<String>,
    /// How much later it is than the first of them.
    pub late_s: Option<f64>,
    /// The angle between the two, as far as the array can tell it.
    pub aside_deg: Option<f64>,
    /// How much stronger it is than what the other side has there; undefined if that is nothing.
    pub excess_db: Option<f64>,
    /// All this in one line.
    pub text: String,
    /// As much of `power_db` as its beam bears out.
    #[serde(skip)]
    pub(super) shown_db: f64,
}

impl ComparedScan {
    /// The strong measured echoes that the model lacks.
    pub fn unexplained(&self) -> impl Iterator<Item = &MatchedEcho> {
        self.matches.iter().filter(|it| it.origin == Origin::Unexplained && it.power_db >= -STRONG_DB)
    }
}

pub(super) struct Matcher<'a> {
    pub(super) viewpoint: &'a Viewpoint<'a>,
    /// That of the middle element.
    pub(super) link: &'a ComparedLink,
    pub(super) model: &'a ArrayScan,
    pub(super) sweeps: &'a ArrayScan,
    /// The offset of the sweeps from the model.
    pub(super) delay_s: f64,
    pub(super) gain_db: f64,
}

/// A traced path as it meets the array's centre.
struct Arrival<'a> {
    path: &'a PathRecord,
    delay_s: f64,
    direction: [f64; 3],
}

impl<'a> Matcher<'a> {
    pub(super) fn compare(&self, threshold_db: f64, link: usize) -> ComparedScan {
        let ([early_s, late_s], own) = (self.model.span_s(threshold_db), self.sweeps.span_s(threshold_db));
        let span_s =
            [own[0].min(early_s + self.delay_s), own[1].max((late_s + self.delay_s).min(2.0 * own[1] - own[0]))];
        let ((simulated, rest), (measured, _)) = rayon::join(
            || self.viewpoint.scan(self.model, threshold_db, span_s.map(|delay_s| delay_s - self.delay_s)),
            || self.viewpoint.scan(self.sweeps, threshold_db, span_s),
        );
        let arrivals = self.arrivals();
        let strongest_db = |scan: &Scan| scan.echoes.iter().map(|echo| echo.gain_db).fold(f64::MIN, f64::max);
        let explained = |echo| self.explain(echo, strongest_db(&measured), &arrivals, (&simulated.echoes, &rest));
        let matches = measured.echoes.iter().map(explained).collect();
        let missed = |echo| self.unmeasured(echo, strongest_db(&simulated), &arrivals, &measured.echoes);
        let unmeasured = simulated.echoes.iter().filter_map(missed).collect();
        ComparedScan { simulated, measured, matches, unmeasured, offset_s: self.delay_s, link }
    }

    fn arrivals(&self) -> Vec<Arrival<'a>> {
        let off_centre = self.viewpoint.positions()[0].coords - Vector::from(self.model.layout().centre_m);
        let arrival = |path: &'a PathRecord| {
            let PathRecord { length_m, departure, arrival, .. } = *path;
            let towards = if self.viewpoint.end() == End::Receiver { arrival } else { departure };
            let image = off_centre + towards.unit() * length_m;
            let delay_s = path.arrival_s() + (image.norm() - length_m) / SPEED_OF_LIGHT_M_S;
            Arrival { path, delay_s, direction: image.normalize().into() }
        };
        self.link.paths.iter().map(arrival).collect()
    }

    /// Whether something lies near an echo that is `lag_s` late.
    fn is_near(&self, echo: &ArrayEcho, lag_s: f64, (delay_s, direction): (f64, [f64; 3])) -> bool {
        let (layout, reach_s) = (self.model.layout(), LEAST_REACH_S.max(0.7 * self.link.band.delay_step_s()));
        (echo.delay_s - lag_s - delay_s).abs() <= reach_s
            && layout.separation(echo.direction(), direction) <= REACH_BEAMS.max(LEAST_REACH_DEG / layout.beamwidth_deg)
    }

    /// The square of how far it lies from the echo, in samples of delay and in beamwidths.
    fn squared_gap(&self, echo: &ArrayEcho, lag_s: f64, (delay_s, direction): (f64, [f64; 3])) -> f64 {
        let samples = (echo.delay_s - lag_s - delay_s) / self.link.band.delay_step_s();
        samples.powi(2) + self.model.layout().separation(echo.direction(), direction).powi(2)
    }

    /// The paths that share an echo, from the largest share, and the power of all that are near it.
    fn paths_near<'p>(&self, echo: &ArrayEcho, lag_s: f64, all: &'p [Arrival]) -> (Vec<&'p Arrival<'p>>, f64) {
        let mut near: Vec<_> = all.iter().filter(|it| self.is_near(echo, lag_s, (it.delay_s, it.direction))).collect();
        let power_db = power_to_db(near.iter().map(|it| db_to_power(it.path.gain_db)).sum());
        // A main lobe is 3 dB down at half its width.
        let share_db =
            |it: &Arrival| it.path.gain_db - 12.0 * self.squared_gap(echo, lag_s, (it.delay_s, it.direction));
        near.sort_by(|a, b| share_db(b).total_cmp(&share_db(a)));
        let largest_db = near.first().map_or(0.0, |it| share_db(it));
        near.retain(|it| share_db(it) > largest_db - SHARING_DB);
        (near, power_db)
    }

    /// The strongest of the other side's echoes near this one.
    fn echo_near_db(&self, echo: &ArrayEcho, lag_s: f64, others: &[ArrayEcho]) -> f64 {
        let near = others.iter().filter(|other| self.is_near(echo, lag_s, (other.delay_s, other.direction())));
        near.map(|other| other.gain_db).fold(f64::NEG_INFINITY, f64::max)
    }

    /// How much stronger a measured echo is than the nearest of the model's, if one is near.
    fn over_twin_db(&self, echo: &ArrayEcho, own: &[ArrayEcho]) -> Option<f64> {
        let place = |other: &ArrayEcho| (other.delay_s, other.direction());
        let gap = |other: &ArrayEcho| self.squared_gap(echo, self.delay_s, place(other));
        let near = own.iter().filter(|other| self.is_near(echo, self.delay_s, place(other)));
        near.min_by(|a, b| gap(a).total_cmp(&gap(b))).map(|twin| echo.gain_db - self.gain_db - twin.gain_db)
    }

    /// The density of the model's expected tail.
    fn tail_per_s(&self, delay_s: f64) -> f64 {
        let profile = self.link.diffuse.as_ref().map_or(&[][..], |tail| &tail.profile);
        let after = profile.partition_point(|&(at_s, _)| at_s < delay_s);
        profile.iter().skip(after.saturating_sub(1)).take(2).map(|&(_, density)| density).fold(0.0, f64::max)
    }

    /// The strongest echo that the model could give here beside those that were found in it, which leave `rest`.
    fn unlisted_db(&self, direction: [f64; 3], delay_s: f64, rest: &ArrayScan) -> f64 {
        let dense_db = rest.background_db(delay_s).max(rest.tail_db(self.tail_per_s(delay_s))) + TAIL_PEAK_DB;
        dense_db.max(rest.beam_db(direction, delay_s)).max(self.model.beam_db(direction, delay_s) - GHOST_DB)
    }

    fn explain(
        &self,
        echo: &ArrayEcho,
        strongest_db: f64,
        arrivals: &[Arrival],
        (own, rest): (&[ArrayEcho], &ArrayScan),
    ) -> MatchedEcho {
        // In a dense tail two close echoes may be large only because they cancel, which their beam shows.
        let shown_db = echo.gain_db.min(self.sweeps.beam_db(echo.direction(), echo.delay_s) + BEAM_LOSS_DB);
        let (delay_s, level_db) = (echo.delay_s - self.delay_s, shown_db - self.gain_db);
        let ((mut paths, paths_db), own_db) =
            (self.paths_near(echo, self.delay_s, arrivals), self.echo_near_db(echo, self.delay_s, own));
        let tail_db = self.unlisted_db(echo.direction(), delay_s, rest);
        let mut excess_db = level_db - paths_db.max(own_db).max(tail_db);
        let origin = match () {
            () if excess_db > MISSING_DB => Origin::Unexplained,
            () if level_db - paths_db <= MISSING_DB => Origin::Paths,
            () => Origin::Tail,
        };
        match origin {
            Origin::Paths => excess_db = self.over_twin_db(echo, own).unwrap_or(level_db - paths_db),
            _ => paths.clear(),
        }
        let mut matched = self.matched(echo, strongest_db, (&paths, self.delay_s), origin, excess_db);
        matched.shown_db = shown_db - strongest_db;
        matched.text += &match (origin, matched.late_s.zip(matched.aside_deg)) {
            (Origin::Paths, Some((late_s, aside_deg))) => {
                let aside = if aside_deg < 0.5 { String::new() } else { format!(", {aside_deg:.0}° aside") };
                format!("{}; {}{aside}", shared(&matched.routes), deviation(late_s, excess_db))
            }
            (Origin::Tail, _) => "in the model's tail".to_owned(),
            _ => "not in the model".to_owned(),
        };
        matched
    }

    fn unmeasured(
        &self,
        echo: &ArrayEcho,
        strongest_db: f64,
        arrivals: &[Arrival],
        seen: &[ArrayEcho],
    ) -> Option<MatchedEcho> {
        // The beam holds the noise too, so an echo that noise could hide is never called missing.
        let beam_db = self.sweeps.beam_db(echo.direction(), echo.delay_s + self.delay_s);
        let excess_db = echo.gain_db + self.gain_db - beam_db.max(self.echo_near_db(echo, -self.delay_s, seen));
        let (paths, paths_db) = self.paths_near(echo, 0.0, arrivals);
        let is_missing = excess_db > MISSING_DB && echo.gain_db - paths_db <= MISSING_DB;
        (is_missing && echo.gain_db >= strongest_db - STRONG_DB).then(|| {
            let matched = self.matched(echo, strongest_db, (&paths, 0.0), Origin::Paths, excess_db);
            let text = format!("{}{}; predicted but not measured", matched.text, shared(&matched.routes));
            MatchedEcho { text, ..matched }
        })
    }

    /// Its text is only the heading.
    fn matched(
        &self,
        echo: &ArrayEcho,
        strongest_db: f64,
        (paths, lag_s): (&[&Arrival], f64),
        origin: Origin,
        excess_db: f64,
    ) -> MatchedEcho {
        let aside_deg = |path: &&Arrival| {
            let alike = self.model.layout().lookalikes(echo.direction(), path.direction[2]);
            let angles = alike.into_iter().map(|it| Vector::from(it).angle(&Vector::from(path.direction)).to_degrees());
            angles
                .reduce(f64::min)
                .unwrap_or_else(|| (echo.elevation_deg - path.direction[2].asin().to_degrees()).abs())
        };
        let power_db = echo.gain_db - strongest_db;
        let [ns, db] = [rounded(echo.delay_s * 1e9, 1), rounded(power_db, 0)];
        let [azimuth, elevation] = [echo.azimuth_deg, echo.elevation_deg].map(|degrees| rounded(degrees, 0));
        MatchedEcho {
            echo: *echo,
            power_db,
            shown_db: power_db,
            origin,
            routes: paths.iter().map(|it| it.path.route()).collect(),
            late_s: paths.first().map(|it| echo.delay_s - lag_s - it.delay_s),
            aside_deg: paths.first().map(aside_deg),
            excess_db: Some(excess_db).filter(|db| db.is_finite()),
            text: format!("{ns:.1} ns, {db} dB, azimuth {azimuth}°, elevation {elevation}°: "),
        }
    }
}
