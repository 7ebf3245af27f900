//! `feixe calibrate`, on synthetic campaigns whose truth is known.

mod inputs;
mod output;
mod recovery;

use std::{f64::consts::TAU, fmt::Write};

use num_complex::Complex64;
use serde_json::Value;

use crate::support::Scratch;

const RECEIVERS: usize = 12;

const TRUTH: &str = r#"
system = { gain_db = -4.0, delay = "12.3 ns" }
materials.shell = { permittivity = 7.0, conductivity = 0.3, thickness = 0.25 }
materials.deck = { permittivity = 4.0, conductivity = 0.15, thickness = 0.3 }
materials.screen = { permittivity = 3.4, conductivity = 0.06, thickness = 0.08 }
materials.far = { permittivity = 9.0, conductivity = 0.2, thickness = 0.1 }
"#;

const GUESS: &str = r#"
materials.shell = { permittivity = 5.0, conductivity = 0.15, thickness = 0.25 }
materials.deck = { permittivity = 5.0, conductivity = 0.1, thickness = 0.3 }
materials.screen = { permittivity = 2.7, conductivity = 0.03, thickness = 0.08 }
materials.far = { permittivity = 4.0, conductivity = 0.05, thickness = 0.1 }
"#;

/// Two rooms parted by a `screen`, and a panel of `far` that no wave reaches. The receivers stand up
/// to `astray_m` from their places.
fn rooms(materials: &str, astray_m: f64) -> String {
    let mut text = format!(
        r#"{materials}
[band]
start = "2 GHz"
stop = "3.5 GHz"
points = 401

[solver]
max_interactions = 3
max_diffractions = 0

[scattering]
rays = 2048

[[transmitters]]
name = "tx"
position = [1.3, 1.6, 1.5]
"#
    );
    let mut surface = |material: &str, vertices: [[f64; 3]; 4]| {
        writeln!(text, "\n[[surfaces]]\nmaterial = \"{material}\"\nvertices = {vertices:?}").unwrap();
    };
    for z in [0.0, 3.0] {
        surface("deck", [[0.0, 0.0, z], [10.0, 0.0, z], [10.0, 6.0, z], [0.0, 6.0, z]]);
    }
    let walls = [
        ("shell", [0.0, 0.0, 10.0, 0.0]),
        ("shell", [10.0, 0.0, 10.0, 6.0]),
        ("shell", [10.0, 6.0, 0.0, 6.0]),
        ("shell", [0.0, 6.0, 0.0, 0.0]),
        ("screen", [5.5, 0.0, 5.5, 6.0]),
        ("far", [40.0, 0.0, 41.0, 0.3]),
    ];
    for (material, [x0, y0, x1, y1]) in walls {
        surface(material, [[x0, y0, 0.0], [x1, y1, 0.0], [x1, y1, 3.0], [x0, y0, 3.0]]);
    }
    let mut random = Random::new(7);
    for index in 0..RECEIVERS {
        let place = [2.6 + 2.1 * (index % 4) as f64, 0.9 + 2.0 * (index / 4) as f64, 0.8 + 0.12 * index as f64];
        let position = place.map(|metres| metres + astray_m * (2.0 * random.uniform() - 1.0));
        writeln!(text, "\n[[receivers]]\nname = \"r{index}\"\nposition = {position:?}").unwrap();
    }
    text
}

struct Random(u64);

impl Random {
    /// The tests hold for any draw of noise and positions. `FEIXE_DRAW=1` and up give others.
    fn new(stream: u64) -> Self {
        let draw: u64 = std::env::var("FEIXE_DRAW").map_or(0, |draw| draw.parse().unwrap());
        Self(stream.wrapping_add(draw.wrapping_mul(0x9e37_79b9_7f4a_7c15)))
    }

    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }
}

/// Simulates `truth` into `lab/sweeps`, with noise at −80 dB, and writes `lab/room.toml` with the
/// `guess` and so many of the sweeps.
fn campaign(truth: &str, guess: &str, sweeps: usize) -> Scratch {
    let (scratch, mut random, mut room) = (Scratch::new(), Random::new(1), rooms(guess, 0.0));
    scratch.write("truth.toml", truth);
    scratch.run(&["simulate", "truth.toml", "--out", "clean"]).succeeded();
    for index in 0..sweeps {
        let mut noisy = String::from("# Hz S RI R 50\n");
        for line in scratch.read(&format!("clean/tx_r{index}.s2p")).lines().filter(|line| !line.starts_with(['!', '#']))
        {
            let row: Vec<f64> = line.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
            let noise = Complex64::from_polar(1e-4 * (-random.uniform().ln()).sqrt(), TAU * random.uniform());
            let Complex64 { re, im } = Complex64::new(row[3], row[4]) + noise;
            writeln!(noisy, "{} 0 0 {re} {im} {re} {im} 0 0", row[0]).unwrap();
        }
        scratch.write(&format!("lab/sweeps/r{index}.s2p"), noisy);
        writeln!(room, "\n[[measurements]]\nreceiver = \"r{index}\"\nfile = 'sweeps/r{index}.s2p' # sweep {index}")
            .unwrap();
    }
    scratch.write("lab/room.toml", room);
    scratch
}

fn calibrate(scratch: &Scratch, flags: &[&str]) -> Value {
    scratch.run(&[&["calibrate", "lab/room.toml", "--out", "lab/fitted.toml", "--json"], flags].concat()).json()
}

/// The parameter of a material, or with "" that of the system.
fn parameter<'a>(result: &'a Value, material: &str, quantity: &str) -> &'a Value {
    let is_it = |it: &&Value| it["material"].as_str().unwrap_or("") == material && it["quantity"] == quantity;
    result["parameters"].as_array().unwrap().iter().find(is_it).unwrap()
}

fn value(result: &Value, material: &str, quantity: &str) -> f64 {
    parameter(result, material, quantity)["value"].as_f64().unwrap()
}

fn rmse_db(result: &Value, model: &str) -> f64 {
    result["errors"][model]["power_rmse_db"].as_f64().unwrap()
}

/// The steps of the ladder that the fit has kept.
fn kept(result: &Value) -> Vec<&str> {
    let rungs = result["ladder"].as_array().unwrap().iter().skip(1).filter(|rung| rung["kept"] == true);
    rungs.map(|rung| rung["step"].as_str().unwrap()).collect()
}
