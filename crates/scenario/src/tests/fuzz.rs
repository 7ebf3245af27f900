//! Damaged input gives a scenario or a message that points into it, and never a panic.
//!
//! `FEIXE_FUZZ_CASES=100000 cargo test -p feixe-scenario fuzz` runs for longer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{load_with, meshes, plans};
use crate::{Error, Problem, Scenario};

const NUMBERS: [&str; 18] = [
    "0",
    "-0.0",
    "1",
    "2",
    "-1",
    "3",
    "4",
    "90",
    "0.001",
    "0.0011",
    "1e-7",
    "4.000001",
    "1e-320",
    "1e6",
    "2e7",
    "1e308",
    "nan",
    "9223372036854775807",
];
const WORDS: [&str; 10] = ["", "[]", "{}", "'none'", "true", "é\u{1b}", "\n", "[[", "\"", "1979-05-27"];

const BLOCKS: &str = "band = { start = 1e9, stop = '2 GHz', points = 101 }
building = { height = [3, 4], centred = true }
materials.own = { layers = [{ itu = 'brick', thickness = 0.1, permittivity = 4 }], scattering = 0.2 }
antennas.horn = { type = 'directional', gain_dbi = 10, beamwidth_deg = [60, 40] }
rooms = [
  { size = [4, 4], at = [0, 0], doors = [{ wall = 'east', at = 1, width = 1 }], repeat = { count = 2, step = [4, 0] } },
  { outline = [[0, 4], [4, 4], [4, 6], [2, 5], [0, 7]], rotation_deg = 0, windows = [{ wall = 1, count = 2 }], storey = [0, 1] },
]
walls = [{ line = [[1, 0], [1, 4], [3, 4]], base = 0, height = 3, material = 'own', doors = [{ at = 1, open = true }] }]
boxes = [{ material = 'sheet_metal', at = [2, 0, 0], size = [1, 1, 2], tilt_deg = 0 }]
panels = [{ material = 'own', centre = [2, 2, 3], size = [1, 1, 0], rotation_deg = 30 }]
pillars = [{ centre = [3, 3], diameter = 0.4, faces = 5 }]
surfaces = [{ material = 'own', vertices = [[0, 0, 0], [4, 0, 0], [4, 4, 0], [2, 1, 0]] }]
receivers = [
  { name = 'r', route = [[1, 1, 1], [3, 1, 1], [3, 3, 1]], count = 3, antenna = 'horn', look_at = [0, 0, 1], axis = [0, 0, 1] },
  { name = 'g', grid = [[1, 2, 1], [2, 2, 1]], spacing = 1, array = { count = 2, step = [0.1, 0] } },
]
measurements = [{ receiver = 'r1', file = 'a.s2p', gain_db = 1 }]
calibration = { delay = [0, 1e-9] }
";

/// Mostly puts one number in place of another, which keeps the syntax and so reaches the geometry.
fn mutate(bytes: &mut Vec<u8>, random: &mut Pcg64) {
    let at = random.random_range(0..=bytes.len());
    let end = (at + random.random_range(0..12)).min(bytes.len());
    match random.random_range(0..12) {
        0 => drop(bytes.splice(at..end, WORDS[random.random_range(0..WORDS.len())].bytes())),
        1 => bytes[at..end].iter_mut().take(2).for_each(|byte| *byte = random.random()),
        2 => {
            let mut lines: Vec<&[u8]> = bytes.split(|&byte| byte == b'\n').collect();
            let (from, to) = (random.random_range(0..lines.len()), random.random_range(0..lines.len()));
            lines[to] = lines[from];
            *bytes = lines.join(&b'\n');
        }
        _ => {
            let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let end = start + bytes[start..].iter().take_while(|byte| b"0123456789.".contains(byte)).count();
            bytes.splice(start..end, NUMBERS[random.random_range(0..NUMBERS.len())].bytes());
        }
    }
}

