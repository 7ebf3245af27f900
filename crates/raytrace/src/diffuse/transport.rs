//! Follows a transmitter's power through the scene, one generation of rays at a time.
//!
//! Each hit could go on in four ways. Only some of those go on, and carry the power of the rest.
//! Every ray draws from a stream of its own, so a slight change of the scene changes few of them.

use std::array::from_fn;

use channel::SPEED_OF_LIGHT_M_S;
use rayon::prelude::*;

use super::{
    directions,
    importance::{Importance, PatchKey},
    optics::{Event, Step, TailOptics},
    random::{Random, lattice, scale_for},
    ray::{Caster, Flight, Hit, Ray},
    settings::TailSettings,
    spectrum::{NODES, total},
    stokes::Stokes,
    tracks::{Batch, Line, RayId, Track},
};
use crate::{Antenna, Point};

const MAX_GENERATIONS: usize = 4096;
/// By this generation the number of rays has halved. Late power is spread evenly and needs few.
const HALVING_GENERATION: f64 = 12.0;
/// The number of rays falls no further than by this factor.
const MAX_THINNING: f64 = 48.0;
/// A hit goes on in at most so many rays by each event. Mirrored copies would all go the same way.
const MAX_SPLIT: [f32; 4] = [1.0, 1.0, 8.0, 8.0];
/// A hit that is due about one ray gets exactly one, since chance would only add noise.
const STEADY: std::ops::Range<f32> = 0.6..1.5;
/// Rays die out once they count for this much less than a first ray on one of a hundred equal patches.
const SPENT: f32 = 3e-4;
/// Single precision ends soon below this.
const FAINTEST: f32 = 1e-27;
/// Where few first rays are of use, up to so many times as many are tried.
const MAX_OVERSAMPLING: usize = 32;
const HITS_PER_BATCH: usize = 512;
const NO_PATCH: u32 = u32::MAX;

/// What a ray has been through.
#[derive(Clone, Copy)]
struct History {
    travelled_m: f64,
    unscattered_m: f64,
    /// Its reflections and the faces that it has crossed, for as long as an exact path could follow it. As there, every
    /// two faces between reflections are a transmission.
    specular: Option<[u16; 2]>,
    departure: u8,
    patch: u32,
    random: Random,
}

struct Landing {
    hit: Hit,
    id: RayId,
    history: History,
    /// By each event: first the power that leaves, weighed by its detour, and then what that is worth.
    scores: [f32; 4],
    keys: [PatchKey; 2],
    patches: [u32; 2],
}

/// What one task makes of its rays.
struct Outcome {
    number: u32,
    batch: Batch,
    landings: Vec<Landing>,
    /// The patch of each ray that met nothing.
    escapes: Vec<u32>,
}

impl Outcome {
    fn new(number: usize, rays: usize) -> Self {
        Self {
            number: number as u32,
            batch: Batch::for_rays(rays),
            landings: Vec::with_capacity(rays),
            escapes: vec![],
        }
    }
}

pub(super) struct Transport<'a> {
    pub(super) caster: &'a Caster<'a>,
    pub(super) optics: &'a TailOptics,
    pub(super) from: Point,
    pub(super) settings: TailSettings,
    /// Otherwise scattered power is dropped.
    pub(super) scatters: bool,
}

