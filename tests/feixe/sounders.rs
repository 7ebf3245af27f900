//! Impulse responses, profiles and workbooks in `analyze`, `compare` and `calibrate`.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::{Scratch, assert_near, project};

/// Free space, with receivers 3 m, 6 m and 9 m away.
const OPEN: &str = r#"
band = { start = "3750 MHz", stop = "4250 MHz", points = 201 }
transmitters = [{ name = "tx", position = [0, 0, 1] }]
receivers = [{ name = "r", route = [[3, 0, 1], [9, 0, 1]], count = 3 }]
"#;

/// A Gaussian pulse at baseband, whose power is 10 dB down at ±250 MHz.
fn pulse(ns: f64) -> f64 {
    (-0.5 * (ns / 0.966).powi(2)).exp()
}

fn table(heading: &str, delays_ns: std::ops::Range<i32>, mut cell: impl FnMut(f64) -> String) -> String {
    delays_ns.fold(format!("delay_ns,{heading}\n"), |text, ns| text + &format!("{ns},{}\n", cell(f64::from(ns))))
}

#[test]
fn records_and_profiles_give_the_systems_gain_and_delay() {
    let scratch = Scratch::new();
    // The pulse is sampled twice as finely as the records.
    let rows = (-16..16).map(|step| f64::from(step) / 2.0).map(|ns| format!("{ns},{}\n", pulse(ns)));
    scratch.write("sounder/pulse.csv", format!("delay_ns,real\n{}", rows.collect::<String>()));
    for kind in ["cir", "pdp"] {
        let mut scenario = format!("{OPEN}sweeps = {{ carrier = \"4 GHz\", pulse = \"sounder/pulse.csv\" }}\n");
        for number in 1..=3 {
            // The sounder gains 6 dB and is 5 ns late. Over the band, free space is within 0.02 dB of its centre.
            let path_ns = 3.0 * f64::from(number) / 0.299_792_458;
            let record = |ns: f64| {
                let value =
                    Complex64::from_polar(pulse(ns - path_ns - 5.0) / (TAU * 4.0 * path_ns), -TAU * 4.0 * path_ns);
                if kind == "cir" { format!("{value:e}") } else { format!("{:e}", value.norm_sqr()) }
            };
            scratch.write(&format!("{kind}{number}.csv"), table(kind, -20..180, record));
            scenario += &format!("[[measurements]]\nreceiver = \"r{number}\"\nfile = \"{kind}{number}.csv\"\n");
        }
        scratch.write("open.toml", scenario);
        scratch.write("fit/keep", "");
        scratch.run(&["calibrate", "open.toml", "--out", "fit/open.toml"]).succeeded();
        let fitted: toml::Table = scratch.read("fit/open.toml").parse().unwrap();
        assert_near(&fitted["system"]["gain_db"].as_float().into(), 6.02, 0.2);
        for link in scratch.run(&["compare", "fit/open.toml", "--json"]).json()["links"].as_array().unwrap() {
            let [measured, simulated] = ["measured", "simulated"].map(|side| &link[side]);
            assert_near(&measured["power_db"], simulated["power_db"].as_f64().unwrap(), 0.2);
            assert_near(&measured["clean"]["mean_delay_s"], simulated["peaks"]["mean_delay_s"].as_f64().unwrap(), 1e-9);
        }
    }
}

#[test]
fn a_profiles_tail_is_not_noise_and_its_noise_is_not_echoes() {
    let (scratch, mut random) = (Scratch::new(), Pcg64::seed_from_u64(1));
    let analyze = |text: String| {
        scratch.write("a.csv", text);
        scratch.run(&["analyze", "a.csv", "--json"]).json()["sweeps"][0].take()
    };
    // An exponential of 20 ns that is cut at six times that has a spread of 20 √(1 − 9 / sinh² 3) ns.
    let cut = analyze(table("pdp", 0..120, |ns| (1e-6 * (-ns / 20.0).exp()).to_string()));
    assert_near(&cut["profile"]["rms_delay_spread_s"], 20e-9 * (1.0 - 9.0 / 3f64.sinh().powi(2)).sqrt(), 0.2e-9);
    assert!(cut["k_factor_db"].is_null());

    // Two equal echoes 40 ns apart, 27 dB over the noise of a single record.
    let echoes = |ns: f64| if ns == 20.0 || ns == 60.0 { 1e-6 } else { 0.0 };
    let noisy = analyze(table("pdp", 0..300, |ns| (echoes(ns) - 2e-9 * random.random::<f64>().ln()).to_string()));
    assert_near(&noisy["peaks"]["rms_delay_spread_s"], 20e-9, 0.5e-9);
}

#[test]
fn one_workbook_holds_a_whole_campaign() {
    let scratch = Scratch::new();
    scratch.write("campaign.xlsx", std::fs::read(project("tests/feixe/workbooks/campaign.xlsx")).unwrap());
    let compare = |sheet: &str| {
        let ends = format!(
            "transmitters = [{{ table = 'campaign.xlsx' }}]\nreceivers = [{{ table = 'campaign.xlsx'{sheet} }}]"
        );
        scratch.write("open.toml", ends);
        scratch.run(&["compare", "open.toml", "--json"])
    };
    let links = compare("").json()["links"].take();
    assert_eq!([&links[0]["receiver"], &links[1]["receiver"]], ["near", "far"]);
    for link in links.as_array().unwrap() {
        assert_near(&link["measured"]["power_db"], link["simulated"]["power_db"].as_f64().unwrap(), 0.01);
    }
    compare(", sheet = 'Yard'").refused(&["no sheet `Yard`", "Transmitters, Receivers"]);
    let run = scratch.run(&["analyze", "campaign.xlsx", "--sheet", "far"]).succeeded();
    assert!(run.stderr.contains("`Path loss (dB)` as a loss in dB in the sheet `Far`"), "{run:?}");
}
