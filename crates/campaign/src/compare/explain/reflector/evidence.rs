//! What the links say of a missing reflector.

use std::f64::consts::TAU;

use channel::{SPEED_OF_LIGHT_M_S, db_to_amplitude};
use raytrace::Point;
use scenario::Scenario;

use crate::{ComparedLink, ExplainedTap, Offset, Origin};

const MOST_LINKS: usize = 64;
/// A tap begins to count this far over the model, which fading can explain, and counts fully at the second.
const EXCESS_DB: [f64; 2] = [4.0, 14.0];
/// The weight of the echoes that even a good model lacks.
const CLUTTER: f64 = 0.1;
/// The lengths over which chance spreads a link's echoes.
const SPREAD_M: f64 = 10.0;
/// The error of a path's length: a tape measure's, and CLEAN's as a share of the resolution.
const TAPE_M: f64 = 0.04;
const SHARE_OF_RESOLUTION: f64 = 0.13;

/// The echoes of one link that the model falls short of.
pub(super) struct Evidence {
    /// The index of the link in the comparison.
    pub(super) link: usize,
    pub(super) ends: [Point; 2],
    /// One standard deviation of a length.
    pub(super) error_m: f64,
    /// In order of length.
    pub(super) echoes: Vec<Excess>,
    /// The weight of which an echo's is a share.
    pub(super) total: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Excess {
    pub(super) delay_s: f64,
    pub(super) length_m: f64,
    /// How much it looks like one reflection from something missing, up to one.
    pub(super) weight: f64,
    /// Whether it is more than fading can explain.
    pub(super) is_missing: bool,
}

impl Evidence {
    /// One piece for each pair of places, since a second sweep from the same ones proves nothing more.
    pub(super) fn gather<'a>(
        scenario: &Scenario,
        links: impl Iterator<Item = (usize, &'a ComparedLink)>,
        offset: Option<&Offset>,
    ) -> Vec<Self> {
        let mut all: Vec<_> = links.filter_map(|(index, link)| Self::of(scenario, index, link, offset)).collect();
        all.sort_by(|a, b| b.total.total_cmp(&a.total));
        let mut kept: Vec<Self> = Vec::new();
        for link in all {
            let is_twin =
                |other: &Self| (0..2).all(|end| (link.ends[end] - other.ends[end]).xy().norm() < 2.0 * link.error_m);
            if kept.len() < MOST_LINKS && !kept.iter().any(is_twin) {
                kept.push(link);
            }
        }
        // An echo stands out more if its link, and the campaign, have few others.
        let mean = kept.iter().map(|link| link.total).sum::<f64>() / kept.len() as f64;
        kept.iter_mut().for_each(|link| link.total = (link.total + mean) / 2.0 + CLUTTER);
        kept.sort_by_key(|link| link.link);
        kept
    }

    fn of(scenario: &Scenario, index: usize, link: &ComparedLink, offset: Option<&Offset>) -> Option<Self> {
        let taps = &link.explanation.taps;
        if link.agreement.too_noisy || taps.is_empty() {
            return None;
        }
        let (from, to) = scenario.ends(link.link?);
        let (direct_m, resolution_m) = (link.distance_m?, link.band.delay_step_s() * SPEED_OF_LIGHT_M_S);
        let delay_s = scenario.system.delay_s + link.offset(offset).0;
        let length_m = |tap: &ExplainedTap| (tap.delay_s - delay_s) * SPEED_OF_LIGHT_M_S;
        let undimmed = |tap: &ExplainedTap| db_to_amplitude(tap.power_db) * length_m(tap);
        let brightest = taps.iter().map(undimmed).fold(0.0, f64::max);

        let (mut echoes, mut earlier) = (Vec::new(), 0.0);
        for tap in taps.iter().filter(|tap| length_m(tap) > direct_m + resolution_m) {
            let surprise = (tap.excess_db.unwrap_or(f64::INFINITY) - EXCESS_DB[0]) / (EXCESS_DB[1] - EXCESS_DB[0]);
            let weight = undimmed(tap) / brightest * surprise.min(1.0);
            if weight > 0.0 {
                // A reflector's own echo comes before those that go on by way of a wall.
                let discounted = weight * weight / (weight + 2.0 * earlier);
                let is_missing = tap.origin == Origin::Unexplained;
                echoes.push(Excess { delay_s: tap.delay_s, length_m: length_m(tap), weight: discounted, is_missing });
                earlier += weight;
            }
        }
        let errors_m =
            [TAPE_M, SHARE_OF_RESOLUTION * resolution_m, from.position_uncertainty_m, to.position_uncertainty_m];
        let (error_m, total) =
            (errors_m.into_iter().fold(0.0, f64::hypot), echoes.iter().map(|echo| echo.weight).sum());
        Some(Self { link: index, ends: [from.position, to.position], error_m, echoes, total })
    }

    /// Each echo near a length, with how much likelier it is if the reflector gives that length than by chance.
    pub(super) fn near(&self, length_m: f64) -> impl Iterator<Item = (&Excess, f64)> {
        let first = self.echoes.partition_point(|echo| echo.length_m < length_m - 4.0 * self.error_m);
        let near = self.echoes[first..].iter().take_while(move |echo| echo.length_m < length_m + 4.0 * self.error_m);
        near.map(move |echo| {
            let deviations = (echo.length_m - length_m) / self.error_m;
            let density = (-deviations * deviations / 2.0).exp() / (TAU.sqrt() * self.error_m);
            (echo, echo.weight / self.total * density * SPREAD_M)
        })
    }
}
