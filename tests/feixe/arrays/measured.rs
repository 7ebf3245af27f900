//! The sweeps of virtual arrays against a model.

use std::f64::consts::TAU;

use channel::{Band, Response};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use super::{SQUARE, parse, room};
use crate::{
    support::{Scratch, assert_near},
    sweeps::{csv, echoes, magnitude_csv, noisy, product},
};

const LIMITS: &str = "solver = { max_interactions = 2 }";
const SWEEPS: &str = "measurements = [{ file = 's{nn}.csv' }]";
const CABINET: &str = "boxes = [{ name = 'cabinet', material = 'sheet_metal', at = [3, 4.3], size = [1.4, 0.5, 2] }]";

/// A folder with the sweeps of `truth`, 20 dB above their noise.
fn swept(truth: &str, change: impl Fn(&Response) -> Response) -> Scratch {
    let (scratch, simulation) = (Scratch::new(), feixe::simulate(&parse(truth)).unwrap());
    for (response, number) in simulation.responses().iter().zip(1..) {
        scratch.write(&format!("s{number:02}.csv"), csv(&noisy(&change(response), 20.0, number)));
    }
    scratch
}

fn compare(scratch: &Scratch, model: &str) -> Value {
    scratch.write("room.toml", model);
    scratch.run(&["compare", "room.toml", "--json"]).json()
}

#[test]
fn the_true_model_matches_by_direction_at_either_end_and_through_a_cable() {
    let cable = |response: &Response| product(response, &echoes(response.band(), &[(12.0, -4.0)]));
    for (ends, end, azimuth_deg) in [(["", SQUARE], "receiver", -152.2), ([SQUARE, ""], "transmitter", 27.8)] {
        let text = room(&format!("{LIMITS}\n{CABINET}\n{SWEEPS}"), ends[0], ends[1]);
        let result = compare(&swept(&text, cable), &text);
        let (array, scan) = (&result["arrays"][0], &result["arrays"][0]["scans"][0]);
        assert_near(
            &array["measured"]["capacity_bit_s_hz"],
            array["simulated"]["capacity_bit_s_hz"].as_f64().unwrap(),
            0.05,
        );
        let matches = scan["matches"].as_array().unwrap();
        let direct = matches.iter().find(|it| it["routes"][0] == "line of sight").unwrap();
        assert_eq!(scan["measured"]["end"], end);
        assert_near(&direct["azimuth_deg"], azimuth_deg, 1.0);
        assert_near(&direct["late_s"], 0.0, 0.2e-9);
        assert!(matches.iter().any(|it| it["routes"][0].as_str().is_some_and(|route| route.contains("cabinet"))));
        assert!(matches.iter().all(|it| it["origin"] != "unexplained"), "{matches:#?}");
        assert!(scan["unmeasured"] == serde_json::json!([]) && result["summary"]["reflectors"] == scan["unmeasured"]);
    }
}

#[test]
fn against_its_own_sweeps_no_echo_of_a_model_is_stronger_or_weaker() {
    let (text, scratch) = (room(SWEEPS, "", SQUARE), Scratch::new());
    for (response, number) in feixe::simulate(&parse(&text)).unwrap().responses().iter().zip(1..) {
        scratch.write(&format!("s{number:02}.csv"), csv(response));
    }
    let result = compare(&scratch, &text);
    let matches = result["arrays"][0]["scans"][0]["matches"].as_array().unwrap();
    let of_paths: Vec<_> = matches.iter().filter(|it| it["origin"] == "paths").collect();
    assert!(of_paths.len() > 8, "{matches:#?}");
    of_paths.iter().for_each(|it| assert_near(&it["excess_db"], 0.0, 0.1));
}

/// Two antennas and a steel cabinet, all at random. Unless it is `turned_anyhow`, the cabinet's face mirrors the one
/// antenna to the other, somewhere on its middle 0.8 m. Gives the scenario without it, the cabinet, and a point's
/// distance from that.
fn random_room(seed: u64, turned_anyhow: bool) -> (String, String, impl Fn([f64; 3]) -> f64) {
    let mut random = Pcg64::seed_from_u64(seed);
    let size = [random.random_range(6.0..10.0), random.random_range(4.5..7.0), random.random_range(2.6..3.2f64)];
    let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let [from, to, spot] = loop {
        let [a, b, c] =
            [0.8, 0.8, 1.1].map(|margin| [0, 1].map(|axis| random.random_range(margin..size[axis] - margin)));
        if apart(a, b) > 2.0 && apart(a, c).min(apart(b, c)) > 1.5 && apart(a, c) + apart(c, b) > apart(a, b) + 1.0 {
            break [a, b, c];
        }
    };
    let facing =
        [0, 1].map(|axis| (from[axis] - spot[axis]) / apart(from, spot) + (to[axis] - spot[axis]) / apart(to, spot));
    let turn = if turned_anyhow { random.random_range(0.0..TAU) } else { facing[1].atan2(facing[0]) };
    let ((sin, cos), aside) = (turn.sin_cos(), random.random_range(-0.4..0.4));
    let centre = [spot[0] - 0.25 * cos - aside * sin, spot[1] - 0.25 * sin + aside * cos];
    let [high, low] = [1.4, 1.0].map(|z| z + random.random_range(0.0..0.4));
    let model = format!(
        "rooms = [{{ size = {size:?} }}]\nband = {{ points = 201 }}\n{LIMITS}\n{SWEEPS}\n\
         transmitters = [{{ name = 'tx', position = [{}, {}, {high}], antenna = 'half_wave_dipole' }}]\n\
         receivers = [{{ name = 'a', position = [{}, {}, {low}], antenna = 'half_wave_dipole', {SQUARE} }}]\n",
        from[0], from[1], to[0], to[1]
    );
    let cabinet = format!(
        "boxes = [{{ material = 'sheet_metal', centre = {centre:?}, size = [0.5, 1, 1.9], rotation_deg = {} }}]",
        turn.to_degrees()
    );
    let distance_m = move |[x, y, z]: [f64; 3]| {
        let (x, y) = (x - centre[0], y - centre[1]);
        let outside = [(x * cos + y * sin).abs() - 0.25, (y * cos - x * sin).abs() - 0.5, z - 1.9];
        outside.into_iter().map(|it| it.max(0.0).powi(2)).sum::<f64>().sqrt()
    };
    (model, cabinet, distance_m)
}

