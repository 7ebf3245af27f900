//! Buildings and things as 3-D programs and scanners draw them.

mod detail;
mod scenes;
mod shapes;
mod solids;

use serde_json::Value;

use crate::support::Scratch;

/// A transmitter and its receivers, as the first lines of a scenario.
fn antennas(from: [f64; 3], to: &[[f64; 3]]) -> String {
    let receivers = to.iter().zip(1..).map(|(at, number)| format!("{{ name = 'r{number}', position = {at:?} }}"));
    let receivers = receivers.collect::<Vec<_>>().join(", ");
    format!("transmitters = [{{ name = 'tx', position = {from:?} }}]\nreceivers = [{receivers}]\n")
}

/// A folder with `room.toml`, and `a.obj` for it to name.
fn project(scenario: &str, obj: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("room.toml", scenario);
    scratch.write("a.obj", obj);
    scratch
}

#[track_caller]
fn links(scratch: &Scratch) -> Vec<Value> {
    scratch.run(&["simulate", "room.toml", "--json"]).json()["links"].as_array().unwrap().clone()
}

#[track_caller]
fn powers_db(scratch: &Scratch) -> Vec<f64> {
    links(scratch).iter().map(|link| link["power_db"].as_f64().unwrap_or(f64::NEG_INFINITY)).collect()
}

#[track_caller]
fn assert_within(found_db: &[f64], expected_db: &[f64], tolerance_db: f64, case: &str) {
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= tolerance_db;
    assert!(found_db.iter().zip(expected_db).all(is_near), "{case}: {found_db:.2?} for {expected_db:.2?}");
}
