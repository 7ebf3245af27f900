//! The progress bar on a terminal, and the table of `--timings`.

use std::{
    io::{self, IsTerminal, Write},
    sync::{LazyLock, Mutex, PoisonError},
    thread,
    time::Duration,
};

use campaign::{Progress, Stage};

use crate::{cells, table::Table};

/// Quick work shows no bar at all.
const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

static PROGRESS: LazyLock<Progress> = LazyLock::new(Progress::default);
/// Whether the bar is on the screen. Whoever holds the lock may use the terminal.
static IS_DRAWN: Mutex<bool> = Mutex::new(false);

/// The record of this run, to be handed to the jobs. Commands `begin` their own stages on it too.
pub(crate) fn shared() -> &'static Progress {
    &PROGRESS
}

pub(crate) fn is_capable_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Keeps a bar up to date from now on, if standard error is a terminal.
pub(crate) fn show_on_terminal() {
    if !is_capable_terminal() {
        return;
    }
    let _ = thread::Builder::new().spawn(|| {
        thread::sleep(PATIENCE);
        loop {
            let mut is_drawn = IS_DRAWN.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(stage) = PROGRESS.current() {
                *is_drawn = write!(io::stderr(), "{ERASE_LINE}{stage}").is_ok();
            }
            drop(is_drawn);
            thread::sleep(REDRAW);
        }
    });
}

/// Takes the bar off the screen while `print` runs.
pub(crate) fn hidden<T>(print: impl FnOnce() -> T) -> T {
    let mut is_drawn = IS_DRAWN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *is_drawn) {
        let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
    }
    print()
}

/// Ends the last stage and removes the bar.
pub(crate) fn finish() {
    PROGRESS.end();
    hidden(|| ());
}

/// The time of each stage. Stages of one name are added up.
pub(crate) fn timings() -> String {
    let mut merged: Vec<Stage> = Vec::new();
    for stage in PROGRESS.stages() {
        match merged.iter_mut().find(|earlier| earlier.name == stage.name && stage.parts.is_empty()) {
            Some(earlier) => earlier.elapsed += stage.elapsed,
            None => merged.push(stage),
        }
    }
    let milliseconds = |time: Duration| cells::fixed(time.as_secs_f64() * 1e3, 1);
    let mut table = Table::new().text("stage").number("clock", "ms").number("all threads", "ms");
    for stage in &merged {
        table.row([stage.name.to_owned(), milliseconds(stage.elapsed)]);
        for &(part, time) in &stage.parts {
            table.row([format!("  {part}"), String::new(), milliseconds(time)]);
        }
    }
    table.row(["total".to_owned(), milliseconds(merged.iter().map(|stage| stage.elapsed).sum())]);
    table.to_string()
}
