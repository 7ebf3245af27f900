//! The part of a comparison's text that a survey of levels needs.

use analysis::Metric;
use campaign::{ComparedLink, Comparison};

use crate::{cells, table::Table};

/// The levels that are listed without `--explain`.
const LISTED: usize = 12;

/// The links that have a level alone: all of them, or those that stand out most.
pub(super) fn links(comparison: &Comparison, list_all: bool) -> Option<String> {
    let mut links: Vec<&ComparedLink> = comparison.links.iter().filter(|link| !link.has_sweep).collect();
    let (total, power) = (links.len(), |link: &ComparedLink| link.agreement.profile.power_db);
    let mut heading = format!("Mean levels on {}", cells::count(total, "link"));
    if total > LISTED && !list_all {
        let bias_db = comparison.summary.profile.power_db.map_or(0.0, |errors| errors.bias);
        let size = |link| power(link).and_then(|it| it.difference).map_or(f64::INFINITY, |db| (db - bias_db).abs());
        links.sort_by(|a, b| size(b).total_cmp(&size(a)));
        links.truncate(LISTED);
        heading += &format!(": the {LISTED} whose errors lie furthest from the bias (--explain lists all)");
    }
    let has_range = links.first()?.position_range.is_some();
    let titles = ["simulated", "measured", "difference", "moved, 5%", "moved, 95%"];
    let table = Table::new().text("link").number("distance", "m");
    let mut table =
        titles.iter().take(if has_range { 5 } else { 3 }).fold(table, |table, title| table.number(*title, "dB"));
    for link in links {
        let (pair, range) = (power(link), link.position_range.as_ref().and_then(|range| range.power_db));
        table.row([
            link.name(),
            cells::metres(link.distance_m),
            cells::db(pair.and_then(|it| it.simulated)),
            cells::db(pair.and_then(|it| it.measured)),
            cells::difference(Metric::Power, pair.and_then(|it| it.difference)),
            cells::db(range.map(|it| it.low)),
            cells::db(range.map(|it| it.high)),
        ]);
    }
    Some(format!("{heading}\n{table}"))
}

/// The errors of the power from each transmitter, if there are several, or if a survey has no other table of errors.
pub(super) fn transmitters(comparison: &Comparison) -> Option<String> {
    let summary = &comparison.summary;
    let has_sweeps = comparison.links.iter().any(|link| link.has_sweep);
    let each = summary.transmitters.iter().filter(|_| summary.has_several_transmitters());
    let mut rows: Vec<_> = each.map(|it| (format!("from {}", it.transmitter), it.power_db)).collect();
    rows.extend(summary.profile.power_db.filter(|_| !has_sweeps).map(|errors| ("all".to_owned(), errors)));
    rows.first()?;
    let table = Table::new().text("power, simulated less measured").number("links", "");
    let mut table = table.number("bias", "dB").number("RMSE", "dB").number("without the bias", "dB");
    for (name, errors) in rows {
        let sizes = [errors.rmse, errors.scatter()].map(cells::db);
        table.row([name, errors.links.to_string(), cells::signed(errors.bias, 1)].into_iter().chain(sizes));
    }
    Some(table.to_string())
}
