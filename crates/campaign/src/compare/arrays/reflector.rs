//! Where a reflector must stand to give an echo that one array sees and the model lacks.
//!
//! The echo's delay puts it on an ellipsoid about the two antennas, and its direction picks the point.

use channel::{SPEED_OF_LIGHT_M_S, amplitude_to_db};
use raytrace::{Point, Vector};
use scenario::Scenario;

use super::matching::{ComparedScan, MatchedEcho};
use crate::{
    compare::{Origin, Reflector, SharedEcho},
    words::rounded,
};

const MOST_REFLECTORS: usize = 3;
/// An echo that is this much weaker than the brightest, their lengths aside, has met more than one thing.
const FAINTEST_DB: f64 = 22.0;
/// One that is brighter than this, and this far over the model, is more than a guess.
const CONVINCING_DB: [f64; 2] = [-12.0, 10.0];
/// A further reflector must be nearly as bright as the first.
const FURTHER_DB: f64 = 4.0;
/// An echo that is less longer than the direct path is only that path, mismatched.
const DETOUR_M: f64 = 0.2;
/// Two findings this close are one thing, and one this far outside the scene is none.
const SAME_M: f64 = 1.0;
const SLACK_M: f64 = 0.5;

/// One reading of an echo as a single bounce.
#[derive(Clone, Copy)]
struct Bounce {
    point: Point,
    normal: Vector,
    /// Where the other antenna seems to be, from the array.
    image: Point,
}

struct Candidate<'a> {
    echo: &'a MatchedEcho,
    /// Its power with the spreading taken out, relative to the brightest echo's.
    brightness_db: f64,
    /// What the array cannot tell apart, the likeliest first.
    bounces: Vec<Bounce>,
}

pub(super) fn locate(scenario: &Scenario, name: &str, scan: &ComparedScan) -> Vec<Reflector> {
    let (centre, other) = (Point::from(scan.measured.layout.centre_m), Point::from(scan.measured.other_m));
    let length_m = |it: &MatchedEcho| (it.echo.delay_s - scan.offset_s - scenario.system.delay_s) * SPEED_OF_LIGHT_M_S;
    let undimmed_db = |it: &MatchedEcho| it.shown_db + amplitude_to_db(length_m(it).max(DETOUR_M));
    let brightest_db = scan.matches.iter().map(undimmed_db).fold(f64::MIN, f64::max);
    let is_inside = inside_of(scenario, [centre, other]);

    let candidate = |echo| {
        let length_m = Some(length_m(echo)).filter(|&length_m| length_m > (other - centre).norm() + DETOUR_M)?;
        // An upright face keeps the image at the other antenna's height, which picks two ways from a line's cone.
        let ways = scan.measured.layout.lookalikes(echo.echo.direction(), (other.z - centre.z) / length_m);
        let mut bounces: Vec<_> =
            ways.into_iter().map(|way| Bounce::new(centre, other, way.into(), length_m)).collect();
        bounces.retain(|bounce| is_inside(bounce.point));
        bounces.sort_by_key(|bounce| (bounce.tilt() * 20.0) as u8);
        let brightness_db = undimmed_db(echo) - brightest_db;
        (!bounces.is_empty() && brightness_db > -FAINTEST_DB).then_some(Candidate { echo, brightness_db, bounces })
    };
    let mut candidates: Vec<_> =
        scan.matches.iter().filter(|it| it.origin == Origin::Unexplained).filter_map(candidate).collect();
    // Of faint echoes the earliest is the likeliest to have met nothing else, as that of a cabinet's edge has.
    let rank = |it: &Candidate| if it.is_convincing() { it.echo.shown_db } else { -it.echo.echo.delay_s };
    candidates.sort_by(|a, b| b.is_convincing().cmp(&a.is_convincing()).then(rank(b).total_cmp(&rank(a))));

    let mut found: Vec<&Candidate> = Vec::new();
    for candidate in &candidates {
        let is_further = |first: &&Candidate| {
            candidate.is_convincing() && candidate.brightness_db > first.brightness_db - FURTHER_DB
        };
        let is_ghost = found.iter().any(|known| known.gives(candidate, scenario, centre));
        if found.len() < MOST_REFLECTORS && found.first().is_none_or(is_further) && !is_ghost {
            found.push(candidate);
        }
    }
    found.into_iter().map(|candidate| candidate.reflector(name, scan.link)).collect()
}

