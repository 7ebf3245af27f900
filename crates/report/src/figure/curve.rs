//! Evenly sampled curves, and how the page stores them.

use serde::{Serialize, Serializer, ser::SerializeStruct};

use super::plane::Xy;

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    start: f64,
    step: f64,
    values: Vec<f64>,
    /// The page keeps so many decimals of each value.
    decimals: i32,
}

impl Curve {
    pub(crate) fn new(start: f64, step: f64, values: impl IntoIterator<Item = f64>, decimals: i32) -> Self {
        Self { start, step, values: values.into_iter().collect(), decimals }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Xy> {
        self.values.iter().enumerate().map(|(index, &value)| [self.start + index as f64 * self.step, value])
    }

    /// The part that covers a range of x.
    pub(crate) fn within(&self, range: [f64; 2]) -> Self {
        let [from, to] = range.map(|x| (x - self.start) / self.step);
        let [from, to] = [from.floor(), to.ceil() + 1.0].map(|index| (index as usize).min(self.len()));
        Self { start: self.start + from as f64 * self.step, values: self.values[from..to].to_vec(), ..*self }
    }

    /// At most `max_points` values: the least and greatest of each stretch, so that peaks and fades stay.
    pub(crate) fn thinned(&self, max_points: usize) -> Self {
        if self.len() <= max_points {
            return self.clone();
        }
        let stretch = self.len().div_ceil(max_points / 2);
        let extremes = |values: &[f64]| {
            let [low, high] = super::extent(values.iter().copied()).unwrap_or([f64::NAN; 2]);
            let place = |wanted| values.iter().position(|&value| value == wanted);
            if place(low) <= place(high) { [low, high] } else { [high, low] }
        };
        let step = self.step * stretch as f64 / 2.0;
        let values = self.values.chunks(stretch).flat_map(extremes).collect();
        Self { start: self.start + (step - self.step) / 2.0, step, values, ..*self }
    }
}

/// As whole-number changes from one value to the next, which take about three characters each.
impl Serialize for Curve {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut last = 0;
        let change = |value: &f64| {
            let scaled = value * 10f64.powi(self.decimals);
            (scaled.abs() < 1e15).then(|| scaled.round() as i64).map(|next| next - std::mem::replace(&mut last, next))
        };
        let mut curve = serializer.serialize_struct("Curve", 4)?;
        curve.serialize_field("start", &self.start)?;
        curve.serialize_field("step", &self.step)?;
        curve.serialize_field("decimals", &self.decimals)?;
        curve.serialize_field("changes", &self.values.iter().map(change).collect::<Vec<_>>())?;
        curve.end()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_fade_in_its_place() {
        let curve = Curve::new(0.0, 1.0, (0..10_001).map(|index| if index == 7003 { -60.0 } else { 0.0 }), 1);
        let thin = curve.within([5000.0, 9000.0]).thinned(100);
        let [x, _] = thin.points().find(|&[_, y]| y == -60.0).unwrap();
        assert!(thin.len() <= 100 && (x - 7003.0).abs() < 80.0, "{x}");
    }

    #[test]
    fn gaps_do_not_disturb_the_changes() {
        let curve = Curve::new(0.0, 1.0, [-41.26, f64::NEG_INFINITY, -41.0], 1);
        assert_eq!(serde_json::to_value(curve).unwrap()["changes"].to_string(), "[-413,null,3]");
    }
}
