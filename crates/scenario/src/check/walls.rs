//! Walls that nearly meet, and surfaces that are there twice.

use std::collections::HashSet;

use raytrace::Point;

use super::survey::{Doubt, Survey};
use crate::geometry::{Region, SAME_M, Work, area_m2, bounds, describe, sides};

/// A wider gap is taken to be meant.
const MAX_GAP_M: f64 = 0.2;

/// Two walls further apart are taken to have a space between them.
const MAX_DOUBLE_M: f64 = 0.3;

/// An upright surface that is lower than this is furniture, which need not touch anything.
const MIN_WALL_HEIGHT_M: f64 = 2.05;

/// A smaller overlap is not worth a warning.
const MIN_OVERLAP_M2: f64 = 0.01;

impl Survey<'_> {
    fn is_wall(&self, at: usize) -> bool {
        if !self.is_sheet(at) {
            return false;
        }
        let (low, high) = bounds(&self.surface(at).vertices);
        let is_furniture = ["boxes", "panels", "pillars"].iter().any(|list| self.origin(at).is_under(list));
        self.facets[at].frame.normal.z.abs() < 0.1 && high.z - low.z >= MIN_WALL_HEIGHT_M && !is_furniture
    }

    /// Whether one of two walls lines the other or boxes in a duct: it is of another material, with air between. Rooms
    /// and meshes bring a face for each side of a wall, whatever they call its material.
    fn is_lining(&self, at: usize, other: usize, apart_m: f64) -> bool {
        let are_faces =
            ["rooms", "meshes"].iter().any(|list| self.origin(at).is_under(list) && self.origin(other).is_under(list));
        let has_air = apart_m > (self.material(at).thickness_m() + self.material(other).thickness_m()) / 2.0;
        self.surface(at).material != self.surface(other).material && has_air && !are_faces
    }

    /// Solids and small things may overlap, and a thin solid may lie against a wall.
    fn is_sheet(&self, at: usize) -> bool {
        let surface = self.surface(at);
        let is_plate =
            || surface.thickness_m.is_some() && ["boxes", "meshes"].iter().any(|list| self.origin(at).is_under(list));
        !surface.is_solid && !surface.is_detail && !is_plate()
    }
}

/// Edges of walls that touch nothing, with a wall, a floor or a ceiling just beyond.
pub(super) fn gaps<'a>(survey: &'a Survey) -> impl Iterator<Item = Doubt> + 'a {
    let mut reported = HashSet::new();
    let walls = (0..survey.facets.len()).filter(|&at| survey.is_wall(at));
    let edges = walls.flat_map(|at| sides(&survey.surface(at).vertices).map(move |edge| (at, edge)));
    edges.filter_map(move |(at, (a, b))| {
        let middle = nalgebra::center(&a, &b);
        if (b - a).norm() < MAX_GAP_M || survey.around(middle, 2.0 * SAME_M).any(|(other, _)| other != at) {
            return None;
        }
        let (along, outwards) = ((b - a).normalize(), (b - a).cross(&survey.facets[at].frame.normal).normalize());
        let is_beyond = |&(other, nearest): &(usize, Point)| {
            let (is_level, ahead_m) = (along.z.abs() < 0.1, (nearest - middle).dot(&outwards));
            let is_slab = is_level && survey.facets[other].frame.normal.z.abs() > 0.9;
            // Two walls can miss each other sideways, but a top edge beside another top edge is no gap.
            other != at && ahead_m > if is_level { SAME_M } else { -SAME_M } && (is_slab || survey.is_wall(other))
        };
        let distance_m = |&(_, nearest): &(usize, Point)| (nearest - middle).norm();
        let found = survey
            .around(middle, MAX_GAP_M)
            .filter(is_beyond)
            .min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))?;
        let (own, other) = (&survey.surface(at).name, &survey.surface(found.0).name);
        reported.insert((own.min(other), own.max(other))).then(|| {
            let cause = format!("there is a gap of {:.0} mm between `{own}` and `{other}`", distance_m(&found) * 1e3);
            (survey.origin(at), format!("{cause} at {}, which rays go through; make them meet", describe(&middle)))
        })
    })
}

