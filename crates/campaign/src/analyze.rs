//! The metrics of sweep files.

use std::path::PathBuf;

use analysis::{Analysis, Settings};
use channel::Band;
use rayon::prelude::*;
use serde::Serialize;

use crate::{
    Failure, Progress, Warning,
    measured::{analyzer_for, input_of, label, sort_out},
};

/// The metrics of some sweeps.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Analyses {
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// The sweeps that were read, in the order given.
    pub sweeps: Vec<AnalyzedSweep>,
    /// Those that were not.
    pub failures: Vec<Failure>,
}

/// The metrics of one link's sweeps.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AnalyzedSweep {
    /// Its file, or its files in a few words.
    pub file: String,
    /// The format that was recognised.
    pub format: &'static str,
    /// The trace that was read.
    pub parameter: String,
    /// Its columns or arrays, and what each was taken as. It is empty where the format fixes them.
    pub columns: String,
    /// The frequencies that were analysed.
    pub band: Band,
    /// The unit of its levels: `dB`, or an absolute one such as `dBm` if nothing made them a ratio.
    pub unit: String,
    /// The metrics, and the curves behind them.
    #[serde(flatten)]
    pub analysis: Analysis,
    /// What may spoil them.
    pub warnings: Vec<Warning>,
}

/// Reads and analyses some links. Each is a list of files or patterns: repeats, or parts of the band.
pub fn analyze(
    links: &[Vec<PathBuf>],
    options: &instrument::Options,
    settings: &Settings,
    progress: &Progress,
) -> Analyses {
    progress.begin("analysing", links.len());
    let one = |files: &Vec<PathBuf>| {
        let file = label(files);
        let sweep = progress.time("reading", || instrument::load(files, options, None));
        let outcome = sweep.map_err(|error| Failure { file: file.clone(), message: error.to_string() }).map(|sweep| {
            let analysis = progress.time("metrics", || analyzer_for(&sweep, settings).analyze(input_of(&sweep)));
            let warnings = Warning::all_of(&file, &sweep, &analysis);
            AnalyzedSweep {
                file,
                format: sweep.format(),
                parameter: sweep.parameter().to_owned(),
                columns: sweep.columns().to_owned(),
                band: sweep.band(),
                unit: sweep.unit().to_owned(),
                analysis,
                warnings,
            }
        });
        progress.advance();
        outcome
    };
    let (sweeps, failures) = sort_out(links.par_iter().map(one).collect());
    Analyses { settings: settings.clone(), sweeps, failures }
}
