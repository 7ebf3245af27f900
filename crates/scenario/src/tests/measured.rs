//! The keys for clutter, the remainder, corrections, and what was measured.

use raytrace::Point;

use super::{assert_refused, load, load_with};
use crate::{CLUTTER_LEVELS, Freedom, json_schema};

const RECEIVER: &str = "receivers = [{ name = 'r1', position = [4, 3, 1] }]\n";

#[test]
fn clutter_is_a_level_or_a_share_of_the_scenario_a_room_or_a_material() {
    assert_eq!(load("").scene.clutter().share, 0.0);
    for (name, share) in CLUTTER_LEVELS {
        assert_eq!(load(&format!("clutter = ' {}'", name.to_uppercase())).scene.clutter().share, share);
    }
    let scenario = load(
        "clutter = 0.3\nmaterials.brick_wall.clutter = 0\ncalibration.clutter = [0.1, 0.5]\n\
         rooms = [{ at = [1, 0], size = [4, 5], clutter = 'crowded', repeat = { count = 2, step = [4, 0] } }]",
    );
    let clutter = scenario.scene.clutter();
    assert_eq!((clutter.share, clutter.zones.iter().map(|zone| zone.share).collect::<Vec<_>>()), (0.3, vec![0.4; 2]));
    assert!(clutter.zones[1].outline.contains(&Point::new(9.0, 5.0, 0.0)), "{clutter:?}");
    for material in scenario.scene.materials() {
        assert_eq!(material.clutter, (material.name == "brick_wall").then_some(0.0));
    }
    assert_eq!(scenario.calibration.clutter, Some(Freedom::Between(0.1, 0.5)));
}

#[test]
fn a_limit_on_interactions_drops_the_remainder_unless_it_is_asked_for() {
    for (solver, chooses_depth, has_remainder) in [
        ("", true, true),
        ("max_diffractions = 0\ncutoff_db = 40", true, true),
        ("max_interactions = 8", false, false),
        ("max_reflections = 2", false, false),
        ("max_transmissions = 2", false, false),
        ("max_interactions = 2\nremainder = true", false, true),
        ("remainder = false", false, false),
    ] {
        let scenario = load(&format!("[solver]\n{solver}"));
        assert_eq!((scenario.chooses_depth(), scenario.has_remainder()), (chooses_depth, has_remainder), "{solver}");
    }
}

#[test]
fn a_correction_changes_its_own_antenna_alone() {
    let scenario =
        load(&format!("{RECEIVER}[corrections]\ntransmitters.tx.gain_db = -2\nreceivers.r1.shift = [0.25, 0, -0.5]"));
    let (transmitter, receiver) = scenario.ends(scenario.links()[0]);
    assert_eq!((transmitter.gain_db, transmitter.position), (-2.0, Point::new(1.3, 1.2, 1.4)));
    assert_eq!((receiver.gain_db, receiver.position), (0.0, Point::new(4.25, 3.0, 0.5)));
}

#[test]
fn a_measurement_or_a_row_overrides_what_all_sweeps_share() {
    let table =
        "Name;x;y;z;File;RSSI (dBm);Level;Timing\na;1;2;1;;-57,5;;\nb;2;2;1;b.csv;-60;Unknown;known\nc;3;2;1;;;;\n";
    let text = "receivers = [{ table = 'links.csv' }]\nsweeps.timing = 'unknown'\nsystem.noise_floor_dbm = -95\n\
                measurements = [{ receiver = 'c', power_db = -41 }, { receiver = 'c', file = 'c.csv', level = 'unknown' }]";
    let scenario = load_with(text, &[("links.csv", table.as_bytes())]).unwrap();
    let found: Vec<_> = scenario
        .measurements
        .iter()
        .map(|it| (it.power_db, it.files.len(), it.is_level_known, it.is_timing_known))
        .collect();
    let expected =
        [(Some(-41.0), 0, true, false), (None, 1, false, false), (Some(-57.5), 0, true, false), (None, 1, false, true)];
    assert_eq!((found, scenario.noise_floor_db), (expected.to_vec(), Some(-95.0)));
}

#[test]
fn each_bad_value_gets_its_remedy() {
    for (text, words) in [
        ("clutter = 'furnishd'", "did you mean `furnished`"),
        ("clutter = 25", "a share from 0 to 1"),
        ("clutter = nan", "a share from 0 to 1"),
        ("rooms = [{ size = [4, 5], clutter = -0.1 }]", "a share from 0 to 1"),
        ("materials.brick_wall.clutter = 'full'", "level of clutter"),
        ("calibration.clutter = [0.5, 2]", "within 0 to 1"),
        ("solver.remainder = 'yes'", "true"),
        ("system.noise_floor_dbm = -inf", "noise_floor_dbm"),
        ("corrections.receivers.r2.gain_db = 1", "`r2`"),
        ("corrections.receivers.r1.gain_db = 1e4", "gain_db"),
        ("corrections.receivers.r1.gain = 1", "did you mean `gain_db`"),
        ("corrections.receivers.r1.shift = [0.1, 0]", "[x, y, z]"),
        ("sweeps.level = 'maybe'", "\"known\" or \"unknown\""),
        ("sweeps.timing = false", "\"known\" or \"unknown\""),
        ("measurements = [{ file = 'a.csv', timing = 'late' }]", "\"known\" or \"unknown\""),
        ("measurements = [{ receiver = 'r1' }]", "or give `power_dbm`"),
        ("measurements = [{ file = 'a.csv', power_dbm = -50 }]", "only one of"),
        ("measurements = [{ power_db = -50, power_dbm = -50 }]", "only one of"),
        ("measurements = [{ power_dbm = nan }]", "power_dbm"),
    ] {
        assert_refused(load_with(&format!("{RECEIVER}{text}"), &[]), words);
    }
    for (cells, words) in [("weak,", "links.csv:2: "), ("-999,", "the level is -999"), ("-50,maybe", "\"known\" or")] {
        let table = format!("name,x,y,z,power_dbm,level\na,1,2,1,{cells}\n");
        assert_refused(load_with("receivers = [{ table = 'links.csv' }]", &[("links.csv", table.as_bytes())]), words);
    }
}

#[test]
fn the_schema_offers_level_and_timing_beside_the_options_for_reading() {
    let schema: serde_json::Value = serde_json::from_str(&json_schema()).unwrap();
    for table in ["Sweeps", "Measurement"].map(|name| &schema["definitions"][name]) {
        let keys = &table["properties"];
        assert!(keys["level"]["enum"][1] == "unknown" && keys["timing"]["enum"][1] == "unknown", "{table}");
        assert!(keys["reference"].is_object() && table["additionalProperties"] == false, "{table}");
    }
}
