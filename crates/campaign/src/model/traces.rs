//! Paths that are kept from one job to the next.

use std::{
    collections::{HashMap, HashSet},
    fmt,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use rayon::prelude::*;
use raytrace::{Limits, Path, Point, Scene, Surface, TraceError, Tracer};

/// Paths beyond about this size are not kept, and are traced again when they are needed.
const MAX_BYTES: usize = 400_000_000;

/// The paths of earlier jobs, for later ones in the same geometry and within the same limits. Materials, antennas'
/// patterns and the band may differ. Clones share what is kept.
#[derive(Clone, Default)]
pub struct Traces {
    latest: Arc<Mutex<Option<Arc<Store>>>>,
    traced: Arc<AtomicUsize>,
}

/// The paths in one geometry.
pub(super) struct Store {
    scene: Scene,
    limits: Limits,
    links: Mutex<Links>,
    traced: Arc<AtomicUsize>,
}

#[derive(Default)]
struct Links {
    paths: HashMap<Ends, Arc<[Path]>>,
    bytes: usize,
}

/// The bits of a link's two positions, and the depth of its paths.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ends([[u64; 3]; 2], usize);

impl Traces {
    /// How many links have been traced, as they were not kept.
    pub fn links_traced(&self) -> usize {
        self.traced.load(Relaxed)
    }

    /// What is kept for this geometry. That of another is given up.
    pub(super) fn store(&self, scene: &Scene, limits: Limits) -> Arc<Store> {
        let mut latest = locked(&self.latest);
        latest.take_if(|store| store.limits != limits || !has_same_paths(&store.scene, scene));
        let traced = Arc::clone(&self.traced);
        let empty = || Arc::new(Store { scene: scene.clone(), limits, links: Mutex::default(), traced });
        Arc::clone(latest.get_or_insert_with(empty))
    }
}

impl fmt::Debug for Traces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Traces").field("links_traced", &self.links_traced()).finish_non_exhaustive()
    }
}

impl Store {
    /// Once half of the room is taken, forgets all links but those between these ends.
    pub(super) fn make_room_for(&self, ends: impl Iterator<Item = (Point, Point, usize)>) {
        let mut links = locked(&self.links);
        if links.bytes > MAX_BYTES / 2 {
            let wanted: HashSet<_> = ends.map(|(from, to, depth)| Ends::of(from, to, depth)).collect();
            links.paths.retain(|ends, _| wanted.contains(ends));
            links.bytes = links.paths.values().map(|paths| bytes(paths)).sum();
        }
    }

    /// Like [`Tracer::map_links`], but it traces only what is not kept.
    pub(super) fn map_links<T: Send>(
        &self,
        (tracer, depth): (&Tracer, usize),
        from: Point,
        to: &[Point],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, TraceError> {
        let kept: Vec<_> =
            to.iter().map(|&to| locked(&self.links).paths.get(&Ends::of(from, to, depth)).cloned()).collect();
        let missing: Vec<usize> = (0..to.len()).filter(|&index| kept[index].is_none()).collect();
        let receivers: Vec<Point> = missing.iter().map(|&index| to[index]).collect();
        let traced = tracer.map_links(from, &receivers, |index, paths| {
            self.keep(Ends::of(from, receivers[index], depth), &paths);
            digest(missing[index], paths)
        });
        let mut traced = traced?.into_iter();
        let reuse = |(index, paths): (usize, Option<Arc<[Path]>>)| Some(digest(index, paths?.to_vec()));
        let reused: Vec<_> = kept.into_par_iter().enumerate().with_max_len(1).panic_fuse().map(reuse).collect();
        Ok(reused.into_iter().filter_map(|result| result.or_else(|| traced.next())).collect())
    }

    fn keep(&self, ends: Ends, paths: &[Path]) {
        self.traced.fetch_add(1, Relaxed);
        let size = bytes(paths);
        if locked(&self.links).bytes + size <= MAX_BYTES {
            let copy = paths.into();
            let mut links = locked(&self.links);
            if links.paths.insert(ends, copy).is_none() {
                links.bytes += size;
            }
        }
    }
}

impl Ends {
    fn of(from: Point, to: Point, depth: usize) -> Self {
        Self([from, to].map(|end| <[f64; 3]>::from(end).map(f64::to_bits)), depth)
    }
}

/// Of its materials, a path depends only on which surfaces share one, and which are opaque.
fn has_same_paths(one: &Scene, other: &Scene) -> bool {
    let is_same = |(a, b): (&Surface, &Surface)| {
        (a.material, a.centred, &a.vertices) == (b.material, b.centred, &b.vertices)
            && (a.is_solid, a.is_detail, a.thickness_m) == (b.is_solid, b.is_detail, b.thickness_m)
            && one.materials()[a.material].is_opaque() == other.materials()[b.material].is_opaque()
    };
    one.surfaces().len() == other.surfaces().len() && one.surfaces().iter().zip(other.surfaces()).all(is_same)
}

fn bytes(paths: &[Path]) -> usize {
    size_of::<Ends>() + size_of_val(paths) + paths.iter().map(|path| size_of_val(path.interactions())).sum::<usize>()
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
