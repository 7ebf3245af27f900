//! Amplitudes, Doppler shifts, and the files for other tools.

use std::{collections::HashMap, f64::consts::TAU};

use channel::{Complex64, Frequency, Response, db_to_amplitude};
use feixe::{ExportFormat, ExportOptions, Progress};

use super::{error_db, parse, room};
use crate::support::{Scratch, assert_near};

/// One of the band's frequencies.
const CARRIER_HZ: f64 = 1460e6;
const FURNISHED: &str = "clutter = 'furnished'\nscattering = { rays = 2000 }\nsystem = { gain_db = 7, delay = '3 ns' }";

/// The shape and the values of each single-precision array in an uncompressed `.npz` file.
fn read_npz(bytes: &[u8]) -> HashMap<String, (Vec<usize>, Vec<f64>)> {
    let starts = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"\x93NUMPY"));
    let array = |at: usize| {
        let entry = (0..at).rfind(|&at| bytes[at..].starts_with(b"PK\x03\x04"))?;
        let name = String::from_utf8_lossy(&bytes[entry + 30..][..usize::from(bytes[entry + 26]) - 4]).into_owned();
        let (header, data) = bytes[at + 10..].split_at(usize::from(bytes[at + 8]));
        let header = String::from_utf8_lossy(header);
        let shape: Vec<usize> =
            header.split(['(', ')']).nth(1)?.split(',').filter_map(|it| it.trim().parse().ok()).collect();
        let parts = [("<f4", 1), ("<c8", 2)].into_iter().find(|(kind, _)| header.contains(kind))?.1;
        let values = data.as_chunks().0.iter().take(parts * shape.iter().product::<usize>());
        Some((name, (shape, values.map(|&value| f64::from(f32::from_le_bytes(value))).collect())))
    };
    starts.filter_map(array).collect()
}

/// That of some delays with their amplitudes, over the true response's frequencies within 10 MHz of the carrier.
fn error_of(taps: &[(f64, Complex64)], truth: &Response) -> f64 {
    let near = truth.samples().map(|(at, value)| (at.hz() - CARRIER_HZ, value)).filter(|(hz, _)| hz.abs() <= 10e6);
    error_db(near.map(|(hz, value)| {
        (taps.iter().map(|(delay_s, gain)| gain * Complex64::cis(-TAU * hz * delay_s)).sum(), value)
    }))
}

fn export(scratch: &Scratch, text: &str, format: &str) -> serde_json::Value {
    scratch.write("room.toml", text);
    scratch.run(&["export", "room.toml", "--format", format, "--out", "out", "--carrier", "1460MHz", "--json"]).json()
}

#[test]
fn the_rays_and_the_tails_taps_sum_to_the_response_at_the_carrier() {
    let scenario = parse(&room(FURNISHED, "", ""));
    let mut options = ExportOptions::default();
    options.carrier = Some(Frequency::from_hz(CARRIER_HZ));
    let link = &feixe::export_with(&scenario, &options, &Progress::default()).unwrap().links[0];
    let truth = feixe::simulate(&scenario).unwrap().responses()[0].values()[120];
    assert!(link.tail_taps > 100 && link.paths > 100);
    assert!(error_db([(link.rays.iter().map(|ray| ray.amplitude).sum(), truth)]) < -55.0);
}

#[test]
fn deepmimos_files_hold_the_channel_that_the_export_claims() {
    let (scratch, text) = (Scratch::new(), room(FURNISHED, "", "array = { count = 2, step = [0.3, 0] }"));
    let (result, truth) = (export(&scratch, &text, "deepmimo"), feixe::simulate(&parse(&text)).unwrap());
    let read = |key: &str| {
        let file = scratch.path(&format!("out/deepmimo_scenarios/room/{key}_t000_tx000_r001.npz"));
        read_npz(&std::fs::read(file).unwrap()).remove(key).unwrap()
    };
    let [(shape, power), (_, phase), (_, delay), (_, zenith), (_, code)] =
        ["power", "phase", "delay", "aoa_el", "inter"].map(read);
    for (receiver, response) in truth.responses().iter().enumerate() {
        let row = (receiver * shape[1]..(receiver + 1) * shape[1]).filter(|&at| !power[at].is_nan());
        let taps = Vec::from_iter(
            row.map(|at| (delay[at], Complex64::from_polar(db_to_amplitude(power[at]), phase[at].to_radians()))),
        );
        assert_near(&result["links"][receiver]["error_db"], error_of(&taps, response), 0.2);
        assert!(error_of(&taps, response) < -30.0);
    }
    assert!(power[..100].is_sorted_by(|a, b| a >= b) && code[0] == 0.0 && code.contains(&3.0) && code.contains(&11.0));
    assert!((zenith[0] - 3.45f64.hypot(1.9).atan2(0.8).to_degrees()).abs() < 1e-3);
    assert_eq!((read("inter_pos").0[..2].to_vec(), read("rx_pos").0), (shape, vec![2, 3]));
}

