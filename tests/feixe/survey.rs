//! `feixe compare` on whatever was measured: levels alone, and sweeps of unknown level or timing.

use channel::Band;
use serde_json::{Value, json};

use crate::{
    compare::{compare, items, measured_in, room, with_snr},
    simulate::{free_space, free_space_db, scratch_with},
    support::{Scratch, assert_near},
    sweeps::{csv, echoes, noisy, product},
};

/// Two access points of 17 and 13 dBm in free space, each heard at 100 places, alternately 1 dB too weak and too strong.
fn survey() -> Scratch {
    let scratch = scratch_with("transmitters = [{ table = 'links.csv' }]\nreceivers = [{ table = 'links.csv' }]\n");
    let mut table = "transmitter,tx_x,tx_y,tx_z,receiver,rx_x,rx_y,rx_z,power_dbm\n".to_owned();
    for (place, (name, y, sent_dbm)) in
        (1..=100).flat_map(|place| [(place, ("a", 0.0, 17.0)), (place, ("b", 3.0, 13.0))])
    {
        let x = f64::from(place) / 4.0;
        let power_dbm = sent_dbm + free_space_db(x.hypot(y)) + if place % 2 == 0 { 1.0 } else { -1.0 };
        table += &format!("{name},0,{y},1,p{place},{x},0,1,{power_dbm}\n");
    }
    scratch.write("links.csv", table);
    scratch
}

#[test]
fn a_survey_gives_each_transmitter_s_power_and_nothing_but_powers() {
    let scratch = survey();
    let result = scratch.run(&["compare", "room.toml", "--json"]).json();
    let summary = &result["summary"];
    assert_near(&summary["profile"]["power_db"]["bias"], -15.0, 1e-3);
    for (errors, bias_db) in items(&summary["transmitters"]).iter().zip([-17.0, -13.0]) {
        assert_near(&errors["power_db"]["bias"], bias_db, 1e-3);
        assert_near(&errors["power_db"]["rmse"], bias_db.hypot(1.0), 1e-3);
    }
    let link = &result["links"][199];
    assert_eq!(
        [&link["receiver"], &link["has_sweep"], &summary["judged"]],
        [&json!("p100"), &json!(false), &json!(200)]
    );
    let undefined = [
        &summary["similarity"],
        &summary["profile"]["mean_delay_s"],
        &link["measured"]["coherence_bandwidth_hz"]["0.9"],
    ];
    assert!(undefined.iter().all(|figure| figure.is_null()), "{undefined:?}");

    let text = scratch.run(&["compare", "room.toml"]).succeeded().stdout;
    assert!(text.contains("`gain_db = 15`") && text.contains("2.2 dB") && text.lines().count() < 45, "{text}");
    assert!(scratch.run(&["compare", "room.toml", "--explain"]).succeeded().stdout.lines().count() > 200);

    let corrected = "system.gain_db = 15\ncorrections.transmitters = { a.gain_db = 2, b.gain_db = -2 }";
    let mended = compare(&scratch, &(scratch.read("room.toml") + corrected), &[]);
    assert_near(&mended["summary"]["profile"]["power_db"]["rmse"], 1.0, 1e-3);
    assert_eq!(mended["summary"]["offset"], json!(null));
}

#[test]
fn a_survey_s_errors_are_on_the_plan_and_in_its_tables() {
    let scratch = survey();
    scratch.run(&["compare", "room.toml", "--receiver", "p2", "--figures", "two"]).succeeded();
    assert!(scratch.read("two/links.csv").ends_with(",-14.0\n"));
    scratch.run(&["compare", "room.toml", "--figures", "all", "--report", "report.html"]).succeeded();
    assert_eq!(scratch.read("all/links.csv").lines().count(), 201);
    for (plan, series, error_db) in [("", "low", 16.0), ("_less_offset", "low", 1.0), ("_from_2", "high", 1.0)] {
        let table = scratch.read(&format!("all/plan_power_error{plan}.csv"));
        let row = table.lines().find(|row| row.starts_with(&format!("model too {series},p2,"))).expect(&table);
        assert_near(&row.rsplit(',').next().unwrap().parse::<f64>().unwrap().into(), error_db, 1e-3);
    }
    assert!(!scratch.read("report.html").contains("Delay spread error"));
}

