//! `feixe convert`, and the options that every command shares for reading and correcting sweeps.

use std::f64::consts::TAU;

use channel::{Band, Complex64, Response};
use instrument::{Format, Sweep};
use serde_json::Value;

use crate::{
    support::{Scratch, project},
    sweeps::noise,
};

fn fixture(name: &str) -> String {
    project("crates/instrument/tests/fixtures").join(name).to_str().unwrap().to_owned()
}

fn data_lines(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.starts_with('#')).collect()
}

fn save(scratch: &Scratch, name: &str, mut value_at: impl FnMut(f64) -> Complex64) {
    let mut bytes = Vec::new();
    let response = Response::from_fn(Band::default(), |frequency| value_at(frequency.hz()));
    Sweep::from(&response).write(&mut bytes, Format::Touchstone, "Synthetic").unwrap();
    scratch.write(name, bytes);
}

fn echo(hz: f64, delay_ns: f64, size: f64) -> Complex64 {
    Complex64::from_polar(size, -TAU * hz * delay_ns * 1e-9)
}

/// Cables that lose more at high frequencies and echo between their ends, and an amplifier.
fn system(hz: f64) -> Complex64 {
    (echo(hz, 140.0, 10.0) + echo(hz, 163.0, 2.0)) * (1e9 / hz)
}

#[test]
fn csv_has_the_files_own_unit_and_no_invented_phase() {
    let scratch = Scratch::new();
    scratch.run(&["convert", &fixture("rs_vna_matlab.dat"), "vna.csv"]).succeeded();
    assert_eq!(data_lines(&scratch.read("vna.csv"))[..2], ["frequency_hz,magnitude_db,phase_deg", "950000000,-40,170"]);

    let run = scratch.run(&["convert", &fixture("tektronix_rsa.csv"), "-"]).succeeded();
    assert!(run.stdout.starts_with("# level unit: dBm\n") && run.stderr.contains("Tektronix"), "{run:?}");
    assert_eq!(data_lines(&run.stdout)[12], "1060000000,-48.25,");
}

#[test]
fn a_sweep_survives_every_format_in_turn() {
    let scratch = Scratch::new();
    let chain = [&fixture("citi.cti"), "a.mat", "new/b.NPZ", "c.s1p", "d.s2p", "e.csv"];
    for pair in chain.windows(2) {
        scratch.run(&["convert", pair[0], pair[1]]).succeeded();
    }
    assert!(scratch.read("d.s2p").contains("\n# Hz S RI R 50\n950000000 0 0 "));
    assert_eq!(data_lines(&scratch.read("e.csv")), data_lines(&scratch.run(&["convert", chain[0], "-"]).stdout));
}

#[test]
fn refusals_name_the_remedy_and_write_nothing() {
    let scratch = Scratch::new();
    scratch.write("bare.txt", "1 0.1 0\n2 0.1 0\n");
    scratch.write("cut.s2p", "# MHz S RI\n950 0 0 1 1 0 0 0 0\n951 0 0 1\n");
    scratch.run(&["convert", "bare.txt", "out.csv"]).refused(&["bare.txt:1", "--columns"]);
    scratch.run(&["convert", "bare.txt", "out.csv", "--columns", "ghz,mag"]).refused(&["`mag`", "linear"]);
    scratch.run(&["convert", "cut.s2p", "out.csv"]).refused(&["cut.s2p:3", "cut short"]);
    scratch.run(&["convert", "cut.s2p", "out.xlsx"]).refused(&["out.xlsx", ".npz"]);
    scratch.run(&["convert", &fixture("tinysa.csv"), "out.s2p"]).refused(&["no phase"]);
    assert!(!scratch.path("out.csv").exists() && !scratch.path("out.s2p").exists());
}

#[test]
fn no_measurement_is_overwritten() {
    let scratch = Scratch::new();
    for name in ["a.s2p", "b.s2p", "c.s2p"] {
        save(&scratch, name, system);
    }
    let before = scratch.read("c.s2p");
    scratch.run(&["convert", "c.s2p", "./c.s2p"]).refused(&["input"]);
    scratch.run(&["convert", "?.s2p", "c.s2p", "--average", "coherent"]).refused(&["input"]);
    scratch.run(&["convert", "a.s2p", "c.s2p", "--reference", "c.s2p"]).refused(&["input"]);
    // What a shell makes of `*.s2p` when the output is forgotten.
    scratch.run(&["convert", "a.s2p", "b.s2p", "c.s2p", "--average", "coherent"]).refused(&["one more input"]);
    assert_eq!(scratch.read("c.s2p"), before);
}

