//! `feixe calibrate`.

use std::{path::PathBuf, process::ExitCode};

use campaign::{CalibrateOptions, Calibration, Determination, FitError, FittedParameter, LeaveOut, Quantity, Rung};
use files::Outputs;

use crate::{
    cells, findings,
    flags::{LinkFlags, ReportFlags},
    input, output, progress,
    table::Table,
};

/// The most links that are listed. JSON and the report have all.
const MAX_LISTED: usize = 60;

/// Fit the smallest model that predicts the measurements
#[derive(clap::Args)]
#[command(after_help = "Example:\n  feixe calibrate lab/room.toml --out lab/fitted.toml --report lab/fit.html")]
pub(crate) struct Arguments {
    /// The scenario, with its [[measurements]]
    scenario: PathBuf,

    /// Write the fitted scenario here
    #[arg(long, value_name = "FITTED.toml")]
    out: PathBuf,

    /// Fit the walls' thicknesses too
    #[arg(long)]
    thickness: bool,

    /// Fit each antenna's own gain too, and its position within its `position_uncertainty`
    #[arg(long)]
    antennas: bool,

    /// What cross-validation leaves out, one at a time
    #[arg(long, value_enum, value_name = "WHAT", default_value_t = Group::Receiver)]
    leave_out: Group,

    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    links: LinkFlags,

