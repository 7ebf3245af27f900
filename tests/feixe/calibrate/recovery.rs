//! What the fit finds, and what it leaves alone.

use scenario::Scenario;

use super::*;
use crate::support::project;

/// Asserts that no material's parameter is called determined and is far from the truth.
#[track_caller]
fn assert_not_misled(scratch: &Scratch, result: &Value) {
    for material in Scenario::load(scratch.path("truth.toml")).unwrap().scene.materials() {
        let medium = material.layers[0].medium;
        for (quantity, known) in [("permittivity", medium.permittivity), ("conductivity", medium.conductivity_s_m)] {
            let fitted = parameter(result, &material.name, quantity);
            // Determined is 10% in two ranges, so this is four of them.
            let is_close = (value(result, &material.name, quantity) / known - 1.0).abs() < 0.2;
            assert!(fitted["status"] != "determined" || is_close, "{fitted}, not {known}");
        }
    }
}

#[test]
fn materials_gain_and_delay_are_recovered_from_noisy_sweeps() {
    let scratch = campaign(&rooms(TRUTH, 0.0), GUESS, RECEIVERS);
    let result = calibrate(&scratch, &[]);
    assert_not_misled(&scratch, &result);
    assert_eq!((kept(&result), &result["converged"]), (vec!["gain_and_delay", "materials"], &Value::Bool(true)));
    for (material, quantity, known) in [("screen", "permittivity", 3.4), ("screen", "conductivity", 0.06)] {
        assert!(
            (value(&result, material, quantity) / known - 1.0).abs() < 0.1,
            "{}",
            parameter(&result, material, quantity)
        );
    }
    assert!((value(&result, "", "gain") + 4.0).abs() < 0.1);
    assert!((value(&result, "", "delay") - 12.3e-9).abs() < 0.05e-9);
    assert_eq!(parameter(&result, "far", "permittivity")["status"], "undetermined");
    assert_eq!(value(&result, "far", "permittivity"), 4.0);
    let errors = ["before", "after", "cross_validated"].map(|model| rmse_db(&result, model));
    assert!(errors[0] > 3.0 && errors[1] < 0.15 && errors[2] < 0.15, "{errors:?}");
}

#[test]
fn centimetre_errors_in_the_positions_do_not_mislead_the_fit() {
    let scratch = campaign(&rooms(TRUTH, 0.05), GUESS, RECEIVERS);
    let result = calibrate(&scratch, &[]);
    assert_not_misled(&scratch, &result);
    assert!(rmse_db(&result, "cross_validated") < rmse_db(&result, "baseline_cross_validated"));
    assert!((value(&result, "", "gain") + 4.0).abs() < 0.8);
}

#[test]
fn a_right_model_is_left_as_it_is() {
    let scratch = campaign(&rooms(TRUTH, 0.0), TRUTH, RECEIVERS);
    let result = calibrate(&scratch, &[]);
    assert!(kept(&result).is_empty(), "{:#}", result["ladder"]);
    assert_eq!(scratch.read("lab/fitted.toml"), scratch.read("lab/room.toml"));
}

#[test]
fn the_shipped_office_gets_no_worse() {
    let (scratch, office) = (Scratch::new(), project("scenarios/office/office.toml"));
    let result = scratch.run(&["calibrate", office.to_str().unwrap(), "--out", "fitted.toml", "--json"]).json();
    for figure in ["power_rmse_db", "delay_spread_error"] {
        let [before, after] = ["before", "after"].map(|model| result["errors"][model][figure].as_f64().unwrap());
        assert!(after <= before, "{figure} goes from {before} to {after}");
    }
}

#[test]
fn furniture_is_found_as_clutter() {
    let scratch = campaign(&rooms(&format!("clutter = 0.3\n{TRUTH}"), 0.02), TRUTH, RECEIVERS);
    let result = calibrate(&scratch, &["--leave-out", "nothing"]);
    assert!(kept(&result).contains(&"clutter"));
    assert!((value(&result, "", "clutter") - 0.3).abs() < 0.1, "{}", parameter(&result, "", "clutter"));
    assert_eq!(
        Scenario::load(scratch.path("lab/fitted.toml")).unwrap().scene.clutter().share,
        value(&result, "", "clutter")
    );
}

#[test]
fn scattering_is_fitted_on_request() {
    let truth = TRUTH.replace("thickness = 0.25", "thickness = 0.25, scattering = 0.7");
    let guess = format!("{TRUTH}calibration = {{ clutter = \"fixed\", materials.shell.scattering = \"free\" }}");
    // The noise of few rays draws the fit towards no scattering.
    let finely = |room: String| room.replace("rays = 2048", "rays = 65536");
    let scratch = campaign(&finely(rooms(&truth, 0.0)), &guess, RECEIVERS);
    scratch.write("lab/room.toml", finely(scratch.read("lab/room.toml")));
    let result = calibrate(&scratch, &["--leave-out", "nothing"]);
    // Twelve links tell it only weakly, so the prior holds it back. Its range must say so.
    let (fitted, value) = (parameter(&result, "shell", "scattering"), value(&result, "shell", "scattering"));
    let range = fitted["high"].as_f64().unwrap() - value;
    assert!(range < 0.1 && (value - 0.7).abs() < 2.0 * range, "{fitted}");
    assert_eq!(parameter(&result, "deck", "scattering")["status"], "fixed");
}

#[test]
fn a_coating_is_named_as_a_construction_and_glass_stays_glass() {
    let glazed = |kind: &str| {
        let others = TRUTH.lines().filter(|line| !line.contains("screen"));
        format!("{}\nmaterials.screen = {{ like = \"{kind}\" }}\n", others.collect::<Vec<_>>().join("\n"))
    };
    // The links behind the coating are near the noise, so their delay spreads scatter.
    let scratch = campaign(&rooms(&glazed("coated_glazing"), 0.0), &glazed("double_glazing"), RECEIVERS);
    let result = calibrate(&scratch, &["--leave-out", "nothing"]);
    assert_eq!(result["constructions"], serde_json::json!([{ "material": "screen", "wall_type": "coated_glazing" }]));
    assert!(scratch.read("lab/fitted.toml").contains("coated_glazing") && rmse_db(&result, "after") < 1.0);
}

#[test]
fn pinned_values_stay_bounds_hold_and_thickness_is_fitted_on_request() {
    let guess = TRUTH.replace("0.08", "0.06").replace("7.0", "5.0")
        + r#"
[calibration]
gain_db = "fixed"
delay = "fixed"
permittivity = "fixed"
conductivity = "fixed"
clutter = "fixed"
materials.shell = { permittivity = [4, 6.8], thickness = "fixed" }
"#;
    let scratch = campaign(&rooms(TRUTH, 0.0), &guess, RECEIVERS);
    let result = calibrate(&scratch, &["--thickness"]);
    assert_eq!(parameter(&result, "shell", "permittivity")["status"], "at_bound");
    assert_eq!(parameter(&result, "", "delay")["status"], "fixed");
    assert!((value(&result, "screen", "thickness") / 0.08 - 1.0).abs() < 0.05);
    assert!(rmse_db(&result, "cross_validated") < rmse_db(&result, "before"));
    let fitted = scratch.read("lab/fitted.toml");
    assert!(
        fitted.contains("materials.shell = { permittivity = 6.8, conductivity = 0.3, thickness = 0.25 }"),
        "{fitted}"
    );
    assert!(fitted.contains(r#"system = { gain_db = -4.0, delay = "12.3 ns" }"#));
}
