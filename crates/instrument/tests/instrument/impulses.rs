//! Responses against delay give the H(f) of the echoes that they were made from.

use std::{f64::consts::TAU, fmt::Write};

use channel::{Complex64, FourierPlanner, Response};
use instrument::{Measurement, WarningKind::Assumption};

use crate::support::{Bench, assert_refused, assert_warns, band, echoes, worst_error_db};

const ECHOES: [(f64, f64); 3] = [(12.3, 1e-3), (31.7, 5e-4), (58.2, 3e-4)];
const CARRIER_GHZ: f64 = 4.0;
/// The standard deviation of a Gaussian pulse whose power is 10 dB down at ±250 MHz.
const PULSE_NS: f64 = 0.966;

/// What a sounder records at baseband, `ns` after it sends its pulse into these echoes.
fn baseband(echoes: &[(f64, f64)], ns: f64) -> Complex64 {
    let echo = |&(delay_ns, size): &(f64, f64)| {
        Complex64::from_polar(size * (-0.5 * ((ns - delay_ns) / PULSE_NS).powi(2)).exp(), -TAU * CARRIER_GHZ * delay_ns)
    };
    echoes.iter().map(echo).sum()
}

fn table(heading: &str, first_ns: f64, step_ns: f64, count: usize, cells: impl Fn(f64) -> String) -> String {
    (0..count).map(|index| first_ns + index as f64 * step_ns).fold(format!("{heading}\n"), |mut text, ns| {
        writeln!(text, "{ns:.4},{}", cells(ns)).unwrap();
        text
    })
}

fn parts(value: Complex64) -> String {
    format!("{:e},{:e}", value.re, value.im)
}

#[track_caller]
fn assert_is_the_room(measurement: &Measurement, delay_ns: f64, below_db: f64) {
    let expected = echoes(measurement.band(), &ECHOES.map(|(ns, size)| (ns + delay_ns, size)));
    let error_db = worst_error_db(&measurement.responses()[0], &expected);
    assert!(error_db < below_db, "{error_db} dB");
}

#[test]
fn the_pulse_is_divided_out_and_shows_the_band() {
    let bench = Bench::new();
    bench.write("room.csv", table("delay_ns,re,im", -20.0, 0.5, 400, |ns| parts(baseband(&ECHOES, ns))));
    bench.write("pulse.csv", table("Time (ns),I,Q", -8.0, 0.25, 64, |ns| parts(baseband(&[(0.0, 1.0)], ns))));
    let found = bench.load("room.csv", "--carrier 4GHz --pulse pulse.csv").unwrap();
    assert_is_the_room(&found, 0.0, -80.0);
    assert!((found.band().span_hz() - 500e6).abs() <= 10e6 && found.band().centre().hz() == 4e9, "{}", found.band());

    let size = |mhz: f64| TAU.sqrt() * PULSE_NS / 0.5 * (-0.5 * (TAU * mhz * 1e-3 * PULSE_NS).powi(2)).exp();
    bench.write(
        "spectrum.csv",
        table("offset_mhz,magnitude (linear),deg", -400.0, 4.0, 201, |mhz| format!("{},0", size(mhz))),
    );
    let stated = bench.load("room.csv", "--carrier 4GHz --bandwidth 400MHz --pulse spectrum.csv").unwrap();
    assert_is_the_room(&stated, 0.0, -80.0);
    assert!((stated.band().span_hz() - 400e6).abs() < 1.0);

    let alone = bench.load("room.csv", "--carrier 4GHz").unwrap();
    assert!((alone.band().span_hz() / 500e6 - 1.0).abs() < 0.15, "{}", alone.band());
    assert_warns(alone.warnings(), Assumption, "--pulse");
}

