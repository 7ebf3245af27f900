//! Rooms described in different ways, and the commands `new`, `check`, `materials` and `schema`.

use campaign::{Model, Progress};
use channel::Response;
use scenario::Scenario;

use crate::{
    regression::error_db,
    support::{Scratch, project},
};

const ANTENNAS: &str = r#"
solver = { max_interactions = 5, max_diffractions = 1, max_diffracted_interactions = 2 }
transmitters = [{ name = "tx", position = [1.31, 1.17, 1.42], antenna = "half_wave_dipole" }]
receivers = [{ name = "in", position = [4.2, 3.1, 1.1] }, { name = "out", position = [3.1, 6.2, 1.3] }]
"#;

const BLOCKS: &str = r#"
boxes = [{ material = "sheet_metal", at = [2.5, 2], size = [0.5, 1, 1.8], rotation_deg = 0 }]

[[rooms]]
rotation_deg = 0
size = [6, 4, 3]
doors = [{ wall = "north", at = 1, width = 1, height = 2, open = true }]
windows = [{ wall = "south", at = 2, width = 2, sill = 1, height = 1 }]
"#;

/// The same room as boxes that are flat in one direction: the material and two opposite corners.
const RECTANGLES: [(&str, [f64; 3], [f64; 3]); 17] = [
    ("concrete_slab", [0., 0., 0.], [6., 4., 0.]),
    ("concrete_slab", [0., 0., 3.], [6., 4., 3.]),
    ("brick_wall", [0., 0., 0.], [0., 4., 3.]),
    ("brick_wall", [6., 0., 0.], [6., 4., 3.]),
    ("brick_wall", [0., 4., 0.], [1., 4., 2.]),
    ("brick_wall", [2., 4., 0.], [6., 4., 2.]),
    ("brick_wall", [0., 4., 2.], [6., 4., 3.]),
    ("brick_wall", [0., 0., 0.], [6., 0., 1.]),
    ("brick_wall", [0., 0., 1.], [2., 0., 2.]),
    ("brick_wall", [4., 0., 1.], [6., 0., 2.]),
    ("brick_wall", [0., 0., 2.], [6., 0., 3.]),
    ("double_glazing", [2., 0., 1.], [4., 0., 2.]),
    ("sheet_metal", [2.5, 2., 0.], [3., 2., 1.8]),
    ("sheet_metal", [2.5, 3., 0.], [3., 3., 1.8]),
    ("sheet_metal", [2.5, 2., 0.], [2.5, 3., 1.8]),
    ("sheet_metal", [3., 2., 0.], [3., 3., 1.8]),
    ("sheet_metal", [2.5, 2., 1.8], [3., 3., 1.8]),
];

fn corners([x, y, z]: [f64; 3], [u, v, w]: [f64; 3]) -> [[f64; 3]; 4] {
    if z == w { [[x, y, z], [u, y, z], [u, v, z], [x, v, z]] } else { [[x, y, z], [u, v, z], [u, v, w], [x, y, w]] }
}

/// Each link's number of paths and H(f).
fn responses(scenario: &Scenario) -> Vec<(usize, Response)> {
    let (model, links) = (Model::new(scenario).unwrap(), scenario.links());
    let predictor = model.predictor(scenario.band);
    model
        .trace(&links, &Progress::default(), |at, paths| (paths.len(), predictor.predict(links[at], paths).response))
        .unwrap()
}

#[track_caller]
fn assert_same_channel(a: &Scenario, b: &Scenario) {
    let (a, b) = (responses(a), responses(b));
    assert!(a.len() == b.len() && a[0].0 > 20);
    for ((a_paths, a), (b_paths, b)) in a.iter().zip(&b) {
        let error_db = error_db(a.values(), b.values());
        println!("{a_paths} paths, {error_db:.0} dB");
        assert!(a_paths == b_paths && error_db < -70.0, "{a_paths} and {b_paths} paths, {error_db:.1} dB");
    }
}

