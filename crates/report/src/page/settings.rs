//! The settings with which a page ends.

use std::collections::BTreeSet;

use analysis::{CleanMethod, Settings};
use instrument::Options;
use raytrace::{Layer, Material};
use scenario::{CLUTTER_LEVELS, Scenario};
use serde_json::Value;

use super::Report;
use crate::cells::{self, count};

/// The most materials, and ways of reading sweeps, that a page lists.
const MAX_LISTED: usize = 40;

impl Report {
    pub(crate) fn setting(&mut self, name: impl AsRef<str>, value: impl ToString) {
        self.settings
            .push((files::printable(name.as_ref()).into_owned(), files::printable(&value.to_string()).into_owned()));
    }

    /// Comes last, once the links and the warnings are in.
    pub(crate) fn describe_scenario(&mut self, scenario: &Scenario) {
        self.describe_run(scenario, []);
    }

    /// The same, with the most interactions that the exact paths of each link could have.
    pub(crate) fn describe_run(&mut self, scenario: &Scenario, depths: impl IntoIterator<Item = usize>) {
        let Scenario { scene, system, .. } = scenario;
        self.setting("Scenario", scenario.path().file_name().unwrap_or_default().display());
        self.setting("Band", scenario.band);
        let parts = [
            count(scene.surfaces().len(), "surface"),
            count(scenario.transmitters.len(), "transmitter"),
            count(scenario.receivers.len(), "receiver"),
        ];
        self.setting("Scene", parts.join(", "));
        self.describe_solver(scenario, depths.into_iter().collect());
        self.setting("Clutter", clutter(scenario));
        self.setting("System", format!("gain {:.2} dB, delay {:.2} ns", system.gain_db, system.delay_s * 1e9));
        if let Some(floor_db) = scenario.noise_floor_db {
            self.setting("Noise floor of the levels", format!("{floor_db} dB"));
        }
        let corrected = scenario.transmitters.iter().chain(&scenario.receivers).filter(|it| it.gain_db != 0.0);
        let gains: Vec<_> = corrected.take(MAX_LISTED).map(|it| format!("{} {:+.1} dB", it.name, it.gain_db)).collect();
        if !gains.is_empty() {
            self.setting("Gains of single antennas", gains.join(", "));
        }
        let mut readings: Vec<&Options> = Vec::new();
        for options in scenario.measurements.iter().filter(|it| it.power_db.is_none()).map(|it| &it.options) {
            if readings.len() < MAX_LISTED && !readings.contains(&options) {
                readings.push(options);
                self.describe_reading(options);
            }
        }
        for material in scene.materials().iter().take(MAX_LISTED) {
            self.setting(format!("Material {}", material.name), describe(material));
        }
        if let Some(more @ 1..) = scene.materials().len().checked_sub(MAX_LISTED) {
            self.setting("Further materials", more);
        }
        // The lines after the first quote the file.
        let doubts = scenario.geometry_warnings().into_iter().map(|problem| problem.to_string());
        self.warnings.extend(doubts.filter_map(|text| text.lines().next().map(str::to_owned)));
        self.warnings.extend(scenario.notes.iter().cloned());

        // A page is passed on to others, to whom the author's folders mean nothing.
        let Some(folder) = scenario.path().parent().filter(|folder| folder.is_absolute()) else { return };
        let folder = folder.join("").display().to_string();
        let of_links = self.links.iter_mut().flat_map(|link| link.warnings.iter_mut().chain([&mut link.summary]));
        let settings = self.settings.iter_mut().map(|(_, value)| value);
        self.warnings
            .iter_mut()
            .chain(settings)
            .chain(of_links)
            .filter(|_| folder.len() > 1)
            .for_each(|text| *text = text.replace(&folder, ""));
    }

