//! What `simulate` prints.

use analysis::{CloseIn, PathLoss, Settings};
use campaign::{PathRecord, SimulatedArray, SimulatedLink, Simulation, Warning};
use channel::Band;
use serde::Serialize;

use super::Folder;
use crate::{
    arrays,
    cells::{self, count},
    findings, statistics,
    table::Table,
};

/// Each link's paths, if they were asked for.
type Paths = [Option<Vec<PathRecord>>];

#[derive(Serialize)]
pub(super) struct Json<'a> {
    name: &'a str,
    band: Band,
    settings: &'a Settings,
    links: Vec<JsonLink<'a>>,
    arrays: &'a [SimulatedArray],
    path_loss: Option<PathLoss>,
    cut_off_share: Option<f64>,
    warnings: &'a [Warning],
}

#[derive(Serialize)]
struct JsonLink<'a> {
    #[serde(flatten)]
    link: &'a SimulatedLink,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path_list: Option<&'a [PathRecord]>,
}

pub(super) fn json<'a>(simulation: &'a Simulation, paths: &'a Paths, folder: Option<&Folder>) -> Json<'a> {
    let link = |(index, link)| {
        let file = folder.map(|folder| folder.response_file(index).display().to_string());
        JsonLink { link, file, path_list: paths[index].as_deref() }
    };
    let Simulation { name, band, settings, links, path_loss, cut_off_share, warnings, .. } = simulation;
    Json {
        name,
        band: *band,
        settings,
        links: links.iter().enumerate().map(link).collect(),
        arrays: &simulation.arrays,
        path_loss: *path_loss,
        cut_off_share: *cut_off_share,
        warnings,
    }
}

pub(super) fn text(simulation: &Simulation, paths: &Paths) -> String {
    let Simulation { name, band, settings, links, .. } = simulation;
    let total = links.iter().map(|link| link.paths).sum();
    let heading =
        format!("{}: {}, {}; {band}", files::printable(name), count(links.len(), "link"), count(total, "path"));
    let mut parts = vec![heading, link_table(simulation).to_string()];

    let method =
        if links.iter().any(|link| link.metrics.clean.is_some()) { "CLEAN's taps" } else { "the profile's peaks" };
    let mut legend = format!("Bc: coherence bandwidth. Delays are of {method} within {} dB.", settings.threshold_db());
    legend += " Symbol: the shortest safe one.";
    legend += &format!("\n{}", findings::PROFILE_LEGEND);
    legend += "\nTail: the share of the power that rays carry, which is statistical. The paths hold the rest exactly.";
    if let Some(share) = simulation.cut_off_share {
        legend += &format!("\nCut off by the limits in [solver]: about {}% of a link's power.", cells::percent(share));
    }
    if let Some(bandwidth) = settings.signal_bandwidth() {
        legend += &format!("\nFading: of a signal {bandwidth} wide, judged at each level.");
    }
    if let Some(PathLoss { exponent, power_at_1m_db, shadowing_db, close_in, .. }) = simulation.path_loss {
        legend += &format!(
            "\nPath loss: exponent {exponent:.2}, {power_at_1m_db:.1} dB at 1 m, shadowing {shadowing_db:.1} dB."
        );
        let words =
            |law: CloseIn| format!(" Close-in: exponent {:.2}, shadowing {:.1} dB.", law.exponent, law.shadowing_db);
        legend.extend(close_in.map(words));
    }
    legend.extend(simulation.unreached.iter().flat_map(|sentence| ["\n", sentence]));
    parts.push(legend);
    let (metrics, angles) = links.iter().map(|link| (&link.metrics, link.angles)).unzip();
    parts.push(statistics::medians(&[("simulated", metrics, angles)]));
    parts.extend(arrays::simulated(&simulation.arrays, links.iter().any(|link| link.metrics.clean.is_some())));

    for (link, paths) in links.iter().zip(paths) {
        let Some(paths) = paths.as_ref().filter(|paths| !paths.is_empty()) else { continue };
        let [from, to] = [&link.transmitter, &link.receiver].map(|name| files::printable(name));
        parts.push(format!("Paths from {from} to {to}\n{}", path_table(paths)));
    }
    parts.join("\n\n")
}

fn link_table(simulation: &Simulation) -> Table {
    let table = Table::new().text("from").text("to").number("distance", "m").number("paths", "").number("tail", "%");
    let table = findings::with_columns(table, &simulation.settings.metrics()).number("symbol", "ns");
    let mut table = findings::with_profile_columns(table);
    if simulation.settings.signal_bandwidth().is_some() {
        table =
            simulation.settings.levels().iter().fold(table, |table, level| table.text(format!("fades, at {level}")));
    }
    for SimulatedLink { transmitter, receiver, distance_m, paths, statistical_share, metrics, .. } in &simulation.links
    {
        let mut row = vec![transmitter.clone(), receiver.clone(), cells::metres(*distance_m), paths.to_string()];
        row.push(cells::share(*statistical_share));
        row.extend(metrics.figures().iter().map(|(metric, value)| cells::metric(metric, value)));
        row.push(cells::fixed(metrics.shortest_symbol_s.map(|seconds| seconds * 1e9), 0));
        row.extend(findings::profile_cells(metrics));
        row.extend(
            metrics.fading.iter().flat_map(|fading| fading.iter()).map(|(_, fading)| findings::fading_word(fading)),
        );
        table.row(row);
    }
    table
}

fn path_table(paths: &[PathRecord]) -> Table {
    let table = Table::new().number("delay", "ns").number("in walls", "ns").number("gain", "dB").number("phase", "deg");
    let moves = paths.iter().any(|path| path.doppler_hz != 0.0);
    let table = if moves { table.number("Doppler", "Hz") } else { table };
    let mut table = ["az out", "el out", "az in", "el in"]
        .into_iter()
        .fold(table, |table, title| table.number(title, "deg"))
        .text("route");
    for path in paths {
        let angles = [path.departure, path.arrival].into_iter().flat_map(|to| [to.azimuth_deg, to.elevation_deg]);
        let start =
            [cells::fixed(path.delay_s * 1e9, 2), cells::signed(path.wall_delay_s * 1e9, 2), cells::db(path.gain_db)];
        let start = start.into_iter().chain([cells::fixed(path.amplitude.arg().to_degrees(), 1)]);
        let start = start.chain(moves.then(|| cells::signed(path.doppler_hz, 2)));
        table.row(start.chain(angles.map(|angle| cells::fixed(angle, 1))).chain([path.route()]));
    }
    table
}
