//! Ties each measurement to its link, and validates the options for reading it.

use std::{
    collections::HashMap,
    ops::{Range, RangeInclusive},
};

use instrument::Options;

use super::{elements, table::Listed};
use crate::{
    context::Context,
    scenario::{Device, Link, Measurement, Terminal},
    source::{Key, of_value, unknown},
    typed,
};

/// Finds terminals by name.
struct Directory<'a> {
    kind: &'static str,
    terminals: &'a [Terminal],
    indices: HashMap<&'a str, usize>,
    arrays: &'a [Device],
}

impl<'a> Directory<'a> {
    fn new(kind: &'static str, terminals: &'a [Terminal], arrays: &'a [Device]) -> Self {
        let indices = terminals.iter().enumerate().map(|(index, terminal)| (terminal.name.as_str(), index)).collect();
        Self { kind, terminals, indices, arrays }
    }

    /// Like [`Self::find`], but the name of an array stands for all its elements.
    fn find_all(&self, table: &Key, name: Option<&str>, cx: &mut Context) -> Option<Range<usize>> {
        let is_meant = |array: &&Device| match name {
            Some(name) => !self.indices.contains_key(name) && array.name == name,
            None => array.elements.len() == self.terminals.len(),
        };
        let array = self.arrays.iter().find(is_meant).map(|array| array.elements.clone());
        array.or_else(|| self.find(table, name, cx).map(|index| index..index + 1))
    }

    fn find(&self, table: &Key, name: Option<&str>, cx: &mut Context) -> Option<usize> {
        let Self { kind, terminals, indices, .. } = self;
        match name {
            Some(name) => indices.get(name).copied().or_else(|| {
                cx.unknown(&table.field(*kind), kind, name, terminals.iter().map(|terminal| &terminal.name))
            }),
            None if terminals.len() == 1 => Some(0),
            None => cx.refuse(table, format!("there are {} {kind}s; add `{kind}` to say which one", terminals.len())),
        }
    }

    /// Like [`Self::find`], for a row of a CSV table.
    fn find_listed(&self, name: Option<&str>) -> Result<usize, String> {
        let Self { kind, terminals, indices, .. } = self;
        match name {
            Some(name) => {
                indices.get(name).copied().ok_or_else(|| unknown(kind, name, terminals.iter().map(|it| &it.name)))
            }
            None if terminals.len() == 1 => Ok(0),
            None => Err(format!("there are {} {kind}s; add a column `{kind}` to say which one", terminals.len())),
        }
    }
}

/// The keys that say whether a sweep's level and its timing are known.
const CERTAINTIES: [&str; 2] = ["level", "timing"];
const LEVEL_DB: RangeInclusive<f64> = -300.0..=300.0;