#[test]
fn levels_that_say_nothing_are_left_out_with_one_warning() {
    let levels = |levels: &[&str]| -> String {
        let entry = |(level, n)| format!("[[measurements]]\nreceiver = 'r{n}'\npower_dbm = {level}\n");
        let entries: String = levels.iter().zip(1..).map(entry).collect();
        format!("system.noise_floor_dbm = -90\n{}{entries}", free_space([1.0, 2.0, 3.0, 4.0]))
    };
    let run = scratch_with(&levels(&["-90", "-89.9", "-100", "-50\nlevel = 'unknown'"])).run(&[
        "compare",
        "room.toml",
        "--json",
    ]);
    assert_eq!(run.stderr.matches("noise_floor_dbm").count(), 1, "{}", run.stderr);
    assert!(run.stderr.contains("`tx` to `r1` and `tx` to `r3`"), "{}", run.stderr);
    let result = run.json();
    let kinds: Vec<&Value> = items(&result["warnings"]).iter().map(|warning| &warning["kind"]).collect();
    assert_eq!((kinds, items(&result["links"]).len()), (vec![&json!("at_noise_floor"), &json!("unknown_level")], 1));
    scratch_with(&levels(&["-95"])).run(&["compare", "room.toml"]).refused(&["nothing is left", "noise_floor_dbm"]);
}

#[test]
fn levels_and_sweeps_stand_side_by_side_in_the_scenario_s_order() {
    let scratch = measured_in(&room(""), with_snr(40.0));
    let power_db = &scratch.run(&["simulate", "truth.toml", "--json"]).json()["links"][2]["power_db"];
    let mixed = room("").replace("file = 'r2.csv'", &format!("power_db = {power_db}"));
    let result = compare(&scratch, &mixed, &["--report", "report.html"]);
    let (link, errors) = (&result["links"][2], &result["summary"]["profile"]);
    assert_eq!([&link["receiver"], &link["has_sweep"]], [&json!("r2"), &json!(false)]);
    assert_near(&link["profile"]["power_db"]["difference"], 0.0, 1e-9);
    assert_eq!([&errors["power_db"]["links"], &errors["rms_delay_spread_s"]["links"]], [8, 7]);

    let moved = compare(&scratch, &mixed, &["--receiver", "r2", "--position-uncertainty", "0.05"]);
    let range = &moved["links"][0]["profile_position_range"]["power_db"];
    assert!(range["low"].as_f64() < power_db.as_f64() && power_db.as_f64() < range["high"].as_f64(), "{range}");
}

#[test]
fn an_unknown_level_is_neither_judged_nor_held_against_the_taps() {
    let gain = |seed| echoes(Band::default(), &[(0.0, if seed == 3 { 25.0 } else { 0.0 })]);
    let scratch = measured_in(&room(""), |response, seed| csv(&noisy(&product(response, &gain(seed)), 30.0, seed)));
    let result = compare(&scratch, &room("").replace("'r3.csv'", "'r3.csv'\nlevel = 'unknown'"), &[]);
    let (link, summary) = (&result["links"][3], &result["summary"]);
    for basis in ["profile", "fair", "plain", "classic"] {
        assert_near(&summary[basis]["power_db"]["rmse"], 0.0, 0.05);
        assert_eq!([&summary[basis]["power_db"]["links"], &summary[basis]["mean_delay_s"]["links"]], [7, 8]);
    }
    assert_eq!([&summary["simulated_path_loss"]["links"], &summary["measured_path_loss"]["links"]], [7, 7]);
    assert_near(&link["explanation"]["taps"][0]["excess_db"], 0.0, 1.0);
}

