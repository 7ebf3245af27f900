use std::f64::consts::PI;

use raytrace::Point;

use super::{assert_areas, assert_refused, load_with};
use crate::{Error, Scenario, geometry::bounds};

/// A drawing in metres, from codes and values with spaces between them.
pub(super) fn dxf(blocks: &str, entities: &str) -> Vec<u8> {
    let pairs = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 6 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC \
         0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    pairs.split_whitespace().flat_map(|word| ["  ", word, "\r\n"]).collect::<String>().into_bytes()
}

pub(super) fn import(bytes: &[u8], layers: &str) -> Result<Scenario, Error> {
    let plan =
        format!("[[plans]]\nfile = 'a.dxf'\nheight = 1\nfloor = 'none'\nceiling = 'none'\nlayers = {{ {layers} }}");
    load_with(&plan, &[("a.dxf", bytes)])
}

#[test]
fn each_entity_has_its_length_and_place() {
    let half_circle = 24.0 * (PI / 24.0).sin();
    let block = "0 BLOCK 2 b 10 1 20 0 0 LINE 8 0 10 1 20 0 11 2 21 0 0 ENDBLK";
    for (entities, length_m, low, high) in [
        ("0 LINE 8 W 10 0 20 0 11 3 21 4 0 LINE 8 W 67 1 10 0 20 0 11 9 21 0", 5.0, [0., 0.], [3., 4.]),
        ("0 LWPOLYLINE 8 W 70 1 10 0 20 0 10 3 20 0 10 3 20 4", 12.0, [0., 0.], [3., 4.]),
        ("0 LWPOLYLINE 8 W 10 0 20 0 42 1 10 2 20 0", half_circle, [0., -1.], [2., 0.]),
        ("0 POLYLINE 8 W 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 2 20 0 0 SEQEND", half_circle, [0., 0.], [2., 1.]),
        ("0 ARC 8 W 10 5 20 0 40 1 50 270 51 90", half_circle, [5., -1.], [6., 1.]),
        ("0 ARC 8 W 10 5 20 0 40 1 50 270 51 90 230 -1", half_circle, [-6., -1.], [-5., 1.]),
        ("0 CIRCLE 8 W 10 0 20 0 40 1", 2.0 * half_circle, [-1., -1.], [1., 1.]),
        ("0 INSERT 8 W 2 B 10 4 20 4 41 2 50 90 70 2 44 5", 4.0, [4., 4.], [4., 11.]),
    ] {
        let scenario = import(&dxf(block, entities), "w = 'brick_wall'").unwrap();
        assert_areas(&scenario, &[("brick_wall", length_m)]);
        let found = bounds(scenario.scene.surfaces().iter().flat_map(|it| &it.vertices));
        let apart = |a: Point, b: [f64; 2]| (a.x - b[0]).hypot(a.y - b[1]);
        assert!(apart(found.0, low) + apart(found.1, high) < 1e-9, "{entities}: {found:?}");
    }
}

#[test]
fn double_lines_become_centre_lines_that_meet() {
    // Two rooms of 4 by 4 between centre lines, as an outer face and two inner ones.
    let rectangle = |[x, y, u, v]: [f64; 4]| {
        format!("0 LWPOLYLINE 8 W 70 1 10 {x} 20 {y} 10 {u} 20 {y} 10 {u} 20 {v} 10 {x} 20 {v} ")
    };
    let faces =
        [[-0.15, -0.15, 8.15, 4.15], [0.15, 0.15, 3.95, 3.85], [4.05, 0.15, 7.85, 3.85]].map(rectangle).concat();
    let scenario = import(&dxf("", &faces), "W = { material = 'brick_wall', double_lines = true }").unwrap();
    assert_areas(&scenario, &[("brick_wall", 28.0)]);
    assert!(scenario.scene.surfaces().iter().all(|surface| surface.centred));
}

