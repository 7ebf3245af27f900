//! Arrays that are traced once, their matrices, and each link's angles.

use channel::{Complex64, db_to_power};

use super::{SQUARE, error_db, parse, room, values};
use crate::support::{Scratch, assert_near};

const LARGE: &str = "array = [{ count = 8, step = [0.08, 0, 0] }, { count = 8, step = [0, 0.08, 0] }]";
const FURNITURE: &str = "boxes = [{ material = 'sheet_metal', at = [3, 4.4], size = [1, 0.5, 1.9] }]\n\
                         panels = [{ material = 'chipboard_panel', centre = [3.4, 2, 0.75], size = [1.6, 0.8, 0] }]";

/// Traced once, and element by element.
fn both_ways(text: &str) -> [feixe::Simulation; 2] {
    [false, true].map(|each| feixe::simulate(&parse(text).changed("solver.trace_each_element", each).unwrap()).unwrap())
}

fn worst(pair: &[feixe::Simulation; 2], of: fn(&feixe::Metrics) -> f64) -> f64 {
    pair[0].links.iter().zip(&pair[1].links).map(|(a, b)| (of(&a.metrics) - of(&b.metrics)).abs()).fold(0.0, f64::max)
}

#[test]
fn moved_paths_are_exact_where_none_begins_or_ends_within_the_array() {
    let open = |top: &str, from, to| room(top, from, to).replace("rooms = [{ size = [7, 5, 2.8] }]", "");
    let planes = "solver = { max_interactions = 3, max_diffractions = 0 }\nsurfaces = [\n\
        { material = 'concrete_slab', vertices = [[-90, -90, 0], [90, -90, 0], [90, 90, 0], [-90, 90, 0]] },\n\
        { material = 'concrete_slab', vertices = [[-90, -90, 3], [90, -90, 3], [90, 90, 3], [-90, 90, 3]] }]";
    let [once, each] = both_ways(&open(planes, "array = { count = 3, step = [0, 0.1, 0.1] }", SQUARE));
    assert!(error_db(values(once.responses()).zip(values(each.responses()))) < -80.0);
}

#[test]
fn an_8_by_8_array_traced_once_stays_close_to_64_links() {
    let limits = "solver = { max_interactions = 3 }";
    // Among furniture some paths begin or end within the array, which moved paths do not follow.
    for (top, most) in
        [(limits.to_owned(), [-80.0, 0.01, 0.001]), (format!("{limits}\n{FURNITURE}"), [-15.0, 1.0, 0.15])]
    {
        let pair = both_ways(&room(&top, "", LARGE));
        let off_db = error_db(values(pair[0].responses()).zip(values(pair[1].responses())));
        let power_db = worst(&pair, |metrics| metrics.power_db.unwrap());
        let spread = worst(&pair, |metrics| metrics.profile.rms_delay_spread_s.unwrap().ln());
        println!("H(f) {off_db:.1} dB; at worst {power_db:.2} dB of power and {:.1}% of delay spread", 100.0 * spread);
        assert!(off_db < most[0] && power_db < most[1] && spread < most[2]);
    }
}

#[test]
fn an_array_shares_its_tail_at_either_end_and_no_element_depends_on_the_others() {
    let top = "clutter = 'furnished'\nscattering = { rays = 2000 }";
    let text = room(top, "array = { count = 2, step = [0, 0.1] }", "array = { count = 4, step = [0.1, 0] }");
    let pair = both_ways(&text);
    let capacity = |simulation: &feixe::Simulation| simulation.arrays[0].mimo.as_ref().unwrap().capacity_bit_s_hz;
    assert!(worst(&pair, |metrics| metrics.power_db.unwrap()) < 0.7);
    assert!((capacity(&pair[0]) / capacity(&pair[1]) - 1.0).abs() < 0.03);

    let scenario = parse(&text);
    let alone = feixe::simulate(&scenario.only(&["tx_2"], &["a_4"]).unwrap()).unwrap();
    assert_eq!(alone.responses(), [pair[0].link("tx_2", "a_4").unwrap().response()]);
    assert_eq!(pair[0].matrix("tx", "a").unwrap().get(3, 1), &alone.responses()[0]);
    feixe::simulate(&scenario).unwrap();
    assert_eq!(scenario.links_traced(), 1);
}

