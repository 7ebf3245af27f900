//! A link's paths, on the plan and in three dimensions. The page's `space.js` draws the same.

use std::f64::consts::TAU;

use campaign::PathRecord;
use channel::SPEED_OF_LIGHT_M_S;
use raytrace::Surface;
use scenario::Link;
use serde::Serialize;

use super::{route::short_route, taps::Tap};
use crate::{
    cells,
    figure::{
        Axis, Dash, Figure, Layer, Mark, Marker, Marks, Shape, Style, Xy, extent,
        palette::{ALERT, Colour, FLOOR, GREY, INK, SIMULATED, WHITE},
        shortened,
    },
    plan::{RECEIVER, Site, Storey, TRANSMITTER, anticlockwise, position},
    table::typeset,
};

pub(crate) type Xyz = [f64; 3];

/// Paths are drawn in three classes, this far apart below the strongest.
const CLASS_DB: f64 = 10.0;
pub(crate) const STRENGTHS: [(&str, Style); 3] = [
    ("paths within 10 dB", Style::line(SIMULATED, 1.6)),
    ("within 20 dB", Style::line(SIMULATED, 0.8).faded(0.6)),
    ("weaker", Style::line(SIMULATED, 0.5).faded(0.3)),
];
pub(crate) const FLOOR_STYLE: Style = Style::area(FLOOR);
pub(crate) const WALL_STYLE: Style = Style::line(INK, 0.6).filled(Colour(0xccd2d9)).faded(0.25);
pub(crate) const REFLECTOR: Style = Style { width: 0.8, ..Style::marker(Marker::Cross, 6.5, WHITE).filled(ALERT) };

/// The ellipses of further unexplained echoes show only under the pointer.
const DRAWN_LOCI: usize = 2;

/// The direction from which the file shows the scene, in radians.
const TURN: f64 = -0.45;
const TILT: f64 = 0.6;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Geometry {
    storey: usize,
    /// What lies in front of the walls and the paths. Its last layers are the transmitter and the receiver.
    plan: Figure,
    ends: [Xyz; 2],
    /// Two corners of what is worth seeing.
    #[serde(rename = "box")]
    corners: [Xyz; 2],
    paths: Vec<Route>,
}

#[derive(Clone, Debug, Serialize)]
struct Route {
    arrival: String,
    route: String,
    /// The same in few words, where that is shorter.
    #[serde(skip_serializing_if = "Option::is_none")]
    short: Option<String>,
    /// An index into [`STRENGTHS`].
    strength: usize,
    points: Vec<Xyz>,
}

/// Where a link is, and what travels along it.
pub(crate) struct Whereabouts<'a> {
    pub(crate) site: &'a Site<'a>,
    pub(crate) link: Link,
    pub(crate) paths: &'a [PathRecord],
    /// How many paths there are, recorded or not.
    pub(crate) path_count: usize,
    pub(crate) reflectors: Vec<Xy>,
}

