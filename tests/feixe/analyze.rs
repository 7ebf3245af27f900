//! `feixe analyze`.

use channel::{Band, Response};
use serde_json::{Value, json};

use crate::{
    support::{Scratch, assert_near},
    sweeps::{csv, echoes, magnitude_csv, noisy, product},
};

/// Its power is −59.03 dB, its mean delay 28 ns and its RMS delay spread 16 ns.
fn two_echoes() -> Response {
    echoes(Band::default(), &[(20.0, -60.0), (60.0, -66.02)])
}

fn analyze(content: String, flags: &[&str]) -> Value {
    let scratch = Scratch::new();
    scratch.write("a.csv", content);
    scratch.run(&[&["analyze", "a.csv", "--json"], flags].concat()).json()["sweeps"][0].take()
}

#[test]
fn the_figures_of_two_echoes_are_the_closed_forms() {
    let sweep = analyze(csv(&two_echoes()), &["--level", "0.8", "--signal-bandwidth", "6 MHz"]);
    assert_eq!(sweep["file"], "a.csv");
    assert_near(&sweep["power_db"], -59.03, 0.01);
    assert_near(&sweep["clean"]["mean_delay_s"], 28e-9, 0.01e-9);
    assert_near(&sweep["clean"]["mean_excess_delay_s"], 8e-9, 0.01e-9);
    assert_near(&sweep["clean"]["rms_delay_spread_s"], 16e-9, 0.01e-9);
    assert_near(&sweep["shortest_symbol_s"], 160e-9, 0.1e-9);
    for level in [0.9, 0.8, 0.7f64] {
        // |R|² = 0.8² + 0.2² + 2 · 0.8 · 0.2 · cos(2π · 40 ns · separation), but for a cross term
        // that a finite band leaves: up to 0.008 in R, which is 4% of the bandwidth.
        let wanted_hz = ((level * level - 0.68) / 0.32).acos() / (std::f64::consts::TAU * 40e-9);
        assert_near(&sweep["coherence_bandwidth_hz"][level.to_string()], wanted_hz, 0.04 * wanted_hz);
    }
    assert_eq!(sweep["fading"], json!({"0.9": "selective", "0.8": "flat", "0.7": "flat"}));
    assert_eq!((&sweep["clean_method"]["window"], &sweep["warnings"]), (&json!("hann"), &json!([])));
}

#[test]
fn the_threshold_decides_which_taps_count() {
    let sweep = analyze(csv(&two_echoes()), &["--threshold-db", "5"]);
    assert_eq!(sweep["clean"]["taps"].as_array().unwrap().len(), 1);
    assert_near(&sweep["peaks"]["rms_delay_spread_s"], 0.0, 0.0);
}

#[test]
fn the_tables_give_units_taps_and_the_method() {
    let scratch = Scratch::new();
    scratch.write("a.csv", csv(&two_echoes()));
    let text = scratch.run(&["analyze", "a.csv", "--taps"]).succeeded().stdout;
    for piece in ["MHz", "-59.0", "16.0", "60.00", "hann window"] {
        assert!(text.contains(piece), "{piece} is not in {text}");
    }
}

#[test]
fn a_noisy_sweep_is_corrected_and_warned_of() {
    let sweep = analyze(csv(&noisy(&two_echoes(), 0.0, 1)), &[]);
    assert_near(&sweep["power_db"], -56.02, 0.3);
    assert_near(&sweep["noise"]["corrected_power_db"], -59.03, 0.3);
    assert_eq!(sweep["warnings"][0]["kind"], "low_snr");
}

#[test]
fn a_gate_does_not_turn_the_noise_inside_it_into_taps() {
    let sweep = analyze(csv(&noisy(&two_echoes(), 0.0, 1)), &["--gate", "0ns..200ns"]);
    assert_eq!(sweep["clean"]["taps"].as_array().unwrap().len(), 2, "{sweep}");
    assert_near(&sweep["noise"]["corrected_power_db"], -59.03, 0.3);
}

#[test]
fn a_sweep_without_phase_gives_exact_power_and_labelled_estimates() {
    let sweep = analyze(magnitude_csv(&two_echoes()), &[]);
    assert_eq!(sweep["estimated"], true);
    assert_near(&sweep["power_db"], -59.03, 0.01);
    assert_near(&sweep["clean"]["rms_delay_spread_s"], 16e-9, 0.1e-9);
}

#[test]
fn a_reference_gives_back_the_channel_behind_cables_gain_and_noise() {
    let scratch = Scratch::new();
    let system = echoes(Band::default(), &[(45.0, 20.0), (57.0, 5.0)]);
    scratch.write("cables.csv", csv(&system));
    scratch.write("a.csv", csv(&noisy(&product(&two_echoes(), &system), 25.0, 1)));
    for usage in ["divide", "template"] {
        let result =
            scratch.run(&["analyze", "a.csv", "--reference", "cables.csv", "--reference-use", usage, "--json"]).json();
        assert_near(&result["sweeps"][0]["clean"]["mean_delay_s"], 28e-9, 0.1e-9);
        assert_near(&result["sweeps"][0]["clean"]["rms_delay_spread_s"], 16e-9, 0.1e-9);
    }
}

#[test]
fn files_are_links_of_their_own_unless_combined() {
    let scratch = Scratch::new();
    (1..=2).for_each(|seed| scratch.write(&format!("{seed}.csv"), csv(&noisy(&two_echoes(), 30.0, seed))));
    let links = |flags: &[&str]| {
        scratch.run(&[&["analyze", "1.csv", "2.csv", "--json"], flags].concat()).json()["sweeps"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!((links(&[]), links(&["--combine"])), (2, 1));
}

#[test]
fn a_bad_file_is_named_and_the_others_are_still_analysed() {
    let scratch = Scratch::new();
    scratch.write("a.csv", csv(&two_echoes()));
    let run = scratch.run(&["analyze", "gone.csv", "a.csv"]);
    assert!(run.stdout.contains("-59.0"));
    run.refused(&["gone.csv", "1 of 2 sweeps"]);
    scratch.run(&["analyze", "a.csv", "--threshold-db", "-30"]).refused(&["--threshold-db", "above 0"]);
}
