//! Flags that mean the same in several commands, which take them in with `#[command(flatten)]`.

use std::path::{self, Path, PathBuf};

use analysis::Settings;
use anyhow::{Context, ensure};
use channel::Frequency;
use files::Outputs;
use library::{Error, Report, Scenario};

use crate::{cells, output, progress};

/// The choices that the metrics depend on.
#[derive(clap::Args)]
#[command(next_help_heading = "Metrics")]
pub(crate) struct MetricFlags {
    /// Take taps down to this far below the strongest [default: 30]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    threshold_db: Option<f64>,

    /// Give the coherence bandwidth at this correlation too, beside 0.9 and 0.7
    #[arg(long = "level", value_name = "LEVEL", value_delimiter = ',')]
    levels: Vec<f64>,

    /// Say whether a signal this wide, such as "20 MHz", fades flat or selectively
    #[arg(long, value_name = "FREQUENCY")]
    signal_bandwidth: Option<Frequency>,
}

/// What the figures of arrays depend on.
#[derive(clap::Args)]
#[command(next_help_heading = "Metrics")]
pub(crate) struct ArrayFlags {
    /// Give the capacity of arrays at this mean signal-to-noise ratio [default: 20]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    snr_db: Option<f64>,
}

impl ArrayFlags {
    /// `settings` with what the flags change.
    pub(crate) fn apply_to(&self, settings: Settings) -> anyhow::Result<Settings> {
        self.snr_db.into_iter().try_fold(settings, Settings::with_snr_db).context("--snr-db")
    }
}

impl MetricFlags {
    /// `settings` with what the flags change.
    pub(crate) fn apply_to(&self, mut settings: Settings) -> anyhow::Result<Settings> {
        if let Some(threshold_db) = self.threshold_db {
            settings = settings.with_threshold_db(threshold_db).context("--threshold-db")?;
        }
        for &level in &self.levels {
            settings = settings.with_level(level).context("--level")?;
        }
        if let Some(bandwidth) = self.signal_bandwidth {
            settings = settings.with_signal_bandwidth(bandwidth).context("--signal-bandwidth")?;
        }
        Ok(settings)
    }
}

/// Which of a scenario's links a job takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Links")]
pub(crate) struct LinkFlags {
    /// Only the links of this transmitter or array; may be repeated
    #[arg(long = "transmitter", value_name = "NAME")]
    transmitters: Vec<String>,

    /// Only the links of this receiver or array; may be repeated
    #[arg(long = "receiver", value_name = "NAME")]
    receivers: Vec<String>,
}

impl LinkFlags {
    /// The scenario with only the chosen links.
    pub(crate) fn narrow(&self, scenario: &Scenario) -> anyhow::Result<Scenario> {
        only(scenario, &self.transmitters, &self.receivers)
    }
}

/// Where the report and its figures go.
#[derive(clap::Args)]
#[command(next_help_heading = "Report")]
pub(crate) struct ReportFlags {
    /// Write a self-contained page with the results and their figures
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write every figure of the report into this folder, as SVG and as CSV
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

impl ReportFlags {
    pub(crate) fn is_wanted(&self) -> bool {
        self.report.is_some() || self.figures.is_some()
    }

    /// Refuses a name that cannot be written, before the work is done.
    pub(crate) fn check(&self, outputs: &Outputs) -> anyhow::Result<()> {
        self.figures.iter().try_for_each(|folder| expect_folder("--figures", folder))?;
        Ok(self.report.iter().try_for_each(|path| outputs.check(path))?)
    }

    /// Refuses to put the page where another result of the same run goes.
    pub(crate) fn keep_off(&self, other: &Path) -> anyhow::Result<()> {
        let place = |file: &Path| {
            let file = path::absolute(file).ok()?;
            let in_real_folder = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
            file.canonicalize().ok().or_else(in_real_folder).or(Some(file))
        };
        let is_same = self.report.as_ref().is_some_and(|report| place(report) == place(other));
        ensure!(!is_same, "{}: --report would replace the other output; give it a name of its own", other.display());
        Ok(())
    }

    /// Builds the report and writes it, if it is wanted.
    pub(crate) fn write(&self, build: impl FnOnce() -> Report) -> anyhow::Result<()> {
        if !self.is_wanted() {
            return Ok(());
        }
        progress::shared().begin("reporting", 0);
        let report = build();
        if let Some(folder) = &self.figures {
            let figures = report.save_figures(folder)?;
            output::note(format_args!("wrote {} into {}", cells::count(figures, "figure"), folder.display()));
        }
        if let Some(path) = &self.report {
            report.save(path)?;
            output::wrote(path);
        }
        Ok(())
    }
}

/// Refuses a file where a flag takes a folder.
pub(crate) fn expect_folder(flag: &str, path: &Path) -> anyhow::Result<()> {
    ensure!(!path.is_file(), "{}: this is a file; give {flag} a folder", path.display());
    Ok(())
}

/// The scenario with only the antennas that `--transmitter` and `--receiver` name.
pub(crate) fn only(scenario: &Scenario, transmitters: &[String], receivers: &[String]) -> anyhow::Result<Scenario> {
    scenario.only(transmitters, receivers).map_err(|error| match error {
        Error::UnknownName { kind, .. } => anyhow::Error::from(error).context(format!("--{kind}")),
        other => other.into(),
    })
}
