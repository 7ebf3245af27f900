use super::{assert_refused, load, load_with};
use crate::{Freedom, Scenario};

#[test]
fn a_message_points_at_its_line() {
    let error = Scenario::parse("name = 'é'\n[band]\n\tpoitns = 3\n", "lab.toml").unwrap_err();
    let lines =
        ["lab.toml:3:2: unknown key `poitns`; did you mean `points`?", "    3 |  poitns = 3", "      |  ^^^^^^"];
    assert_eq!(error.to_string(), lines.join("\n"));
}

#[test]
fn all_mistakes_come_at_once_and_none_causes_another() {
    let text = "[materials.slab]
        itu = 'concrete'
        thickness = '20 cm'
        [[rooms]]
        size = [4]
        [[rooms]]
        sise = [4, 4]
        floor = 'slab'
        walls = 'brik_wall'
        [[surfaces]]
        material = 'slab'
        vertices = [[0, 0, 0], [1, 0], [1, 1, 0]]
        [[receivers]]
        name = 'r1'
        position = 'here'
        [[measurements]]
        receiver = 'r1'
        file = 'r1.s2p'
        paramter = 'S21'
        [[boxes]]
        at = [1, 1]
        size = [1, 1, 1]";
    let error = load_with(text, &[]).unwrap_err();
    let lines: Vec<_> = error.problems().iter().filter_map(|problem| problem.line()).collect();
    assert_eq!(lines, [3, 5, 7, 9, 12, 15, 19, 20], "{error}");
}

#[test]
fn each_mistake_names_its_cause_or_remedy() {
    for (text, words) in [
        ("version = 2\nfuture = 1", "install a newer Feixe"),
        ("name = “lab”", "straight quotes"),
        ("[system]\ngain_db = 1,5", "decimals with a point"),
        ("[band]\nstart = 950 MHz", "in quotes"),
        ("[rooms]\nsize = [4, 4]", "double brackets"),
        ("band = { start = 950 }", "add a unit"),
        ("band = { start = '2 GHz' }", "above it"),
        ("system = { delay = 12 }", "add the unit"),
        ("solver = { max_interactions = -1 }", "a whole number"),
        ("solver = { cutoff_db = nan }", "from 0 to inf"),
        ("materials.a = { itu = 'concret', thickness = 1 }", "did you mean `concrete`?"),
        ("materials.a = { itu = 'brick' }", "`thickness` is missing"),
        ("materials.a = { itu = 'brick', thickness = 240 }", "write 0.24"),
        ("materials.a = { itu = 'brick', thickness = 1, perfect_conductor = true }", "two ways"),
        ("materials.a = { itu = 'wet_ground', thickness = 1 }", "from 1 GHz to 10 GHz"),
        ("materials.a = { itu = 'floorboard', thickness = 1 }", "from 50 GHz"),
        ("rooms = [{ size = [4, 4], walls = 'brick' }]", "also needs a thickness"),
        ("rooms = [{ size = [4, 4], doors = [{ wall = 'nort' }] }]", "did you mean `north`?"),
        ("rooms = [{ size = [4, 4], doors = [{ wall = 'north', at = 3.5 }] }]", "from 3.50 to 4.40 m"),
        ("rooms = [{ size = [4, 4, 2], doors = [{ wall = 'north' }] }]", "lower its `height`"),
        ("rooms = [{ outline = [[0, 0], [4, 4], [4, 0], [0, 4]] }]", "crosses itself"),
        ("walls = [{ line = [[0, 0], [2, 0], [2, 2]], doors = [{ at = 1.5 }] }]", "round a corner"),
        ("receivers = [{ name = 'a', position = [1,5, 2, 1] }]", "not a comma"),
        ("receivers = [{ name = 'a', position = [1, 2, 1], axis = [0, 0, 0] }]", "no direction"),
        ("receivers = [{ name = 'a', position = [1, 2, 1] }, { name = 'a', position = [2, 2, 1] }]", "rename one"),
        (
            "receivers = [{ name = 'r1', position = [1, 2, 1] }]\nmeasurements = [{ receiver = 'R1', file = 'a' }]",
            "`r1`?",
        ),
        ("calibration = { materials.slab = { thickness = 'free' } }", "unknown material"),
        ("calibration = { scattering = [0.5, 0.1] }", "that rise"),
        ("calibration = { scattering = 'fix' }", "`fixed`?"),
    ] {
        assert_refused(load_with(text, &[]), words);
    }
    assert_refused(Scenario::parse("", "empty.toml"), "no transmitter");
}

