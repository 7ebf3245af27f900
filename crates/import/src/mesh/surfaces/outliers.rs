//! Noise has outliers, which would riddle a scanned wall with holes.

use super::{bodies::Bodies, mirrors::Mirror, options::Resolution};

/// An outlier is up to so many times as far from a mirror as that is rough.
const FARTHEST: f64 = 8.0;
/// An island that touches more mirrors is a thing by itself.
const MAX_MIRRORS: usize = 12;

/// Gives the mirrors each island of detail that strays from them by no more than their own noise does. Returns the
/// mirror of each face.
pub(super) fn absorb(bodies: &Bodies, mirrors: &mut [Mirror], resolution: Resolution) -> Vec<Option<usize>> {
    let mut mirror_of = vec![None; bodies.faces.len()];
    for (number, mirror) in mirrors.iter().enumerate() {
        mirror.faces.iter().for_each(|&face| mirror_of[face] = Some(number));
    }
    let mut is_seen = vec![false; bodies.faces.len()];
    for seed in 0..bodies.faces.len() {
        if mirror_of[seed].is_some() || std::mem::replace(&mut is_seen[seed], true) {
            continue;
        }
        let (mut island, mut shores, mut done) = (vec![seed], Vec::new(), 0);
        while let Some(&face) = island.get(done) {
            for other in bodies.neighbours(face).filter(|&other| bodies.body_of[other] == bodies.body_of[seed]) {
                match mirror_of[other] {
                    Some(mirror) => shores.push(mirror),
                    None if !std::mem::replace(&mut is_seen[other], true) => island.push(other),
                    None => {}
                }
            }
            done += 1;
        }
        shores.sort_unstable();
        shores.dedup();
        let nearest = |&face: &usize| {
            let distance_m = |&number: &usize| {
                let Mirror { plane, roughness_m, .. } = &mirrors[number];
                let off_m = bodies.points(face).iter().map(|point| plane.height(point).abs()).fold(0.0, f64::max);
                (off_m <= (FARTHEST * roughness_m).min(2.0 * resolution.stray_m())).then_some((off_m, number))
            };
            shores.iter().filter_map(distance_m).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, number)| number)
        };
        let homes: Option<Vec<usize>> =
            (shores.len() <= MAX_MIRRORS).then(|| island.iter().map(nearest).collect()).flatten();
        for (face, number) in island.into_iter().zip(homes.unwrap_or_default()) {
            mirror_of[face] = Some(number);
            mirrors[number].faces.push(face);
        }
    }
    mirror_of
}
