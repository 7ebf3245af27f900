//! The metrics over a floor.

use std::{
    ops::Deref,
    path::{Path, PathBuf},
};

use campaign::{Map, MapOptions, Progress};
use files::{FileNames, Outputs};
use report::MapPicture;

use crate::{Result, Scenario};

/// The metrics over a floor, from each transmitter.
#[derive(Clone, Debug)]
pub struct Coverage {
    data: campaign::Coverage,
    scenario: Scenario,
}

/// Moves the first receiver over a grid, and computes the metrics at each point.
pub fn map(scenario: &Scenario) -> Result<Coverage> {
    map_with(scenario, &MapOptions::default(), &Progress::default())
}

/// Like [`map`], with options, and with a record that another thread may watch or cancel. Choose antennas by
/// name with [`Scenario::only`].
pub fn map_with(scenario: &Scenario, options: &MapOptions, progress: &Progress) -> Result<Coverage> {
    let mut options = options.clone();
    if let Some([transmitters, receivers]) = scenario.chosen() {
        options.transmitters.get_or_insert_with(|| transmitters.clone());
        options.receiver = options.receiver.or(receivers.first().copied());
    }
    let data = progress.cancellable(|| campaign::map(scenario, &options, progress))??;
    Ok(Coverage { data, scenario: scenario.clone() })
}

impl Coverage {
    /// For one of its maps, each metric's name, such as `rms_delay_spread`, and its picture as SVG.
    pub fn pictures(&self, map: &Map) -> Vec<(String, String)> {
        MapPicture::all(&self.scenario, self, map).iter().map(|it| (it.name().to_owned(), it.svg())).collect()
    }

    /// Writes `<transmitter>.csv` and `<transmitter>_<metric>.svg` for each map, and gives those files.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let (folder, outputs) = (folder.as_ref(), Outputs::protecting(self.scenario.inputs()));
        // Every transmitter is named, mapped or not, so that its files do not depend on the choice.
        let (mut names, mut written) = (FileNames::default(), Vec::new());
        for transmitter in &self.scenario.transmitters {
            let stem = names.stem(&transmitter.name);
            let Some(map) = self.maps.iter().find(|map| map.transmitter == transmitter.name) else { continue };
            let data = folder.join(format!("{stem}.csv"));
            outputs.write_with(&data, |out| map.write_csv(out))?;
            written.push(data);
            for (metric, svg) in self.pictures(map) {
                let path = folder.join(format!("{stem}_{metric}.svg"));
                outputs.write(&path, svg)?;
                written.push(path);
            }
        }
        Ok(written)
    }
}

impl Deref for Coverage {
    type Target = campaign::Coverage;

    fn deref(&self) -> &Self::Target {
        &self.data
    }
}
