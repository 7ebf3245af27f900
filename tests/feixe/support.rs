//! What the tests of the program share.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_feixe");

/// A path inside the project.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Every file in a folder and in the folders below it, in order.
pub(crate) fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// An empty folder in which the program runs, removed afterwards.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        Run::of(Command::new(PROGRAM).current_dir(&self.0).args(arguments))
    }

    /// Runs the program under a shell's `ulimit`.
    #[cfg(target_os = "linux")]
    pub(crate) fn run_limited(&self, limit: &str, arguments: &[&str]) -> Run {
        let script = format!("ulimit {limit} && exec \"$@\" --threads 2");
        Run::of(Command::new("sh").current_dir(&self.0).args(["-c", &script, "sh", PROGRAM]).args(arguments))
    }
}

/// What one run of the program did.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn succeeded(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.succeeded().stdout).unwrap()
    }

    /// Asserts exit status 2 and a message with all these words.
    #[track_caller]
    pub(crate) fn refused(self, words: &[&str]) {
        assert_eq!(self.status, Some(2), "{}", self.stderr);
        for word in words {
            assert!(self.stderr.contains(word), "`{word}` is not in: {}", self.stderr);
        }
    }
}

#[track_caller]
pub(crate) fn assert_near(value: &serde_json::Value, wanted: f64, tolerance: f64) {
    assert!(
        value.as_f64().is_some_and(|value| (value - wanted).abs() <= tolerance),
        "{value} is not {wanted} ± {tolerance}"
    );
}
