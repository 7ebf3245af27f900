//! The report of `compare`.

mod link;
mod tables;

use analysis::{Figures, Metric, Pair};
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
};

/// Each transmitter gets a plan of its own if there are at most so many, and it has at least so many links.
const MAX_PLANS: usize = 12;
const LEAST_LINKS_OF_PLAN: usize = 8;

impl Report {
    /// The report on a comparison: of this scenario, or of two files if there is none.
    pub fn of_comparison(comparison: &Comparison, scenario: Option<&Scenario>) -> Self {
        let Comparison { name, settings, summary, links, failures, warnings, .. } = comparison;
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
        let sweeps = || links.iter().filter(|link| link.has_sweep);
        let samples: usize = sweeps().map(|link| link.band.points()).sum();
        let selection = Selection::new(links.len(), samples.div_ceil(links.len().max(1)));
        report.verdict.extend(selection.remark());
        add_headlines(&mut report, summary);

        let metrics = if samples > 0 { settings.metrics() } else { vec![Metric::Power] };
        let (shown, site) = (selection.of(links), scenario.map(Site::of));
        if let Some(site) = &site {
            let errors = tables::errors(summary, &metrics, samples > 0);
            report.section("Errors", [errors].into_iter().chain(tables::transmitters(summary)));
            report.section("Plan and links", [plans(site, &shown, summary), tables::links(&shown, &metrics)]);
            report.add_compared_arrays(&comparison.arrays, &summary.reflectors, site);
        }
        overview(&shown, summary, sources, settings.levels()).add_charts(&mut report, &metrics);
        let judged = || shown.iter().filter(|link| link.has_sweep && !link.agreement.too_noisy);
        let [measured, simulated] = [
            judged().map(|link| &link.measured.metrics).collect(),
            judged().map(|link| &link.simulated.metrics).collect(),
        ];
        report.add_statistics(&[(sources[0], measured), (sources[1], simulated)], Vec::new());

        let maker =
            link::PageMaker { comparison, site: site.as_ref(), sources, budget: Budget::for_links(shown.len()) };
        let pages = (0..links.len()).filter(|&index| selection.holds(index)).map(|index| maker.page(index));
        report.set_links(pages.collect(), site.as_ref());
        if let Some(first) = sweeps().next() {
            report.describe_metrics(settings, first.measured.metrics.clean_method.as_ref());
        }
        report.warnings.extend(failures.iter().map(ToString::to_string));
        report
            .warnings
            .extend(warnings.iter().chain(links.iter().flat_map(|link| &link.warnings)).map(ToString::to_string));
        scenario
            .inspect(|scenario| report.describe_run(scenario, links.iter().filter_map(|link| link.max_interactions)));
        report
    }
}

fn add_headlines(report: &mut Report, summary: &Summary) {
    let (power, spread) = (summary.profile.power_db, summary.profile.rms_delay_spread_s);
    report.headline("RMS error of the power", cells::db(power.map(|errors| errors.rmse)), "dB");
    report.headline("Bias of the power", cells::signed(power.map(|errors| errors.bias), 1), "dB");
    let scatter_db = power.filter(|_| summary.similarity.is_none()).map(|errors| errors.scatter());
    report.headline("RMS error without the bias", cells::db(scatter_db), "dB");
    report.headline(
        "Median error of the delay spread",
        cells::percent(spread.and_then(|errors| errors.median_relative)),
        "%",
    );
    report.headline("Similarity of the delay profiles", cells::percent(summary.similarity), "%");
}

fn plans(site: &Site, links: &[&ComparedLink], summary: &Summary) -> Block {
    let errors = |metric, plus: f64| -> Vec<_> {
        let error =
            |link: &ComparedLink| link.agreement.profile.get(metric)?.difference.filter(|_| !link.agreement.too_noisy);
        links.iter().filter_map(|link| Some((link.link?, error(link).map(|error| error + plus)))).collect()
    };
    let mut plans = Vec::new();
    for (metric, title) in [(Metric::Power, "Power error"), (Metric::RmsDelaySpread, "Delay spread error")] {
        if metric == Metric::Power || links.iter().any(|link| link.has_sweep) {
            plans.extend(site.coloured(
                &format!("plan_{}_error", slug(metric)),
                title,
                metric,
                &errors(metric, 0.0),
                true,
            ));
        }
    }
    // A common gain would paint every receiver alike, and hide where the room is wrong.
    let gain_db = summary.offset.as_ref().and_then(|offset| offset.gain_db);
    let rest = errors(Metric::Power, gain_db.unwrap_or(0.0));
    if gain_db.is_some() {
        let title = "Power error less the offset";
        plans.splice(..0, site.coloured("plan_power_error_less_offset", title, Metric::Power, &rest, true));
    }
    let transmitters = &site.scenario.transmitters;
    for (index, transmitter) in transmitters.iter().enumerate() {
        let has_own = || rest.iter().filter(|(link, _)| link.transmitter == index).count() >= LEAST_LINKS_OF_PLAN;
        if (2..=MAX_PLANS).contains(&summary.transmitters.len()) && has_own() {
            let (id, title) = (
                format!("plan_power_error_from_{}", index + 1),
                format!("From {}", files::printable(&transmitter.name)),
            );
            let label =
                if gain_db.is_some() { "Power error less the offset, either way" } else { "Power error, either way" };
            let mut own = site.coloured_from(Some(index), &id, &title, Metric::Power, &rest, true);
            own.iter_mut().filter_map(|plan| plan.colour_bar.as_mut()).for_each(|bar| label.clone_into(&mut bar.label));
            plans.extend(own);
        }
    }
    for plan in &mut plans {
        let marks = summary.reflectors.iter().map(|found| Mark::new([found.position_m[0], found.position_m[1]], ""));
        plan.add("missing reflector", REFLECTOR, Marks::Points(marks.collect()));
    }
    Block::Tabs(plans)
}

fn overview(links: &[&ComparedLink], summary: &Summary, [measured, simulated]: Sources, levels: &[f64]) -> Overview {
    let series = |source, path_loss, side: fn(Pair) -> Option<f64>| {
        let figures =
            links.iter().map(|link| Figures::from_fn(levels, |metric| side(link.agreement.profile.get(metric)?)));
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
