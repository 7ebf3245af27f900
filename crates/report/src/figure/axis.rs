//! Axes: their ranges and round ticks.

use serde::Serialize;

use super::text::abridged_to;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) unit: String,
    pub(crate) range: [f64; 2],
    /// How far the page lets it be zoomed out, if it zooms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) limits: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) log: bool,
    /// What 0, 1, 2 and so on stand for, if they are rows and not values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
}

impl Axis {
    /// An axis with just these ends, unless they leave no room between them.
    pub(crate) fn exact(label: impl Into<String>, unit: impl Into<String>, [low, high]: [f64; 2]) -> Self {
        let range = match high - low {
            span if !span.is_finite() => [0.0, 1.0],
            span if span <= 1e-9 * low.abs() => [low - 1.0, low + 1.0],
            _ => [low, high],
        };
        Self { label: label.into(), unit: unit.into(), range, limits: None, log: false, names: Vec::new() }
    }

    /// An axis that holds the values and ends on round numbers.
    pub(crate) fn around(label: impl Into<String>, unit: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let mut axis = Self::exact(label, unit, extent(values).unwrap_or([0.0, 1.0]));
        let [low, high] = axis.range;
        let (step, margin) = (round_step((high - low) / 10.0), (high - low) / 50.0);
        let padded_low = if low >= 0.0 { (low - margin).max(0.0) } else { low - margin };
        axis.range = [(padded_low / step).floor() * step, ((high + margin) / step).ceil() * step];
        axis
    }

    /// A logarithmic axis that holds the positive values.
    pub(crate) fn logarithmic(label: impl Into<String>, unit: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values.into_iter().filter(|&value| value > 0.0)).unwrap_or([1.0, 10.0]);
        let margin = (high / low).powf(0.05).max(1.1);
        Self { log: true, ..Self::exact(label, unit, [low / margin, high * margin]) }
    }

    /// An axis with a row for each name.
    pub(crate) fn of_names(label: &str, names: impl IntoIterator<Item = String>) -> Self {
        let names: Vec<_> = names.into_iter().map(|name| abridged_to(&files::printable(&name), 20)).collect();
        Self { range: [-0.6, names.len() as f64 - 0.4], names, ..Self::exact(label, "", [0.0, 1.0]) }
    }

    pub(crate) fn zooming_to(self, [low, high]: [f64; 2]) -> Self {
        Self { limits: Some([low.min(self.range[0]), high.max(self.range[1])]), ..self }
    }

    pub(crate) fn title(&self) -> String {
        if self.unit.is_empty() { self.label.clone() } else { format!("{} ({})", self.label, self.unit) }
    }

    /// Where a value lies, from 0 at the low end to 1 at the high end.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        let [low, high, value] = [self.range[0], self.range[1], value].map(|x| if self.log { x.ln() } else { x });
        (value - low) / (high - low)
    }

    /// Up to about `count` round values with their labels.
    pub(crate) fn ticks(&self, count: f64) -> Vec<(f64, String)> {
        if !self.names.is_empty() {
            return (0..).map(f64::from).zip(self.names.clone()).collect();
        }
        let [low, high] = self.range;
        if self.log && high / low >= 5.0 {
            let decades = (high / low).log10();
            let multiples: &[f64] = if decades * 3.0 <= count + 1.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            return (low.log10().floor() as i32..=high.log10().ceil() as i32)
                .step_by((decades / count).ceil().max(1.0) as usize)
                .flat_map(|power| multiples.iter().map(move |multiple| (multiple * 10f64.powi(power), power)))
                .filter(|(value, _)| (low..=high).contains(value))
                .map(|(value, power)| (value, label(value, -power)))
                .collect();
        }
        let step = round_step((high - low) / count.max(2.0));
        let decimals = -(step.log10() + 1e-9).floor() as i32;
        ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64)
            .map(|index| (index as f64 * step, label(index as f64 * step, decimals)))
            .collect()
    }
}

fn label(value: f64, decimals: i32) -> String {
    format!("{value:.*}", decimals.max(0) as usize).replace('-', "−")
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`.
fn round_step(rough: f64) -> f64 {
    let decade = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * decade).find(|&step| step >= rough).unwrap_or(10.0 * decade)
}

/// The least and the greatest of the finite values.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, count: f64) -> Vec<String> {
        axis.ticks(count).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(&Axis::exact("", "", [950.0, 1800.0]), 5.0), ["1000", "1200", "1400", "1600", "1800"]);
        assert_eq!(labels(&Axis::exact("", "", [-0.13, 0.2]), 4.0), ["−0.1", "0.0", "0.1", "0.2"]);
        assert_eq!(labels(&Axis::logarithmic("", "", [0.5, 24.0]), 6.0), ["0.5", "1", "2", "5", "10", "20"]);
    }

    #[test]
    fn any_values_give_an_axis_that_holds_them() {
        for values in [&[][..], &[0.0], &[-41.3], &[f64::NAN, 2.0, 2.0], &[1e-12, 3e-12], &[-1e9, 7e9]] {
            let axis = Axis::around("", "", values.iter().copied());
            assert!((2..=7).contains(&axis.ticks(6.0).len()), "{axis:?}");
            assert!(values.iter().all(|&value| value.is_nan() || (0.0..=1.0).contains(&axis.fraction(value))));
        }
    }
}
