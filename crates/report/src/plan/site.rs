//! A scenario's storeys, and plans of them with a value at each receiver.

use std::collections::BTreeMap;

use analysis::{Metric, quantile};
use scenario::{Link, Scenario, Terminal};

use super::storey::{Levels, Storey};
use crate::figure::{
    Axis, Figure, Mark, Marker, Marks, Shape, Style, Xy, extent,
    palette::{INK, WHITE},
};
use crate::overview::metric_axis;

pub(crate) const TRANSMITTER: Style = Style { colour: WHITE, ..Style::marker(Marker::Star, 7.5, INK).filled(INK) };
pub(crate) const RECEIVER: Style = Style::marker(Marker::Circle, 5.0, INK).filled(WHITE);

/// More antennas than this are drawn small and without their names.
const CROWD: usize = 60;

#[derive(Clone, Debug)]
pub(crate) struct Site<'a> {
    pub(crate) scenario: &'a Scenario,
    /// Those that have an antenna, from the lowest. There is at least one.
    pub(crate) storeys: Vec<Storey<'a>>,
    /// The ranges of x and y that hold everything.
    pub(crate) ranges: [[f64; 2]; 2],
    levels: Levels,
}

impl<'a> Site<'a> {
    pub(crate) fn of(scenario: &'a Scenario) -> Self {
        let levels = Levels::of(&scenario.scene);
        let antennas = || scenario.transmitters.iter().chain(&scenario.receivers).map(|terminal| terminal.position);
        let mut heights: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        antennas().for_each(|point| heights.entry(levels.below(point.z)).or_default().push(point.z));
        let cut = |heights| Storey::at(&scenario.scene, &levels, quantile(heights, 0.5).unwrap_or_default());
        let storeys = heights.into_values().map(cut).collect();

        let vertices = || scenario.scene.surfaces().iter().flat_map(|surface| surface.vertices.iter().copied());
        let ranges =
            [0, 1].map(|axis| extent(antennas().chain(vertices()).map(|point| point[axis])).unwrap_or_default());
        let margin = (0.025 * (ranges[0][1] - ranges[0][0]).max(ranges[1][1] - ranges[1][0])).max(0.3);
        Self { scenario, storeys, ranges: ranges.map(|[low, high]| [low - margin, high + margin]), levels }
    }

