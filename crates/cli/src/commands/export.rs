//! `feixe export`.

use std::{path::PathBuf, process::ExitCode};

use channel::Frequency;
use library::{Export, ExportFormat, ExportOptions};

use crate::{
    cells::{self, count},
    flags::{LinkFlags, expect_folder},
    input, output, progress,
    table::Table,
};

/// DeepMIMO keeps only so many paths unless it is told otherwise.
const DEEPMIMO_PATHS: usize = 25;

/// Write a scenario's channel for a link simulator, and say how far that is from the true H(f)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  feixe export lab/room.toml --format deepmimo --out lab --carrier 1.5GHz
  feixe export lab/room.toml --format tdl --out lab/taps --sample-rate 30.72MHz")]
pub(crate) struct Arguments {
    /// The room and its antennas, in TOML
    scenario: PathBuf,

    /// deepmimo: a DeepMIMO 4 scenario; sionna: the arrays a and tau; tdl: a tapped delay line for each link
    #[arg(long)]
    format: ExportFormat,

    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Where each path's amplitude is taken [default: the band's centre]
    #[arg(long, value_name = "FREQUENCY")]
    carrier: Option<Frequency>,

    /// The width about the carrier that the error is taken over [default: 20 MHz, or 0.8 of the sample rate]
    #[arg(long, value_name = "FREQUENCY")]
    bandwidth: Option<Frequency>,

    /// That of the tapped delay line [default: the bandwidth over 0.8]
    #[arg(long, value_name = "FREQUENCY")]
    sample_rate: Option<Frequency>,

    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    links: LinkFlags,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    expect_folder("--out", &arguments.out)?;
    let scenario = arguments.links.narrow(&input::scenario(&arguments.scenario)?)?;
    let mut options = ExportOptions::default();
    (options.format, options.carrier) = (arguments.format, arguments.carrier);
    (options.bandwidth, options.sample_rate) = (arguments.bandwidth, arguments.sample_rate);
    let export = library::export_with(&scenario, &options, progress::shared())?;

    progress::shared().begin("writing", 0);
    let written = export.save(&arguments.out)?;
    export.warnings.iter().for_each(output::warn);
    if arguments.json { output::print_json(&*export) } else { output::print(text(&export)) }?;
    output::wrote(&written);
    if export.format == ExportFormat::DeepMimo && export.most_rays > DEEPMIMO_PATHS {
        let most = export.most_rays;
        output::note(format_args!(
            "DeepMIMO keeps {DEEPMIMO_PATHS} paths, which shortens the delay spread; load with `max_paths={most}`, \
             and set `num_paths={most}` in its channel parameters"
        ));
    }
    Ok(ExitCode::SUCCESS)
}

fn text(export: &Export) -> String {
    let mut table =
        Table::new().text("from").text("to").number("paths", "").number("tail", "taps").number("error", "dB");
    for link in &export.links {
        let names = [link.transmitter.clone(), link.receiver.clone()];
        table.row(names.into_iter().chain([
            link.paths.to_string(),
            link.tail_taps.to_string(),
            cells::db(link.error_db),
        ]));
    }
    let rate = export.sample_rate.map_or_else(String::new, |rate| format!(", sampled at {rate}"));
    format!(
        "{}: {}; {} about {}{rate}\n\n{table}\n\nError: the export less the true H(f) over that bandwidth, relative to H(f).",
        files::printable(&export.name),
        count(export.links.len(), "link"),
        export.bandwidth,
        export.carrier
    )
}
