//! Where sweeps come from, and reading and writing them.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use channel::{Complex64, Response};
use files::Outputs;
use instrument::{Format, HeldFiles, Options, Sweep};

use crate::{Error, Result};

/// The sweeps of one link: files, patterns such as `r1_*.s2p`, or data in memory. Several are repeats, or parts of
/// the band.
#[derive(Clone, Debug, Default)]
pub struct Source(Vec<Part>);

#[derive(Clone, Debug)]
enum Part {
    File(PathBuf),
    Held(String, Arc<[u8]>),
}

impl Source {
    /// What a file of this name would hold, in any format that Feixe reads.
    pub fn bytes(name: &str, bytes: impl Into<Arc<[u8]>>) -> Self {
        // A name with these would be taken for a pattern or a folder.
        Self(vec![Part::Held(name.replace(['*', '?', '/', '\\'], "_"), bytes.into())])
    }

    /// H(f), under a name for messages.
    pub fn response(name: &str, response: &Response) -> Self {
        let mut bytes = Vec::new();
        Sweep::from(response).write(&mut bytes, Format::Npz, "").expect("memory takes any response as NumPy arrays");
        Self::bytes(&format!("{name}.npz"), bytes)
    }

    /// An impulse response or a sounder's pulse, as each sample after its delay in seconds. At baseband it is read
    /// with a `carrier`.
    pub fn impulse_response(name: &str, samples: impl IntoIterator<Item = (f64, Complex64)>) -> Self {
        let rows = samples.into_iter().map(|(delay_s, Complex64 { re, im })| format!("{delay_s:e},{re:e},{im:e}\n"));
        Self::bytes(&format!("{name}.csv"), format!("delay_s,re,im\n{}", rows.collect::<String>()).into_bytes())
    }

    /// `options` with these sweeps as their reference.
    pub fn into_reference(self, mut options: Options) -> Options {
        options.reference = Some(self.hold_in(&mut options.held, "").into());
        options
    }

    /// `options` with these records as the sounder's pulse.
    pub fn into_pulse(self, mut options: Options) -> Options {
        options.pulse = Some(self.hold_in(&mut options.held, "").into());
        options
    }

    /// The name of each part. Those in memory are added to `held`, in `folder` and under names that are free.
    pub(crate) fn hold_in(self, held: &mut HeldFiles, folder: &str) -> Vec<PathBuf> {
        let name_of = |part| match part {
            Part::File(path) => path,
            Part::Held(name, bytes) => {
                let in_folder = |name: &str| PathBuf::from(format!("{folder}/{name}").trim_start_matches('/'));
                let (mut free, mut number) = (in_folder(&name), 1);
                let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
                while held.get(&free).is_some() {
                    number += 1;
                    free = in_folder(&format!("{stem} ({number}){extension}"));
                }
                held.insert(&free, bytes);
                free
            }
        };
        self.0.into_iter().map(name_of).collect()
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self(vec![Part::File(path.as_ref().to_owned())])
    }
}

impl<S: Into<Source>> FromIterator<S> for Source {
    fn from_iter<I: IntoIterator<Item = S>>(sources: I) -> Self {
        Self(sources.into_iter().flat_map(|source| source.into().0).collect())
    }
}

/// Reads a sweep in any format that Feixe knows.
pub fn read(sweeps: impl Into<Source>) -> Result<Sweep> {
    read_with(sweeps, &Options::default())
}

/// Like [`read`], with a choice of trace, and corrections.
pub fn read_with(sweeps: impl Into<Source>, options: &Options) -> Result<Sweep> {
    options.check()?;
    let mut options = options.clone();
    let files = sweeps.into().hold_in(&mut options.held, "");
    Ok(instrument::read(&files, &options)?)
}

/// Writes a sweep in the format that the file's extension stands for.
pub fn write(sweep: &Sweep, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let refuse = |reason: &str| Error::Unsuitable(path.to_owned(), reason.to_owned());
    let format = Format::of(path)
        .ok_or_else(|| refuse("the name does not say what to write; end it in .s2p, .s1p, .csv, .npz or .mat"))?;
    sweep.misfit(format).map_or(Ok(()), |reason| Err(refuse(&reason)))?;
    Ok(Outputs::default().write_with(path, |out| sweep.write(out, format, "Written by Feixe"))?)
}
