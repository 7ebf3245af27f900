//! The plane and the paraboloid that lie nearest to some faces, by least squares over their area.

use nalgebra::{SMatrix, SVector};
use raytrace::{Point, Vector};

use super::bodies::Bodies;
use crate::geometry::Frame;

/// The middles of each face's sides, with a third of its area. They integrate a square of the height exactly.
fn nodes<'a>(bodies: &'a Bodies, faces: &'a [usize]) -> impl Iterator<Item = (Point, f64)> + Clone + 'a {
    faces.iter().flat_map(|&face| {
        let ([a, b, c], weight) = (bodies.points(face), bodies.areas[face].norm() / 3.0);
        [(a, b), (b, c), (c, a)].map(|(from, to)| (nalgebra::center(&from, &to), weight))
    })
}

/// The plane through the faces' centre. `facing` is roughly its normal.
pub(super) fn plane(bodies: &Bodies, faces: &[usize], facing: Vector) -> Frame {
    let (start, nodes) = (bodies.points(faces[0])[0], nodes(bodies, faces));
    let centre =
        start + nodes.clone().map(|(node, weight)| (node - start) * weight).sum::<Vector>() / bodies.area_m2(faces);
    let rough = Frame::new(centre, facing);
    let Some(slope) = regress(nodes, &rough, |x, y| [x, y]) else { return rough };
    Frame::new(centre, (facing - (rough.lift(&slope.into()) - centre)).normalize())
}

/// The RMS distance of the faces from a plane.
pub(super) fn roughness_m(bodies: &Bodies, faces: &[usize], plane: &Frame) -> f64 {
    let squares: f64 = nodes(bodies, faces).map(|(node, weight)| weight * plane.height(&node).powi(2)).sum();
    (squares / bodies.area_m2(faces)).sqrt()
}

/// The part of that which one smooth curvature explains.
pub(super) fn bulge_m(bodies: &Bodies, faces: &[usize], plane: &Frame) -> f64 {
    let terms = |x: f64, y: f64| [1.0, x, y, x * x, x * y, y * y];
    let Some(factors) = regress(nodes(bodies, faces), plane, terms) else { return 0.0 };
    let square = |(node, weight): (Point, f64)| {
        let at = plane.flatten(&node);
        weight * factors.dot(&SVector::from(terms(at.x, at.y))).powi(2)
    };
    (nodes(bodies, faces).map(square).sum::<f64>() / bodies.area_m2(faces)).sqrt()
}

/// The factors of these terms that best give the height above a plane.
fn regress<const N: usize>(
    nodes: impl Iterator<Item = (Point, f64)>,
    plane: &Frame,
    terms: impl Fn(f64, f64) -> [f64; N],
) -> Option<SVector<f64, N>> {
    let (mut products, mut moments) = (SMatrix::<f64, N, N>::zeros(), SVector::<f64, N>::zeros());
    for (node, weight) in nodes {
        let at = plane.flatten(&node);
        let terms = SVector::from(terms(at.x, at.y));
        products += terms * (terms * weight).transpose();
        moments += terms * (weight * plane.height(&node));
    }
    Some(products.cholesky()?.solve(&moments)).filter(|factors| factors.iter().all(|factor| factor.is_finite()))
}
