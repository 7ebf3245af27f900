//! One fit of some parameters to some links. It finds how large each kind of error is, too.

use nalgebra::{DMatrix, DVector};

use super::{
    Quantity,
    observation::Kind,
    parameters::{Point, UNDETERMINED},
    solver::{Problem, minimise},
    surrogate::{Anchor, Surrogate},
};

/// The errors of each [`Kind`] with which a fit begins, and those that one imaginary link has, so that a few real
/// ones cannot make them vanish. All are natural logarithms.
const USUAL_ERRORS: [f64; 3] = [0.5, 0.2, 0.7];
const SMALL_ERRORS: [f64; 3] = [0.05, 0.03, 0.1];
/// The bins of a profile overlap, and repeat what its spread says. So many count for one.
const BINS_PER_INDEPENDENT: f64 = 2.5;
/// A parameter moves only if it then differs from the user's value by so many standard deviations; the gain by one.
const SIGNIFICANT: f64 = 2.0;
/// A construction replaces a material only if it lowers the cost by this much.
const CONVINCING: f64 = 10.0;
const MAX_CONSTRUCTIONS: usize = 2;
/// The search for a thickness also starts from these coordinates.
const OTHER_THICKNESSES: [f64; 2] = [-1.2, 1.2];
const MAX_ROUNDS: usize = 20;

/// What a fit may change.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub(super) parameters: Vec<usize>,
    pub(super) constructions: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Fit {
    pub(super) point: Point,
    /// How much of the predicted interference the measurements bear out, from 0 to 1.
    pub(super) coherence: f64,
    /// The variance of each [`Kind`] of error.
    pub(super) variances: [f64; 3],
    /// Twice the negative logarithm of the posterior, with a charge for each thing that has changed.
    pub(super) cost: f64,
    pub(super) has_converged: bool,
}

/// Fits to one set of links.
pub(super) struct Fitter<'a> {
    pub(super) surrogate: &'a Surrogate<'a>,
    pub(super) anchor: &'a Anchor,
    pub(super) rows: Vec<usize>,
}

/// The least squares over some parameters, and lastly the coherence less one, with the weights held.
struct Weighted<'a> {
    fitter: &'a Fitter<'a>,
    fit: &'a Fit,
    free: &'a [usize],
    weights: DVector<f64>,
}

impl Weighted<'_> {
    fn fit_at(&self, at: &[f64]) -> Fit {
        let mut fit = Fit { coherence: 1.0 + at[self.free.len()], ..self.fit.clone() };
        self.free.iter().zip(at).for_each(|(&index, &x)| fit.point.at[index] = x);
        fit
    }
}

impl Problem for Weighted<'_> {
    fn residuals(&self, at: &[f64]) -> DVector<f64> {
        self.fitter.errors(&self.fit_at(at)).component_mul(&self.weights)
    }

    fn jacobian(&self, at: &[f64]) -> DMatrix<f64> {
        let Fitter { surrogate, anchor, rows } = self.fitter;
        let slopes = self.free.iter().zip(at).map(|(&index, &x)| surrogate.slopes(index, x, rows));
        let columns = slopes.chain([anchor.fading.select_rows(rows)]).map(|column| column.component_mul(&self.weights));
        DMatrix::from_columns(&columns.collect::<Vec<_>>())
    }
}

impl<'a> Fitter<'a> {
    pub(super) fn new(surrogate: &'a Surrogate<'a>, anchor: &'a Anchor, links: &[usize]) -> Self {
        Self { surrogate, anchor, rows: surrogate.rows(links) }
    }

    /// Predicted less measured.
    pub(super) fn errors(&self, fit: &Fit) -> DVector<f64> {
        let mut errors = self.surrogate.predict(self.anchor, &fit.point, fit.coherence, &self.rows);
        errors
            .iter_mut()
            .zip(&self.rows)
            .for_each(|(error, &row)| *error -= self.surrogate.features[row].measured.unwrap_or(*error));
        errors
    }

