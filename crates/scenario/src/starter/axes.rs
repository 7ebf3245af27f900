//! Guesses which axis of a mesh points up, and its unit, from how buildings are shaped.

use import::{
    mesh::Mesh,
    names::{self, Element},
    plan::UNITS,
};
use raytrace::Vector;

use crate::geometry::area_vector;

/// The cosine of the largest angle between a level face's normal and the axis.
const LEVEL: f64 = 0.999;

/// A plane with less than this share of the largest one's area is no floor.
const MIN_FLOOR_SHARE: f64 = 0.3;

/// The faces of a mesh, in its own unit.
pub(super) struct Shape {
    pub(super) size: Vector,
    faces: Vec<Face>,
}

struct Face {
    area: f64,
    normal: Vector,
    corner: Vector,
    label: usize,
    element: Option<Element>,
}

impl Shape {
    pub(super) fn of(mesh: &Mesh) -> Self {
        let elements: Vec<_> =
            mesh.labels().iter().map(|it| names::element(&it.object).or(names::element(&it.material))).collect();
        let face = |(corners, label): (&[usize], usize)| {
            let ring: Vec<_> = corners.iter().map(|&corner| mesh.vertices[corner]).collect();
            let vector = area_vector(&ring);
            let (normal, corner) = (vector.try_normalize(0.0)?, ring[0].coords);
            Some(Face { area: vector.norm(), normal, corner, label, element: elements[label] })
        };
        let (low, high) = mesh.extent();
        Self { size: high - low, faces: mesh.faces().filter_map(face).collect() }
    }

    /// The index of the axis. Hardly a program takes x, and a format's own is given up only for a far likelier one.
    pub(super) fn up(&self, is_y_by_format: bool) -> usize {
        let oddness = |axis: usize| {
            let steepness = |face: &Face| face.normal[axis].abs();
            let askew = self.share(|_| true, |face| (0.05..LEVEL).contains(&steepness(face)));
            let is_slab = |face: &Face| matches!(face.element, Some(Element::Slab | Element::Ceiling));
            let is_wall = |face: &Face| matches!(face.element, Some(Element::Wall | Element::Partition));
            let misnamed =
                self.share(is_slab, |it| steepness(it) < 0.5) + self.share(is_wall, |it| steepness(it) > 0.5);
            // A building is wider than it is high.
            let tall = (self.size[axis] / self.size.max()).max(0.05).ln();
            [1.5, if is_y_by_format { -1.0 } else { 0.1 }, 0.0][axis] + 2.0 * askew + 5.0 * misnamed + tall
        };
        (0..3).min_by(|&a, &b| oddness(a).total_cmp(&oddness(b))).unwrap_or(2)
    }

    /// The unit's name and length. One that the format prescribes is given up only for a far likelier one.
    pub(super) fn unit(&self, up: usize, is_metric_by_format: bool) -> (&'static str, f64) {
        let gaps = |axis| {
            let planes = self.planes(axis);
            planes.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<f64>>()
        };
        let storey = gaps(up).into_iter().reduce(f64::max).filter(|&gap| gap > self.size[up] / 20.0);
        let storey = storey.unwrap_or(self.size[up]);
        let thickness = (0..3).flat_map(gaps).filter(|&gap| gap < storey / 5.0).reduce(f64::max);
        // Each size, its usual value in metres, and the deviation of its logarithm below that and above.
        let sizes =
            [(Some(self.size.max()), 15.0, [0.7, 1.5]), (Some(storey), 2.8, [0.25, 0.7]), (thickness, 0.2, [0.6; 2])];
        let oddness = |&(name, metres): &(&str, f64)| {
            let deviations = sizes.iter().filter_map(|&(size, usual_m, spreads)| {
                let excess = (size.filter(|&size| size > 0.0)? * metres / usual_m).ln();
                Some(excess / spreads[usize::from(excess > 0.0)])
            });
            let prior = match name {
                "m" if is_metric_by_format => -20.0,
                "m" | "mm" => 0.0,
                "cm" => 1.0,
                _ => 3.5,
            };
            prior + deviations.map(|deviation| deviation.powi(2).min(4.0 * deviation.abs())).sum::<f64>()
        };
        UNITS.into_iter().min_by(|a, b| oddness(a).total_cmp(&oddness(b))).unwrap_or(UNITS[0])
    }

    /// For each label, whether most of its area is level.
    pub(super) fn are_level(&self, labels: usize, up: usize) -> Vec<bool> {
        let mut balances = vec![0.0; labels];
        for face in &self.faces {
            balances[face.label] += face.area * if face.normal[up].abs() > LEVEL { 1.0 } else { -4.0 };
        }
        balances.into_iter().map(|balance| balance > 0.0).collect()
    }

    /// The share of the area of the faces that `count` for which something `holds`.
    fn share(&self, count: impl Fn(&Face) -> bool, holds: impl Fn(&Face) -> bool) -> f64 {
        let counted = || self.faces.iter().filter(|face| count(face));
        let whole: f64 = counted().map(|face| face.area).sum();
        counted().filter(|face| holds(face)).map(|face| face.area).sum::<f64>() / whole.max(f64::MIN_POSITIVE)
    }

    /// Where the large planes across an axis lie, rising.
    fn planes(&self, axis: usize) -> Vec<f64> {
        let mut faces: Vec<&Face> = self.faces.iter().filter(|face| face.normal[axis].abs() > LEVEL).collect();
        faces.sort_by(|a, b| a.corner[axis].total_cmp(&b.corner[axis]));
        let planes = faces.chunk_by(|a, b| b.corner[axis] - a.corner[axis] < self.size.max() * 2e-4);
        let planes: Vec<(f64, f64)> =
            planes.map(|plane| (plane[0].corner[axis], plane.iter().map(|face| face.area).sum())).collect();
        let largest = planes.iter().map(|&(_, area)| area).fold(0.0, f64::max);
        planes.into_iter().filter(|&(_, area)| area >= MIN_FLOOR_SHARE * largest).map(|(place, _)| place).collect()
    }
}
