//! Past a limit the refusal names the setting, and needs less than 2 GB. The crates test the cheaper limits on input.

use std::{
    fs,
    io::{self, Read},
};

use crate::{
    simulate::{TWO_WALLS, free_space, scratch_with},
    support::{Run, Scratch, project},
};

fn capped(scratch: &Scratch, arguments: &[&str]) -> Run {
    scratch.run_limited("-v 2000000", arguments)
}

fn simulated(scenario: &str) -> Run {
    capped(&scratch_with(scenario), &["simulate", "room.toml"])
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| line(n) + "\n").collect()
}

/// One link in an empty room, which has about 4n³/3 paths of up to n reflections.
fn empty_room(solver: &str) -> String {
    format!(
        "rooms = [{{ size = [6, 4, 3] }}]
        transmitters = [{{ name = 'tx', position = [1.3, 1.2, 1.4] }}]
        receivers = [{{ name = 'rx', position = [4.1, 2.9, 1.1] }}]
        solver = {{ {solver} }}\n"
    )
}

#[test]
fn too_many_beams() {
    let office = fs::read_to_string(project("scenarios/office/office.toml")).unwrap();
    let mut room: toml::Table = office.split_once("[[receivers]]").unwrap().0.parse().unwrap();
    room.insert("solver".to_owned(), toml::toml! { max_interactions = 40 }.into());
    simulated(&format!("{room}[[receivers]]\nname = 'far'\nposition = [17, 2, 1]\n")).refused(&[
        "`tx`",
        "1500000 beams",
        "lower `max_interactions`",
    ]);
}

#[test]
fn too_many_pairs_of_edges() {
    let slats = "panels = [{ material = 'wooden_door', at = [0.5, 0.5, 2.5], size = [0.02, 0.02, 0], repeat = [
        { count = 70, step = [0.07, 0] }, { count = 70, step = [0, 0.04] }] }]";
    simulated(&(empty_room("max_interactions = 2, max_reflections = 0, max_diffractions = 2") + slats))
        .refused(&["300000000 pairs of edges", "`max_diffractions`"]);
}

#[test]
fn too_many_lit_stretches_of_edges() {
    // Upright bars cut the light on each wire behind them into hundreds of stretches.
    let lattice = "solver = { max_interactions = 1, max_reflections = 0, max_diffractions = 1 }
        panels = [
        { material = 'sheet_metal', at = [-40, 20, -50], size = [0.15, 0, 100], repeat = { count = 200, step = [0.4, 0] } },
        { material = 'sheet_metal', at = [-50, 21, -50], size = [100, 0, 0.002], repeat = { count = 20000, step = [0, 0, 0.005] } },
        ]\n";
    simulated(&(lattice.to_owned() + &free_space([1.0])))
        .refused(&["6000000 lit stretches", "`max_diffracted_interactions`"]);
}

#[test]
fn too_many_paths_or_routes_on_each_link() {
    // Slats in a ring all see each other, so each pair of their long edges gives a path.
    for (slats, limit) in [(540, "1000000 paths"), (1260, "6000000 routes")] {
        let slat = |n: usize| {
            let turn_deg = 360.0 * n as f64 / slats as f64;
            let (y, x) = turn_deg.to_radians().sin_cos();
            let place = format!("centre = [{}, {}, -5]\nrotation_deg = {turn_deg}", 50.0 * x, 50.0 * y);
            format!("[[panels]]\nmaterial = 'wooden_door'\nsize = [0, 0.02, 10]\n{place}")
        };
        let solver = "solver = { max_interactions = 2, max_reflections = 0, max_diffractions = 2 }\n";
        simulated(&(solver.to_owned() + &free_space([1.0, 2.0, 3.0]) + &lines(slats, slat)))
            .refused(&[limit, "`max_diffractions`"]);
    }
}

