//! `feixe simulate`, against the closed forms of free space and of one mirror.

use std::f64::consts::{PI, TAU};

use channel::{Band, Complex64, SPEED_OF_LIGHT_M_S, power_to_db};
use serde_json::Value;

use crate::support::{Scratch, assert_near};

pub(crate) const TWO_WALLS: &str = include_str!("../data/two_walls.toml");
pub(crate) const ODD_NAMES: &str = include_str!("../data/odd_names.toml");

pub(crate) fn scratch_with(scenario: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("room.toml", scenario);
    scratch
}

/// Friis's law, averaged over the default band.
pub(crate) fn free_space_db(distance_m: f64) -> f64 {
    let powers = Band::default().frequencies().map(|f| (f.wavelength_m() / (4.0 * PI * distance_m)).powi(2));
    power_to_db(powers.sum::<f64>() / Band::default().points() as f64)
}

/// A transmitter at the origin, and receivers at these distances along x.
pub(crate) fn free_space(distances_m: impl IntoIterator<Item = f64>) -> String {
    let receiver = |(x, n): (f64, u32)| format!("[[receivers]]\nname = 'r{n}'\nposition = [{x}, 0, 0]\n");
    let receivers: String = distances_m.into_iter().zip(1..).map(receiver).collect();
    format!("[[transmitters]]\nname = 'tx'\nposition = [0, 0, 0]\n{receivers}")
}

#[test]
fn free_space_follows_friis_with_an_exponent_of_two() {
    let json = scratch_with(&free_space([1.0, 3.0, 20.0])).run(&["simulate", "room.toml", "--json"]).json();
    assert_eq!(json["version"], 1);
    assert_eq!((&json["links"][1]["receiver"], &json["links"][1]["paths"]), (&"r2".into(), &1.into()));
    assert_near(&json["links"][1]["distance_m"], 3.0, 1e-12);
    assert_near(&json["links"][1]["power_db"], free_space_db(3.0), 1e-3);
    assert_near(&json["path_loss"]["exponent"], 2.0, 1e-4);
    assert_near(&json["path_loss"]["shadowing_db"], 0.0, 1e-3);
}

#[test]
fn the_written_response_has_the_systems_gain_and_delay() {
    let scratch = scratch_with(&(free_space([3.0]) + "[system]\ngain_db = -20\ndelay = 12e-9\n"));
    scratch.run(&["simulate", "room.toml", "--out", "out"]).succeeded();
    let text = scratch.read("out/tx_r1.s2p");
    assert!(text.lines().any(|line| line == "# Hz S RI R 50"));
    let rows = text.lines().filter(|line| !line.starts_with(['!', '#']));
    let rows: Vec<Vec<f64>> =
        rows.map(|row| row.split_whitespace().map(|cell| cell.parse().unwrap()).collect()).collect();
    assert_eq!(rows.len(), 1601);
    for row in rows {
        let (hz, delay_s) = (row[0], 3.0 / SPEED_OF_LIGHT_M_S + 12e-9);
        let expected = Complex64::from_polar(0.1 * SPEED_OF_LIGHT_M_S / (4.0 * PI * hz * 3.0), -TAU * hz * delay_s);
        assert!((Complex64::new(row[3], row[4]) / expected - 1.0).norm() < 1e-4, "at {hz} Hz");
    }
}

