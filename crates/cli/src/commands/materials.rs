//! `feixe materials`.

use std::{path::PathBuf, process::ExitCode};

use channel::{Band, Frequency, power_to_db};
use raytrace::{Itu, Layer, Material, Side};
use scenario::{CLUTTER_LEVELS, WallType};
use serde::Serialize;

use crate::{cells, input, output, table::Table};

/// The losses are averaged over so many frequencies.
const POINTS: usize = 401;

/// A layer that is this thin and conducts this well is known by its resistance per square.
const SHEET_THICKNESS_M: f64 = 2e-4;
const SHEET_CONDUCTANCE_S: f64 = 1e-6;

/// List wall types, with their reflection and transmission loss over a band
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  feixe materials --start 2.4GHz --stop 2.5GHz\n  feixe materials lab/room.toml --angle 45"
)]
pub(crate) struct Arguments {
    /// List this scenario's materials over its band, not the built-in ones
    scenario: Option<PathBuf>,
    /// The band's lowest frequency [default: 950MHz]
    #[arg(long, value_name = "FREQUENCY")]
    start: Option<Frequency>,
    /// The band's highest frequency [default: 1800MHz]
    #[arg(long, value_name = "FREQUENCY")]
    stop: Option<Frequency>,
    /// The angle of incidence from the normal
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0)]
    angle: f64,
    /// Print JSON in place of the tables
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Listing {
    start_hz: f64,
    stop_hz: f64,
    angle_deg: f64,
    materials: Vec<Entry>,
    /// What layers can be made of. A scenario's listing has none.
    substances: Vec<Substance>,
    clutter_levels: Vec<ClutterLevel>,
}

#[derive(Serialize)]
struct ClutterLevel {
    name: &'static str,
    share: f64,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    layers: Vec<LayerEntry>,
    scattering: f64,
    /// Its own share, in place of the room's and the scenario's.
    clutter: Option<f64>,
    reflection_loss_db: Loss,
    transmission_loss_db: Loss,
}

/// With the electrical values at the band's centre.
#[derive(Serialize)]
struct LayerEntry {
    itu: Option<&'static str>,
    thickness_m: f64,
    permittivity: f64,
    conductivity_s_m: f64,
}

/// Of the mean power over the band, for each polarisation. `None` where there is no power.
#[derive(Serialize)]
struct Loss {
    te: Option<f64>,
    tm: Option<f64>,
}

#[derive(Serialize)]
struct Substance {
    itu: &'static str,
    permittivity: f64,
    conductivity_s_m: f64,
    lowest_hz: f64,
    highest_hz: Option<f64>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let angle_deg = arguments.angle;
    anyhow::ensure!(
        (0.0..90.0).contains(&angle_deg),
        "`--angle` is {angle_deg}; give degrees from the normal, from 0 to under 90"
    );
    let scenario = arguments.scenario.as_ref().map(|path| input::unchecked(path)).transpose()?;
    let band = scenario.as_ref().map_or_else(Band::default, |scenario| scenario.band);
    let (start, stop) = (arguments.start.unwrap_or(band.start()), arguments.stop.unwrap_or(band.stop()));
    let is_usable = start.hz() >= 1e5 && stop > start && stop.hz() <= 1e13;
    anyhow::ensure!(
        is_usable,
        "the band runs from {start} to {stop}; give a `--start` and a higher `--stop`, with units, as in 2.4GHz"
    );
    let band = Band::new(start, stop, POINTS)?;
    let (materials, substances) = match scenario {
        Some(scenario) => (scenario.scene.materials().to_vec(), &[][..]),
        None => (WallType::ALL.iter().map(|wall| wall.material_for(band)).collect(), Itu::ALL),
    };

    let listing = Listing {
        start_hz: start.hz(),
        stop_hz: stop.hz(),
        angle_deg,
        materials: materials.iter().map(|material| entry(material, band, angle_deg)).collect(),
        substances: substances.iter().map(|itu| substance(&itu.for_band(band), band.centre())).collect(),
        clutter_levels: CLUTTER_LEVELS.map(|(name, share)| ClutterLevel { name, share }).into(),
    };
    if arguments.json {
        output::print_json(&listing)?;
        return Ok(ExitCode::SUCCESS);
    }
    output::print(format_args!(
        "Loss of a smooth wall at {angle_deg}° from the normal, mean power from {start} to {stop}\n\n{}",
        walls(&listing)
    ))?;
    if !listing.substances.is_empty() {
        output::print(format_args!(
            "\nSubstances for `itu` (ITU-R P.2040), at {}\n\n{}",
            band.centre(),
            substance_table(&listing)
        ))?;
    }
    output::print(format_args!(
        "\nLevels for `clutter`, which stands for what a plan leaves out\n\n{}",
        clutter_table()
    ))?;
    Ok(ExitCode::SUCCESS)
}

