//! The report of `calibrate`.

mod ladder;
mod parameters;
mod sources;

use std::collections::HashMap;

use analysis::{Figures, Metric, PathLoss};
use campaign::{Calibration, FitError, FitErrors, FittedLink, LinkFigures};
use scenario::{Link, Scenario, Terminal};

use self::sources::{AFTER, BEFORE};
use super::link_name;
use crate::{
    LinkPage, Report,
    cells::{self, count},
    figure::{Axis, Figure, Marks, extent},
    overview::{Entry, Overview, Series, Source},
    page::{Block, Selection},
    plan::Site,
    table::{Table, capitalised},
};

impl Report {
    /// The report on the calibration of a scenario, which is the one that was given, not the fitted one.
    pub fn of_calibration(calibration: &Calibration, scenario: &Scenario) -> Self {
        let Calibration { parameters, errors, links, notes, failures, .. } = calibration;
        let mut report = Self::new("Calibration", &scenario.name);
        let fitted = parameters.iter().filter(|parameter| parameter.value != parameter.start).count();
        report.scope =
            format!("{} fitted to {}; {}", count(fitted, "parameter"), count(links.len(), "link"), scenario.band);
        add_verdict(&mut report, errors);
        report.verdict.extend(calibration.findings());
        report.verdict.extend(notes.iter().map(|note| capitalised(note) + "."));
        let selection = Selection::new(links.len(), 0);
        report.verdict.extend(selection.remark());

        let (shown, site) = (selection.of(links), Site::of(scenario));
        report.section("Errors", [error_table(errors)]);
        if !calibration.ladder.is_empty() {
            report.section("Steps", [ladder::table(&calibration.ladder)]);
        }
        let tables = [Some(parameters::table(parameters)), parameters::corrections(&calibration.corrections)];
        let charts = Some(parameters::charts(parameters)).filter(|charts| !charts.is_empty());
        report.section("Parameters", charts.map(Block::Grid).into_iter().chain(tables.into_iter().flatten()));
        report.section("Plan and links", [plans(&site, &shown), link_table(&shown)]);
        overview(&shown).add_charts(&mut report, &[Metric::Power, Metric::RmsDelaySpread]);
        report.set_links(shown.iter().map(|link| page(link)).collect(), None);

        if let Some(window_s) = calibration.window_s {
            report.setting(
                "Window",
                format!("the median sweep counts for {} ns after the direct delay", cells::nanoseconds(window_s)),
            );
        }
        report.setting("Paths add", if calibration.coherent { "mostly as fields" } else { "mostly as powers" });
        report.setting("Materials and system", "given below as they were before the fit");
        report.warnings.extend(failures.iter().map(ToString::to_string));
        report.warnings.extend(calibration.warnings.iter().map(ToString::to_string));
        report.describe_scenario(scenario);
        report
    }
}

fn add_verdict(report: &mut Report, errors: &FitErrors) {
    let power = |error: &FitError| cells::db(error.power_rmse_db);
    let spread = |error: &FitError| cells::percent(error.delay_spread_error);
    let FitErrors { before, after, cross_validated, .. } = errors;
    if let Some(unseen) = cross_validated.filter(|unseen| unseen.power_rmse_db.is_some()) {
        let baseline = errors.baseline_cross_validated.filter(|baseline| baseline.power_rmse_db.is_some());
        let baseline =
            baseline.map_or_else(String::new, |it| format!(", where a log-distance law has {} dB", power(&it)));
        report
            .verdict
            .push(format!("On links that the fit did not see, the power's error is {} dB{baseline}.", power(&unseen)));
    }
    let change = |figure: &dyn Fn(&FitError) -> String| match [before, after].map(figure) {
        [before, after] if before == after => format!("stays at {after}"),
        [before, after] => format!("goes from {before} to {after}"),
    };
    let mut sentence = format!("On the fitted links, the power's RMS error {} dB", change(&power));
    if after.delay_spread_error.is_some() && before.delay_spread_error.is_some() {
        sentence += &format!(", and the delay spread's median error {}%", change(&spread));
    }
    report.verdict.push(sentence + ".");
    for (when, error) in [("cross-validated", cross_validated.as_ref()), ("after the fit", Some(after))] {
        let Some(error) = error else { continue };
        report.headline(format!("Power RMSE, {when}"), power(error), "dB");
        report.headline(format!("Delay spread error, {when}"), spread(error), "%");
    }
}

fn error_table(errors: &FitErrors) -> Block {
    let note =
        "The baseline traces nothing: it is a log-distance law for the power, and one delay spread for all links.";
    let table = Table::new("errors", "Predicted less measured").noted(note).text("Model");
    let mut table =
        table.number("Power bias", "dB").number("Power RMSE", "dB").number("Median delay spread error", "%");
    let models = [
        ("Before", Some(errors.before)),
        ("After", Some(errors.after)),
        ("After, cross-validated", errors.cross_validated),
        ("Baseline", errors.baseline),
        ("Baseline, cross-validated", errors.baseline_cross_validated),
    ];
    for (name, error) in models {
        let Some(FitError { power_bias_db, power_rmse_db, delay_spread_error, .. }) = error else { continue };
        table.row([
            name.to_owned(),
            cells::signed(power_bias_db, 2),
            cells::fixed(power_rmse_db, 2),
            cells::percent(delay_spread_error),
        ]);
    }
    Block::Table(table)
}