impl Geometry {
    /// Keeps the taps' paths and then the strongest, up to `max_paths`, and renumbers the taps' paths to match.
    pub(super) fn new(whereabouts: &Whereabouts, taps: &mut [Tap], max_paths: usize) -> Self {
        let &Whereabouts { site, link, paths, .. } = whereabouts;
        let mut by_gain: Vec<_> = (0..paths.len()).filter(|&index| paths[index].gain_db.is_finite()).collect();
        by_gain.sort_by(|&a, &b| paths[b].gain_db.total_cmp(&paths[a].gain_db));
        let mut kept: Vec<usize> = Vec::new();
        let mut keep = |path: usize| {
            kept.iter().position(|&known| known == path).unwrap_or_else(|| {
                kept.push(path);
                kept.len() - 1
            })
        };
        by_gain.iter().take(max_paths).for_each(|&path| _ = keep(path));
        taps.iter_mut().flat_map(|tap| &mut tap.cause.paths).for_each(|path| *path = keep(*path));

        let (transmitter, receiver) = site.scenario.ends(link);
        let ends = [transmitter, receiver].map(|terminal| Xyz::from(terminal.position).map(shortened));
        let strongest_db = by_gain.first().map_or(0.0, |&index| paths[index].gain_db);
        let routes: Vec<_> = kept.into_iter().map(|index| Route::new(&paths[index], ends, strongest_db)).collect();
        let corners = surroundings(site, ends, &routes);

        let mut plan = site.blank("plan", "Paths on the plan");
        for (axis, index) in [(&mut plan.x, 0), (&mut plan.y, 1)] {
            axis.range = corners.map(|corner| corner[index]);
        }
        let hint = if taps.is_empty() { "" } else { " Point at a tap to light up its path." };
        plan.caption = format!("{} of {}.{hint}", routes.len(), cells::count(whereabouts.path_count, "path"));
        let mut by_level: Vec<_> = taps.iter().collect();
        by_level.sort_by(|a, b| b.level_db.total_cmp(&a.level_db));
        let loci = by_level.into_iter().filter_map(|tap| tap.cause.locus.clone()).take(DRAWN_LOCI).collect();
        plan.add("unexplained echo", Style::line(ALERT, 0.9).dashed(Dash::Dotted), Marks::Lines(loci));
        let reflectors = whereabouts.reflectors.iter().map(|&at| Mark::new(at, "")).collect();
        plan.add("missing reflector", REFLECTOR, Marks::Points(reflectors));
        for (name, style, terminal) in [("transmitter", TRANSMITTER, transmitter), ("receiver", RECEIVER, receiver)] {
            plan.add(name, style, Marks::Points(vec![Mark::labelled(position(terminal), &terminal.name)]));
        }
        Self { storey: site.storey_of(receiver), plan, ends, corners, paths: routes }
    }

    /// The plan and the view in three dimensions, whole.
    pub(super) fn figures(&self, storeys: &[Backdrop]) -> [Figure; 2] {
        let mut plan = Figure { layers: storeys[self.storey].layers.clone(), ..self.plan.clone() };
        self.add_paths(&mut plan, |[x, y, _]| [x, y]);
        plan.layers.extend_from_slice(&self.plan.layers);

        let [low, high] = self.corners;
        let corners = (0..8).map(|bits| project(std::array::from_fn(|axis| self.corners[bits >> axis & 1][axis])));
        let axis = |label, index: usize| {
            Axis::exact(label, "m", extent(corners.clone().map(|at| at[index])).unwrap_or_default())
        };
        let mut space = Figure::new("space", "Paths in three dimensions", axis("Across", 0), axis("Up", 1));
        space.shape = Shape::Sketch;
        let is_crossed = |&(index, storey): &(usize, &Backdrop)| {
            index == self.storey || (low[2]..=high[2]).contains(&storey.height_m)
        };
        let outlines = |faces: &[Vec<Xyz>]| {
            faces.iter().map(|face| anticlockwise(face.iter().copied().map(project).collect())).collect()
        };
        for (_, storey) in storeys.iter().enumerate().filter(is_crossed) {
            space.add("", FLOOR_STYLE, Marks::Lines(outlines(&storey.floors)));
            space.add("", WALL_STYLE, Marks::Lines(outlines(&storey.walls)));
        }
        self.add_paths(&mut space, project);
        for (layer, end) in self.plan.layers[self.plan.layers.len() - 2..].iter().zip(self.ends) {
            let Marks::Points(marks) = &layer.marks else { continue };
            space.add(&layer.name, layer.style, Marks::Points(vec![Mark { at: project(end), ..marks[0].clone() }]));
        }
        [plan, space]
    }

    fn add_paths(&self, figure: &mut Figure, project: impl Fn(Xyz) -> Xy) {
        for (strength, (name, style)) in STRENGTHS.into_iter().enumerate().rev() {
            let paths = self.paths.iter().filter(|path| path.strength == strength);
            let lines = paths.map(|path| path.points.iter().copied().map(&project).collect());
            figure.add(name, style, Marks::Lines(lines.collect()));
        }
    }
}

