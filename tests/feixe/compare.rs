//! `feixe compare`, on synthetic campaigns: one room is simulated and stands for the measurements of another.

use channel::{Band, Response};
use serde_json::{Value, json};

use crate::{
    support::{Scratch, assert_near},
    sweeps::{csv, echoes, magnitude_csv, noisy, product},
};

const RECEIVERS: [[f64; 3]; 8] = [
    [2.6, 1.1, 1.3],
    [3.1, 2.9, 1.5],
    [2.2, 4.3, 1.2],
    [4.2, 2.0, 1.4],
    [3.9, 3.8, 1.1],
    [4.9, 3.1, 1.5],
    [5.3, 1.2, 1.3],
    [4.6, 4.9, 1.4],
];

/// The six faces of a box.
fn cuboid(name: &str, material: &str, [x0, y0, z0]: [f64; 3], [x1, y1, z1]: [f64; 3]) -> String {
    let across_x = |x| [[x, y0, z0], [x, y1, z0], [x, y1, z1], [x, y0, z1]];
    let across_y = |y| [[x0, y, z0], [x1, y, z0], [x1, y, z1], [x0, y, z1]];
    let across_z = |z| [[x0, y0, z], [x1, y0, z], [x1, y1, z], [x0, y1, z]];
    let faces = [across_x(x0), across_x(x1), across_y(y0), across_y(y1), across_z(z0), across_z(z1)];
    let surface = |(side, vertices)| {
        format!("[[surfaces]]\nname = '{name}{side}'\nmaterial = '{material}'\nvertices = {vertices:?}\n")
    };
    ["west", "east", "south", "north", "floor", "ceiling"].into_iter().zip(faces).map(surface).collect()
}

/// A room of 9 by 6 metres with eight measured links, and then `more`.
pub(crate) fn room(more: &str) -> String {
    let link = |(index, position)| {
        format!(
            "[[receivers]]\nname = 'r{index}'\nposition = {position:?}\nantenna = 'half_wave_dipole'\n\
             [[measurements]]\nreceiver = 'r{index}'\nfile = 'r{index}.csv'\n"
        )
    };
    format!(
        "[solver]\nmax_interactions = 3\nmax_diffractions = 0\n\
         [materials.wall]\nitu = 'concrete'\nthickness = 0.2\n[materials.steel]\nperfect_conductor = true\n\
         [[transmitters]]\nname = 'tx'\nposition = [1.4, 2.6, 1.4]\nantenna = 'half_wave_dipole'\n{}{}{more}\n",
        cuboid("", "wall", [0.0; 3], [9.0, 6.0, 3.0]),
        RECEIVERS.iter().enumerate().map(link).collect::<String>()
    )
}

/// Its west face is centred on x = 6.9 m, y = 2.8 m.
fn cabinet() -> String {
    cuboid("cabinet ", "steel", [6.9, 2.2, 0.05], [7.4, 3.4, 2.0])
}

/// A folder with the sweeps of `truth`, each as `save` writes it.
pub(crate) fn measured_in(truth: &str, save: impl Fn(&Response, u64) -> String) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("truth.toml", truth);
    scratch.run(&["simulate", "truth.toml", "--out", "true"]).succeeded();
    for index in 0..RECEIVERS.len() {
        let file = scratch.path(&format!("true/tx_r{index}.s2p"));
        let sweep = instrument::load(&[file], &instrument::Options::default(), None).unwrap();
        scratch.write(&format!("r{index}.csv"), save(&sweep.responses()[0], index as u64));
    }
    scratch
}

pub(crate) fn with_snr(snr_db: f64) -> impl Fn(&Response, u64) -> String {
    move |response, seed| csv(&noisy(response, snr_db, seed))
}

pub(crate) fn compare(scratch: &Scratch, model: &str, flags: &[&str]) -> Value {
    scratch.write("room.toml", model);
    scratch.run(&[&["compare", "room.toml", "--json"], flags].concat()).json()
}

pub(crate) fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[test]
fn the_true_model_has_no_fair_error_and_nothing_to_explain() {
    let result = compare(&measured_in(&room(""), with_snr(5.0)), &room(""), &[]);
    let summary = &result["summary"];
    assert_near(&summary["plain"]["power_db"]["bias"], -1.19, 0.1);
    assert_near(&summary["fair"]["power_db"]["rmse"], 0.0, 0.15);
    assert_near(&summary["fair"]["rms_delay_spread_s"]["median_relative"], 0.0, 0.1);
    assert_near(&summary["profile"]["rms_delay_spread_s"]["median_relative"], 0.0, 0.1);
    assert_near(&summary["similarity"], 1.0, 0.1);
    assert_eq!([&summary["judged"], &summary["offset"], &summary["reflectors"]], [&json!(8), &json!(null), &json!([])]);
    for link in items(&result["links"]) {
        let first = &link["explanation"]["taps"][0];
        assert_eq!(first["routes"][0], "line of sight");
        assert_near(&first["late_s"], 0.0, 0.3e-9);
        assert_eq!(link["explanation"]["unmeasured"], json!([]));
        assert!(!items(&link["simulated"]["peaks"]["taps"]).is_empty());
    }
}

