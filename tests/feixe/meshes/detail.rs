//! What is flat to a wave is one mirror, and what is curved reflects as geometrical optics says, however it is meshed.

use std::f64::consts::PI;

use channel::{SPEED_OF_LIGHT_M_S, power_to_db};
use raytrace::{Synthesizer, Tail, Tracer};
use scenario::Scenario;

use super::{
    antennas, assert_within, links, project,
    shapes::{Face, cuboid, divided, noisy, obj, patch, sphere},
};

const FROM: [f64; 3] = [3.0, 0.3, 0.2];
const TO: [f64; 3] = [3.0, -0.3, 0.2];

/// The expected power of all that a metal thing sends back at 3 GHz: its exact paths and its rays.
fn echo_db(faces: &[Face]) -> f64 {
    let keys =
        "band = { start = 2.9e9, stop = 3.1e9, points = 21 }\nmeshes = [{ file = 'a.obj', material = 'sheet_metal' }]";
    let scratch = project(&(antennas(FROM, &[TO]) + keys), &obj(faces, 6));
    let scenario = Scenario::load(scratch.path("room.toml")).unwrap();
    let (scene, antenna) = (&scenario.scene, &scenario.transmitters[0].antenna);
    let mut paths = Tracer::new(scene, scenario.limits).unwrap().trace(FROM.into(), &[TO.into()]).unwrap().remove(0);
    paths.retain(|path| !path.interactions().is_empty());
    let exact = Synthesizer::new(scene, scenario.band).response(&paths, antenna, antenna).mean_power();
    let tail = Tail::launch(scene, scenario.band, FROM.into(), antenna, &scenario.scattering);
    power_to_db(exact + tail.map_or(0.0, |tail| tail.profile(TO.into(), antenna).mean_power()))
}

fn friis_db(distance_m: f64) -> f64 {
    2.0 * power_to_db(SPEED_OF_LIGHT_M_S / (4.0 * PI * 3e9 * distance_m))
}

#[test]
fn a_noisy_plate_never_echoes_above_a_mirror() {
    let mirror_db = friis_db(2.0 * 3.0_f64.hypot(0.3));
    for steps in [4, 12, 70] {
        for rms_m in [1e-4, 1e-3, 4e-3, 1e-2, 3e-2] {
            let plate = noisy(&patch([steps; 2], |u, v| [0.0, 4.0 * u - 2.0, 4.0 * v - 2.0]), rms_m);
            let excess_db = echo_db(&plate) - mirror_db;
            assert!(excess_db < 1.0 && (rms_m > 1e-3 || excess_db > -1.0), "{steps} steps, {rms_m} m: {excess_db} dB");
        }
    }
}

#[test]
fn a_sphere_echoes_as_geometrical_optics_says_at_every_fineness() {
    for radius_m in [0.25, 1.0] {
        // The reflected wavefront's radii of curvature, in and across the plane of incidence.
        let (height_m, aside_m) = (3.0_f64.hypot(0.2) - radius_m, 0.3);
        let leg_m = height_m.hypot(aside_m);
        let radii_m = [height_m / leg_m, leg_m / height_m].map(|cos| 1.0 / (1.0 / leg_m + 2.0 / (radius_m * cos)));
        let expected_db = friis_db(leg_m) + power_to_db(radii_m.iter().map(|rho| rho / (rho + leg_m)).product());
        let found_db = [4, 6, 12, 32, 80].map(|parallels| echo_db(&sphere(radius_m, parallels)));
        assert_within(&found_db, &[expected_db; 5], 3.0, &format!("a radius of {radius_m} m"));
    }
}

#[test]
fn a_scanned_room_is_the_room() {
    let keys = "solver.max_interactions = 4\nmeshes = [{ file = 'a.obj', material = 'concrete_wall' }]";
    let scenario = antennas([1.1, 1.4, 1.2], &[[3.7, 2.9, 1.7]]) + keys;
    let figures = |faces: &[Face]| {
        let link = &links(&project(&scenario, &obj(faces, 4)))[0];
        [link["power_db"].as_f64().unwrap(), power_to_db(link["profile"]["rms_delay_spread_s"].as_f64().unwrap())]
    };
    let room = cuboid([0.0; 3], [5.0, 4.0, 2.7]);
    for (steps, rms_m) in [(8, 0.002), (8, 0.01), (40, 0.01), (40, 0.015)] {
        assert_within(
            &figures(&noisy(&divided(&room, steps), rms_m)),
            &figures(&room),
            0.5,
            &format!("{steps} steps, {rms_m} m"),
        );
    }
}
