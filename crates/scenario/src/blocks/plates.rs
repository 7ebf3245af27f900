//! A thin metal solid is one sheet, which must still meet the metal that the solid met.

use raytrace::{Point, Vector};

use super::sheet::{Fill, Sheet};
use crate::{
    geometry::{Frame, Index, SAME_M, area_vector, sides},
    source::Key,
};

/// Moves each such sheet, within its thickness, to where all other metal reaches it. If there is no such place it
/// gets both its faces back, so that a shut room stays shut.
pub(super) fn seal(sheets: &mut Vec<(Sheet, Key)>, is_opaque: impl Fn(usize) -> bool) {
    let is_metal = |sheet: &Sheet| matches!(sheet.fill, Fill::Material(material) if is_opaque(material));
    let metal: Vec<usize> = (0..sheets.len()).filter(|&at| is_metal(&sheets[at].0)).collect();
    if !metal.iter().any(|&at| sheets[at].0.form.is_plate) {
        return;
    }
    let mut hulls: Vec<Vec<Point>> = metal.iter().map(|&at| hull(&sheets[at].0)).collect();
    let index = Index::new(hulls.iter().map(Vec::as_slice));
    for (number, &at) in metal.iter().enumerate() {
        let Some(half) = half_thickness(&sheets[at].0) else { continue };
        let (plane, half_m) = (Frame::new(sheets[at].0.ring[0], half.normalize()), half.norm());
        let (mut lowest_m, mut highest_m) = (-half_m, half_m);
        for other in index.near(&hulls[number], 0.0).into_iter().filter(|&other| other != number) {
            let heights = hulls[other].iter().map(|corner| plane.height(corner));
            let (low_m, high_m) = heights.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
            if low_m <= half_m + SAME_M && high_m >= -half_m - SAME_M {
                (lowest_m, highest_m) = (lowest_m.max(low_m.min(half_m)), highest_m.min(high_m.max(-half_m)));
            }
        }
        let (sheet, key) = &mut sheets[at];
        if lowest_m <= highest_m + 1e-9 {
            let shift_m = lowest_m.max(0.0).min(highest_m);
            sheet.ring.iter_mut().for_each(|corner| *corner += plane.normal * shift_m);
            sheet.centred = shift_m.abs() < half_m / 2.0;
            // A plate beside this one must now find its sheet, and one across it already reaches that.
            hulls[number].clone_from(&sheet.ring);
            continue;
        }
        let (middle, key) = (std::mem::take(&mut sheet.ring), key.clone());
        (sheet.ring, sheet.centred, sheet.form.is_plate) =
            (middle.iter().map(|corner| corner + half).collect(), false, false);
        let back = Sheet { ring: middle.iter().rev().map(|corner| corner - half).collect(), ..sheet.clone() };
        let mut rim = Sheet { ring: Vec::new(), ..sheet.clone() };
        rim.form.is_detail = true;
        let rims =
            sides(&middle).map(|(a, b)| Sheet { ring: vec![a - half, b - half, b + half, a + half], ..rim.clone() });
        sheets.extend([back].into_iter().chain(rims).map(|sheet| (sheet, key.clone())));
    }
}

fn half_thickness(sheet: &Sheet) -> Option<Vector> {
    Some(area_vector(&sheet.ring).normalize() * (sheet.thickness_m.filter(|_| sheet.form.is_plate)? / 2.0))
}

/// The corners of all that a sheet stands for.
fn hull(sheet: &Sheet) -> Vec<Point> {
    let on_both_faces = |half: Vector| sheet.ring.iter().flat_map(|corner| [corner - half, corner + half]).collect();
    half_thickness(sheet).map_or_else(|| sheet.ring.clone(), on_both_faces)
}
