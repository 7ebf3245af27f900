//! Lengths that look as if they were in another unit, or measured along another axis.

use std::collections::HashSet;

use super::survey::{Doubt, Survey};
use crate::{
    geometry::{bounds, describe},
    source::Key,
};

/// No room is higher, and any room in centimetres or millimetres is.
const MAX_HEIGHT_M: f64 = 150.0;
const MAX_WIDTH_M: f64 = 1000.0;
const MIN_SCENE_M: f64 = 0.2;
const MAX_THICKNESS_M: f64 = 2.0;

/// An antenna this far outside the scene has been misplaced, not put in the street.
const MAX_OUTSIDE_M: f64 = 300.0;

const MILLIMETRES: &str = "which looks like millimetres or centimetres";

pub(super) fn thicknesses(survey: &Survey) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for material in survey.scenario.scene.materials() {
        if let Some(layer) = material.layers.iter().find(|layer| layer.thickness_m > MAX_THICKNESS_M) {
            let cause = format!("`{}` is {} m thick, {MILLIMETRES}", material.name, layer.thickness_m);
            doubts.push((
                Key::top("materials").field(material.name.clone()).field("thickness"),
                format!("{cause}; give metres"),
            ));
        }
    }
    doubts
}

pub(super) fn sizes(survey: &Survey) -> Vec<Doubt> {
    let (scene, mut doubts) = (&survey.scenario.scene, Vec::new());
    let remedy =
        |key: &Key| if key.is_under("meshes") || key.is_under("plans") { "set `units`" } else { "give metres" };
    // One vast level surface is the ground. Its walls give a room away.
    let oversized =
        scene.surfaces().iter().enumerate().filter(|(_, surface)| !surface.is_detail).filter_map(|(at, surface)| {
            let (low, high) = bounds(&surface.vertices);
            let (size, is_listed) =
                (high - low, ["surfaces", "meshes"].iter().any(|list| survey.origin(at).is_under(list)));
            let is_ground = size.z < 1e-3 && low.z.abs() < 10.0 && is_listed;
            (size.z > MAX_HEIGHT_M || (size.xy().norm() > MAX_WIDTH_M && !is_ground)).then(|| (at, size.max()))
        });
    if let Some((at, size_m)) = oversized.min_by_key(|&(at, _)| at) {
        let (key, name) = (survey.origin(at), &survey.surface(at).name);
        let message = format!("`{name}` is {size_m:.0} m across, {MILLIMETRES}; {}", remedy(&key));
        doubts.push((key, message));
    }
    if scene.surfaces().is_empty() {
        return doubts;
    }

    let (low, high) = bounds(scene.surfaces().iter().flat_map(|surface| &surface.vertices));
    if (high - low).max() < MIN_SCENE_M {
        let key = survey.origin(0);
        let message = format!(
            "the whole scene is {:.3} m across, which looks like a wrong unit; {}",
            (high - low).max(),
            remedy(&key)
        );
        doubts.push((key, message));
    }
    doubts
}

pub(super) fn antennas_outside(survey: &Survey) -> Vec<Doubt> {
    let (surfaces, mut doubts) = (survey.scenario.scene.surfaces(), Vec::new());
    if surfaces.is_empty() {
        return doubts;
    }
    let (low, high) = bounds(surfaces.iter().flat_map(|surface| &surface.vertices));
    let has_mesh = survey.scenario.origins.surfaces.iter().any(|key| key.is_under("meshes"));
    let has_rooms = survey.scenario.origins.surfaces.iter().any(|key| key.is_under("rooms") || key.is_under("plans"));
    // One antenna in the street is meant to be there.
    let all_are_outside = survey.terminals().all(|(_, it)| it.position != it.position.sup(&low).inf(&high));
    let mut reported = HashSet::new();
    for (key, terminal) in survey.terminals() {
        let position = terminal.position;
        let outside = position - position.sup(&low).inf(&high);
        let remedy = if outside.norm() > MAX_OUTSIDE_M {
            format!("{MILLIMETRES}; give metres")
        } else if has_mesh && (all_are_outside || outside.z < 0.0) && (high - low).min() > 1.0 {
            "as if the mesh lay on its side; check its `up` and `units`".to_owned()
        } else if has_rooms && outside.z != 0.0 {
            "above or below all rooms; check its height and `storey`".to_owned()
        } else {
            continue;
        };
        if reported.insert(key) {
            let cause =
                format!("`{}` at {} is {:.1} m outside the scene", terminal.name, describe(&position), outside.norm());
            doubts.push((key.clone(), format!("{cause}, {remedy}")));
        }
    }
    doubts
}
