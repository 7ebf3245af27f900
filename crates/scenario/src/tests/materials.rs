//! What a scenario's materials become.

use super::load;

#[test]
fn a_substance_has_the_values_for_the_band() {
    let scenario = load(
        "band = { start = '130 GHz', stop = '150 GHz' }
        materials.pane = { itu = 'glass', thickness = 0.006 }
        rooms = [{ size = [4, 4], walls = 'pane' }]",
    );
    let permittivities = scenario.scene.materials().iter().map(|it| it.layers[0].medium.permittivity);
    assert_eq!(Vec::from_iter(permittivities), [6.5767, 5.17]);
    assert!(scenario.notes.is_empty(), "{:?}", scenario.notes);
}

#[test]
fn a_deck_has_its_concrete_on_top_as_a_floor_and_as_a_ceiling() {
    for (material, expected) in [
        ("steel_deck = {}", [1.0, 1.0, 1.0]),
        ("steel_deck = { faces_up = false }", [1.0, 1.0, -1.0]),
        ("steel_deck = { itu = 'wood', thickness = 0.1 }", [1.0, 1.0, -1.0]),
        ("steel_deck = { itu = 'wood', thickness = 0.1, faces_up = true }", [1.0, 1.0, 1.0]),
        ("unused = { like = 'brick_wall' }", [1.0, 1.0, 1.0]),
    ] {
        let scenario = load(&format!(
            "materials.{material}
            building = {{ floor = 'steel_deck', ceiling = 'steel_deck' }}
            rooms = [{{ size = [4, 4], storey = [0, 1] }}]"
        ));
        let mut slabs: Vec<_> = scenario.scene.surfaces().iter().filter(|it| it.normal().z.abs() > 0.5).collect();
        slabs.sort_by(|a, b| a.vertices[0].z.total_cmp(&b.vertices[0].z));
        assert_eq!(Vec::from_iter(slabs.iter().map(|slab| slab.normal().z)), expected, "{material}");
    }
}

#[test]
fn solid_plasterboard_thicker_than_a_board_is_noted_where_it_is_used() {
    let notes = |material: &str, walls: &str| {
        let text = format!("materials.own = {{ {material} }}\nrooms = [{{ size = [4, 4], walls = '{walls}' }}]");
        load(&text).notes.into_iter().filter(|note| note.contains("solid plasterboard")).collect::<Vec<_>>()
    };
    let solid = "itu = 'plasterboard', thickness = 0.1";
    let [note] = &notes(solid, "own")[..] else { panic!("one note") };
    assert!(note.contains("`own` is 100 mm") && note.contains("like = \"stud_partition\""), "{note}");
    assert!(notes(solid, "double_stud_partition").is_empty());
    assert!(notes("itu = 'plasterboard', thickness = 0.025", "own").is_empty());
    assert!(notes("itu = 'wood', thickness = 0.1", "own").is_empty());
}
