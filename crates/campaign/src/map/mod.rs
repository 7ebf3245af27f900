//! The metrics over a floor.

mod grid;
mod options;

use std::io::{self, Write};

use analysis::{Analyzer, Figures, Metric, Settings};
use channel::Band;
pub use grid::Grid;
pub use options::{MapError, MapOptions};
use raytrace::Antenna;
use scenario::{Link, Scenario, Terminal};
use serde::Serialize;

use crate::{Model, Progress, Warning, model::CutOff, simulate::wrap_warnings};

/// A point this near the transmitter has no result: the formulas hold only in the far field.
const NEAREST_M: f64 = 0.01;

/// The metrics over a floor, from each transmitter.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The scenario's name.
    pub name: String,
    /// The frequencies of H(f).
    pub band: Band,
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// Where the points are.
    pub grid: Grid,
    /// One for each transmitter.
    pub maps: Vec<Map>,
    /// What may spoil the metrics.
    pub warnings: Vec<Warning>,
}

/// The metrics over a floor from one transmitter.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Map {
    /// The transmitter's name.
    pub transmitter: String,
    /// The transmitter's position.
    pub position_m: [f64; 3],
    /// In the order of [`Grid::points`].
    pub points: Vec<MapPoint>,
}

/// The metrics at one point, with the delays of the `peaks`. All are undefined where nothing arrives.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MapPoint {
    /// Where it is.
    pub position_m: [f64; 3],
    /// How many paths arrive.
    pub paths: usize,
    /// The figures of H(f).
    #[serde(flatten)]
    pub figures: Figures,
}

/// Moves a receiver over a grid and computes the metrics at each point.
///
/// # Panics
/// If the options hold an index that the scenario lacks.
pub fn map(scenario: &Scenario, options: &MapOptions, progress: &Progress) -> Result<Coverage, MapError> {
    progress.begin("preparing", 0);
    let transmitters = options.transmitters.clone().unwrap_or_else(|| (0..scenario.transmitters.len()).collect());
    let probe = probe(scenario, options.receiver);
    let grid = Grid::new(scenario, options, options.height_m.unwrap_or(probe.position.z), transmitters.len())?;
    let mut probed = scenario.clone();
    probed.receivers = vec![probe; grid.points().len()];
    probed.receivers.iter_mut().zip(grid.points()).for_each(|(receiver, point)| receiver.position = point);

    let model = Model::new(&probed)?.without_weak_paths();
    let (predictor, analyzer) = (model.predictor(scenario.band), Analyzer::new(scenario.band, &options.settings));
    let unreached = Figures::from_fn(options.settings.levels(), |_| None);
    let (mut maps, mut wrapping, mut cut_off_share) = (Vec::new(), 0, None);
    for transmitter in transmitters {
        let links: Vec<_> = (0..probed.receivers.len())
            .map(|receiver| Link { transmitter, receiver })
            .filter(|&link| probed.distance_m(link) >= NEAREST_M)
            .collect();
        let results = model.trace(&links, progress, |index, paths| {
            let prediction = progress.time("synthesis", || predictor.predict(links[index], paths));
            let wraps = predictor.wraps(links[index], &prediction.paths, options.settings.threshold_db());
            (prediction.paths.len(), wraps, progress.time("metrics", || analyzer.figures(&prediction.response)))
        })?;
        if maps.is_empty() {
            cut_off_share = CutOff::estimate(&probed, &links).share(|index| results[index].2.power_db);
        }
        let blank =
            |point: raytrace::Point| MapPoint { position_m: point.into(), paths: 0, figures: unreached.clone() };
        let mut points: Vec<_> = grid.points().map(blank).collect();
        for (link, (paths, wraps, figures)) in links.iter().zip(results) {
            wrapping += usize::from(wraps);
            let point = &mut points[link.receiver];
            (point.paths, point.figures) = (paths, figures);
        }
        let Terminal { name, position, .. } = &scenario.transmitters[transmitter];
        maps.push(Map { transmitter: name.clone(), position_m: (*position).into(), points });
    }
    let mut warnings = wrap_warnings(scenario, wrapping, "point");
    warnings.extend(cut_off_share.map(|share| CutOff::warning(scenario, share)));
    Ok(Coverage {
        name: scenario.name.clone(),
        band: scenario.band,
        settings: options.settings.clone(),
        grid,
        maps,
        warnings,
    })
}

/// The receiver that is moved about. It has no name, which would be copied to every point.
fn probe(scenario: &Scenario, receiver: Option<usize>) -> Terminal {
    let model = receiver.map(|index| &scenario.receivers[index]).or(scenario.receivers.first());
    let mut probe = model.unwrap_or(&scenario.transmitters[0]).clone();
    (probe.name, probe.gain_db) = (String::new(), 0.0);
    if model.is_none() {
        probe.antenna = Antenna::default();
    }
    probe
}

impl Coverage {
    /// The metrics that are worth a picture: the power, the RMS delay spread and each coherence bandwidth.
    pub fn metrics(&self) -> impl Iterator<Item = Metric> {
        let bandwidths = self.settings.levels().iter().map(|&level| Metric::CoherenceBandwidth(level));
        [Metric::Power, Metric::RmsDelaySpread].into_iter().chain(bandwidths)
    }
}

impl Map {
    /// One metric at every point.
    pub fn values(&self, metric: Metric) -> impl Iterator<Item = Option<f64>> {
        self.points.iter().map(move |point| point.figures.get(metric))
    }

    /// Writes one row for each point, in SI units. What is undefined is empty.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "x_m,y_m,z_m,paths,power_db")?;
        for (level, _) in self.points.iter().take(1).flat_map(|point| point.figures.coherence_bandwidth_hz.iter()) {
            write!(out, ",coherence_bandwidth_{level}_hz")?;
        }
        writeln!(out, ",mean_delay_s,mean_excess_delay_s,rms_delay_spread_s")?;
        for MapPoint { position_m: [x, y, z], paths, figures } in &self.points {
            write!(out, "{x:.4},{y:.4},{z:.4},{paths}")?;
            for (metric, value) in figures.iter() {
                match value {
                    Some(value) if metric == Metric::Power => write!(out, ",{value:.4}")?,
                    Some(value) => write!(out, ",{value:.6e}")?,
                    None => write!(out, ",")?,
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
