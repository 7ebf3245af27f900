//! The report of `compare`.

mod link;

use analysis::{Errors, Figures, Metric, Pair};
use campaign::{ComparedLink, Comparison, Summary};
use scenario::Scenario;

use self::link::{Sources, name};
use crate::{
    Report,
    cells::{self, count},
    figure::{Mark, Marks},
    link::{Budget, REFLECTOR},
    overview::{Entry, Overview, Series, Source, slug},
    page::{Block, Selection},
    plan::Site,
    table::{Table, capitalised},
};

impl Report {
    /// The report on a comparison: of this scenario, or of two files if there is none.
    pub fn of_comparison(comparison: &Comparison, scenario: Option<&Scenario>) -> Self {
        let Comparison { name, settings, summary, links, failures, .. } = comparison;
        let sources = match scenario {
            Some(_) => [Source::MEASURED, Source::SIMULATED],
            None => [Source { name: "second", ..Source::MEASURED }, Source { name: "first", ..Source::SIMULATED }],
        };
        let mut report =
            Self::new(if scenario.is_some() { "Simulation against measurement" } else { "Comparison" }, name);
        let band = links.first().map(|link| link.band).filter(|&band| links.iter().all(|link| link.band == band));
        report.scope = count(links.len(), "link") + &band.map_or_else(String::new, |band| format!("; {band}"));
        report.verdict.clone_from(&summary.verdict);
        if !failures.is_empty() {
            report.verdict.push(format!("Not compared, as the warnings explain: {}.", count(failures.len(), "link")));
        }
        let selection = Selection::new(links.len(), links.iter().map(|link| link.band.points()).max().unwrap_or(0));
        report.verdict.extend(selection.remark());
        add_headlines(&mut report, summary);

        let (metrics, shown, site) = (settings.metrics(), selection.of(links), scenario.map(Site::of));
        if let Some(site) = &site {
            report.section("Errors", [error_table(summary, &metrics)]);
            report.section("Plan and links", [plans(site, &shown, summary), link_table(&shown, metrics[1])]);
        }
        overview(&shown, summary, sources, settings.levels()).add_charts(&mut report, &metrics);

        let maker =
            link::PageMaker { comparison, site: site.as_ref(), sources, budget: Budget::for_links(shown.len()) };
        let pages = (0..links.len()).filter(|&index| selection.holds(index)).map(|index| maker.page(index));
        report.set_links(pages.collect(), site.as_ref());
        report.describe_metrics(settings, links.first().and_then(|link| link.measured.metrics.clean_method.as_ref()));
        report.warnings.extend(failures.iter().map(ToString::to_string));
        report.warnings.extend(links.iter().flat_map(|link| &link.warnings).map(ToString::to_string));
        scenario.inspect(|scenario| report.describe_scenario(scenario));
        report
    }
}

fn add_headlines(report: &mut Report, summary: &Summary) {
    let (power, spread) = (summary.fair.power_db, summary.fair.rms_delay_spread_s);
    report.headline("RMS error of the power", cells::db(power.map(|errors| errors.rmse)), "dB");
    report.headline("Bias of the power", cells::signed(power.map(|errors| errors.bias), 1), "dB");
    report.headline(
        "Median error of the delay spread",
        cells::percent(spread.and_then(|errors| errors.median_relative)),
        "%",
    );
    report.headline("Similarity of the delay profiles", cells::percent(summary.similarity), "%");
}

