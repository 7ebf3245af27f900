//! Least squares within bounds, under a standard normal prior (Levenberg and Marquardt).

use nalgebra::{DMatrix, DVector};

/// No coordinate moves further than this in one step.
const LONGEST_STEP: f64 = 1.0;
/// The search ends when a step gains less than this, in units of χ².
const SETTLED: f64 = 1e-3;
const MAX_STEPS: usize = 50;
const ATTEMPTS: usize = 8;

/// Residuals, in standard deviations, as a function of some coordinates.
pub(super) trait Problem {
    fn residuals(&self, at: &[f64]) -> DVector<f64>;

    /// A column of derivatives for each coordinate.
    fn jacobian(&self, at: &[f64]) -> DMatrix<f64>;
}

/// Twice the negative logarithm of the posterior.
fn cost(residuals: &DVector<f64>, at: &[f64]) -> f64 {
    residuals.norm_squared() + at.iter().map(|x| x * x).sum::<f64>()
}

/// Goes downhill, each coordinate staying within its range, and says whether it reached the bottom.
pub(super) fn minimise(problem: &impl Problem, mut at: Vec<f64>, ranges: &[[f64; 2]]) -> (Vec<f64>, bool) {
    let (mut residuals, mut damping) = (problem.residuals(&at), 1.0);
    for _ in 0..MAX_STEPS {
        let (before, local) = (cost(&residuals, &at), Quadratic::new(&problem.jacobian(&at), &residuals, &at));
        let better = (0..ATTEMPTS).find_map(|_| {
            let next = local.step(ranges, damping);
            let residuals = problem.residuals(&next);
            let is_better = cost(&residuals, &next) < before;
            damping *= if is_better { 0.3 } else { 5.0 };
            is_better.then_some((next, residuals))
        });
        let Some(better) = better else { return (at, true) };
        (at, residuals) = better;
        if before - cost(&residuals, &at) < SETTLED {
            return (at, true);
        }
    }
    (at, false)
}

/// The cost near a point.
struct Quadratic {
    at: Vec<f64>,
    /// That of the residuals alone.
    curvature: DMatrix<f64>,
    slope: DVector<f64>,
}

impl Quadratic {
    fn new(jacobian: &DMatrix<f64>, residuals: &DVector<f64>, at: &[f64]) -> Self {
        Self { at: at.to_vec(), curvature: jacobian.tr_mul(jacobian), slope: jacobian.tr_mul(residuals) }
    }

    /// The lowest point. A coordinate that would leave its range is held at the end, and the rest are solved again.
    fn step(&self, ranges: &[[f64; 2]], damping: f64) -> Vec<f64> {
        let (mut curvature, mut slope) = (self.curvature.clone(), self.slope.clone());
        for (index, x) in self.at.iter().enumerate() {
            curvature[(index, index)] += 1.0 + damping;
            slope[index] += x;
        }
        let (mut next, mut free): (_, Vec<usize>) = (self.at.clone(), (0..self.at.len()).collect());
        while !free.is_empty() {
            let Some(factors) = curvature.select_rows(&free).select_columns(&free).cholesky() else { break };
            let step = -factors.solve(&slope.select_rows(&free));
            // The share of the step that takes each coordinate to an end, and that end.
            let ends = free.iter().zip(&step).map(|(&index, &step)| {
                let ([low, high], at) = (ranges[index], self.at[index]);
                let end = if step < 0.0 { low.max(at - LONGEST_STEP) } else { high.min(at + LONGEST_STEP) };
                (if step == 0.0 { f64::INFINITY } else { (end - at) / step }, index, end)
            });
            let Some((_, held, end)) = ends.filter(|&(share, ..)| share < 1.0).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                free.iter().zip(&step).for_each(|(&index, step)| next[index] += step);
                break;
            };
            next[held] = end;
            slope += curvature.column(held) * (end - self.at[held]);
            free.retain(|&index| index != held);
        }
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wants x + y = 3 and x = y² very much, and knows nothing of z.
    struct Curve;

    impl Problem for Curve {
        fn residuals(&self, at: &[f64]) -> DVector<f64> {
            DVector::from_vec(vec![at[0] + at[1] - 3.0, at[0] - at[1] * at[1]]) * 1e3
        }

        fn jacobian(&self, at: &[f64]) -> DMatrix<f64> {
            DMatrix::from_row_slice(2, 3, &[1.0, 1.0, 0.0, 1.0, -2.0 * at[1], 0.0]) * 1e3
        }
    }

    #[test]
    fn what_the_data_say_is_found_and_the_rest_keeps_its_prior() {
        let (at, has_converged) = minimise(&Curve, vec![0.0, 0.0, 0.8], &[[-9.0, 9.0]; 3]);
        assert!((at[1] - (13f64.sqrt() - 1.0) / 2.0).abs() < 1e-4 && at[2].abs() < 0.01, "{at:?}");
        assert!(has_converged);
    }

    #[test]
    fn at_a_bound_the_other_coordinates_make_up_for_it() {
        let (at, _) = minimise(&Curve, vec![0.0; 3], &[[-9.0, 9.0], [-9.0, 0.5], [-9.0, 9.0]]);
        assert!(at[1] == 0.5 && (at[0] - 1.375).abs() < 1e-4, "{at:?}");
    }
}
