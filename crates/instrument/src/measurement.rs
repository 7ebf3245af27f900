//! From files to the channel.

use std::path::{Path, PathBuf};

use channel::{Band, Response};

use crate::{
    Delay, Error, Interval, Options, Sweep, Warning,
    correct::{self, Corrected, Grid, gate},
    error::{fault, option},
    level::LevelUnit,
    options::expand,
    warning::warning,
};

/// One link as it was measured, corrected and on a uniform grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    responses: Vec<Response>,
    template: Option<Response>,
    has_phase: bool,
    is_profile: bool,
    unit: LevelUnit,
    parameter: String,
    format: &'static str,
    columns: String,
    gate: Option<Interval<Delay>>,
    ungated: Option<Vec<Response>>,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
}

/// Reads one link's files, joins and averages them, and removes the measuring system.
///
/// Files on the same frequencies are repeats, and others are adjacent sub-bands. A path may be a
/// pattern with `*` and `?`. Only the points inside `within` are kept, and they must be evenly spaced.
pub fn load(files: &[PathBuf], options: &Options, within: Option<Band>) -> Result<Measurement, Error> {
    let (Corrected { mut sweep, template, ungated }, files) = corrected(files, options, within, Grid::Uniform)?;
    let band = sweep.band().map_err(|error| fault!("{error}").in_file(&files[0]))?;
    if sweep.unit != LevelUnit::RATIO {
        let (unit, generator, reference) = (sweep.unit(), option("generator_dbm"), option("reference"));
        warning!(
            sweep.warnings,
            AbsoluteLevel,
            "the levels are in {unit}, so the power is what was received, not the channel's gain; \
             set {generator} or {reference}"
        );
    }
    let responses = |repeats: Vec<_>| repeats.into_iter().map(|values| Response::new(band, values)).collect();
    Ok(Measurement {
        is_profile: sweep.is_profile(),
        columns: sweep.columns,
        responses: responses(sweep.repeats),
        template: template.map(|values| Response::new(band, values)),
        has_phase: sweep.has_phase,
        unit: sweep.unit,
        parameter: sweep.parameter,
        format: sweep.format,
        gate: options.gate,
        ungated: ungated.map(responses),
        warnings: sweep.warnings.list,
        files,
    })
}

/// Like [`load`], but it keeps frequencies that are not evenly spaced, and refuses what has no true H(f).
pub fn read(files: &[PathBuf], options: &Options) -> Result<Sweep, Error> {
    corrected(files, options, None, Grid::Any).map(|(corrected, _)| corrected.sweep)
}

/// Every file that [`load`] or [`read`] would open, the reference and the pulse too.
pub fn inputs(files: &[PathBuf], options: &Options) -> Vec<PathBuf> {
    let paths =
        files.iter().chain([&options.reference, &options.pulse].into_iter().flatten().flat_map(|files| files.iter()));
    paths.flat_map(|path| expand(std::slice::from_ref(path)).unwrap_or_default()).collect()
}

fn corrected(
    paths: &[PathBuf],
    options: &Options,
    within: Option<Band>,
    grid: Grid,
) -> Result<(Corrected, Vec<PathBuf>), Error> {
    let Some(name) = paths.first() else {
        return Err(fault!("no file is named; give a sweep's file").in_file(Path::new("measurement")));
    };
    options.check().map_err(|error| fault!("{error}").in_file(name))?;
    let files = expand(paths)?;
    Ok((correct::channel(name, &files, options, within, grid)?, files))
}

impl Measurement {
    /// The frequencies.
    pub fn band(&self) -> Band {
        self.responses[0].band()
    }

    /// One response, or several repeats whose delay profiles are to be averaged.
    pub fn responses(&self) -> &[Response] {
        &self.responses
    }

    /// The shape that the measuring system left in the responses, with unit mean power and no delay.
    pub fn template(&self) -> Option<&Response> {
        self.template.as_ref()
    }

    /// Whether the delays are known, as they are if the phase was measured. If not, the responses are real.
    pub fn has_phase(&self) -> bool {
        self.has_phase
    }

    /// Whether only a power delay profile was measured. The responses are then stand-ins with that mean profile:
    /// their power, delays and correlation hold, but not their fading over frequency.
    pub fn is_profile(&self) -> bool {
        self.is_profile
    }

    /// The unit of the levels: `dB` for a ratio, or `dBm`, `dBuV` and the like.
    pub fn unit(&self) -> &'static str {
        self.unit.name
    }

    /// Whether the levels are the channel's gain, and so comparable with a simulation's.
    pub fn is_ratio(&self) -> bool {
        self.unit == LevelUnit::RATIO
    }

    /// The trace's name, such as `S21`.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The format that was recognised.
    pub fn format(&self) -> &'static str {
        self.format
    }

    /// The columns or arrays that were read, as [`Sweep::columns`] gives them.
    pub fn columns(&self) -> &str {
        &self.columns
    }

    /// The responses before they were gated, if they were. Only these still show the noise.
    pub fn ungated(&self) -> Option<&[Response]> {
        self.ungated.as_deref()
    }

    /// Another response, such as a simulated one, put through this measurement's gate if it has one.
    pub fn gated(&self, response: &Response) -> Response {
        let mut gated = response.clone();
        if let Some(delays) = self.gate {
            gate::keep(gated.values_mut(), response.band().delay_window_s(), delays);
        }
        gated
    }

    /// What was assumed or mended, and what looks wrong.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The sweeps' files, with patterns expanded.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}
