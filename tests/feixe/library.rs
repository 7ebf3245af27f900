//! The library, as its users call it.

use std::thread;

use feixe::{
    CalibrateOptions, Complex64, Draft, Error, LeaveOut, Progress, ReadOptions, Response, Scenario, Source, data::Step,
};
use serde_json::json;

use crate::support::Scratch;

const ROOM: &str = r#"
band = { points = 201 }
solver = { max_interactions = 3 }
system = { gain_db = -3, delay = "2 ns" }
rooms = [{ size = [6, 4, 2.8], walls = "masonry" }]
transmitters = [{ name = "tx", position = [1.3, 1.2, 1.4] }]

[materials.masonry]
itu = "brick"
thickness = 0.2 # as built

[[receivers]]
name = "r1"
position = [2.7, 2.1, 1.1]

[[receivers]]
name = "desk 2.1"
position = [5.2, 3.3, 1.1]
"#;

fn room() -> Scenario {
    Scenario::parse(ROOM, "room.toml").unwrap()
}

fn responses(scenario: &Scenario) -> Vec<Response> {
    feixe::simulate(scenario).unwrap().responses().to_vec()
}

#[track_caller]
fn refused<T: std::fmt::Debug>(result: feixe::Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "`{words}` is not in: {message}");
}

#[test]
fn the_library_gives_what_the_program_writes() {
    let scratch = Scratch::new();
    scratch.write("room.toml", ROOM);
    let printed = scratch.run(&["simulate", "room.toml", "--out", ".", "--format", "npz", "--json"]).json();
    let link = feixe::simulate(&room()).unwrap().link("tx", "r1").unwrap();
    assert_eq!(feixe::read(scratch.path("tx_r1.npz")).unwrap().values(), link.response().values());
    assert_eq!(printed["links"][0]["paths"], link.paths().unwrap().len());
}

#[test]
fn the_paths_amplitudes_add_up_to_the_response() {
    let room = room().changed("solver.cutoff_db", 20).unwrap();
    let response = feixe::simulate(&room).unwrap().link("tx", "r1").unwrap().response();
    for (frequency, wanted) in response.samples().step_by(100) {
        let paths = feixe::paths(&room, "tx", "r1", Some(frequency)).unwrap();
        let sum: Complex64 = paths.iter().map(|path| path.amplitude()).sum();
        assert!((sum - wanted).norm() < 1e-4 * response.mean_power().sqrt(), "{sum} is not {wanted}");
    }
    refused(feixe::paths(&room, "tx", "r1", Some(feixe::Frequency::from_hz(2.4))), "outside the band");
}

#[test]
fn a_link_has_a_tail_only_where_rays_carry_something() -> feixe::Result<()> {
    assert_eq!(feixe::simulate(&room())?.link("tx", "r1")?.tail(), None);
    let furnished = room().draft()?.remove("solver")?.set("clutter", "furnished")?.build()?;
    for link in feixe::simulate(&furnished)?.iter() {
        assert_eq!(link.tail().unwrap().power_db, link.diffuse_power_db);
        assert!(link.statistical_share > Some(0.05) && link.metrics.profile == link.profile().moments());
    }
    Ok(())
}

#[test]
fn only_what_a_change_moves_is_traced_again() {
    for (key, value, traced) in [
        ("materials.masonry.thickness", json!(0.11), 0),
        ("materials.masonry", json!({ "itu": "glass", "thickness": 0.01 }), 0),
        ("receivers.r1.antenna", json!("short_dipole"), 0),
        ("band.points", json!(101), 0),
        ("receivers.r1.position.0", json!(3.1), 1),
        ("transmitters.0.position", json!([1, 1, 1]), 2),
        ("materials.masonry.itu", json!("metal"), 2),
        ("rooms.-1.size", json!([7, 4, 2.8]), 2),
        ("solver.max_interactions", json!(2), 2),
    ] {
        let room = room();
        let before = responses(&room);
        let changed = room.changed(key, value).unwrap();
        let after = responses(&changed);
        assert_eq!(room.links_traced() - 2, traced, "{key}");
        assert_ne!(after, before, "{key}");
        assert_eq!(after, responses(&Scenario::parse(changed.text(), "room.toml").unwrap()), "{key}");
    }
}

#[test]
fn a_change_keeps_comments_and_a_wrong_one_says_why() {
    let room = room();
    assert!(room.changed("materials.masonry.thickness", 0.3).unwrap().text().contains("thickness = 0.3 # as built"));
    assert_eq!(room.changed("receivers.'desk 2.1'.name", "mesa é").unwrap().receivers[1].name, "mesa é");
    refused(room.changed("materials.masonry.thicknes", 0.3), "did you mean `thickness`");
    refused(room.changed("materials.stud_partition.thickness", 0.3), "3 layers");
    refused(room.changed("receivers.r11.position", [1, 1, 1]), "did you mean `r1`");
    refused(room.changed("receivers.2.position", [1, 1, 1]), "below 2");
    refused(room.changed("band.points.x", 1), "single value");
    refused(room.changed("receivers.r1", 1), "give a table");
    refused(room.draft().unwrap().remove("band.point"), "did you mean `points`");
    refused(room.only(&["tx"], &["r2"]), "no receiver `r2`");
    refused(feixe::simulate(&room.only(&["tx"], &["r1"]).unwrap()).unwrap().link("tx", "desk 2.1"), "such as `r1`");
}

