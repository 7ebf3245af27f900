//! `feixe completions`.

use std::{io::Write, process::ExitCode};

use crate::output;

/// Print a script that lets your shell complete Feixe's commands and flags
#[derive(clap::Args)]
#[command(after_help = "Example:\n  feixe completions bash > ~/.local/share/bash-completion/completions/feixe")]
pub(crate) struct Arguments {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub(crate) fn run(arguments: &Arguments, mut program: clap::Command) -> anyhow::Result<ExitCode> {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "feixe", &mut script);
    output::stream(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}
