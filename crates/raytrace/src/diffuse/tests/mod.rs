//! The tail against closed forms and conservation laws.

mod handover;
mod realisation;
mod scattering;

use std::f64::consts::PI;

use channel::{Complex64, Frequency, Response, SPEED_OF_LIGHT_M_S};

use super::*;
use crate::{Clutter, Lobe, Material, Medium, Side, Surface, Vector};

const ROOM: [f64; 3] = [6.0, 4.5, 3.0];
const VOLUME_M3: f64 = ROOM[0] * ROOM[1] * ROOM[2];
const AREA_M2: f64 = 2.0 * (ROOM[0] * ROOM[1] + ROOM[1] * ROOM[2] + ROOM[0] * ROOM[2]);
const POINTS: usize = 401;
const FROM: Point = Point::new(1.3, 1.1, 1.4);
const TO: Point = Point::new(4.4, 3.0, 1.7);

fn band() -> Band {
    Band::new(Frequency::from_hz(2.0e9), Frequency::from_hz(2.4e9), POINTS).unwrap()
}

fn rough(mut material: Material, scattering: f64) -> Material {
    material.scattering = scattering;
    material
}

fn wall(permittivity: f64, conductivity_s_m: f64, scattering: f64) -> Material {
    rough(Material::slab("wall", Medium::constant(permittivity, conductivity_s_m), 0.15), scattering)
}

fn metal(scattering: f64) -> Material {
    rough(Material::perfect_conductor("metal"), scattering)
}

/// The room's cross-section at right angles to an axis.
fn section(axis: usize, at_m: f64, material: usize) -> Surface {
    let corner = |[u, v]: [f64; 2]| {
        let mut point = Point::origin();
        point[axis] = at_m;
        point[(axis + 1) % 3] = u * ROOM[(axis + 1) % 3];
        point[(axis + 2) % 3] = v * ROOM[(axis + 2) % 3];
        point
    };
    Surface::new("wall", material, [[0., 0.], [1., 0.], [1., 1.], [0., 1.]].map(corner).into())
}

/// A closed room of the first material, parted at x = 3 m by the second if there is one.
fn room(materials: &[Material]) -> Scene {
    let shell = (0..3).flat_map(|axis| [0.0, ROOM[axis]].map(|at_m| section(axis, at_m, 0)));
    Scene::new(shell.chain(materials.get(1).map(|_| section(0, 3.0, 1))).collect(), materials.into()).unwrap()
}

/// Places all over the room.
fn places() -> [Point; 12] {
    std::array::from_fn(|at| {
        Point::new(0.8 + 1.5 * (at % 4) as f64, 0.7 + 1.5 * (at / 4) as f64, 0.6 + 0.15 * at as f64)
    })
}

fn launch(scene: &Scene, rays: usize) -> Tail {
    let settings = TailSettings { rays, max_delay_s: 400e-9, ..TailSettings::default() };
    Tail::launch(scene, band(), FROM, &Antenna::default(), &settings).unwrap()
}

fn profile(tail: &Tail, to: Point) -> TailProfile {
    tail.profile(to, &Antenna::default())
}

fn power_between(profile: &TailProfile, start_ns: usize, end_ns: usize) -> f64 {
    profile.binned(1e-9, band(), &[1.0 / POINTS as f64; POINTS])[start_ns..end_ns].iter().sum()
}

fn realise(profile: &TailProfile, band: Band) -> Response {
    let mut response = Response::from_fn(band, |_| Complex64::ZERO);
    profile.add_to(&mut response);
    response
}

fn aperture_m2() -> f64 {
    band().frequencies().map(|f| f.wavelength_m().powi(2) / (4.0 * PI)).sum::<f64>() / band().points() as f64
}

/// What one polarisation receives in some nanoseconds if all the transmitted energy fills the room.
fn power_of_a_full_room(nanoseconds: usize) -> f64 {
    0.5 * aperture_m2() * SPEED_OF_LIGHT_M_S * nanoseconds as f64 * 1e-9 / VOLUME_M3
}

#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!((value / expected - 1.0).abs() < tolerance, "{value:e} is {:.3} times {expected:e}", value / expected);
}
