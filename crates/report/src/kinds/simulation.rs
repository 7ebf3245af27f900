//! The report of `simulate`.

use analysis::Metric;
use campaign::{LinkDetail, ModelError, Progress, SimulateOptions, SimulatedLink, Simulation};
use scenario::Scenario;

use super::{Spread, channel_table, link_name, paths_and_tail, profile_cells, with_profile_columns};
use crate::{
    LinkPage, Report,
    cells::{self, count},
    link::{Budget, Cause, Side, Whereabouts},
    overview::{Entry, Overview, Series, Source, slug},
    page::{Block, Selection},
    plan::Site,
    statistics,
    table::{Table, capitalised, typeset},
};

/// The causes of a link's taps are sought among so many of its paths.
const CANDIDATE_PATHS: usize = 1000;

/// Builds a [`Report`] during [`campaign::simulate_each`], which keeps no link's paths or H(f).
#[derive(Debug)]
pub struct SimulationReporter<'a> {
    site: Site<'a>,
    selection: Selection,
}

impl Report {
    /// Simulates a scenario and reports on it.
    pub fn simulate(scenario: &Scenario, options: &SimulateOptions, progress: &Progress) -> Result<Self, ModelError> {
        let reporter = SimulationReporter::new(scenario, options);
        let (simulation, pages) = campaign::simulate_each(scenario, options, progress, |link| Ok(reporter.page(link)))?;
        Ok(reporter.finish(&simulation, pages.into_iter().flatten().collect()))
    }
}

impl<'a> SimulationReporter<'a> {
    /// A reporter for the job of these options.
    pub fn new(scenario: &'a Scenario, options: &SimulateOptions) -> Self {
        let links = options.links.as_ref().map_or(scenario.transmitters.len() * scenario.receivers.len(), Vec::len);
        Self { site: Site::of(scenario), selection: Selection::new(links, scenario.band.points()) }
    }

    /// A link's page, unless there are so many links that this one is not shown.
    pub fn page(&self, detail: &LinkDetail) -> Option<LinkPage> {
        if !self.selection.holds(detail.index) {
            return None;
        }
        let (link, response) = (detail.result, &detail.prediction.response);
        let (analyzer, metrics) = (detail.analyzer, &link.metrics);
        let profile =
            &if metrics.clean.is_some() { analyzer.profile(response) } else { analyzer.plain_profile(response) };
        let (correlation, diffuse) = (&analyzer.correlation(response), detail.prediction.diffuse.as_ref());
        let side = Side { source: Source::SIMULATED, metrics, response, profile, correlation, unit: "dB", diffuse };
        let (sides, paths) = ([side], &detail.strongest_paths(CANDIDATE_PATHS));
        let whereabouts =
            Whereabouts { site: &self.site, link: link.link, paths, path_count: link.paths, reflectors: Vec::new() };

        let mut page = LinkPage::named(&name(link), &format!("{}_{}", link.transmitter, link.receiver));
        page.summary = format!(
            "{} m apart, {}.",
            cells::metres(link.distance_m),
            paths_and_tail(link.paths, link.statistical_share)
        );
        page.table = channel_table(&link.metrics);
        statistics::add_rows(&mut page.table, &link.metrics);
        let (threshold_db, budget) =
            (detail.analyzer.settings().threshold_db(), Budget::for_links(self.selection.count()));
        Some(page.with_channels(&sides, threshold_db, Some(&whereabouts), budget, |_, tap| {
            Cause::among(paths, &sides[0], tap)
        }))
    }

    /// The report, from every page that [`Self::page`] gave, in the order of the links.
    pub fn finish(&self, simulation: &Simulation, pages: Vec<LinkPage>) -> Report {
        let metrics = simulation.settings.metrics();
        let mut report = Report::new("Simulation", &simulation.name);
        let paths = simulation.links.iter().map(|link| link.paths).sum();
        report.scope =
            format!("{}, {}; {}", count(simulation.links.len(), "link"), count(paths, "path"), simulation.band);

        let figures: Vec<_> = simulation.links.iter().map(|link| link.metrics.figures()).collect();
        let spread = Spread(&figures);
        spread.describe(&mut report, &metrics, "dB");
        if let Some(law) = simulation.path_loss {
            let (exponent, shadowing) = (typeset(&format!("{:.2}", law.exponent)), cells::db(law.shadowing_db));
            report.verdict.push(format!(
                "The path-loss exponent is {exponent}, where free space has 2, with {shadowing} dB of shadowing."
            ));
        }
        report.verdict.extend(simulation.unreached.clone());
        report.verdict.extend(self.selection.remark());

        let shown = self.selection.of(&simulation.links);
        report.section("Summary", spread.table(&metrics));
        report.section("Plan and links", [self.plans(&shown, &metrics), link_table(&shown, &metrics)]);
        let entry =
            |link: &&SimulatedLink| Entry { name: name(link), distance_m: Some(link.distance_m), is_doubtful: false };
        let figures = self.selection.of(&figures).into_iter().cloned().collect();
        let series = vec![Series { source: Source::SIMULATED, figures, path_loss: simulation.path_loss }];
        Overview { links: shown.iter().map(entry).collect(), series }.add_charts(&mut report, &metrics);

        let channels = [(Source::SIMULATED, shown.iter().map(|link| &link.metrics).collect())];
        report.add_statistics(&channels, shown.iter().map(|link| &link.angles).collect());
        report.add_simulated_arrays(&simulation.arrays, &self.site);

        report.set_links(pages, Some(&self.site));
        report
            .describe_metrics(&simulation.settings, shown.first().and_then(|link| link.metrics.clean_method.as_ref()));
        report.warnings.extend(simulation.warnings.iter().map(ToString::to_string));
        report.describe_run(self.site.scenario, simulation.links.iter().map(|link| link.max_interactions));
        report
    }

    fn plans(&self, links: &[&SimulatedLink], metrics: &[Metric]) -> Block {
        let plans = [Metric::Power, Metric::RmsDelaySpread, metrics[1]].into_iter().flat_map(|metric| {
            let value = |link: &&SimulatedLink| (link.link, link.metrics.figures().get(metric));
            let values: Vec<_> = links.iter().map(value).collect();
            self.site.coloured(&format!("plan_{}", slug(metric)), &capitalised(metric), metric, &values, false)
        });
        Block::Tabs(plans.collect())
    }
}

fn name(link: &SimulatedLink) -> String {
    link_name(&link.transmitter, &link.receiver)
}

fn link_table(links: &[&SimulatedLink], metrics: &[Metric]) -> Block {
    let table = Table::new("links", "Links").text("Link").number("Distance", "m").number("Paths", "").metrics(metrics);
    let mut table = with_profile_columns(table).number("Statistical", "% of power");
    for link in links {
        let values: Vec<_> =
            link.metrics.figures().iter().map(|(metric, value)| cells::metric(metric, value)).collect();
        let start = [name(link), cells::metres(link.distance_m), link.paths.to_string()].into_iter();
        table.link_row(
            start.chain(values).chain(profile_cells(&link.metrics)).chain([cells::share(link.statistical_share)]),
        );
    }
    Block::Table(table)
}
