//! The tail: launched once for a transmitter, and gathered for each of its links.

use std::{
    collections::VecDeque,
    io::{self, Write},
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use channel::{db_to_power, power_to_db};
use raytrace::{Limits, Scene, Tail, TailOptics, TailProfile, TailSettings};
use scenario::{Link, Scenario, System};

use super::anchors::Anchors;

/// So many arrays' tails are kept, which is more than are ever at work at once.
const GATHERED: usize = 256;

/// How deep the exact paths of each of a scenario's transmitters go.
pub(super) struct Depths<'a> {
    pub(super) scenario: &'a Scenario,
    /// Those of the scenario's own scene, if it has a tail.
    optics: Option<TailOptics>,
    chosen: Vec<OnceLock<Limits>>,
    pub(super) anchors: Anchors,
}

impl<'a> Depths<'a> {
    pub(super) fn new(scenario: &'a Scenario) -> Self {
        let has_tail = scenario.has_remainder() || scenario.scene.scatters();
        let optics =
            (has_tail && !scenario.scene.surfaces().is_empty()).then(|| TailOptics::of(&scenario.scene, scenario.band));
        Self {
            scenario,
            optics,
            chosen: vec![OnceLock::new(); scenario.transmitters.len()],
            anchors: Anchors::new(scenario),
        }
    }

    pub(super) fn limits(&self, transmitter: usize) -> Limits {
        let Scenario { limits, scene, transmitters, .. } = self.scenario;
        let transmitter = self.anchors.of_transmitter(transmitter);
        let Some(optics) = self.optics.as_ref().filter(|_| self.scenario.chooses_depth()) else { return *limits };
        *self.chosen[transmitter].get_or_init(|| limits.deepened_for(scene, optics, transmitters[transmitter].position))
    }
}

/// The tails of a scenario's transmitters in one scene.
pub(super) struct Tails<'a> {
    pub(super) depths: Arc<Depths<'a>>,
    pub(super) scene: &'a Scene,
    /// None if there is no tail.
    pub(super) optics: Option<TailOptics>,
    /// A tail takes tens of megabytes, so only the latest is kept.
    latest: Mutex<Option<(usize, Arc<Tail>)>>,
    /// What the latest anchors of arrays have gathered.
    gathered: Mutex<VecDeque<(Link, TailProfile)>>,
}

impl<'a> Tails<'a> {
    pub(super) fn new(depths: Arc<Depths<'a>>, scene: &'a Scene) -> Self {
        let mut optics = depths.optics.clone();
        optics.iter_mut().for_each(|optics| optics.update(scene));
        let optics = optics.or_else(|| scene.scatters().then(|| TailOptics::of(scene, depths.scenario.band)));
        Self { depths, scene, optics, latest: Mutex::default(), gathered: Mutex::default() }
    }

    /// What arrives on a link. An array's elements share what their anchor gathers.
    pub(super) fn profile(&self, link: Link) -> Option<TailProfile> {
        let scenario = Some(self.depths.scenario).filter(|scenario| !scenario.is_on_one_spot(link))?;
        let (anchor, (from, to)) = (self.depths.anchors.of(scenario, link), scenario.ends(link));
        let gather = || Some(self.of(anchor.transmitter)?.profile(scenario.ends(anchor).1.position, &to.antenna));
        if anchor == link {
            return gather();
        }
        let gathered = || self.gathered.lock().unwrap_or_else(PoisonError::into_inner);
        let moved = |profile: &TailProfile| profile.moved([from.position, to.position]);
        let known = gathered().iter().find(|(known, _)| *known == anchor).map(|(_, profile)| moved(profile));
        known.or_else(|| {
            let profile = gather()?;
            let (own, mut gathered) = (moved(&profile), gathered());
            gathered.push_front((anchor, profile));
            gathered.truncate(GATHERED);
            Some(own)
        })
    }

    /// Launches under no lock: a launch is parallel, and a thread that waits inside it may take up
    /// another link that needs the same tail. At worst that tail is launched twice, with one result.
    pub(super) fn of(&self, transmitter: usize) -> Option<Arc<Tail>> {
        let (optics, scenario) = (self.optics.as_ref()?, self.depths.scenario);
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        latest().take_if(|(known, _)| *known != transmitter);
        if let Some((_, tail)) = latest().as_ref().filter(|(known, _)| *known == transmitter) {
            return Some(Arc::clone(tail));
        }
        let (from, mut settings): (_, TailSettings) = (&scenario.transmitters[transmitter], scenario.scattering);
        settings.beyond = scenario.has_remainder().then(|| self.depths.limits(transmitter));
        let tail = Arc::new(Tail::launch_with(self.scene, optics, from.position, &from.antenna, &settings));
        *latest() = Some((transmitter, Arc::clone(&tail)));
        Some(tail)
    }
}

/// What the rays add to a link on average, with the system's gain and delay. H(f) holds one realisation of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diffuse {
    /// Its mean power over the band, if any arrives.
    pub power_db: Option<f64>,
    /// Delays in seconds, each with the power per second there. Straight lines join them.
    pub profile: Vec<(f64, f64)>,
}

impl Diffuse {
    pub(super) fn new(profile: &TailProfile, system: System) -> Self {
        let gain = db_to_power(system.gain_db);
        Self {
            power_db: Some(power_to_db(profile.mean_power() * gain)).filter(|db| db.is_finite()),
            profile: profile.samples().map(|(delay_s, density)| (delay_s + system.delay_s, density * gain)).collect(),
        }
    }

    /// Writes the profile, one row for each delay.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "delay_s,power_per_s")?;
        self.profile.iter().try_for_each(|(delay_s, density)| writeln!(out, "{delay_s:.6e},{density:.6e}"))
    }
}