/// Whether the first reflector that `compare` names is within 0.5 m of the cabinet. The variant `any` turns that
/// anyhow, and `furnished` gives the room every order and clutter, with another tail in the sweeps than in the model.
fn is_found(seed: u64, variant: &str) -> bool {
    let (mut model, cabinet, distance_m) = random_room(seed, variant == "any");
    let mut truth = model.clone();
    if variant == "furnished" {
        model = model.replace(LIMITS, "clutter = 'furnished'");
        truth = format!("{model}scattering = {{ seed = 7 }}\n");
    }
    let scratch = swept(&(truth + &cabinet), Response::clone);
    scratch.write("room.toml", model);
    let comparison = feixe::compare(&feixe::Scenario::load(scratch.path("room.toml")).unwrap()).unwrap();
    let found =
        Vec::from_iter(comparison.summary.reflectors.iter().map(|it| (distance_m(it.position_m), it.convincing)));
    println!("room {seed}: {found:?}");
    found.first().is_some_and(|&(distance_m, _)| distance_m < 0.5)
}

/// `FEIXE_CABINETS` names a variant, to see its count.
#[test]
fn a_removed_cabinet_is_found_from_one_array_in_18_of_20_random_rooms() {
    let variant = std::env::var("FEIXE_CABINETS").unwrap_or_default();
    let found = (0..20).filter(|&seed| is_found(seed, &variant)).count();
    println!("{found} of 20");
    assert!(found >= 18);
}

#[test]
fn a_cabinet_that_mirrors_nothing_is_mostly_found_by_its_edges() {
    assert!((9..13).filter(|&seed| is_found(seed, "any")).count() >= 2);
}

#[test]
fn the_report_and_the_text_show_what_only_one_side_has() {
    let [bare, furnished] = ["", CABINET].map(|more| room(&format!("{LIMITS}\n{SWEEPS}\n{more}"), "", SQUARE));
    let scratch = swept(&furnished, Response::clone);
    scratch.write("room.toml", &bare);
    let text = scratch.run(&["compare", "room.toml", "--figures", "out"]).succeeded().stdout;
    assert!(text.contains("°: not in the model") && text.contains("The array `a` sees an echo"), "{text}");
    for figure in ["map_measured", "map_simulated", "rays", "receiving_correlation"] {
        assert!(scratch.read(&format!("out/array_1_{figure}.svg")).contains("<path"));
    }
    assert!(scratch.read("out/array_1_rays.csv").contains("missing reflector"));
    assert!(
        ["measured", "simulated"].iter().all(|side| scratch.read("out/distribution_delay_window.csv").contains(side))
    );

    let unmeasured = &compare(&swept(&bare, Response::clone), &furnished)["arrays"][0]["scans"][0]["unmeasured"];
    assert!(unmeasured[0]["text"].as_str().unwrap().contains("cabinet"), "{unmeasured}");
}

#[test]
fn an_array_whose_sweeps_do_not_fit_together_says_why() {
    let text =
        room(&format!("solver = {{ max_interactions = 0 }}\n{SWEEPS}"), "", "array = { count = 4, step = [0.08, 0] }");
    let scratch = swept(&text, Response::clone);
    let warning = |model: &str, kind: &str, words: &str| {
        let result = compare(&scratch, model);
        let found = result["warnings"].as_array().unwrap().iter().find(|it| it["kind"] == kind);
        assert!(found.is_some_and(|it| it["message"].as_str().unwrap().contains(words)), "{}", result["warnings"]);
        result["arrays"].as_array().unwrap().len()
    };
    let three = "{ receiver = 'a_1', file = 's01.csv' }, { receiver = 'a_2', file = 's02.csv' }, { receiver = 'a_4', file = 's04.csv' }";
    assert_eq!(
        warning(&text.replace("{ file = 's{nn}.csv' }", three), "array_gaps", "no sweep for 1 element (`a_3`)"),
        1
    );
    assert_eq!(warning(&format!("{text}sweeps = {{ timing = 'unknown' }}"), "array_timing", "one clock"), 0);
    assert_eq!(warning(&text.replace("0.08", "0.0001"), "no_directions", "twentieth of a wavelength"), 1);

    let other = echoes(Band::default(), &[(14.0, -45.0)]);
    scratch.write("s03.csv", csv(&other));
    assert_eq!(warning(&text, "array_grids", "but not s03.csv"), 0);
    scratch.write("s03.csv", magnitude_csv(&other));
    assert_eq!(warning(&text, "array_phase", "no phase in s03.csv"), 0);
    std::fs::remove_file(scratch.path("s03.csv")).unwrap();
    scratch.run(&["compare", "room.toml"]).refused(&["s03.csv", "no sweep for 1 element"]);
    scratch.write("room.toml", text.replace("{nn}", "01"));
    scratch.run(&["compare", "room.toml"]).refused(&["room.toml", "4 links of an array", "{receiver}"]);
}
