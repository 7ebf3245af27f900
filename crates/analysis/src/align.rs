//! The delay between two profiles, for sweeps whose clock is not known.

use channel::{Complex64, FourierPlanner};

use crate::DelayProfile;

impl DelayProfile {
    /// How much later it is than `other`, within half a delay window either way: the lag at which their
    /// amplitudes correlate best. Powers would match the two strongest echoes alone, which fading may swap.
    /// It is undefined if either is empty, or if their lengths differ.
    pub fn lag_behind(&self, other: &Self) -> Option<f64> {
        let count = self.power().len();
        if count != other.power().len() || !(self.peak().is_normal() && other.peak().is_normal()) {
            return None;
        }
        let mut planner = FourierPlanner::new();
        let forward = planner.plan_fft_forward(count);
        let [own, others] = [self, other].map(|profile| {
            let peak = profile.peak();
            let mut values: Vec<Complex64> = profile.power().iter().map(|power| (power / peak).sqrt().into()).collect();
            forward.process(&mut values);
            values
        });
        let mut correlation: Vec<_> = own.iter().zip(others).map(|(own, other)| own * other.conj()).collect();
        planner.plan_fft_inverse(count).process(&mut correlation);

        let best = (0..count).max_by(|&a, &b| correlation[a].re.total_cmp(&correlation[b].re))?;
        let [before, top, after] = [count - 1, 0, 1].map(|step| correlation[(best + step) % count].re);
        let curvature = 2.0 * top - before - after;
        let lag = best as f64 + if curvature > 0.0 { (after - before) / (2.0 * curvature) } else { 0.0 };
        Some((lag - count as f64 * (lag / count as f64).round()) * self.step_s())
    }
}
