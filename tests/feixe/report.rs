//! `--report` and `--figures`. What needs a browser is in tests/browser.

use std::fs;

use crate::{
    faults::campaign,
    simulate::{ODD_NAMES, TWO_WALLS, free_space, free_space_db, scratch_with},
    support::Scratch,
};

/// The data of a link, as the page holds it.
fn link_data(page: &str, index: usize) -> serde_json::Value {
    let (_, rest) = page.split_once(&format!("id=\"link-data-{index}\">")).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// The name and content of each file under `figures/`.
fn figures(scratch: &Scratch) -> Vec<(String, String)> {
    let entries =
        ["figures", "figures/links"].into_iter().flat_map(|folder| fs::read_dir(scratch.path(folder)).unwrap());
    let files = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    files.map(|path| (path.file_name().unwrap().display().to_string(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn a_page_warns_of_doubtful_geometry_as_the_terminal_does() {
    let scratch = scratch_with(&format!("rooms = [{{ at = [-2, -2], size = [6, 4] }}]\n{}", free_space([3.0])));
    let warnings = scratch.run(&["simulate", "room.toml", "--report", "report.html"]).succeeded().stderr;
    assert!([warnings, scratch.read("report.html")].iter().all(|text| text.contains("which is 200 mm thick")));
}

#[test]
fn each_command_writes_a_page_that_stands_alone() {
    let scratch = campaign();
    let cases: [(&[&str], &[&str]); 5] = [
        (&["simulate", "room.toml"], &["tx → outside", "Nothing arrives on 1 link", "perfect conductor"]),
        (&["compare", "room.toml"], &["Simulated less measured", "Power error", "Distributions"]),
        (&["compare", "sweeps/tx_near.s2p", "sweeps/tx_desk.s2p"], &["The first sweep is"]),
        (&["analyze", "sweeps/tx_near.s2p", "sweeps/tx_desk.s2p"], &["2 sweeps", "CLEAN"]),
        (&["calibrate", "room.toml", "--out", "fitted.toml"], &["Power error before", "Free parameters"]),
    ];
    for (arguments, texts) in cases {
        scratch.run(&[arguments, &["--report", "report.html"]].concat()).succeeded();
        let page = scratch.read("report.html");
        for text in texts.iter().chain(&["Settings and warnings", concat!("Feixe ", env!("CARGO_PKG_VERSION"))]) {
            assert!(page.contains(text), "{arguments:?} lacks `{text}`");
        }
        assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("://") && !page.contains(" src="));
        assert!(!link_data(&page, 0)["charts"].as_array().unwrap().is_empty());
    }
}

#[test]
fn each_tap_leads_to_its_path() {
    let scratch = campaign();
    for (command, link, sides) in [("simulate", 1, 1), ("compare", 1, 2)] {
        scratch.run(&[command, "room.toml", "--report", "report.html"]).succeeded();
        let desk = link_data(&scratch.read("report.html"), link);
        let route =
            |tap: &serde_json::Value| Some(&desk["geometry"]["paths"][tap["paths"][0].as_u64()? as usize]["route"]);
        let routes: Vec<_> =
            desk["taps"].as_array().unwrap().iter().filter_map(route).filter_map(|it| it.as_str()).collect();
        for name in ["line of sight", "north wall", "east wall"] {
            assert!(routes.iter().filter(|&&route| route == name).count() >= sides, "{command}: {routes:?}");
        }
        assert!(routes.is_sorted_by_key(|&route| {
            ["line of sight", "north wall"].iter().position(|&it| it == route).unwrap_or(2)
        }));
    }
}

#[test]
fn every_figure_has_its_data_beside_it() {
    let scratch = scratch_with(&free_space([1.0, 2.0, 8.0]));
    scratch.run(&["simulate", "room.toml", "--figures", "figures"]).succeeded();
    let files = figures(&scratch);
    for (name, content) in files.iter().filter(|(name, _)| name.ends_with(".svg")) {
        assert!(files.iter().any(|(other, _)| *other == name.replace(".svg", ".csv")), "{name}");
        assert!(!content.contains("NaN") && !content.contains("inf"), "{name}");
    }
    for figure in ["response", "delay_profile", "correlation", "plan", "space"] {
        assert!(scratch.path(&format!("figures/links/tx_r3_{figure}.svg")).is_file(), "{figure}");
    }
    let table = scratch.read("figures/power_against_distance.csv");
    assert!(table.starts_with("series,item,distance_m,power_db\n"), "{table}");
    let power_db: f64 =
        table.lines().find_map(|line| line.strip_prefix("simulated,tx → r3,8,")).unwrap().parse().unwrap();
    assert!((power_db - free_space_db(8.0)).abs() < 1e-3);
    assert_eq!(scratch.read("figures/links/tx_r1_response.csv").lines().count(), 1 + 1601);
}

#[test]
fn a_comparison_draws_the_same_expected_tail_as_a_simulation() {
    let scratch = scratch_with(
        "rooms = [{ size = [6, 4, 3] }]
        materials.brick_wall.scattering = 0.6
        solver.max_interactions = 2
        scattering.rays = 1024
        transmitters = [{ name = 'tx', position = [1.3, 1.2, 1.4] }]
        receivers = [{ name = 'rx', position = [4.1, 2.9, 1.1] }]\n",
    );
    scratch.run(&["simulate", "room.toml", "--clean", "--out", ".", "--figures", "simulated"]).succeeded();
    scratch.write("room.toml", scratch.read("room.toml") + "measurements = [{ file = 'tx_rx.s2p' }]");
    scratch.run(&["compare", "room.toml", "--figures", "compared"]).succeeded();
    let [simulated, compared] = ["simulated", "compared"].map(|folder| {
        let table = scratch.read(&format!("{folder}/links/tx_rx_delay_profile.csv"));
        table.lines().filter(|line| line.starts_with("expected tail")).take(10).map(str::to_owned).collect::<Vec<_>>()
    });
    assert!(compared.len() == 10 && compared == simulated, "{compared:?} against {simulated:?}");
}

#[test]
fn names_stay_text_in_pages_drawings_and_tables() {
    let scratch = scratch_with(ODD_NAMES);
    let outputs = ["--report", "figures/report.html", "--figures", "figures", "--paths", "--out", "out"];
    scratch.run(&[&["simulate", "room.toml"], &outputs[..]].concat()).succeeded();
    scratch.run(&["map", "room.toml", "--spacing", "1", "--out", "figures"]).succeeded();
    let paths = fs::read_dir(scratch.path("out/paths"))
        .unwrap()
        .map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap());
    for (name, content) in figures(&scratch).into_iter().chain(paths.map(|table| ("paths.csv".to_owned(), table))) {
        if name.ends_with(".csv") {
            assert!(!content.split([',', '\n']).any(|cell| cell.trim_start_matches('"').starts_with('=')), "{name}");
        } else {
            assert!(["<b ", "<b>", "<!--"].iter().all(|markup| !content.contains(markup)), "{name}");
        }
    }
    assert!(scratch.read("figures/plan_power.svg").contains("&lt;b id=&quot;injected&quot;&gt;"));
    assert!(scratch.read("figures/links.csv").contains("'=tx → "));
}

#[test]
fn the_same_input_gives_the_same_page() {
    let scratch = scratch_with(TWO_WALLS);
    let pages = ["1", "3"].map(|threads| {
        scratch.run(&["simulate", "room.toml", "--report", "report.html", "--threads", threads]).succeeded();
        scratch.read("report.html")
    });
    assert!(pages[0] == pages[1]);
}

#[test]
fn a_page_of_very_many_links_shows_an_even_choice_and_says_so() {
    let scratch = scratch_with(&("[band]\npoints = 21\n".to_owned() + &free_space((1..=2001).map(f64::from))));
    scratch.run(&["simulate", "room.toml", "--report", "report.html"]).succeeded();
    let page = scratch.read("report.html");
    assert!(page.contains("one link in 2") && page.contains("all 2001"));
    assert_eq!(link_data(&page, 1000)["stem"], "tx_r2001");
}