#[test]
fn blocks_surfaces_and_a_triangle_mesh_give_the_same_channel() {
    // Turned, so that no coordinate is exact.
    let (sin, cos) = 7f64.to_radians().sin_cos();
    let turn = |[x, y, z]: [f64; 3]| [x * cos - y * sin, x * sin + y * cos, z];
    let blocks = BLOCKS.replace("_deg = 0", "_deg = 7").replace("[2.5, 2]", &format!("{:?}", turn([2.5, 2.0, 0.0])));
    let (mut surfaces, mut obj) = (String::new(), String::new());
    for (material, low, high) in RECTANGLES {
        surfaces += &format!("[[surfaces]]\nmaterial = {material:?}\nvertices = {:?}\n", corners(low, high).map(turn));
        // In millimetres with y up, as four triangles about the middle.
        obj += &format!("usemtl {material}\n");
        for [x, y, z] in corners(low, high).into_iter().chain([[0, 1, 2].map(|axis| (low[axis] + high[axis]) / 2.0)]) {
            obj += &format!("v {} {} {}\n", x * 1e3, z * 1e3, -y * 1e3);
        }
        obj += "f -5 -4 -1\nf -4 -3 -1\nf -2 -3 -1\nf -2 -5 -1\n";
    }
    let scratch = Scratch::new();
    scratch.write("room.obj", obj);
    let load = |geometry: &str| Scenario::parse(format!("{ANTENNAS}{geometry}"), scratch.path("room.toml")).unwrap();
    let mesh = load(r#"meshes = [{ file = "room.obj", units = "mm", up = "y", rotation_deg = 7 }]"#);
    assert!(mesh.scene.surfaces().len() <= RECTANGLES.len());
    assert_same_channel(&load(&blocks), &load(&surfaces));
    assert_same_channel(&mesh, &load(&surfaces));
}

#[test]
fn the_short_office_equals_its_126_surfaces() {
    // Exact paths alone, since the rays' draws follow the order of the surfaces.
    let path = project("scenarios/office/office.toml");
    let exact = "solver = { max_interactions = 6, max_diffractions = 0 }";
    let short =
        Scenario::parse(std::fs::read_to_string(&path).unwrap().replace("clutter = \"furnished\"", exact), path)
            .unwrap();
    let mut explicit = Scenario::load(project("tests/data/office_explicit.toml")).unwrap();
    assert!(short.text().lines().count() <= 80 && explicit.scene.surfaces().len() == 126);
    (explicit.receivers, explicit.limits) = (short.receivers.clone(), short.limits);
    assert_same_channel(&short, &explicit);
}

#[test]
fn a_centred_wall_reflects_from_its_face() {
    let with_wall = |wall: &str| {
        let text = format!(
            r#"solver = {{ max_diffractions = 0 }}
            transmitters = [{{ name = "tx", position = [0, 0, 1.5] }}]
            receivers = [{{ name = "r", position = [3, 0, 1.5] }}]
            walls = [{{ material = "brick_wall", {wall} }}]"#
        );
        responses(&Scenario::parse(text, "wall.toml").unwrap()).remove(0).1
    };
    let face = with_wall("line = [[20, -5], [20, 5]]");
    let (centred, thin) =
        (with_wall("line = [[20.12, -5], [20.12, 5]], centred = true"), with_wall("line = [[20.12, -5], [20.12, 5]]"));
    // Only the echo's spreading still counts from the centre line.
    assert!(error_db(centred.values(), face.values()) < -70.0);
    assert!(error_db(thin.values(), face.values()) > -35.0);
}

#[test]
fn a_new_project_passes_check_and_compares_at_once() {
    let scratch = Scratch::new();
    scratch.run(&["new", "my lab"]).succeeded();
    assert!(scratch.read("my lab/sweeps/r1.s2p").contains("Synthetic, not measured"));
    scratch.run(&["check", "my lab/room.toml", "--strict", "--plan", "plan.svg"]).succeeded();
    assert!(scratch.read("plan.svg").contains("<svg"));
    let compared = scratch.run(&["compare", "my lab/room.toml", "--json"]).json();
    assert_eq!(compared["links"].as_array().unwrap().len(), 3);
    for link in compared["links"].as_array().unwrap() {
        let [simulated, measured] = ["simulated", "measured"].map(|side| link[side]["power_db"].as_f64().unwrap());
        assert!(simulated != measured && (simulated - measured).abs() < 2.0);
    }
}

#[test]
fn names_in_a_code_page_are_read_with_a_note() {
    let scratch = Scratch::new();
    scratch
        .write("room.toml", format!("receivers = [{{ table = 'places.csv' }}]\n{}", crate::simulate::free_space([])));
    scratch.write("places.csv", b"name;x;y;z\r\n\xca\xee\xf0\xe8\xe4\xee\xf0;1,5;0;0\r\n");
    let run = scratch.run(&["simulate", "room.toml", "--json"]);
    assert!(run.stderr.contains("places.csv: it is not UTF-8 and is read as windows-1251"), "{}", run.stderr);
    assert_eq!(run.json()["links"][0]["receiver"], "Коридор");
}

#[test]
fn new_replaces_nothing() {
    let scratch = Scratch::new();
    scratch.write("lab/sweeps/r2.s2p", "a day's work");
    scratch.run(&["new", "lab"]).refused(&["r2.s2p exists already"]);
    assert_eq!(scratch.read("lab/sweeps/r2.s2p"), "a day's work");
    assert!(!scratch.path("lab/room.toml").exists() && !scratch.path("lab/sweeps/r1.s2p").exists());
}

#[test]
fn check_reports_every_error_and_exits_by_the_worst() {
    let scratch = Scratch::new();
    scratch
        .write("bad.toml", format!("{ANTENNAS}{BLOCKS}").replace("sheet_metal", "sheet_metl").replace("sill", "sil"));
    scratch.run(&["check", "bad.toml"]).refused(&["bad.toml:6:", "`sheet_metal`?", "bad.toml:12:", "`sill`?"]);
    scratch.write("lost.toml", format!("measurements = [{{ receiver = 'in', file = 'lost.s2p' }}]{ANTENNAS}{BLOCKS}"));
    scratch.run(&["check", "lost.toml"]).refused(&["lost.toml:1:", "lost.s2p", "no such file"]);

    scratch.write("odd.toml", format!("{ANTENNAS}{BLOCKS}").replace("[4.2, 3.1, 1.1]", "[2.7, 2.5, 1.1]"));
    let found = scratch.run(&["check", "odd.toml", "--json"]).json();
    assert!(found["warnings"][0]["message"].as_str().unwrap().contains("inside a metal box"));
    assert_eq!(scratch.run(&["check", "odd.toml", "--strict"]).status, Some(1));
    scratch.run(&["check", "odd.toml", "--plan", "odd.toml"]).refused(&["input"]);
}

#[test]
fn materials_gives_the_losses_of_fresnel_s_formulas() {
    let scratch = Scratch::new();
    // A quarter of a wavelength thick at 1 GHz, with an index of 2: it reflects (3/5)² of the power and loses none.
    scratch.write("plate.toml", format!("{ANTENNAS}materials.plate = {{ permittivity = 4, thickness = 0.037474 }}"));
    let arguments = ["materials", "plate.toml", "--start", "999MHz", "--stop", "1001MHz", "--json"];
    let plate = &scratch.run(&arguments).json()["materials"][0];
    for (loss, share) in [("reflection_loss_db", 0.36), ("transmission_loss_db", 0.64)] {
        assert!((plate[loss]["te"].as_f64().unwrap() + channel::power_to_db(share)).abs() < 1e-3, "{plate}");
    }
    let at_brewster_s_angle = scratch.run(&[&arguments[..], &["--angle", "63.435"]].concat()).json();
    assert!(at_brewster_s_angle["materials"][0]["reflection_loss_db"]["tm"].as_f64().unwrap() > 80.0);
    assert!(scratch.run(&["materials"]).succeeded().stdout.contains("plasterboard 12.5, air 75, plasterboard 12.5"));
    scratch.run(&["materials", "--start", "2.4"]).refused(&["--start"]);
}

#[test]
fn the_schema_describes_every_key_and_the_manual_names_it() {
    let schema = Scratch::new().run(&["schema"]).json();
    let pages = std::fs::read_dir(project("docs"))
        .unwrap()
        .filter_map(|page| std::fs::read_to_string(page.unwrap().path()).ok());
    let manual: String = pages.collect();
    let tables = schema["definitions"].as_object().unwrap().values().chain([&schema]);
    let keys: Vec<_> = tables.filter_map(|table| table["properties"].as_object()).flatten().collect();
    assert!(keys.len() > 150 && schema["additionalProperties"] == false);
    let is_described =
        |property: &serde_json::Value| ["description", "$ref"].iter().any(|it| property.to_string().contains(it));
    let is_named =
        |key: &str| [format!("`{key}`"), format!("[{key}"), format!("{key} = ")].iter().any(|it| manual.contains(it));
    let neglected: Vec<_> =
        keys.iter().filter(|(key, property)| !is_described(property) || !is_named(key)).map(|it| it.0).collect();
    assert!(neglected.is_empty(), "{neglected:?}");
}
