//! A Mitsuba scene needs no mapping.

use super::{antennas, assert_within, powers_db, project};

const SCENE: &str = r#"<scene version="2.1.0">
    <bsdf type="itu-radio-material" id="pane"><string name="type" value="glass"/><float name="thickness" value="0.006"/></bsdf>
    <bsdf type="diffuse" id="mat-itu_brick"/>
    <bsdf type="radio-material" id="ground"><float name="relative_permittivity" value="9"/><float name="conductivity" value="0.1"/></bsdf>
    <shape type="rectangle"><transform name="to_world"><scale value="9"/></transform><ref id="ground"/></shape>
    <shape type="rectangle">
        <transform name="to_world"><scale value="9"/><rotate y="1" angle="90"/><translate x="2"/></transform><ref id="pane"/>
    </shape>
    <shape type="cube">
        <transform name="to_world"><scale value="0.12 9 9"/><translate x="4.12"/></transform><ref id="mat-itu_brick"/>
    </shape>
</scene>"#;

const BY_HAND: &str = "
materials.pane = { itu = 'glass', thickness = 0.006 }
materials.brick = { itu = 'brick', thickness = 0.24 }
materials.ground = { permittivity = 9, conductivity = 0.1, thickness = 0.1 }
surfaces = [
    { material = 'ground', vertices = [[-9, -9, 0], [9, -9, 0], [9, 9, 0], [-9, 9, 0]] },
    { material = 'pane', vertices = [[2, -9, -9], [2, 9, -9], [2, 9, 9], [2, -9, 9]] },
    { material = 'brick', vertices = [[4, -9, -9], [4, 9, -9], [4, 9, 9], [4, -9, 9]] },
]";

fn powers_with(geometry: &str) -> Vec<f64> {
    let ends = antennas([0.0, 0.1, 1.5], &[[3.0, 1.0, 1.2], [7.0, 0.5, 1.7]]);
    let scratch = project(&format!("{ends}solver = {{ max_interactions = 4, max_diffractions = 0 }}\n{geometry}"), "");
    scratch.write("scene.xml", SCENE);
    powers_db(&scratch)
}

#[test]
fn a_scene_brings_its_materials_and_their_thicknesses() {
    assert_within(&powers_with("meshes = [{ file = 'scene.xml' }]"), &powers_with(BY_HAND), 0.01, "as it is");
}

#[test]
fn a_material_of_the_scenario_replaces_the_scenes_of_that_name() {
    let thicker =
        powers_with("meshes = [{ file = 'scene.xml' }]\nmaterials.pane = { itu = 'glass', thickness = 0.02 }");
    assert_within(&thicker, &powers_with(&BY_HAND.replace("0.006", "0.02")), 0.01, "overruled");
}