#[test]
fn a_removed_cabinet_is_located() {
    let result = compare(&measured_in(&room(&cabinet()), with_snr(20.0)), &room(""), &[]);
    let [reflector] = items(&result["summary"]["reflectors"]) else { panic!("{}", result["summary"]["verdict"]) };
    assert_near(&reflector["position_m"][0], 6.9, 0.2);
    assert_near(&reflector["position_m"][1], 2.8, 0.45);
}

#[test]
fn a_cabinet_that_is_not_there_is_predicted_but_not_measured() {
    let scratch = measured_in(&room(""), with_snr(30.0));
    scratch.write("room.toml", room(&cabinet()));
    let text = scratch.run(&["compare", "room.toml", "--explain"]).succeeded().stdout;
    assert!(
        text.lines().any(|line| line.contains("dB: cabinet west") && line.ends_with("predicted but not measured")),
        "{text}"
    );
    assert!(text.contains("0 dB: line of sight; on time, at its level"), "{text}");
}

#[test]
fn a_cable_is_noticed_and_its_remedy_works() {
    let cable = echoes(Band::default(), &[(23.5, -4.0)]);
    let scratch = measured_in(&room(""), |response, seed| csv(&noisy(&product(response, &cable), 25.0, seed)));
    let result = compare(&scratch, &room(""), &[]);
    let offset = &result["summary"]["offset"];
    assert_near(&offset["delay_s"], 23.5e-9, 0.05e-9);
    assert_near(&offset["gain_db"], -4.0, 0.05);
    assert_eq!(result["links"][0]["explanation"]["taps"][0]["routes"][0], "line of sight");
    assert_eq!(result["summary"]["reflectors"], json!([]));

    let text = offset["text"].as_str().unwrap();
    assert!(text.contains("uncorrected cable"), "{text}");
    let keys: Vec<&str> = text.split('`').filter(|piece| piece.contains(" = ")).collect();
    let mended = compare(&scratch, &room(&format!("[system]\n{}", keys.join("\n"))), &[]);
    assert_eq!(mended["summary"]["offset"], json!(null));
    assert_near(&mended["summary"]["fair"]["mean_delay_s"]["rmse"], 0.0, 0.3e-9);
}

#[test]
fn a_link_lost_in_noise_is_marked_and_left_out() {
    let scratch =
        measured_in(&room(""), |response, seed| csv(&noisy(response, if seed == 3 { -25.0 } else { 30.0 }, seed)));
    let result = compare(&scratch, &room(""), &[]);
    assert_eq!([&result["links"][3]["too_noisy"], &result["summary"]["judged"]], [&json!(true), &json!(7)]);
    assert_near(&result["summary"]["fair"]["power_db"]["rmse"], 0.0, 0.05);
}

#[test]
fn without_phase_both_sides_go_through_the_estimator() {
    let result = compare(&measured_in(&room(""), |response, _| magnitude_csv(response)), &room(""), &[]);
    assert_eq!(
        [&result["links"][0]["simulated"]["estimated"], &result["links"][0]["measured"]["estimated"]],
        [true; 2]
    );
    assert_near(&result["summary"]["fair"]["rms_delay_spread_s"]["rmse"], 0.0, 0.05e-9);
}

#[test]
fn sweeps_are_cropped_to_the_band_and_keep_their_own_step() {
    let scratch =
        measured_in(&room("[band]\nstart = '0.5 GHz'\nstop = '2.5 GHz'\npoints = 1001"), |response, _| csv(response));
    let result = compare(&scratch, &room(""), &[]);
    assert_eq!(result["links"][0]["band"], json!({"start_hz": 950e6, "stop_hz": 1800e6, "points": 426}));
    assert_near(&result["summary"]["plain"]["power_db"]["rmse"], 0.0, 0.01);
}

#[test]
fn paths_that_outlast_the_delay_window_are_warned_of() {
    let coarse = room("[band]\npoints = 35");
    let result = compare(&measured_in(&coarse, |response, _| csv(response)), &coarse, &[]);
    assert!(result["links"].to_string().contains("wrap_round"));
}

