use super::{assert_areas, assert_refused, load_with};
use crate::{Error, Scenario};

type Triangle = [[f32; 3]; 3];

/// A wall of 4 by 3 squares, turned and moved off the origin, with every other triangle reversed.
pub(super) fn wall(has_hole: bool) -> Vec<Triangle> {
    let at = |along: u8, up: u8| [7.3 + 0.6 * f32::from(along), -2.1 + 0.8 * f32::from(along), f32::from(up)];
    let squares = (0..12).map(|k| (k % 4, k / 4)).filter(|&square| !has_hole || square != (1, 1));
    squares
        .flat_map(|(i, j)| [[at(i, j), at(i + 1, j), at(i + 1, j + 1)], [at(i, j), at(i, j + 1), at(i + 1, j + 1)]])
        .collect()
}

/// The triangles in every format, with the file's name.
pub(super) fn files(triangles: &[Triangle]) -> Vec<(&'static str, Vec<u8>)> {
    let count = triangles.len();
    let lines = |prefix: &str, triangle: &Triangle| triangle.map(|[x, y, z]| format!("{prefix}{x} {y} {z}\n")).concat();
    let all = |each: &dyn Fn(&Triangle) -> String| triangles.iter().map(each).collect::<String>();
    let ply_header = |format: &str| {
        let vertices = format!("element vertex {}\nproperty float x\nproperty float y\nproperty float z", 3 * count);
        format!(
            "ply\nformat {format} 1.0\n{vertices}\nelement face {count}\nproperty list uchar int vertex_indices\nend_header\n"
        )
    };
    let binary_ply = |format, bytes: fn(u32) -> [u8; 4]| {
        let vertices = triangles.as_flattened().as_flattened().iter().flat_map(|x| bytes(x.to_bits()));
        let faces = (0..count as u32).flat_map(|k| [3].into_iter().chain((3 * k..3 * k + 3).flat_map(bytes)));
        ply_header(format).bytes().chain(vertices).chain(faces).collect()
    };
    let faces: String = (0..count).map(|k| format!("3 {} {} {}\n", 3 * k, 3 * k + 1, 3 * k + 2)).collect();
    let facets = all(&|it| format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", lines("vertex ", it)));
    let record = |it: &Triangle| {
        [&[0; 12][..], it.map(|v| v.map(f32::to_le_bytes)).as_flattened().as_flattened(), &[0; 2]].concat()
    };
    let stl_header = format!("{:80}", "solid, yet binary").into_bytes().into_iter().chain((count as u32).to_le_bytes());
    vec![
        ("a.obj", all(&|it| lines("v ", it) + "f -3/1 -2//1 \\\n-1 # a face\n").into_bytes()),
        ("b.OBJ", all(&|it| lines("v ", it) + "f -3 -2 -1\n").replace('.', ",").replace('\n', "\r\n").into_bytes()),
        ("a.stl", format!("solid wall\n{facets}endsolid\n").into_bytes()),
        ("b.stl", stl_header.chain(triangles.iter().flat_map(record)).collect()),
        ("a.ply", (ply_header("ascii") + &all(&|it| lines("", it)) + &faces).into_bytes()),
        ("b.ply", binary_ply("binary_little_endian", u32::to_le_bytes)),
        ("c.ply", binary_ply("binary_big_endian", u32::to_be_bytes)),
    ]
}

pub(super) fn import(name: &str, bytes: &[u8], keys: &str) -> Result<Scenario, Error> {
    load_with(&format!("meshes = [{{ file = '{name}', {keys} }}]"), &[(name, bytes)])
}

#[test]
fn every_format_merges_a_wall_into_one_polygon_or_a_few_round_a_hole() {
    for (has_hole, surfaces, area_m2) in [(false, 1, 12.0), (true, 4, 11.0)] {
        for (name, bytes) in files(&wall(has_hole)) {
            let scenario = import(name, &bytes, "material = 'brick_wall'").unwrap();
            assert_eq!(scenario.scene.surfaces().len(), surfaces, "{name}");
            assert!(scenario.scene.surfaces().iter().all(|it| it.vertices.len() == 4), "{name}");
            assert_areas(&scenario, &[("brick_wall", area_m2)]);
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for (name, bytes) in files(&wall(false)).into_iter().skip(1) {
        let outcome = import(name, &bytes[..bytes.len() - 10], "material = 'brick_wall'");
        assert_refused(outcome, name);
    }
}

#[test]
fn names_choose_the_materials() {
    let obj = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 0 0 4\n\
        usemtl Glass\nf 1 2 3\nf 3 2 1\nusemtl brick_wall\nf 1 3 4\no Plant\nusemtl Green\nf 1 5 6\n";
    let mapped = import("a.obj", obj, "materials = { glass = 'single_glazing', Plant = 'none' }").unwrap();
    assert_areas(&mapped, &[("single_glazing", 0.5), ("brick_wall", 0.5)]);
    assert_refused(import("a.obj", obj, ""), "no wall type for `Glass`, `Green`");
    assert_refused(import("a.obj", obj, "material = 'brick_wall', materials.Glas = 'none'"), "did you mean `Glass`?");
    assert_refused(import("a.obj", b"v 0 0 0\nf 1 2 3", ""), "a.obj:2: `2` is not one of the 1 vertices");
}

#[test]
fn a_long_name_in_an_old_code_page_can_be_mapped() {
    let name = "Parede básica: divisória interior de 138 mm, acústica e corta-fogo (1 h) [318204]";
    let obj = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl {name}\nf 1 2 3\n");
    let latin_1: Vec<u8> = obj.chars().map(|letter| letter as u8).collect();
    let scenario = import("a.obj", &latin_1, &format!("materials = {{ '{name}' = 'brick_wall' }}")).unwrap();
    assert_areas(&scenario, &[("brick_wall", 0.5)]);
    assert!(scenario.notes.iter().any(|note| note.contains("a.obj: it is not UTF-8")), "{:?}", scenario.notes);
}

#[test]
fn a_header_cannot_claim_memory() {
    let ply = b"ply\nformat ascii 1.0\nelement empty 999999999999\nelement vertex 999999999999\nproperty float x\nend_header\n";
    assert_refused(import("a.ply", ply, ""), "ends before");
    assert_refused(import("a.stl", &[255; 200], ""), "should hold 4294967295 triangles");
}