#[test]
fn too_long_paths_for_one_link() {
    // Between two facing walls few beams give very long paths, some thousands for each seam in them.
    for (stripes, limit) in [(60, "10000000 interactions"), (400, "60000000 turns")] {
        let walls = format!(
            "solver = {{ max_interactions = 64, max_diffractions = 1 }}
 materials.copper.perfect_conductor = true
 walls = [{{ line = [[-900, -1], [900, -1]], base = -5 }}, {{ line = [[-900, 2], [900, 2]], base = -5 }}]
 building.walls = 'sheet_metal'
 [[panels]]
 material = 'copper'
 at = [2, 2, -5]
 size = [0.5, 0, 8]
 repeat = {{ count = {stripes}, step = [1, 0] }}\n"
        );
        simulated(&(walls + &free_space([1.0]))).refused(&[limit, "`max_diffracted_interactions`"]);
    }
}

#[test]
fn too_many_paths_to_print() {
    let scratch = scratch_with(&format!(
        "band = {{ points = 2 }}\n{}",
        empty_room("max_interactions = 10")
            .replace("position = [4.1, 2.9, 1.1]", "route = [[2, 3, 1], [5, 2, 2]], count = 330")
    ));
    capped(&scratch, &["simulate", "room.toml", "--paths"]).refused(&["500000 paths", "--out"]);
}

#[test]
fn too_large_a_scenario() {
    let crowd =
        |list: &str| lines(1001, |n| format!("[[{list}]]\nname = '{list}{n}'\nposition = [{n}, {}, 0]", list.len()));
    let wide_and_rough = "band.stop = '1 THz'
        scattering.max_delay = '20 us'
        materials.rough = { perfect_conductor = true, scattering = 0.5 }
        building = { walls = 'rough', floor = 'rough', ceiling = 'rough' }";
    for (scenario, setting) in [
        (format!("[band]\npoints = 2_000_000_000\n{}", free_space([1.0])), "points"),
        (empty_room("max_interactions = 1_000_000"), "max_interactions"),
        (empty_room("max_diffractions = 3"), "max_diffractions"),
        (crowd("transmitters") + &crowd("receivers"), "links"),
        (format!("[band]\npoints = 1_000_001\n{}", free_space((1..=20_001).map(f64::from))), "`points`"),
        (empty_room("") + wide_and_rough, "`max_delay`"),
        ("#".repeat(20_000_000), "MB"),
    ] {
        simulated(&scenario).refused(&["room.toml", setting]);
    }
}

#[test]
fn too_large_a_mesh_plan_or_pattern() {
    let scratch = Scratch::new();
    scratch.write("many.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\n".to_owned() + &"f 1 2 3\n".repeat(1_000_001));
    for (name, bytes) in [("large.dxf", 100_000_001), ("large.ffd", 200_000_001)] {
        fs::File::create(scratch.path(name)).unwrap().set_len(bytes).unwrap();
    }
    scratch.write("busy.dxf", "0\nTEXT\n".repeat(2_000_001));
    scratch.write(
        "fine.ffd",
        format!(
            "0 180 5\n0 360 5\nFrequencies 2002\n{}",
            lines(2002, |n| { format!("Frequency {}e6\n{}", 900 + n, "1 0 0 0\n".repeat(25)) })
        ),
    );
    let mats = "panels = [{ material = 'wooden_door', at = [0, 0], size = [0.01, 0.01, 0], repeat = [
        { count = 80, step = [0.05, 0] }, { count = 80, step = [0, 0.04] }] }]";
    for (keys, limit) in [
        ("meshes = [{ file = 'many.obj', material = 'brick_wall' }]", "1000000 triangles"),
        ("plans = [{ file = 'large.dxf' }]", "100 MB"),
        ("plans = [{ file = 'busy.dxf' }]", "2000000 entities"),
        (mats, "of work"),
        ("antennas.horn.pattern = 'large.ffd'", "200 MB"),
        ("antennas.horn.pattern = 'fine.ffd'", "2001 frequencies"),
    ] {
        scratch.write("room.toml", empty_room("") + keys);
        capped(&scratch, &["check", "room.toml"]).refused(&[limit]);
    }
}