fn fuzz(seeds: &[(&str, Vec<u8>)], load: impl Fn(&str, &[u8]) -> Result<Scenario, Error>) {
    let cases = std::env::var("FEIXE_FUZZ_CASES").map_or(150, |cases| cases.parse().unwrap());
    let mut accepted = 0;
    for (round, (name, seed)) in (0..cases).zip(seeds.iter().cycle()) {
        let (mut bytes, mut random) = (seed.clone(), Pcg64::seed_from_u64(round));
        (0..random.random_range(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
        let outcome = catch_unwind(AssertUnwindSafe(|| match load(name, &bytes) {
            Ok(scenario) => {
                accepted += 1;
                // The rays that time the echoes take most of a round.
                assert!(
                    round % 16 != 0 || scenario.warnings().iter().all(|warning| !warning.message().contains("NaN"))
                );
            }
            Err(error) => {
                let points_in = |it: &Problem| it.line().is_some() || it.message().contains(name);
                assert!(error.problems().iter().any(points_in), "{error}");
            }
        }));
        assert!(outcome.is_ok(), "round {round}, {name}:\n{}", String::from_utf8_lossy(&bytes));
    }
    assert!(accepted > cases / 20, "only {accepted} of {cases} got past the parser");
}

#[test]
fn scenarios() {
    fuzz(&[("room.toml", BLOCKS.into())], |_, bytes| load_with(&String::from_utf8_lossy(bytes), &[]));
}

#[test]
fn tables() {
    let table = "name;x (cm);y;z;file;tx\nr1;150;2,5;1;a.s2p;tx\n\"r 2\";300;2;1;;\n";
    fuzz(&[("a.csv", table.into())], |name, bytes| load_with("receivers = [{ table = 'a.csv' }]", &[(name, bytes)]));
}

#[test]
fn meshes() {
    fuzz(&meshes::files(&meshes::wall(true)), |name, bytes| meshes::import(name, bytes, "material = 'brick_wall'"));
}

#[test]
fn plans() {
    let drawing = plans::dxf(
        "0 BLOCK 2 b 10 1 20 0 0 LINE 8 0 10 1 20 0 11 2 21 0 0 ENDBLK",
        "0 LWPOLYLINE 8 W 70 1 10 0 20 0 10 4 20 0 10 4 20 3 0 LWPOLYLINE 8 W 10 0.3 20 0.1 10 3.9 20 0.1 42 0.1 10 3.9 20 2.8 \
         0 POLYLINE 8 G 70 0 0 VERTEX 10 1 20 0.05 0 VERTEX 10 2 20 0.05 0 ARC 8 G 10 5 20 0 40 1 50 0 51 30 \
         0 INSERT 8 W 2 b 10 4 20 4 41 2 50 90 70 2 44 5",
    );
    let layers = "W = { material = 'brick_wall', double_lines = true }, G = { material = 'none', height = 0.5 }";
    fuzz(&[("a.dxf", drawing)], |_, bytes| {
        load_with(&format!("plans = [{{ file = 'a.dxf', layers = {{ {layers} }} }}]"), &[("a.dxf", bytes)])
    });
}

#[test]
fn starters() {
    let drawing = plans::dxf(
        "0 BLOCK 2 door 0 LINE 21 0.9 0 ARC 40 0.9 51 90 0 ENDBLK",
        "0 MLINE 8 WALL 71 1 11 1 21 0 13 0 23 1 74 1 41 0 74 1 41 0.2 11 6 21 0 13 0 23 1 74 1 41 0 74 1 41 0.2 \
         0 SPLINE 8 WALL 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 6 20 0 10 7 20 2 10 6 20 4 \
         0 HATCH 8 a\"b 92 1 72 1 10 0 20 3 11 1 21 3 72 2 10 0.5 20 3 40 0.5 50 0 51 180 73 1 75 0 \
         0 ELLIPSE 8 COLUMN 10 3 20 2 11 0.3 40 0.5 0 SOLID 8 WALL 10 -2 11 0.1 12 -2 22 0.2 13 0.1 23 0.2 \
         0 INSERT 8 DOOR 2 door 10 0.1 20 0.2",
    );
    let seeds = [vec![("a.dxf", drawing); 4], meshes::files(&meshes::wall(true))].concat();
    fuzz(&seeds, |name, bytes| {
        let folder = tempfile::tempdir().unwrap();
        let (file, path) = (folder.path().join(name), folder.path().join("room.toml"));
        std::fs::write(&file, bytes).unwrap();
        let text = crate::starter_from(file, &path)?;
        assert!(text.parse::<toml::Table>().is_ok(), "{text}");
        Scenario::parse(text, path)
    });
}