fn error_table(summary: &Summary, metrics: &[Metric]) -> Block {
    let note = "Fair figures are corrected for noise, take both sides' taps to the same depth, and leave out links that \
                are too noisy. Plain figures are as measured. Classic ones take the simulation's peaks instead of CLEAN.";
    let mut table = Table::new("errors", "Simulated less measured").noted(note).text("Metric").text("Unit");
    table =
        table.number("Bias", "fair").number("RMSE", "fair").number("Median error", "fair, %").number("Links", "fair");
    table = table.number("Bias", "plain").number("RMSE", "plain").number("Bias", "classic").number("RMSE", "classic");
    for &metric in metrics {
        let cells_of = |basis: &Figures<Errors>| {
            let errors = basis.get(metric);
            [cells::difference(metric, errors.map(|it| it.bias)), cells::metric(metric, errors.map(|it| it.rmse))]
        };
        let fair = summary.fair.get(metric);
        let more = [cells::percent(fair.and_then(|it| it.median_relative)), fair.map_or(0, |it| it.links).to_string()];
        let start = [capitalised(metric), metric.unit().to_owned()];
        table
            .row([start, cells_of(&summary.fair), more, cells_of(&summary.plain), cells_of(&summary.classic)].concat());
    }
    Block::Table(table)
}

fn plans(site: &Site, links: &[&ComparedLink], summary: &Summary) -> Block {
    let plans =
        [(Metric::Power, "Power error"), (Metric::RmsDelaySpread, "Delay spread error")].map(|(metric, title)| {
            let error =
                |link: &ComparedLink| link.agreement.fair.get(metric)?.difference.filter(|_| !link.agreement.too_noisy);
            let value = |link: &&ComparedLink| Some((link.link?, error(link)));
            let values: Vec<_> = links.iter().filter_map(value).collect();
            site.coloured(&format!("plan_{}_error", slug(metric)), title, metric, &values, true)
        });
    let mut plans = plans.concat();
    for plan in &mut plans {
        let marks = summary.reflectors.iter().map(|found| Mark::new([found.position_m[0], found.position_m[1]], ""));
        plan.add("missing reflector", REFLECTOR, Marks::Points(marks.collect()));
    }
    Block::Tabs(plans)
}

fn link_table(links: &[&ComparedLink], bandwidth: Metric) -> Block {
    let shown = [
        (Metric::Power, "Power".to_owned()),
        (Metric::RmsDelaySpread, "Delay spread".to_owned()),
        (bandwidth, "Coherence bandwidth".to_owned()),
    ];
    let note = format!("Fair figures, with the {bandwidth}. Click a row to open its link, or a title to sort.");
    let mut table = Table::new("links", "Links").noted(note).text("Link").number("Distance", "m");
    for (metric, title) in &shown {
        let unit = metric.unit();
        table = table.number(format!("{title}, measured"), unit).number(format!("{title}, error"), unit);
    }
    table = table.number("Similarity", "%").number("Depth", "dB").text("Remark");
    for link in links {
        let values = shown.iter().flat_map(|&(metric, _)| {
            let pair = link.agreement.fair.get(metric);
            [
                cells::metric(metric, pair.and_then(|it| it.measured)),
                cells::difference(metric, pair.and_then(|it| it.difference)),
            ]
        });
        let remark = match link.explanation.unexplained().count() {
            _ if link.agreement.too_noisy => "too noisy".to_owned(),
            _ if link.measured.metrics.estimated => "estimated".to_owned(),
            0 => String::new(),
            taps => format!("{taps} unexplained"),
        };
        let end = [cells::percent(link.agreement.similarity), cells::db(link.agreement.range_db), remark];
        table.link_row([name(link), cells::metres(link.distance_m)].into_iter().chain(values).chain(end));
    }
    Block::Table(table)
}

fn overview(links: &[&ComparedLink], summary: &Summary, [measured, simulated]: Sources, levels: &[f64]) -> Overview {
    let series = |source, path_loss, side: fn(Pair) -> Option<f64>| {
        let figures =
            links.iter().map(|link| Figures::from_fn(levels, |metric| side(link.agreement.fair.get(metric)?)));
        Series { source, figures: figures.collect(), path_loss }
    };
    let entry = |link: &&ComparedLink| Entry {
        name: name(link),
        distance_m: link.distance_m,
        is_doubtful: link.agreement.too_noisy,
    };
    Overview {
        links: links.iter().map(entry).collect(),
        series: vec![
            series(measured, summary.measured_path_loss, |pair| pair.measured),
            series(simulated, summary.simulated_path_loss, |pair| pair.simulated),
        ],
    }
}
