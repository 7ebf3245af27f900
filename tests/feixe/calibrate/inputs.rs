//! Measurements that lack something.

use super::*;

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
fn a_sweep_of_unknown_level_and_timing_moves_neither_gain_nor_delay() {
    let scratch = campaign(&rooms(TRUTH, 0.0), TRUTH, 6);
    scratch.write("other.toml", rooms(&TRUTH.replace("-4.0", "16.0").replace("12.3", "70"), 0.0));
    scratch.run(&["simulate", "other.toml", "--out", "lab/other"]).succeeded();
    let mut room = scratch.read("lab/room.toml");
    for index in 6..RECEIVERS {
        let measurement = format!("receiver = 'r{index}'\nfile = 'other/tx_r{index}.s2p'");
        write!(room, "\n[[measurements]]\n{measurement}\nlevel = 'unknown'\ntiming = 'unknown'\n").unwrap();
    }
    scratch.write("lab/room.toml", &room);
    let result = calibrate(&scratch, &[]);
    assert_eq!((result["links"].as_array().unwrap().len(), scratch.read("lab/fitted.toml")), (RECEIVERS, room));
    assert!(result["errors"]["after"]["delay_spread_error"].as_f64().unwrap() < 0.03);
}

#[test]
fn levels_alone_give_each_transmitter_its_gain() {
    let more =
        "[[transmitters]]\nname = 'b'\nposition = [9, 5.4, 2]\n[[transmitters]]\nname = 'c'\nposition = [4, 4, 2.5]\n";
    let (scratch, mut random, mut room) = (Scratch::new(), Random::new(2), rooms(TRUTH, 0.0) + more);
    scratch.write("truth.toml", format!("{room}[corrections.transmitters.b]\ngain_db = 6.0\n"));
    for link in scratch.run(&["simulate", "truth.toml", "--json"]).json()["links"].as_array().unwrap() {
        let ends = format!("transmitter = {}\nreceiver = {}", link["transmitter"], link["receiver"]);
        let level_db = link["power_db"].as_f64().unwrap() + random.uniform() - 0.5;
        write!(room, "\n[[measurements]]\n{ends}\npower_db = {level_db}\n").unwrap();
    }
    scratch.write("lab/room.toml", room);
    assert!(calibrate(&scratch, &[])["advice"][0].as_str().unwrap().contains("--antennas"));
    let result = calibrate(&scratch, &["--antennas"]);
    assert!(kept(&result).contains(&"transmitter_gains") && rmse_db(&result, "cross_validated") < 0.8, "{result:#}");
    let fitted = scenario::Scenario::load(scratch.path("lab/fitted.toml")).unwrap();
    let [tx, b, c] = [0, 1, 2].map(|index| fitted.transmitters[index].gain_db);
    assert!((b - tx - 6.0).abs() < 0.8 && (c - tx).abs() < 0.8, "{tx}, {b} and {c} dB");
}

#[test]
fn a_transmitter_is_moved_within_its_uncertainty() {
    let scratch = campaign(&rooms(TRUTH, 0.0).replace("[1.3, 1.6, 1.5]", "[1.3, 1.8, 1.5]"), TRUTH, RECEIVERS);
    let room = scratch.read("lab/room.toml").replace("name = \"tx\"", "name = \"tx\"\nposition_uncertainty = 0.2");
    scratch.write("lab/room.toml", room);
    let result = calibrate(&scratch, &["--antennas", "--leave-out", "nothing"]);
    let position = scenario::Scenario::load(scratch.path("lab/fitted.toml")).unwrap().transmitters[0].position;
    assert!((position.y - 1.8).abs() < 0.05, "{position}: {:#}", result["ladder"]);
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
