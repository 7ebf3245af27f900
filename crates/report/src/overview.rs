//! The charts of a campaign, in which each link is a point.

use std::f64::consts::TAU;

use analysis::{Figures, Metric, PathLoss};

use crate::{
    figure::{
        Axis, Dash, Figure, Mark, Marker, Marks, Style, Xy,
        palette::{self, Colour, GREY, WHITE},
    },
    table::{capitalised, typeset},
};

/// The metrics of the same links from one or more sources.
pub(crate) struct Overview {
    pub(crate) links: Vec<Entry>,
    /// A measurement, if there is one, comes first.
    pub(crate) series: Vec<Series>,
}

pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) distance_m: Option<f64>,
    /// Too noisy to judge: drawn hollow, and left out of the distributions.
    pub(crate) is_doubtful: bool,
}

pub(crate) struct Series {
    pub(crate) source: Source,
    /// For each link.
    pub(crate) figures: Vec<Figures>,
    pub(crate) path_loss: Option<PathLoss>,
}

/// Where values come from, and how they look everywhere.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) name: &'static str,
    pub(crate) colour: Colour,
    pub(crate) marker: Marker,
    pub(crate) dash: Option<Dash>,
}

impl Source {
    pub(crate) const MEASURED: Self =
        Self { name: "measured", colour: palette::MEASURED, marker: Marker::Circle, dash: None };
    pub(crate) const SIMULATED: Self =
        Self { name: "simulated", colour: palette::SIMULATED, marker: Marker::Diamond, dash: None };

    pub(crate) fn line(self, width: f64) -> Style {
        Style { dash: self.dash, ..Style::line(self.colour, width) }
    }

    pub(crate) fn dot(self, radius: f64) -> Style {
        Style { width: 0.5, ..Style::marker(self.marker, radius, WHITE).filled(self.colour) }
    }
}

/// A metric in a file's name, such as `coherence_bandwidth_0.9`.
pub(crate) fn slug(metric: Metric) -> String {
    metric.to_string().to_lowercase().replace(" at ", " ").replace(' ', "_")
}

impl Series {
    fn value(&self, link: usize, metric: Metric) -> Option<f64> {
        self.figures[link].get(metric).map(|value| metric.in_unit(value))
    }
}

impl Overview {
    pub(crate) fn power_against_distance(&self) -> Option<Figure> {
        let point =
            |series: &Series, link: usize| Some([self.links[link].distance_m?, series.value(link, Metric::Power)?]);
        let [across, up] = self.spread(&self.series, point)?;
        let (x, y) = (Axis::logarithmic("Distance", "m", across), Axis::around("Power", "dB", up));
        let mut figure = Figure::new("power_against_distance", "Power against distance", x, y);
        let mut laws = Vec::new();
        for Series { source, path_loss, .. } in &self.series {
            let Some(law) = path_loss else { continue };
            let ends = figure.x.range.map(|distance_m| [distance_m, law.power_db(distance_m)]);
            let exponent = typeset(&format!("{:.2}", law.exponent));
            figure.add(format!("fit, n = {exponent}"), source.line(1.3), Marks::Lines(vec![ends.to_vec()]));
            laws.push(format!("{} {:.1} dB", source.name, law.shadowing_db));
            if let Some(law) = law.close_in {
                let ends = figure.x.range.map(|distance_m| [distance_m, law.power_db(distance_m)]);
                let name = typeset(&format!("n = {:.2}, {:.1} dB", law.exponent, law.shadowing_db));
                figure.add(
                    format!("close-in, {name}"),
                    source.line(1.0).dashed(Dash::Long),
                    Marks::Lines(vec![ends.to_vec()]),
                );
            }
        }
        self.scatter(&mut figure, &self.series, point);
        Some(match laws.is_empty() {
            true => figure.captioned("There are too few distances to fit a law."),
            false => figure.captioned(format!("Log-distance fits with exponent n. Shadowing: {}.", laws.join(", "))),
        })
    }

    /// One chart for each level of correlation among the metrics.
    pub(crate) fn bandwidth_against_spread(&self, metrics: &[Metric]) -> Vec<Figure> {
        let chart = |&metric: &Metric| {
            let Metric::CoherenceBandwidth(level) = metric else { return None };
            let point = |series: &Series, link: usize| {
                Some([series.value(link, Metric::RmsDelaySpread).filter(|&ns| ns > 1e-3)?, series.value(link, metric)?])
            };
            let [across, up] = self.spread(&self.series, point)?;
            let x = Axis::logarithmic("RMS delay spread", "ns", across);
            let y = Axis::logarithmic("Coherence bandwidth", "MHz", up);
            let title = format!("Bandwidth at {level} against spread");
            let mut figure = Figure::new(format!("{}_against_delay_spread", slug(metric)), title, x, y);
            let bound = figure.x.range.map(|spread_ns| [spread_ns, 1e3 * level.acos() / (TAU * spread_ns)]);
            let style = Style::line(GREY, 1.0).dashed(Dash::Long);
            figure.add(format!("arccos({level}) / 2πτ"), style, Marks::Lines(vec![bound.to_vec()]));
            self.scatter(&mut figure, &self.series, point);
            Some(figure.captioned("The line is the least bandwidth that a profile of spread τ allows. Echoes below the threshold can put a link under it."))
        };
        metrics.iter().filter_map(chart).collect()
    }