/// The convincing ones first, and each thing once. Guesses are dropped where something is convincing.
pub(super) fn distinct(of_arrays: Vec<Reflector>, others: Vec<Reflector>) -> Vec<Reflector> {
    if of_arrays.is_empty() {
        return others;
    }
    let mut all: Vec<Reflector> = of_arrays.into_iter().chain(others).collect();
    all.sort_by_key(|reflector| !reflector.convincing);
    let mut kept: Vec<Reflector> = Vec::new();
    for reflector in all {
        let is_same = |known: &&mut Reflector| {
            (Point::from(known.position_m) - Point::from(reflector.position_m)).norm() < SAME_M
        };
        if let Some(known) = kept.iter_mut().find(is_same) {
            known.echoes.extend(reflector.echoes);
        } else if kept.is_empty() || reflector.convincing {
            kept.push(reflector);
        }
    }
    kept
}

impl Bounce {
    fn new(centre: Point, other: Point, way: Vector, length_m: f64) -> Self {
        let base = other - centre;
        let point = centre + way * ((length_m * length_m - base.norm_squared()) / (2.0 * (length_m - way.dot(&base))));
        let image = centre + way * length_m;
        Self { point, normal: (other - image).normalize(), image }
    }

    /// How far it is from being upright or level, as most things are, in radians.
    fn tilt(&self) -> f64 {
        let rise = self.normal.z.abs().asin();
        rise.min(std::f64::consts::FRAC_PI_2 - rise)
    }
}

impl Candidate<'_> {
    fn is_convincing(&self) -> bool {
        self.brightness_db > CONVINCING_DB[0] && self.echo.excess_db.is_none_or(|db| db > CONVINCING_DB[1])
    }

    /// Whether another echo may be this reflector's too: it comes from the same place, or by way of a known surface.
    fn gives(&self, other: &Self, scenario: &Scenario, centre: Point) -> bool {
        let pair = |own: &Bounce, other: &Bounce| {
            let (way, range) = ((other.image - centre).normalize(), own.point - centre);
            let is_mirrored = |surface: &raytrace::Surface| {
                let normal = surface.normal();
                let mirrored = own.image - normal * (2.0 * (own.image - surface.vertices[0]).dot(&normal));
                (mirrored - other.image).norm() < SAME_M
            };
            (way.dot(&range) > 0.0 && way.xy().perp(&range.xy()).abs() < SAME_M / 2.0)
                || scenario.scene.surfaces().iter().any(is_mirrored)
        };
        other.bounces.iter().any(|other| pair(&self.bounces[0], other))
    }

    fn reflector(&self, name: &str, link: usize) -> Reflector {
        let (Bounce { point, normal, .. }, echo) = (self.bounces[0], &self.echo.echo);
        let is_rival = |other: &&Bounce| {
            (other.point - point).norm() > SAME_M / 2.0 && other.tilt() < self.bounces[0].tilt() + 0.05
        };
        let alternative = self.bounces[1..].iter().find(is_rival).map(|other| other.point);
        let place = |point: Point| {
            let [x, y, z] = [point.x, point.y, point.z].map(|it| rounded(it, 1));
            format!("x = {x:.1} m, y = {y:.1} m, z = {z:.1} m")
        };
        let or = alternative
            .map_or_else(String::new, |point| format!(" (or, mirrored in the array, near {})", place(point)));
        let advice = match self.is_convincing() {
            true => "Add what stands there, or correct its place or material.",
            false => "That is a guess, since so weak an echo may have bounced twice.",
        };
        let text = format!(
            "The array `{}` sees an echo at {:.1} ns and azimuth {}° that the model lacks. It fits a reflector near {}{or}. {advice}",
            files::excerpt(name),
            echo.delay_s * 1e9,
            rounded(echo.azimuth_deg, 0),
            place(point)
        );
        Reflector {
            position_m: point.into(),
            normal: Some(normal.into()),
            alternative_m: alternative.map(Into::into),
            convincing: self.is_convincing(),
            echoes: vec![SharedEcho { link, delay_s: echo.delay_s }],
            text,
        }
    }
}

/// Whether a point is within the scene, on each side on which that reaches beyond the antennas.
fn inside_of(scenario: &Scenario, [a, b]: [Point; 2]) -> impl Fn(Point) -> bool {
    let (near_low, near_high) = (a.inf(&b), a.sup(&b));
    let vertices = scenario.scene.surfaces().iter().flat_map(|surface| &surface.vertices);
    let (low, high) = vertices.fold((near_low, near_high), |(low, high), it| (low.inf(it), high.sup(it)));
    move |point| {
        (0..3).all(|axis| {
            (low[axis] == near_low[axis] || point[axis] > low[axis] - SLACK_M)
                && (high[axis] == near_high[axis] || point[axis] < high[axis] + SLACK_M)
        })
    }
}
