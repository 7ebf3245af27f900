//! One flat as rooms, as a plan and as a solid model, and `feixe new --from` for the last two.

use crate::support::Scratch;

const HEIGHT_M: f64 = 2.6;

/// The walls between their openings as [west, south, east, north]. The outer ones are 240 mm thick, the inner 115 mm.
const WALLS: [[f64; 4]; 8] = [
    [-0.12, -0.12, 1.0, 0.12],
    [3.0, -0.12, 9.12, 0.12],
    [-0.12, 5.88, 9.12, 6.12],
    [-0.12, 0.12, 0.12, 5.88],
    [8.88, 0.12, 9.12, 5.88],
    [5.4425, 0.12, 5.5575, 1.0],
    [5.4425, 1.9, 5.5575, 5.88],
    [5.5575, 2.9425, 8.88, 3.0575],
];

const ROOMS: &str = r#"
building = { height = 2.6, walls = "brick_partition", outer_walls = "brick_wall", centred = true }
rooms = [
    { size = [5.5, 6], windows = [{ wall = "south", at = 1, width = 2 }], doors = [{ wall = "east", at = 1 }] },
    { at = [5.5, 0], size = [3.5, 3] },
    { at = [5.5, 3], size = [3.5, 3] },
]
"#;

const PLAN: &str = r#"
[[plans]]
file = "flat.dxf"
units = "mm"
height = 2.6
layers.A-WALL = { material = "brick_wall", double_lines = true, drawn_thickness = true }
layers.A-OPENING = { symbols = "openings" }
"#;

const MODEL: &str = r#"
[[meshes]]
file = "flat.obj"
units = "cm"
up = "y"
materials = { Walls = "brick_wall", Floor = "concrete_slab", Door = "wooden_door", Window = "double_glazing" }
"#;

const ANTENNAS: &str = r#"
transmitters = [{ name = "tx", position = [1.3, 4.4, 1.6] }]
receivers = [{ name = "r", grid = [[1.7, 1.3, 1.1], [7.7, 4.3, 1.1]], spacing = 3 }]
"#;

/// In millimetres, which it does not state.
fn plan() -> String {
    let outline = |[x, y, u, v]: [f64; 4]| {
        format!("0 LWPOLYLINE 8 A-WALL 70 1 10 {x} 20 {y} 10 {u} 20 {y} 10 {u} 20 {v} 10 {x} 20 {v} ")
    };
    let walls = WALLS.map(|wall| outline(wall.map(|metres| metres * 1e3))).concat();
    let door = "0 LINE 8 A-OPENING 10 5557 20 1000 11 6457 21 1000 0 ARC 8 A-OPENING 10 5557 20 1000 40 900 50 0 51 90";
    let window = [-120, 0, 120].map(|y| format!("0 LINE 8 A-OPENING 10 1000 20 {y} 11 3000 21 {y} ")).concat();
    format!("0 SECTION 2 ENTITIES {walls}{window}{door} 0 CIRCLE 8 A-FURN 10 2000 20 3000 40 500 0 ENDSEC 0 EOF")
        .replace(' ', "\n")
}

/// In centimetres, with y up.
fn model() -> String {
    let (window, door, slab) = ([1.0, -0.12, 3.0, 0.12], [5.4425, 1.0, 5.5575, 1.9], [-0.12, -0.12, 9.12, 6.12]);
    let others = [
        ("Walls", window, [0.0, 0.9]),
        ("Walls", window, [2.1, HEIGHT_M]),
        ("Walls", door, [2.1, HEIGHT_M]),
        ("Window", [1.0, -0.012, 3.0, 0.012], [0.9, 2.1]),
        ("Door", [5.48, 1.0, 5.52, 1.9], [0.0, 2.1]),
        ("Floor", slab, [-0.2, 0.0]),
        ("Floor", slab, [HEIGHT_M, HEIGHT_M + 0.2]),
    ];
    let solid = |(name, [x, y, u, v], zs): (&str, [f64; 4], [f64; 2])| {
        let corner = |z: f64| {
            [[x, y], [u, y], [u, v], [x, v]]
                .map(|[x, y]| format!("v {} {} {}\n", x * 100.0, z * 100.0, y * -100.0))
                .concat()
        };
        let faces = "f -5 -6 -7 -8\nf -4 -3 -2 -1\nf -8 -7 -3 -4\nf -7 -6 -2 -3\nf -6 -5 -1 -2\nf -5 -8 -4 -1\n";
        format!("usemtl {name}\n{}{faces}", zs.map(corner).concat())
    };
    WALLS.map(|wall| ("Walls", wall, [0.0, HEIGHT_M])).into_iter().chain(others).map(solid).collect()
}

