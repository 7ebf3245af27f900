//! `feixe new`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use files::Outputs;
use instrument::{Format, Sweep};
use report::Plan;
use scenario::Scenario;

use crate::{input, output, progress};

const STARTER: &str = include_str!("../../starter/room.toml");
const SCHEMA_FILE: &str = "feixe.schema.json";
const SYNTHETIC: &str =
    "Synthetic, not measured: `feixe new` simulated this with slightly different walls, and added noise.";

/// Start a project: a commented scenario with synthetic sweeps to compare it with, or one from your plan or mesh
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  feixe new lab\n  feixe compare lab/room.toml --report lab/report.html\n  feixe new flat --from flat.dxf"
)]
pub(crate) struct Arguments {
    /// The folder for room.toml and its sweeps. No file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write the scenario round this DXF plan, mesh or scene, and draw plan.svg to check its guesses
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let (path, schema) = (arguments.folder.join("room.toml"), arguments.folder.join(SCHEMA_FILE));
    if let Some(file) = &arguments.from {
        return from_file(file, &path, &schema);
    }
    let scenario = Scenario::parse(STARTER, &path)?;
    let sweeps: Vec<&PathBuf> = scenario.measurements.iter().flat_map(|measurement| &measurement.files).collect();
    all_new([&path, &schema].into_iter().chain(sweeps.iter().copied()).map(PathBuf::as_path))?;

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

    let (folder, word, path) = (arguments.folder.display(), as_word(&path), path.display());
    output::print(format_args!(
        "Wrote {path}, and {} synthetic sweeps in {folder}. Next:\n  \
         feixe compare {word} --report report.html\n  feixe check {word} --plan plan.svg",
        sweeps.len()
    ))?;
    Ok(ExitCode::SUCCESS)
}

fn from_file(file: &Path, path: &Path, schema: &Path) -> anyhow::Result<ExitCode> {
    let drawing = path.with_file_name("plan.svg");
    all_new([path, schema, &drawing])?;
    progress::shared().begin("reading", 0);
    let text = scenario::starter_from(file, path)?;
    let outputs = Outputs::default();
    outputs.write(schema, scenario::json_schema())?;
    outputs
        .write(path, format!("#:schema {SCHEMA_FILE}\n{text}"))
        .inspect_err(|_| drop(std::fs::remove_file(schema)))?;

    let scenario = input::scenario(path).inspect_err(|_| output::wrote(path))?;
    outputs.write(&drawing, Plan::of(&scenario).svg())?;
    output::print(format_args!(
        "Wrote {}. Look at {}, and correct the guesses. Next:\n  feixe check {word} --plan {}\n  feixe simulate {word}",
        path.display(),
        drawing.display(),
        as_word(&drawing),
        word = as_word(path),
    ))?;
    Ok(ExitCode::SUCCESS)
}

fn all_new<'a>(files: impl IntoIterator<Item = &'a Path>) -> anyhow::Result<()> {
    match files.into_iter().find(|file| file.symlink_metadata().is_ok()) {
        Some(taken) => {
            anyhow::bail!("{} exists already, and nothing was written; name another folder", taken.display())
        }
        None => Ok(()),
    }
}

/// A path as one word of a command line.
fn as_word(path: &Path) -> String {
    let path = path.display().to_string();
    if path.contains(' ') { format!("\"{path}\"") } else { path }
}