impl Transport<'_> {
    /// Every ray, each after its parent.
    pub(super) fn run(&self, antenna: &Antenna, free_path_m: f64) -> Vec<Batch> {
        let rays = self.settings.rays;
        let mut importance = Importance::new(free_path_m);
        let max_scale = rays as f32 / (NODES as f32 * SPENT * Importance::at_power(NODES as f32 / 100.0));
        let (mut batches, mut outcomes) = (Vec::new(), self.launch(antenna, &importance));
        for generation in 1.. {
            let mut groups = Vec::new();
            for Outcome { batch, landings, escapes, .. } in outcomes {
                escapes.iter().for_each(|&patch| importance.count(patch, false));
                batches.push(batch);
                groups.push(landings);
            }
            score(&mut groups, &mut importance);
            let landings: Vec<&Landing> = groups.iter().flatten().collect();
            if landings.is_empty() || generation > MAX_GENERATIONS {
                break;
            }
            let scores: Vec<[f32; 4]> = landings.iter().map(|landing| landing.scores).collect();
            let thinning = (1.0 + (generation as f64 / HALVING_GENERATION).powi(2)).min(MAX_THINNING);
            let scale =
                scale_for(rays as f64 / thinning, scores.iter().flat_map(|four| four.iter().copied().zip(MAX_SPLIT)));
            let scale = (scale as f32).min(max_scale);
            outcomes = (landings.par_chunks(HITS_PER_BATCH).enumerate())
                .map(|(chunk, landings)| self.go_on(landings, scale, &batches, batches.len() + chunk, &importance))
                .collect();
        }
        batches
    }

    /// The first rays. They are denser where the antenna is strong, and where little is there to hit.
    fn launch(&self, antenna: &Antenna, importance: &Importance) -> Vec<Outcome> {
        const TRIALS: usize = 1024;
        let nodes = self.optics.nodes;
        let aim = |index: usize, count: usize| {
            let ray = Ray::new(self.from, lattice(index, count));
            (ray, Stokes::of(antenna, nodes, &ray.direction, (&ray.axis, &ray.direction)))
        };
        let trials: Vec<_> = (0..TRIALS).map(|index| aim(index, TRIALS)).collect();
        let peak = trials.iter().map(|(_, power)| total(power.i)).fold(f32::MIN_POSITIVE, f32::max);
        let useful: f32 =
            trials.iter().filter_map(|(ray, power)| self.caster.cast(ray).hit.map(|_| total(power.i) / peak)).sum();
        let oversampling = ((0.7 * TRIALS as f32 / useful) as usize).clamp(1, MAX_OVERSAMPLING);
        let (count, per_batch) = (self.settings.rays * oversampling, HITS_PER_BATCH * oversampling);
        let launch = |number: usize| {
            let mut outcome = Outcome::new(number, HITS_PER_BATCH);
            for index in number * per_batch..count.min((number + 1) * per_batch) {
                let ((ray, power), mut random) = (aim(index, count), Random::new(0).branch(index as u64));
                let chance = (total(power.i) / peak).clamp(1.0 / oversampling as f32, 1.0);
                if (random.uniform() as f32) < chance {
                    let (specular, departure) = (Some([0, 0]), directions::cell(&ray.direction));
                    let history =
                        History { travelled_m: 0.0, unscattered_m: 0.0, specular, departure, patch: NO_PATCH, random };
                    self.fly(&ray, power * (1.0 / (chance * count as f32)), None, history, importance, &mut outcome);
                }
            }
            outcome
        };
        (0..count.div_ceil(per_batch)).into_par_iter().map(launch).collect()
    }

    /// Follows the rays that leave some hits to their own.
    fn go_on(
        &self,
        landings: &[&Landing],
        scale: f32,
        batches: &[Batch],
        number: usize,
        importance: &Importance,
    ) -> Outcome {
        let expected = |landing: &Landing| {
            let expected: [f32; 4] = from_fn(|event| (landing.scores[event] * scale).min(MAX_SPLIT[event]));
            let all: f32 = expected.iter().sum();
            if STEADY.contains(&all) { expected.map(|rays| rays / all) } else { expected }
        };
        let rays: f32 = landings.iter().flat_map(|landing| expected(landing)).sum();
        let mut outcome = Outcome::new(number, (rays + 2.0 * rays.sqrt()) as usize + 1);
        for &landing in landings {
            let Landing { hit, id, history, patches, .. } = landing;
            let mut random = history.random;
            // One draw rounds all four numbers, so that their sum is as steady as it can be.
            let mut due = random.uniform() as f32;
            for (event, expected) in Event::ALL.into_iter().zip(expected(landing)) {
                due += expected;
                let copies = if expected > 0.0 { due as usize } else { 0 };
                due -= copies as f32;
                for copy in 0..copies {
                    let mut random = random.branch((4 * copy + event as usize) as u64);
                    let Some((ray, mut step)) = hit.leave(event, self.caster.lobe(hit), &mut random) else { continue };
                    step.weight /= expected;
                    let power = self.optics.apply(&step, &batches[id.batch as usize].powers[id.index as usize]);
                    let patch = patches[usize::from(event == Event::Transmission)];
                    let history = History { patch, random, ..self.after(hit, event, history) };
                    self.fly(&ray, power, Some((*id, step)), history, importance, &mut outcome);
                }
            }
        }
        outcome
    }

    #[inline]
    fn after(&self, hit: &Hit, event: Event, before: &History) -> History {
        let scene = self.caster.scene;
        let extra_m = match event {
            Event::Transmission => self.optics.delay_m(hit.passage.incidence),
            _ if scene.surfaces()[hit.surface].centred => {
                -scene.stacks()[hit.incidence.stack as usize].thickness_m() * hit.cos()
            }
            _ => 0.0,
        };
        let counted = |[reflections, faces]: [u16; 2]| match event {
            Event::Transmission => [reflections, faces.saturating_add(hit.faces())],
            _ => [reflections + 1, faces - faces % 2],
        };
        History {
            travelled_m: before.travelled_m + hit.distance_m + extra_m,
            unscattered_m: if hit.scatters(event) { 0.0 } else { before.unscattered_m + hit.distance_m },
            specular: before.specular.filter(|_| !hit.scatters(event)).map(counted),
            ..*before
        }
    }

    /// Casts a ray, and keeps what the receivers and the next generation need of it.
    #[inline]
    fn fly(
        &self,
        ray: &Ray,
        power: Stokes,
        descent: Option<(RayId, Step)>,
        mut history: History,
        importance: &Importance,
        Outcome { number, batch, landings, escapes }: &mut Outcome,
    ) {
        let left_m = self.settings.max_delay_s * SPEED_OF_LIGHT_M_S - history.travelled_m;
        if left_m <= 0.0 || total(power.i) < FAINTEST {
            return;
        }
        let Flight { ray, buried_m, faces, hit } = self.caster.cast(ray);
        history.travelled_m += buried_m;
        history.unscattered_m += buried_m;
        history.specular = history.specular.map(|[reflections, so_far]| [reflections, so_far.saturating_add(faces)]);
        let left_m = (left_m - buried_m).max(0.0);
        let hit = hit.filter(|hit| hit.distance_m < left_m);
        let is_carried = self.settings.carries(history.specular.map(|[reflections, faces]| [reflections, faces / 2]));
        let index = batch.powers.len() as u32;
        if is_carried || hit.is_some() {
            batch.powers.push(power);
            batch.descents.push(descent);
        }
        if is_carried {
            let length_m = hit.as_ref().map_or(left_m, |hit| hit.distance_m) as f32;
            let track = Track {
                ray: index,
                axis: ray.axis.cast(),
                travelled_m: history.travelled_m as f32,
                unscattered_m: history.unscattered_m as f32,
                departure: history.departure,
                draw: history.random.uniform() as f32,
            };
            batch.add_track(
                track,
                Line { start: (ray.origin - self.from).cast(), direction: ray.direction.cast(), length_m },
            );
        }
        let Some(hit) = hit else { return escapes.push(history.patch) };
        let mut scores = hit.leaving(self.optics, &power);
        if !self.scatters {
            scores = from_fn(|event| if hit.scatters(Event::ALL[event]) { 0.0 } else { scores[event] });
        }
        let offset = hit.point() - self.from;
        let weight = importance.of_detour(history.travelled_m + hit.distance_m - offset.norm());
        let (scores, keys) = (scores.map(|power| power * weight), importance.keys(&offset, &hit.normal));
        landings.push(Landing { hit, id: RayId { batch: *number, index }, history, scores, keys, patches: [0; 2] });
    }
}

/// Turns the power that leaves each hit into what it is worth.
fn score(groups: &mut [Vec<Landing>], importance: &mut Importance) {
    for landing in groups.iter_mut().flatten() {
        let [reflected, passed, rough, clutter] = landing.scores;
        importance.count(landing.history.patch, true);
        let near = importance.light(landing.keys[0], reflected + rough + clutter);
        landing.patches = [near, if passed > 0.0 { importance.light(landing.keys[1], passed) } else { near }];
    }
    groups.par_iter_mut().flatten_iter().for_each(|landing| {
        let [near, far] = landing.patches.map(|patch| importance.of(patch));
        let [reflected, passed, rough, clutter] = landing.scores;
        landing.scores = [reflected * near, passed * far, rough * near, clutter * near];
    });
}