    pub(crate) fn cut_at(&self, z_m: f64) -> Storey<'a> {
        Storey::at(&self.scenario.scene, &self.levels, z_m)
    }

    pub(crate) fn is_on(&self, storey: &Storey, terminal: &Terminal) -> bool {
        self.levels.below(storey.height_m) == self.levels.below(terminal.position.z)
    }

    pub(crate) fn storey_of(&self, terminal: &Terminal) -> usize {
        self.storeys.iter().position(|storey| self.is_on(storey, terminal)).unwrap_or(0)
    }

    /// A plan of the whole site with nothing on it.
    pub(crate) fn blank(&self, id: impl Into<String>, title: impl Into<String>) -> Figure {
        let axis = |label, range| Axis::exact(label, "m", range).zooming_to(range);
        Figure { shape: Shape::Plan, ..Figure::new(id, title, axis("x", self.ranges[0]), axis("y", self.ranges[1])) }
    }

    /// A plan of each storey that has some of the links' receivers. These take the colour of their links' mean
    /// value of a metric, given in SI units. If the values are `signed`, the colour is of the size and the shape tells the sign.
    pub(crate) fn coloured(
        &self,
        id: &str,
        title: &str,
        metric: Metric,
        links: &[(Link, Option<f64>)],
        signed: bool,
    ) -> Vec<Figure> {
        self.coloured_from(None, id, title, metric, links, signed)
    }

    /// The same with the links of one transmitter, on a colour bar that suits those of all.
    pub(crate) fn coloured_from(
        &self,
        transmitter: Option<usize>,
        id: &str,
        title: &str,
        metric: Metric,
        links: &[(Link, Option<f64>)],
        signed: bool,
    ) -> Vec<Figure> {
        let mut by_receiver: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let mut by_transmitter = by_receiver.clone();
        let is_shown = |link: &Link| transmitter.is_none_or(|only| only == link.transmitter);
        for (index, (link, _)) in links.iter().enumerate().filter(|(_, (link, _))| is_shown(link)) {
            by_receiver.entry(link.receiver).or_default().push(index);
            by_transmitter.entry(link.transmitter).or_default().push(index);
        }
        let marks = |terminals: &'a [Terminal], groups: BTreeMap<usize, Vec<usize>>| -> Vec<(usize, Mark)> {
            let mark = |(index, links): (usize, Vec<usize>)| {
                let terminal = &terminals[index];
                (self.storey_of(terminal), Mark { links, ..Mark::new(position(terminal), &terminal.name) })
            };
            groups.into_iter().map(mark).collect()
        };
        let transmitters = marks(&self.scenario.transmitters, by_transmitter);
        let mut receivers = marks(&self.scenario.receivers, by_receiver);
        for (_, mark) in &mut receivers {
            let values: Vec<f64> =
                mark.links.iter().filter_map(|&index| Some(metric.in_unit(links[index].1?))).collect();
            mark.value = Some(values.iter().sum::<f64>() / values.len() as f64).filter(|mean| mean.is_finite());
        }
        let of_all =
            links.iter().filter_map(|(_, value)| Some(metric.in_unit(value.filter(|_| transmitter.is_some())?)));
        let values = receivers.iter().filter_map(|(_, mark)| mark.value).chain(of_all);
        let colour_bar = match signed {
            // A perfect model would otherwise spread the colours over its rounding.
            true => Axis::around(format!("{title}, either way"), metric.unit(), values.map(f64::abs).chain([0.0, 0.1])),
            false => metric_axis(title.to_owned(), metric, &values.collect::<Vec<_>>()),
        };

        let is_shared = receivers.iter().any(|(_, mark)| mark.links.len() > 1);
        let mean = if is_shared { "Each receiver shows the mean of its links. " } else { "" };
        let on = |marks: &[(usize, Mark)], storey| -> Vec<Mark> {
            marks.iter().filter(|(index, _)| *index == storey).map(|(_, mark)| mark.clone()).collect()
        };
        let plan = |(index, storey): (usize, &Storey)| {
            let mut figure = match self.storeys.len() {
                1 => self.blank(id, title),
                _ => self.blank(format!("{id}_{}", index + 1), format!("{title} at z = {:.1} m", storey.height_m)),
            };
            figure.colour_bar = receivers.iter().any(|(_, mark)| mark.value.is_some()).then(|| colour_bar.clone());
            figure.caption = format!("Cut at z = {:.2} m. {mean}Click a receiver to open its link.", storey.height_m);
            storey.draw_materials(&mut figure);
            add_receivers(&mut figure, on(&receivers, index), signed);
            let (style, marks) = by_number(TRANSMITTER, on(&transmitters, index));
            figure.add("transmitter", style, Marks::Points(marks));
            figure
        };
        let is_used = |index: usize| receivers.iter().chain(&transmitters).any(|&(storey, _)| storey == index);
        self.storeys.iter().enumerate().filter(|&(index, _)| is_used(index)).map(plan).collect()
    }
}

fn add_receivers(figure: &mut Figure, marks: Vec<Mark>, signed: bool) {
    let (style, marks) = by_number(Style::marker(Marker::Circle, 6.5, INK).filled(WHITE), marks);
    let shaped =
        |marker, scale: f64| Style { marker: style.marker.map(|(_, radius)| (marker, scale * radius)), ..style };
    let (known, unknown): (Vec<_>, Vec<_>) = marks.into_iter().partition(|mark| mark.value.is_some());
    if signed {
        let (high, mut low): (Vec<_>, Vec<_>) = known.into_iter().partition(|mark| mark.value >= Some(0.0));
        low.iter_mut().for_each(|mark| mark.value = mark.value.map(f64::abs));
        figure.add("model too high", shaped(Marker::Up, 1.1), Marks::Points(high));
        figure.add("model too low", shaped(Marker::Down, 1.1), Marks::Points(low));
    } else {
        figure.add("receiver", style, Marks::Points(known));
    }
    figure.add("no value", shaped(Marker::Square, 0.7), Marks::Points(unknown));
}

/// A few antennas get their names; a crowd gets smaller markers.
pub(super) fn by_number(style: Style, mut marks: Vec<Mark>) -> (Style, Vec<Mark>) {
    let crowding = marks.len() as f64 / CROWD as f64;
    marks.iter_mut().for_each(|mark| mark.labelled = crowding <= 1.0);
    let scale = crowding.powf(-0.2).clamp(0.35, 1.0);
    let marker = style.marker.map(|(marker, radius)| (marker, (radius * scale * 10.0).round() / 10.0));
    (Style { marker, width: style.width * scale * scale, ..style }, marks)
}

pub(crate) fn position(terminal: &Terminal) -> Xy {
    [terminal.position.x, terminal.position.y]
}
