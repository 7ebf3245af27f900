//! Results on standard output; notes, warnings and errors on standard error.
//!
//! Commands print only through here, so that a closed pipe is quiet, a full disk is an error, and
//! users' text cannot steer the terminal.

use std::{
    borrow::Cow,
    fmt::Display,
    io::{self, BufWriter, IsTerminal, Write},
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
};

use anyhow::Context;
use serde::Serialize;

use crate::progress;

/// Rises when a field of the JSON output changes its meaning or goes away, not when one is added.
const JSON_VERSION: u32 = 1;

static QUIET: AtomicBool = AtomicBool::new(false);

/// Prints a result and ends its last line.
pub(crate) fn print(text: impl Display) -> anyhow::Result<()> {
    stream(|out| harmless_lines(&text.to_string()).try_for_each(|line| writeln!(out, "{line}")))
}

/// Prints a struct or a map as one JSON object that begins with the format's `version`.
pub(crate) fn print_json(result: &impl Serialize) -> anyhow::Result<()> {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        version: u32,
        #[serde(flatten)]
        result: &'a T,
    }
    let versioned = Versioned { version: JSON_VERSION, result };
    let is_read_by_eye = io::stdout().is_terminal();
    stream(|out| {
        if is_read_by_eye {
            serde_json::to_writer_pretty(&mut *out, &versioned)?;
        } else {
            serde_json::to_writer(&mut *out, &versioned)?;
        }
        writeln!(out)
    })
}

/// Prints what `fill` writes. A reader that has gone away is no error: the command goes on to write
/// its files and to give its exit status.
pub(crate) fn stream(fill: impl FnOnce(&mut BufWriter<io::StdoutLock>) -> io::Result<()>) -> anyhow::Result<()> {
    progress::hidden(|| {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match fill(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            other => other.context("the results could not be written to standard output"),
        }
    })
}

pub(crate) fn silence_notes() {
    QUIET.store(true, Ordering::Relaxed);
}

/// Tells of something that needs no action.
pub(crate) fn note(text: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        labelled("note", "36", text);
    }
}

/// Notes that a file was written.
pub(crate) fn wrote(path: &Path) {
    note(format_args!("wrote {}", path.display()));
}

/// Tells of something that may spoil the results.
pub(crate) fn warn(text: impl Display) {
    labelled("warning", "33", text);
}

/// Tells of a failure. A command that goes on after one ends with [`crate::exit::bad_input`].
pub(crate) fn error(text: impl Display) {
    labelled("error", "31", text);
}

fn labelled(label: &str, ansi_colour: &str, text: impl Display) {
    let text = harmless_lines(&text.to_string()).collect::<Vec<_>>().join("\n");
    // A message that points into a file brings its own label.
    let text = text.strip_prefix(label).and_then(|rest| rest.strip_prefix(": ")).unwrap_or(&text);
    if progress::is_capable_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) {
        aside(&format!("\x1b[1;{ansi_colour}m{label}:\x1b[0m {text}"));
    } else {
        aside(&format!("{label}: {text}"));
    }
}

/// Prints on standard error. If that fails there is nowhere left to say so.
pub(crate) fn aside(text: &str) {
    let _ = progress::hidden(|| io::stderr().write_all(format!("{text}\n").as_bytes()));
}

/// The lines without control characters, up to the last that is not empty.
fn harmless_lines(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    text.trim_end_matches('\n').split('\n').map(files::printable)
}