#[test]
fn many_sweeps_show_a_gain_by_their_mean_though_none_is_near_it() {
    let distances_m = (1..=16).map(f64::from);
    let scratch = scratch_with(&free_space(distances_m.clone()));
    let mut entries = String::new();
    for (distance_m, n) in distances_m.zip(1..) {
        let level_db = free_space_db(distance_m) + if n % 2 == 0 { -1.0 } else { -9.0 };
        scratch.write(&format!("{n}.csv"), csv(&echoes(Band::default(), &[(distance_m / 0.2998, level_db)])));
        entries += &format!("[[measurements]]\nreceiver = 'r{n}'\nfile = '{n}.csv'\n");
    }
    let offset = &compare(&scratch, &(scratch.read("room.toml") + &entries), &[])["summary"]["offset"];
    assert_near(&offset["gain_db"], -5.0, 0.01);
    assert!(offset["text"].as_str().unwrap().contains("on average 5.0 dB weaker"), "{offset}");
}

#[test]
fn sweeps_with_no_common_clock_are_laid_on_the_model() {
    // The window is 1882 ns long, so the last of these cuts its echoes in two.
    let lags_ns = [0.0, 3.3, -40.7, 211.1, 700.2, -650.9, 90.5, -20.0];
    let late =
        |response: &_, ns, seed| csv(&noisy(&product(response, &echoes(Band::default(), &[(ns, 0.0)])), 30.0, seed));
    let scratch = measured_in(&room(""), |response, seed| late(response, lags_ns[seed as usize], seed));
    let first = instrument::load(&[scratch.path("true/tx_r1.s2p")], &instrument::Options::default(), None).unwrap();
    scratch.write("again.csv", late(&first.responses()[0], 400.0, 9));

    let model = room("[sweeps]\ntiming = 'unknown'").replace("'r1.csv'", "['r1.csv', 'again.csv']");
    // The gate is on the sweep's clock, where it keeps the first 20 ns of the echoes.
    let result = compare(&scratch, &model.replace("'r3.csv'", "'r3.csv'\ngate = ['200 ns', '241 ns']"), &[]);
    for (link, lag_ns) in items(&result["links"]).iter().zip(lags_ns) {
        assert_near(&link["alignment_s"], lag_ns * 1e-9, 0.1e-9);
        assert_near(&link["profile"]["rms_delay_spread_s"]["difference"], 0.0, 0.2e-9);
        assert_near(&link["similarity"], 1.0, 0.05);
        assert_eq!(link["explanation"]["taps"][0]["routes"][0], "line of sight");
    }
    let summary = &result["summary"];
    assert_eq!([&summary["profile"]["mean_delay_s"], &summary["offset"]], [&json!(null); 2]);
    assert_near(&summary["profile"]["power_db"]["rmse"], 0.0, 0.05);
}

#[test]
fn a_pair_on_one_spot_has_no_result_and_stops_no_other() {
    let scratch = scratch_with(
        &format!("rooms = [{{ at = [-2, -2], size = [6, 4] }}]\n{}", free_space([0.0, 3.0])).replace(", 0]", ", 1]"),
    );
    let run = scratch.run(&["simulate", "room.toml", "--out", "out", "--paths", "--report", "report.html"]).succeeded();
    assert!(run.stderr.contains("no result from `tx` to `r1`") && !run.stdout.contains("Nothing arrives"), "{run:?}");
    let links = &scratch.run(&["simulate", "room.toml", "--json"]).json()["links"];
    assert!(links[0]["power_db"].is_null() && links[0]["paths"] == 0 && links[1]["power_db"].is_f64(), "{links}");

    let measured =
        "[[measurements]]\nreceiver = 'r1'\npower_db = -9\n[[measurements]]\nreceiver = 'r2'\npower_db = -40\n";
    scratch.write("room.toml", scratch.read("room.toml") + measured);
    let run = scratch.run(&["compare", "room.toml"]);
    assert!(run.stdout.contains("tx-r2") && !run.stdout.contains("tx-r1"), "{}", run.stdout);
    run.refused(&["`tx` to `r1`", "on one spot"]);
}
