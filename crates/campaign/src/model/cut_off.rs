//! How much power a scenario's own limits leave out.

use channel::db_to_power;
use raytrace::{Tail, TailOptics};
use scenario::{Link, Scenario};

use crate::Warning;

/// So many links of one transmitter stand for all, which keeps the estimate to a few milliseconds.
const SAMPLED_LINKS: usize = 12;
/// A smaller share seldom moves a delay spread by a tenth.
const SHARE_THAT_MATTERS: f64 = 0.01;

/// The power beyond the limits on a few links, from a few rays.
pub(crate) struct CutOff(Vec<(usize, f64)>);

impl CutOff {
    pub(crate) fn estimate(scenario: &Scenario, links: &[Link]) -> Self {
        let Some(first) = links.first().filter(|_| !scenario.has_remainder() && !scenario.scene.surfaces().is_empty())
        else {
            return Self(Vec::new());
        };
        let (from, optics) =
            (&scenario.transmitters[first.transmitter], TailOptics::of(&scenario.scene, scenario.band));
        let tail = Tail::cut_off_by(scenario.limits, &scenario.scene, &optics, from.position, &from.antenna);
        let is_own =
            |&index: &usize| links[index].transmitter == first.transmitter && !scenario.is_on_one_spot(links[index]);
        let own: Vec<usize> = (0..links.len()).filter(is_own).collect();
        let lost = |&index: &usize| {
            let to = scenario.ends(links[index]).1;
            let gain = db_to_power(scenario.system.gain_db + from.gain_db + to.gain_db);
            (index, gain * tail.profile(to.position, &to.antenna).mean_power())
        };
        Self(own.iter().step_by(own.len().div_ceil(SAMPLED_LINKS).max(1)).map(lost).collect())
    }

    /// The mean share of a link's power that is lost, if it matters. `power_db` is what a link of that index keeps.
    pub(crate) fn share(&self, power_db: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        let share =
            |&(index, lost): &(usize, f64)| lost / (lost + power_db(index).map_or(f64::MIN_POSITIVE, db_to_power));
        Some(self.0.iter().map(share).sum::<f64>() / self.0.len() as f64).filter(|&share| share >= SHARE_THAT_MATTERS)
    }

    pub(crate) fn warning(scenario: &Scenario, share: f64) -> Warning {
        let message = format!(
            "the limits in [solver] cut off about {:.0}% of a link's power on average, and most of it late, so delay \
             spreads come out low; remove the limits, or set `remainder = true` there",
            100.0 * share
        );
        Warning { kind: "cut_off", file: scenario.path().display().to_string(), message }
    }
}
