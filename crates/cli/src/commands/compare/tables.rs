//! A comparison as text.

use analysis::{Agreement, Figures, Interval, Metric, Metrics, Pair, PathLoss};
use campaign::{ComparedLink, Comparison};
use files::printable;

use super::levels;
use crate::{arrays, cells, findings, statistics, table::Table};

/// The missing echoes that are listed without `--explain`.
const LISTED_ECHOES: usize = 6;
const LINE_WIDTH: usize = 100;
const LEGEND: &str = "Bc is the coherence bandwidth, and `range` the height of the delay profile over the noise floor.";

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(super) enum Basis {
    /// The whole delay profile less its noise, by which the model is judged
    #[default]
    Profile,
    /// Corrected for noise, with both sides' taps at the same dynamic range
    Fair,
    /// As they are, with CLEAN on both sides
    Plain,
    /// As they are, with the simulation's peaks against the measurement's CLEAN taps
    Classic,
}

impl Basis {
    fn of(self, agreement: &Agreement) -> &Figures<Pair> {
        match self {
            Self::Profile => &agreement.profile,
            Self::Fair => &agreement.fair,
            Self::Plain => &agreement.plain,
            Self::Classic => &agreement.classic,
        }
    }

    fn position_range(self, link: &ComparedLink) -> Option<&Figures<Interval>> {
        match self {
            Self::Profile => link.profile_position_range.as_ref(),
            Self::Fair => link.position_range.as_ref(),
            Self::Plain | Self::Classic => None,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Profile => {
                "Figures of the whole power delay profile: less the noise, as far as both sides show through it."
            }
            Self::Fair => "Fair figures: less the noise, with both sides' CLEAN taps down to the same depth.",
            Self::Plain => "Plain figures: with the noise, and CLEAN on both sides.",
            Self::Classic => {
                "Classic figures: with the noise, and the simulated peaks against the measured CLEAN taps."
            }
        }
    }
}

