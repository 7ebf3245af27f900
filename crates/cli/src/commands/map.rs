//! `feixe map`.

use std::{path::PathBuf, process::ExitCode};

use analysis::quantile;
use campaign::{Coverage, Grid, MapOptions};

use crate::{
    cells,
    flags::{MetricFlags, expect_folder, only},
    input, output, progress,
    table::Table,
};

/// Map power, delay spread and coherence bandwidth over the floor
#[derive(clap::Args)]
#[command(mut_arg("signal_bandwidth", |flag| flag.hide(true)))]
#[command(after_help = "Example:\n  feixe map lab/room.toml --height 1.2 --spacing 0.25 --out lab/maps")]
pub(crate) struct Arguments {
    /// The room and its transmitters, in TOML
    scenario: PathBuf,

    /// Write the pictures as DIR/<transmitter>_<metric>.svg and the data as DIR/<transmitter>.csv
    #[arg(long, value_name = "DIR", required_unless_present = "json")]
    out: Option<PathBuf>,

    /// The z of the points [default: the receiver's, or else the transmitter's]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    height: Option<f64>,

    /// The distance between points [default: a round one that gives a few thousand]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    spacing: Option<f64>,

    /// Two opposite corners of the area, in metres [default: the whole scene]
    #[arg(long, value_name = "X1,Y1,X2,Y2", allow_hyphen_values = true, value_parser = corners)]
    area: Option<[[f64; 2]; 2]>,

    /// Map only this transmitter; may be repeated
    #[arg(long = "transmitter", value_name = "NAME")]
    transmitters: Vec<String>,

    /// Move this receiver's antenna over the floor [default: the first one's, or else an isotropic one]
    #[arg(long, value_name = "NAME")]
    receiver: Option<String>,

    /// Print every point as JSON in place of a summary
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    metrics: MetricFlags,
}

fn corners(text: &str) -> Result<[[f64; 2]; 2], &'static str> {
    match text.split(',').map(|number| number.trim().parse()).collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[x1, y1, x2, y2]) => Ok([[x1, y1], [x2, y2]]),
        _ => Err("give four numbers with commas between them, as in 0,0,8.5,6"),
    }
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let scenario = input::scenario(&arguments.scenario)?;
    arguments.out.iter().try_for_each(|folder| expect_folder("--out", folder))?;
    let mut options = MapOptions::default();
    options.settings = arguments.metrics.apply_to(options.settings)?;
    anyhow::ensure!(
        options.settings.signal_bandwidth().is_none(),
        "--signal-bandwidth does not apply to a map; a signal fades flat wherever the coherence bandwidth is wider"
    );
    let scenario = only(&scenario, &arguments.transmitters, arguments.receiver.as_slice())?;
    (options.height_m, options.spacing_m, options.area_m) = (arguments.height, arguments.spacing, arguments.area);
    let coverage = library::map_with(&scenario, &options, progress::shared())?;

    progress::shared().begin("printing", 0);
    coverage.warnings.iter().for_each(output::warn);
    if arguments.json {
        output::print_json(&*coverage)?;
    } else {
        output::print(summary(&coverage))?;
    }
    if let Some(folder) = &arguments.out {
        progress::shared().begin("drawing", 0);
        coverage.save(folder)?.iter().for_each(|file| output::wrote(file));
    }
    Ok(ExitCode::SUCCESS)
}

fn summary(coverage: &Coverage) -> String {
    let Grid { columns, rows, spacing_m, height_m, .. } = coverage.grid;
    let shares = [("least", 0.0), ("10%", 0.1), ("median", 0.5), ("90%", 0.9), ("greatest", 1.0)];
    let table = Table::new().text("from").text("metric").text("unit");
    let mut table = shares.iter().fold(table, |table, (title, _)| table.number(*title, "")).number("points", "");
    for map in &coverage.maps {
        for metric in coverage.metrics() {
            let values: Vec<_> = map.values(metric).flatten().map(|value| metric.in_unit(value)).collect();
            let spread = shares.map(|(_, share)| cells::fixed(quantile(values.iter().copied(), share), 1));
            let start = [map.transmitter.clone(), metric.to_string(), metric.unit().to_owned()];
            table.row(start.into_iter().chain(spread).chain([values.len().to_string()]));
        }
    }
    let name = files::printable(&coverage.name);
    format!("{name}: {columns} by {rows} points, {spacing_m} m apart at z = {height_m} m; {}\n\n{table}", coverage.band)
}
