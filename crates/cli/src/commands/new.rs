//! `feixe new`.

use std::{path::PathBuf, process::ExitCode};

use files::Outputs;
use instrument::{Format, Sweep};
use scenario::Scenario;

use crate::{output, progress};

const STARTER: &str = include_str!("../../starter/room.toml");
const SCHEMA_FILE: &str = "feixe.schema.json";
const SYNTHETIC: &str =
    "Synthetic, not measured: `feixe new` simulated this with slightly different walls, and added noise.";

/// Start a project: a commented scenario with synthetic sweeps to compare it with
#[derive(clap::Args)]
#[command(after_help = "Example:\n  feixe new lab\n  feixe compare lab/room.toml --report lab/report.html")]
pub(crate) struct Arguments {
    /// The folder for room.toml and its sweeps. No file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let (path, schema) = (arguments.folder.join("room.toml"), arguments.folder.join(SCHEMA_FILE));
    let scenario = Scenario::parse(STARTER, &path)?;
    let sweeps: Vec<&PathBuf> = scenario.measurements.iter().flat_map(|measurement| &measurement.files).collect();
    if let Some(taken) = [&path, &schema].iter().chain(&sweeps).find(|file| file.symlink_metadata().is_ok()) {
        anyhow::bail!("{} exists already, and nothing was written; name another folder", taken.display());
    }

    let responses = campaign::synthetic_sweeps(&scenario, progress::shared())?;
    let outputs = Outputs::default();
    let write_all = || {
        for (file, response) in sweeps.iter().zip(&responses) {
            outputs.write_with(file, |out| Sweep::from(response).write(out, Format::Touchstone, SYNTHETIC))?;
        }
        outputs.write(&schema, scenario::json_schema())?;
        outputs.write(&path, STARTER)
    };
    // Half a project would block the next attempt.
    write_all().inspect_err(|_| sweeps.iter().chain([&&schema]).for_each(|file| drop(std::fs::remove_file(file))))?;

    let (folder, path) = (arguments.folder.display(), path.display().to_string());
    let word = if path.contains(' ') { format!("\"{path}\"") } else { path.clone() };
    output::print(format_args!(
        "Wrote {path}, and {} synthetic sweeps in {folder}. Next:\n  \
         feixe compare {word} --report report.html\n  feixe check {word} --plan plan.svg",
        sweeps.len()
    ))?;
    Ok(ExitCode::SUCCESS)
}
