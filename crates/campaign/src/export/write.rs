//! An export in the form of its tool.

use std::path::{Path, PathBuf};

use files::{FileNames, Outputs, WriteError};

use super::{Export, ExportFormat, ExportedLink, SionnaArrays, deepmimo};

impl Export {
    /// The arrays that Sionna's link simulator takes, if it was made for that.
    pub fn sionna(&self) -> Option<SionnaArrays> {
        (self.format == ExportFormat::Sionna).then(|| SionnaArrays::of(self))
    }

    /// Writes it into a folder, and gives the file or folder that the other tool opens.
    pub fn write(&self, folder: &Path, outputs: &Outputs) -> Result<PathBuf, WriteError> {
        let stem = FileNames::default().stem(&self.name.to_lowercase().replace(' ', "_"));
        match self.format {
            ExportFormat::DeepMimo => {
                let folder = folder.join("deepmimo_scenarios").join(stem);
                deepmimo::write(self, &folder, outputs).map(|()| folder)
            }
            ExportFormat::Sionna => {
                let file = folder.join(format!("{stem}.npz"));
                outputs.write_with(&file, |out| SionnaArrays::of(self).write(self, out)).map(|()| file)
            }
            ExportFormat::Tdl => {
                let mut names = FileNames::default();
                let mut file = |link: &ExportedLink| {
                    folder.join(names.stem(&format!("{}_{}", link.transmitter, link.receiver)) + ".csv")
                };
                let files: Vec<PathBuf> = self.links.iter().map(&mut file).collect();
                files.iter().try_for_each(|file| outputs.check(file))?;
                for (link, file) in self.links.iter().zip(&files) {
                    outputs.write_with(file, |out| link.delay_line.iter().try_for_each(|line| line.write_csv(out)))?;
                }
                Ok(folder.to_owned())
            }
        }
    }
}
