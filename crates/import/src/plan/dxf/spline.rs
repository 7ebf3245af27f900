//! Rational B-splines, as which many programs export every curve.

use nalgebra::Vector3;

use super::document::Pair;
use crate::{fault::Fault, geometry::Point2};

/// AutoCAD makes none higher.
const MAX_DEGREE: usize = 10;

pub(super) struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each control point times its weight, and that weight.
    controls: Vec<Vector3<f64>>,
}

impl Spline {
    /// An entity and a hatch's edge differ in the codes of the degree and the weights. `None` without control points.
    pub(super) fn read(pairs: &[Pair], degree_code: i32, weight_code: i32) -> Result<Option<Self>, Fault> {
        let all = |code| pairs.iter().filter(|it| it.code == code).map(Pair::number).collect::<Result<Vec<_>, _>>();
        let (degree, knots) = (all(degree_code)?.first().map_or(3, |&degree| degree as usize), all(40)?);
        let weights = all(weight_code)?.into_iter().chain(std::iter::repeat(1.0));
        let points = all(10)?.into_iter().zip(all(20)?);
        let controls: Vec<_> = points.zip(weights).map(|((x, y), weight)| Vector3::new(x, y, 1.0) * weight).collect();
        let is_whole = (1..=MAX_DEGREE).contains(&degree)
            && controls.len() > degree
            && knots.len() == controls.len() + degree + 1
            && knots.is_sorted()
            && controls.iter().all(|control| control.z > 0.0);
        Ok(is_whole.then_some(Self { degree, knots, controls }))
    }

    /// Each stretch between two knots, as its point at a share of the way.
    pub(super) fn spans(&self) -> impl Iterator<Item = impl Fn(f64) -> Point2> {
        let spans = (self.degree..self.controls.len()).filter(|&span| self.knots[span] < self.knots[span + 1]);
        spans.map(move |span| move |share| self.point(span, share))
    }

    /// By de Boor's algorithm.
    fn point(&self, span: usize, share: f64) -> Point2 {
        let (first, knots) = (span - self.degree, &self.knots);
        let parameter = knots[span] + share * (knots[span + 1] - knots[span]);
        let mut points = self.controls[first..=span].to_vec();
        for round in 1..=self.degree {
            for at in (round..=self.degree).rev() {
                let (low, high) = (knots[first + at], knots[span + 1 + at - round]);
                points[at] = points[at - 1].lerp(&points[at], (parameter - low) / (high - low));
            }
        }
        (points[self.degree].xy() / points[self.degree].z).into()
    }
}
