//! Traces only what may come near the strongest path of each link.
//!
//! A shallow trace finds a strong path for each link. No mirror gives more than its highest reflectance at the angles
//! at which a beam meets it, so a beam stops once even that would leave it too far below.

use std::{array::from_fn, collections::BTreeSet};

use channel::{Band, db_to_power};
use rayon::prelude::*;

use crate::{
    Antenna, Limits, Material, Path, Point, Scene, Side, Synthesizer, TraceError, Tracer,
    simd::LANES,
    trace::{COSINES, Reflectance, Reflectances},
};

/// The interactions of the first trace.
const FIRST_DEPTH: usize = 5;
/// A beam holds half of a path's interactions. With fewer than these, it seldom gets weak enough to pay for the test.
const LEAST_DEPTH: usize = 11;
/// A reflectance is sampled so often in each step of the cosine, and may be higher between the samples by this factor.
const SAMPLES_PER_STEP: usize = 4;
const BETWEEN_SAMPLES: f64 = 1.05;

/// A [`Tracer`] that knows the materials and the band, and how far below a link's strongest path the others matter.
#[derive(Debug)]
pub struct CutoffTracer<'a> {
    scene: &'a Scene,
    synthesizer: Synthesizer<'a>,
    limits: Limits,
    share: f64,
    reflectances: Reflectances,
}

impl<'a> CutoffTracer<'a> {
    /// For paths within `cutoff_db` of the strongest. Gives `None` where a plain [`Tracer`] is as fast.
    pub fn new(scene: &'a Scene, band: Band, limits: Limits, cutoff_db: f64) -> Option<Self> {
        if limits.max_interactions < LEAST_DEPTH || !cutoff_db.is_finite() {
            return None;
        }
        let (synthesizer, sheets) = (Synthesizer::new(scene, band), scene.sheets());
        let of_stacks: Vec<_> = scene.stacks().par_iter().map(|stack| reflectance(stack, &synthesizer)).collect();
        let mut stacks = vec![[const { BTreeSet::new() }; 2]; sheets.mirror_sheets];
        for tile in sheets.tiles.iter().filter(|tile| !tile.is_detail) {
            stacks[tile.sheet as usize][usize::from(tile.is_opaque)].insert(scene.stack_of(tile.surface as usize));
        }
        // Most sheets share their materials with others.
        let mixes: Vec<_> = stacks.as_flattened().iter().collect::<BTreeSet<_>>().into_iter().collect();
        let highest = |mix: &&BTreeSet<usize>| {
            from_fn(|step| from_fn(|node| mix.iter().map(|&stack| of_stacks[stack][step][node]).fold(0.0, f32::max)))
        };
        let index = |mix: &BTreeSet<usize>| mixes.partition_point(|other| *other < mix);
        let reflectances = Reflectances {
            tables: mixes.iter().map(highest).collect(),
            of_sheets: stacks.iter().map(|kinds| kinds.each_ref().map(index)).collect(),
            weights: synthesizer.free_space_nodes().map(|(_, power)| power as f32),
        };
        Some(Self { scene, synthesizer, limits, share: db_to_power(-cutoff_db), reflectances })
    }

    /// Like [`Tracer::map_links`], but sooner. `digest` gets every path that [`Synthesizer::prune`] would keep for
    /// these antennas, and only some of the others.
    pub fn map_links<T: Send>(
        &self,
        (from, transmitter): (Point, &Antenna),
        receivers: &[(Point, &Antenna)],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, TraceError> {
        let to: Vec<Point> = receivers.iter().map(|&(position, _)| position).collect();
        let tracer = Tracer::new(self.scene, self.limits)?;
        let first =
            Tracer::new(self.scene, Limits { max_interactions: FIRST_DEPTH, max_diffractions: 0, ..self.limits })?;
        let thresholds_per_m2 = first.map_links(from, &to, |index, paths| {
            let receiver = receivers[index].1;
            let powers = paths.iter().map(|path| self.synthesizer.mean_power(path, transmitter, receiver));
            self.share * powers.fold(0.0, f64::max) / (transmitter.most_gain() * receiver.most_gain())
        })?;
        tracer.map_links_above(Some((&self.reflectances, &thresholds_per_m2)), from, &to, digest)
    }
}

/// From either side and in either polarisation, at the frequencies from which a path's mean power is taken.
fn reflectance(stack: &Material, synthesizer: &Synthesizer) -> Reflectance {
    let (mut most, mut steps, nodes) = ([0.0_f64; LANES], [[1.0; LANES]; COSINES], synthesizer.free_space_nodes());
    let sides = if stack.is_symmetric() { &[Side::Front][..] } else { &[Side::Front, Side::Back] };
    for sample in (0..=COSINES * SAMPLES_PER_STEP).rev() {
        let cos = sample as f64 / (COSINES * SAMPLES_PER_STEP) as f64;
        for (most, (frequency, _)) in most.iter_mut().zip(nodes) {
            let parts = sides.iter().flat_map(|&side| stack.coefficients(frequency, cos, side).reflection);
            *most = parts.map(|part| part.norm_sqr()).fold(*most, f64::max);
        }
        steps[(sample / SAMPLES_PER_STEP).min(COSINES - 1)] = most.map(|most| (BETWEEN_SAMPLES * most).min(1.0) as f32);
    }
    steps
}
