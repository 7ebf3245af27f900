//! `feixe check`.

use std::{path::PathBuf, process::ExitCode};

use files::Outputs;
use report::Plan;
use scenario::{Problem, Scenario};
use serde::Serialize;

use crate::{cells::count, exit, input, output, progress};

/// Validate a scenario without tracing it, and draw its plan
///
/// It reports all errors at once, reads every sweep, and warns of gaps between walls, doubled surfaces, antennas inside
/// things, lengths in the wrong unit and echoes that outlast the delay window.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  feixe check lab/room.toml --plan plan.svg")]
pub(crate) struct Arguments {
    /// The scenario's TOML file
    scenario: PathBuf,
    /// Draw the floor plan into this file
    #[arg(long, value_name = "FILE.svg")]
    plan: Option<PathBuf>,
    /// Cut the plan at this height, which picks the storey [default: the lowest antennas']
    #[arg(long, value_name = "METRES", requires = "plan", allow_negative_numbers = true)]
    height: Option<f64>,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    strict: bool,
    /// Print JSON in place of the summary
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Findings {
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
    /// `None` if the scenario could not be read.
    contents: Option<Contents>,
}

#[derive(Serialize)]
struct Contents {
    name: String,
    surfaces: usize,
    materials: usize,
    transmitters: usize,
    receivers: usize,
    links: usize,
    measurements: usize,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    anyhow::ensure!(arguments.height.is_none_or(f64::is_finite), "`--height` is not a number of metres");
    let findings = match input::unchecked(&arguments.scenario) {
        Ok(scenario) => {
            progress::shared().begin("checking", 0);
            draw(&scenario, arguments)?;
            Findings {
                errors: scenario.unreadable_sweeps(),
                warnings: scenario.warnings(),
                contents: Some(Contents::of(&scenario)),
            }
        }
        Err(error) => match error.downcast()? {
            library::Error::Scenario(error) => {
                Findings { errors: error.problems().to_vec(), warnings: Vec::new(), contents: None }
            }
            other => return Err(other.into()),
        },
    };
    findings.errors.iter().for_each(output::error);
    findings.warnings.iter().for_each(output::warn);
    if arguments.json {
        output::print_json(&findings)?;
    } else {
        output::print(findings.summary())?;
    }
    Ok(match (findings.errors.len(), findings.warnings.len()) {
        (1.., _) => exit::bad_input(),
        (0, 1..) if arguments.strict => exit::limit_exceeded(),
        _ => ExitCode::SUCCESS,
    })
}

fn draw(scenario: &Scenario, arguments: &Arguments) -> anyhow::Result<()> {
    let Some(path) = &arguments.plan else { return Ok(()) };
    let plan = arguments.height.into_iter().fold(Plan::of(scenario), Plan::at_height);
    Outputs::protecting(scenario.inputs()).write(path, plan.svg())?;
    output::wrote(path);
    Ok(())
}

impl Contents {
    fn of(scenario: &Scenario) -> Self {
        Self {
            name: scenario.name.clone(),
            surfaces: scenario.scene.surfaces().len(),
            materials: scenario.scene.materials().len(),
            transmitters: scenario.transmitters.len(),
            receivers: scenario.receivers.len(),
            links: scenario.transmitters.len() * scenario.receivers.len(),
            measurements: scenario.measurements.len(),
        }
    }
}

impl Findings {
    fn summary(&self) -> String {
        let verdict = format!("{}, {}", count(self.errors.len(), "error"), count(self.warnings.len(), "warning"));
        let Some(it) = &self.contents else { return verdict };
        let counts = [
            (it.surfaces, "surface"),
            (it.materials, "material"),
            (it.transmitters, "transmitter"),
            (it.receivers, "receiver"),
            (it.measurements, "measurement"),
        ];
        format!(
            "{}: {}\n{verdict}",
            files::printable(&it.name),
            counts.map(|(number, noun)| count(number, noun)).join(", ")
        )
    }
}
