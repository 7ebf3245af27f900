//! What a column's numbers show by themselves. Missing ones count for nothing.

use std::f64::consts::PI;

use crate::grid;

/// The extent of some numbers.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub(super) least: f64,
    pub(super) median: f64,
    pub(super) most: f64,
}

impl Spread {
    /// The median is that of at most a thousand of them, evenly taken.
    pub(super) fn of(values: &[f64]) -> Self {
        let (least, most) =
            values.iter().fold((f64::NAN, f64::NAN), |(least, most), &value| (least.min(value), most.max(value)));
        let mut some: Vec<f64> =
            values.iter().step_by(values.len() / 1000 + 1).copied().filter(|value| !value.is_nan()).collect();
        some.sort_by(f64::total_cmp);
        Self { least, median: some.get(some.len() / 2).copied().unwrap_or(least), most }
    }

    pub(super) fn largest_size(self) -> f64 {
        self.least.abs().max(self.most)
    }
}

pub(super) fn is_constant(values: &[f64]) -> bool {
    let mut known = values.iter().filter(|value| !value.is_nan());
    values.len() > 1 && known.next().is_none_or(|first| known.all(|value| value == first))
}

/// Whether they count the rows.
pub(super) fn is_index(values: &[f64]) -> bool {
    values.len() > 2 && [0.0, 1.0].contains(&values[0]) && grid::steps(values).all(|step| step == 1.0)
}

pub(super) fn share_negative(values: &[f64]) -> f64 {
    values.iter().filter(|&&value| value < 0.0).count() as f64 / values.len() as f64
}

pub(super) fn largest_step(values: &[f64]) -> f64 {
    grid::steps(values).map(f64::abs).fold(0.0, f64::max)
}

/// Whether they stay within one `turn` and jump by over half of it, as a wrapped phase does.
pub(super) fn wraps(values: &[f64], turn: f64) -> bool {
    let (spread, turn_or_so) = (Spread::of(values), 1.005 * turn);
    largest_step(values) > turn / 2.0 && spread.most - spread.least <= turn_or_so && spread.largest_size() <= turn_or_so
}

/// Whether angles that should be degrees go all the way round in radians, and no further.
pub(super) fn are_radians(values: &[f64]) -> bool {
    let spread = Spread::of(values);
    wraps(values, 2.0 * PI) && largest_step(values) > 1.3 * PI && (spread.least >= 0.0 || spread.largest_size() < 3.15)
}

/// Whether they wrap as a phase does, or fall from near zero as an unwrapped one does.
pub(super) fn could_be_phase(values: &[f64]) -> bool {
    let Spread { least, most, .. } = Spread::of(values);
    let falling = grid::steps(values).filter(|&step| step < 0.0).count();
    let is_unwrapped = 4 * falling > 3 * values.len()
        && (most - least > 100.0 || (most - least > 2.0 * PI && values[0].abs() <= 2.0 * PI));
    is_unwrapped || (most > 0.0 && (wraps(values, 360.0) || are_radians(values)))
}

/// What a pair that is called real and imaginary parts must rather be, in Touchstone's word for it.
pub(super) fn polar_notation(real: &[f64], imaginary: &[f64]) -> Option<&'static str> {
    let Spread { least, median, most } = Spread::of(real);
    // No part of a passive link's response stays under −1, or stays small while the other swings by 180.
    if most < 0.0 && median < -1.0 && (is_constant(imaginary) || could_be_phase(imaginary)) {
        return Some("DB");
    }
    (least >= 0.0 && most <= 1.0 && wraps(imaginary, 360.0)).then_some("MA")
}

/// Whether decibels stay between 0 and 1 and vary by a large share, as a linear size does and a level does not.
pub(super) fn look_linear(decibels: &[f64]) -> bool {
    let Spread { least, most, .. } = Spread::of(decibels);
    least > 0.0 && most <= 1.0 && most > 1.5 * least
}

/// Whether decibels and degrees circle zero within ±1, as real and imaginary parts do.
pub(super) fn look_cartesian(decibels: &[f64], degrees: &[f64]) -> bool {
    let [first, second] = [decibels, degrees].map(Spread::of);
    [first, second].iter().all(|it| it.largest_size() <= 1.0 && it.least < 0.0 && it.most > 0.0)
        && (0.3..3.0).contains(&(first.largest_size() / second.largest_size()))
}

/// Whether they swing about zero, as a real signal does and a size or a level does not.
pub(super) fn swings(values: &[f64]) -> bool {
    let Spread { least, median, most } = Spread::of(values);
    least < 0.0 && most >= 0.0 && median.abs() <= 0.05 * (most - least)
}
