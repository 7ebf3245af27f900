//! Results that must not drift: independent answers, the shipped scenarios, and the formats of version 1.
//!
//! `FEIXE_UPDATE=1 cargo test --test feixe regression` rewrites `tests/expected` and the office's sweeps.

use std::{
    fs,
    mem::discriminant,
    path::{Path, PathBuf},
};

use campaign::Progress;
use channel::{Complex64, db_to_amplitude, power_to_db};
use instrument::{Format, Options, Sweep};
use scenario::Scenario;
use serde_json::{Value, json};

use crate::support::{Scratch, assert_near, files_under, project};

/// What the office's sweeps know of, and its scenario does not.
const LOCKER: &str = r#"
[[boxes]]
name = "locker"
material = "sheet_metal"
at = [18.6, 5.2]
size = [0.5, 1.6, 2]
"#;

fn is_updating() -> bool {
    std::env::var_os("FEIXE_UPDATE").is_some()
}

fn scenarios_in(folder: &Path) -> Vec<PathBuf> {
    files_under(folder).into_iter().filter(|file| file.extension().is_some_and(|it| it == "toml")).collect()
}

fn read_json(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display())))
        .unwrap()
}

fn read_sweep(path: PathBuf) -> Vec<Complex64> {
    instrument::read(&[path], &Options::default()).unwrap().values().to_vec()
}

/// The energy of the difference, relative to that of `exact`.
pub(crate) fn error_db(found: &[Complex64], exact: &[Complex64]) -> f64 {
    assert_eq!(found.len(), exact.len());
    let error: f64 = found.iter().zip(exact).map(|(a, b)| (a - b).norm_sqr()).sum();
    power_to_db(error / exact.iter().map(Complex64::norm_sqr).sum::<f64>().max(1e-30))
}

/// Asserts that `found` has all that `expected` has, with numbers within a relative `tolerance`. It may have more keys.
fn assert_covers(found: &Value, expected: &Value, tolerance: f64, place: &str) {
    match (found, expected) {
        (Value::Object(found), Value::Object(expected)) => {
            for (key, expected) in expected {
                let found = found.get(key).unwrap_or_else(|| panic!("{place}.{key} is gone"));
                assert_covers(found, expected, tolerance, &format!("{place}.{key}"));
            }
        }
        (Value::Array(found), Value::Array(expected)) => {
            assert_eq!(found.len(), expected.len(), "the length of {place}");
            for (at, (found, expected)) in found.iter().zip(expected).enumerate() {
                assert_covers(found, expected, tolerance, &format!("{place}[{at}]"));
            }
        }
        (Value::Number(a), Value::Number(b)) if b.is_f64() => {
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            assert!((a - b).abs() <= tolerance * b.abs() + 1e-13, "{place} is {a}, not {b}");
        }
        _ => assert_eq!(found, expected, "{place}"),
    }
}

fn assert_responses_match(group: &str, cases: usize) {
    let scenarios = scenarios_in(&project("tests/reference").join(group));
    assert_eq!(scenarios.len(), cases);
    for path in scenarios {
        let (scratch, expected) = (Scratch::new(), read_json(&path.with_extension("json")));
        let found = scratch.run(&["simulate", path.to_str().unwrap(), "--out", "out", "--json"]).json();
        for link in expected["links"].as_array().unwrap() {
            let ends = ["transmitter", "receiver"];
            let [transmitter, receiver] = ends.map(|end| link[end].as_str().unwrap());
            let place = format!("{}, {receiver}", path.display());
            let entry =
                found["links"].as_array().unwrap().iter().find(|it| ends.iter().all(|end| it[end] == link[end]));
            assert!(
                link["paths"].is_null() || link["paths"] == entry.unwrap()["paths"],
                "{place}: the number of paths"
            );

            let [re, im] = ["re", "im"].map(|part| link[part].as_array().unwrap().iter().map(|x| x.as_f64().unwrap()));
            let exact: Vec<_> = re.zip(im).map(|(re, im)| Complex64::new(re, im)).collect();
            let all = read_sweep(scratch.path(&format!("out/{transmitter}_{receiver}.s2p")));
            let sampled: Vec<_> = all.into_iter().step_by(expected["stride"].as_u64().unwrap() as usize).collect();
            let error_db = error_db(&sampled, &exact);
            assert!(error_db <= expected["tolerance_db"].as_f64().unwrap(), "{place}: an error of {error_db:.1} dB");
        }
    }
}

