//! The statistics that papers quote, on a link and over a campaign.

use analysis::Metrics;
use campaign::Angles;

use crate::{
    Report, cells,
    figure::Axis,
    overview::{Source, cumulative},
    page::Block,
    table::Table,
};

/// The name of its files, its title, its unit, and its value in that.
type Statistic<T> = (&'static str, &'static str, &'static str, fn(&T) -> Option<f64>);

const OF_CHANNEL: [Statistic<Metrics>; 3] = [
    ("k_factor", "K-factor", "dB", |metrics| metrics.corrected_k_factor_db),
    ("delay_window", "Delay window of 90%", "ns", |metrics| Some(metrics.delay_window_s.at(90)? * 1e9)),
    ("delay_interval", "Delay interval at 15 dB", "ns", |metrics| Some(metrics.delay_interval_s.at(15)? * 1e9)),
];
const OF_ANGLES: [Statistic<Angles>; 2] = [
    ("arrival_spread", "Azimuth spread of arrival", "°", |angles| angles.arrival_azimuth_spread_deg),
    ("departure_spread", "Azimuth spread of departure", "°", |angles| angles.departure_azimuth_spread_deg),
];
const K_FACTOR_NOTE: &str = "By moments over frequency, without the noise and the fall of power across the band.";

/// Adds their rows to a link's table of metrics.
pub(crate) fn add_rows(table: &mut Table, metrics: &Metrics) {
    for (_, title, unit, value) in OF_CHANNEL {
        table.row([title.to_owned(), cells::fixed(value(metrics), 1), unit.to_owned()]);
    }
}

impl Report {
    /// Their distributions over the links of each source, and those of the simulated links' angles.
    pub(crate) fn add_statistics(&mut self, sides: &[(Source, Vec<&Metrics>)], angles: Vec<&Angles>) {
        let mut figures = distributions(&OF_CHANNEL, sides);
        if let Some(figure) = figures.first_mut().filter(|figure| figure.title == OF_CHANNEL[0].1) {
            let undefined = |(source, links): &(Source, Vec<&Metrics>)| {
                format!("{} {}", links.iter().filter(|it| it.corrected_k_factor_db.is_none()).count(), source.name)
            };
            let undefined = sides.iter().map(undefined).collect::<Vec<_>>().join(", ");
            figure.caption =
                format!("{K_FACTOR_NOTE} Left out, as fading deeper than Rayleigh or not at all: {undefined}.");
        }
        figures.extend(distributions(&OF_ANGLES, &[(Source::SIMULATED, angles)]));
        self.section("Channel statistics", [Block::Grid(figures)]);
    }
}

fn distributions<T>(statistics: &[Statistic<T>], sides: &[(Source, Vec<&T>)]) -> Vec<crate::figure::Figure> {
    let figure = |&(id, title, unit, value): &Statistic<T>| {
        let samples =
            sides.iter().map(|(source, links)| (*source, links.iter().filter_map(|link| value(link)).collect()));
        let axis = |values: &[f64]| Axis::around(title, unit, values.iter().copied());
        cumulative(&format!("distribution_{id}"), title, "Links", axis, samples.collect())
    };
    statistics.iter().filter_map(figure).collect()
}
