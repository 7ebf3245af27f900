//! Differences and intersections of polygons in one plane, as trapezoids.
//!
//! The plane is cut into upright strips at every vertex and crossing. Within a strip no edges cross, so counting them
//! from below tells which polygons cover each gap. The result has no holes, which a surface could not have.

use std::collections::BTreeMap;

use super::ring::{Point2, SLIVER_M, sides};
use crate::limits::MAX_CUTTING_WORK;

/// A directed edge with the inside on its left.
pub type Edge = (Point2, Point2);

/// The steps that have been spent on cutting.
#[derive(Default)]
pub struct Work(usize);

/// More work was asked for than [`MAX_CUTTING_WORK`].
#[derive(Debug)]
pub struct Exhausted;

impl Work {
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.0 = self.0.saturating_add(steps);
        if self.0 > MAX_CUTTING_WORK { Err(Exhausted) } else { Ok(()) }
    }
}

/// Up to three groups of polygons. A group covers what any of its polygons does.
#[derive(Default)]
pub struct Region(Vec<(Edge, usize)>);

impl Region {
    /// Adds a ring that may run either way round.
    pub fn add(&mut self, group: usize, ring: &[Point2]) {
        let is_clockwise = area_m2(ring) < 0.0;
        self.add_edges(group, sides(ring).map(|(a, b)| if is_clockwise { (b, a) } else { (a, b) }));
    }

    /// Adds edges that together make closed outlines.
    pub fn add_edges(&mut self, group: usize, edges: impl IntoIterator<Item = Edge>) {
        self.0.extend(edges.into_iter().map(|edge| (edge, group)));
    }

    /// The places where `keep` accepts which groups cover them, as counter-clockwise rings.
    pub fn pieces(&self, keep: impl Fn([bool; 3]) -> bool, work: &mut Work) -> Result<Vec<Vec<Point2>>, Exhausted> {
        let borders = self.strip_borders(work)?;
        work.spend(borders.len().saturating_mul(self.0.len()))?;
        let mut pieces = Vec::new();
        // A trapezoid grows for as long as the same two edges bound it.
        let mut growing: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        for (at, &left) in borders.iter().enumerate() {
            let gaps = borders.get(at + 1).map_or_else(Vec::new, |right| self.gaps((left + right) / 2.0, &keep));
            work.spend(20 * gaps.len())?;
            let next = gaps.into_iter().map(|gap| (gap, growing.remove(&gap).unwrap_or(left))).collect();
            let ended = std::mem::replace(&mut growing, next);
            work.spend(500 * ended.len())?;
            pieces.extend(ended.into_iter().filter_map(|(gap, start)| self.trapezoid(gap, start, left)));
        }
        Ok(pieces)
    }

    fn strip_borders(&self, work: &mut Work) -> Result<Vec<f64>, Exhausted> {
        work.spend(self.0.len().saturating_pow(2))?;
        let mut borders: Vec<f64> = self.0.iter().map(|((a, _), _)| a.x).collect();
        for (at, &((a, b), _)) in self.0.iter().enumerate() {
            let before = borders.len();
            borders.extend(self.0[..at].iter().filter_map(|&((c, d), _)| {
                let turn = (b - a).perp(&(d - c));
                let shares = [(c - a).perp(&(d - c)) / turn, (c - a).perp(&(b - a)) / turn];
                shares.iter().all(|share| (0.0..=1.0).contains(share)).then(|| a.x + shares[0] * (b.x - a.x))
            }));
            work.spend(50 * (borders.len() - before))?;
        }
        borders.sort_by(f64::total_cmp);
        borders.dedup_by(|later, earlier| *later - *earlier < SLIVER_M / 100.0);
        Ok(borders)
    }

    /// The lower and the upper edge of each stretch that is kept on the upright line at `x`.
    fn gaps(&self, x: f64, keep: impl Fn([bool; 3]) -> bool) -> Vec<(usize, usize)> {
        let crossed = self.0.iter().enumerate().filter(|(_, ((a, b), _))| (a.x < x) != (b.x < x));
        let mut crossed: Vec<(f64, usize)> = crossed.map(|(index, _)| (self.height(index, x), index)).collect();
        crossed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut windings, mut lower, mut gaps) = ([0; 3], None, Vec::new());
        // Edges that coincide count as one, or a piece would be split along them.
        for together in crossed.chunk_by(|a, b| b.0 - a.0 < SLIVER_M / 100.0) {
            for &(_, index) in together {
                let ((a, b), group) = self.0[index];
                windings[group] += if a.x < b.x { 1 } else { -1 };
            }
            let edge = together.iter().map(|&(_, index)| index).min().unwrap_or_default();
            if keep(windings.map(|winding| winding != 0)) {
                lower.get_or_insert(edge);
            } else if let Some(lower) = lower.take() {
                gaps.push((lower, edge));
            }
        }
        gaps
    }

    fn height(&self, edge: usize, x: f64) -> f64 {
        let ((a, b), _) = self.0[edge];
        a.y + ((x - a.x) / (b.x - a.x)).clamp(0.0, 1.0) * (b.y - a.y)
    }

    fn trapezoid(&self, (lower, upper): (usize, usize), left: f64, right: f64) -> Option<Vec<Point2>> {
        let corners = [(lower, left), (lower, right), (upper, right), (upper, left)];
        let corners = corners.map(|(edge, x)| Point2::new(x, self.height(edge, x)));
        let ring: Vec<_> = sides(&corners).filter(|(a, b)| (b - a).norm() > SLIVER_M).map(|(a, _)| a).collect();
        let perimeter_m: f64 = sides(&ring).map(|(a, b)| (b - a).norm()).sum();
        (area_m2(&ring) > SLIVER_M * perimeter_m).then_some(ring)
    }
}

/// Positive for a ring that runs counter-clockwise.
pub fn area_m2(ring: &[Point2]) -> f64 {
    sides(ring).map(|(a, b)| (a - ring[0]).perp(&(b - ring[0]))).sum::<f64>() / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(centre: [f64; 2], radius: f64, turn: f64) -> Vec<Point2> {
        let corner = |k| (turn + (f64::from(k) + 0.5) * std::f64::consts::FRAC_PI_2).sin_cos();
        (0..4).map(corner).map(|(sin, cos)| Point2::new(centre[0] + radius * cos, centre[1] + radius * sin)).collect()
    }

    fn areas(a: &[Point2], b: &[Point2], keep: fn([bool; 3]) -> bool) -> Vec<f64> {
        let mut region = Region::default();
        region.add(0, a);
        region.add(1, b);
        region.pieces(keep, &mut Work::default()).unwrap().iter().map(|ring| area_m2(ring)).collect()
    }

    #[test]
    fn a_window_leaves_four_pieces() {
        let pieces = areas(&square([0.0; 2], 2.0, 0.0), &square([0.0; 2], 1.0, 0.0), |[a, b, _]| a && !b);
        assert_eq!(pieces.len(), 4);
        assert!((pieces.iter().sum::<f64>() - 6.0).abs() < 1e-12);
    }

    #[test]
    fn difference_and_intersection_add_up_to_the_whole() {
        for step in 0..200 {
            let t = f64::from(step);
            let (a, b) = (square([0.0; 2], 2.0, t * 0.3), square([2.0 * t.sin(), (t * 1.7).cos()], 1.5, t * 0.7));
            let parts = [areas(&a, &b, |[a, b, _]| a && !b), areas(&a, &b, |[a, b, _]| a && b)].concat();
            assert!((parts.iter().sum::<f64>() - 8.0).abs() < 1e-9, "step {step}");
        }
    }
}
