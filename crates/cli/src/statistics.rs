//! The statistics that papers quote, in one table.

use analysis::{Durations, Metrics, quantile};
use campaign::Angles;

use crate::{cells, table::Table};

/// What a row stands for, with the metrics of its links, and their angles if they are simulated.
pub(crate) type Side<'a> = (&'a str, Vec<&'a Metrics>, Vec<Angles>);

/// The medians over each side's links. The JSON has every link's.
pub(crate) fn medians(sides: &[Side]) -> String {
    let ([.., percent], [.., depth_db]) = (Durations::WINDOW_PERCENTS, Durations::INTERVAL_DEPTHS_DB);
    let has_angles = sides.iter().any(|(.., angles)| !angles.is_empty());
    let mut table = Table::new().text("medians").number("corrected K-factor", "dB");
    table = table.number(format!("delay window, {percent}%"), "ns").number(format!("interval, {depth_db} dB"), "ns");
    if has_angles {
        table = table.number("azimuth spread out", "deg").number("in", "deg");
    }
    for (name, links, angles) in sides {
        let median = |of: &dyn Fn(&Metrics) -> Option<f64>| quantile(links.iter().filter_map(|link| of(link)), 0.5);
        let spread = |of: fn(&Angles) -> Option<f64>| cells::fixed(quantile(angles.iter().filter_map(of), 0.5), 0);
        let mut row = vec![
            (*name).to_owned(),
            cells::db(median(&|link| link.corrected_k_factor_db)),
            cells::nanoseconds(median(&|link| link.delay_window_s.at(percent))),
            cells::nanoseconds(median(&|link| link.delay_interval_s.at(depth_db))),
        ];
        if has_angles {
            row.extend([spread(|it| it.departure_azimuth_spread_deg), spread(|it| it.arrival_azimuth_spread_deg)]);
        }
        table.row(row);
    }
    table.to_string()
}
