//! What `analyze` and `compare` both say of their sweeps.

use std::process::ExitCode;

use analysis::{Fading, Metric, Metrics};
use campaign::{Failure, Warning};

use crate::{cells, exit, output, table::Table};

/// More warnings of one kind than this are summed up.
const SHOWN_OF_A_KIND: usize = 2;

/// Prints the warnings, without repeating one kind for every sweep of a campaign.
pub(crate) fn warn<'a>(warnings: impl Iterator<Item = &'a Warning>) {
    let mut kinds: Vec<Vec<&Warning>> = Vec::new();
    // Each thing that was assumed or doubted is a kind of its own, whatever the numbers and names in it.
    let gist = |warning: &Warning| -> String {
        let words = warning.message.split('`').step_by(2).flat_map(str::chars).filter(char::is_ascii_lowercase);
        if ["assumption", "implausible"].contains(&warning.kind) { words.collect() } else { warning.kind.to_owned() }
    };
    for warning in warnings {
        let own = gist(warning);
        match kinds.iter_mut().find(|kind| gist(kind[0]) == own) {
            // A pulse or a reference serves many sweeps.
            Some(kind) if kind[0] == warning => {}
            Some(kind) => kind.push(warning),
            None => kinds.push(vec![warning]),
        }
    }
    for kind in kinds {
        let shown = if kind.len() > SHOWN_OF_A_KIND + 1 { SHOWN_OF_A_KIND } else { kind.len() };
        kind[..shown].iter().for_each(output::warn);
        if shown < kind.len() {
            output::warn(format_args!(
                "{} more sweeps have a warning of this kind; --json lists all",
                kind.len() - shown
            ));
        }
    }
}

/// Prints why some sweeps could not be used, and gives the exit status if there are any.
pub(crate) fn failed(failures: &[Failure], used: usize) -> Option<ExitCode> {
    failures.iter().for_each(output::error);
    if !failures.is_empty() && used > 0 {
        output::error(format_args!("{} of {} sweeps could not be used", failures.len(), failures.len() + used));
    }
    (!failures.is_empty()).then(exit::bad_input)
}

/// Adds a column for each metric.
pub(crate) fn with_columns(table: Table, metrics: &[Metric]) -> Table {
    metrics.iter().fold(table, |table, &metric| {
        let title = match metric {
            Metric::CoherenceBandwidth(level) => format!("Bc {level}"),
            Metric::MeanExcessDelay => "excess".to_owned(),
            Metric::RmsDelaySpread => "RMS spread".to_owned(),
            other => other.to_string(),
        };
        table.number(title, metric.unit())
    })
}

/// What the legends say of [`with_profile_columns`].
pub(crate) const PROFILE_LEGEND: &str =
    "PDP spread and decay are of the whole power delay profile, less any noise; a model is judged by those.";

/// Adds the columns of [`profile_cells`].
pub(crate) fn with_profile_columns(table: Table) -> Table {
    table.number("PDP spread", "ns").number("decay", "ns")
}

/// The delay spread and the decay time of the whole profile.
pub(crate) fn profile_cells(metrics: &Metrics) -> [String; 2] {
    [metrics.profile.rms_delay_spread_s, metrics.profile.decay_time_s].map(cells::nanoseconds)
}

/// The noise floor and the dynamic range.
pub(crate) fn noise_cells(metrics: &Metrics) -> [String; 2] {
    let noise = metrics.noise.as_ref();
    [cells::db(noise.map(|noise| noise.floor_db)), cells::db(noise.map(|noise| noise.dynamic_range_db))]
}

pub(crate) fn fading_word(fading: Option<Fading>) -> String {
    let word = match fading {
        Some(Fading::Flat) => "flat",
        Some(Fading::Selective) => "selectively",
        None => "-",
    };
    word.to_owned()
}