#[test]
fn each_limit_is_refused_before_the_work() {
    let many = |item: &str, count| vec![item; count].join(",");
    for (text, words) in [
        ("band = { points = 100000000 }".to_owned(), "`points`"),
        ("solver = { max_interactions = 1000 }".to_owned(), "`max_interactions`"),
        (
            "receivers = [{ name = 'g', grid = [[0, 0, 1], [1e4, 1e4, 1]], spacing = 0.001 }]".to_owned(),
            "1000000 links",
        ),
        (
            "receivers = [{ name = 'r', route = [[0, 0, 1], [9, 0, 1]], count = 9000000000 }]".to_owned(),
            "1000000 links",
        ),
        ("rooms = [{ size = [1, 1], repeat = { count = 100000, step = [1, 0] } }]".to_owned(), "200000 surfaces"),
        (
            format!("rooms = [{{ size = [1, 1], repeat = [{}] }}]", many("{ count = 1000, step = [1, 0] }", 9)),
            "200000 surfaces",
        ),
        ("walls = [{ line = [[2e7, 0], [1, 4]], doors = [{ at = 1 }] }]".to_owned(), "of the origin"),
        (format!("rooms = [{}]", many("{}", 300_001)), "300000 tables"),
        ("rooms = [{ size = [1, 1], storey = 9999999999 }]".to_owned(), "`storey`"),
        (format!("rooms = [{{ size = [1, 1], storey = [{}] }}]", many("0", 201)), "200 storeys"),
        ("rooms = [{ size = [1, 1], at = [1e30, 0] }]".to_owned(), "from the origin"),
        (format!("rooms = [{{ size = [1, 1], name = '{}' }}]", "n".repeat(201)), "200 characters"),
        (
            format!("surfaces = [{{ material = 'brick_wall', vertices = [{}] }}]", many("[0, 0, 0]", 2001)),
            "2000 vertices",
        ),
        (format!("materials.a.layers = [{}]", many("{ itu = 'wood', thickness = 1 }", 101)), "100 `layers`"),
    ] {
        assert_refused(load_with(&text, &[]), words);
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(10_000_001).unwrap();
    assert_refused(Scenario::load(file.path()), "limit of 10 MB");
}

#[test]
fn settings_arrive_in_si_units_with_their_defaults_filled_in() {
    let scenario = load(
        "system = { delay = '12,5 ns' }
        calibration = { thickness = 'fixed', materials.brick_wall = { scattering = [0, 0.5] } }
        sweeps = { gain_db = 3, reference = 'through.s2p' }
        rooms = [{ size = [4, 4] }]
        receivers = [{ name = 'r1', position = [2, 2, 1] }]
        measurements = [{ file = ['a.s2p', \"b.s2p\"], gain_db = 1 }]",
    );
    assert!((scenario.system.delay_s - 12.5e-9).abs() < 1e-20);
    let brick = scenario.calibration.material("brick_wall");
    assert_eq!((brick.thickness, brick.scattering), (Some(Freedom::Fixed), Some(Freedom::Between(0.0, 0.5))));
    assert_eq!(scenario.measurements[0].options.gain_db, Some(1.0));
    assert!(scenario.inputs().contains(&scenario.path().with_file_name("through.s2p")));
    let quoted: Vec<_> = scenario.file_references().into_iter().map(|(span, _)| &scenario.text()[span]).collect();
    assert_eq!(quoted, ["'through.s2p'", "'a.s2p'", "\"b.s2p\""]);
}