fn power_error(link: &FittedLink, model: LinkFigures) -> Option<f64> {
    Some(model.power_db? - link.measured.power_db?)
}

/// After and before, on one colour scale.
fn plans(site: &Site, links: &[&FittedLink]) -> Block {
    let indices = |terminals: &[Terminal]| -> HashMap<String, usize> {
        terminals.iter().map(|it| it.name.clone()).zip(0..).collect()
    };
    let (transmitters, receivers) = (indices(&site.scenario.transmitters), indices(&site.scenario.receivers));
    let plans_of = |when: &str, model: fn(&FittedLink) -> LinkFigures| {
        let value = |link: &&FittedLink| {
            let ends =
                Link { transmitter: *transmitters.get(&link.transmitter)?, receiver: *receivers.get(&link.receiver)? };
            Some((ends, power_error(link, model(link))))
        };
        let values: Vec<_> = links.iter().filter_map(value).collect();
        site.coloured(&format!("plan_power_error_{when}"), &format!("Power error {when}"), Metric::Power, &values, true)
    };
    let mut plans = [plans_of("after", |link| link.after), plans_of("before", |link| link.before)].concat();
    let widest = extent(plans.iter().flat_map(|plan| &plan.colour_bar).flat_map(|scale| scale.range));
    for scale in plans.iter_mut().flat_map(|plan| &mut plan.colour_bar) {
        scale.range = widest.unwrap_or(scale.range);
    }
    Block::Tabs(plans)
}

fn name(link: &FittedLink) -> String {
    link_name(&link.transmitter, &link.receiver)
}

fn link_table(links: &[&FittedLink]) -> Block {
    let mut table = Table::new("links", "Links").text("Link").number("Distance", "m").number("Power, measured", "dB");
    let models = ["before", "after", "cross-validated"];
    table = models.iter().fold(table, |table, when| table.number(format!("Power error, {when}"), "dB"));
    table = ["measured"]
        .iter()
        .chain(&models)
        .fold(table, |table, when| table.number(format!("Delay spread, {when}"), "ns"));
    for link in links {
        let models = [link.before, link.after, link.cross_validated.unwrap_or_default()];
        let errors = models.map(|model| cells::signed(power_error(link, model), 1));
        let spreads = [link.measured].into_iter().chain(models).map(|side| cells::nanoseconds(side.rms_delay_spread_s));
        let start = [name(link), cells::metres(link.distance_m), cells::db(link.measured.power_db)];
        table.link_row(start.into_iter().chain(errors).chain(spreads));
    }
    Block::Table(table)
}

fn overview(links: &[&FittedLink]) -> Overview {
    let series = |source, side: fn(&FittedLink) -> LinkFigures| {
        let figures = |link: &&FittedLink| {
            Figures::from_fn(&[], |metric| match metric {
                Metric::Power => side(link).power_db,
                Metric::RmsDelaySpread => side(link).rms_delay_spread_s,
                _ => None,
            })
        };
        let path_loss = PathLoss::fit(links.iter().filter_map(|link| Some((link.distance_m, side(link).power_db?))));
        Series { source, figures: links.iter().map(figures).collect(), path_loss }
    };
    let entry = |link: &&FittedLink| Entry { name: name(link), distance_m: Some(link.distance_m), is_doubtful: false };
    Overview {
        links: links.iter().map(entry).collect(),
        series: vec![
            series(Source::MEASURED, |link| link.measured),
            series(BEFORE, |link| link.before),
            series(AFTER, |link| link.after),
        ],
    }
}

fn page(link: &FittedLink) -> LinkPage {
    let mut page = LinkPage::named(&name(link), &format!("{}_{}", link.transmitter, link.receiver));
    page.summary = format!(
        "{} m apart. For its taps and paths, run `feixe compare --report` on the fitted scenario.",
        cells::metres(link.distance_m)
    );
    page.table = Table::new("metrics", "").text("Side").number("Power", "dB").number("RMS delay spread", "ns");
    let sides = [
        ("measured", Some(link.measured)),
        ("before", Some(link.before)),
        ("after", Some(link.after)),
        ("cross-validated", link.cross_validated),
    ];
    for (name, side) in sides {
        let Some(side) = side else { continue };
        page.table.row([capitalised(name), cells::db(side.power_db), cells::nanoseconds(side.rms_delay_spread_s)]);
    }

    let profile = &link.profile;
    let delays_ns = || profile.delay_s.iter().map(|delay_s| delay_s * 1e9);
    let curves = [(BEFORE, &profile.before_db), (Source::MEASURED, &profile.measured_db), (AFTER, &profile.after_db)];
    let levels = extent(curves.iter().flat_map(|(_, levels)| levels.iter().copied()));
    if let Some((range, [low, high])) = extent(delays_ns()).zip(levels) {
        let (x, y) = (
            Axis::exact("Delay", "ns", range).zooming_to(range),
            Axis::around("Power", "dB", [low.max(high - 80.0), high]),
        );
        let caption = "Smoothed as the fit sees them, with the measured noise added to the model.";
        let mut figure = Figure::new("delay_profile", "Power delay profile", x, y).captioned(caption);
        for (source, levels) in curves {
            let points = delays_ns().zip(levels).map(|(x, &y)| [x, y]).filter(|[_, y]| y.is_finite());
            figure.add(source.name, source.line(1.6), Marks::Lines(vec![points.collect()]));
        }
        page.charts.push(figure);
    }
    page
}
