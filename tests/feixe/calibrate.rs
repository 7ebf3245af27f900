//! `feixe calibrate`, on synthetic campaigns whose materials are known.

use std::{f64::consts::TAU, fmt::Write};

use num_complex::Complex64;
use scenario::Scenario;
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
    /// The tests hold for one draw of noise and positions. `FEIXE_DRAW=1` and up give others, to see how the fit scatters.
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

/// Checks every material parameter that is called determined against the truth, and returns their names.
fn determined(scratch: &Scratch, result: &Value) -> Vec<String> {
    let (truth, mut names) = (Scenario::load(scratch.path("truth.toml")).unwrap(), Vec::new());
    let mut wrong = Vec::new();
    for material in truth.scene.materials() {
        let medium = material.layers[0].medium;
        let known = [medium.permittivity, medium.conductivity_s_m, material.scattering];
        for (quantity, known) in ["permittivity", "conductivity", "scattering"].into_iter().zip(known) {
            let fitted = parameter(result, &material.name, quantity);
            println!("{known}: {fitted}");
            if fitted["status"] == "determined" {
                let is_close = (value(result, &material.name, quantity) / known - 1.0).abs() < 0.1;
                wrong.extend((!is_close).then(|| format!("{fitted}, not {known}")));
                names.push(format!("{} {quantity}", material.name));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    names
}

#[test]
fn known_materials_gain_and_delay_are_recovered_from_noisy_sweeps() {
    let scratch = campaign(&rooms(TRUTH, 0.0), GUESS, RECEIVERS);
    let result = calibrate(&scratch, &[]);
    let determined = determined(&scratch, &result);
    for name in ["shell permittivity", "deck permittivity", "screen permittivity", "screen conductivity"] {
        assert!(determined.iter().any(|it| it == name), "{name} is not among {determined:?}");
    }
    assert!((value(&result, "", "gain") + 4.0).abs() < 0.1);
    assert!((value(&result, "", "delay") - 12.3e-9).abs() < 0.05e-9);
    assert_eq!(parameter(&result, "far", "permittivity")["status"], "undetermined");
    assert!((value(&result, "far", "permittivity") - 4.0).abs() < 0.05);
    assert!(
        rmse_db(&result, "before") > 3.0
            && rmse_db(&result, "after") < 0.1
            && rmse_db(&result, "cross_validated") < 0.15
    );
}

#[test]
fn centimetre_errors_in_the_positions_do_not_mislead_the_fit() {
    let scratch = campaign(&rooms(TRUTH, 0.05), GUESS, RECEIVERS);
    let result = calibrate(&scratch, &["--leave-out", "nothing"]);
    assert!(determined(&scratch, &result).contains(&"screen conductivity".to_owned()));
    assert_eq!(result["coherent"], false);
    assert!((value(&result, "", "gain") + 4.0).abs() < 0.4);
}

#[test]
fn scattering_is_recovered() {
    let truth = TRUTH.replace("thickness = 0.25", "thickness = 0.25, scattering = 0.7");
    let scratch = campaign(&rooms(&truth, 0.0), GUESS, RECEIVERS);
    let result = calibrate(&scratch, &["--leave-out", "nothing"]);
    determined(&scratch, &result);
    assert!((value(&result, "shell", "scattering") - 0.7).abs() < 0.07);
    assert!(value(&result, "deck", "scattering") < 0.3);
}

#[test]
fn pinned_values_stay_bounds_hold_and_thickness_is_fitted_on_request() {
    let guess = TRUTH.replace("0.08", "0.06").replace("7.0", "5.0")
        + r#"
[calibration]
gain_db = "fixed"
delay = "fixed"
permittivity = "fixed"
conductivity = "fixed"
scattering = "fixed"
materials.shell = { permittivity = [4, 6.8], thickness = "fixed" }
"#;
    let scratch = campaign(&rooms(TRUTH, 0.0), &guess, 4);
    let result = calibrate(&scratch, &["--thickness"]);
    assert_eq!(parameter(&result, "shell", "permittivity")["status"], "at_bound");
    assert_eq!(parameter(&result, "", "delay")["status"], "fixed");
    assert!((value(&result, "screen", "thickness") / 0.08 - 1.0).abs() < 0.05);
    assert!(rmse_db(&result, "cross_validated") < rmse_db(&result, "before"));
    let fitted = scratch.read("lab/fitted.toml");
    assert!(
        fitted.contains("materials.shell = { permittivity = 6.8, conductivity = 0.3, thickness = 0.25 }"),
        "{fitted}"
    );
    assert!(fitted.contains(r#"system = { gain_db = -4.0, delay = "12.3 ns" }"#));
}

#[test]
fn the_fitted_scenario_keeps_comments_finds_its_files_and_holds_the_fitted_values() {
    let guess = r#"# Surveyed in May.
[materials.shell]  # the outer walls
# From the drawings.
like = "cavity_wall"  # probably

[materials.far]
itu = "wood"
permittivity = 2.5  # a guess
thickness = 0.05

[[materials.deck.layers]]
itu = "vinyl_tile"
thickness = 0.004

[[materials.deck.layers]]  # structural
itu = "concrete"
thickness = 0.3
"#;
    let scratch = campaign(&rooms(TRUTH, 0.0), guess, 4);
    let room = scratch.read("lab/room.toml").replace("\"screen\"", "\"stud_partition\"").replace('\n', "\r\n");
    scratch.write("lab/room.toml", &room);
    let out = "results/new/fitted.toml";
    let result = scratch.run(&["calibrate", "lab/room.toml", "--out", out, "--json", "--leave-out", "nothing"]).json();
    assert_eq!(scratch.read("lab/room.toml"), room);

    let text = scratch.read(out);
    for comment in room.lines().filter_map(|line| line.find('#').map(|start| &line[start..])) {
        assert!(text.contains(comment), "`{comment}` is lost from:\n{text}");
    }
    let fitted = Scenario::load(scratch.path(out)).unwrap();
    assert_eq!(fitted.system.gain_db, value(&result, "", "gain"));
    assert!((fitted.system.delay_s - value(&result, "", "delay")).abs() < 1e-15);
    for parameter in &result["parameters"].as_array().unwrap()[2..] {
        let material = fitted.scene.materials().iter().find(|it| parameter["material"] == it.name).unwrap();
        let last = parameter["layers"].as_array().unwrap().last().map_or(1, |layer| layer.as_u64().unwrap());
        let medium = material.layers[last as usize - 1].medium;
        let written = match parameter["quantity"].as_str().unwrap() {
            "permittivity" => medium.permittivity,
            "conductivity" => medium.conductivity_s_m,
            _ => material.scattering,
        };
        assert_eq!(parameter["value"], written, "{parameter}");
    }
    for link in scratch.run(&["compare", out, "--json"]).json()["links"].as_array().unwrap() {
        let [simulated, measured] = ["simulated", "measured"].map(|side| link[side]["power_db"].as_f64().unwrap());
        assert!((simulated - measured).abs() < 1.5, "{simulated} against {measured} dB");
    }
}

#[test]
fn sweeps_without_phase_give_the_gain() {
    let scratch = campaign(&rooms(TRUTH, 0.0), &TRUTH.replace("-4.0", "20.0"), 6);
    for index in 0..6 {
        scratch.run(&["convert", &format!("lab/sweeps/r{index}.s2p"), "complex.csv"]).succeeded();
        let complex = scratch.read("complex.csv");
        let rows = complex.lines().filter(|line| !line.starts_with('#')).map(|line| line.rsplit_once(',').unwrap().0);
        scratch.write(&format!("lab/sweeps/r{index}.csv"), rows.collect::<Vec<_>>().join("\n"));
    }
    scratch.write("lab/room.toml", scratch.read("lab/room.toml").replace(".s2p", ".csv"));
    let result = calibrate(&scratch, &["--leave-out", "nothing"]);
    assert!((value(&result, "", "gain") + 4.0).abs() < 1.0);
    assert_eq!(parameter(&result, "", "delay")["status"], "undetermined");
    assert_eq!(result["errors"]["after"]["delay_spread_error"], Value::Null);
}

#[test]
fn the_result_is_the_same_on_any_threads_and_a_bad_sweep_is_reported() {
    let scratch = campaign(&rooms(TRUTH, 0.0), GUESS, 3);
    scratch.write("lab/sweeps/r1.s2p", "# Hz S RI R 50\n2e9 0 0 oops\n");
    let [one, two] = ["1", "2"].map(|threads| {
        let run = scratch.run(&[
            "calibrate",
            "lab/room.toml",
            "--out",
            "f.toml",
            "--threads",
            threads,
            "--leave-out",
            "nothing",
        ]);
        let printed = run.stdout.clone();
        run.refused(&["r1.s2p"]);
        (printed, scratch.read("f.toml"))
    });
    assert!(one.0.contains("permittivity") && one.0.contains("r2"));
    assert_eq!(one, two);
}

#[test]
fn what_cannot_be_calibrated_is_refused() {
    let scratch = campaign(&rooms(TRUTH, 0.0), GUESS, 1);
    scratch.run(&["calibrate", "truth.toml", "--out", "f.toml"]).refused(&["truth.toml", "[[measurements]]"]);
    for input in ["lab/room.toml", "lab/sweeps/r0.s2p"] {
        scratch.run(&["calibrate", "lab/room.toml", "--out", input]).refused(&[input]);
    }
    let mut random = Random::new(3);
    let mut row =
        |index| format!("{} {} {}\n", 2e9 + 3.75e6 * f64::from(index), random.uniform() - 0.5, random.uniform() - 0.5);
    scratch.write("lab/sweeps/r0.s2p", format!("frequency_hz re im\n{}", (0..401).map(&mut row).collect::<String>()));
    scratch.run(&["calibrate", "lab/room.toml", "--out", "f.toml"]).refused(&["r0.s2p", "noise"]);
    assert!(!scratch.path("f.toml").exists());
}
