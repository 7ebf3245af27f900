//! A path as people read it.

use std::io::{self, Write};

use channel::{Complex64, Frequency, SPEED_OF_LIGHT_M_S};
use files::csv_cell;
use raytrace::{InteractionKind, Path, Scene, Vector};
use scenario::System;
use serde::{Serialize, Serializer};

/// One path with its gain, its angles and the names of what it meets.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PathRecord {
    /// Its length at the speed of light, with the system's delay.
    pub delay_s: f64,
    /// How much later its pulse comes for being slower inside the walls that it goes through.
    pub wall_delay_s: f64,
    /// Its mean power over the band, with the antennas' and the system's gain; −∞ in an antenna's null.
    pub gain_db: f64,
    /// The frequency that the amplitude and the Doppler shift are for.
    #[serde(rename = "carrier_hz")]
    pub carrier: Frequency,
    /// Its term of H there, with the phase of its delay, the antennas and the system. It serialises as `[re, im]`.
    #[serde(serialize_with = "parts")]
    pub amplitude: Complex64,
    /// The shift that the antennas' velocities give it.
    pub doppler_hz: f64,
    /// Its geometric length.
    pub length_m: f64,
    /// Where it leaves the transmitter for.
    pub departure: Direction,
    /// Where it comes from, as the receiver sees it.
    pub arrival: Direction,
    /// What it meets, from the transmitter on.
    pub interactions: Vec<Encounter>,
}

/// A direction in the scene's axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Direction {
    /// From +x towards +y, between −180° and 180°.
    pub azimuth_deg: f64,
    /// Above the horizontal.
    pub elevation_deg: f64,
}

/// Where a path meets a surface.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Encounter {
    /// What happens there.
    #[serde(serialize_with = "kind_as_word")]
    pub kind: InteractionKind,
    /// The surface's name.
    pub surface: String,
    /// Its material's name.
    pub material: String,
    /// The point.
    pub point_m: [f64; 3],
}

impl PathRecord {
    /// All but its amplitude and its Doppler shift.
    pub(super) fn new(path: &Path, gain_db: f64, scene: &Scene, system: System, carrier: Frequency) -> Self {
        let interactions = path.interactions().iter().map(|interaction| {
            let surface = &scene.surfaces()[interaction.surface];
            Encounter {
                kind: interaction.kind,
                surface: surface.name.clone(),
                material: scene.materials()[surface.material].name.clone(),
                point_m: interaction.point.into(),
            }
        });
        Self {
            delay_s: path.delay_s() + system.delay_s,
            wall_delay_s: wall_delay_s(path, scene, carrier),
            gain_db: gain_db + system.gain_db,
            carrier,
            amplitude: Complex64::ZERO,
            doppler_hz: 0.0,
            length_m: path.length_m(),
            departure: Direction::of(path.departure()),
            arrival: Direction::of(path.arrival()),
            interactions: interactions.collect(),
        }
    }

    /// When its pulse shows in a delay profile.
    pub fn arrival_s(&self) -> f64 {
        self.delay_s + self.wall_delay_s
    }

    /// Its way in words, such as "north wall, then through door". A bare name is a reflection.
    pub fn route(&self) -> String {
        if self.interactions.is_empty() {
            return "line of sight".to_owned();
        }
        let step = |encounter: &Encounter| match encounter.kind {
            InteractionKind::Transmission => format!("through {}", encounter.surface),
            InteractionKind::Diffraction => format!("round {}", encounter.surface),
            _ => encounter.surface.clone(),
        };
        self.interactions.iter().map(step).collect::<Vec<_>>().join(", then ")
    }

    /// Writes one row for each path, with six columns for each of its interactions.
    pub fn write_csv(paths: &[Self], out: &mut dyn Write) -> io::Result<()> {
        let depth = paths.iter().map(|path| path.interactions.len()).max().unwrap_or(0);
        write!(out, "delay_s,wall_delay_s,gain_db,length_m,departure_azimuth_deg,departure_elevation_deg,")?;
        write!(out, "arrival_azimuth_deg,arrival_elevation_deg,interactions")?;
        for n in 1..=depth {
            write!(out, ",kind_{n},surface_{n},material_{n},x_{n}_m,y_{n}_m,z_{n}_m")?;
        }
        writeln!(out, ",carrier_hz,re,im,doppler_hz")?;
        for path in paths {
            let gain = if path.gain_db.is_finite() { format!("{:.4}", path.gain_db) } else { String::new() };
            write!(out, "{:.9e},{:.4e},{gain},{:.6}", path.delay_s, path.wall_delay_s, path.length_m)?;
            for direction in [path.departure, path.arrival] {
                write!(out, ",{:.4},{:.4}", direction.azimuth_deg, direction.elevation_deg)?;
            }
            write!(out, ",{}", path.interactions.len())?;
            for Encounter { kind, surface, material, point_m: [x, y, z] } in &path.interactions {
                write!(out, ",{},{},{},{x:.6},{y:.6},{z:.6}", word(*kind), csv_cell(surface), csv_cell(material))?;
            }
            let (gap, Complex64 { re, im }) = (",".repeat(6 * (depth - path.interactions.len())), path.amplitude);
            writeln!(out, "{gap},{},{re:.9e},{im:.9e},{:.6}", path.carrier.hz(), path.doppler_hz)?;
        }
        Ok(())
    }
}

/// The delay of the first pass through each wall, over that of the air which the wall replaces.
pub(crate) fn wall_delay_s(path: &Path, scene: &Scene, frequency: Frequency) -> f64 {
    let (mut direction, mut excess_m) = (path.departure(), 0.0);
    for (from, interaction) in path.points().zip(path.interactions()) {
        direction = (interaction.point - from).try_normalize(1e-9).unwrap_or(direction);
        if interaction.kind == InteractionKind::Transmission {
            let cos = direction.dot(&scene.surfaces()[interaction.surface].normal()).abs();
            excess_m += scene.stacks()[scene.stack_of(interaction.surface)].crossing_delay_m(frequency, cos);
        }
    }
    excess_m / SPEED_OF_LIGHT_M_S
}

impl Direction {
    /// The unit vector.
    pub fn unit(self) -> Vector {
        let (azimuth, elevation) = (self.azimuth_deg.to_radians(), self.elevation_deg.to_radians());
        Vector::new(azimuth.cos(), azimuth.sin(), 0.0) * elevation.cos() + Vector::z() * elevation.sin()
    }

    pub(crate) fn of(unit: Vector) -> Self {
        // Adding zero turns −0 into 0, which keeps a direction along −x at +180°.
        let azimuth_deg = (unit.y + 0.0).atan2(unit.x + 0.0).to_degrees();
        Self { azimuth_deg, elevation_deg: unit.z.atan2(unit.x.hypot(unit.y)).to_degrees() + 0.0 }
    }
}

fn word(kind: InteractionKind) -> &'static str {
    match kind {
        InteractionKind::Reflection => "reflection",
        InteractionKind::Transmission => "transmission",
        InteractionKind::Diffraction => "diffraction",
        _ => "interaction",
    }
}

fn parts<S: Serializer>(value: &Complex64, serializer: S) -> Result<S::Ok, S::Error> {
    [value.re, value.im].serialize(serializer)
}

fn kind_as_word<S: Serializer>(kind: &InteractionKind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(word(*kind))
}
