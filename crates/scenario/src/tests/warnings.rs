use super::load;

fn warnings(text: &str) -> Vec<String> {
    load(text).warnings().iter().map(|problem| problem.message().to_owned()).collect()
}

const ROOM: &str = "rooms = [{ size = [6, 4] }]\n";
const WALL: &str = "{ material = 'brick_wall', vertices = [[3, 0, 0], [3, 4, 0], [3, 4, 3], [3, 0, 3]] }";

#[test]
fn each_doubt_is_raised_once() {
    let receiver = |position| format!("receivers = [{{ name = 'r', position = {position} }}]\n");
    let cabinet = "boxes = [{ material = 'sheet_metal', at = [4, 2], size = [1, 1, 2] }]";
    for (text, words) in [
        (format!("{ROOM}walls = [{{ line = [[3, 0], [3, 3.97]] }}]"), "gap of 30 mm"),
        (format!("{ROOM}walls = [{{ line = [[3, 0], [3, 4]], height = 2.9 }}]"), "gap of 100 mm"),
        ("walls = [{ line = [[0, 0], [2, 0]] }, { line = [[2.01, 0], [4, 0]] }]".to_owned(), "gap of 10 mm"),
        (format!("surfaces = [{WALL}, {WALL}]"), "doubled over 12.00 m²"),
        ("rooms = [{ size = [4, 4] }, { at = [4.1, 0], size = [4, 4] }]".to_owned(), "doubled, 100.0 mm apart"),
        (format!("surfaces = [{WALL}]\n{}", receiver("[3.05, 2, 1]")), "inside `brick_wall 1`"),
        (format!("{ROOM}{}{cabinet}", receiver("[4.5, 2.5, 1]")), "inside a metal box"),
        (
            format!("{ROOM}{}pillars = [{{ centre = [4, 2], diameter = 0.6 }}]", receiver("[4, 2, 1]")),
            "inside `pillar 1`",
        ),
        (format!("building.centred = true\n{ROOM}{}", receiver("[2, 0.04, 1]")), "40 mm away"),
        (receiver("[1.3, 1.2, 1.4]"), "where the transmitter"),
        (format!("{ROOM}{}", receiver("[2, 2, 4]")), "above or below all rooms"),
        (format!("band = {{ points = 2000001 }}\n{ROOM}{}", receiver("[2000, 2000, 1200]")), "millimetres"),
        ("band = { points = 2000001 }\nrooms = [{ size = [6000, 4000, 3000] }]".to_owned(), "millimetres"),
        ("materials.a = { itu = 'glass', thickness = 6 }".to_owned(), "millimetres"),
        (format!("band = {{ points = 21 }}\n{ROOM}"), "wrap round"),
        (
            "rooms = [{ size = [6, 4], walls = 'sheet_metal', floor = 'sheet_metal', ceiling = 'sheet_metal' }]"
                .to_owned(),
            "wrap round",
        ),
    ] {
        let found = warnings(&text);
        assert!(found.len() == 1 && found[0].contains(words), "{text}\n{found:#?}");
    }
}

#[test]
fn what_is_meant_raises_none() {
    let door = "{ material = 'wooden_door', vertices = [[3, 1, 0], [3, 2, 0], [3, 2, 2.1], [3, 1, 2.1]] }";
    for text in [
        format!("{ROOM}surfaces = [{WALL}, {door}]"),
        format!("{ROOM}walls = [{{ line = [[3, 0], [3, 3]], doors = [{{ open = true }}] }}]"),
        format!("{ROOM}boxes = [{{ material = 'sheet_metal', at = [0.05, 2], size = [0.3, 1.9, 2.2] }}]"),
        format!("{ROOM}walls = [{{ line = [[1, 0], [1, 0.25], [3, 0.25], [3, 0]], material = 'chipboard_panel' }}]"),
        format!("{ROOM}receivers = [{{ name = 'high on a wall', position = [2, 0.04, 2.95] }}]"),
        format!("{ROOM}receivers = [{{ name = 'in the street', position = [20, 2, 1] }}]"),
        "surfaces = [{ material = 'concrete_slab', vertices = [[-5e3, -5e3, 0], [5e3, -5e3, 0], [0, 5e3, 0]] }]\nband.points = 9999".to_owned(),
    ] {
        assert_eq!(warnings(&text), [""; 0], "{text}");
    }
}

#[test]
fn a_job_gets_one_warning_of_each_kind() {
    let rooms = "rooms = [{ size = [4, 4], repeat = { count = 14, step = [4.1, 0] } }]";
    let scenario = load(&format!("{rooms}\nwalls = [{{ line = [[2, 0], [2, 3.97]] }}]"));
    let [gap, doubled] = &scenario.geometry_warnings()[..] else { panic!("{:#?}", scenario.geometry_warnings()) };
    assert!(gap.message().ends_with("make them meet"), "{gap}");
    assert!(doubled.message().ends_with("(12 more like this; see `feixe check`)"), "{doubled}");
    let listed = scenario.warnings();
    assert!(listed.len() == 11 && listed[10].message().ends_with("(3 more like this; not listed)"), "{listed:#?}");
}