pub(super) fn measurements(
    document: &typed::Document,
    transmitters: &[Terminal],
    receivers: &[Terminal],
    arrays: &[Vec<Device>; 2],
    listed: Vec<Listed>,
    cx: &mut Context,
) -> Vec<(Measurement, Key)> {
    let (sweeps, mut typed_defaults) = (Key::top("sweeps"), document.sweeps.clone());
    let usually = CERTAINTIES.map(|field| {
        let word = typed_defaults.remove(field).map(|value| value.as_str().map_or(value.to_string(), str::to_owned));
        cx.accept(&sweeps.field(field), is_known(field, word.as_deref(), true)).unwrap_or(true)
    });
    let defaults = options(&sweeps, &typed_defaults, &CERTAINTIES, cx).unwrap_or_default();
    if document.measurements.is_empty() && listed.is_empty() {
        return Vec::new();
    }
    let (transmitters, receivers) =
        (Directory::new("transmitter", transmitters, &arrays[0]), Directory::new("receiver", receivers, &arrays[1]));
    let resolve = |(key, typed): (Key, &typed::Measurement)| {
        let beside = ["transmitter", "receiver", "file", "power_dbm", "power_db", "level", "timing"];
        let options = options(&key, &typed.options, &beside, cx)?.or(&defaults);
        if let Err(error) = options.check() {
            let table = if typed.options.contains_key(error.key) { key } else { Key::top("sweeps") };
            return cx.refuse(&table.field(error.key), error.message);
        }
        let transmitter = transmitters.find_all(&key, typed.transmitter.as_deref(), cx);
        let receiver = receivers.find_all(&key, typed.receiver.as_deref(), cx);
        let [level, timing] = [(0, &typed.level), (1, &typed.timing)].map(|(at, word)| {
            cx.accept(&key.field(CERTAINTIES[at]), is_known(CERTAINTIES[at], word.as_deref(), usually[at]))
        });
        let files = typed.file.clone().filter(|files| !files.is_empty());
        let (field, power_db) = match (&files, typed.power_dbm, typed.power_db) {
            (Some(_), None, None) => ("file", None),
            (None, power @ Some(_), None) => ("power_dbm", Some(cx.within(&key, "power_dbm", power, LEVEL_DB)?)),
            (None, None, power @ Some(_)) => ("power_db", Some(cx.within(&key, "power_db", power, LEVEL_DB)?)),
            (None, None, None) => {
                return cx.refuse(&key, "the key `file` is missing or empty here; name the sweep, or give `power_dbm`");
            }
            _ => return cx.refuse(&key, "keep only one of `file`, `power_dbm` and `power_db` here"),
        };
        let ends = [transmitter?, receiver?];
        let measurement = Measurement {
            link: Link { transmitter: ends[0].start, receiver: ends[1].start },
            files: files.map_or_else(Vec::new, |files| files.relative_to(cx.folder()).to_vec()),
            options,
            power_db,
            is_level_known: level?,
            is_timing_known: timing?,
        };
        let (key, terminals) = (key.field(field), [transmitters.terminals, receivers.terminals]);
        let all = cx.accept(&key, elements::measurements(measurement, ends, terminals))?;
        Some(all.into_iter().map(move |measurement| (measurement, key.clone())))
    };
    let mut measurements: Vec<_> =
        Key::top("measurements").items(&document.measurements).filter_map(resolve).flatten().collect();
    if let Some(error) = defaults.check().err().filter(|_| !listed.is_empty()) {
        cx.mistake(&sweeps.field(error.key), error.message);
    }
    for Listed { key, place, transmitter, receiver, file, sheet, power_db, certainties } in listed {
        let measurement = || -> Result<_, String> {
            let transmitter = transmitters.find_listed(transmitter.as_deref())?;
            let [level, timing] = [0, 1].map(|at| is_known(CERTAINTIES[at], certainties[at].as_deref(), usually[at]));
            if let Some(power_db) = power_db.filter(|power_db| !LEVEL_DB.contains(power_db)) {
                return Err(format!("the level is {power_db}; give it in dBm or dB, or leave the cell empty"));
            }
            let mut options = defaults.clone();
            options.sheet = sheet.or(options.sheet);
            Ok(Measurement {
                link: Link { transmitter, receiver: receivers.find_listed(receiver.as_deref())? },
                files: file.into_iter().collect(),
                options,
                power_db,
                is_level_known: level?,
                is_timing_known: timing?,
            })
        };
        let Some(measurement) = cx.accept(&key, measurement().map_err(|message| format!("{place}: {message}"))) else {
            break;
        };
        measurements.push((measurement, key));
    }
    measurements
}

fn is_known(field: &str, word: Option<&str>, usually: bool) -> Result<bool, String> {
    match word.map(|word| word.trim().to_lowercase()).as_deref() {
        None => Ok(usually),
        Some("known") => Ok(true),
        Some("unknown") => Ok(false),
        Some(other) => Err(format!("`{field}` is `{}`; write \"known\" or \"unknown\"", files::excerpt(other))),
    }
}

/// Key by key, so that each mistake has its own line. `beside` are the other keys of the same table.
fn options(table: &Key, typed: &toml::Table, beside: &[&str], cx: &mut Context) -> Option<Options> {
    let mut all = Some(Options::default());
    for (name, value) in typed {
        let key = table.field(name.clone());
        let one = if Options::KEYS.contains(&name.as_str()) {
            let one = toml::Table::from_iter([(name.clone(), value.clone())]).try_into::<Options>();
            cx.accept(&key, one.map_err(|error| of_value(error.message())))
        } else {
            cx.unknown(&key, "key", name, beside.iter().chain(Options::KEYS))
        };
        all = all.zip(one).map(|(all, one)| all.or(&one));
    }
    all.map(|options| options.relative_to(cx.folder()))
}
