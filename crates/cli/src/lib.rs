//! The command line of Feixe: arguments, tables, progress and exit codes.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     cli::main()
//! }
//! ```

mod arrays;
mod commands;
mod exit;
mod findings;
mod flags;
mod input;
mod output;
mod progress;
mod statistics;
mod table;

use std::{ffi::OsString, process::ExitCode};

use anyhow::Context;
use clap::{CommandFactory, Parser, builder::RangedU64ValueParser};
use report::cells;

const MAX_THREADS: u64 = 1024;

/// Predicts a room's wideband radio channel and compares it with measured sweeps.
#[derive(Parser)]
#[command(name = "feixe", version, max_term_width = 110, after_help = EXAMPLE)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,

    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = GENERAL)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    threads: Option<usize>,

    /// Print the time that each stage took, on standard error
    #[arg(long, global = true, help_heading = GENERAL)]
    timings: bool,

    /// Print no notes and no progress; warnings and errors remain
    #[arg(long, short, global = true, help_heading = GENERAL)]
    quiet: bool,
}

const GENERAL: &str = "General options";

const EXAMPLE: &str = "\
Example:
  feixe new lab
  feixe compare lab/room.toml --report lab/report.html

Exit status: 0 on success, 1 when a tolerance that you set is exceeded, 2 for bad input or usage.";

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    run(std::env::args_os())
}

/// Runs a command line whose first word is the program. It sets up the process's threads and signals, and ends the
/// process on bad usage, so it is called once.
pub fn run(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let Arguments { command, threads, timings, quiet } = Arguments::parse_from(words);
    files::clean_up_on_interrupt();
    if quiet {
        output::silence_notes();
    } else {
        progress::show_on_terminal();
    }
    let result = start_threads(threads).and_then(|()| command.run(Arguments::command));
    progress::finish();
    if timings {
        output::aside(&progress::timings());
    }
    result.unwrap_or_else(|error| {
        output::error(format_args!("{error:#}"));
        exit::bad_input()
    })
}

fn start_threads(threads: Option<usize>) -> anyhow::Result<()> {
    // This thread is one of them, since waking another for each step takes longer than a small job.
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .use_current_thread()
        .build_global()
        .context("the system would not start the threads; lower --threads")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_do_not_clash() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn every_example_in_the_help_is_valid_usage() {
        let program = Arguments::command();
        for command in program.get_subcommands().chain([&program]) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  feixe ")).collect();
            assert!(!examples.is_empty(), "`{}` has no example", command.get_name());
            for example in examples {
                let parsed = Arguments::try_parse_from(example.split_whitespace().take_while(|&word| word != ">"));
                assert_eq!(parsed.err().map(|error| error.to_string()), None, "{example}");
            }
        }
    }
}
