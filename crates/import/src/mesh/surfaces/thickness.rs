//! Cuts the face of a solid where the wall behind it changes in thickness, as at a pier or a niche.

use super::{
    outline::Outline,
    solids::{Filling, Kind, OPPOSITE, Solids},
};
use crate::geometry::{Point2, Region, Work, area_m2, bounds, sides};

const OWN: usize = 0;
const BEHIND: usize = 1;
const NEARER: usize = 2;

/// Polygons in a patch's plane that all have one thickness.
pub(super) type Zone = (f64, Vec<Vec<Point2>>);

/// The zones of a patch, unless it has just one or they would take too long to find.
pub(super) fn zones(
    solids: &Solids,
    outlines: &[Outline],
    number: usize,
    filling: Filling,
    work: &mut Work,
) -> Option<Vec<Zone>> {
    let far_sides = far_sides(solids, outlines, number, filling, work)?;
    let mut levels: Vec<&[(f64, usize)]> = far_sides.chunk_by(|a, b| is_same(a.0, b.0)).collect();
    // What is behind nothing, as over a junction, is as thick as most of the face.
    let last_unusual = levels.iter().rposition(|level| !is_same(level[0].0, filling.depth_m))?;
    levels.truncate(last_unusual + 1);

    let plane = &solids.patches[number].plane;
    let add = |region: &mut Region, group: usize, patch: usize| {
        let from = &solids.patches[patch].plane;
        for ring in &outlines[patch].rings {
            let ring = plane.flatten_ring(&from.lift_ring(ring));
            let is_turned = from.normal.dot(&plane.normal) < 0.0;
            region.add_edges(group, sides(&ring).map(|(a, b)| if is_turned { (b, a) } else { (a, b) }));
        }
    };
    let (mut zones, mut rest) = (Vec::new(), Region::default());
    add(&mut rest, OWN, number);
    for (rank, level) in levels.iter().enumerate().filter(|(_, level)| !is_same(level[0].0, filling.depth_m)) {
        let mut region = Region::default();
        add(&mut region, OWN, number);
        level.iter().for_each(|&(_, patch)| add(&mut region, BEHIND, patch));
        levels[..rank].iter().copied().flatten().for_each(|&(_, patch)| add(&mut region, NEARER, patch));
        let pieces = region.pieces(|[own, behind, nearer]| own && behind && !nearer, work).ok()?;
        if pieces.iter().map(|piece| area_m2(piece)).sum::<f64>() > 0.01 {
            pieces.iter().for_each(|piece| rest.add(BEHIND, piece));
            zones.push((level[0].0, pieces));
        }
    }
    (!zones.is_empty()).then_some(())?;
    zones.push((filling.depth_m, rest.pieces(|[own, taken, _]| own && !taken, work).ok()?));
    Some(zones)
}

fn is_same(a_m: f64, b_m: f64) -> bool {
    (a_m - b_m).abs() <= 2e-3 + 0.02 * a_m.max(b_m)
}

/// The patches by which a wave may leave the solid behind this one, nearest first, with their depths.
fn far_sides(
    solids: &Solids,
    outlines: &[Outline],
    number: usize,
    filling: Filling,
    work: &mut Work,
) -> Option<Vec<(f64, usize)>> {
    let patch = &solids.patches[number];
    let (outwards, limit_m) = (patch.plane.normal * filling.outwards, solids.substance(patch.faces[0]).max_thickness_m);
    let corners = outlines[number].rings.iter().flatten().map(|corner| patch.plane.lift(corner));
    let prism: Vec<_> = corners.flat_map(|corner| [corner, corner - outwards * limit_m]).collect();
    (!prism.is_empty()).then_some(())?;
    let near = solids.bodies.index.near(&prism, 0.0);
    work.spend(20 * near.len()).ok()?;
    let mut near: Vec<usize> = near.into_iter().filter_map(|face| solids.patch_of[face]).collect();
    near.sort_unstable();
    near.dedup();

    let owner = |body: usize| matches!(solids.kinds[body], Kind::Solid(_)).then_some(body);
    let far_side = |other_number: usize| {
        let (other, its_filling) = (&solids.patches[other_number], solids.fillings[other_number]?);
        // Where a wall tapers, it is as thick as at the middle of the smaller face.
        let smaller = if other.area_m2 < patch.area_m2 { other_number } else { number };
        let (plane, ring) = (&solids.patches[smaller].plane, outlines[smaller].rings.first()?);
        let (low, high) = bounds(&plane.lift_ring(ring));
        let middle = nalgebra::center(&low, &high);
        let depth_m = -filling.outwards * patch.plane.height(&other.plane.lift(&other.plane.flatten(&middle)));
        let is_opposite = other.plane.normal.dot(&outwards) * its_filling.outwards < -OPPOSITE;
        let is_akin = other.material == patch.material && owner(other.body) == owner(patch.body);
        (is_opposite && is_akin && depth_m > 0.0 && depth_m <= limit_m).then_some((depth_m, other_number))
    };
    let mut far_sides: Vec<(f64, usize)> = near.into_iter().filter_map(far_side).collect();
    far_sides.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(far_sides)
}
