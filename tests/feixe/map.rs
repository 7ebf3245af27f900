//! `feixe map`.

use crate::{
    simulate::{TWO_WALLS, free_space, free_space_db, scratch_with},
    support::assert_near,
};

#[test]
fn an_open_floor_follows_friis_but_at_the_transmitter() {
    let arguments = ["map", "room.toml", "--json", "--area", "-2.5,-1.5,2.5,1.5", "--spacing", "1"];
    let json = scratch_with(&free_space([])).run(&arguments).json();
    assert_eq!([&json["grid"]["columns"], &json["grid"]["rows"]], [5, 3]);
    for (index, point) in json["maps"][0]["points"].as_array().unwrap().iter().enumerate() {
        let (x, y) = ((index % 5) as f64 - 2.0, (index / 5) as f64 - 1.0);
        assert_eq!(point["position_m"], serde_json::json!([x, y, 0.0]));
        match x.hypot(y) {
            0.0 => assert!(point["power_db"].is_null()),
            distance_m => assert_near(&point["power_db"], free_space_db(distance_m), 1e-3),
        }
    }
}

#[test]
fn a_point_of_the_map_equals_a_receiver_there() {
    let scratch = scratch_with(TWO_WALLS);
    let map = scratch.run(&["map", "room.toml", "--json", "--area", "5.85,1.85,6.15,2.15", "--spacing", "0.3"]).json();
    let (point, desk) =
        (&map["maps"][0]["points"][0], &scratch.run(&["simulate", "room.toml", "--json"]).json()["links"][1]);
    assert_eq!((&point["paths"], &point["power_db"]), (&desk["paths"], &desk["power_db"]));
    assert_eq!(point["coherence_bandwidth_hz"], desk["coherence_bandwidth_hz"]);
    assert_eq!(point["rms_delay_spread_s"], desk["peaks"]["rms_delay_spread_s"]);
}

#[test]
fn no_point_lies_in_a_wall() {
    let json =
        scratch_with(TWO_WALLS).run(&["map", "room.toml", "--json", "--area", "9.5,1,10.5,2", "--spacing", "1"]).json();
    assert_near(&json["maps"][0]["points"][0]["position_m"][0], 10.001, 1e-9);
    assert_eq!(json["maps"][0]["points"][0]["paths"], 0);
}

#[test]
fn each_metric_gets_a_picture_and_each_point_a_row() {
    let scratch = scratch_with(TWO_WALLS);
    scratch.run(&["map", "room.toml", "--out", "maps", "--spacing", "0.5", "--height", "1.2"]).succeeded();
    let pictures = [
        ("power", "Power, z = 1.2 m (dB)"),
        ("rms_delay_spread", "RMS delay spread, z = 1.2 m (ns)"),
        ("coherence_bandwidth_0.9", "Coherence bandwidth at 0.9, z = 1.2 m (MHz)"),
    ];
    for (name, colour_bar) in pictures {
        let svg = scratch.read(&format!("maps/tx_{name}.svg"));
        assert!(
            [colour_bar, "x (m)", "no signal"].iter().all(|text| svg.contains(text)) && !svg.contains("NaN"),
            "{name}"
        );
    }
    let table = scratch.read("maps/tx.csv");
    assert!(table.starts_with("x_m,y_m,z_m,paths,power_db,coherence_bandwidth_0.9_hz,"), "{table}");
    assert_eq!(table.lines().count(), 1 + 24 * 10);
    assert!(table.lines().all(|line| line.split(',').count() == 10));
}

#[test]
fn impossible_grids_are_refused_by_name() {
    let scratch = scratch_with(TWO_WALLS);
    let cases = [
        ["--spacing", "0"],
        ["--spacing", "-1"],
        ["--spacing", "nan"],
        ["--spacing", "0.0001"],
        ["--height", "inf"],
        ["--area", "1,1,1,4"],
        ["--area", "0,0,nan,4"],
        ["--area", "1,2,3"],
        ["--transmitter", "nobody"],
    ];
    for [flag, value] in cases {
        scratch.run(&["map", "room.toml", "--json", flag, value]).refused(&[flag]);
    }
}
