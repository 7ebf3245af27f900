//! From a scenario to paths, and from paths to H(f).

mod anchors;
mod angles;
mod cut_off;
mod predictor;
mod record;
mod tails;
mod traces;

use std::{collections::BTreeMap, sync::Arc};

pub(crate) use anchors::middle_of;
pub use angles::Angles;
use channel::Band;
pub(crate) use cut_off::CutOff;
pub use predictor::{Prediction, Predictor};
use rayon::prelude::*;
use raytrace::{CutoffTracer, Limits, Path, Scene, Tail, TraceError, Tracer};
pub(crate) use record::wall_delay_s;
pub use record::{Direction, Encounter, PathRecord};
use scenario::{Link, Scenario, System};
pub use tails::Diffuse;
use tails::{Depths, Tails};
use traces::Store;
pub use traces::Traces;

use crate::Progress;

/// The most links times frequencies of one job.
const MAX_SAMPLES: f64 = 2e10;
/// The most delays that the band may resolve within a diffuse tail. Each costs time on every link.
const MAX_TAIL_DELAYS: f64 = 1e7;

/// A scenario made ready for tracing.
pub struct Model<'a> {
    scenario: &'a Scenario,
    kept: Option<Arc<Store>>,
    tails: Arc<Tails<'a>>,
    /// What spares the paths that `cutoff_db` would drop, for a job that needs none of them.
    cutoff: Option<CutoffTracer<'a>>,
}

/// Why a scenario could not be traced.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {place}{cause}")]
pub struct ModelError {
    file: String,
    /// The antennas concerned, if any.
    place: String,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Trace(TraceError),
    #[error(
        "{0} links at {1} frequencies are more than {MAX_SAMPLES:e} values; lower `points` in [band], or take fewer receivers"
    )]
    Samples(usize, usize),
    #[error(
        "the band resolves more than {MAX_TAIL_DELAYS:e} delays in the diffuse tail; lower `max_delay` in [scattering], or narrow [band]"
    )]
    TailDelays,
}

impl ModelError {
    /// `links` are those of the trace that failed, which share their transmitter.
    fn new(scenario: &Scenario, links: &[Link], cause: Cause) -> Self {
        let place = links.first().map(|&link| format!("from `{}`: ", files::excerpt(&scenario.ends(link).0.name)));
        Self { file: scenario.path().display().to_string(), place: place.unwrap_or_default(), cause }
    }
}

impl<'a> Model<'a> {
    /// Prepares the geometry, which all transmitters share.
    pub fn new(scenario: &'a Scenario) -> Result<Self, ModelError> {
        let prepare = || Tracer::new(&scenario.scene, scenario.limits);
        let (tracer, depths) = rayon::join(prepare, || Depths::new(scenario));
        tracer.map_err(|cause| ModelError::new(scenario, &[], Cause::Trace(cause)))?;
        let model =
            Self { scenario, kept: None, cutoff: None, tails: Arc::new(Tails::new(Arc::new(depths), &scenario.scene)) };
        if model.tails.optics.is_some() {
            model.check_tail()?;
        }
        Ok(model)
    }

    /// Takes from `traces` the paths that it holds, and leaves new ones there.
    #[must_use]
    pub fn reusing(self, traces: Option<&Traces>) -> Self {
        Self { kept: traces.map(|traces| traces.store(&self.scenario.scene, self.scenario.limits)), ..self }
    }

    /// For a job that predicts on the scenario's own band, with its own antennas.
    pub(crate) fn without_weak_paths(self) -> Self {
        let Scenario { scene, band, limits, cutoff_db, .. } = self.scenario;
        Self { cutoff: CutoffTracer::new(scene, *band, *limits, *cutoff_db), ..self }
    }

    /// The limits of a transmitter's exact paths: the scenario's, or those that were chosen for it.
    pub fn limits(&self, transmitter: usize) -> Limits {
        self.tails.depths.limits(transmitter)
    }

    /// Refuses a band so wide that a diffuse tail would take minutes for each link.
    pub(crate) fn check_tail(&self) -> Result<(), ModelError> {
        let delays = self.scenario.band.span_hz() * self.scenario.scattering.max_delay_s;
        if delays <= MAX_TAIL_DELAYS { Ok(()) } else { Err(ModelError::new(self.scenario, &[], Cause::TailDelays)) }
    }

    /// Traces once from each transmitter, and hands `each` the index of a link with all its paths, in
    /// parallel. The results are in the order of `links`. A link whose ends are on one spot has no paths.
    pub fn trace<T: Send>(
        &self,
        links: &[Link],
        progress: &Progress,
        each: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        self.trace_with(&self.tails, links, progress, |index, paths, _| each(index, paths))
    }