fn entry(material: &Material, band: Band, angle_deg: f64) -> Entry {
    let cos = angle_deg.to_radians().cos();
    let coefficients: Vec<_> =
        band.frequencies().map(|frequency| material.coefficients(frequency, cos, Side::Front)).collect();
    let loss = |of: fn(&raytrace::Coefficients) -> [channel::Complex64; 2]| {
        let [te, tm] =
            [0, 1].map(|at| coefficients.iter().map(|it| of(it)[at].norm_sqr()).sum::<f64>() / POINTS as f64);
        let [te, tm] = [te, tm].map(|power| (power > 1e-30).then(|| -power_to_db(power)));
        Loss { te, tm }
    };
    let layer = |layer: &Layer| {
        let (permittivity, conductivity_s_m) = electrical(layer.medium, band.centre());
        let itu = Itu::of(layer.medium).map(|itu| itu.name());
        LayerEntry { itu, thickness_m: layer.thickness_m, permittivity, conductivity_s_m }
    };
    Entry {
        name: material.name.clone(),
        layers: material.layers.iter().map(layer).collect(),
        scattering: material.scattering,
        clutter: material.clutter,
        reflection_loss_db: loss(|it| it.reflection),
        transmission_loss_db: loss(|it| it.transmission),
    }
}

fn electrical(medium: raytrace::Medium, frequency: Frequency) -> (f64, f64) {
    (
        medium.relative_permittivity(frequency).re,
        medium.conductivity_s_m * (frequency.hz() / 1e9).powf(medium.conductivity_exponent),
    )
}

fn substance(itu: &Itu, frequency: Frequency) -> Substance {
    let (permittivity, conductivity_s_m) = electrical(itu.medium(), frequency);
    let (lowest_hz, highest_hz) = (itu.range().start().hz(), Some(itu.range().end().hz()).filter(|hz| hz.is_finite()));
    Substance { itu: itu.name(), permittivity, conductivity_s_m, lowest_hz, highest_hz }
}

fn walls(listing: &Listing) -> Table {
    // Head on, the two polarisations are the same.
    let units: &[&str] = if listing.angle_deg == 0.0 { &["dB"] } else { &["TE, dB", "TM, dB"] };
    let columns =
        ["reflection", "transmission"].into_iter().flat_map(|title| units.iter().map(move |unit| (title, unit)));
    let mut table = columns
        .fold(Table::new().text("material"), |table, (title, unit)| table.number(title, unit))
        .text("layers, mm");
    for entry in &listing.materials {
        let losses = [&entry.reflection_loss_db, &entry.transmission_loss_db];
        let losses =
            losses.into_iter().flat_map(|loss| [loss.te, loss.tm].into_iter().take(units.len())).map(cells::db);
        let layers: Vec<String> = entry.layers.iter().map(describe).collect();
        let layers = if layers.is_empty() { "perfect conductor".to_owned() } else { layers.join(", ") };
        let layers = layers + &entry.clutter.map_or_else(String::new, |share| format!("; clutter {share}"));
        table.row([entry.name.clone()].into_iter().chain(losses).chain([layers]));
    }
    table
}

fn describe(layer: &LayerEntry) -> String {
    let millimetres = (layer.thickness_m * 1e5).round() / 100.0;
    let conductance_s = layer.conductivity_s_m * layer.thickness_m;
    match layer.itu {
        Some("vacuum") => format!("air {millimetres}"),
        Some(itu) => format!("{itu} {millimetres}"),
        None if layer.thickness_m < SHEET_THICKNESS_M && conductance_s > SHEET_CONDUCTANCE_S => {
            format!("sheet of {:.*} Ω", if conductance_s > 1.0 { 2 } else { 0 }, 1.0 / conductance_s)
        }
        None => format!("(permittivity {:.2}, {:.4} S/m) {millimetres}", layer.permittivity, layer.conductivity_s_m),
    }
}

fn clutter_table() -> Table {
    let mut table = Table::new().text("clutter").number("share of each surface", "").text("basis");
    for (name, share) in CLUTTER_LEVELS {
        let basis = match name {
            "empty" => "the default",
            "furnished" => "chosen on measurements in an office floor and two flats",
            _ => "a step from `furnished`, backed by no measurement",
        };
        table.row([name, &cells::fixed(share, 2), basis]);
    }
    table
}

fn substance_table(listing: &Listing) -> Table {
    let mut table =
        Table::new().text("itu").number("permittivity", "").number("conductivity", "S/m").text("stated for");
    for substance in &listing.substances {
        let ends = substance.highest_hz.map(|highest_hz| [substance.lowest_hz, highest_hz].map(Frequency::from_hz));
        let range = ends.map_or("any frequency".to_owned(), |[lowest, highest]| format!("{lowest} to {highest}"));
        let decimals = if substance.conductivity_s_m < 1e3 { 4 } else { 0 };
        table.row([
            substance.itu,
            &cells::fixed(substance.permittivity, 2),
            &cells::fixed(substance.conductivity_s_m, decimals),
            &range,
        ]);
    }
    table
}
