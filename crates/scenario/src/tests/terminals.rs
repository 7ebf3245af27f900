use raytrace::{Point, Vector};

use super::{assert_refused, load, load_with};
use crate::{Link, Scenario};

#[track_caller]
fn assert_receivers(scenario: &Scenario, expected: &[(&str, [f64; 3])]) {
    let found: Vec<_> = scenario.receivers.iter().map(|it| (it.name.as_str(), it.position)).collect();
    let is_same = |(a, b): (&(&str, Point), &(&str, [f64; 3]))| a.0 == b.0 && (a.1 - Point::from(b.1)).norm() < 1e-12;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_same), "{found:?}");
}

#[test]
fn routes_grids_and_arrays_give_named_positions() {
    let one = |keys: &str| load(&format!("receivers = [{{ {keys} }}]"));
    let route = one("name = 'r', route = [[0, 0, 1], [0.15, 0, 1], [0.15, 0.15, 1]], spacing = 0.1");
    assert_receivers(
        &route,
        &[("r1", [0., 0., 1.]), ("r2", [0.1, 0., 1.]), ("r3", [0.15, 0.05, 1.]), ("r4", [0.15, 0.15, 1.])],
    );
    let grid = one("name = 'g2', grid = [[3, 0, 1], [0.5, 2, 1]], spacing = 2");
    assert_receivers(
        &grid,
        &[("g2_1", [3., 0., 1.]), ("g2_2", [1., 0., 1.]), ("g2_3", [3., 2., 1.]), ("g2_4", [1., 2., 1.])],
    );
    let line = one("name = 'a', position = [2, 2, 1], array = { count = 2, step = [0, 0.2] }");
    assert_receivers(&line, &[("a_1", [2., 1.9, 1.]), ("a_2", [2., 2.1, 1.])]);
    let circle = one("name = 'c', position = [2, 2, 1], array = { count = 2, radius = 0.5 }");
    assert_receivers(&circle, &[("c_1", [2.5, 2., 1.]), ("c_2", [1.5, 2., 1.])]);
}

#[test]
fn a_grid_leaves_out_the_transmitter_s_place() {
    let scenario = load("receivers = [{ name = 'g', grid = [[0.3, 1.2, 1.4], [2.3, 1.2, 1.4]], spacing = 1 }]");
    assert_receivers(&scenario, &[("g1", [0.3, 1.2, 1.4]), ("g3", [2.3, 1.2, 1.4])]);
    assert!(scenario.notes[0].contains("`g2` is left out"));
}

#[test]
fn each_point_of_a_route_looks_at_its_target() {
    let scenario = load(
        "antennas.horn = { type = 'directional', gain_dbi = 15 }
        receivers = [{ name = 'r', route = [[5, -4, 1], [5, 6, 3]], count = 3, antenna = 'horn', look_at = 'tx' }]",
    );
    for receiver in &scenario.receivers {
        let towards: Vector = (scenario.transmitters[0].position - receiver.position).normalize();
        let gain = receiver.antenna.field(&towards, scenario.band.centre()).norm_squared();
        assert!((channel::power_to_db(gain) - 15.0).abs() < 0.01, "{gain}");
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for table in [
        &b"name,x,y,z,file\ncaf\xc3\xa9,1.5,2,1,a.s2p\n"[..],
        b"Positions\r\nFile;Receiver;X (mm);Y (mm);Height [m];Notes\r\n\r\na.s2p;caf\xe9;1500;2000;1,0;by the door\r\n;Total;1500;2000;1,0\r\n",
        b"name,x,y (mm),z,file\n-,[cm],mm,,\ncaf\xc3\xa9,150,2000,1,a.s2p\n",
    ] {
        let scenario = load_with("receivers = [{ table = 'p.csv' }]", &[("p.csv", table)]).unwrap();
        assert_receivers(&scenario, &[("café", [1.5, 2.0, 1.0])]);
        assert_eq!(scenario.measurements[0].files, [scenario.path().with_file_name("a.s2p")]);
    }
}

#[test]
fn one_table_can_give_both_ends() {
    let folder = tempfile::tempdir().unwrap();
    let table = "tx,tx_x,tx_y,tx_z,rx,rx_x,rx_y,rx_z,file\nA,0,0,1,r,5,0,1,1.s2p\nB,1,0,1,r,5,0,1,2.s2p\n";
    std::fs::write(folder.path().join("p.csv"), table).unwrap();
    let text = "transmitters = [{ table = 'p.csv' }]\nreceivers = [{ table = 'p.csv' }]";
    let scenario = Scenario::parse(text, folder.path().join("room.toml")).unwrap();
    let links: Vec<Link> = scenario.measurements.iter().map(|it| it.link).collect();
    assert_eq!(links, scenario.links());
    assert_eq!(links.into_iter().map(|link| scenario.distance_m(link)).collect::<Vec<_>>(), [5.0, 4.0]);
}

#[test]
fn a_bad_row_is_named() {
    for (rows, words) in [
        ("a,1,two,1", "p.csv:2: `two` is not a number in column `y`"),
        ("a,1,5,2,1", "p.csv:2: the row has more cells"),
        ("a,1,2,1\na,1,3,1", "p.csv:3: `a` is somewhere else on line 2"),
        ("a,-,-,-", "p.csv:2: `-` is not a number"),
        ("", "no row"),
    ] {
        let table = format!("name,x,y,z\n{rows}\n");
        assert_refused(load_with("receivers = [{ table = 'p.csv' }]", &[("p.csv", table.as_bytes())]), words);
    }
    let two_units = b"name,x (m),y,z\n,cm,cm,cm\na,1,2,1\n";
    assert_refused(load_with("receivers = [{ table = 'p.csv' }]", &[("p.csv", two_units)]), "p.csv:2: `cm` is not");
}
