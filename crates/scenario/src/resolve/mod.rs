//! From what was typed to what is valid.

mod antennas;
mod elements;
mod measurements;
mod positions;
mod settings;
mod spot;
mod table;
mod terminals;

use std::path::Path;

use antennas::Catalogue;
use raytrace::{Clutter, Scene};
use terminals::Terminals;

use crate::{
    blocks::{self, Storeys},
    clutter,
    context::Context,
    limits::MAX_TEXT_MB,
    palette::Palette,
    scenario::{Origins, Scenario},
    source::{Error, Key, Problem, Source, read_document},
};

impl Scenario {
    /// Reads and validates a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let unreadable = |error: files::ReadError| Error::new(vec![Problem::in_file(path, error.reason().to_owned())]);
        let bytes = files::read_bytes(path, MAX_TEXT_MB).map_err(unreadable)?;
        let (text, note) = files::decode_with_note(bytes, path);
        let mut scenario = Self::parse(text, path)?;
        scenario.notes.extend(note);
        Ok(scenario)
    }

    /// Validates a scenario's text. `path` names it in messages, and other files are sought from its folder.
    pub fn parse(text: impl Into<String>, path: impl AsRef<Path>) -> Result<Self, Error> {
        scenario(Source { path: path.as_ref().to_owned(), text: text.into() })
    }
}

fn scenario(source: Source) -> Result<Scenario, Error> {
    let (document, damage) = read_document(&source)?;
    let cx = &mut Context::new(source.folder(), &damage);

    let band = settings::band(&document.band, cx);
    let mut palette = Palette::new(&document.materials, band, cx);
    let storeys = Storeys::new(&document.building, cx);
    let (mut surfaces, surface_origins, zones) = blocks::surfaces(&document, &storeys, &mut palette, cx);
    let materials = palette.finish(&mut surfaces, cx);

    let catalogue = Catalogue::new(&document.antennas, band, cx);
    let Terminals { mut ends, arrays, origins, listed } = terminals::terminals(&document, &catalogue, &storeys, cx);
    terminals::correct(&document.corrections, &mut ends, cx);
    let [transmitters, receivers] = ends;
    let (measurements, measurement_origins) =
        measurements::measurements(&document, &transmitters, &receivers, &arrays, listed, cx).into_iter().unzip();
    let limits = settings::limits(&document.solver, cx);
    let cutoff_db = settings::cutoff_db(&document.solver, cx);
    let scattering = settings::scattering(&document.scattering, cx);
    let system = settings::system(&document.system, cx);
    let noise_floor_db =
        cx.within(&Key::top("system"), "noise_floor_dbm", document.system.noise_floor_dbm, settings::GAIN_DB);
    let mut clutter =
        Clutter::everywhere(clutter::share(&Key::default(), document.clutter.as_ref(), cx).unwrap_or(0.0));
    clutter.zones = zones;
    let solver = &document.solver;
    let sets_limits = solver.max_interactions.or(solver.max_reflections).or(solver.max_transmissions).is_some();
    let tolerances = settings::tolerances(&document.tolerances, cx);
    let calibration = settings::calibration(&document.calibration, &materials, cx);

    let (mistakes, notes, files_read) =
        (std::mem::take(&mut cx.mistakes), std::mem::take(&mut cx.notes), std::mem::take(&mut cx.files_read));
    let doubts = std::mem::take(&mut cx.doubts);
    let problems = damage.with(&source, mistakes);
    if !problems.is_empty() {
        return Err(Error::new(problems));
    }
    let scene = Scene::new(surfaces, materials)
        .and_then(|scene| scene.with_clutter(clutter))
        .map_err(|error| Error::new(vec![Problem::in_file(&source.path, error.to_string())]))?;
    Ok(Scenario {
        name: document
            .name
            .filter(|name| !name.trim().is_empty())
            .unwrap_or_else(|| source.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()),
        band: band.unwrap_or_default(),
        limits,
        remainder: solver.remainder,
        trace_each_element: solver.trace_each_element,
        arrays,
        sets_limits,
        noise_floor_db,
        cutoff_db,
        scattering,
        scene,
        transmitters,
        receivers,
        measurements,
        system,
        tolerances,
        calibration,
        notes,
        source,
        origins: Origins { surfaces: surface_origins, terminals: origins, measurements: measurement_origins },
        doubts,
        files_read,
    })
}
