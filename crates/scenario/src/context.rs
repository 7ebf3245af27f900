//! What every step of validation shares: the mistakes so far, and the files that were read.

use std::{
    fmt::Display,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use raytrace::Point;

use crate::{
    geometry::SAME_M,
    limits::{MAX_COORDINATE_M, MAX_LENGTH_M, MAX_NAME_CHARS, MAX_PROBLEMS},
    source::{Damage, Key, unknown},
};

/// A step that finds a mistake notes it here and goes on with what it can, returning `None` for what it cannot.
pub(crate) struct Context<'a> {
    folder: &'a Path,
    damage: &'a Damage,
    pub(crate) mistakes: Vec<(Key, String)>,
    pub(crate) doubts: Vec<(Key, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) files_read: Vec<PathBuf>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(folder: &'a Path, damage: &'a Damage) -> Self {
        Self { folder, damage, mistakes: Vec::new(), doubts: Vec::new(), notes: Vec::new(), files_read: Vec::new() }
    }

    pub(crate) fn folder(&self) -> &'a Path {
        self.folder
    }

    pub(crate) fn mistake(&mut self, key: &Key, message: impl Display) {
        // A repeated block repeats its mistake.
        if self.mistakes.len() < MAX_PROBLEMS && !self.mistakes.iter().any(|(other, _)| other == key) {
            self.mistakes.push((key.clone(), message.to_string()));
        }
    }

    pub(crate) fn refuse<T>(&mut self, key: &Key, message: impl Display) -> Option<T> {
        self.mistake(key, message);
        None
    }

    pub(crate) fn accept<T>(&mut self, key: &Key, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.mistake(key, error)).ok()
    }

    /// Refuses a name, unless what bore it has been reported and left out.
    pub(crate) fn unknown<T>(
        &mut self,
        key: &Key,
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Option<T> {
        if self.damage.lost(name) || self.mistakes.len() >= MAX_PROBLEMS {
            return None;
        }
        self.refuse(key, unknown(kind, name, known))
    }

    /// The value of `field` in `table`, if it is given and in range.
    pub(crate) fn within<T: PartialOrd + Display>(
        &mut self,
        table: &Key,
        field: &'static str,
        value: Option<T>,
        range: RangeInclusive<T>,
    ) -> Option<T> {
        let value = value?;
        if range.contains(&value) {
            return Some(value);
        }
        let (low, high) = range.into_inner();
        self.refuse(&table.field(field), format!("`{field}` is {value}; give a value from {low} to {high}"))
    }

    /// A width, height or other size, if it is given and in range.
    pub(crate) fn length(&mut self, table: &Key, field: &'static str, value: Option<f64>) -> Option<f64> {
        self.within(table, field, value, SAME_M..=MAX_LENGTH_M)
    }

    /// An angle in radians, or zero.
    pub(crate) fn angle(&mut self, table: &Key, field: &'static str, degrees: Option<f64>) -> f64 {
        self.within(table, field, degrees, -360.0..=360.0).unwrap_or(0.0).to_radians()
    }

    pub(crate) fn name<'n>(&mut self, table: &Key, name: &'n str) -> Option<&'n str> {
        if !name.trim().is_empty() && name.chars().nth(MAX_NAME_CHARS).is_none() {
            return Some(name);
        }
        self.refuse(&table.field("name"), format!("give a `name` of 1 to {MAX_NAME_CHARS} characters"))
    }

    /// Warns of something in an imported file that is probably not meant.
    pub(crate) fn doubt(&mut self, key: &Key, message: impl Display) {
        let doubt = (key.clone(), message.to_string());
        if !self.doubts.contains(&doubt) && self.doubts.len() < MAX_PROBLEMS {
            self.doubts.push(doubt);
        }
    }

    pub(crate) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) && self.notes.len() < MAX_PROBLEMS {
            self.notes.push(note);
        }
    }

    /// The path of a file that the scenario names and that is about to be read.
    pub(crate) fn input(&mut self, name: &str) -> PathBuf {
        let path = files::path_from(self.folder, Path::new(name));
        self.files_read.push(path.clone());
        path
    }

    /// The text of a file that holds names.
    pub(crate) fn read_text(&mut self, key: &Key, path: &Path, limit_mb: u64) -> Option<String> {
        let bytes = self.accept(key, files::read_bytes(path, limit_mb))?;
        Some(self.decode(path, bytes))
    }

    /// The text in the bytes of such a file, with a note if its code page is a guess.
    pub(crate) fn decode(&mut self, path: &Path, bytes: Vec<u8>) -> String {
        let (text, note) = files::decode_with_note(bytes, path);
        note.into_iter().for_each(|note| self.note(note));
        text
    }

    pub(crate) fn is_clean(&self) -> bool {
        self.mistakes.is_empty() && self.damage.is_none()
    }

    pub(crate) fn point(&mut self, key: &Key, point: Point) -> Option<Point> {
        if point.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE_M) {
            return Some(point);
        }
        self.refuse(key, format!("this lies over the limit of {MAX_COORDINATE_M:e} m from the origin; give metres"))
    }
}
