//! Tells an even grid of frequencies, however it was rounded, from an uneven one.

/// How far from its place on the grid a frequency may lie, in steps. At this offset the phase of
/// an echo halfway through the delay window is wrong by under two degrees.
const JITTER: f64 = 0.01;

/// `points` frequencies from `first` to `last`.
pub(crate) fn even(first: f64, last: f64, points: usize) -> Vec<f64> {
    let step = (last - first) / (points.max(2) - 1) as f64;
    (0..points).map(|index| if index + 1 == points && index > 0 { last } else { first + index as f64 * step }).collect()
}

pub(crate) fn mean_step(hz: &[f64]) -> f64 {
    (hz[hz.len() - 1] - hz[0]) / (hz.len().max(2) - 1) as f64
}

pub(crate) fn steps(hz: &[f64]) -> impl Iterator<Item = f64> + Clone {
    hz.windows(2).map(|pair| pair[1] - pair[0])
}

/// The distance within which two frequencies of such a grid are the same.
pub(crate) fn slack(hz: &[f64]) -> f64 {
    JITTER * steps(hz).filter(|&step| step > 0.0).reduce(f64::min).unwrap_or(1.0)
}

pub(crate) fn is_even(hz: &[f64]) -> bool {
    is_even_within(hz, JITTER)
}

/// Whether points rise evenly, to within so much of a step.
pub(crate) fn is_even_within(points: &[f64], jitter: f64) -> bool {
    let step = mean_step(points);
    step > 0.0 && deviation(points, points[0], step) <= jitter * step
}

pub(crate) fn is_same(one: &[f64], other: &[f64]) -> bool {
    let slack = slack(one);
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| (a - b).abs() <= slack)
}

/// The even grid that gives these rising frequencies when it is rounded, if there is one.
pub(crate) fn unrounded(hz: &[f64]) -> Option<Vec<f64>> {
    let (first, last, points) = (hz[0], hz[hz.len() - 1], hz.len());
    let (step, quantum) = (mean_step(hz), quantum(hz));
    // A few round frequencies fit some line whatever they are, and so do round steps with a row lost or doubled.
    let odd_steps = steps(hz).filter(|step| (step - quantum).abs() > quantum / 2.0).count();
    if step <= 0.0 || (points < 20 && quantum > 1e-5 * last) || odd_steps <= points / 50 {
        return None;
    }
    // Where the rounding is far finer than the step, the ends as printed are good enough.
    if deviation(hz, first, step) <= if quantum < 0.1 * step { 1.01 } else { 0.51 } * quantum {
        return Some(even(first, last, points));
    }
    // The ends are rounded too, so fit a line by least squares.
    let middle = (points - 1) as f64 / 2.0;
    let offsets = || hz.iter().enumerate().map(|(index, hz)| (index as f64 - middle, hz - first));
    let step = offsets().map(|(x, y)| x * y).sum::<f64>() / offsets().map(|(x, _)| x * x).sum::<f64>();
    let start = (first + offsets().map(|(_, y)| y).sum::<f64>() / points as f64 - middle * step).max(0.0);
    (deviation(hz, start, step) <= 0.6 * quantum).then(|| even(start, start + 2.0 * middle * step, points))
}

fn deviation(hz: &[f64], start: f64, step: f64) -> f64 {
    hz.iter().enumerate().map(|(index, hz)| (hz - start - index as f64 * step).abs()).fold(0.0, f64::max)
}

/// What the frequencies were rounded to: a power of ten, or the spacing of single-precision numbers.
fn quantum(hz: &[f64]) -> f64 {
    let last = hz[hz.len() - 1];
    let decade = last.log10().floor() as i32;
    // With a fixed number of significant digits, the top decade is the coarsest.
    let top = &hz[hz.partition_point(|&hz| hz < 10f64.powi(decade)).min(hz.len() - 1)..];
    let top = if top.len() < 8 { hz } else { top };
    let divides = |quantum: &f64| top.iter().all(|hz| (hz - (hz / quantum).round() * quantum).abs() <= 1e-14 * hz);
    let decimal = (0..13).map(|digit| 10f64.powi(decade.saturating_sub(digit))).find(divides).unwrap_or(0.0);
    let is_single = hz.iter().all(|&hz| f64::from(hz as f32) == hz);
    decimal.max(if is_single { f64::from((last as f32).next_up()) - last } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounded(hz: &[f64], quantum: f64) -> Vec<f64> {
        hz.iter().map(|hz| (hz / quantum).round() * quantum).collect()
    }

    #[test]
    fn rounding_is_undone_even_where_frequencies_repeat() {
        for (first, last, quantum) in
            [(2.4e9, 2.4001e9, 1e3), (950e6, 1800e6, 1e6), (2_400_000_420.0, 2_400_100_390.0, 1e3)]
        {
            let exact = even(first, last, 1601);
            let rebuilt = unrounded(&rounded(&exact, quantum)).unwrap();
            assert!(rebuilt.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 0.02 * quantum), "{first}");
        }
        let single: Vec<_> = even(6e9, 6.0002e9, 801).iter().map(|&hz| f64::from(hz as f32)).collect();
        assert!(!is_even(&single) && unrounded(&single).is_some());
    }

    #[test]
    fn segments_logarithms_and_lost_rows_are_not_rounding() {
        let segmented = [even(1000e6, 1100e6, 101), even(1102e6, 1300e6, 100)].concat();
        let logarithmic: Vec<_> = (0..201).map(|index| 1e9 * 1.001f64.powi(index)).collect();
        let mut holed = even(1000e6, 2000e6, 1001);
        holed.remove(500);
        for hz in [segmented, rounded(&logarithmic, 1e3), holed, vec![1e6, 2e6, 3e6, 5e6, 7e6]] {
            assert!(!is_even(&hz) && unrounded(&hz).is_none());
        }
    }
}
