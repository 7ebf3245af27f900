//! What the user is told of the power beyond the exact paths: its share, what limits cut off, and what closes a gap.

use channel::db_to_power;
use serde_json::{Value, json};

use crate::{
    compare::{compare, items},
    simulate::scratch_with,
    support::{Scratch, assert_near},
};

/// Two rooms with a partition between them, and four receivers.
fn rooms(more: &str) -> String {
    format!(
        "{more}\nband = {{ start = '2 GHz', stop = '2.8 GHz', points = 401 }}
        rooms = [{{ size = [5, 4] }}, {{ at = [5, 0], size = [4, 4] }}]
        transmitters = [{{ name = 'tx', position = [1.3, 1.2, 1.4] }}]
        receivers = [{{ name = 'r', route = [[3.9, 2.9, 1.1], [8.1, 1.7, 1.6]], count = 4 }}]\n"
    )
}

fn sweeps() -> String {
    (1..=4).map(|n| format!("[[measurements]]\nreceiver = 'r{n}'\nfile = 'tx_r{n}.s2p'\n")).collect()
}

fn simulate(more: &str) -> Value {
    scratch_with(&rooms(more)).run(&["simulate", "room.toml", "--json"]).json()
}

fn mean(result: &Value, of: impl Fn(&Value) -> Option<f64>) -> f64 {
    result["links"].as_array().unwrap().iter().map(|link| of(link).unwrap()).sum::<f64>() / 4.0
}

#[test]
fn the_statistical_share_is_the_tail_s_part_of_the_power_and_what_limits_would_cut_off() {
    let [limited, whole] =
        ["", ", remainder = true"].map(|more| simulate(&format!("solver = {{ max_interactions = 1{more} }}")));
    for (limited, whole) in [0, 3].map(|at| (&limited["links"][at], &whole["links"][at])) {
        let [exact, tail] =
            [&limited["power_db"], &whole["diffuse_power_db"]].map(|db| db_to_power(db.as_f64().unwrap()));
        assert_near(&whole["statistical_share"], tail / (exact + tail), 1e-6);
        assert!(limited["statistical_share"] == 0.0 && limited["max_interactions"] == 1, "{limited}");
    }
    // The warning rests on few rays.
    let share = mean(&whole, |link| link["statistical_share"].as_f64());
    assert_near(&limited["cut_off_share"], share, 0.25 * share);
    assert!(share > 0.05 && limited["warnings"][0]["kind"] == "cut_off", "{share}");
    for result in [whole, simulate("solver.max_interactions = 7")] {
        assert!(result["cut_off_share"].is_null() && result["warnings"].as_array().unwrap().is_empty());
    }
}

#[test]
fn the_table_and_the_report_say_what_is_exact_and_what_is_not() {
    let scratch = scratch_with(&rooms("clutter = 'furnished'"));
    let link = &scratch.run(&["simulate", "room.toml", "--json"]).json()["links"][3];
    let text = scratch.run(&["simulate", "room.toml", "--report", "report.html"]).succeeded().stdout;
    let row: Vec<_> = text.lines().find(|line| line.contains(" r4 ")).unwrap().split_whitespace().collect();
    let cell = |value: &Value, scale: f64, decimals| format!("{:.decimals$}", value.as_f64().unwrap() * scale);
    assert_eq!(row[4], cell(&link["statistical_share"], 100.0, 0));
    for key in ["rms_delay_spread_s", "decay_time_s"] {
        assert!(row.contains(&&*cell(&link["profile"][key], 1e9, 1)), "{key}: {text}");
    }
    let depth = format!("up to {} interactions, as chosen", link["max_interactions"]);
    for words in [&depth, "every higher order", "25% of every surface (furnished)", "in the statistical tail"] {
        assert!(scratch.read("report.html").contains(words), "{words}");
    }
    assert!(
        scratch
            .run(&["materials"])
            .succeeded()
            .stdout
            .lines()
            .any(|line| line.starts_with("furnished") && line.contains("0.25"))
    );
}

#[test]
fn the_advice_names_what_closes_the_gap() {
    let scratch = scratch_with(&rooms("clutter = 'furnished'"));
    scratch.run(&["simulate", "room.toml", "--out", "."]).succeeded();
    let advice = |model: &str| {
        let result = compare(&scratch, &(rooms(model) + &sweeps()), &[]);
        let sentences = result["summary"]["verdict"].as_array().unwrap().iter().filter_map(Value::as_str);
        let advice = sentences.filter(|sentence| sentence.contains("late energy")).collect::<String>();
        (advice, result["warnings"][0]["kind"] == "cut_off")
    };
    assert_eq!(advice("clutter = 'furnished'"), (String::new(), false));

    let (bare, _) = advice("");
    assert!(
        bare.contains("`clutter = \"furnished\"`") && !bare.contains("[solver]") && !bare.contains("hollow"),
        "{bare}"
    );
    let (poor, is_warned) =
        advice("solver.max_interactions = 1\nmaterials.stud_partition = { itu = 'plasterboard', thickness = 0.1 }");
    assert!(
        is_warned && poor.contains("`remainder = true`") && poor.contains("hollow") && !poor.contains("scattering"),
        "{poor}"
    );
    let (full, _) = advice("clutter = 0.7");
    assert!(full.contains("too much") && full.contains("Lower `clutter`"), "{full}");
}

#[test]
fn another_draw_of_the_tail_is_not_taken_for_missing_echoes() {
    let scratch = Scratch::new();
    let (mut taps, mut doubted) = (0, 0);
    for seed in 1..=3 {
        scratch.write("truth.toml", rooms(&format!("clutter = 'furnished'\nscattering.seed = {seed}")));
        scratch.run(&["simulate", "truth.toml", "--out", "."]).succeeded();
        let result = compare(&scratch, &(rooms("clutter = 'furnished'") + &sweeps()), &[]);
        assert_eq!(result["summary"]["reflectors"], json!([]));
        for explanation in items(&result["links"]).iter().map(|link| &link["explanation"]) {
            taps += items(&explanation["taps"]).len();
            doubted += items(&explanation["taps"]).iter().filter(|tap| tap["origin"] == "unexplained").count();
            doubted += items(&explanation["unmeasured"]).len();
        }
    }
    // A Rayleigh tap stands 8 dB over its mean once in 550, and the tail's level is itself an estimate.
    assert!(taps > 200 && doubted * 100 <= taps, "{doubted} of {taps}");
}

#[test]
fn where_every_order_is_counted_higher_limits_are_not_advised() {
    let shut = "materials.stud_partition.perfect_conductor = true\nbuilding = { outer_walls = 'sheet_metal' }";
    let shut = format!(
        "{shut}\nmaterials.concrete_slab = {{ itu = 'metal', thickness = 0.01 }}\nscattering.max_delay = '100 ns'"
    );
    let text = scratch_with(&rooms(&shut)).run(&["simulate", "room.toml", "--receiver", "r4"]).succeeded().stdout;
    assert!(text.contains("Nothing arrives on 1 link; every order is counted") && !text.contains("limits"), "{text}");
}
