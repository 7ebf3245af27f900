//! Whole scenarios, from their text to their surfaces, positions and messages.

mod blocks;
mod fuzz;
mod materials;
mod measured;
mod meshes;
mod messages;
mod plans;
mod terminals;
mod warnings;

use crate::{Error, Scenario};

const TRANSMITTER: &str = "\n[[transmitters]]\nname = 'tx'\nposition = [1.3, 1.2, 1.4]\n";

/// The scenario with a transmitter added, in a folder that holds these files.
fn load_with(text: &str, files: &[(&str, &[u8])]) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Scenario::parse(format!("{text}{TRANSMITTER}"), folder.path().join("room.toml"))
}

#[track_caller]
fn load(text: &str) -> Scenario {
    load_with(text, &[]).unwrap_or_else(|error| panic!("{error}"))
}

/// Asserts that there is just one mistake, and that its message has these words.
#[track_caller]
fn assert_refused(outcome: Result<Scenario, Error>, words: &str) {
    let Err(error) = outcome else { panic!("accepted, in place of: {words}") };
    assert!(
        error.problems().len() == 1 && error.problems()[0].message().contains(words),
        "not `{words}` but:\n{error}"
    );
}

/// Asserts the area of each material, and that there is no other.
#[track_caller]
fn assert_areas(scenario: &Scenario, expected_m2: &[(&str, f64)]) {
    let scene = &scenario.scene;
    let area_m2 = |index| scene.surfaces().iter().filter(|it| it.material == index).map(|it| it.area_m2()).sum::<f64>();
    let found: Vec<_> = scene.materials().iter().enumerate().map(|(index, it)| (&it.name, area_m2(index))).collect();
    let is_found = |&(name, m2): &(&str, f64)| found.iter().any(|it| it.0 == name && (it.1 - m2).abs() < 1e-5);
    assert!(found.len() == expected_m2.len() && expected_m2.iter().all(is_found), "{found:?}");
}
