//! The report of `analyze`.

use analysis::Metric;
use campaign::{Analyses, AnalyzedSweep};

use super::{Spread, channel_table, file_stem, profile_cells, with_profile_columns};
use crate::{
    LinkPage, Report,
    cells::{self, count},
    link::{Budget, Cause, Side},
    overview::{Entry, Overview, Series, Source},
    page::{Block, Selection},
    table::Table,
};

impl Report {
    /// The report on some sweeps.
    pub fn of_sweeps(analyses: &Analyses) -> Self {
        let Analyses { sweeps, settings, failures, .. } = analyses;
        let title = if let [only] = &sweeps[..] { only.file.clone() } else { count(sweeps.len(), "sweep") };
        let mut report = Self::new("Analysis", &title);
        report.link_heading = "Sweep";
        let first = sweeps.first();
        let is_one_band = sweeps.iter().all(|sweep| Some(sweep.band) == first.map(|first| first.band));
        report.scope = first.filter(|_| is_one_band).map_or_else(String::new, |sweep| sweep.band.to_string());
        let is_one_unit = sweeps.iter().all(|sweep| Some(&sweep.unit) == first.map(|first| &first.unit));
        let unit = first.filter(|_| is_one_unit).map_or("dB", |sweep| &sweep.unit);

        let metrics = settings.metrics();
        let figures: Vec<_> =
            sweeps.iter().map(|sweep| sweep.analysis.metrics.fair_figures(settings.threshold_db())).collect();
        Spread(&figures).describe(&mut report, &metrics, unit);
        let how_many = |test: fn(&AnalyzedSweep) -> bool| sweeps.iter().filter(|sweep| test(sweep)).count();
        let remarks = [
            (how_many(|sweep| sweep.analysis.metrics.is_too_noisy()), "Too noisy to judge by"),
            (
                how_many(|sweep| sweep.analysis.metrics.estimated),
                "Without phase, so that all but the power is estimated",
            ),
            (failures.len(), "Not read, as the warnings explain"),
        ];
        let remarks = remarks.into_iter().filter(|&(number, _)| number > 0);
        report.verdict.extend(remarks.map(|(number, remark)| format!("{remark}: {}.", count(number, "sweep"))));
        let selection = Selection::new(sweeps.len(), sweeps.iter().map(|sweep| sweep.band.points()).max().unwrap_or(0));
        report.verdict.extend(selection.remark());

        let shown = selection.of(sweeps);
        let series = Series {
            source: Source::MEASURED,
            figures: selection.of(&figures).into_iter().cloned().collect(),
            path_loss: None,
        };
        if sweeps.len() > 1 {
            report.section(
                "Summary",
                Spread(&figures).table(&metrics).into_iter().chain([sweep_table(&shown, &series, &metrics)]),
            );
        }
        let entry = |sweep: &&AnalyzedSweep| Entry {
            name: sweep.file.clone(),
            distance_m: None,
            is_doubtful: sweep.analysis.metrics.is_too_noisy(),
        };
        Overview { links: shown.iter().map(entry).collect(), series: vec![series] }.add_charts(&mut report, &metrics);
        report.add_statistics(&[(Source::MEASURED, shown.iter().map(|it| &it.analysis.metrics).collect())], Vec::new());

        let budget = Budget::for_links(shown.len());
        report.set_links(shown.iter().map(|sweep| page(sweep, settings.threshold_db(), budget)).collect(), None);
        report.describe_metrics(settings, first.and_then(|sweep| sweep.analysis.metrics.clean_method.as_ref()));
        report.warnings.extend(failures.iter().map(ToString::to_string));
        report.warnings.extend(sweeps.iter().flat_map(|sweep| &sweep.warnings).map(ToString::to_string));
        report
    }
}

fn sweep_table(sweeps: &[&AnalyzedSweep], series: &Series, metrics: &[Metric]) -> Block {
    let table = Table::new("sweeps", "Sweeps").noted("Power and coherence bandwidth are corrected for noise.");
    let mut table = with_profile_columns(table.text("File").metrics(metrics).number("Dynamic range", "dB"));
    for (sweep, figures) in sweeps.iter().zip(&series.figures) {
        let range = cells::db(sweep.analysis.metrics.noise.as_ref().map(|noise| noise.dynamic_range_db));
        let values = figures.iter().map(|(metric, value)| cells::metric(metric, value));
        table.link_row(
            [sweep.file.clone()].into_iter().chain(values).chain([range]).chain(profile_cells(&sweep.analysis.metrics)),
        );
    }
    Block::Table(table)
}

fn page(sweep: &AnalyzedSweep, threshold_db: f64, budget: Budget) -> LinkPage {
    let mut page = LinkPage::named(&sweep.file, &file_stem(&sweep.file));
    page.summary = format!("{}; levels in {}.", sweep.band, sweep.unit);
    page.warnings = sweep.warnings.iter().map(|warning| warning.message.clone()).collect();
    page.table = channel_table(&sweep.analysis.metrics);
    crate::statistics::add_rows(&mut page.table, &sweep.analysis.metrics);
    let side = Side { unit: &sweep.unit, ..Side::new(Source::MEASURED, &sweep.analysis) };
    page.with_channels(&[side], threshold_db, None, budget, |_, _| Cause::default())
}
