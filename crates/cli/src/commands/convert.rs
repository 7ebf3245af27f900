//! `feixe convert`.

use std::{path::PathBuf, process::ExitCode};

use anyhow::{Context, bail};
use files::Outputs;
use instrument::{Format, Options, Sweep};

use crate::output;

const EXAMPLES: &str = "Examples:
  feixe convert trace.dat trace.csv
  feixe convert 'r1_*.s2p' r1.mat --reference thru.s2p --average coherent
  feixe convert bare.txt bare.s2p --columns ghz,re,im";

/// Rewrite a sweep as Touchstone, CSV, NumPy or MATLAB, with any corrections applied
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The sweep as the instrument saved it. Several files are repeats or adjacent sub-bands
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The file to write: .s2p, .s1p, .csv, .npz or .mat. `-` prints CSV
    out: PathBuf,

    /// The format to write, if not that of OUT's extension
    #[arg(long, ignore_case = true)]
    format: Option<Format>,

    #[command(flatten)]
    reading: Options,
}

pub(crate) fn run(Arguments { files, out, format, reading }: &Arguments) -> anyhow::Result<ExitCode> {
    let is_printed = out.as_os_str() == "-";
    let format = format.or(Format::of(out)).or(is_printed.then_some(Format::Csv)).with_context(|| {
        format!("{}: the name does not say what to write; end it in .s2p, .s1p, .csv, .npz or .mat", out.display())
    })?;
    let outputs = Outputs::protecting(instrument::inputs(files, reading));
    outputs.check(out)?;
    // A shell expands `convert *.s2p` so that the last measurement stands where the output should.
    if files.len() > 1 && out.exists() && files.iter().all(|file| file.extension() == out.extension()) {
        bail!("{}: this looks like one more input; name a new file for the output, or remove it first", out.display());
    }

    let sweep = instrument::read(files, reading)?;
    sweep.warnings().iter().for_each(output::warn);
    if let Some(reason) = sweep.misfit(format) {
        bail!("{}: {reason}", out.display());
    }
    output::note(summary(&sweep));
    if is_printed {
        output::stream(|out| sweep.write(out, format, ""))?;
    } else {
        let source = files[0].file_name().unwrap_or_default().display();
        let others = if files.len() > 1 { " and others" } else { "" };
        let comment = format!("Converted by Feixe from {} of {source}{others}", sweep.parameter());
        outputs.write_with(out, |file| sweep.write(file, format, &comment))?;
        output::wrote(out);
    }
    Ok(ExitCode::SUCCESS)
}

fn summary(sweep: &Sweep) -> String {
    let phase = if sweep.has_phase() { "with" } else { "without" };
    let columns = if sweep.columns().is_empty() { String::new() } else { format!(", from {}", sweep.columns()) };
    format!("read {} ({}): {sweep}, in {} {phase} phase{columns}", sweep.parameter(), sweep.format(), sweep.unit())
}