#[test]
fn sionnas_arrays_pad_each_device_and_share_its_delays() {
    let text = room(FURNISHED, "array = { count = 2, step = [0, 0.08] }", "array = { count = 3, step = [0.08, 0] }");
    let (scratch, text) =
        (Scratch::new(), text.replace("receivers = [", "receivers = [{ name = 'one', position = [6, 1, 1] }, "));
    let (result, truth) = (export(&scratch, &text, "sionna"), feixe::simulate(&parse(&text)).unwrap());
    let arrays = read_npz(&std::fs::read(scratch.path("out/room.npz")).unwrap());
    let ((shape, a), (delay_shape, tau)) = (&arrays["a"], &arrays["tau"]);
    let paths = shape[5];
    assert_eq!((&shape[..], &delay_shape[..]), (&[1, 2, 3, 1, 2, paths, 1][..], &[1, 2, 1, paths][..]));
    let row = |receiver: usize, antenna: usize, sending: usize| {
        &a[2 * paths * ((receiver * 3 + antenna) * 2 + sending)..][..2 * paths]
    };
    for (index, response) in truth.responses().iter().enumerate() {
        let (receiver, antenna) = if index % 4 == 0 { (0, 0) } else { (1, index % 4 - 1) };
        let gains = row(receiver, antenna, index / 4).chunks(2).map(|parts| Complex64::new(parts[0], parts[1]));
        let error_db = error_of(&Vec::from_iter(tau[receiver * paths..].iter().copied().zip(gains)), response);
        assert_near(&result["links"][index]["error_db"], error_db, 0.2);
        assert!(error_db < -25.0, "{error_db}");
    }
    assert!(row(0, 2, 1).iter().all(|&part| part == 0.0));
}

#[test]
fn a_delay_line_is_on_its_grid_and_as_near_as_the_rays() {
    let (scratch, text) = (Scratch::new(), room(FURNISHED, "", ""));
    let (result, truth) = (export(&scratch, &text, "tdl"), feixe::simulate(&parse(&text)).unwrap());
    let tap = |line: &str| {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!((cells[1] * 25e6 - cells[0]).abs() < 1e-6);
        (cells[1], Complex64::new(cells[2], cells[3]))
    };
    let error_db =
        error_of(&Vec::from_iter(scratch.read("out/tx_a.csv").lines().skip(1).map(tap)), &truth.responses()[0]);
    assert_near(&result["worst_error_db"], error_db, 0.01);
    assert_near(&export(&scratch, &text, "deepmimo")["worst_error_db"], error_db, 0.5);
}

#[test]
fn a_doppler_shift_is_the_rate_of_the_paths_phase() {
    let at = |seconds: f64| {
        let text = room(
            "solver = { max_interactions = 2, max_diffractions = 0 }",
            "velocity = [0, 0.5, 0]",
            "velocity = [1.2, -0.7, 0.1]",
        );
        let scenario =
            parse(&text).changed("transmitters.0.position", [1.3, 1.2 + 0.5 * seconds, 1.9].to_vec()).unwrap();
        let scenario = scenario
            .changed("receivers.0.position", [4.9 + 1.2 * seconds, 3.1 - 0.7 * seconds, 1.1 + 0.1 * seconds].to_vec());
        feixe::paths(&scenario.unwrap(), "tx", "a", Some(Frequency::from_hz(CARRIER_HZ))).unwrap()
    };
    let (now, later) = (at(0.0), at(1e-5));
    assert!(now.len() > 20 && now.iter().any(|path| path.doppler_hz < -5.0));
    for path in now.iter().filter(|path| path.gain_db > now[0].gain_db - 30.0) {
        let same = later.iter().find(|other| other.route() == path.route()).unwrap();
        assert!(((same.amplitude() / path.amplitude()).arg() / (TAU * 1e-5) - path.doppler_hz).abs() < 0.3, "{path:?}");
    }
}

#[test]
fn frequencies_that_do_not_fit_are_refused_and_a_poor_export_is_warned_of() {
    let (scratch, text) = (Scratch::new(), room("solver = { max_interactions = 1 }", "", ""));
    scratch.write("room.toml", &text);
    let run = |flags: &str| {
        scratch.run(&Vec::from_iter("export room.toml --out out --format".split(' ').chain(flags.split(' '))))
    };
    run("sionna --carrier 2.4GHz").refused(&["room.toml", "2.4 GHz is not inside"]);
    run("sionna --carrier 1GHz --bandwidth 200MHz").refused(&["reach outside"]);
    run("sionna --bandwidth 20").refused(&["20 Hz", "its unit"]);
    run("sionna --sample-rate 20MHz").refused(&["only a tapped delay line"]);
    run("tdl --sample-rate 20MHz --bandwidth 40MHz").refused(&["cannot carry"]);
    run("matlab").refused(&["deepmimo, sionna or tdl"]);
    scratch.run(&["simulate", "room.toml", "--paths", "--carrier", "5GHz"]).refused(&["outside the band"]);
    assert!(!scratch.path("out").exists());
    assert!(run("deepmimo --bandwidth 850MHz").succeeded().stderr.contains("narrow the bandwidth"));

    let sealed =
        text.replace("[4.9, 3.1, 1.1]", "[14.9, 3.1, 1.1]").replace("max_interactions = 1", "max_interactions = 0");
    for format in [ExportFormat::DeepMimo, ExportFormat::Sionna, ExportFormat::Tdl] {
        let export = feixe::export(&parse(&sealed), format).unwrap();
        assert!(export.worst_error_db.is_none() && export.save(scratch.path("none")).unwrap().exists());
    }
}