#[test]
fn a_window_is_cut_into_a_wall_or_brings_its_own() {
    let window =
        "W = 'brick_wall', G = { material = 'single_glazing', sill = 0.25, height = 0.5, surround = 'cavity_wall' }";
    let with_wall_to = |x| import(&dxf("", &format!("0 LINE 8 W 11 {x} 0 LINE 8 G 10 2 11 4")), window).unwrap();
    assert_areas(&with_wall_to(4), &[("brick_wall", 3.0), ("single_glazing", 1.0)]);
    assert_areas(&with_wall_to(2), &[("brick_wall", 2.0), ("single_glazing", 1.0), ("cavity_wall", 1.0)]);
}

#[test]
fn a_wall_may_be_as_thick_as_it_is_drawn() {
    let faces = dxf("", "0 LINE 8 W 11 4 0 LINE 8 W 20 0.365 11 4 21 0.365");
    let polyline = dxf("", "0 LWPOLYLINE 8 W 43 0.365 10 0 20 0 10 4 20 0");
    let hatch =
        dxf("", "0 HATCH 8 W 10 9 20 9 91 1 92 2 10 0 20 0 10 4 20 0 10 4 20 0.365 10 0 20 0.365 75 0 98 1 10 7 20 7");
    let edges = "72 1 10 0 20 0 11 4 21 0 72 1 10 4 20 0.365 11 0 21 0.365";
    let by_edges = dxf("", &format!("0 HATCH 8 W 91 1 92 1 93 2 {edges} 75 0"));
    let solid = dxf("", "0 SOLID 8 W 11 4 22 0.365 13 4 23 0.365");
    for drawing in [faces, polyline, hatch, by_edges, solid] {
        for (is_drawn, expected_m) in [(true, Some(0.365)), (false, None)] {
            let layer = format!("W = {{ material = 'brick_wall', double_lines = true, drawn_thickness = {is_drawn} }}");
            let scenario = import(&drawing, &layer).unwrap();
            let [wall] = scenario.scene.surfaces() else { panic!("{:?}", scenario.scene.surfaces()) };
            assert!(wall.thickness_m == expected_m && (wall.area_m2() - 4.0).abs() < 1e-3, "{wall:?}");
        }
    }
}

#[test]
fn symbols_become_doors_and_windows_with_wall_round_them() {
    let walls = "0 LINE 8 W 11 2 0 LINE 8 W 10 3 11 5 0 LINE 8 W 10 7 11 9";
    let symbols = "0 LINE 8 DOORS 10 2 11 2 21 1 0 ARC 8 DOORS 10 2 40 1 50 0 51 90 0 LINE 8 DOORS 10 5 11 7";
    let with = |layer: &str| {
        let plan = format!("plans = [{{ file = 'a.dxf', layers = {{ W = 'brick_wall', DOORS = {layer} }} }}]");
        load_with(&plan, &[("a.dxf", &dxf("", &format!("{walls} {symbols}")))]).unwrap()
    };
    assert_areas(
        &with("{ symbols = 'openings' }"),
        &[("brick_wall", 22.5), ("wooden_door", 2.1), ("double_glazing", 2.4)],
    );
    assert_areas(&with("{ material = 'wooden_door', height = 2 }"), &[("brick_wall", 21.0), ("wooden_door", 6.0)]);
    assert_areas(
        &with("{ symbols = 'doors', material = 'none', surround = 'cavity_wall' }"),
        &[("brick_wall", 18.0), ("cavity_wall", 2.7)],
    );
}