#[test]
fn a_real_response_needs_no_carrier() {
    let bench = Bench::new();
    let voltage = |echoes: &[(f64, f64)], ns: f64| (baseband(echoes, ns) * Complex64::cis(TAU * CARRIER_GHZ * ns)).re;
    bench.write("room.csv", table("Time (ns),Voltage (V)", 0.0, 0.05, 2000, |ns| voltage(&ECHOES, ns).to_string()));
    bench.write(
        "thru.csv",
        table("Time (ns),Voltage (V)", -8.0, 0.05, 320, |ns| voltage(&[(0.0, 1.0)], ns).to_string()),
    );
    for flags in ["--pulse thru.csv", "--reference thru.csv"] {
        let found = bench.load("room.csv", flags).unwrap();
        assert_is_the_room(&found, 0.0, -80.0);
        assert!(found.is_ratio() && (found.band().centre().hz() - 4e9).abs() <= 10e6);
    }
    assert_refused(bench.load("room.csv", "--pulse thru.csv --reference thru.csv"), "holds the pulse already");
}

#[test]
fn the_carrier_and_the_step_come_from_the_file_the_options_or_the_scenario() {
    let bench = Bench::new();
    let rows: String = (0..200).map(|ns| parts(baseband(&ECHOES, f64::from(ns))) + "\n").collect();
    let stated = bench.write("stated.csv", format!("# carrier: 4 GHz\n# sample rate: 1000 MHz\nre,im\n{rows}"));
    let bare = bench.write("bare.csv", format!("cir_re,cir_im\n{rows}"));
    let expected = bench.load("stated.csv", "").unwrap();
    assert_eq!(bench.load("bare.csv", "--delay-step 1ns --carrier 4GHz").unwrap().responses(), expected.responses());
    assert_refused(bench.load("bare.csv", ""), "--delay-step");
    assert_warns(bench.load("bare.csv", "--delay-step 1ns").unwrap().warnings(), Assumption, "only nominal");

    let options = crate::support::options("--delay-step 1ns");
    let in_scenario = instrument::load(std::slice::from_ref(&bare), &options, Some(band(3900.0, 4100.0, 11))).unwrap();
    assert_warns(in_scenario.warnings(), Assumption, "taken as 4 GHz");
    assert_refused(instrument::read(&[bare], &options), "--carrier");
    assert!(instrument::read(&[stated], &options).is_ok());
}

#[test]
fn a_record_that_begins_late_keeps_its_delays() {
    let (bench, late) = (Bench::new(), ECHOES.map(|(ns, size)| (ns + 500.0, size)));
    bench.write("room.csv", table("delay_ns,re,im", 500.0, 0.5, 200, |ns| parts(baseband(&late, ns))));
    bench.write("pulse.csv", table("delay_ns,re,im", -8.0, 0.5, 32, |ns| parts(baseband(&[(0.0, 1.0)], ns))));
    let found = bench.load("room.csv", "--carrier 4GHz --pulse pulse.csv").unwrap();
    assert!(found.band().delay_window_s() > 590e-9);
    assert_is_the_room(&found, 500.0, -80.0);
    assert_is_the_room(&bench.load("room.csv", "--carrier 4GHz --pulse pulse.csv --delay 500ns").unwrap(), 0.0, -80.0);
}

#[test]
fn the_inverse_transform_of_a_sweep_gives_the_sweep() {
    let bench = Bench::new();
    let mut taps = echoes(band(3750.0, 4248.0, 250), &ECHOES).values().to_vec();
    FourierPlanner::new().plan_fft_inverse(250).process(&mut taps);
    bench.write("room.csv", table("delay_ns,re,im", 0.0, 2.0, 250, |ns| parts(taps[ns as usize / 2] / 250.0)));
    for flags in ["--carrier 3999MHz", "--frequency-axis 3750MHz,4248MHz"] {
        assert_is_the_room(&bench.load("room.csv", flags).unwrap(), 0.0, -150.0);
    }
}