pub(super) fn text(comparison: &Comparison, basis: Basis, explain: bool) -> String {
    let is_campaign = comparison.links.iter().all(|link| link.link.is_some());
    let has_sweeps = sweeps(comparison).next().is_some();
    let legend = if has_sweeps { format!("\n{}\n{LEGEND}", basis.words()) } else { String::new() };
    let heading = format!("{}{legend}", printable(&comparison.name));
    let verdict: Vec<_> = comparison.summary.verdict.iter().map(|sentence| wrapped(&printable(sentence))).collect();
    let parts = [
        Some(heading),
        has_sweeps.then(|| links(comparison, basis, is_campaign).to_string()),
        fading(comparison, is_campaign).filter(|_| has_sweeps),
        levels::links(comparison, explain),
        (is_campaign && has_sweeps).then(|| errors(comparison).to_string()),
        levels::transmitters(comparison),
        path_loss(comparison),
        has_sweeps.then(|| medians(comparison, is_campaign)),
        if explain { Some(all_taps(comparison)) } else { missing_echoes(comparison) },
        Some(arrays::compared(&comparison.arrays, explain).join("\n\n")).filter(|text| !text.is_empty()),
        Some(verdict.join("\n")),
    ];
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn medians(comparison: &Comparison, is_campaign: bool) -> String {
    let judged = sweeps(comparison).filter(|link| !link.agreement.too_noisy);
    let (simulated, measured) = judged.map(|link| (&link.simulated.metrics, &link.measured.metrics)).unzip();
    let [first, second] = sides(is_campaign);
    statistics::medians(&[(first, simulated, Vec::new()), (second, measured, Vec::new())])
}

fn sweeps(comparison: &Comparison) -> impl Iterator<Item = &ComparedLink> {
    comparison.links.iter().filter(|link| link.has_sweep)
}

fn sides(is_campaign: bool) -> [&'static str; 2] {
    if is_campaign { ["simulated", "measured"] } else { ["first", "second"] }
}

fn links(comparison: &Comparison, basis: Basis, is_campaign: bool) -> Table {
    let metrics = comparison.settings.metrics();
    let table = findings::with_columns(Table::new().text(if is_campaign { "link" } else { "" }).text(""), &metrics);
    let table = if basis == Basis::Profile { table.number("decay", "ns") } else { table };
    let table = table.number("floor", "dB").number("range", "dB");
    let mut table = if basis == Basis::Profile { table } else { table.number("depth", "dB") }.number("similarity", "");
    let [simulated, measured] = sides(is_campaign);
    for link in sweeps(comparison) {
        let mut row =
            |labels: [&str; 2], value: &dyn Fn(Metric) -> Option<f64>, format: fn(_, _) -> String, rest: &[String]| {
                let figures = metrics.iter().map(|&metric| format(metric, value(metric)));
                table.row(labels.map(str::to_owned).into_iter().chain(figures).chain(rest.iter().cloned()));
            };
        let (agreement, pair) = (&link.agreement, |metric| basis.of(&link.agreement).get(metric));
        let noise =
            |side: &Metrics| if side.noise.is_some() { findings::noise_cells(side).to_vec() } else { Vec::new() };
        let name = if is_campaign { link.name() } else { String::new() };
        let distance = link.distance_m.map_or_else(String::new, |metres| format!("  {metres:.1} m"));
        let mark = Some(link.remarks().join(", "))
            .filter(|it| !it.is_empty())
            .map_or_else(String::new, |it| format!("  {it}"));
        // Only the whole profile has a decay time, and only taps have a depth.
        let decay = |side: fn(Pair) -> Option<f64>, format: fn(_, _) -> String| {
            Vec::from_iter((basis == Basis::Profile).then(|| format(Metric::MeanDelay, side(agreement.decay_time_s))))
        };
        let depth = match basis {
            Basis::Profile => None,
            Basis::Fair => Some(cells::fixed(agreement.range_db, 0)),
            Basis::Plain | Basis::Classic => Some(String::new()),
        };
        let scores =
            [String::new(), String::new()].into_iter().chain(depth).chain([cells::fixed(agreement.similarity, 2)]);
        let rest = [decay(|it| it.simulated, cells::metric), noise(&link.simulated.metrics)].concat();
        row([&name, simulated], &|metric| pair(metric)?.simulated, cells::metric, &rest);
        let rest = [decay(|it| it.measured, cells::metric), noise(&link.measured.metrics)].concat();
        row([&distance, measured], &|metric| pair(metric)?.measured, cells::metric, &rest);
        let rest = [decay(|it| it.difference, cells::difference), scores.collect()].concat();
        row([&mark, "difference"], &|metric| pair(metric)?.difference, cells::difference, &rest);
        if let Some(range) = basis.position_range(link) {
            row(["", "moved, 5%"], &|metric| Some(range.get(metric)?.low), cells::metric, &[]);
            row(["", "moved, 95%"], &|metric| Some(range.get(metric)?.high), cells::metric, &[]);
        }
    }
    table
}

fn fading(comparison: &Comparison, is_campaign: bool) -> Option<String> {
    let levels = comparison.settings.levels();
    let mut table = Table::new().text(format!("a signal of {} fades", comparison.settings.signal_bandwidth()?));
    for level in levels {
        table = sides(is_campaign).iter().fold(table, |table, side| table.text(format!("{side}, {level}")));
    }
    for link in sweeps(comparison) {
        let words = levels.iter().flat_map(|&level| {
            [&link.simulated, &link.measured]
                .map(|side| side.metrics.fading.as_ref().and_then(|fading| fading.at(level)))
        });
        table.row([link.name()].into_iter().chain(words.map(findings::fading_word)));
    }
    Some(table.to_string())
}

fn errors(comparison: &Comparison) -> Table {
    let (summary, metrics) = (&comparison.summary, comparison.settings.metrics());
    let table = findings::with_columns(Table::new().text("simulated less measured").text(""), &metrics);
    let mut table = table.number("decay", "ns");
    let bases = [
        ("profile", summary.judged, &summary.profile),
        ("fair", summary.judged, &summary.fair),
        ("plain", summary.links, &summary.plain),
        ("classic", summary.links, &summary.classic),
    ];
    for (name, links, errors) in bases {
        let decay = (name == "profile").then_some((Metric::MeanDelay, summary.decay_time_s));
        let columns = || errors.iter().chain(decay);
        let bias = columns().map(|(metric, errors)| cells::difference(metric, errors.map(|it| it.bias)));
        let rmse = columns().map(|(metric, errors)| cells::metric(metric, errors.map(|it| it.rmse)));
        table.row([format!("{name}, {}", cells::count(links, "link")), "bias".to_owned()].into_iter().chain(bias));
        table.row([String::new(), "RMSE".to_owned()].into_iter().chain(rmse));
        if ["profile", "fair"].contains(&name) {
            let relative = columns().map(|(_, errors)| errors.and_then(|errors| errors.median_relative));
            let relative =
                relative.map(|share| share.map_or_else(String::new, |share| format!("{:.0}%", 100.0 * share)));
            table.row([String::new(), "median".to_owned()].into_iter().chain(relative));
        }
    }
    table
}

fn path_loss(comparison: &Comparison) -> Option<String> {
    let laws = [comparison.summary.simulated_path_loss, comparison.summary.measured_path_loss];
    let mut table = Table::new()
        .text("power against distance")
        .number("exponent", "")
        .number("at 1 m", "dB")
        .number("shadowing", "dB")
        .number("close-in exponent", "")
        .number("its shadowing", "dB");
    for (side, law) in sides(true).into_iter().zip(laws) {
        let of = |field: fn(PathLoss) -> f64| law.map(field);
        let (level, scatter) = (cells::db(of(|law| law.power_at_1m_db)), cells::db(of(|law| law.shadowing_db)));
        let close_in = law.and_then(|law| law.close_in);
        let close_in =
            [cells::fixed(close_in.map(|law| law.exponent), 2), cells::db(close_in.map(|law| law.shadowing_db))];
        table.row(
            [side.to_owned(), cells::fixed(of(|law| law.exponent), 2), level, scatter].into_iter().chain(close_in),
        );
    }
    laws.iter().any(Option::is_some).then(|| table.to_string())
}

fn all_taps(comparison: &Comparison) -> String {
    let of_link = |link: &ComparedLink| {
        let explanation = &link.explanation;
        let taps =
            explanation.taps.iter().map(|tap| &tap.text).chain(explanation.unmeasured.iter().map(|echo| &echo.text));
        let mut lines: Vec<String> = taps.map(|text| format!("  {}", printable(text))).collect();
        if lines.is_empty() {
            let why = if link.measured.metrics.estimated { "without phase the delays are unknown" } else { "no taps" };
            lines.push(format!("  {why}"));
        }
        format!("Taps of {}\n{}", printable(&link.name()), lines.join("\n"))
    };
    sweeps(comparison).map(of_link).collect::<Vec<_>>().join("\n\n")
}

fn missing_echoes(comparison: &Comparison) -> Option<String> {
    let mut echoes: Vec<(f64, &ComparedLink, &String)> = Vec::new();
    for link in comparison.links.iter().filter(|link| !link.agreement.too_noisy) {
        echoes.extend(link.explanation.unexplained().map(|tap| (tap.power_db, link, &tap.text)));
        echoes.extend(link.explanation.unmeasured.iter().map(|echo| (echo.power_db, link, &echo.text)));
    }
    echoes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let line = |(_, link, text): &(f64, &ComparedLink, &String)| {
        format!("\n  {}", printable(&format!("{}, {text}", link.name())))
    };
    let listed: String = echoes.iter().take(LISTED_ECHOES).map(line).collect();
    let which =
        if echoes.len() > LISTED_ECHOES { format!(", {LISTED_ECHOES} of {}", echoes.len()) } else { String::new() };
    (!echoes.is_empty()).then(|| format!("Strong echoes on one side only{which} (--explain lists every tap):{listed}"))
}

/// Breaks a sentence into lines, with the later ones indented. What is to be typed stays on one.
fn wrapped(sentence: &str) -> String {
    let mut lines = vec!["-".to_owned()];
    let mut is_code = false;
    let is_gap = |letter| {
        is_code ^= letter == '`';
        letter == ' ' && !is_code
    };
    for word in sentence.split(is_gap) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_WIDTH => line.extend([" ", word]),
            _ => lines.push(format!("  {word}")),
        }
    }
    lines.join("\n")
}