#[test]
fn the_range_of_uncertain_positions_holds_the_fading() {
    let mut moved = room("").replace("[1.4, 2.6, 1.4]", "[1.43, 2.57, 1.42]");
    for (index, position) in RECEIVERS.iter().enumerate() {
        let shifted = [0, 1, 2].map(|axis| position[axis] + if index >> axis & 1 == 1 { 0.03 } else { -0.03 });
        moved = moved.replace(&format!("{position:?}"), &format!("{shifted:?}"));
    }
    let scratch = measured_in(&moved, with_snr(40.0));
    let result = compare(&scratch, &room(""), &["--position-uncertainty", "0.03"]);
    let holds = |link: &&Value| {
        let range = &link["position_range"]["power_db"];
        let [low, measured, high] =
            [&range["low"], &link["fair"]["power_db"]["measured"], &range["high"]].map(Value::as_f64);
        assert!(high.unwrap() - low.unwrap() < 3.0);
        low < measured && measured < high
    };
    // Each link lies outside one time in ten.
    assert!(items(&result["links"]).iter().filter(holds).count() >= 6);
    scratch.run(&["compare", "room.toml", "--position-range"]).refused(&["position_uncertainty"]);
    scratch.run(&["compare", "room.toml", "--position-uncertainty", "-1"]).refused(&["above 0"]);
}

#[test]
fn an_exceeded_tolerance_exits_1() {
    let scratch = measured_in(&room("[system]\ngain_db = 1"), with_snr(30.0));
    for (limit_db, status, word) in [(1.2, 0, "within"), (0.8, 1, "beyond")] {
        scratch.write("room.toml", room(&format!("[tolerances]\npower_db = {limit_db}\nsimilarity = 0.9")));
        let run = scratch.run(&["compare", "room.toml"]);
        assert_eq!(run.status, Some(status), "{run:?}");
        assert!(run.stdout.contains(&format!("power is 1.00 dB, {word}")), "{}", run.stdout);
    }
}

#[test]
fn the_tolerances_the_verdict_and_the_table_all_give_the_whole_profile_s_delay_spread() {
    let (scratch, model) =
        (measured_in(&room(&cabinet()), with_snr(15.0)), room("[tolerances]\nrms_delay_spread = '1 us'"));
    let result = compare(&scratch, &model, &[]);
    let (summary, errors) = (&result["summary"], &result["summary"]["profile"]["rms_delay_spread_s"]);
    assert_eq!(summary["tolerances"][0]["value"], errors["rmse"]);
    assert_ne!(summary["fair"]["rms_delay_spread_s"]["rmse"], errors["rmse"]);
    let text = scratch.run(&["compare", "room.toml"]).succeeded().stdout;
    assert!(text.contains(&format!("differ by {:.0}%", 100.0 * errors["median_relative"].as_f64().unwrap())), "{text}");
    let spread_ns = 1e9 * result["links"][0]["profile"]["rms_delay_spread_s"]["simulated"].as_f64().unwrap();
    assert!(
        text.lines().any(|line| line.starts_with("tx-r0") && line.contains(&format!(" {spread_ns:.1} "))),
        "{text}"
    );
}

#[test]
fn a_measured_link_that_no_path_reaches_fails_the_tolerances() {
    let scratch = measured_in(&room(""), with_snr(30.0));
    let cage = cuboid("cage ", "steel", [2.4, 0.9, 1.0], [2.8, 1.3, 1.6]);
    scratch.write("room.toml", room(&format!("{cage}[tolerances]\npower_db = 10")));
    let run = scratch.run(&["compare", "room.toml"]);
    assert_eq!(run.status, Some(1));
    assert!(run.stdout.contains("No path reaches tx-r0"), "{}", run.stdout);
}

#[test]
fn the_thread_count_changes_nothing() {
    let scratch = measured_in(&room(&cabinet()), with_snr(20.0));
    assert_eq!(compare(&scratch, &room(""), &["--threads", "1"]), compare(&scratch, &room(""), &["--threads", "3"]));
}

#[test]
fn two_files_are_compared_over_the_band_that_they_share() {
    let scratch = Scratch::new();
    let wide = Band::new("0.5 GHz".parse().unwrap(), "2 GHz".parse().unwrap(), 751).unwrap();
    scratch.write("a.csv", csv(&echoes(Band::default(), &[(20.0, -57.0), (60.0, -63.0)])));
    scratch.write("b.csv", csv(&echoes(wide, &[(20.0, -60.0), (60.0, -66.0)])));
    let link = &scratch.run(&["compare", "a.csv", "b.csv", "--json"]).json()["links"][0];
    assert_near(&link["fair"]["power_db"]["difference"], 3.0, 0.02);
    assert_near(&link["fair"]["rms_delay_spread_s"]["difference"], 0.0, 0.02e-9);
    assert_near(&link["similarity"], 1.0, 0.05);
    assert!(scratch.run(&["compare", "a.csv", "b.csv"]).succeeded().stdout.contains("first sweep is 3.0 dB stronger"));
}

#[test]
fn the_wrong_kind_of_input_gets_a_remedy() {
    let scratch = Scratch::new();
    scratch.write("bare.toml", "[[transmitters]]\nname = 'tx'\nposition = [0, 0, 1]");
    scratch.run(&["compare", "bare.toml"]).refused(&["bare.toml", "[[measurements]]"]);
    scratch.run(&["compare", "a.s2p"]).refused(&["feixe analyze"]);
    scratch.run(&["compare", "bare.toml", "a.s2p"]).refused(&["give it alone"]);
}
