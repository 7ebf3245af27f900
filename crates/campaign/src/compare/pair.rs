//! Two sweep files against each other.

use std::{path::Path, slice};

use analysis::Settings;

use super::{CompareError, ComparedLink, Comparison, Offset, Summary, sides::Sides, verdict};
use crate::{
    Failure, Warning,
    measured::{analyzer_for, input_of},
};

/// Compares two sweeps over the band that they share. The `first` takes the simulation's place.
pub fn compare_files(
    first: &Path,
    second: &Path,
    options: &instrument::Options,
    settings: &Settings,
) -> Result<Comparison, CompareError> {
    let load = |path: &Path, within| {
        instrument::load(slice::from_ref(&path.to_owned()), options, within)
            .map_err(|error| Failure { file: path.display().to_string(), message: error.to_string() })
    };
    let whole_first = load(first, None)?;
    let second_sweep = load(second, Some(whole_first.band()))?;
    let first_sweep =
        if second_sweep.band() == whole_first.band() { whole_first } else { load(first, Some(second_sweep.band()))? };

    let magnitude_only = !(first_sweep.has_phase() && second_sweep.has_phase());
    let [simulated, measured] = [&first_sweep, &second_sweep]
        .map(|sweep| analyzer_for(sweep, settings).analyze(input_of(sweep).magnitude_only(magnitude_only)));
    let [first, second] = [first, second].map(|path| path.display().to_string());
    let warnings =
        [Warning::all_of(&first, &first_sweep, &simulated), Warning::all_of(&second, &second_sweep, &measured)];
    let sides = Sides { simulated, measured, alignment_s: None };
    let mut link = ComparedLink::without_geometry(second_sweep.band(), sides);
    (link.file, link.warnings) = (second.clone(), warnings.concat());

    let links = vec![link];
    let mut summary = Summary::new(&links, settings, None, Offset::common_to(&links), Vec::new());
    summary.verdict = verdict::of_files(&summary);
    let name = format!("{first} against {second}");
    let settings = settings.clone();
    Ok(Comparison {
        name,
        settings,
        summary,
        links,
        arrays: Vec::new(),
        failures: Vec::new(),
        cut_off_share: None,
        warnings: Vec::new(),
    })
}
