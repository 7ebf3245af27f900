//! Two faces with one material between them are one wall.

use super::{
    antennas, assert_within, powers_db, project,
    shapes::{Face, cuboid, divided, moved, obj, prism},
};

const SETTINGS: &str = "band = { start = 2.4e9, stop = 2.5e9, points = 101 }\nsolver.max_diffractions = 0\n";
const MESH: &str = "meshes = [{ file = 'a.obj', material = 'concrete_wall' }]\n";

fn through(geometry: &str, faces: &[Face]) -> Vec<f64> {
    let ends = antennas([1.0, 0.1, 1.5], &[[5.0, 0.1, 1.5], [6.0, 0.6, 1.0]]);
    powers_db(&project(&format!("{ends}{SETTINGS}{geometry}"), &obj(faces, 6)))
}

fn through_sheet(thickness_m: f64) -> Vec<f64> {
    let sheet = "surfaces = [{ material = 'a', vertices = [[3, -9, -9], [3, 9, -9], [3, 9, 9], [3, -9, 9]] }]";
    through(&format!("{sheet}\nmaterials.a = {{ itu = 'concrete', thickness = {thickness_m} }}"), &[])
}

fn slab(west: f64, east: f64) -> Vec<Face> {
    cuboid([west, -5.0, -3.0], [east, 5.0, 6.0])
}

#[test]
fn a_wall_counts_once_however_its_solid_is_drawn() {
    let whole = slab(3.0, 3.2);
    let turned_about = |every: usize| {
        let mut faces = divided(&whole, 3);
        faces.iter_mut().step_by(every).for_each(|face| face.reverse());
        faces
    };
    let halves = |south: f64, north: f64| {
        [cuboid([3.0, -5.0, -3.0], [3.2, south, 6.0]), cuboid([3.0, north, -3.0], [3.2, 5.0, 6.0])].concat()
    };
    let foot = [[3.0, -5.0], [3.2, -5.0], [3.2, 3.0], [3.5, 3.0], [3.5, 3.4], [3.2, 3.4], [3.2, 5.0], [3.0, 5.0]];
    let block = |number: u32| {
        let [y, z] = [number % 16, number / 16].map(|place| f64::from(place) * 0.5 - 3.1);
        cuboid([3.0, y, z], [3.2, y + 0.5, z + 0.5])
    };
    let expected_db = through_sheet(0.2);
    for (case, faces) in [
        ("a box", whole.clone()),
        ("inside out", turned_about(1)),
        ("turned at random", turned_about(3)),
        ("without top and bottom", whole[..4].to_vec()),
        ("two faces alone", vec![whole[1].clone(), whole[3].clone()]),
        ("with a triangle missing", divided(&whole, 3)[1..].to_vec()),
        ("twice", [whole.clone(), whole.clone()].concat()),
        ("end to end", halves(0.25, 0.25)),
        ("face to face", [slab(3.0, 3.12), slab(3.12, 3.2)].concat()),
        ("of blocks", (0..256).flat_map(block).collect()),
        ("with backs", whole.iter().flat_map(|face| [face.clone(), face.iter().rev().copied().collect()]).collect()),
        ("as a sheet that is doubled", vec![whole[3].clone(), slab(3.004, 3.2)[3].clone()]),
        ("overlapping", halves(1.0, -1.0)),
        ("with a pier", prism(&foot, [-3.0, 6.0])),
    ] {
        assert_within(&through(MESH, &faces), &expected_db, 0.05, case);
    }
    // It is 150 to 250 mm thick, and 5 mm make 0.35 dB.
    let tapering = prism(&[[3.0, -4.9], [3.15, -4.9], [3.25, 5.1], [3.0, 5.1]], [-3.0, 6.0]);
    assert_within(&through(MESH, &tapering), &expected_db, 0.35, "tapering");
}

#[test]
fn a_wall_is_as_thick_as_it_is_drawn_unless_the_scenario_says_otherwise() {
    for thickness_m in [0.02, 0.1, 0.45] {
        assert_within(&through(MESH, &slab(3.0, 3.0 + thickness_m)), &through_sheet(thickness_m), 0.05, "drawn");
    }
    let with = |key: &str| through(&MESH.replace(" }", &format!(", {key} }}")), &slab(3.0, 3.3));
    assert_within(&with("drawn_thickness = false"), &through_sheet(0.2), 0.05, "the material's");
    let sheet = |face: &Face| format!("[[surfaces]]\nmaterial = 'concrete_wall'\nvertices = {face:?}\n");
    let sheets: String = slab(3.0, 3.3).iter().map(sheet).collect();
    assert_within(&with("max_thickness = 0"), &through(&sheets, &[]), 0.01, "each face a wall");
    let scratch = project(&(antennas([3.1, 0.0, 1.0], &[[5.0; 3]]) + MESH), &obj(&slab(3.0, 3.3), 6));
    let said = scratch.run(&["check", "room.toml"]).stderr;
    assert!(said.contains("solid walls of 300 mm") && said.contains("inside the solid"), "{said}");
}