    fn describe_solver(&mut self, scenario: &Scenario, depths: BTreeSet<usize>) {
        let limits = scenario.limits;
        let paths = if scenario.chooses_depth() {
            let depth = match depths.first().zip(depths.last()) {
                Some((least, most)) if least < most => format!("up to {least} to {most} interactions"),
                Some((_, &most)) => format!("up to {}", count(most, "interaction")),
                None => "to a depth".to_owned(),
            };
            format!(
                "{depth}, as chosen for each transmitter; at most {}",
                count(limits.max_diffractions, "diffraction")
            )
        } else {
            let kinds = [
                (limits.max_reflections, "reflection"),
                (limits.max_transmissions, "transmission"),
                (limits.max_diffractions, "diffraction"),
            ];
            let kinds = kinds.map(|(most, kind)| count(most.min(limits.max_interactions), kind)).join(", ");
            format!("up to {}; at most {kinds}", count(limits.max_interactions, "interaction"))
        };
        self.setting("Exact paths", paths);
        if limits.max_diffractions > 0 {
            let most =
                limits.max_diffracted_interactions.min(depths.last().copied().unwrap_or(limits.max_interactions));
            self.setting("Diffracted paths", format!("up to {}", count(most, "interaction")));
        }
        let cutoff = format!("{} dB below each link's strongest path", scenario.cutoff_db);
        self.setting("Cutoff", if scenario.cutoff_db.is_finite() { &cutoff } else { "none" });
        let has_remainder = scenario.has_remainder();
        self.setting("Remainder", if has_remainder { "every higher order, carried by rays" } else { "left out" });
        let rays = format!("{}, seed {}", scenario.scattering.rays, scenario.scattering.seed);
        self.setting("Rays", if has_remainder || scenario.scene.scatters() { &rays } else { "none" });
    }

    /// Adds to the settings how the sweeps were read and corrected, where no scenario says so.
    pub fn with_reading(mut self, options: &Options) -> Self {
        self.describe_reading(options);
        self
    }

    fn describe_reading(&mut self, options: &Options) {
        let Ok(Value::Object(keys)) = serde_json::to_value(options) else { return };
        let given = keys.iter().filter(|(_, value)| !value.is_null()).map(|(key, value)| format!("{key} = {value}"));
        let given = given.collect::<Vec<_>>().join(", ");
        self.setting("Sweeps", if given.is_empty() { "as saved, with no correction" } else { &given });
    }

    pub(crate) fn describe_metrics(&mut self, settings: &Settings, clean: Option<&CleanMethod>) {
        let method = clean.map_or_else(
            || "peaks of the plain delay profile".to_owned(),
            |clean| format!("CLEAN ({} template, {} window, gain {})", clean.template, clean.window, clean.gain),
        );
        self.setting("Taps", format!("{method}, down to {} dB below the strongest", settings.threshold_db()));
        if let Some(bandwidth) = settings.signal_bandwidth() {
            self.setting("Signal bandwidth", bandwidth);
        }
    }
}

fn clutter(scenario: &Scenario) -> String {
    let raytrace::Clutter { share, zones, .. } = scenario.scene.clutter();
    let level = CLUTTER_LEVELS.iter().find(|(_, level)| level == share).map(|(name, _)| format!(" ({name})"));
    let rooms = (!zones.is_empty()).then(|| format!("; another share in {}", count(zones.len(), "room")));
    format!("{}% of every surface{}{}", cells::percent(*share), level.unwrap_or_default(), rooms.unwrap_or_default())
}

fn describe(material: &Material) -> String {
    let layer = |Layer { medium, thickness_m }: &Layer| {
        let conductivity = cells::significant(medium.conductivity_s_m);
        format!(
            "{} mm (permittivity {:.2}, {conductivity} S/m)",
            cells::significant(thickness_m * 1e3),
            medium.permittivity
        )
    };
    let mut text = match material.is_perfect_conductor() {
        true => "perfect conductor".to_owned(),
        false => material.layers.iter().map(layer).collect::<Vec<_>>().join(" + ") + " at 1 GHz",
    };
    if material.scattering > 0.0 {
        text += &format!(", scattering {:.2}", material.scattering);
    }
    text + &material.clutter.map_or_else(String::new, |share| format!(", clutter {share:.2}"))
}
