//! Tells the inverse DFT of a sweep, whose bins run up from the band's lower edge, from a record about a carrier.

use channel::Complex64;

/// Only the rounding of printed numbers is this far under the mean power.
const EMPTY: f64 = 1e-6;

/// The number of points of the sweep, if this is the spectrum of its inverse DFT: plain, windowed or padded.
pub(super) fn points_of_sweep(spectrum: &[Complex64]) -> Option<usize> {
    let (count, mean) = (spectrum.len(), power(spectrum));
    let is_filled = |value: &Complex64| value.norm_sqr() > EMPTY * mean;
    let (first, end) = (spectrum.iter().position(is_filled)?, spectrum.iter().rposition(is_filled)? + 1);
    if 10 * end < 9 * count {
        return (end >= 8 && 20 * first < end).then_some(end);
    }
    let halfway = power(&spectrum[count * 3 / 8..count * 5 / 8]);
    let at_zero = power(&spectrum[..count / 16]).max(power(&spectrum[count - count / 16..]));
    (halfway > 0.2 * mean && (at_zero < 0.02 * halfway || breaks_at_zero(spectrum))).then_some(count)
}

fn power(bins: &[Complex64]) -> f64 {
    bins.iter().map(Complex64::norm_sqr).sum::<f64>() / bins.len() as f64
}

/// Whether a spectrum that is smooth elsewhere jumps from its last bin to its first.
fn breaks_at_zero(spectrum: &[Complex64]) -> bool {
    let count = spectrum.len();
    let turn = Complex64::cis(spectrum.windows(2).map(|pair| pair[1] * pair[0].conj()).sum::<Complex64>().arg());
    // A second difference is small wherever the echoes fill under half of the record.
    let bend = |bin: usize| {
        let [before, here, after] = [count - 1, count, count + 1].map(|step| spectrum[(bin + step) % count]);
        (before * turn - 2.0 * here + after / turn).norm_sqr()
    };
    bend(0).min(bend(count - 1)) > 2.0 * (1..count - 1).map(bend).fold(0.0, f64::max)
}