#[test]
fn a_known_channel_is_recovered_through_cables_gain_and_noise() {
    let scratch = Scratch::new();
    let taps = [(15.0, 1e-3), (31.7, 6e-4), (58.2, 4e-4), (90.5, 2e-4)];
    let room = |hz| taps.iter().map(|&(delay_ns, size)| echo(hz, delay_ns, size)).sum::<Complex64>();
    // The receiver's noise lies about 25 dB under the room, and 45 dB under the padded reference.
    let mut noise = noise(1);
    save(&scratch, "true.s2p", room);
    save(&scratch, "room.s2p", |hz| room(hz) * system(hz) + 5e-4 * noise());
    save(&scratch, "thru.s2p", |hz| 0.01 * system(hz) + 5e-4 * noise());

    let analyze =
        |arguments: &[&str]| scratch.run(&[&["analyze", "--json"], arguments].concat()).json()["sweeps"][0].take();
    let number = |sweep: &Value, pointer| sweep.pointer(pointer).unwrap().as_f64().unwrap();
    let weights = taps.map(|(_, size)| size * size);
    let moment = |order| taps.iter().zip(weights).map(|(tap, weight)| tap.0.powi(order) * weight).sum::<f64>();
    let mean_ns = moment(1) / moment(0);
    let spread_ns = (moment(2) / moment(0) - mean_ns * mean_ns).sqrt();

    let truth = analyze(&["true.s2p"]);
    let corrected = ["room.s2p", "--reference", "thru.s2p", "--reference-loss-db", "40"];
    let divided = analyze(&corrected);
    for found in [&divided, &analyze(&[&corrected[..], &["--reference-use", "template"]].concat())] {
        assert_eq!(found["clean"]["taps"].as_array().unwrap().len(), taps.len());
        assert!((number(found, "/clean/mean_delay_s") * 1e9 - mean_ns).abs() < 0.2);
        assert!((number(found, "/clean/rms_delay_spread_s") * 1e9 - spread_ns).abs() < 0.2);
    }
    assert!((number(&divided, "/power_db") - number(&truth, "/power_db")).abs() < 0.1);
    for level in ["/coherence_bandwidth_hz/0.9", "/coherence_bandwidth_hz/0.7"] {
        assert!((number(&divided, level) / number(&truth, level) - 1.0).abs() < 0.03, "{level}");
    }
    assert!(number(&analyze(&["room.s2p"]), "/clean/mean_delay_s") * 1e9 > mean_ns + 130.0, "the cables were there");
}

#[test]
fn options_work_in_a_scenario_with_defaults_for_the_campaign() {
    let scratch = Scratch::new();
    let free_space =
        |hz: f64| echo(hz, 3e9 / channel::SPEED_OF_LIGHT_M_S, channel::SPEED_OF_LIGHT_M_S / (2.0 * TAU * hz * 3.0));
    save(&scratch, "lab/thru.s2p", system);
    for (name, gain) in [("lab/r1_a.s2p", 0.9), ("lab/r1_b.s2p", 1.1)] {
        save(&scratch, name, |hz| gain * free_space(hz) * system(hz));
    }
    let rows = Band::default().frequencies().map(|f| (f.hz(), free_space(f.hz()) * system(f.hz()) * 10.0));
    scratch.write("lab/r2.txt", rows.map(|(hz, h)| format!("{} {} {}\n", hz / 1e6, h.re, h.im)).collect::<String>());
    scratch.write(
        "lab/room.toml",
        r#"
        transmitters = [{ name = "tx", position = [0, 0, 1] }]
        receivers = [{ name = "r1", position = [3, 0, 1] }, { name = "r2", position = [0, 3, 1] }]
        sweeps = { reference = "thru.s2p", average = "coherent" }
        measurements = [
            { receiver = "r1", file = "r1_*.s2p", gate = ["0 ns", "100 ns"] },
            { receiver = "r2", file = "r2.txt", columns = ["MHz", "re", "im"], gain_db = 20 },
        ]
        "#,
    );
    let comparison = scratch.run(&["compare", "lab/room.toml", "--json"]).json();
    let links = comparison["links"].as_array().unwrap();
    assert_eq!(links.len(), 2);
    for link in links {
        let difference = |pointer| {
            link["simulated"].pointer(pointer).unwrap().as_f64().unwrap()
                - link["measured"].pointer(pointer).unwrap().as_f64().unwrap()
        };
        assert!(
            difference("/power_db").abs() < 0.01 && difference("/clean/mean_delay_s").abs() < 1e-11,
            "{}",
            link["receiver"]
        );
    }
}
