//! The tail: all power that no exact path holds, because it was scattered or has met too many walls.
//!
//! Rays carry polarised power, not fields, from the transmitter through any number of reflections,
//! scatterings and walls. Their tracks are kept, and each receiver gathers from those that pass near it.

mod angles;
mod depth;
mod directions;
mod gather;
mod importance;
mod link;
mod lobe;
mod optics;
mod profile;
mod random;
mod ray;
mod realisation;
mod settings;
mod spectrum;
mod stokes;
mod survey;
#[cfg(test)]
mod tests;
mod tracks;
mod transport;

use channel::Band;
pub use link::TailLink;
pub use optics::TailOptics;
pub use profile::{TailAperture, TailProfile};
pub use realisation::{TailTap, TailWeights};
pub use settings::TailSettings;

use self::{gather::RayMap, ray::Caster, survey::Survey, transport::Transport};
use crate::{Antenna, Limits, Point, Scene};

/// At the default number of rays, a receiver gathers from at most so many.
const NEIGHBOURS: f64 = 4096.0;
/// The rays of a rough estimate.
const FEW_RAYS: usize = 512;

/// The power that one transmitter sends round a scene, apart from that of its exact paths.
///
/// ```
/// use channel::{Band, Complex64, Response};
/// use raytrace::{Antenna, Material, Point, Scene, Surface, Tail, TailSettings};
///
/// let mut rough = Material::perfect_conductor("corrugated steel");
/// rough.scattering = 0.6;
/// let floor = [[-5.0, -5.0, 0.0], [5.0, -5.0, 0.0], [5.0, 5.0, 0.0], [-5.0, 5.0, 0.0]];
/// let scene = Scene::new(vec![Surface::new("floor", 0, floor.map(Point::from).into())], vec![rough])?;
///
/// let (band, antenna) = (Band::default(), Antenna::default());
/// let tail = Tail::launch(&scene, band, Point::new(-1.0, 0.0, 1.0), &antenna, &TailSettings::default());
/// let profile = tail.ok_or("nothing scatters")?.profile(Point::new(1.0, 0.0, 1.0), &antenna);
/// assert!(profile.mean_power() > 0.0);
///
/// let mut response = Response::from_fn(band, |_| Complex64::ZERO);
/// profile.add_to(&mut response);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Tail {
    band: Band,
    antenna: Antenna,
    settings: TailSettings,
    map: RayMap,
}

impl Tail {
    /// Follows the power of an antenna at `from`. Gives `None`, at no cost, if there can be no tail.
    pub fn launch(scene: &Scene, band: Band, from: Point, antenna: &Antenna, settings: &TailSettings) -> Option<Self> {
        let has_remainder = settings.beyond.is_some() && !scene.surfaces().is_empty();
        (has_remainder || scene.scatters())
            .then(|| Self::launch_with(scene, &TailOptics::of(scene, band), from, antenna, settings))
    }

    /// Like [`Self::launch`], with the scene's `optics`, which all its transmitters can share.
    pub fn launch_with(
        scene: &Scene,
        optics: &TailOptics,
        from: Point,
        antenna: &Antenna,
        settings: &TailSettings,
    ) -> Self {
        Self::follow(scene, optics, (from, antenna), settings.within_limits(), true)
    }

    /// A quick and rough tail of just the unscattered power that some limits cut off.
    pub fn cut_off_by(limits: Limits, scene: &Scene, optics: &TailOptics, from: Point, antenna: &Antenna) -> Self {
        let settings = TailSettings { rays: FEW_RAYS, beyond: Some(limits), ..TailSettings::default() };
        Self::follow(scene, optics, (from, antenna), settings, false)
    }

    fn follow(
        scene: &Scene,
        optics: &TailOptics,
        end: (Point, &Antenna),
        settings: TailSettings,
        scatters: bool,
    ) -> Self {
        let ((from, antenna), caster) = (end, &Caster::new(scene));
        let optics = &*optics.with_drawn(scene.stack_index());
        let free_path_m = Survey::free_path_m(caster, optics, from);
        let batches = Transport { caster, optics, from, settings, scatters }.run(antenna, free_path_m);
        let refinement = settings.refinement();
        let (free_path_m, neighbours) = (free_path_m / refinement.max(1.0), (NEIGHBOURS * refinement.powi(4)) as usize);
        let map = RayMap { scene: scene.clone(), from, nodes: optics.nodes, batches, free_path_m, neighbours };
        Self { band: optics.band, antenna: antenna.clone(), settings, map }
    }

    /// The power that an antenna at `to` receives.
    pub fn profile(&self, to: Point, antenna: &Antenna) -> TailProfile {
        let mut profile = self.empty_profile(to, antenna);
        self.map.visit(&to, antenna, |arrival, power| profile.deposit(arrival, power));
        profile
    }

    /// Keeps about `samples` of the ways to a receiver.
    pub fn link(&self, to: Point, antenna: &Antenna, samples: usize) -> TailLink {
        let mut arrivals = Vec::new();
        self.map.visit(&to, antenna, |arrival, _| arrivals.push(*arrival));
        TailLink::new(&self.map, &arrivals, self.empty_profile(to, antenna), samples)
    }

    fn empty_profile(&self, to: Point, antenna: &Antenna) -> TailProfile {
        TailProfile::empty(self.band, [(self.map.from, self.antenna.clone()), (to, antenna.clone())], &self.settings)
    }
}