    /// Like [`Self::trace`], and also hands `each` the transmitter's tail in a [`Scene::with_materials`].
    pub(crate) fn trace_in<T: Send>(
        &self,
        scene: &Scene,
        links: &[Link],
        progress: &Progress,
        each: impl Fn(usize, Vec<Path>, Option<&Tail>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        self.trace_with(&Tails::new(Arc::clone(&self.tails.depths), scene), links, progress, each)
    }

    fn trace_with<T: Send>(
        &self,
        tails: &Tails,
        links: &[Link],
        progress: &Progress,
        each: impl Fn(usize, Vec<Path>, Option<&Tail>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        if links.len() as f64 * self.scenario.band.points() as f64 > MAX_SAMPLES {
            return Err(ModelError::new(self.scenario, &[], Cause::Samples(links.len(), self.scenario.band.points())));
        }
        progress.begin("tracing", links.len());
        if let Some(kept) = &self.kept {
            let ends = links.iter().map(|&link| (self.scenario.ends(self.anchor(link)), self.limits(link.transmitter)));
            kept.make_room_for(ends.map(|((from, to), limits)| (from.position, to.position, limits.max_interactions)));
        }
        let mut by_transmitter: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, &link) in links.iter().enumerate() {
            by_transmitter.entry(self.anchor(link).transmitter).or_default().push(index);
        }
        let mut results = Vec::with_capacity(links.len());
        for (transmitter, indices) in by_transmitter {
            let (on_one_spot, indices): (Vec<_>, Vec<_>) =
                indices.into_iter().partition(|&index| self.scenario.is_on_one_spot(links[index]));
            let own: Vec<_> = indices.iter().map(|&index| links[index]).collect();
            let rays = || tails.optics.as_ref().and_then(|_| progress.time("rays", || tails.of(transmitter)));
            // Neither rays nor beams fill all threads, so a lone link has both at once. More could not hold their paths.
            let lone = || (own.len() == 1).then(|| self.trace_anchors(transmitter, &own, |_, paths| paths));
            let (tail, lone) = rayon::join(rays, lone);
            let digest = |index: usize, paths| {
                let result = each(index, paths, tail.as_deref());
                progress.advance();
                (index, result)
            };
            match lone {
                Some(paths) => results.extend(paths?.into_iter().map(|paths| digest(indices[0], paths))),
                None => results.extend(self.trace_anchors(transmitter, &own, |at, paths| digest(indices[at], paths))?),
            }
            results.extend(on_one_spot.into_iter().map(|index| digest(index, Vec::new())));
        }
        results.sort_by_key(|&(index, _)| index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    /// The exact paths of one link, with no work on its tail.
    pub fn paths(&self, link: Link) -> Result<Vec<Path>, ModelError> {
        let links = Vec::from_iter(Some(link).filter(|&link| !self.scenario.is_on_one_spot(link)));
        Ok(self.trace_anchors(self.anchor(link).transmitter, &links, |_, paths| paths)?.pop().unwrap_or_default())
    }

    fn anchor(&self, link: Link) -> Link {
        self.tails.depths.anchors.of(self.scenario, link)
    }

    /// Traces each of the links' anchors once, and moves its paths to them. The anchors share their transmitter.
    fn trace_anchors<T: Send>(
        &self,
        transmitter: usize,
        links: &[Link],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        if links.iter().all(|&link| self.anchor(link) == link) {
            return match &self.cutoff {
                Some(cutoff) => self.trace_strong(cutoff, transmitter, links, digest),
                None => self.trace_from(transmitter, links, digest),
            };
        }
        let mut groups: BTreeMap<Link, Vec<usize>> = BTreeMap::new();
        links.iter().enumerate().for_each(|(index, &link)| groups.entry(self.anchor(link)).or_default().push(index));
        let (anchors, members): (Vec<Link>, Vec<Vec<usize>>) = groups.into_iter().unzip();
        let results = self.trace_from(transmitter, &anchors, |anchor, paths| {
            let each = |&index: &usize| (index, digest(index, anchors::moved(&paths, self.scenario, links[index])));
            members[anchor].par_iter().panic_fuse().map(each).collect::<Vec<_>>()
        })?;
        let mut results: Vec<_> = results.into_iter().flatten().collect();
        results.sort_by_key(|&(index, _)| index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    fn trace_from<T: Send>(
        &self,
        transmitter: usize,
        links: &[Link],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        let from = self.scenario.transmitters[transmitter].position;
        let to: Vec<_> = links.iter().map(|&link| self.scenario.ends(link).1.position).collect();
        let limits = self.limits(transmitter);
        let traced = Tracer::new(&self.scenario.scene, limits).and_then(|tracer| match &self.kept {
            Some(kept) => kept.map_links((&tracer, limits.max_interactions), from, &to, digest),
            None => tracer.map_links(from, &to, digest),
        });
        traced.map_err(|cause| ModelError::new(self.scenario, links, Cause::Trace(cause)))
    }

    /// These paths depend on the materials, so they are not kept.
    fn trace_strong<T: Send>(
        &self,
        cutoff: &CutoffTracer,
        transmitter: usize,
        links: &[Link],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        let from = &self.scenario.transmitters[transmitter];
        let to: Vec<_> =
            links.iter().map(|&link| self.scenario.ends(link).1).map(|to| (to.position, &to.antenna)).collect();
        let traced = cutoff.map_links((from.position, &from.antenna), &to, digest);
        traced.map_err(|cause| ModelError::new(self.scenario, links, Cause::Trace(cause)))
    }

    /// What turns this model's paths into responses on a band.
    pub fn predictor(&self, band: Band) -> Predictor<'_> {
        Predictor::new(Arc::clone(&self.tails), self.scenario.system, band)
    }

    /// Like [`Self::predictor`], with another system and the materials of a [`Scene::with_materials`].
    pub(crate) fn predictor_with<'s>(&'s self, scene: &'s Scene, system: System, band: Band) -> Predictor<'s> {
        Predictor::new(Arc::new(Tails::new(Arc::clone(&self.tails.depths), scene)), system, band)
    }
}