#[test]
fn a_room_is_built_from_nothing() -> feixe::Result<()> {
    let open = Draft::parse("", "open.toml")?
        .add("transmitters", json!({ "name": "tx", "position": [0, 0, 1] }))?
        .add("receivers", json!({ "name": "gone", "position": [1, 0, 1] }))?
        .add("receivers", json!({ "name": "r1", "position": [3, 4, 1] }))?
        .remove("receivers.gone")?
        .set("solver.cutoff_db", f64::INFINITY)?
        .build()?;
    let (frequency, value) = feixe::simulate(&open)?.link("tx", "r1")?.response().samples().next().unwrap();
    let friis = channel::SPEED_OF_LIGHT_M_S / (4.0 * std::f64::consts::PI * frequency.hz() * 5.0);
    assert!((value.norm() / friis - 1.0).abs() < 1e-6);
    assert_eq!(open.receivers.len(), 1);
    Ok(())
}

#[test]
fn sweeps_in_memory_are_compared_fitted_and_saved() -> feixe::Result<()> {
    let scratch = Scratch::new();
    let room = Scenario::parse(ROOM, scratch.path("lab/room.toml"))?;
    let louder = feixe::simulate(&room.changed("system.gain_db", 1)?)?;
    let mut draft = room.draft()?.measured(None, Some("r1"), "replaced.s2p")?;
    for link in louder.iter() {
        draft = draft.measured(None, Some(&link.receiver), Source::response("live", &link.response()))?;
    }
    let measured = draft.build()?;
    let comparison = feixe::compare(&measured)?;
    assert_eq!((comparison.links.len(), comparison.failures.len(), room.links_traced()), (2, 0, 2));
    for link in &comparison.links {
        let [simulated, measured] = [&link.simulated, &link.measured].map(|side| side.metrics.power_db.unwrap());
        assert!((measured - simulated - 4.0).abs() < 1e-9);
    }

    let mut options = CalibrateOptions::default();
    options.leave_out = LeaveOut::Nothing;
    let calibration = feixe::calibrate_with(&measured, &options, &Progress::default())?;
    let kept: Vec<Step> = calibration.ladder.iter().filter(|rung| rung.kept).map(|rung| rung.step).collect();
    assert_eq!(kept, [Step::AsGiven, Step::GainAndDelay]);
    let fitted = calibration.fitted()?;
    assert!((fitted.system.gain_db - 1.0).abs() < 0.2, "{}", fitted.system.gain_db);
    fitted.save(scratch.path("out/fitted.toml"))?;
    let printed = scratch.run(&["compare", "out/fitted.toml", "--json"]).json();
    assert_eq!(printed["links"].as_array().unwrap().len(), 2);
    let saved = Scenario::load(scratch.path("out/fitted.toml"))?;
    refused(saved.save(scratch.path("out/fitted.toml")), "this is an input");
    refused(feixe::compare(&saved)?.report().save(scratch.path("out/fitted_sweeps/live.npz")), "this is an input");
    Ok(())
}

#[test]
fn an_impulse_response_in_memory_is_freed_of_its_pulse() -> feixe::Result<()> {
    let record = |delay_ns: f64, gain: Complex64| {
        (-20..180).map(f64::from).map(move |ns| (ns * 1e-9, gain * (-0.5 * (ns - delay_ns).powi(2)).exp()))
    };
    let mut options = Source::impulse_response("pulse", record(0.0, Complex64::ONE)).into_pulse(ReadOptions::default());
    (options.carrier, options.bandwidth) = ("4 GHz".parse().ok(), "400 MHz".parse().ok());
    options.delay = Some("5 ns".parse::<feixe::options::Delay>().unwrap());
    let sweep = feixe::read_with(Source::impulse_response("desk", record(25.0, Complex64::I * 0.01)), &options)?;
    for (frequency, value) in sweep.frequencies().zip(sweep.values()) {
        let wanted = Complex64::I * 0.01 * Complex64::cis(-std::f64::consts::TAU * frequency.hz() * 20e-9);
        assert!((value - wanted).norm() < 1e-6, "{value} is not {wanted}");
    }
    Ok(())
}

#[test]
fn a_cancelled_job_leaves_most_links_untraced_and_the_scenario_usable() {
    let route = json!([{ "name": "r", "route": [[2, 2, 1], [5, 3, 1]], "count": 20_000 }]);
    let (room, progress) = (room().changed("receivers", route).unwrap(), Progress::default());
    let outcome = thread::scope(|threads| {
        let job = threads.spawn(|| feixe::simulate_with(&room, &Default::default(), &progress));
        while room.links_traced() == 0 && !job.is_finished() {
            thread::yield_now();
        }
        progress.cancel();
        job.join().unwrap()
    });
    assert!(matches!(outcome, Err(Error::Cancelled(_))));
    assert!(room.links_traced() < 10_000, "{}", room.links_traced());
    assert_eq!(responses(&room.only(&["tx"], &[&room.receivers[0].name]).unwrap()).len(), 1);
}