    /// What each row counts for, and its variance.
    fn worth(&self, fit: &Fit) -> impl Iterator<Item = (Kind, f64, f64)> {
        self.rows.iter().map(|&row| {
            let feature = &self.surrogate.features[row];
            let count = if feature.kind == Kind::Shape { BINS_PER_INDEPENDENT.recip() } else { 1.0 };
            (
                feature.kind,
                count,
                fit.variances[feature.kind as usize] * feature.relative_variance + feature.noise_variance,
            )
        })
    }

    fn weighted(&'a self, fit: &'a Fit, free: &'a [usize]) -> (Weighted<'a>, Vec<f64>) {
        let weights = self.worth(fit).map(|(_, count, variance)| (count / variance).sqrt());
        let at = free.iter().map(|&index| fit.point.at[index]).chain([fit.coherence - 1.0]).collect();
        (Weighted { fitter: self, fit, free, weights: DVector::from_iterator(self.rows.len(), weights) }, at)
    }

    /// The weighted residuals, their derivatives by `free` and the coherence, and the covariance of those.
    pub(super) fn linearised(&self, fit: &Fit, free: &[usize]) -> (DVector<f64>, DMatrix<f64>, DMatrix<f64>) {
        let (problem, at) = self.weighted(fit, free);
        let jacobian = problem.jacobian(&at);
        let covariance = covariance(jacobian.tr_mul(&jacobian));
        (problem.residuals(&at), jacobian, covariance)
    }

    /// From `fit` on, finds these parameters and the size of the errors in turn, until both have settled.
    pub(super) fn descend(&self, mut fit: Fit, free: &[usize]) -> Fit {
        let ranges: Vec<_> =
            free.iter().map(|&index| self.surrogate.space.free[index].range()).chain([[-1.0, 0.0]]).collect();
        for round in 1..=MAX_ROUNDS {
            let (problem, at) = self.weighted(&fit, free);
            let (at, has_converged) = minimise(&problem, at, &ranges);
            fit = problem.fit_at(&at);

            let (residuals, jacobian, covariance) = self.linearised(&fit, free);
            let leverages = (&jacobian * covariance).component_mul(&jacobian).column_sum();
            let (mut squares, mut counts) = (SMALL_ERRORS.map(|error| error * error), [1.0; 3]);
            for (row, (kind, count, variance)) in self.worth(&fit).enumerate() {
                let own = fit.variances[kind as usize];
                // Where noise makes most of a row's variance, the row says little of the rest.
                let say = own * self.surrogate.features[self.rows[row]].relative_variance / variance;
                squares[kind as usize] += say * own * residuals[row].powi(2);
                counts[kind as usize] += say * (count - leverages[row]).max(0.0);
            }
            let variances: [f64; 3] = std::array::from_fn(|kind| squares[kind] / counts[kind]);
            let has_settled = variances.iter().zip(fit.variances).all(|(new, old)| (new / old).ln().abs() < 0.05);
            (fit.variances, fit.has_converged) = (variances, has_converged && round < MAX_ROUNDS);
            if has_settled {
                break;
            }
        }
        Fit { cost: self.cost(&fit), ..fit }
    }

    fn cost(&self, fit: &Fit) -> f64 {
        let errors = self.errors(fit);
        let misfit = self
            .worth(fit)
            .zip(&errors)
            .map(|((_, count, variance), error)| count * (error * error / variance + variance.ln()));
        let floors =
            SMALL_ERRORS.iter().zip(fit.variances).map(|(error, variance)| error * error / variance + variance.ln());
        let prior = fit.point.at.iter().filter(|&&x| x != 0.0).map(|x| x * x + SIGNIFICANT.powi(2));
        misfit.chain(floors).chain(prior).sum::<f64>() + CONVINCING * fit.point.constructions.len() as f64
    }

