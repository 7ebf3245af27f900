//! One module for each job's report: what it says, and in which order.

mod calibration;
mod comparison;
mod simulation;
mod sweeps;

use std::path::Path;

use analysis::{Fading, Figures, Metric, Metrics, quantile};
pub use simulation::SimulationReporter;

use crate::{
    Report, cells,
    figure::Figure,
    overview::Overview,
    page::Block,
    table::{Table, capitalised},
};

/// "63 exact paths and 41% of the power in the statistical tail".
fn paths_and_tail(paths: usize, statistical_share: Option<f64>) -> String {
    match statistical_share.filter(|&share| share > 0.0) {
        None => cells::count(paths, "path"),
        share => format!(
            "{} and {}% of the power in the statistical tail",
            cells::count(paths, "exact path"),
            cells::share(share)
        ),
    }
}

/// The columns of [`profile_cells`].
fn with_profile_columns(table: Table) -> Table {
    table.number("Spread of the profile", "ns").number("Decay time", "ns")
}

fn profile_cells(metrics: &Metrics) -> [String; 2] {
    [metrics.profile.rms_delay_spread_s, metrics.profile.decay_time_s].map(cells::nanoseconds)
}

/// "tx → r1".
fn link_name(transmitter: &str, receiver: &str) -> String {
    format!("{transmitter} → {receiver}")
}

/// A file's name without its folder and extension.
fn file_stem(file: &str) -> String {
    Path::new(file).file_stem().map_or_else(String::new, |stem| stem.to_string_lossy().into_owned())
}

/// The metrics of one channel, and what follows from them.
fn channel_table(metrics: &Metrics) -> Table {
    let mut table = Table::new("metrics", "").text("Metric").number("Value", "").text("Unit");
    let mut row = |name: &str, value: String, unit: &str| table.row([name.to_owned(), value, unit.to_owned()]);
    for (metric, value) in metrics.figures().iter() {
        row(&capitalised(metric), cells::metric(metric, value), metric.unit());
    }
    row("RMS delay spread of the whole profile", cells::nanoseconds(metrics.profile.rms_delay_spread_s), "ns");
    row("Decay time", cells::nanoseconds(metrics.profile.decay_time_s), "ns");
    row("Shortest safe symbol", cells::nanoseconds(metrics.shortest_symbol_s), "ns");
    for (level, fading) in metrics.fading.iter().flat_map(|fading| fading.iter()) {
        let word = fading.map_or(cells::UNDEFINED, |fading| if fading == Fading::Flat { "flat" } else { "selective" });
        row(&format!("Fading of the signal, judged at {level}"), word.to_owned(), "");
    }
    if let Some(noise) = &metrics.noise {
        row("Power less the noise", cells::db(noise.corrected_power_db), "dB");
        for (level, hz) in noise.corrected_coherence_bandwidth_hz.iter() {
            row(&format!("Coherence bandwidth at {level} less the noise"), cells::megahertz(hz), "MHz");
        }
        row("Signal to noise", cells::db(noise.snr_db), "dB");
        row("Dynamic range", cells::db(noise.dynamic_range_db), "dB");
    }
    table
}

/// The spread of each metric over some channels.
struct Spread<'a>(&'a [Figures]);

impl Spread<'_> {
    fn at(&self, metric: Metric, share: f64) -> Option<f64> {
        quantile(self.0.iter().filter_map(|figures| figures.get(metric)), share)
    }

    fn table(&self, metrics: &[Metric]) -> Option<Block> {
        let shares = [("Least", 0.0), ("10%", 0.1), ("Median", 0.5), ("90%", 0.9), ("Greatest", 1.0)];
        let table = Table::new("summary", "Over the campaign").text("Metric").text("Unit");
        let mut table = shares.iter().fold(table, |table, (title, _)| table.number(*title, ""));
        for &metric in metrics {
            let values = shares.map(|(_, share)| cells::metric(metric, self.at(metric, share)));
            table.row([capitalised(metric), metric.unit().to_owned()].into_iter().chain(values));
        }
        (self.0.len() > 1).then_some(Block::Table(table))
    }

    /// Says in words, and beside them in figures, how strong and how dispersive the channels are.
    fn describe(&self, report: &mut Report, metrics: &[Metric], power_unit: &str) {
        let is_many = self.0.len() > 1;
        let range = |metric: Metric, unit: &str| {
            let [low, high] =
                [0.0, 1.0].map(|share| self.at(metric, share).map(|value| cells::metric(metric, Some(value))));
            let (low, high) = (low?.replace('-', "−"), high?.replace('-', "−"));
            Some(if low == high { format!("{low} {unit}") } else { format!("between {low} and {high} {unit}") })
        };
        if let Some((power, spread)) = range(Metric::Power, power_unit).zip(range(Metric::RmsDelaySpread, "ns")) {
            report.verdict.push(format!("The power is {power}, and the RMS delay spread is {spread}."));
        }
        let flat_hz = metrics.get(1).and_then(|&strictest| self.at(strictest, 0.0));
        if let Some((spread_s, flat_hz)) = self.at(Metric::RmsDelaySpread, 1.0).zip(flat_hz) {
            let (symbol, flat) = (cells::nanoseconds(10.0 * spread_s), cells::megahertz(flat_hz));
            let scope = if is_many { "On every link, symbols" } else { "Symbols" };
            report.verdict.push(format!(
                "{scope} longer than {symbol} ns need no equaliser, and a signal narrower than {flat} MHz fades flat."
            ));
        }
        for &metric in metrics.iter().filter(|metric| !matches!(metric, Metric::MeanDelay | Metric::MeanExcessDelay)) {
            let label = if is_many { format!("Median {metric}") } else { capitalised(metric) };
            let unit = if metric == Metric::Power { power_unit } else { metric.unit() };
            report.headline(label, cells::metric(metric, self.at(metric, 0.5)), unit);
        }
    }
}

impl Overview {
    /// Adds the sections that every campaign has, if there is more than one link.
    fn add_charts(&self, report: &mut Report, metrics: &[Metric]) {
        if self.links.len() < 2 {
            return;
        }
        if let [only] = *metrics {
            let titled = |chart: Option<Figure>, title: &str| chart.map(|it| Figure { title: title.to_owned(), ..it });
            let charts = [
                self.power_against_distance(),
                titled(self.agreement(only), "Simulated against measured"),
                titled(self.distribution(only), "Distribution"),
            ];
            return report.section("Charts", [Block::Grid(charts.into_iter().flatten().collect())]);
        }
        let laws = self.power_against_distance().into_iter().chain(self.bandwidth_against_spread(metrics));
        report.section("Distance and dispersion", [Block::Grid(laws.collect())]);
        let agreements = metrics.iter().filter_map(|&metric| self.agreement(metric));
        report.section("Simulated against measured", [Block::Grid(agreements.collect())]);
        let distributions = metrics.iter().filter_map(|&metric| self.distribution(metric));
        report.section("Distributions", [Block::Grid(distributions.collect())]);
    }
}
