use std::{
    f64::consts::TAU,
    fs,
    io::{Cursor, Write},
    path::{Path, PathBuf},
};

use channel::{Band, Complex64, Response, db_to_amplitude};
use clap::Parser;
use instrument::{Error, Format, Measurement, Options, Sweep, Warning, WarningKind};

/// A scratch folder.
pub(crate) struct Bench(tempfile::TempDir);

impl Bench {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, content).unwrap();
        path
    }

    pub(crate) fn save(&self, name: &str, response: &Response) {
        self.write(name, bytes(&response.into(), Format::of(Path::new(name)).unwrap()));
    }

    /// Reads a file with this content.
    pub(crate) fn read(&self, name: &str, content: impl AsRef<[u8]>, flags: &str) -> Result<Sweep, Error> {
        instrument::read(&[self.write(name, content)], &options(flags).relative_to(self.0.path()))
    }

    /// Loads the files whose names are given with spaces between.
    pub(crate) fn load(&self, names: &str, flags: &str) -> Result<Measurement, Error> {
        let paths: Vec<_> = names.split(' ').map(|name| self.0.path().join(name)).collect();
        instrument::load(&paths, &options(flags).relative_to(self.0.path()), None)
    }
}

pub(crate) fn options(flags: &str) -> Options {
    #[derive(Parser)]
    struct Command {
        #[command(flatten)]
        options: Options,
    }
    if flags.is_empty() {
        return Options::default();
    }
    Command::try_parse_from(std::iter::once("test").chain(flags.split(' '))).unwrap().options
}

pub(crate) fn bytes(sweep: &Sweep, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    sweep.write(&mut bytes, format, "Synthetic").unwrap();
    bytes
}

const FOLDERS: [&str; 2] = ["tests/fixtures", "tests/saved"];

/// A file in one of the [`FOLDERS`].
pub(crate) struct Fixture {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// What it leaves to the user.
    pub(crate) flags: &'static str,
}

impl Fixture {
    pub(crate) fn all() -> Vec<Self> {
        let entries = FOLDERS.map(|folder| fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap());
        let names = entries.into_iter().flatten().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names.iter().filter(|name| name.starts_with(char::is_lowercase)).map(|name| Self::named(name)).collect()
    }

    pub(crate) fn named(name: &str) -> Self {
        let read = |folder: &&str| fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name)).ok();
        let bytes = FOLDERS.iter().find_map(read).unwrap();
        Self { name: name.to_owned(), bytes, flags: if name == "keysight_ena.csv" { "--columns hz,db" } else { "" } }
    }

    pub(crate) fn text(&self) -> Option<String> {
        let is_binary = ["matlab", "numpy", "hdf5", "workbook"].iter().any(|kind| self.name.starts_with(kind));
        (!is_binary).then(|| files::decode(self.bytes.clone()))
    }
}

/// Whether a sweep is the one that the fixtures hold.
pub(crate) fn is_the_fixture(sweep: &Sweep) -> bool {
    let is_right = |((k, frequency), value): ((u8, channel::Frequency), &Complex64)| {
        let k = f64::from(k);
        let phase = if sweep.has_phase() { (170.0 - 47.0 * k).to_radians() } else { 0.0 };
        let expected = Complex64::from_polar(db_to_amplitude(-40.0 - 0.75 * k), phase);
        frequency.hz() == 950e6 + 10e6 * k && (value / expected - 1.0).norm() < 3e-5
    };
    sweep.values().len() == 12 && (0..).zip(sweep.frequencies()).zip(sweep.values()).all(is_right)
}

/// Echoes, each a delay in nanoseconds and an amplitude.
pub(crate) fn echoes(band: Band, echoes: &[(f64, f64)]) -> Response {
    let echo = |hz: f64, &(delay_ns, size): &(f64, f64)| Complex64::from_polar(size, -TAU * hz * delay_ns * 1e-9);
    Response::from_fn(band, |frequency| echoes.iter().map(|one| echo(frequency.hz(), one)).sum())
}

pub(crate) fn band(start_mhz: f64, stop_mhz: f64, points: usize) -> Band {
    let [start, stop] = [start_mhz, stop_mhz].map(|mhz| channel::Frequency::from_hz(mhz * 1e6));
    Band::new(start, stop, points).unwrap()
}

/// The largest difference at any frequency, in decibels below the expected response's mean power.
pub(crate) fn worst_error_db(found: &Response, expected: &Response) -> f64 {
    assert_eq!(found.band(), expected.band());
    let errors = found.values().iter().zip(expected.values()).map(|(a, b)| (a - b).norm_sqr());
    channel::power_to_db(errors.fold(0.0, f64::max) / expected.mean_power())
}

#[track_caller]
pub(crate) fn assert_warns(warnings: &[Warning], kind: WarningKind, words: &str) {
    assert!(warnings.iter().any(|warning| warning.kind == kind && warning.message.contains(words)), "{warnings:#?}");
}

#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, Error>, words: &str) {
    let Err(error) = result else { panic!("it was read, though `{words}` was expected") };
    assert!(error.to_string().contains(words), "`{words}` is not in: {error}");
}

pub(crate) fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