#[test]
fn a_padded_inverse_transform_gives_it_too() {
    let bench = Bench::new();
    let mut taps = echoes(band(3750.0, 4248.0, 250), &ECHOES).values().to_vec();
    taps.resize(1000, Complex64::ZERO);
    FourierPlanner::new().plan_fft_inverse(1000).process(&mut taps);
    bench.write("room.csv", table("delay_ns,re,im", 0.0, 0.5, 1000, |ns| parts(taps[(2.0 * ns) as usize] / 1e3)));
    assert_is_the_room(&bench.load("room.csv", "--carrier 3999MHz").unwrap(), 0.0, -150.0);
}

#[test]
fn each_row_may_be_a_record() {
    let bench = Bench::new();
    let cells = |cell: &dyn Fn(f64) -> String| (0..200).map(|k| cell(0.5 * f64::from(k))).collect::<Vec<_>>().join(",");
    let record = cells(&|ns| format!("{:e}", baseband(&ECHOES, ns)));
    bench.write("bare.csv", format!("{record}\n{record}\n"));
    bench.write(
        "headed.csv",
        format!("RANGE,{}\n3.7,{record}\n3.7,{record}\n", cells(&|ns| format!("CIR{}", 2.0 * ns))),
    );
    bench.write("pulse.csv", table("delay_ns,real", -8.0, 0.1, 160, |ns| baseband(&[(0.0, 1.0)], ns).re.to_string()));
    for name in ["bare.csv", "headed.csv"] {
        let found = bench.load(name, "--carrier 4GHz --delay-step 0.5ns --pulse pulse.csv --average profiles").unwrap();
        assert_eq!(found.responses().len(), 2);
        assert_is_the_room(&found, 0.0, -80.0);
    }
}

#[test]
fn a_list_of_paths_is_summed_over_the_band() {
    let bench = Bench::new();
    let rows = ECHOES.map(|(ns, size)| format!("{ns},{size},{}\n", -360.0 * CARRIER_GHZ * ns));
    bench.write("paths.csv", format!("Delay (ns),Amplitude,Phase (deg)\n{}", rows.concat()));
    assert_is_the_room(&bench.load("paths.csv", "--carrier 4GHz --bandwidth 500MHz").unwrap(), 0.0, -150.0);
    assert_refused(bench.load("paths.csv", ""), "--bandwidth");
}

#[test]
fn a_profile_gives_its_power_and_its_correlation_but_no_sweep() {
    let (bench, power) = (Bench::new(), |ns: f64| 1e-6 * (-ns / 20.0).exp());
    bench.write("db.csv", table("Delay (ns),PDP (dB)", 0.0, 1.0, 400, |ns| (10.0 * power(ns).log10()).to_string()));
    let path = bench.write("linear.csv", table("tau_ns,power", 0.0, 1.0, 400, |ns| power(ns).to_string()));
    for name in ["db.csv", "linear.csv"] {
        let found = bench.load(name, "--carrier 4GHz --average coherent").unwrap();
        let correlation = |lag: usize| {
            let one = |it: &Response| {
                it.values().iter().zip(&it.values()[lag..]).map(|(a, b)| a * b.conj()).sum::<Complex64>()
            };
            found.responses().iter().map(one).sum::<Complex64>().norm() / (found.responses().len() * (400 - lag)) as f64
        };
        let total: f64 = (0..400).map(|ns| power(f64::from(ns))).sum();
        assert!(found.is_profile() && (correlation(0) / total - 1.0).abs() < 1e-9);
        // That of an exponential profile is 1 / |1 + j2πfτ|.
        let expected = Complex64::new(1.0, TAU * 4.0 * found.band().step_hz() * 20e-9).norm().recip();
        assert!((correlation(4) / total / expected - 1.0).abs() < 0.01);
    }
    assert_refused(instrument::read(&[path], &Default::default()), "no H(f)");
}

#[test]
fn a_level_against_the_clock_is_no_response() {
    let text = table("Time (ms),Level (dBm)", 0.0, 1.0, 50, |ms| (-40.0 - ms.sin()).to_string());
    assert_refused(Bench::new().read("a.csv", text, ""), "zero span");
}
