//! How far from each reported value the truth is likely to be.
//!
//! That is asked of the model in which every parameter is free, since one that was not fitted is not known either.

use nalgebra::{DMatrix, DVector};

use super::{
    fit::{Fit, Fitter, covariance},
    folds::{End, groups},
    ladder::Chosen,
    surrogate::Surrogate,
};

/// Beyond the parameters that have moved, so many of those with the most effect are let free.
const MAX_FREE: usize = 24;

pub(super) struct Posterior {
    /// The parameters that it covers. The others have their priors.
    pub(super) free: Vec<usize>,
    pub(super) fit: Fit,
    pub(super) covariance: DMatrix<f64>,
    /// For every parameter, the RMS distance of the truth from the chosen coordinate.
    pub(super) deviations: Vec<f64>,
}

impl Posterior {
    pub(super) fn new(surrogate: &Surrogate, links: &[usize], Chosen { fit: chosen, anchor, .. }: &Chosen) -> Self {
        let space = surrogate.space;
        let mut free: Vec<usize> =
            (0..space.free.len()).filter(|&index| !space.is_replaced(index, &chosen.point)).collect();
        free.sort_by(|&a, &b| surrogate.effects[b].total_cmp(&surrogate.effects[a]));
        let free: Vec<usize> = (free.into_iter().enumerate())
            .filter(|&(rank, index)| rank < MAX_FREE || chosen.point.at[index] != 0.0)
            .map(|(_, index)| index)
            .collect();

        let fitter = Fitter::new(surrogate, anchor, links);
        let fit = fitter.descend(chosen.clone(), &free);
        let (residuals, jacobian, whole) = fitter.linearised(&fit, &free);
        let mut variances = whole.diagonal();
        for end in [End::Transmitter, End::Receiver] {
            let place = |row: usize| fitter.rows.binary_search(&row).ok();
            let rows = |links: Vec<usize>| surrogate.rows(&links).into_iter().filter_map(place).collect();
            let groups: Vec<Vec<usize>> = groups(surrogate, links, end).into_values().map(rows).collect();
            if groups.len() > 2 {
                // The prior's part of the variance is not in the scatter of the measurements.
                variances = variances.sup(&(jackknife(&residuals, &jacobian, &groups) + (&whole * &whole).diagonal()));
            }
        }
        let mut deviations = vec![1.0; space.free.len()];
        for (&index, variance) in free.iter().zip(&variances) {
            let scatters = fit.point.at[index] > space.free[index].range()[0];
            let variance = variance + if scatters { space.ray_noise(index).powi(2) } else { 0.0 };
            deviations[index] = variance.min(1.0).sqrt().hypot(fit.point.at[index] - chosen.point.at[index]);
        }
        Self { free, fit, covariance: whole, deviations }
    }
}

/// The variances from leaving out each group of rows, which allow for errors that the rows of a group share.
fn jackknife(residuals: &DVector<f64>, jacobian: &DMatrix<f64>, groups: &[Vec<usize>]) -> DVector<f64> {
    let (curvature, count) = (jacobian.tr_mul(jacobian), groups.len() as f64);
    let step = |rows: &Vec<usize>| {
        let part = jacobian.select_rows(rows);
        covariance(&curvature - part.tr_mul(&part)) * part.tr_mul(&residuals.select_rows(rows))
    };
    DMatrix::from_columns(&groups.iter().map(step).collect::<Vec<_>>()).column_variance() * (count - 1.0)
}
