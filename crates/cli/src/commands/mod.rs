//! One module for each command: its arguments and what it prints.

mod analyze;
mod calibrate;
mod check;
mod compare;
mod completions;
mod convert;
mod export;
mod map;
mod materials;
mod new;
mod schema;
mod simulate;

use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    New(Box<new::Arguments>),
    Check(Box<check::Arguments>),
    Simulate(Box<simulate::Arguments>),
    Analyze(Box<analyze::Arguments>),
    Compare(Box<compare::Arguments>),
    Calibrate(Box<calibrate::Arguments>),
    Map(Box<map::Arguments>),
    Export(Box<export::Arguments>),
    Convert(Box<convert::Arguments>),
    Materials(Box<materials::Arguments>),
    Schema(Box<schema::Arguments>),
    Completions(Box<completions::Arguments>),
}

impl Command {
    /// `program` describes the whole command line.
    pub(crate) fn run(self, program: fn() -> clap::Command) -> anyhow::Result<ExitCode> {
        match self {
            Self::New(arguments) => new::run(&arguments),
            Self::Check(arguments) => check::run(&arguments),
            Self::Simulate(arguments) => simulate::run(&arguments),
            Self::Analyze(arguments) => analyze::run(&arguments),
            Self::Compare(arguments) => compare::run(&arguments),
            Self::Calibrate(arguments) => calibrate::run(&arguments),
            Self::Map(arguments) => map::run(&arguments),
            Self::Export(arguments) => export::run(&arguments),
            Self::Convert(arguments) => convert::run(&arguments),
            Self::Materials(arguments) => materials::run(&arguments),
            Self::Schema(arguments) => schema::run(&arguments),
            Self::Completions(arguments) => completions::run(&arguments, program()),
        }
    }
}
