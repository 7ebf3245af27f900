//! A metric over many links, or over many trials of one.

use serde::Serialize;

use crate::{Figures, Metric, Pair};

/// The error of one metric over a campaign, in the metric's own unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// The mean of simulated less measured.
    pub bias: f64,
    /// The root of the mean square of simulated less measured.
    pub rmse: f64,
    /// The median of |simulated / measured − 1|; undefined for the power, which is a ratio already.
    pub median_relative: Option<f64>,
    /// The links on which both sides have a value.
    pub links: usize,
}

impl Errors {
    /// The errors of each metric over some links; undefined for one that no link has on both sides.
    pub fn of<'a>(levels: &[f64], links: impl IntoIterator<Item = &'a Figures<Pair>>) -> Figures<Self> {
        let links: Vec<_> = links.into_iter().collect();
        Figures::from_fn(levels, |metric| {
            let errors = Self::of_pairs(links.iter().filter_map(|link| link.get(metric)))?;
            Some(Self { median_relative: errors.median_relative.filter(|_| metric != Metric::Power), ..errors })
        })
    }

    /// The errors of one figure; undefined if no pair has both sides.
    pub fn of_pairs(pairs: impl IntoIterator<Item = Pair>) -> Option<Self> {
        let known: Vec<(f64, f64)> = pairs.into_iter().filter_map(|pair| pair.difference.zip(pair.measured)).collect();
        let mean = |of: fn(f64) -> f64| known.iter().map(|&(error, _)| of(error)).sum::<f64>() / known.len() as f64;
        (!known.is_empty()).then(|| Self {
            bias: mean(|error| error),
            rmse: mean(|error| error * error).sqrt(),
            median_relative: quantile(known.iter().map(|(error, measured)| (error / measured).abs()), 0.5),
            links: known.len(),
        })
    }

    /// The standard deviation about the bias: the RMSE that is left once that is taken out.
    pub fn scatter(&self) -> f64 {
        (self.rmse.powi(2) - self.bias.powi(2)).max(0.0).sqrt()
    }
}

/// The values that nine trials in ten lie between.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// The 5th percentile.
    pub low: f64,
    /// The 95th percentile.
    pub high: f64,
}

impl Interval {
    /// The interval of each metric over some trials.
    pub fn of(levels: &[f64], trials: &[Figures]) -> Figures<Self> {
        Figures::from_fn(levels, |metric| {
            let at = |share| quantile(trials.iter().filter_map(|trial| trial.get(metric)), share);
            Some(Self { low: at(0.05)?, high: at(0.95)? })
        })
    }

    /// Whether a value lies inside, the ends included.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// The value below which a share of the finite values lies, interpolated linearly; `None` if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    let position = share.clamp(0.0, 1.0) * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[position.floor() as usize], values[position.ceil() as usize]);
    Some(below + (above - below) * position.fract())
}