#[test]
fn what_a_drawing_does_not_show_is_no_wall() {
    let layers = "0 SECTION 2 TABLES 0 LAYER 2 Ice 70 1 0 LAYER 2 Dark 62 -7 0 ENDSEC 0 SECTION 2 BLOCKS";
    let block = format!("0 ENDSEC {layers} 0 BLOCK 2 b 0 LINE 8 W 20 5 11 2 21 5 0 LINE 8 0 20 6 11 9 21 6 0 ENDBLK");
    for (entities, length_m) in [
        ("0 LINE 8 W 60 1 20 1 11 9 21 1", 4.0),
        ("0 LINE 8 ICE 20 1 11 9 21 1", 4.0),
        ("0 INSERT 8 W 2 b 60 1", 4.0),
        ("0 INSERT 8 Ice 2 b", 4.0),
        ("0 INSERT 8 Dark 2 b", 6.0),
    ] {
        let drawing = dxf(&block, &format!("0 LINE 8 W 11 4 0 LINE 8 Ice 0 LINE 8 Dark {entities}"));
        let scenario = import(&drawing, "W = 'brick_wall', Ice = 'brick_wall', Dark = 'brick_wall'").unwrap();
        assert_areas(&scenario, &[("brick_wall", length_m)]);
        assert_eq!(scenario.geometry_warnings().iter().filter(|it| it.message().contains("frozen")).count(), 2);
    }
}

#[test]
fn a_sheet_is_cropped_in_metres() {
    let drawing = dxf("", "0 LINE 8 W 11 900 0 LINE 8 W 20 2000 11 900 21 2000");
    let plan = "plans = [{ file = 'a.dxf', units = 'cm', crop = [[6, 5], [-1, -1]], layers = { W = 'brick_wall' } }]";
    assert_areas(&load_with(plan, &[("a.dxf", &drawing)]).unwrap(), &[("brick_wall", 18.0)]);
}

#[test]
fn references_and_unlikely_units_are_warned_of() {
    let house = "0 LWPOLYLINE 8 W 70 1 10 0 20 0 10 480 20 0 10 480 20 300 10 0 20 300 \
                 0 LWPOLYLINE 8 W 70 1 10 6 20 6 10 474 20 6 10 474 20 294 10 6 20 294";
    let in_unit = |code: &str| String::from_utf8(dxf("", house)).unwrap().replacen("  6\r", code, 1).into_bytes();
    let reference = dxf("0 BLOCK 2 x 70 4 1 walls.dwg 0 ENDBLK", "0 LINE 8 W 11 4 0 INSERT 2 x");
    let warnings = |bytes: &[u8]| {
        let scenario = import(bytes, "W = { material = 'brick_wall', double_lines = true }").unwrap();
        scenario.geometry_warnings().iter().map(|it| it.message().to_owned()).collect::<String>()
    };
    assert!(warnings(&in_unit("4\r")).contains("with `units = \"in\"` it would be 12.2 m"));
    assert!(!warnings(&in_unit("22\r")).contains("unit"));
    assert!(warnings(&reference).contains("walls.dwg"));
    assert_refused(import(&reference, "Walls = 'brick_wall'"), "walls.dwg");
}

#[test]
fn what_cannot_be_used_is_explained() {
    let line = dxf("", "0 LINE 8 Walls 11 4");
    let replaced = |old, new| String::from_utf8(line.clone()).unwrap().replace(old, new).into_bytes();
    let nested = "0 BLOCK 2 b 0 INSERT 2 b 0 ENDBLK 0 BLOCK 2 c 0 LINE 11 1 0 ENDBLK";
    assert_refused(import(&line, ""), "has the layers Walls");
    assert_refused(import(&line, "Wall = 'brick_wall'"), "did you mean `Walls`?");
    for (bytes, words) in [
        (replaced("$INSUNITS", "$OTHER"), "states no unit"),
        (replaced("  4", "four"), "a.dxf:26: `four` is not a number"),
        (line[..line.len() - 30].to_vec(), "ends in the middle"),
        (b"AutoCAD Binary DXF\r\n".to_vec(), "ASCII DXF"),
        (dxf(nested, "0 INSERT 2 b"), "16 deep"),
        (dxf(nested, "0 INSERT 8 Walls 2 c 70 30000 71 30000"), "200000 lines"),
    ] {
        assert_refused(import(&bytes, "Walls = 'brick_wall'"), words);
    }
}