#[test]
fn paths_have_the_delay_gain_angles_and_point_of_the_mirror_image() {
    let scratch = scratch_with(TWO_WALLS);
    let arguments = ["simulate", "room.toml", "--receiver", "desk", "--paths", "--json"];
    let json = scratch.run(&arguments).json();
    let [direct, north, east] = &json["links"][0]["path_list"].as_array().unwrap()[..] else { panic!("{json}") };
    assert_eq!(direct["interactions"], Value::Array(Vec::new()));
    assert_near(&east["length_m"], 12.0, 1e-9);
    assert_near(&north["delay_s"], 52f64.sqrt() / SPEED_OF_LIGHT_M_S, 1e-15);
    assert_near(&north["gain_db"], free_space_db(52f64.sqrt()), 0.01);
    assert_near(&north["departure"]["azimuth_deg"], 3f64.atan2(2.0).to_degrees(), 1e-6);
    assert_near(&north["arrival"]["azimuth_deg"], 3f64.atan2(-2.0).to_degrees(), 1e-6);
    let bounce = &north["interactions"][0];
    assert_eq!([&bounce["kind"], &bounce["surface"], &bounce["material"]], ["reflection", "north wall", "steel"]);
    [4.0, 5.0, 1.5].iter().enumerate().for_each(|(axis, &x)| assert_near(&bounce["point_m"][axis], x, 1e-9));

    let listing = scratch.run(&arguments[..5]).succeeded().stdout;
    assert!(listing.lines().any(|line| line.trim().starts_with("24.05") && line.ends_with("north wall")), "{listing}");
    scratch.run(&["simulate", "room.toml", "--paths", "--out", "out"]).succeeded();
    let table = scratch.read("out/paths/tx_desk.csv");
    assert!(
        table.lines().nth(2).unwrap().contains(",1,reflection,north wall,steel,4.000000,5.000000,1.500000,1375000000,"),
        "{table}"
    );
    assert!(table.lines().all(|line| line.split(',').count() == 19), "{table}");
}

#[test]
fn a_pulse_comes_late_through_a_wall_and_its_path_says_by_how_much() {
    let wall = "[materials.block]\npermittivity = 4\nconductivity = 0\nthickness = 0.6\n[solver]\nmax_diffractions = 0\n\
                [[surfaces]]\nmaterial = 'block'\nvertices = [[2, -9, -9], [2, 9, -9], [2, 9, 9], [2, -9, 9]]\n";
    let json = scratch_with(&(free_space([5.0]) + wall))
        .run(&["simulate", "room.toml", "--paths", "--clean", "--json"])
        .json();
    assert_near(&json["links"][0]["path_list"][0]["wall_delay_s"], 0.6 / SPEED_OF_LIGHT_M_S, 1e-15);
    assert_near(&json["links"][0]["clean"]["taps"][0]["delay_s"], 5.6 / SPEED_OF_LIGHT_M_S, 0.05e-9);
}

#[test]
fn the_cutoff_drops_the_paths_that_far_below_the_strongest() {
    // The bounces are 5.1 and 9.5 dB below the direct path.
    for (cutoff_db, paths) in [("4", 1), ("7", 2), ("10", 3), ("inf", 3)] {
        let scratch = scratch_with(&TWO_WALLS.replace("[solver]", &format!("[solver]\ncutoff_db = {cutoff_db}")));
        assert_eq!(scratch.run(&["simulate", "room.toml", "--json"]).json()["links"][1]["paths"], paths);
    }
}

#[test]
fn with_a_cutoff_the_deepest_trace_keeps_the_paths_of_a_shallow_one() {
    let simulate = |solver: &str| {
        let antennas = "transmitters = [{ name = 't', position = [1, 1.1, 1.6] }]
receivers = [{ name = 'r', position = [4, 2.9, 1.2] }]";
        let scratch = scratch_with(&format!("rooms = [{{ size = [5, 4, 3] }}]\n{antennas}\nsolver = {{ {solver} }}"));
        scratch.run(&["simulate", "room.toml", "--json"])
    };
    let [shallow, deep] = [10, 64].map(|depth| simulate(&format!("max_interactions = {depth}, cutoff_db = 25")).json());
    assert_eq!(deep["links"][0]["paths"], shallow["links"][0]["paths"]);
    assert_eq!(deep["links"][0]["power_db"], shallow["links"][0]["power_db"]);
}

#[test]
fn a_link_that_nothing_reaches_is_a_result() {
    let scratch = scratch_with(&TWO_WALLS.replace("max_interactions = 1", "max_interactions = 0"));
    let outside = &scratch.run(&["simulate", "room.toml", "--json", "--clean"]).json()["links"][2];
    assert_eq!(outside["paths"], 0);
    let figures = [&outside["power_db"], &outside["coherence_bandwidth_hz"]["0.9"], &outside["clean"]["mean_delay_s"]];
    assert!(figures.iter().all(|figure| figure.is_null()), "{outside}");
    assert!(scratch.run(&["simulate", "room.toml"]).succeeded().stdout.contains("Nothing arrives on 1 link"));
}

