//! Validates `[antennas]`, and turns an antenna into place.

use std::{collections::BTreeMap, path::Path};

use channel::Band;
use import::Fault;
use raytrace::{Antenna, Mismatch, Pattern, Polarization, Vector};

use crate::{
    context::Context,
    geometry::SLIVER_M,
    source::Key,
    typed::{self, BUILT_IN_ANTENNAS, Scalar},
};

/// An antenna before it is mounted.
#[derive(Clone, Default)]
struct Model {
    pattern: Pattern,
    polarization: Option<Polarization>,
    mismatch: Option<Mismatch>,
}

impl Model {
    fn built_in(name: &str) -> Option<Self> {
        let pattern = match name {
            "isotropic" => Pattern::Isotropic,
            "short_dipole" => Pattern::ShortDipole,
            "half_wave_dipole" => Pattern::HalfWaveDipole,
            "biconical" => Pattern::biconical(),
            _ => return None,
        };
        Some(Self { pattern, ..Self::default() })
    }

    fn antenna(self, axis: Vector) -> Antenna {
        let mut antenna = Antenna::new(self.pattern, axis);
        if let Some(polarization) = self.polarization {
            antenna = antenna.with_polarization(polarization);
        }
        if let Some(mismatch) = self.mismatch {
            antenna = antenna.with_mismatch(mismatch);
        }
        antenna
    }
}

/// The scenario's own antennas.
pub(super) struct Catalogue(BTreeMap<String, Model>);

/// What the terminals of one table share. With `look_at`, each of them still faces its own way.
pub(super) struct Mount {
    antenna: Antenna,
    facing: Option<Vector>,
    roll_deg: Option<f64>,
}

impl Catalogue {
    pub(super) fn new(typed: &BTreeMap<String, typed::Antenna>, band: Option<Band>, cx: &mut Context) -> Self {
        let model = |(name, typed): (&String, &typed::Antenna)| {
            let key = Key::top("antennas").field(name.clone());
            let (pattern, stated) = match (&typed.pattern, &typed.kind) {
                (Some(file), None) if !is_shaped(typed) => tabulated(&key, typed, file, cx),
                _ => pattern(&key, typed, cx).map(|pattern| (pattern, None)),
            }
            .unwrap_or_default();
            let model = Model {
                pattern,
                polarization: polarization(&key, &typed.polarization, cx).or(stated),
                mismatch: typed.s11.as_ref().and_then(|file| {
                    let mismatch = read_mismatch(&cx.input(file));
                    cx.accept(&key.field("s11"), mismatch)
                }),
            };
            band.map(|band| cx.accept(&key, model.clone().antenna(Vector::z()).covers(band)));
            (name.clone(), model)
        };
        Self(typed.iter().map(model).collect())
    }

    pub(super) fn mount(&self, key: &Key, typed: &typed::Terminal, cx: &mut Context) -> Option<Mount> {
        let name = typed.antenna.as_deref().unwrap_or("isotropic");
        let model = self.0.get(name).cloned().or_else(|| Model::built_in(name)).or_else(|| {
            if name.eq_ignore_ascii_case("dipole") {
                return cx.refuse(&key.field("antenna"), "say which dipole: `half_wave_dipole` or `short_dipole`");
            }
            cx.unknown(
                &key.field("antenna"),
                "antenna",
                name,
                self.0.keys().map(String::as_str).chain(BUILT_IN_ANTENNAS),
            )
        });
        let own_polarization = polarization(key, &typed.polarization, cx);
        let roll_deg = cx.within(key, "roll_deg", typed.roll_deg, -360.0..=360.0);

        let azimuth = cx.angle(key, "azimuth_deg", typed.azimuth_deg);
        let elevation = cx.within(key, "elevation_deg", typed.elevation_deg, -90.0..=90.0).unwrap_or(0.0).to_radians();
        let facing = typed
            .azimuth_deg
            .or(typed.elevation_deg)
            .map(|_| Vector::new(elevation.cos() * azimuth.cos(), elevation.cos() * azimuth.sin(), elevation.sin()));
        if facing.is_some() && typed.look_at.is_some() {
            cx.mistake(&key.field("look_at"), "`look_at` and the angles both aim the antenna; keep one of the two");
        }
        let axis = typed.axis.map_or(Vector::z(), |axis| axis.0.into());
        if !axis.amax().is_normal() {
            return cx.refuse(&key.field("axis"), "`axis` has no direction; give one such as [0, 0, 1]");
        }
        let model = model?;
        let model = Model { polarization: own_polarization.or(model.polarization), ..model };
        Some(Mount { antenna: model.antenna(axis / axis.amax()), facing, roll_deg })
    }
}

