//! The tables of a compared campaign.

use analysis::{Errors, Figures, Metric};
use campaign::{ComparedLink, Summary};

use super::link::name;
use crate::{
    cells,
    page::Block,
    table::{Table, capitalised},
};

/// The errors that the model is judged by.
pub(super) fn errors(summary: &Summary, metrics: &[Metric], has_sweeps: bool) -> Block {
    let mut table = Table::new("errors", "Simulated less measured").text("Metric").text("Unit");
    let basis = if has_sweeps { "profile" } else { "" };
    table = table.number("Bias", basis).number("RMSE", basis);
    if has_sweeps {
        table = table.number("Median error", "profile, %").number("Links", "profile");
        table = table.number("Bias", "fair").number("RMSE", "fair");
        table = table.number("Median error", "fair, %").number("Links", "fair");
        for basis in ["plain", "classic"] {
            table = table.number("Bias", basis).number("RMSE", basis);
        }
        table = table.noted(
            "The model is judged by the whole profile, less its noise, on the links that are not too noisy. The other \
             delays are those of taps: CLEAN's to the same depth on both sides (fair), CLEAN's with the noise left in \
             (plain), and the simulation's peaks against CLEAN (classic).",
        );
    }
    let cells_of = |metric, errors: Option<Errors>| {
        [
            cells::difference(metric, errors.map(|it| it.bias)),
            cells::metric(metric, errors.map(|it| it.rmse)),
            cells::percent(errors.and_then(|it| it.median_relative)),
            errors.map_or(0, |it| it.links).to_string(),
        ]
    };
    for &metric in metrics {
        let of = |basis: &Figures<Errors>, count| cells_of(metric, basis.get(metric)).into_iter().take(count);
        let bases = [of(&summary.profile, 4), of(&summary.fair, 4), of(&summary.plain, 2), of(&summary.classic, 2)];
        table.row([capitalised(metric), metric.unit().to_owned()].into_iter().chain(bases.into_iter().flatten()));
    }
    if has_sweeps {
        let (start, rest) = (["Decay time", "ns"].map(str::to_owned), std::iter::repeat(cells::UNDEFINED.to_owned()));
        table.row(start.into_iter().chain(cells_of(Metric::MeanDelay, summary.decay_time_s)).chain(rest));
    }
    Block::Table(table)
}

pub(super) fn transmitters(summary: &Summary) -> Option<Block> {
    let note = "A bias of one transmitter alone is often its own power or antenna, which [corrections] can state.";
    let table = Table::new("transmitters", "Power by transmitter").noted(note).text("Transmitter");
    let mut table =
        table.number("Links", "").number("Bias", "dB").number("RMSE", "dB").number("Without the bias", "dB");
    for it in &summary.transmitters {
        let start = [it.transmitter.clone(), it.power_db.links.to_string(), cells::signed(it.power_db.bias, 1)];
        table.row(start.into_iter().chain([it.power_db.rmse, it.power_db.scatter()].map(cells::db)));
    }
    summary.has_several_transmitters().then_some(Block::Table(table))
}

/// `metrics` are all that the campaign has.
pub(super) fn links(links: &[&ComparedLink], metrics: &[Metric]) -> Block {
    let mut shown = vec![(Metric::Power, "Power")];
    let mut note = "Click a row to open its link, or a title to sort.".to_owned();
    if let Some(&bandwidth) = metrics.get(1) {
        shown.extend([(Metric::RmsDelaySpread, "Delay spread"), (bandwidth, "Coherence bandwidth")]);
        note = format!("Figures of the whole profile, with the {bandwidth}. {note}");
    }
    let mut table = Table::new("links", "Links").noted(note).text("Link").number("Distance", "m");
    for (metric, title) in &shown {
        let unit = metric.unit();
        table = table.number(format!("{title}, measured"), unit).number(format!("{title}, error"), unit);
    }
    if shown.len() > 1 {
        table = table.number("Similarity", "%").number("Depth", "dB").text("Remark");
    }
    for link in links {
        let values = shown.iter().flat_map(|&(metric, _)| {
            let pair = link.agreement.profile.get(metric);
            [
                cells::metric(metric, pair.and_then(|it| it.measured)),
                cells::difference(metric, pair.and_then(|it| it.difference)),
            ]
        });
        let unexplained = Some(link.explanation.unexplained().count()).filter(|&taps| taps > 0);
        let remarks = link.remarks().into_iter().map(str::to_owned);
        let remarks =
            remarks.chain(unexplained.filter(|_| !link.agreement.too_noisy).map(|taps| format!("{taps} unexplained")));
        let remark = remarks.collect::<Vec<_>>().join(", ");
        let end = [cells::percent(link.agreement.similarity), cells::db(link.agreement.range_db), remark];
        table.link_row([name(link), cells::metres(link.distance_m)].into_iter().chain(values).chain(end));
    }
    Block::Table(table)
}