/// Surfaces that overlap in one plane, and walls that stand face to face within a wall's thickness.
pub(super) fn doubles<'a>(survey: &'a Survey) -> impl Iterator<Item = Doubt> + 'a {
    let (mut reported, mut work) = (HashSet::new(), Work::default());
    let earlier = move |at: usize| {
        let reach_m = if survey.is_wall(at) { MAX_DOUBLE_M } else { 0.0 };
        let near = survey.index.near(&survey.surface(at).vertices, reach_m);
        near.into_iter().filter(move |&other| other < at && survey.is_sheet(other)).map(move |other| (at, other))
    };
    let pairs = (0..survey.facets.len()).filter(|&at| survey.is_sheet(at)).flat_map(earlier);
    let judged = pairs.map_while(move |(at, other)| {
        work.spend(20).ok()?;
        Some(
            double(survey, at, other, &mut work)
                .filter(|_| reported.insert((&survey.surface(at).name, &survey.surface(other).name))),
        )
    });
    judged.flatten()
}

fn double(survey: &Survey, at: usize, other_at: usize, work: &mut Work) -> Option<Doubt> {
    let (facet, own, other) = (&survey.facets[at], survey.surface(at), survey.surface(other_at));
    if facet.frame.normal.dot(&survey.facets[other_at].frame.normal).abs() < 0.9995 {
        return None;
    }
    let mut region = Region::default();
    region.add(0, &facet.ring);
    region.add(1, &facet.frame.flatten_ring(&other.vertices));
    let common = region.pieces(|[own, other, _]| own && other, work).ok()?;
    let common_m2: f64 = common.iter().map(|piece| area_m2(piece)).sum();
    let (smaller_m2, larger_m2) = (own.area_m2().min(other.area_m2()), own.area_m2().max(other.area_m2()));
    if common_m2 < MIN_OVERLAP_M2.min(smaller_m2 / 2.0) {
        return None;
    }
    let piece = common.first()?;
    let place = facet.frame.lift(&nalgebra::center(&piece[0], &piece[piece.len() / 2]));
    let apart_m = survey.facets[other_at].frame.height(&place).abs();
    let (both, place) = (format!("`{}` and `{}`", own.name, other.name), describe(&place));

    let in_meshes = [at, other_at].iter().all(|&at| survey.origin(at).is_under("meshes"));
    let message = if apart_m < SAME_M / 100.0 {
        // A door or a board is laid over its wall on purpose.
        let is_inlay = own.material != other.material && common_m2 > 0.999 * smaller_m2 && smaller_m2 < 0.9 * larger_m2;
        // The blocks of a model each bring their own party wall.
        let is_party_wall = in_meshes && own.material == other.material;
        (!is_inlay && !is_party_wall).then(|| format!("{both} are doubled over {common_m2:.2} m² at {place}, where only the smaller counts; remove or shorten one"))
    } else {
        // The two faces of a stub or a pillar are narrow.
        let are_walls =
            survey.is_wall(at) && survey.is_wall(other_at) && common_m2 > MIN_WALL_HEIGHT_M && apart_m <= MAX_DOUBLE_M;
        ((are_walls && !survey.is_lining(at, other_at, apart_m)) || apart_m <= 2.0 * SAME_M).then(|| {
            let cause = format!(
                "{both} are doubled, {:.1} mm apart at {place}, so a ray crosses two whole walls",
                apart_m * 1e3
            );
            let remedy = match (in_meshes, own.material == other.material) {
                (true, false) => "map both to one material",
                (true, true) if apart_m > 0.01 => "raise `max_thickness`",
                (true, true) => "remove one",
                (false, _) if survey.origin(at).is_under("plans") => "set `double_lines`",
                (false, _) => "give both the same line",
            };
            format!("{cause}; if they are one, {remedy}")
        })
    };
    Some((survey.origin(at), message?))
}
