//! Antennas inside walls, metal boxes and pillars, or on top of each other.

use std::collections::{HashMap, HashSet};

use raytrace::{Point, Vector};

use super::survey::{Doubt, Survey};
use crate::{
    geometry::{SAME_M, cell, describe},
    scenario::Terminal,
    source::Key,
};

/// No antenna is smaller than this, so one that is nearer to a surface is in it.
const MIN_CLEARANCE_M: f64 = 0.01;

/// The first doubt for each table, since a route or a grid would repeat it.
pub(super) fn misplaced<'a>(survey: &'a Survey) -> impl Iterator<Item = Doubt> + 'a {
    let scenario = survey.scenario;
    let reach_m = scenario.scene.stacks().iter().map(|it| it.thickness_m() / 2.0).fold(MIN_CLEARANCE_M, f64::max);

    let transmitters: HashMap<_, _> =
        scenario.transmitters.iter().map(|it| (cell(it.position, SAME_M), &it.name)).collect();
    let mut reported: HashSet<&Key> = HashSet::new();
    survey.terminals().filter_map(move |(key, terminal)| {
        if reported.contains(key) {
            return None;
        }
        let is_receiver = key.is_under("receivers");
        let others = if is_receiver { &scenario.transmitters } else { &scenario.receivers };
        if let Some(name) = in_a_solid(survey, terminal.position) {
            reported.insert(key);
            let (place, remedy) =
                (describe(&terminal.position), "move it, or lower the mesh's `max_thickness` if that is hollow");
            return Some((
                key.clone(),
                format!("`{}` at {place} is inside the solid `{name}`; {remedy}", terminal.name),
            ));
        }
        let cause = in_a_wall(survey, terminal.position, reach_m)
            .or_else(|| shut_in(survey, terminal.position, others))
            .or_else(|| {
                let transmitter = transmitters.get(&cell(terminal.position, SAME_M)).filter(|_| is_receiver);
                transmitter.map(|name| format!("is where the transmitter `{name}` is"))
            })?;
        reported.insert(key);
        Some((key.clone(), format!("`{}` at {} {cause}; move it", terminal.name, describe(&terminal.position))))
    })
}

/// Whether the first face that is met in most directions is a solid's, from behind.
pub(crate) fn in_a_solid<'a>(survey: &'a Survey, position: Point) -> Option<&'a str> {
    let from_behind = |direction: [f64; 3]| {
        let direction = Vector::from(direction).normalize();
        let (at, _) = survey.first_hit(position, direction)?;
        (survey.surface(at).is_solid && survey.facets[at].frame.normal.dot(&direction) > 0.0).then_some(at)
    };
    let mut faces =
        [[9.0, 1.0, 0.7], [-1.0, 9.0, -0.7], [-9.0, -1.0, 0.7], [1.0, -9.0, -0.7]].into_iter().map(from_behind);
    let first = faces.next()??;
    (faces.flatten().count() >= 2).then(|| survey.surface(first).name.as_str())
}

fn in_a_wall(survey: &Survey, position: Point, reach_m: f64) -> Option<String> {
    survey.around(position, reach_m).find_map(|(at, nearest)| {
        let (distance_m, thickness_m) = ((nearest - position).norm(), survey.material(at).thickness_m());
        let (surface, frame) = (survey.surface(at), &survey.facets[at].frame);
        // A wall's line may be meant as its middle, but rooms and heights are measured from face to face.
        let is_measured_to = frame.normal.z.abs() > 0.9 || survey.origin(at).is_under("rooms");
        let is_face = surface.is_solid || (is_measured_to && !surface.centred);
        let is_over_it = !is_face && frame.height(&position).abs() > distance_m - SAME_M;
        (distance_m < MIN_CLEARANCE_M || (distance_m < thickness_m / 2.0 && is_over_it)).then(|| {
            let name = &survey.surface(at).name;
            format!(
                "is inside `{name}`, which is {:.0} mm thick and {:.0} mm away",
                thickness_m * 1e3,
                distance_m * 1e3
            )
        })
    })
}

/// Looks up and to the four sides, since a box that stands on the floor has no underside.
fn shut_in(survey: &Survey, position: Point, others: &[Terminal]) -> Option<String> {
    let (sin, cos) = 0.1f64.sin_cos();
    let level = [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]].map(|[x, y]| Vector::new(x, y, 0.0));
    let first_hit = |direction: &Vector| survey.first_hit(position, *direction).map(|(at, _)| at);
    let first = first_hit(&level[0])?;
    let (origin, name) = (survey.origin(first), &survey.surface(first).name);
    if survey.material(first).is_opaque() {
        let is_opaque = |direction: &Vector| first_hit(direction).is_some_and(|at| survey.material(at).is_opaque());
        // With both ends in it, a metal box is a shielded room.
        let is_cut_off = |other: &Terminal| {
            let way = other.position - position;
            let hit = way.try_normalize(SAME_M).and_then(|direction| survey.first_hit(position, direction));
            hit.is_some_and(|(at, distance_m)| distance_m < way.norm() && survey.material(at).is_opaque())
        };
        let is_enclosed = level.iter().chain([&Vector::z()]).all(is_opaque);
        if is_enclosed && !others.is_empty() && others.iter().take(16).all(is_cut_off) {
            return Some(format!("is inside a metal box (`{name}`), and nothing passes through metal"));
        }
    }
    let is_same_solid = |direction: &Vector| first_hit(direction).is_some_and(|at| survey.surface(at).name == *name);
    let is_solid = origin.is_under("boxes") || origin.is_under("pillars");
    (is_solid && level.iter().all(is_same_solid)).then(|| format!("is inside `{name}`"))
}