impl Mount {
    /// The antenna of a terminal from which its `look_at` lies `towards`.
    pub(super) fn aimed(&self, key: &Key, towards: Option<Vector>, cx: &mut Context) -> Option<Antenna> {
        let mut antenna = self.antenna.clone();
        if let Some(direction) = towards.or(self.facing) {
            if direction.norm() < SLIVER_M {
                return cx
                    .refuse(&key.field("look_at"), "the antenna would look at its own position; name another place");
            }
            antenna = antenna.facing(direction);
        }
        Some(self.roll_deg.into_iter().fold(antenna, Antenna::rolled))
    }
}

fn is_shaped(typed: &typed::Antenna) -> bool {
    typed.gain_dbi.is_some() || typed.beamwidth_deg.is_some() || typed.front_to_back_db.is_some()
}

/// The pattern in a file, and the polarisation that the file states.
fn tabulated(
    key: &Key,
    typed: &typed::Antenna,
    file: &str,
    cx: &mut Context,
) -> Option<(Pattern, Option<Polarization>)> {
    let path = cx.input(file);
    let table = cx.accept(&key.field("pattern"), import::pattern::read(&path))?;
    let stated = table.polarization.unwrap_or_else(|fault| {
        if typed.polarization.is_none() {
            cx.note(format!("{}; it is taken as vertical unless you set `polarization`", fault.in_file(&path)));
        }
        None
    });
    Some((table.pattern, stated))
}

fn pattern(key: &Key, typed: &typed::Antenna, cx: &mut Context) -> Option<Pattern> {
    let beamwidths = typed.beamwidth_deg.as_ref().map(|widths| &widths.0[..]);
    match (typed.kind.as_deref(), &typed.pattern) {
        (Some("directional"), None) => {
            let beamwidths = match beamwidths {
                None => None,
                Some(&[both]) => Some([both; 2]),
                Some(&[horizontal, vertical]) => Some([horizontal, vertical]),
                Some(_) => {
                    return cx.refuse(&key.field("beamwidth_deg"), "give one beamwidth, or [horizontal, vertical]");
                }
            };
            cx.accept(key, Pattern::directional(typed.gain_dbi, beamwidths, typed.front_to_back_db))
        }
        (Some("omnidirectional"), None) => match (beamwidths, typed.front_to_back_db) {
            (None | Some([_]), None) => {
                cx.accept(key, Pattern::omnidirectional(typed.gain_dbi, beamwidths.map(|width| width[0])))
            }
            _ => cx.refuse(
                key,
                "an omnidirectional antenna has one `beamwidth_deg`, the vertical one, and no `front_to_back_db`",
            ),
        },
        (Some(name), None) if Model::built_in(name).is_none() => cx.unknown(
            &key.field("type"),
            "type",
            name,
            BUILT_IN_ANTENNAS.into_iter().chain(["directional", "omnidirectional"]),
        ),
        _ if is_shaped(typed) => cx
            .refuse(key, "a gain or a beamwidth needs type = \"directional\" or \"omnidirectional\", and no `pattern`"),
        (Some(name), None) => Model::built_in(name).map(|model| model.pattern),
        _ => cx.refuse(key, "an antenna needs either a `type` or a `pattern` file"),
    }
}

fn polarization(table: &Key, typed: &Option<Scalar>, cx: &mut Context) -> Option<Polarization> {
    cx.accept(&table.field("polarization"), typed.as_ref()?.to_string().parse())
}

/// The mismatch in a sweep of S11, in any format that an instrument's sweep can have.
fn read_mismatch(path: &Path) -> Result<Mismatch, String> {
    let mut options = instrument::Options::default();
    options.parameter = Some("S11".to_owned());
    let sweep = instrument::read(&[path.to_owned()], &options).map_err(|error| error.to_string())?;
    let is_placeholder = sweep.warnings().iter().any(|warning| warning.kind == instrument::WarningKind::Placeholder);
    if is_placeholder || sweep.unit() != "dB" {
        let message = "the file holds no measured S11; save the antenna's reflection as a one-port file";
        return Err(Fault::new(message).in_file(path));
    }
    let reflections = sweep.frequencies().zip(sweep.values().iter().map(|value| value.norm()));
    Mismatch::new(reflections).map_err(|error| Fault::new(error).in_file(path))
}