#[test]
fn responses_equal_those_of_an_exhaustive_image_method() {
    assert_responses_match("tracer", 7);
}

#[test]
fn diffraction_equals_the_exact_solution_for_a_wedge() {
    assert_responses_match("diffraction", 4);
}

#[test]
fn metrics_equal_those_of_known_channels() {
    let folder = project("tests/reference/metrics");
    for (name, expected) in read_json(&folder.join("expected.json")).as_object().unwrap() {
        let found =
            &Scratch::new().run(&["analyze", folder.join(name).to_str().unwrap(), "--json"]).json()["sweeps"][0];
        let apart = |a: &Value, b: &Value, key: &str| (a[key].as_f64().unwrap() - b[key].as_f64().unwrap()).abs();
        assert!(apart(found, expected, "power_db") < 1e-3, "{name}");
        for group in ["coherence_bandwidth_hz", "peaks"].into_iter().filter(|group| expected.get(group).is_some()) {
            assert_covers(&found[group], &expected[group], 1e-3, name);
        }
        if let Some(true_taps) = expected["clean_taps"].as_array() {
            let taps = found["clean"]["taps"].as_array().unwrap();
            assert_eq!(taps.len(), true_taps.len(), "{name}");
            for (tap, truth) in taps.iter().zip(true_taps) {
                assert!(apart(tap, truth, "delay_s") < 0.15e-9 && apart(tap, truth, "power_db") < 1.0, "{name}: {tap}");
            }
        }
    }
}

#[test]
fn each_scenario_keeps_its_metrics() {
    let scenarios = scenarios_in(&project("scenarios"));
    assert!(scenarios.len() >= 6);
    for path in scenarios {
        let file = path.to_str().unwrap();
        Scratch::new().run(&["check", file, "--strict"]).succeeded();
        let found = Scratch::new().run(&["simulate", file, "--json"]).json();
        let stored = project("tests/expected").join(path.file_name().unwrap()).with_extension("json");
        if is_updating() {
            let keep = |link: &Value| {
                let peaks = ["mean_delay_s", "rms_delay_spread_s"].map(|key| (key, link["peaks"].get(key)));
                let peaks: Value = peaks.into_iter().filter_map(|(key, value)| Some((key, value?.clone()))).collect();
                let plain = ["transmitter", "receiver", "distance_m", "paths", "power_db", "coherence_bandwidth_hz"];
                (plain.into_iter().chain(["statistical_share", "profile"]))
                    .map(|key| (key, link[key].clone()))
                    .chain([("peaks", peaks)])
                    .collect::<Value>()
                    .to_string()
            };
            let links: Vec<_> = found["links"].as_array().unwrap().iter().map(keep).collect();
            fs::create_dir_all(stored.parent().unwrap()).unwrap();
            fs::write(&stored, format!("{{\"links\": [\n{}\n]}}\n", links.join(",\n"))).unwrap();
        }
        assert_covers(&found, &read_json(&stored), 1e-4, file);
    }
}

#[test]
fn the_office_s_sweeps_can_be_regenerated() {
    let path = project("scenarios/office/office.toml");
    let as_built = Scenario::parse(fs::read_to_string(&path).unwrap() + LOCKER, &path).unwrap();
    let responses = campaign::synthetic_sweeps(&as_built, &Progress::default()).unwrap();
    assert_eq!(responses.len(), 10);
    for (measurement, response) in as_built.measurements.iter().zip(responses) {
        let file = &measurement.files[0];
        if is_updating() {
            let comment = "Synthetic, not measured: simulated in a slightly different office, with noise.";
            let write = |out: &mut dyn std::io::Write| Sweep::from(&response).write(out, Format::Touchstone, comment);
            files::Outputs::default().write_with(file, write).unwrap();
        }
        assert!(error_db(&read_sweep(file.clone()), response.values()) < -70.0, "{}", file.display());
    }
    let summary = &Scratch::new().run(&["compare", path.to_str().unwrap(), "--json"]).json()["summary"];
    assert_near(&summary["reflectors"][0]["position_m"][0], 18.6, 0.2);
}

