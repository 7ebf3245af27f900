//! Errors over a campaign, and the baseline that uses no tracing.

use analysis::{PathLoss, quantile};

use super::{FitError, FittedLink, LinkFigures};

/// The error over pairs of predicted and measured figures; `None` if no pair has any.
pub(super) fn error(pairs: impl Iterator<Item = (LinkFigures, LinkFigures)>) -> Option<FitError> {
    let pairs: Vec<_> = pairs.collect();
    let errors_db: Vec<f64> = pairs.iter().filter_map(|(ours, true_)| Some(ours.power_db? - true_.power_db?)).collect();
    let mean = |order| {
        (!errors_db.is_empty()).then(|| errors_db.iter().map(|db| db.powi(order)).sum::<f64>() / errors_db.len() as f64)
    };
    // A profile with power but no spread is a single echo.
    let spreads = pairs.iter().filter_map(|(ours, true_)| {
        Some((ours.rms_delay_spread_s.or(ours.power_db.map(|_| 0.0))? / true_.rms_delay_spread_s? - 1.0).abs())
    });
    let error = FitError {
        power_bias_db: mean(1),
        power_rmse_db: mean(2).map(f64::sqrt),
        delay_spread_error: quantile(spreads, 0.5),
    };
    (error.power_rmse_db.is_some() || error.delay_spread_error.is_some()).then_some(error)
}

impl FitError {
    /// Whether its errors of power and of delay spread have grown from another's by more than they have shrunk.
    pub(super) fn is_worse_than(self, other: Self) -> bool {
        let ratio = |own: Option<f64>, others: Option<f64>, harmless: f64| {
            own.zip(others).map_or(1.0, |(own, others)| own.hypot(harmless) / others.hypot(harmless))
        };
        ratio(self.power_rmse_db, other.power_rmse_db, 0.1)
            * ratio(self.delay_spread_error, other.delay_spread_error, 0.1)
            > 1.0
    }
}

/// A log-distance law and one delay spread.
pub(super) struct Baseline {
    law: Option<PathLoss>,
    spread_s: Option<f64>,
}

impl Baseline {
    pub(super) fn fit<'a>(links: impl Iterator<Item = &'a FittedLink> + Clone) -> Self {
        Self {
            law: PathLoss::fit(links.clone().filter_map(|link| Some((link.distance_m, link.measured.power_db?)))),
            spread_s: quantile(links.filter_map(|link| link.measured.rms_delay_spread_s), 0.5),
        }
    }

    pub(super) fn predict(&self, link: &FittedLink) -> LinkFigures {
        LinkFigures { power_db: self.law.map(|law| law.power_db(link.distance_m)), rms_delay_spread_s: self.spread_s }
    }
}
