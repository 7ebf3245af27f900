//! The scenario that a command works on.

use std::path::Path;

use library::Scenario;

use crate::{output, progress};

/// Reads a scenario that is to be traced, and prints its notes and what looks wrong in its geometry.
pub(crate) fn scenario(path: &Path) -> anyhow::Result<Scenario> {
    let scenario = unchecked(path)?;
    scenario.geometry_warnings().iter().for_each(output::warn);
    Ok(scenario)
}

/// Reads a scenario and prints its notes.
pub(crate) fn unchecked(path: &Path) -> anyhow::Result<Scenario> {
    progress::shared().begin("reading", 0);
    let scenario = Scenario::load(path)?.keeping_no_paths();
    scenario.notes.iter().for_each(output::note);
    Ok(scenario)
}