#[test]
fn echoes_that_wrap_round_are_warned_of() {
    // The east wall's echo reaches `near` after 50 ns, 20.5 dB down, and `desk` after 40 ns. The window is 47 ns.
    let scratch = scratch_with(&format!("{TWO_WALLS}[band]\npoints = 41\n"));
    let warnings =
        |threshold_db| scratch.run(&["simulate", "room.toml", "--threshold-db", threshold_db]).succeeded().stderr;
    assert!(["1 link", "47 ns", "`points`"].iter().all(|words| warnings("21").contains(words)), "{}", warnings("21"));
    assert!(!warnings("20").contains("wrap round") && warnings("20").lines().all(|line| line.contains("cut off")));
    assert!(scratch.run(&["map", "room.toml", "--json", "--spacing", "2"]).succeeded().stderr.contains("wrap round"));
}

#[test]
fn neither_threads_nor_the_other_receivers_change_a_link() {
    let scratch = scratch_with(TWO_WALLS);
    let links =
        |more: &[&str]| scratch.run(&[&["simulate", "room.toml", "--json"], more].concat()).json()["links"].take();
    assert_eq!(links(&["--threads", "1"]), links(&["--threads", "4"]));
    assert_eq!(links(&["--receiver", "desk"])[0], links(&[])[1]);
}

#[test]
fn the_metric_flags_add_levels_and_judge_fading() {
    let arguments =
        ["simulate", "room.toml", "--json", "--level", "0.5", "--signal-bandwidth", "1 MHz", "--threshold-db", "7"];
    let desk = &scratch_with(TWO_WALLS).run(&arguments).json()["links"][1];
    assert!(desk["coherence_bandwidth_hz"].get("0.5").is_some());
    assert_eq!(desk["fading"]["0.9"], "flat");
    assert!(desk["peaks"]["taps"].as_array().unwrap().iter().all(|tap| tap["power_db"].as_f64().unwrap() >= -7.0));
}

#[test]
fn timings_go_to_standard_error_and_no_file_is_written_unasked() {
    let scratch = scratch_with(TWO_WALLS);
    let run = scratch.run(&["simulate", "room.toml", "--json", "--timings"]);
    assert!(["reading", "tracing", "synthesis", "metrics", "total"].iter().all(|stage| run.stderr.contains(stage)));
    assert_eq!(run.json()["links"].as_array().unwrap().len(), 3);
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}

#[test]
fn mistakes_get_their_remedy() {
    let scratch = scratch_with(TWO_WALLS);
    scratch.run(&["simulate", "room.toml", "--receiver", "dsek"]).refused(&["`dsek`", "did you mean `desk`"]);
    scratch.run(&["simulate", "room.toml", "--threshold-db", "-30"]).refused(&["--threshold-db", "above 0"]);
    scratch.run(&["simulate", "room.toml", "--out", "room.toml"]).refused(&["room.toml", "folder"]);
    scratch.run(&["simulate", "absent.toml"]).refused(&["absent.toml"]);
    scratch_with(&free_space([])).run(&["simulate", "room.toml"]).refused(&["no receiver", "feixe map"]);
}

#[test]
fn a_rough_wall_adds_a_tail_whose_written_profile_holds_its_power() {
    let rough = TWO_WALLS.replace("perfect_conductor = true", "perfect_conductor = true\nscattering = 0.6");
    let scratch = scratch_with(&format!("{rough}[system]\ngain_db = 10\n"));
    let arguments = ["simulate", "room.toml", "--json", "--paths", "--out", "out", "--report", "report.html"];
    let json = scratch.run(&arguments).json();
    let table = scratch.read("out/tails/tx_desk.csv");
    let rows: Vec<Vec<f64>> =
        table.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect();
    let power: f64 = rows.windows(2).map(|pair| (pair[1][0] - pair[0][0]) * pair[0][1].midpoint(pair[1][1])).sum();
    assert_near(&json["links"][1]["diffuse_power_db"], power_to_db(power), 0.01);
    assert!(scratch.read("report.html").contains("expected tail"));
}