#[test]
fn limits_or_a_wall_within_the_array_get_each_element_traced() {
    let traced = |top: &str, array: &str| {
        let scenario = parse(&room(top, "", array));
        feixe::simulate(&scenario).unwrap();
        scenario.links_traced()
    };
    let (line, once) =
        ("array = { count = 4, step = [0.1, 0] }", "solver = { max_interactions = 1, trace_each_element = false }");
    assert_eq!([traced("solver = { max_interactions = 1 }", line), traced(once, line)], [4, 1]);
    let screen = "panels = [{ material = 'sheet_metal', centre = [4.9, 3.1, 0], size = [0, 2, 2] }]";
    assert_eq!(traced(&format!("{once}\n{screen}"), line), 3);
    assert_eq!(traced(once, "array = { count = 6, step = [0.5, 0] }"), 2);
}

#[test]
fn angular_spreads_are_those_of_the_paths_and_widen_with_the_tail() {
    let scenario = parse(&room("solver = { max_interactions = 2 }", "", ""));
    let link = feixe::simulate(&scenario).unwrap().link("tx", "a").unwrap();
    let paths = link.paths().unwrap();
    let spread = |azimuth_deg: fn(&feixe::TracedPath) -> f64| {
        let sum: Complex64 =
            paths.iter().map(|it| Complex64::from_polar(db_to_power(it.gain_db), azimuth_deg(it).to_radians())).sum();
        (-2.0 * (sum.norm() / paths.iter().map(|it| db_to_power(it.gain_db)).sum::<f64>()).ln()).sqrt().to_degrees()
    };
    assert!((link.angles.arrival_azimuth_spread_deg.unwrap() - spread(|it| it.arrival.azimuth_deg)).abs() < 0.05);
    assert!((link.angles.departure_azimuth_spread_deg.unwrap() - spread(|it| it.departure.azimuth_deg)).abs() < 0.05);

    // Rays that stand in for the higher orders must bring those orders' directions.
    let with = |solver: &str| feixe::simulate(&parse(&room(solver, "", ""))).unwrap().links[0].angles;
    let [exact, rays, direct] = ["7, max_diffractions = 0", "0, remainder = true", "0"]
        .map(|it| with(&format!("solver = {{ max_interactions = {it} }}")));
    assert_eq!(direct.arrival_azimuth_spread_deg, Some(0.0));
    assert!(
        (rays.arrival_azimuth_spread_deg.unwrap() - exact.arrival_azimuth_spread_deg.unwrap()).abs() < 4.0,
        "{rays:?} {exact:?}"
    );
    assert!(
        (rays.departure_azimuth_spread_deg.unwrap() - exact.departure_azimuth_spread_deg.unwrap()).abs() < 4.0,
        "{rays:?} {exact:?}"
    );
}

#[test]
fn the_program_gives_the_figures_of_each_pair_of_devices() {
    let scratch = Scratch::new();
    let text = "transmitters = [{ name = 'ap', position = [0, 0, 2], array = { count = 2, step = [0, 0.1] } }]\n\
        receivers = [{ name = 'far', position = [900, 0, 2], array = { count = 3, step = [0, 0.08] } }, { name = 'one', position = [0, 9, 2] }]";
    scratch.write("open.toml", text);
    let result = scratch.run(&["simulate", "open.toml", "--json", "--snr-db", "10"]).json();
    let [far, one] = &result["arrays"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_near(&far["mimo"]["capacity_bit_s_hz"], 31f64.log2(), 0.1);
    assert_near(&far["mimo"]["receive_correlation"][0][2], 1.0, 1e-4);
    assert!(one["receivers"] == serde_json::json!(["one"]) && one["mimo"]["receive_correlation"].is_null());
    assert_near(&result["links"][0]["angles"]["arrival_azimuth_spread_deg"], 0.0, 0.0);
    assert_near(&result["path_loss"]["close_in"]["exponent"], 2.0, 1e-3);

    let text = scratch.run(&["simulate", "open.toml", "--receiver", "far", "--clean"]).succeeded().stdout;
    assert!(text.contains("3 x 2") && text.contains("Arrivals from ap to far") && text.contains("cone"), "{text}");
    assert!(text.contains("K-factor") && text.contains("azimuth spread"), "{text}");
    scratch.run(&["simulate", "open.toml", "--snr-db", "900"]).refused(&["--snr-db", "900 dB"]);
}
