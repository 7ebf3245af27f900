//! The user's limits on a campaign's errors.

use analysis::{Errors, Figures, Metric};
use scenario::Tolerances;
use serde::Serialize;

/// One limit that the scenario sets, and how the campaign did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ToleranceCheck {
    /// What is limited, such as "power".
    pub name: String,
    /// The highest RMSE of the whole profile's figure, or the lowest similarity.
    pub limit: f64,
    /// What the campaign has; undefined if no link gives it, or if the model does not reach a measured link.
    pub value: Option<f64>,
    /// Whether the value is beyond the limit, or undefined.
    pub exceeded: bool,
    /// The same in words.
    pub text: String,
}

impl ToleranceCheck {
    /// Errors that leave out a link which the model does not reach prove nothing, so they must be `complete`.
    pub(super) fn all(
        tolerances: &Tolerances,
        errors: &Figures<Errors>,
        similarity: Option<f64>,
        complete: bool,
    ) -> Vec<Self> {
        let of_metric = errors.iter().filter_map(|(metric, errors)| {
            let limit = match metric {
                Metric::Power => tolerances.power_db,
                Metric::CoherenceBandwidth(_) => tolerances.coherence_bandwidth_hz,
                Metric::MeanDelay => tolerances.mean_delay_s,
                Metric::RmsDelaySpread => tolerances.rms_delay_spread_s,
                _ => None,
            }?;
            let value = errors.filter(|_| complete).map(|errors| errors.rmse);
            let shown = |value| format!("{:.2} {}", metric.in_unit(value), metric.unit());
            Some(Self::new(metric.to_string(), "RMSE of the ", limit, value, value.map(|rmse| rmse <= limit), shown))
        });
        let of_similarity = tolerances.similarity.map(|limit| {
            let value = similarity.filter(|_| complete);
            let is_met = value.map(|score| score >= limit);
            Self::new("similarity".to_owned(), "", limit, value, is_met, |score| format!("{score:.2}"))
        });
        of_metric.chain(of_similarity).collect()
    }

    fn new(
        name: String,
        prefix: &str,
        limit: f64,
        value: Option<f64>,
        is_met: Option<bool>,
        shown: impl Fn(f64) -> String,
    ) -> Self {
        let exceeded = is_met != Some(true);
        let standing = match value {
            Some(value) => format!("{}, {}", shown(value), if exceeded { "beyond" } else { "within" }),
            None => "undefined, so it fails".to_owned(),
        };
        let text = format!("The {prefix}{name} is {standing} the tolerance of {}.", shown(limit));
        Self { name, limit, value, exceeded, text }
    }
}
