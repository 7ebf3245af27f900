//! Echoes that outlast the band's delay window, and so wrap round to early delays.

use std::f64::consts::PI;

use channel::SPEED_OF_LIGHT_M_S;
use raytrace::{Point, Side, Vector};

use super::survey::{Doubt, Survey};
use crate::{geometry::bounds, source::Key};

const RAYS: usize = 200;
const MAX_TRANSMITTERS: usize = 4;
const MAX_BOUNCES: usize = 1000;

/// The echoes have died away when this share of the energy is left in the room.
const LEFT: f64 = 0.01;

pub(super) fn late(survey: &Survey) -> Option<Doubt> {
    let scenario = survey.scenario;
    let (low, high) = bounds(scenario.receivers.iter().map(|receiver| &receiver.position));
    let transmitters =
        scenario.transmitters.iter().step_by(scenario.transmitters.len().div_ceil(MAX_TRANSMITTERS).max(1));
    let reach_m = transmitters.map(|it| {
        let farthest = (it.position - low).abs().sup(&(it.position - high).abs());
        reach_m(survey, it.position).max(if scenario.receivers.is_empty() { 0.0 } else { farthest.norm() })
    });
    let lasting_s = reach_m.fold(0.0, f64::max) / SPEED_OF_LIGHT_M_S + scenario.system.delay_s.max(0.0);
    let window_s = scenario.band.delay_window_s();
    (lasting_s > window_s).then(|| {
        let points = (1.25 * lasting_s * scenario.band.span_hz() / 100.0).ceil() * 100.0 + 1.0;
        let cause = format!(
            "echoes last about {:.0} ns, and the band's delay window is {:.0} ns",
            lasting_s * 1e9,
            window_s * 1e9
        );
        (
            Key::top("band").field("points"),
            format!("{cause}, so late ones wrap round; raise `points` to {points}, in the sweeps too"),
        )
    })
}

/// How far rays from a point have gone when all but [`LEFT`] of their energy is absorbed or out of the scene.
fn reach_m(survey: &Survey, from: Point) -> f64 {
    let golden_angle = PI * (3.0 - 5f64.sqrt());
    // Each entry is a distance, and the energy that is lost there.
    let mut losses: Vec<(f64, f64)> = Vec::new();
    for ray in 0..RAYS {
        let z = 1.0 - (2 * ray + 1) as f64 / RAYS as f64;
        let (sin, cos) = (golden_angle * ray as f64).sin_cos();
        let radius = (1.0 - z * z).sqrt();
        follow(survey, from, Vector::new(radius * cos, radius * sin, z), ray, &mut losses);
    }
    losses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = RAYS as f64;
    let last = losses.into_iter().find(|&(_, lost)| {
        left -= lost;
        left <= LEFT * RAYS as f64
    });
    last.map_or(0.0, |(distance_m, _)| distance_m)
}

/// At each surface the ray takes one of the two ways on, with the energy of both.
fn follow(survey: &Survey, mut from: Point, mut direction: Vector, ray: usize, losses: &mut Vec<(f64, f64)>) {
    let (mut energy, mut gone_m) = (1.0, 0.0);
    for bounce in 0..MAX_BOUNCES {
        let Some((at, distance_m)) = survey.first_hit(from, direction).filter(|_| energy > LEFT / 100.0) else { break };
        let normal = survey.facets[at].frame.normal;
        let cos = direction.dot(&normal);
        let side = if cos < 0.0 { Side::Front } else { Side::Back };
        let coefficients = survey.material(at).coefficients(survey.scenario.band.centre(), cos.abs(), side);
        let [reflected, passed] =
            [coefficients.reflection, coefficients.transmission].map(|[te, tm]| (te.norm_sqr() + tm.norm_sqr()) / 2.0);
        (from, gone_m) = (from + direction * distance_m, gone_m + distance_m);
        losses.push((gone_m, energy * (1.0 - reflected - passed)));
        energy *= reflected + passed;
        // An evenly spread sequence in place of random numbers keeps the warning repeatable.
        let draw = (ray as f64 * 2f64.sqrt() + (bounce * (ray + 1)) as f64 * 3f64.sqrt()).fract();
        if draw * (reflected + passed) < reflected {
            direction -= normal * (2.0 * cos);
        }
    }
    losses.push((gone_m, energy));
}