    /// Each later series against the first.
    pub(crate) fn agreement(&self, metric: Metric) -> Option<Figure> {
        let (first, later) = self.series.split_first()?;
        let point = |series: &Series, link: usize| Some([first.value(link, metric)?, series.value(link, metric)?]);
        let values = self.spread(later, point)?.concat();
        let up = if let [only] = later { only.source.name } else { "simulated" };
        let labels = [format!("{} {metric}", first.source.name), up.to_owned()];
        let [x, y] = labels.map(|label| metric_axis(capitalised(label), metric, &values));
        let mut figure = Figure::new(format!("agreement_{}", slug(metric)), capitalised(metric), x, y);
        let diagonal = figure.x.range.map(|value| [value; 2]);
        figure.add("equal", Style::line(GREY, 1.0).dashed(Dash::Long), Marks::Lines(vec![diagonal.to_vec()]));
        self.scatter(&mut figure, later, point);
        Some(figure)
    }

    pub(crate) fn distribution(&self, metric: Metric) -> Option<Figure> {
        let sample = |series: &Series| {
            let judged = (0..self.links.len()).filter(|&link| !self.links[link].is_doubtful);
            (series.source, judged.filter_map(|link| series.value(link, metric)).collect())
        };
        let (id, axis) = (format!("distribution_{}", slug(metric)), |values: &[f64]| {
            metric_axis(capitalised(metric), metric, values)
        });
        cumulative(&id, &capitalised(metric), "Links", axis, self.series.iter().map(sample).collect())
    }

    /// Every x and every y, unless there are no points.
    fn spread(&self, series: &[Series], point: impl Fn(&Series, usize) -> Option<Xy>) -> Option<[Vec<f64>; 2]> {
        let point = &point;
        let points = series.iter().flat_map(|series| (0..self.links.len()).filter_map(move |link| point(series, link)));
        let (across, up): (Vec<_>, Vec<_>) = points.map(|[x, y]| (x, y)).unzip();
        (!across.is_empty()).then_some([across, up])
    }

    fn scatter(&self, figure: &mut Figure, series: &[Series], point: impl Fn(&Series, usize) -> Option<Xy>) {
        let radius = if self.links.len() > 150 { 2.0 } else { 3.6 };
        for is_doubtful in [true, false] {
            for series in series {
                let links = self.links.iter().enumerate().filter(|(_, entry)| entry.is_doubtful == is_doubtful);
                let mark = |(link, entry): (usize, &Entry)| {
                    Some(Mark { links: vec![link], ..Mark::new(point(series, link)?, &entry.name) })
                };
                let (source, marks) = (series.source, Marks::Points(links.filter_map(mark).collect()));
                if is_doubtful {
                    let hollow = Style::marker(source.marker, radius - 0.5, source.colour);
                    figure.add(format!("{}, noisy", source.name), hollow, marks);
                } else {
                    figure.add(source.name, source.dot(radius), marks);
                }
            }
        }
    }
}

/// The share of some `things` at or below each value, for each source. `axis` is given all the values.
pub(crate) fn cumulative(
    id: &str,
    title: &str,
    things: &str,
    axis: impl Fn(&[f64]) -> Axis,
    samples: Vec<(Source, Vec<f64>)>,
) -> Option<Figure> {
    samples.iter().find(|(_, values)| values.len() > 1)?;
    let x = axis(&Vec::from_iter(samples.iter().flat_map(|(_, values)| values).copied()));
    let mut figure = Figure::new(id, title, x, Axis::exact(format!("{things} at or below"), "%", [-2.0, 102.0]));
    for (source, mut values) in samples {
        values.sort_by(f64::total_cmp);
        let percent = |count: usize| 100.0 * count as f64 / values.len() as f64;
        let steps = values.iter().enumerate().flat_map(|(below, &x)| [[x, percent(below)], [x, percent(below + 1)]]);
        figure.add(source.name, source.line(1.8), Marks::Lines(vec![steps.collect()]));
    }
    Some(figure)
}

/// Coherence bandwidths often span decades, and then get a logarithmic axis.
pub(crate) fn metric_axis(label: String, metric: Metric, values: &[f64]) -> Axis {
    let is_wide =
        crate::figure::extent(values.iter().copied()).is_some_and(|[low, high]| low > 0.0 && high > 8.0 * low);
    let axis =
        if is_wide && matches!(metric, Metric::CoherenceBandwidth(_)) { Axis::logarithmic } else { Axis::around };
    axis(label, metric.unit(), values.iter().copied())
}
