//! What is written and printed.

use scenario::Scenario;

use super::*;

#[test]
fn the_fitted_scenario_keeps_comments_finds_its_files_and_holds_the_fitted_values() {
    let guess = r#"# Surveyed in May.
[materials.shell]  # the outer walls
# From the drawings.
like = "cavity_wall"  # probably

[materials.far]
itu = "wood"
permittivity = 2.5  # a guess
thickness = 0.05

[[materials.deck.layers]]
itu = "vinyl_tile"
thickness = 0.004

[[materials.deck.layers]]  # structural
itu = "concrete"
thickness = 0.3
"#;
    let scratch = campaign(&rooms(TRUTH, 0.0), guess, RECEIVERS);
    let room = scratch.read("lab/room.toml").replace("\"screen\"", "\"stud_partition\"").replace('\n', "\r\n");
    scratch.write("lab/room.toml", &room);
    let out = "results/new/fitted.toml";
    let result = scratch.run(&["calibrate", "lab/room.toml", "--out", out, "--json", "--leave-out", "nothing"]).json();
    assert_eq!(scratch.read("lab/room.toml"), room);

    let text = scratch.read(out);
    for comment in room.lines().filter_map(|line| line.find('#').map(|start| &line[start..])) {
        assert!(text.contains(comment), "`{comment}` is lost from:\n{text}");
    }
    let fitted = Scenario::load(scratch.path(out)).unwrap();
    assert_eq!(fitted.system.gain_db, value(&result, "", "gain"));
    assert!((fitted.system.delay_s - value(&result, "", "delay")).abs() < 1e-15);
    assert!(kept(&result).contains(&"materials"));
    for parameter in result["parameters"].as_array().unwrap().iter().filter(|it| it["material"].is_string()) {
        let material = fitted.scene.materials().iter().find(|it| parameter["material"] == it.name).unwrap();
        let last = parameter["layers"].as_array().unwrap().last().map_or(1, |layer| layer.as_u64().unwrap());
        let medium = material.layers[last as usize - 1].medium;
        let written = match parameter["quantity"].as_str().unwrap() {
            "permittivity" => medium.permittivity,
            "conductivity" => medium.conductivity_s_m,
            _ => material.scattering,
        };
        assert_eq!(parameter["value"], written, "{parameter}");
    }
    for link in scratch.run(&["compare", out, "--json"]).json()["links"].as_array().unwrap() {
        let [simulated, measured] = ["simulated", "measured"].map(|side| link[side]["power_db"].as_f64().unwrap());
        assert!((simulated - measured).abs() < 1.5, "{simulated} against {measured} dB");
    }
}

#[test]
fn threads_and_a_nudge_change_no_printed_figure_and_a_bad_sweep_is_reported() {
    let scratch = campaign(&rooms(TRUTH, 0.02), GUESS, 8);
    scratch.write("lab/sweeps/r1.s2p", "# Hz S RI R 50\n2e9 0 0 oops\n");
    let room = scratch.read("lab/room.toml");
    let [one, two] = [("1", "[1.3, 1.6, 1.5]"), ("2", "[1.300001, 1.6, 1.5]")].map(|(threads, position)| {
        scratch.write("lab/room.toml", room.replace("[1.3, 1.6, 1.5]", position));
        let run = scratch.run(&["calibrate", "lab/room.toml", "--out", "f.toml", "--threads", threads]);
        let printed = run.stdout.clone();
        run.refused(&["r1.s2p"]);
        (printed, scratch.read("f.toml").replace(position, ""))
    });
    assert!(one.0.contains("conductivity") && one.0.contains("r2"));
    assert_eq!(one, two);
}
