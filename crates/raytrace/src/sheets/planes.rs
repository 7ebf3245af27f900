//! Finds the surfaces that lie in one plane.

use std::collections::BTreeSet;

use crate::{
    Point, Vector,
    geometry::{Plane, polygon, tolerance::COPLANAR_M},
};

/// Parallel planes have the same product with this arbitrary unit vector, and few others do.
const PROBE: Vector = Vector::new(0.36, 0.48, 0.8);

pub(super) struct Group {
    /// The plane of the largest surface.
    pub(super) plane: Plane,
    /// From the largest to the smallest; of two equal ones the first given comes last.
    pub(super) surfaces: Vec<usize>,
}

/// The groups, in the order of their largest surfaces, and then each piece of detail by itself.
pub(super) fn group(rings: &[Vec<Point>], is_detail: impl Fn(usize) -> bool) -> Vec<Group> {
    let areas: Vec<Vector> = rings.iter().map(|ring| polygon::area_vector(ring)).collect();
    let (details, mut order): (Vec<usize>, Vec<usize>) = (0..rings.len()).partition(|&surface| is_detail(surface));
    let own_plane = |surface: usize| Plane::through(&polygon::centre(&rings[surface]), areas[surface].normalize());
    // Single precision, so that rounding does not rank equal areas.
    order.sort_by_cached_key(|&surface| ((areas[surface].norm() as f32).to_bits(), surface));

    let key = |tilt: f64| (tilt * 1e15) as i64;
    let mut by_tilt = BTreeSet::new();
    let mut groups: Vec<Group> = Vec::new();
    for &surface in order.iter().rev() {
        let (ring, own) = (&rings[surface], own_plane(surface));
        let normal = own.normal;
        let perimeter_m: f64 = polygon::sides(ring).map(|(a, b)| (b - a).norm()).sum();
        let play = (COPLANAR_M * perimeter_m / areas[surface].norm()).min(0.01);
        let tilt = normal.dot(&PROBE).abs();
        let holds = |group: &usize| {
            let plane = &groups[*group].plane;
            ring.iter().all(|vertex| plane.height(&own.project(vertex)).abs() <= COPLANAR_M)
                && plane.normal.dot(&normal).abs() > 0.999
        };
        let similar = by_tilt.range((key(tilt - play), 0)..=(key(tilt + play), usize::MAX));
        match similar.map(|&(_, group)| group).find(holds) {
            Some(group) => groups[group].surfaces.push(surface),
            None => {
                by_tilt.insert((key(tilt), groups.len()));
                groups.push(Group { plane: own, surfaces: vec![surface] });
            }
        }
    }
    groups.extend(details.into_iter().map(|surface| Group { plane: own_plane(surface), surfaces: vec![surface] }));
    groups
}
