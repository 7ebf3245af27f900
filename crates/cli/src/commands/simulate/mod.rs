//! `feixe simulate`.

mod folder;
mod listing;

use std::{
    path::PathBuf,
    process::ExitCode,
    sync::atomic::{AtomicUsize, Ordering},
};

use anyhow::ensure;
use campaign::{LinkDetail, PathRecord, SimulateOptions};
use channel::Frequency;
use files::Outputs;
use folder::Folder;
use instrument::Format;
use library::Report;
use report::SimulationReporter;

use crate::{
    flags::{ArrayFlags, LinkFlags, MetricFlags, ReportFlags},
    input, output, progress,
};

/// What is printed is held in memory until the end; what `--out` writes is not.
const MAX_PRINTED_PATHS: usize = 500_000;

/// Trace every link of a scenario, and give its H(f) and metrics
#[derive(clap::Args)]
#[command(after_help = "Examples:
  feixe simulate lab/room.toml --report lab/simulation.html
  feixe simulate lab/room.toml --receiver r1 --paths
  feixe simulate lab/room.toml --out lab/results --paths")]
pub(crate) struct Arguments {
    /// The room and its antennas, in TOML
    scenario: PathBuf,

    /// Write each link's H(f) as DIR/<transmitter>_<receiver>.s2p
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Write H(f) in another format than Touchstone
    #[arg(long, requires = "out", ignore_case = true)]
    format: Option<Format>,

    /// List each path's delay, gain, phase, angles and interactions; with --out, as CSV files in DIR/paths
    #[arg(long)]
    paths: bool,

    /// Take each path's amplitude and Doppler shift at this frequency [default: the band's centre]
    #[arg(long, value_name = "FREQUENCY", requires = "paths")]
    carrier: Option<Frequency>,

    /// Find taps by CLEAN as well as by the peak rule, and the echoes of arrays by direction; slower
    #[arg(long)]
    clean: bool,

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
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let scenario = arguments.links.narrow(&input::scenario(&arguments.scenario)?)?;
    let links = scenario.links();
    let outputs = Outputs::protecting(scenario.inputs());
    arguments.report.check(&outputs)?;
    let format = arguments.format.unwrap_or(Format::Touchstone);
    let folder =
        arguments.out.as_deref().map(|path| Folder::new(path, format, arguments.paths, &scenario, &links, &outputs));
    let folder = folder.transpose()?;

    let mut options = SimulateOptions::default();
    options.settings = arguments.arrays.apply_to(arguments.metrics.apply_to(options.settings)?)?;
    options.carrier = arguments.carrier;
    options.scanned_arrays = if arguments.report.is_wanted() { report::Report::SHOWN_ARRAYS } else { 0 };
    (options.clean, options.links) = (arguments.clean, Some(links));
    let reporter = arguments.report.is_wanted().then(|| SimulationReporter::new(&scenario, &options));
    let (progress, printed_paths) = (progress::shared(), AtomicUsize::new(0));
    let (simulation, kept) = library::simulate_each(&scenario, &options, progress, |link| {
        if let Some(folder) = &folder {
            progress.time("writing", || folder.write(link))?;
        }
        let paths = (arguments.paths && folder.is_none()).then(|| paths_to_print(link, &printed_paths)).transpose()?;
        let page = reporter.as_ref().and_then(|reporter| progress.time("figures", || reporter.page(link)));
        anyhow::Ok((paths, page.map(Box::new)))
    })?;
    let (paths, pages): (Vec<_>, Vec<_>) = kept.into_iter().unzip();

    progress.begin("printing", 0);
    simulation.warnings.iter().for_each(output::warn);
    if arguments.json {
        output::print_json(&listing::json(&simulation, &paths, folder.as_ref()))?;
    } else {
        output::print(listing::text(&simulation, &paths))?;
    }
    folder.inspect(Folder::note_written);
    if let Some(reporter) = reporter {
        let pages = pages.into_iter().flatten().map(|page| *page).collect();
        arguments.report.write(|| Report::new(reporter.finish(&simulation, pages), scenario.inputs()))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn paths_to_print(link: &LinkDetail, so_far: &AtomicUsize) -> anyhow::Result<Vec<PathRecord>> {
    let count = link.result.paths;
    ensure!(
        so_far.fetch_add(count, Ordering::Relaxed) + count <= MAX_PRINTED_PATHS,
        "--paths would print more than {MAX_PRINTED_PATHS} paths; write them with --out DIR, or choose a --receiver"
    );
    Ok(link.strongest_paths(count))
}
