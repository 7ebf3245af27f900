//! `feixe compare`.

mod levels;
mod tables;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use analysis::Settings;
use anyhow::ensure;
use files::Outputs;
use library::{CompareOptions, Comparison, Scenario};

use self::tables::Basis;
use crate::{
    exit, findings,
    flags::{ArrayFlags, LinkFlags, MetricFlags, ReportFlags},
    input, output, progress,
};

/// Compare a scenario with its measured sweeps or levels and explain the differences, or compare two sweeps
#[derive(clap::Args)]
#[command(
    override_usage = "feixe compare [OPTIONS] <SCENARIO>\n       feixe compare [OPTIONS] <FILE> <FILE>",
    after_help = "Examples:\n  feixe compare office.toml --explain --report office.html\n  feixe compare before.s2p after.s2p\n\n\
                  Exits 1 if one of the scenario's [tolerances] is exceeded, and 2 if a sweep cannot be used."
)]
pub(crate) struct Arguments {
    /// A scenario with [[measurements]], or the first of two sweep files
    #[arg(value_name = "SCENARIO")]
    first: PathBuf,

    /// The second sweep file
    #[arg(value_name = "FILE", conflicts_with_all = ["transmitters", "receivers"])]
    second: Option<PathBuf>,

    /// Say of every measured tap which paths it is, and list every level
    #[arg(long, conflicts_with = "second")]
    explain: bool,

    /// Which figures the table of links shows
    #[arg(long, value_enum, default_value_t)]
    basis: Basis,

    /// Give each simulated figure the range that the antennas' `position_uncertainty` allows
    #[arg(long, conflicts_with = "second")]
    position_range: bool,

    /// The same, with this standard deviation for every antenna
    #[arg(long, value_name = "METRES", conflicts_with = "second", allow_negative_numbers = true)]
    position_uncertainty: Option<f64>,

    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    links: LinkFlags,

    #[command(flatten)]
    metrics: MetricFlags,

    #[command(flatten)]
    arrays: ArrayFlags,

    #[command(flatten)]
    report: ReportFlags,

    #[command(flatten)]
    reading: instrument::Options,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let settings = arguments.arrays.apply_to(arguments.metrics.apply_to(Settings::default())?)?;
    arguments.reading.check()?;
    let comparison = match &arguments.second {
        Some(second) => of_files(arguments, second, &settings)?,
        None => of_scenario(arguments, &load(arguments)?, settings)?,
    };

    findings::warn(comparison.warnings.iter().chain(comparison.links.iter().flat_map(|link| &link.warnings)));
    if !comparison.links.is_empty() {
        match arguments.json {
            true => output::print_json(&*comparison)?,
            false => output::print(tables::text(&comparison, arguments.basis, arguments.explain))?,
        }
        arguments.report.write(|| comparison.report())?;
    }
    let exceeded = comparison.summary.exceeds_tolerances().then(exit::limit_exceeded);
    if arguments.json {
        comparison.summary.tolerances.iter().filter(|check| check.exceeded).for_each(|check| output::warn(&check.text));
    }
    Ok(findings::failed(&comparison.failures, comparison.links.len()).or(exceeded).unwrap_or(ExitCode::SUCCESS))
}

fn has_extension(path: &Path, test: impl Fn(&str) -> bool) -> bool {
    path.extension().is_some_and(|extension| test(&extension.to_string_lossy().to_lowercase()))
}

fn of_files(arguments: &Arguments, second: &Path, settings: &Settings) -> anyhow::Result<Comparison> {
    let files = [arguments.first.clone(), second.to_owned()];
    arguments.report.check(&Outputs::protecting(instrument::inputs(&files, &arguments.reading)))?;
    for path in &files {
        ensure!(
            !has_extension(path, |extension| extension == "toml"),
            "{} is a scenario; give it alone, with its sweeps under `[[measurements]]`, or give two sweep files",
            path.display()
        );
    }
    Ok(library::compare_sweeps(&arguments.first, second, &arguments.reading, settings)?)
}

/// The scenario, with the command line's options for reading sweeps over its own.
fn load(arguments: &Arguments) -> anyhow::Result<Scenario> {
    let is_sweep = |extension: &str| {
        let ports = extension.strip_prefix('s').and_then(|rest| rest.strip_suffix('p'));
        ports.is_some_and(|ports| ports.parse::<u8>().is_ok())
            || ["csv", "mat", "npz", "npy", "cti"].contains(&extension)
    };
    ensure!(
        !has_extension(&arguments.first, is_sweep),
        "{} is a sweep; give a second one to compare it with, or a scenario, or see its metrics with `feixe analyze`",
        arguments.first.display()
    );
    Ok(input::scenario(&arguments.first)?.reading(&arguments.reading))
}

fn of_scenario(arguments: &Arguments, scenario: &Scenario, settings: Settings) -> anyhow::Result<Comparison> {
    arguments.report.check(&Outputs::protecting(scenario.inputs()))?;
    let mut options = CompareOptions::default();
    options.settings = settings;
    options.position_range = arguments.position_range || arguments.position_uncertainty.is_some();
    options.position_uncertainty_m = arguments.position_uncertainty;
    Ok(library::compare_with(&arguments.links.narrow(scenario)?, &options, progress::shared())?)
}
