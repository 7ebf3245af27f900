//! The expected tail as a sweep shows it.

/// Beside the tail's own delays, so many even ones carry what wraps round to before it begins.
const EVEN_POINTS: u32 = 64;

/// Sums all turns of a profile of `(delay, density)` round the delay window that begins at `start_s`.
pub(super) fn wrapped(profile: &[(f64, f64)], start_s: f64, window_s: f64) -> Vec<(f64, f64)> {
    let (Some(&(first_s, _)), Some(&(last_s, _))) = (profile.first(), profile.last()) else { return Vec::new() };
    let density_at = |delay_s: f64| {
        let after = profile.partition_point(|&(at_s, _)| at_s <= delay_s);
        let Some(&[(from_s, from), (to_s, to)]) = after.checked_sub(1).and_then(|at| profile.get(at..=after)) else {
            return 0.0;
        };
        from + (to - from) * (delay_s - from_s) / (to_s - from_s)
    };
    let own = profile.iter().map(|&(delay_s, _)| delay_s).take_while(|&delay_s| delay_s < first_s + window_s);
    let own = own.map(|delay_s| delay_s - window_s * ((delay_s - start_s) / window_s).floor());
    let even = (0..=EVEN_POINTS).map(|index| start_s + window_s * f64::from(index) / f64::from(EVEN_POINTS));
    let mut delays_s: Vec<f64> = own.chain(even).collect();
    delays_s.sort_by(f64::total_cmp);
    let [first_turn, last_turn] = [first_s, last_s].map(|delay_s| ((delay_s - start_s) / window_s).floor() as i32);
    let sum =
        |delay_s: f64| (first_turn - 1..=last_turn).map(|turn| density_at(delay_s + f64::from(turn) * window_s)).sum();
    delays_s.into_iter().map(|delay_s| (delay_s, sum(delay_s))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponential_tail_wraps_into_a_geometric_series() {
        let (onset, decay, window) = (20.5, 70.0, 100.0);
        let profile: Vec<_> = (0..2000).map(f64::from).map(|age| (onset + age, (-age / decay).exp())).collect();
        for (delay, density) in wrapped(&profile, -5.0, window) {
            let exact = (-(delay - onset).rem_euclid(window) / decay).exp() / (1.0 - (-window / decay).exp());
            assert!((density / exact - 1.0).abs() < 1e-3, "{density} at {delay}, not {exact}");
        }
    }
}