    #[command(flatten)]
    report: ReportFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Group {
    Receiver,
    Transmitter,
    Nothing,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let scenario = input::scenario(&arguments.scenario)?;
    let outputs = Outputs::protecting(scenario.inputs());
    outputs.check(&arguments.out)?;
    arguments.report.check(&outputs)?;
    arguments.report.keep_off(&arguments.out)?;
    let scenario = arguments.links.narrow(&scenario)?;

    let mut options = CalibrateOptions::default();
    options.thickness = arguments.thickness;
    options.antennas = arguments.antennas;
    options.leave_out = match arguments.leave_out {
        Group::Receiver => LeaveOut::Receiver,
        Group::Transmitter => LeaveOut::Transmitter,
        Group::Nothing => LeaveOut::Nothing,
    };
    let calibration = library::calibrate_with(&scenario, &options, progress::shared())?;
    findings::warn(calibration.warnings.iter());

    calibration.fitted()?.save(&arguments.out)?;
    if arguments.json {
        output::print_json(&*calibration)?;
    } else {
        let parts = [
            (calibration.links.len() <= MAX_LISTED).then(|| links(&calibration).to_string()),
            (!calibration.ladder.is_empty()).then(|| ladder(&calibration).to_string()),
            Some(parameters(&calibration).to_string()),
            (!calibration.corrections.is_empty()).then(|| corrections(&calibration).to_string()),
            Some(errors(&calibration).to_string()),
            Some(legend(&calibration)),
            Some(calibration.findings().join("\n")).filter(|text| !text.is_empty()),
        ];
        let parts: Vec<&str> = parts.iter().flatten().map(|part| part.trim_end()).collect();
        output::print(format_args!("{}", parts.join("\n\n")))?;
    }
    calibration.notes.iter().for_each(output::note);
    output::wrote(&arguments.out);
    arguments.report.write(|| calibration.report())?;
    Ok(findings::failed(&calibration.failures, calibration.links.len()).unwrap_or(ExitCode::SUCCESS))
}

fn ladder(calibration: &Calibration) -> Table {
    let table = Table::new().text("step").text("left out").number("power RMSE", "dB");
    let mut table = table.number("median spread error", "%").number("squared error", "%").text("kept");
    for &Rung { step, kept, left_out, errors, improvement, .. } in &calibration.ladder {
        let FitError { power_rmse_db, delay_spread_error, .. } = errors.unwrap_or_default();
        table.row([
            step.to_string(),
            left_out.to_string(),
            cells::fixed(power_rmse_db, 2),
            cells::percent(delay_spread_error),
            cells::signed(improvement.map(|share| -100.0 * share), 0),
            improvement.map_or("-", |_| if kept { "yes" } else { "no" }).to_owned(),
        ]);
    }
    table
}

fn corrections(calibration: &Calibration) -> Table {
    let table = Table::new().text("antenna").number("gain", "dB");
    let mut table =
        ["x", "y", "z"].into_iter().fold(table, |table, axis| table.number(format!("shift in {axis}"), "m"));
    for correction in &calibration.corrections {
        let shifts = correction.shift_m.map(|metres| cells::signed(Some(metres), 3));
        table.row([correction.name.clone(), cells::signed(Some(correction.gain_db), 1)].into_iter().chain(shifts));
    }
    table
}

/// Those of materials are listed only if the measurements say something of them.
fn parameters(calibration: &Calibration) -> Table {
    let table = Table::new().text("of").text("parameter").number("start", "").number("fitted", "");
    let mut table = table.number("one sigma", "").text("status");
    for parameter in calibration.parameters.iter().filter(|it| it.is_noteworthy()) {
        let FittedParameter { quantity, start, value, low, high, status, .. } = *parameter;
        let unit = if quantity == Quantity::Delay { "ns" } else { quantity.unit() };
        let name = if unit.is_empty() { quantity.to_string() } else { format!("{quantity}, {unit}") };
        let [start, value, low_text, high_text] = [start, value, low, high].map(|value| number(quantity, value));
        let is_known = status != Determination::Fixed && low < high;
        let range = if is_known { format!("{low_text} to {high_text}") } else { "-".to_owned() };
        table.row([parameter.owner(), name, start, value, range, status.to_string()]);
    }
    table
}

fn number(quantity: Quantity, value: f64) -> String {
    match quantity {
        Quantity::Delay => cells::fixed(value * 1e9, 2),
        Quantity::Conductivity | Quantity::Thickness => {
            cells::fixed(value, (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize)
        }
        _ => cells::fixed(value, 2),
    }
}

fn links(calibration: &Calibration) -> Table {
    let mut table = Table::new().text("transmitter").text("receiver");
    for (figure, unit) in [("power", "dB"), ("spread", "ns")] {
        table = [figure, "before", "after", "left out"].iter().fold(table, |table, title| table.number(*title, unit));
    }
    for link in &calibration.links {
        let figures = [link.measured, link.before, link.after, link.cross_validated.unwrap_or_default()];
        let powers = figures.map(|figures| cells::db(figures.power_db));
        let spreads = figures.map(|figures| cells::nanoseconds(figures.rms_delay_spread_s));
        table.row([&link.transmitter, &link.receiver].into_iter().chain(&powers).chain(&spreads));
    }
    table
}

fn errors(calibration: &Calibration) -> Table {
    let table = Table::new().text("model").number("power bias", "dB").number("power RMSE", "dB");
    let mut table = table.number("median spread error", "%");
    let errors = &calibration.errors;
    for (name, error) in [
        ("before", Some(errors.before)),
        ("after", Some(errors.after)),
        ("cross-validated", errors.cross_validated),
        ("baseline", errors.baseline),
        ("baseline, cross-validated", errors.baseline_cross_validated),
    ] {
        if let Some(FitError { power_bias_db, power_rmse_db, delay_spread_error, .. }) = error {
            let percent = cells::percent(delay_spread_error);
            table.row([name.to_owned(), cells::signed(power_bias_db, 2), cells::fixed(power_rmse_db, 2), percent]);
        }
    }
    table
}

fn legend(calibration: &Calibration) -> String {
    let unlisted = calibration.parameters.iter().any(|it| !it.is_noteworthy());
    let unlisted = unlisted.then_some("All other parameters are fixed or undetermined, and keep their values.");
    let left_out = match calibration.left_out {
        LeaveOut::Receiver => {
            Some("Cross-validation repeats the whole fit without each receiver, in at most 8 groups.")
        }
        LeaveOut::Transmitter => {
            Some("Cross-validation repeats the whole fit without each transmitter, in at most 8 groups.")
        }
        _ => None,
    };
    let baseline =
        calibration.errors.baseline.map(|_| "The baseline is a log-distance law and one delay spread for all links.");
    let at_1_ghz = calibration.parameters.iter().any(|it| it.is_noteworthy() && it.material.is_some());
    let at_1_ghz = at_1_ghz.then_some("Permittivity and conductivity are those at 1 GHz.");
    let steps =
        calibration.ladder.first().map(|_| "The steps' errors are those of expected profiles, not of one H(f).");
    [steps, at_1_ghz, unlisted, left_out, baseline].into_iter().flatten().collect::<Vec<_>>().join("\n")
}