impl Route {
    fn new(path: &PathRecord, [from, to]: [Xyz; 2], strongest_db: f64) -> Self {
        let between = path.interactions.iter().map(|encounter| encounter.point_m.map(|x| (x * 1e3).round() / 1e3));
        Self {
            arrival: typeset(&format!("{} ns, {} dB", cells::nanoseconds(path.arrival_s()), cells::db(path.gain_db))),
            route: files::printable(&path.route()).into_owned(),
            short: (path.interactions.len() > 1).then(|| files::printable(&short_route(path)).into_owned()),
            strength: (((strongest_db - path.gain_db) / CLASS_DB) as usize).min(STRENGTHS.len() - 1),
            points: [from].into_iter().chain(between).chain([to]).collect(),
        }
    }
}

/// A storey behind the paths, which all its links share.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Backdrop {
    height_m: f64,
    layers: Vec<Layer>,
    floors: Vec<Vec<Xyz>>,
    walls: Vec<Vec<Xyz>>,
}

impl Backdrop {
    pub(crate) fn of(site: &Site, storey: &Storey) -> Self {
        let mut figure = site.blank("", "");
        storey.draw_floor(&mut figure);
        storey.draw_walls(&mut figure, Style::line(GREY, 1.5));
        let face =
            |surface: &Surface| surface.vertices.iter().map(|&vertex| Xyz::from(vertex).map(shortened)).collect();
        let (floors, walls) = (storey.floors().map(face).collect(), storey.walls().map(face).collect());
        Self { height_m: storey.height_m, layers: figure.layers, floors, walls }
    }
}

fn project([x, y, z]: Xyz) -> Xy {
    let (sin, cos) = TURN.sin_cos();
    [x * cos - y * sin, (x * sin + y * cos) * TILT.sin() + z * TILT.cos()]
}

/// The corners of a box round the link's stronger paths. It takes in the whole site where that is not much larger.
fn surroundings(site: &Site, ends: [Xyz; 2], paths: &[Route]) -> [Xyz; 2] {
    const MARGIN_M: f64 = 2.0;
    let range = |axis: usize, classes: usize| {
        let points = paths.iter().filter(|path| path.strength < classes).flat_map(|path| &path.points);
        extent(points.chain(&ends).map(|point| point[axis])).unwrap_or_default()
    };
    let (x, y, [bottom, top]) = (range(0, 2), range(1, 2), range(2, STRENGTHS.len()));
    let longest = (x[1] - x[0]).max(y[1] - y[0]) + 2.0 * MARGIN_M;
    let near = |[low, high]: [f64; 2], [least, most]: [f64; 2]| match most - least < 1.3 * longest {
        true => [least, most],
        false => [(low - MARGIN_M).max(least), (high + MARGIN_M).min(most)],
    };
    let ranges = [near(x, site.ranges[0]), near(y, site.ranges[1]), [bottom - 0.3, top + 0.3]];
    [0, 1].map(|end| ranges.map(|range| shortened(range[end])))
}

/// The ellipse that an upright surface touches if one bounce off it takes `delay_s`.
pub(crate) fn locus(site: &Site, link: Link, delay_s: f64) -> Option<Vec<Xy>> {
    const SEGMENTS: u32 = 72;
    let (from, to) = site.scenario.ends(link);
    let (apart, centre) = (to.position - from.position, from.position.lerp(&to.position, 0.5));
    let major = ((delay_s * SPEED_OF_LIGHT_M_S).powi(2) - apart.z.powi(2)).sqrt() / 2.0;
    let minor = (major.powi(2) - apart.xy().norm_squared() / 4.0).sqrt();
    let (sin, cos) = apart.y.atan2(apart.x).sin_cos();
    let point = |index| {
        let angle = TAU * f64::from(index) / f64::from(SEGMENTS);
        let (along, across) = (major * angle.cos(), minor * angle.sin());
        [centre.x + along * cos - across * sin, centre.y + along * sin + across * cos].map(shortened)
    };
    (delay_s > 0.0 && minor > 0.0).then(|| (0..=SEGMENTS).map(point).collect())
}
