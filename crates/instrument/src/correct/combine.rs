//! Several files as one sweep: repeats and adjacent sub-bands.

use std::path::{Path, PathBuf};

use channel::{Complex64, power_to_db};

use crate::{
    Average, Error, Options, Sweep,
    error::{Fault, fault, option},
    grid, limits,
    read::{self, Purpose},
    sweep::Sounding,
    warning::{Warnings, warning},
};

/// Reads at least one file. Sweeps on the same frequencies become repeats, and the others are joined.
pub(super) fn files(name: &Path, files: &[PathBuf], options: &Options, purpose: Purpose) -> Result<Sweep, Error> {
    let mut warnings = Warnings::about(name);
    let mut bands: Vec<(Sweep, &Path)> = Vec::new();
    let mut numbers = 0;
    for path in files {
        for mut sweep in read::file(path, options, purpose)? {
            numbers += 2 * sweep.hz.len() * sweep.repeats.len();
            limits::at_most(limits::MAX_NUMBERS, numbers, "numbers in a measurement").map_err(|f| f.in_file(path))?;
            warnings.absorb(std::mem::take(&mut sweep.warnings.list));
            if let Some((first, first_path)) = bands.first() {
                check_alike(&sweep, first, first_path).map_err(|fault| fault.in_file(path))?;
            }
            let is_repeat = |band: &Sweep| band.hz.len() == sweep.hz.len() && grid::is_same(&band.hz, &sweep.hz);
            match bands.iter_mut().find(|(band, _)| is_repeat(band)) {
                Some((band, _)) => band.repeats.append(&mut sweep.repeats),
                None => bands.push((sweep, path)),
            }
        }
    }
    if options.average == Some(Average::Coherent) {
        bands.iter_mut().filter(|(band, _)| !band.is_profile()).for_each(|(band, _)| average(band, &mut warnings));
    }
    bands.sort_by(|(a, _), (b, _)| a.hz[0].total_cmp(&b.hz[0]));
    let mut bands = bands.into_iter();
    let (mut whole, mut below) = bands.next().ok_or_else(|| fault!("no file is named").in_file(name))?;
    for (band, path) in bands {
        join(&mut whole, &band, below).map_err(|fault| fault.in_file(path))?;
        below = path;
    }
    whole.warnings = warnings;
    Ok(whole)
}

fn check_alike(sweep: &Sweep, first: &Sweep, first_path: &Path) -> Result<(), Fault> {
    let kind = |sweep: &Sweep| {
        let phase = if sweep.has_phase && !sweep.is_profile() { "with phase" } else { "without phase" };
        let domain = match sweep.sounding {
            Sounding { record: Some(_), .. } => " against delay",
            Sounding { is_baseband: true, .. } => " at baseband",
            _ => "",
        };
        format!("{} {phase}{domain}", sweep.unit())
    };
    if kind(sweep) == kind(first) {
        return Ok(());
    }
    let (this, that, other) = (kind(sweep), kind(first), first_path.display());
    Err(fault!("this sweep is in {this}, but {other} is in {that}; combine only sweeps of one kind"))
}

/// Replaces the repeats by their mean: of the complex values, or of the powers where there is no phase.
fn average(sweep: &mut Sweep, warnings: &mut Warnings) {
    let count = sweep.repeats.len() as f64;
    let at = |index: usize| sweep.repeats.iter().map(move |values| values[index]);
    let power_at = |index| at(index).map(|value| value.norm_sqr()).sum::<f64>() / count;
    let mean_at =
        |index| if sweep.has_phase { at(index).sum::<Complex64>() / count } else { power_at(index).sqrt().into() };
    let mean: Vec<Complex64> = (0..sweep.hz.len()).map(mean_at).collect();
    let loss_db =
        power_to_db((0..mean.len()).map(power_at).sum::<f64>() / mean.iter().map(Complex64::norm_sqr).sum::<f64>());
    if loss_db > 1.0 {
        warning!(
            warnings,
            Drift,
            "the coherent mean is {:.1} dB weaker than the sweeps; unless that was noise, the phase drifted or \
             something moved, so set {} to profiles",
            loss_db.min(99.0),
            option("average")
        );
    }
    sweep.repeats = vec![mean];
}

/// Appends the part of `above` that lies above `whole`.
fn join(whole: &mut Sweep, above: &Sweep, below: &Path) -> Result<(), Fault> {
    let end_hz = whole.ends_hz().1 + grid::slack(&above.hz);
    let shared = above.hz.partition_point(|&hz| hz <= end_hz);
    let (extent, points, below) = (above.extent(), above.hz.len(), below.display());
    if 2 * shared > points || above.hz[0] <= whole.hz[0] {
        return Err(fault!(
            "its {points} points from {extent} neither repeat nor continue those of {below}; \
             check that both files are whole and belong to one link"
        ));
    }
    if above.repeats.len() != whole.repeats.len() {
        let (here, there, average) = (above.repeats.len(), whole.repeats.len(), option("average"));
        return Err(fault!(
            "this sub-band has {here} sweeps and that of {below} has {there}; give each as many, or set {average} to coherent"
        ));
    }
    whole.hz.extend(&above.hz[shared..]);
    for (values, more) in whole.repeats.iter_mut().zip(&above.repeats) {
        values.extend(&more[shared..]);
    }
    Ok(())
}