/// What was null or empty in version 1 promises only its key. What had a value must still have one.
fn assert_keeps_shape(found: &Value, promised: &Value, place: &str) {
    match (found, promised) {
        (_, Value::Null) => {}
        (Value::Object(found), Value::Object(promised)) => {
            for (key, promised) in promised {
                let found = found.get(key).unwrap_or_else(|| panic!("{place}.{key} is gone"));
                assert_keeps_shape(found, promised, &format!("{place}.{key}"));
            }
        }
        (Value::Array(found), Value::Array(promised)) => {
            assert!(promised.is_empty() || !found.is_empty(), "{place} is empty");
            found.iter().zip(promised).take(1).for_each(|(found, promised)| assert_keeps_shape(found, promised, place));
        }
        _ => assert_eq!(discriminant(found), discriminant(promised), "{place} is {found}"),
    }
}

/// The tail is one draw of a random process, so the amplitude may move by as much as two draws hold, and no more.
fn assert_keeps_power((found, promised): (&Value, &Value)) {
    let amplitude = |link: &Value, key: &str| link[key].as_f64().map_or(0.0, db_to_amplitude);
    let moved = (amplitude(found, "power_db") - amplitude(promised, "power_db")).abs();
    let tails = amplitude(found, "diffuse_power_db") + amplitude(promised, "diffuse_power_db");
    assert!(moved <= tails + 1e-12, "{}: {} dB, not {}", found["receiver"], found["power_db"], promised["power_db"]);
}

#[test]
fn scenarios_that_set_their_limits_keep_the_figures_of_version_1() {
    let scenarios = scenarios_in(&project("tests/compatibility/v1-limits"));
    assert_eq!(scenarios.len(), 3);
    for path in scenarios {
        let file = path.to_str().unwrap();
        let found = Scratch::new().run(&["simulate", file, "--json"]).json();
        assert_covers(&found, &read_json(&path.with_extension("json")), 1e-4, file);
    }
}

#[test]
fn version_1_scenarios_still_mean_the_same_and_version_1_json_keeps_its_fields() {
    let folder = project("tests/compatibility/v1");
    let [scenario, sweep] = ["every-key.toml", "r1.csv"].map(|name| folder.join(name).to_str().unwrap().to_owned());
    let scratch = Scratch::new();
    for arguments in [
        &["check", &scenario][..],
        &["materials", &scenario],
        &["simulate", &scenario],
        &["analyze", &sweep],
        &["compare", &scenario],
        &["map", &scenario, "--spacing", "8"],
        &["calibrate", &scenario, "--out", "fitted.toml"],
    ] {
        let (command, run) = (arguments[0], scratch.run(&[arguments, &["--json"]].concat()));
        assert!(matches!(run.status, Some(0 | 1)), "{}", run.stderr);
        let found: Value = serde_json::from_str(&run.stdout).unwrap();
        let promised = read_json(&folder.join(command).with_extension("json"));
        assert_eq!(found["version"], 1);
        assert_keeps_shape(&found, &promised, command);
        match command {
            "check" => assert_covers(&found["contents"], &promised["contents"], 0.0, command),
            "materials" => assert_covers(&found, &promised, 1e-9, command),
            "simulate" => {
                let links = |of: &Value| -> Value {
                    let ends =
                        |link: &Value| json!(["transmitter", "receiver", "distance_m", "paths"].map(|key| &link[key]));
                    of["links"].as_array().unwrap().iter().map(ends).collect()
                };
                assert_covers(&links(&found), &links(&promised), 1e-9, command);
                found["links"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .zip(promised["links"].as_array().unwrap())
                    .for_each(assert_keeps_power);
            }
            _ => {}
        }
    }
}
