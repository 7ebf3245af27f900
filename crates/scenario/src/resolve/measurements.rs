//! Ties each measurement to its link, and validates the options for reading it.

use std::collections::HashMap;

use instrument::Options;

use super::table::Listed;
use crate::{
    context::Context,
    scenario::{Link, Measurement, Terminal},
    source::{Key, of_value, unknown},
    typed,
};

/// Finds terminals by name.
struct Directory<'a> {
    kind: &'static str,
    terminals: &'a [Terminal],
    indices: HashMap<&'a str, usize>,
}

impl<'a> Directory<'a> {
    fn new(kind: &'static str, terminals: &'a [Terminal]) -> Self {
        let indices = terminals.iter().enumerate().map(|(index, terminal)| (terminal.name.as_str(), index)).collect();
        Self { kind, terminals, indices }
    }

    fn find(&self, table: &Key, name: Option<&str>, cx: &mut Context) -> Option<usize> {
        let Self { kind, terminals, indices } = self;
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
        let Self { kind, terminals, indices } = self;
        match name {
            Some(name) => {
                indices.get(name).copied().ok_or_else(|| unknown(kind, name, terminals.iter().map(|it| &it.name)))
            }
            None if terminals.len() == 1 => Ok(0),
            None => Err(format!("there are {} {kind}s; add a column `{kind}` to say which one", terminals.len())),
        }
    }
}

pub(super) fn measurements(
    document: &typed::Document,
    transmitters: &[Terminal],
    receivers: &[Terminal],
    listed: Vec<Listed>,
    cx: &mut Context,
) -> Vec<(Measurement, Key)> {
    let defaults = options(&Key::top("sweeps"), &document.sweeps, &[], cx).unwrap_or_default();
    if document.measurements.is_empty() && listed.is_empty() {
        return Vec::new();
    }
    let (transmitters, receivers) =
        (Directory::new("transmitter", transmitters), Directory::new("receiver", receivers));
    let resolve = |(key, typed): (Key, &typed::Measurement)| {
        let options = options(&key, &typed.options, &["transmitter", "receiver", "file"], cx)?.or(&defaults);
        if let Err(error) = options.check() {
            let table = if typed.options.contains_key(error.key) { key } else { Key::top("sweeps") };
            return cx.refuse(&table.field(error.key), error.message);
        }
        let transmitter = transmitters.find(&key, typed.transmitter.as_deref(), cx);
        let receiver = receivers.find(&key, typed.receiver.as_deref(), cx);
        let Some(files) = typed.file.clone().filter(|files| !files.is_empty()) else {
            return cx.refuse(&key, "the key `file` is missing or empty here; name the sweep");
        };
        let link = Link { transmitter: transmitter?, receiver: receiver? };
        Some((Measurement { link, files: files.relative_to(cx.folder()).to_vec(), options }, key.field("file")))
    };
    let mut measurements: Vec<_> = Key::top("measurements").items(&document.measurements).filter_map(resolve).collect();
    if let Some(error) = defaults.check().err().filter(|_| !listed.is_empty()) {
        cx.mistake(&Key::top("sweeps").field(error.key), error.message);
    }
    for Listed { key, place, transmitter, receiver, file } in listed {
        let ends = [(&transmitters, transmitter.as_deref()), (&receivers, receiver.as_deref())];
        match ends.map(|(directory, name)| directory.find_listed(name)) {
            [Ok(transmitter), Ok(receiver)] => {
                measurements.push((
                    Measurement { link: Link { transmitter, receiver }, files: vec![file], options: defaults.clone() },
                    key,
                ));
            }
            [Err(message), _] | [_, Err(message)] => {
                cx.mistake(&key, format!("{place}: {message}"));
                break;
            }
        }
    }
    measurements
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