    /// The model with the fewest changes within a scope that explains the links.
    pub(super) fn fit(&self, scope: &Scope) -> Fit {
        let (space, variances) = (self.surrogate.space, USUAL_ERRORS.map(|error| error * error));
        let mut best = self
            .sparse(Fit { point: space.origin(), coherence: 0.5, variances, cost: 0.0, has_converged: true }, scope);
        while scope.constructions && best.point.constructions.len() < MAX_CONSTRUCTIONS {
            let material = |index: usize| space.constructions[index].material;
            let is_open = |&index: &usize| best.point.constructions.iter().all(|&it| material(it) != material(index));
            let trial = |index: usize| {
                let mut fit = best.clone();
                fit.point.constructions.push(index);
                self.with(fit, scope).0
            };
            let trials = self.surrogate.constructions.iter().map(|(index, _)| *index).filter(is_open).map(trial);
            let rebuilt = trials.min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|fit| self.sparse(fit, scope));
            match rebuilt.filter(|rebuilt| rebuilt.cost < best.cost) {
                Some(rebuilt) => best = rebuilt,
                None => break,
            }
        }
        best
    }

    /// Fits all parameters of a scope that the fit's constructions leave, and lists them.
    fn with(&self, mut fit: Fit, scope: &Scope) -> (Fit, Vec<usize>) {
        let (gone, free): (Vec<usize>, _) =
            scope.parameters.iter().partition(|&&index| self.surrogate.space.is_replaced(index, &fit.point));
        gone.into_iter().for_each(|index| fit.point.at[index] = 0.0);
        let mut fit = self.descend(fit, &free);
        // A wall's echo ripples with its thickness, so the nearest minimum need not be the best.
        for &index in free.iter().filter(|&&index| self.surrogate.space.free[index].quantity == Quantity::Thickness) {
            let [low, high] = self.surrogate.space.free[index].range();
            for start in OTHER_THICKNESSES {
                let mut other = fit.clone();
                other.point.at[index] = start.clamp(low, high);
                fit = std::cmp::min_by(fit, self.descend(other, &free), |a, b| a.cost.total_cmp(&b.cost));
            }
        }
        // A trial is charged for what it would keep, not for all that it has tried.
        fit.cost -= SIGNIFICANT.powi(2) * free.iter().filter(|&&index| fit.point.at[index] != 0.0).count() as f64;
        (fit, free)
    }

    /// Fits a scope's parameters, and gives back to the user, one by one, those that the links do not bear out.
    pub(super) fn sparse(&self, fit: Fit, scope: &Scope) -> Fit {
        let (mut fit, mut free) = self.with(fit, scope);
        loop {
            let (_, _, covariance) = self.linearised(&fit, &free);
            let evidence = |(place, &index): (usize, &usize)| {
                let (x, deviation) = (fit.point.at[index].abs(), covariance[(place, place)].sqrt());
                let needed =
                    if self.surrogate.space.free[index].quantity == Quantity::Gain { 1.0 } else { SIGNIFICANT };
                let least = (needed * deviation).max(self.surrogate.space.ray_noise(index));
                (place, (x / least).min(if deviation > UNDETERMINED { 0.99 } else { f64::INFINITY }))
            };
            let weakest = free.iter().enumerate().map(evidence).min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((place, _)) = weakest.filter(|&(_, evidence)| evidence < 1.0) else {
                return Fit { cost: self.cost(&fit), ..fit };
            };
            fit.point.at[free.remove(place)] = 0.0;
            fit = self.descend(fit, &free);
        }
    }
}

/// The posterior covariance, from the curvature that the measurements alone give.
pub(super) fn covariance(curvature: DMatrix<f64>) -> DMatrix<f64> {
    let prior = DMatrix::identity(curvature.nrows(), curvature.ncols());
    (curvature + &prior).cholesky().map_or(prior, |factors| factors.inverse())
}
