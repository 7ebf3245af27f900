//! `feixe analyze`.

use std::{collections::HashSet, path::PathBuf, process::ExitCode};

use analysis::{CleanStop, Metric, Settings};
use campaign::{Analyses, AnalyzedSweep};
use files::Outputs;
use library::Source;

use crate::{
    cells, findings,
    flags::{MetricFlags, ReportFlags},
    output, progress, statistics,
    table::Table,
};

/// Give the power, coherence bandwidth and delay spread of measured sweeps
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  feixe analyze sweeps/*.s2p\n  \
                        feixe analyze r1.s2p --reference cables.s2p --taps --signal-bandwidth 20MHz")]
pub(crate) struct Arguments {
    /// Sweep files, each a link of its own. A quoted pattern such as "r1_*.s2p" is one link's repeats
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Take all files as one link: average repeats and join parts of the band. --average implies it
    #[arg(long)]
    combine: bool,

    /// List the taps that CLEAN finds
    #[arg(long)]
    taps: bool,

    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    metrics: MetricFlags,

    #[command(flatten)]
    report: ReportFlags,

    #[command(flatten)]
    reading: instrument::Options,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let settings = arguments.metrics.apply_to(Settings::default())?;
    arguments.reading.check()?;
    let outputs = Outputs::protecting(instrument::inputs(&arguments.files, &arguments.reading));
    arguments.report.check(&outputs)?;
    let links: Vec<Source> = match arguments.combine || arguments.reading.average.is_some() {
        true => vec![arguments.files.iter().collect()],
        false => arguments.files.iter().map(Source::from).collect(),
    };
    let analyses = library::analyze_with(links, &arguments.reading, &settings, progress::shared())?;

    note_columns(&analyses);
    findings::warn(analyses.sweeps.iter().flat_map(|sweep| &sweep.warnings));
    if !analyses.sweeps.is_empty() {
        if arguments.json {
            output::print_json(&*analyses)?
        } else {
            output::print(text(&analyses, arguments.taps))?
        }
        arguments.report.write(|| analyses.report())?;
    }
    Ok(findings::failed(&analyses.failures, analyses.sweeps.len()).unwrap_or(ExitCode::SUCCESS))
}

/// Says once for each layout which columns were read, so that a wrong choice shows.
fn note_columns(analyses: &Analyses) {
    const MOST_LAYOUTS: usize = 5;
    let mut seen = HashSet::new();
    let layouts = analyses.sweeps.iter().filter(|sweep| !sweep.columns.is_empty() && seen.insert(&sweep.columns));
    for sweep in layouts.take(MOST_LAYOUTS) {
        let alike = analyses.sweeps.iter().filter(|other| other.columns == sweep.columns).count();
        let others = if alike > 1 { format!(" and {} more", alike - 1) } else { String::new() };
        output::note(format!("read {}{others} from {}", sweep.file, sweep.columns));
    }
}

fn text(analyses: &Analyses, with_taps: bool) -> String {
    let mut parts = vec![figures(analyses).to_string(), noise(analyses).to_string()];
    parts.extend(fading(analyses));
    let metrics = analyses.sweeps.iter().map(|sweep| &sweep.analysis.metrics).collect();
    parts.push(statistics::medians(&[("measured", metrics, Vec::new())]));
    parts.extend(analyses.sweeps.iter().filter(|_| with_taps).map(taps));
    parts.push(legend(analyses));
    parts.join("\n\n")
}

fn name(sweep: &AnalyzedSweep) -> String {
    let unit = if sweep.unit == "dB" { String::new() } else { format!(" (in {})", sweep.unit) };
    format!("{}{unit}{}", sweep.file, if sweep.analysis.metrics.estimated { " *" } else { "" })
}

fn figures(analyses: &Analyses) -> Table {
    let columns = analyses.settings.metrics();
    let table = findings::with_columns(Table::new().text("sweep"), &columns);
    let table = table.number("by peaks", "ns").number("taps", "").number("symbol", "ns");
    let mut table = findings::with_profile_columns(table);
    for sweep in &analyses.sweeps {
        let metrics = &sweep.analysis.metrics;
        let figures = metrics.figures();
        let figures = columns.iter().map(|&metric| cells::metric(metric, figures.get(metric)));
        table.row(
            [name(sweep)]
                .into_iter()
                .chain(figures)
                .chain([
                    cells::nanoseconds(metrics.peaks.rms_delay_spread_s),
                    metrics.delays().taps.len().to_string(),
                    cells::fixed(metrics.shortest_symbol_s.map(|seconds| seconds * 1e9), 0),
                ])
                .chain(findings::profile_cells(metrics)),
        );
    }
    table
}

fn noise(analyses: &Analyses) -> Table {
    let mut columns = analyses.settings.metrics();
    columns.retain(|metric| matches!(metric, Metric::Power | Metric::CoherenceBandwidth(_)));
    let table = findings::with_columns(Table::new().text("less the noise"), &columns);
    let mut table =
        table.number("floor", "dB").number("dynamic range", "dB").number("SNR", "dB").text("CLEAN stopped at");
    for sweep in &analyses.sweeps {
        let metrics = &sweep.analysis.metrics;
        let figures = metrics.fair_figures(analyses.settings.threshold_db());
        let figures = columns.iter().map(|&metric| cells::metric(metric, figures.get(metric)));
        let stop = match metrics.clean_method.as_ref().map(|method| method.stopped_by) {
            Some(CleanStop::Noise) => "the noise",
            Some(CleanStop::TapLimit) => "its limit of taps",
            _ => "the threshold",
        };
        let snr = cells::db(metrics.noise.as_ref().and_then(|noise| noise.snr_db));
        table.row(
            [name(sweep)]
                .into_iter()
                .chain(figures)
                .chain(findings::noise_cells(metrics))
                .chain([snr, stop.to_owned()]),
        );
    }
    table
}

fn fading(analyses: &Analyses) -> Option<String> {
    let first = Table::new().text(format!("a signal of {} fades", analyses.settings.signal_bandwidth()?));
    let mut table = analyses.settings.levels().iter().fold(first, |table, level| table.text(format!("at {level}")));
    for sweep in &analyses.sweeps {
        let at_levels = sweep.analysis.metrics.fading.iter().flat_map(|fading| fading.iter());
        table.row([name(sweep)].into_iter().chain(at_levels.map(|(_, fading)| findings::fading_word(fading))));
    }
    Some(table.to_string())
}

fn taps(sweep: &AnalyzedSweep) -> String {
    let mut table = Table::new().number("delay", "ns").number("power", "dB");
    for tap in &sweep.analysis.metrics.delays().taps {
        table.row([cells::fixed(tap.delay_s * 1e9, 2), cells::db(tap.power_db)]);
    }
    format!("Taps of {}\n{table}", files::printable(&name(sweep)))
}

fn legend(analyses: &Analyses) -> String {
    let mut lines =
        vec!["Bc is the coherence bandwidth, and `symbol` the shortest safe one: ten times the RMS spread.".to_owned()];
    lines.extend(analyses.sweeps.iter().find_map(|sweep| sweep.analysis.metrics.clean_method.as_ref()).map(|method| {
        format!(
            "Delays are by CLEAN: {} template, {} window, gain {}, down to {} dB.",
            method.template, method.window, method.gain, method.threshold_db
        )
    }));
    lines.push(findings::PROFILE_LEGEND.to_owned());
    if analyses.sweeps.iter().any(|sweep| sweep.analysis.metrics.estimated) {
        lines.push(
            "* No phase: all but the power is estimated by minimum phase, with delays from the first arrival."
                .to_owned(),
        );
    }
    lines.join("\n")
}
