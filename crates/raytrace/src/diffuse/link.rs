//! The rays that matter to one link, kept so that other materials need no new trace.

use std::sync::Arc;

use channel::Band;
use rustc_hash::FxHashMap;

use super::{
    gather::{Arrival, RayMap},
    optics::{Step, TailOptics},
    profile::{TailAperture, TailProfile},
    random::scale_for,
    spectrum::total,
    stokes::Stokes,
    tracks::RayId,
};
use crate::stacks::StackIndex;

/// A sample of the ways in which diffuse power reaches one receiver. It gives an unbiased profile
/// for any materials with the same lobes, but one that is noisier the more they differ from those
/// traced, and it lacks what those did not scatter, mirror or let through at all.
#[derive(Clone, Debug)]
pub struct TailLink {
    empty: TailProfile,
    stack_index: Arc<StackIndex>,
    /// The powers that left the transmitter.
    launched: Vec<Stokes>,
    /// Each later ray, after its parent.
    steps: Vec<(Kept, Step)>,
    arrivals: Vec<(Kept, Arrival)>,
}

/// Where a ray is in a link.
#[derive(Clone, Copy, Debug)]
enum Kept {
    Launched(u32),
    Step(u32),
}

impl TailLink {
    /// Keeps about `samples` of the arrivals: the strong ones, and enough weak ones for every delay.
    pub(super) fn new(map: &RayMap, arrivals: &[Arrival], empty: TailProfile, samples: usize) -> Self {
        let flux = |arrival: &Arrival| total(arrival.coupling.receive(map.power(arrival.ray)));
        let mut around = FxHashMap::<_, f32>::default();
        let stretch = |arrival: &Arrival| empty.locate(arrival.excess_m).0 / 4;
        arrivals.iter().for_each(|arrival| *around.entry(stretch(arrival)).or_default() += flux(arrival));
        let score = |arrival: &Arrival| flux(arrival) / around[&stretch(arrival)].max(f32::MIN_POSITIVE).sqrt();
        let scores: Vec<f32> = arrivals.iter().map(score).collect();
        let scale = scale_for(samples as f64, scores.iter().map(|&score| (score, 1.0)));

        let stack_index = Arc::clone(map.scene.stack_index());
        let mut link = Self { empty, stack_index, launched: Vec::new(), steps: Vec::new(), arrivals: Vec::new() };
        let mut kept = FxHashMap::default();
        for (arrival, score) in arrivals.iter().zip(scores) {
            let chance = if samples >= arrivals.len() { 1.0 } else { (f64::from(score) * scale).min(1.0) as f32 };
            if arrival.draw <= chance && chance > 0.0 {
                let ray = link.keep_ancestry(map, arrival.ray, &mut kept);
                link.arrivals.push((ray, Arrival { coupling: arrival.coupling * (1.0 / chance), ..*arrival }));
            }
        }
        link
    }

    /// The expected profile in the materials of `optics`, which must be for the band of the launch.
    pub fn profile(&self, optics: &TailOptics) -> TailProfile {
        let optics = optics.with_drawn(&self.stack_index);
        let mut powers: Vec<Stokes> = Vec::with_capacity(self.steps.len());
        for (parent, step) in &self.steps {
            powers.push(optics.apply(step, self.power(*parent, &powers)));
        }
        let mut profile = self.empty.clone();
        self.arrivals.iter().for_each(|(ray, arrival)| profile.deposit(arrival, self.power(*ray, &powers)));
        profile
    }

    /// The [`TailProfile::aperture`] of all its profiles.
    pub fn aperture(&self, band: Band, weights: &[f64]) -> TailAperture {
        self.empty.aperture(band, weights)
    }

    #[inline]
    fn power<'a>(&'a self, ray: Kept, after_steps: &'a [Stokes]) -> &'a Stokes {
        match ray {
            Kept::Launched(index) => &self.launched[index as usize],
            Kept::Step(index) => &after_steps[index as usize],
        }
    }

    /// Adds a ray and those of its ancestors that are not yet `kept`.
    fn keep_ancestry(&mut self, map: &RayMap, ray: RayId, kept: &mut FxHashMap<RayId, Kept>) -> Kept {
        let descent = |ray: RayId| map.batches[ray.batch as usize].descents[ray.index as usize];
        let ancestry = std::iter::successors(Some(ray), |&ray| Some(descent(ray)?.0));
        let missing: Vec<RayId> = ancestry.take_while(|ray| !kept.contains_key(ray)).collect();
        for &ray in missing.iter().rev() {
            let place = match descent(ray) {
                None => {
                    self.launched.push(*map.power(ray));
                    Kept::Launched(self.launched.len() as u32 - 1)
                }
                Some((parent, step)) => {
                    self.steps.push((kept[&parent], step));
                    Kept::Step(self.steps.len() as u32 - 1)
                }
            };
            kept.insert(ray, place);
        }
        kept[&ray]
    }
}
