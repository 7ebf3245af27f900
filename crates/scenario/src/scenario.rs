//! A scenario that has been validated.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use channel::Band;
use raytrace::{Antenna, Limits, Point, Scene, TailSettings, Vector};

use crate::{
    limits::MAX_PROBLEMS,
    palette::is_solid_plasterboard,
    settings::{Calibration, System, Tolerances},
    source::{Key, Problem, Source},
};

/// A little more than the least distance that the tracer takes.
const ONE_SPOT_M: f64 = 2.1e-5;

/// A scene, the antennas in it and the sweeps measured between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// The title of tables and reports.
    pub name: String,
    /// The frequencies of H(f).
    pub band: Band,
    /// How many interactions an exact path may have, unless [`Self::chooses_depth`].
    pub limits: Limits,
    /// Whether rays carry what lies beyond the exact paths. `None` leaves it to [`Self::has_remainder`].
    pub remainder: Option<bool>,
    /// Whether each element of an array is traced by itself. `None` leaves it to [`Self::moves_paths`].
    pub trace_each_element: Option<bool>,
    /// Paths this far below a link's strongest are dropped. Infinity drops none.
    pub cutoff_db: f64,
    /// How the tail is computed.
    pub scattering: TailSettings,
    /// The surfaces, with blocks and imports expanded, and their materials.
    pub scene: Scene,
    /// The transmitters, each with a name of its own. There is at least one.
    pub transmitters: Vec<Terminal>,
    /// The receivers, each with a name of its own. A scenario for maps may have none.
    pub receivers: Vec<Terminal>,
    /// What was measured. The files have not been opened.
    pub measurements: Vec<Measurement>,
    /// The gain and delay to apply to the simulation.
    pub system: System,
    /// Measured mean levels at or below this are left out.
    pub noise_floor_db: Option<f64>,
    /// The errors that a comparison may show.
    pub tolerances: Tolerances,
    /// What a calibration may change.
    pub calibration: Calibration,
    /// What the user should know of how the scenario was understood.
    pub notes: Vec<String>,
    /// Whether the text limits interactions, reflections or transmissions.
    pub(crate) sets_limits: bool,
    /// The transmitting and the receiving ones, as the text has them.
    pub(crate) arrays: [Vec<Device>; 2],
    pub(crate) source: Source,
    pub(crate) origins: Origins,
    /// What looked wrong in the imported files.
    pub(crate) doubts: Vec<(Key, String)>,
    /// The meshes, tables and patterns that were read.
    pub(crate) files_read: Vec<PathBuf>,
}

/// Where in the text each surface, terminal and measurement comes from.
#[derive(Clone, Debug)]
pub(crate) struct Origins {
    pub(crate) surfaces: Vec<Key>,
    /// The table of each run of transmitters and then of receivers, with the length of the run.
    pub(crate) terminals: Vec<(Key, usize)>,
    pub(crate) measurements: Vec<Key>,
}

/// An antenna in its place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Terminal {
    /// Its name.
    pub name: String,
    /// Where it is.
    pub position: Point,
    /// Its pattern, turned into place.
    pub antenna: Antenna,
    /// One standard deviation of the position, or zero if none is stated.
    pub position_uncertainty_m: f64,
    /// The gain that `[corrections]` adds to its links.
    pub gain_db: f64,
    /// What `[corrections]` has added to its position.
    pub shift_m: [f64; 3],
    /// How it moves, which gives each path a Doppler shift.
    pub velocity_m_s: Vector,
}

/// What stands at one end of some links: an array, or an antenna alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// An array's name is that of its position, to which the elements add their numbers.
    pub name: String,
    /// The indices of its antennas in [`Scenario::transmitters`] or [`Scenario::receivers`].
    pub elements: Range<usize>,
}

/// A transmitter and a receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    /// The index in [`Scenario::transmitters`].
    pub transmitter: usize,
    /// The index in [`Scenario::receivers`].
    pub receiver: usize,
}

/// The sweeps of one link, as [`instrument::load`] takes them, or its mean level alone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// Where they were measured.
    pub link: Link,
    /// Files or patterns, as seen from the working folder.
    pub files: Vec<PathBuf>,
    /// How to read and correct them, with the campaign's defaults filled in.
    pub options: instrument::Options,
    /// The mean level, where there is no file.
    pub power_db: Option<f64>,
    /// Whether the sweeps' level says anything.
    pub is_level_known: bool,
    /// Whether their delays count from a known time.
    pub is_timing_known: bool,
}

impl Scenario {
    /// Whether the depth of the exact paths is left open: neither the text nor a program has set a limit on it.
    pub fn chooses_depth(&self) -> bool {
        let depths = |limits: Limits| [limits.max_interactions, limits.max_reflections, limits.max_transmissions];
        !self.sets_limits && depths(self.limits) == depths(Limits::default()) && self.remainder != Some(false)
    }

    /// Whether H(f) holds every order of interaction.
    pub fn has_remainder(&self) -> bool {
        self.remainder.unwrap_or_else(|| self.chooses_depth())
    }

    /// Whether a link's ends are on one spot, where there is no field to give.
    pub fn is_on_one_spot(&self, link: Link) -> bool {
        self.distance_m(link) < ONE_SPOT_M
    }

    /// The names of the materials that are solid plasterboard thicker than any board, and so probably hollow.
    pub fn solid_plasterboard(&self) -> impl Iterator<Item = &str> {
        self.scene.materials().iter().filter(|it| is_solid_plasterboard(it)).map(|it| it.name.as_str())
    }

    /// Every link, by transmitter and then by receiver.
    pub fn links(&self) -> Vec<Link> {
        let from = |transmitter| (0..self.receivers.len()).map(move |receiver| Link { transmitter, receiver });
        (0..self.transmitters.len()).flat_map(from).collect()
    }

    /// The transmitter and the receiver of one of this scenario's links.
    pub fn ends(&self, link: Link) -> (&Terminal, &Terminal) {
        (&self.transmitters[link.transmitter], &self.receivers[link.receiver])
    }

    /// The straight distance between a link's ends.
    pub fn distance_m(&self, link: Link) -> f64 {
        let (transmitter, receiver) = self.ends(link);
        (receiver.position - transmitter.position).norm()
    }

    /// Reads the sweeps, and gives the reason for each measurement that cannot be used.
    pub fn unreadable_sweeps(&self) -> Vec<Problem> {
        let failures = self
            .measurements
            .iter()
            .zip(&self.origins.measurements)
            .filter(|(it, _)| it.power_db.is_none())
            .filter_map(|(it, key)| {
                Some((key.clone(), instrument::load(&it.files, &it.options, Some(self.band)).err()?.to_string()))
            });
        self.source.locate(failures.take(MAX_PROBLEMS).collect())
    }

    /// The file that it came from.
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// The TOML that it came from.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// Each string in [`Self::text`] that names files relative to the scenario: its bytes, with the quotes, and its value.
    pub fn file_references(&self) -> Vec<(Range<usize>, String)> {
        self.source.file_references()
    }

    /// The scenario's own file and every file that it names, none of which an output may replace.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let sweeps = self.measurements.iter().flat_map(|it| instrument::inputs(&it.files, &it.options));
        [self.source.path.clone()].into_iter().chain(self.files_read.iter().cloned()).chain(sweeps).collect()
    }
}