fn with_drawings() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("flat.dxf", plan());
    scratch.write("flat.obj", model());
    scratch
}

#[test]
fn a_flat_gives_the_same_power_however_it_is_drawn() {
    let scratch = with_drawings();
    let powers_db = [ROOMS, PLAN, MODEL].map(|geometry| {
        scratch.write("flat.toml", format!("{ANTENNAS}{geometry}"));
        let result = scratch.run(&["simulate", "flat.toml", "--json"]).json();
        result["links"].as_array().unwrap().iter().map(|link| link["power_db"].as_f64().unwrap()).collect::<Vec<_>>()
    });
    for link in 0..6 {
        let [rooms, plan, model] = [0, 1, 2].map(|way| powers_db[way][link]);
        assert!(rooms.max(plan).max(model) - rooms.min(plan).min(model) < 1.0, "{powers_db:.2?}");
    }
}

#[test]
fn a_project_from_a_drawing_has_the_right_guesses_and_no_warning() {
    let scratch = with_drawings();
    for (folder, file, guesses) in [
        (
            "plan",
            "flat.dxf",
            &["units = \"mm\"", "double_lines = true", "\nA-OPENING = { symbols = \"openings\" }", "# A-FURN"][..],
        ),
        ("model", "flat.obj", &["units = \"cm\"", "up = \"y\"", "Floor = \"concrete_slab\"", "Door = \"wooden_door\""]),
    ] {
        scratch.run(&["new", folder, "--from", file]).succeeded();
        let path = format!("{folder}/room.toml");
        let text = scratch.read(&path);
        assert!(guesses.iter().all(|guess| text.contains(guess)) && text.contains(&format!("\"../{file}\"")), "{text}");
        assert!(scratch.read(&format!("{folder}/plan.svg")).contains("wooden_door"));
        scratch.run(&["check", &path, "--strict"]).succeeded();
        scratch.run(&["new", folder, "--from", file]).refused(&["exists already"]);
    }
}

#[test]
fn the_first_antennas_stand_clear_of_a_lone_wall() {
    let scratch = Scratch::new();
    let wall = "0 SECTION 2 ENTITIES 0 LINE 8 WALL 11 6000 0 LINE 8 WALL 20 240 11 6000 21 240 0 ENDSEC";
    scratch.write("wall.dxf", wall.replace(' ', "\n"));
    scratch.run(&["new", "wall", "--from", "wall.dxf"]).succeeded();
    scratch.run(&["check", "wall/room.toml", "--strict"]).succeeded();
}

#[test]
fn a_drawing_that_cannot_be_read_leaves_no_project() {
    let scratch = Scratch::new();
    scratch.write("house.dwg", "AC1032");
    scratch.write("notes.txt", "walls");
    for (file, words) in [("house.dwg", "ASCII DXF"), ("absent.obj", "absent.obj"), ("notes.txt", ".obj")] {
        scratch.run(&["new", "project", "--from", file]).refused(&[words]);
        assert!(!scratch.path("project").exists());
    }
}

#[test]
fn a_plan_that_is_remote_or_too_large_is_refused_unread() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge.dxf")).unwrap().set_len(101_000_000).unwrap();
    for (file, words) in [("https://example.invalid/a.dxf", "nothing is fetched"), ("huge.dxf", "limit of 100 MB")] {
        scratch.run(&["new", "project", "--from", file]).refused(&[words]);
        scratch.write("flat.toml", format!("{ANTENNAS}{}", PLAN.replace("flat.dxf", file)));
        scratch.run(&["check", "flat.toml"]).refused(&[words]);
    }
}

#[test]
fn the_commands_that_trace_warn_of_the_geometry() {
    let scratch = Scratch::new();
    let walls = "walls = [{ line = [[0, 0], [4, 0]] }, { line = [[4.05, -1], [4.05, 5]] }]";
    scratch.write("gap.toml", format!("{ANTENNAS}{walls}"));
    for command in [
        &["simulate"][..],
        &["compare"],
        &["calibrate", "--out", "fit.toml"],
        &["map", "--spacing", "4", "--out", "map"],
    ] {
        let run = scratch.run(&[command, &["gap.toml"]].concat());
        assert!(run.stderr.contains("a gap of 50 mm"), "{command:?}: {}", run.stderr);
    }
}