#[test]
fn too_large_a_sweep() {
    let scratch = Scratch::new();
    for (text, limit) in [
        ("1\n".repeat(5_000_001), "5000000 lines"),
        ("Frequency (Hz),Magnitude (dB)\n".to_owned() + &lines(2_000_002, |n| format!("{n},1")), "2000001"),
        (lines(3, |n| n.to_string() + &",1".repeat(10_000)), "10000 columns"),
        (lines(2001, |n| n.to_string() + &",1".repeat(9999)), "20000000 numbers"),
        ("word\n".repeat(100_001), "100000 lines of text"),
        ("Frequency (Hz),S21 (dB)\n1,1\n2,1\n".repeat(1001), "1000 tables"),
        ("Frequency (Hz),S21 (dB)\n".to_owned() + &"1,1\n2,1\n".repeat(10_001), "10000 sweeps"),
        ("[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 1000\n[Network Data]\n1 0 0\n".to_owned(), "999 ports"),
        ("CITIFILE A.01.00\nVAR FREQ MAG 20000001\n".to_owned(), "20000000 numbers"),
    ] {
        scratch.write("sweep.csv", text);
        capped(&scratch, &["analyze", "sweep.csv"]).refused(&["sweep.csv", limit]);
    }
}

/// A NumPy array of so many bytes that are all one.
fn numpy_ones(count: usize) -> Vec<u8> {
    let header = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({count},), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &vec![1; count]].concat()
}

#[test]
fn too_large_an_array_or_archive() {
    let scratch = Scratch::new();
    scratch.write("long.npy", numpy_ones(20_000_001));
    capped(&scratch, &["analyze", "long.npy"]).refused(&["long.npy", "20000000 numbers"]);

    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    io::copy(&mut io::repeat(0).take(200_000_001), &mut packer).unwrap();
    let (header, packed) = (format!("{:124}\0\x01IM\x0f\0\0\0", "MATLAB 5.0 MAT-file"), packer.finish().unwrap());
    scratch.write("packed.mat", [header.as_bytes(), &(packed.len() as u32).to_le_bytes(), &packed].concat());
    capped(&scratch, &["analyze", "packed.mat"]).refused(&["packed.mat", "unpacks", "200 MB"]);
}

#[test]
fn too_many_repeats() {
    let scratch = Scratch::new();
    (0..10_001).for_each(|n| scratch.write(&format!("repeats/{n}.csv"), ""));
    capped(&scratch, &["convert", "repeats/*.csv", "mean.s2p"]).refused(&["10000 files"]);
    (0..6).for_each(|n| scratch.write(&format!("long/{n}.npy"), numpy_ones(2_000_000)));
    capped(&scratch, &["convert", "long/*.npy", "mean.npz", "--frequency-axis", "1e9,2e9", "--columns", "db"])
        .refused(&["5.npy", "20000000 numbers in a measurement"]);
}

#[test]
fn too_many_parameters_to_fit() {
    let materials = lines(201, |n| format!("materials.m{n} = {{ itu = 'wood', thickness = 0.02 }}"));
    let panels = lines(201, |n| format!("[[panels]]\nmaterial = 'm{n}'\nat = [{}, 1, 2]\nsize = [0.5, 1, 0]", n + 7));
    let scratch = scratch_with(&empty_room("max_interactions = 1"));
    scratch.run(&["simulate", "room.toml", "--out", "."]).succeeded();
    let measured = "measurements = [{ receiver = 'rx', file = 'tx_rx.s2p' }]\n";
    scratch.write("room.toml", empty_room("max_interactions = 1") + measured + &materials + &panels);
    capped(&scratch, &["calibrate", "room.toml", "--out", "fit.toml"]).refused(&["at most 400", "[calibration]"]);
    assert!(!scratch.path("fit.toml").exists());
}

#[test]
fn flags_out_of_range_and_endless_input() {
    let scratch = scratch_with(TWO_WALLS);
    capped(&scratch, &["map", "room.toml", "--json", "--spacing", "1e-6"]).refused(&["--spacing"]);
    capped(&scratch, &["simulate", "room.toml", "--threshold-db", "101"]).refused(&["threshold", "100"]);
    scratch.run(&["simulate", "room.toml", "--threads", "1025"]).refused(&["--threads", "1024"]);
    for command in ["simulate", "analyze"] {
        capped(&scratch, &[command, "/dev/zero"]).refused(&["/dev/zero", "MB"]);
    }
}