#[test]
fn a_solid_delays_a_path_once_and_by_its_drawn_thickness() {
    let ends = antennas([1.0, 0.1, 1.5], &[[5.0, 0.1, 1.5]]);
    let scratch = project(&format!("{ends}{SETTINGS}{MESH}"), &obj(&slab(3.0, 3.45), 6));
    let json = scratch.run(&["simulate", "room.toml", "--paths", "--json"]).json();
    let extra_m = json["links"][0]["path_list"][0]["wall_delay_s"].as_f64().unwrap() * channel::SPEED_OF_LIGHT_M_S;
    assert!((extra_m - 0.45 * (5.24_f64.sqrt() - 1.0)).abs() < 0.005, "{extra_m}");
}

#[test]
fn rooms_that_share_a_face_keep_it_as_their_wall() {
    let rooms = [slab(-2.0, 3.0), slab(3.0, 8.0)].concat();
    assert_within(&through(&format!("solver.max_reflections = 0\n{MESH}"), &rooms), &through_sheet(0.2), 0.01, "");
}

#[test]
fn a_doorway_with_reveals_is_open() {
    let outline =
        [[-5.0, -3.0], [-0.5, -3.0], [-0.5, 2.1], [0.9, 2.1], [0.9, -3.0], [5.0, -3.0], [5.0, 6.0], [-5.0, 6.0]];
    let wall = moved(&prism(&outline, [3.0, 3.2]), |[y, z, x]| [x, y, z]);
    let direct_only = format!("solver.max_reflections = 0\n{MESH}");
    assert_within(&through(&direct_only, &wall), &through("", &[]), 1e-6, "open");
    assert_within(
        &through(&direct_only, &moved(&wall, |[x, y, z]| [x, y + 2.0, z])),
        &through_sheet(0.2),
        0.05,
        "beside",
    );
}

#[test]
fn a_thin_metal_solid_diffracts_like_a_sheet() {
    let settings = "band = { start = 2.9e9, stop = 3.1e9, points = 21 }\n\
        solver = { max_diffractions = 2, max_diffracted_interactions = 2 }\n";
    let start = antennas([-5.0, 0.0, 0.0], &[[5.0, 0.0, 0.0]]) + settings;
    let power_db = |geometry: &str, faces: &[Face]| powers_db(&project(&format!("{start}{geometry}"), &obj(faces, 6)));
    let vertices = "[[0, -10, -19], [0, 10, -19], [0, 10, 1], [0, -10, 1]]";
    let sheet_db = power_db(&format!("surfaces = [{{ material = 'sheet_metal', vertices = {vertices} }}]"), &[]);
    assert_within(&sheet_db, &[-82.4], 1.0, "a sheet");
    for thickness_m in [0.001, 0.002, 0.005, 0.02, 0.08] {
        let cuboid = cuboid([0.0, -10.0, -19.0], [thickness_m, 10.0, 1.0]);
        assert_within(&power_db(&MESH.replace("concrete_wall", "sheet_metal"), &cuboid), &sheet_db, 1.0, "a mesh");
        let block =
            format!("boxes = [{{ material = 'sheet_metal', at = [0, -10, -19], size = [{thickness_m}, 20, 20] }}]");
        assert_within(&power_db(&block, &[]), &sheet_db, 1.0, "a box");
    }
}

#[test]
fn a_shut_metal_room_stays_shut() {
    let turn =
        |[x, y, z]: [f64; 3]| [0.8 * x - 0.6 * y, 0.576 * x + 0.768 * y - 0.28 * z, 0.168 * x + 0.224 * y + 0.96 * z];
    let (low, high) = ([0.0123, 0.0456, 0.0789], [4.1234, 3.2345, 2.5678]);
    let plate = |(axis, at): (usize, f64)| {
        let [mut low, mut high] = [low, high];
        (low[axis], high[axis]) = (at - 0.002, at + 0.002);
        cuboid(low, high)
    };
    let plates: Vec<Face> = (0..3).flat_map(|axis| [(axis, low[axis]), (axis, high[axis])]).flat_map(plate).collect();
    let ends = antennas(turn([1.0, 1.2, 1.3]), &[[3.0, 2.0, 1.0], [5.0, 2.0, 1.0], [-0.4, -0.3, 3.0]].map(turn));
    let settings = "solver.max_interactions = 3\nscattering = { rays = 1024, max_delay = 1e-7 }\n";
    let scenario = format!("{ends}{settings}{}", MESH.replace("concrete_wall", "sheet_metal"));
    for (case, faces, decimals) in [
        ("triangles", divided(&cuboid(low, high), 3), 4),
        ("millimetres", divided(&cuboid(low, high), 2), 3),
        ("plates", plates, 5),
    ] {
        let found_db = powers_db(&project(&scenario, &obj(&moved(&faces, turn), decimals)));
        assert!(found_db[0] > -45.0 && found_db[1..].iter().all(|&db| db < -200.0), "{case}: {found_db:?}");
    }
}
