//! The straight runs of a room's or a polyline's walls, and the doors and windows along them.

use std::f64::consts::FRAC_1_SQRT_2;

use raytrace::{Point, Vector};

use super::{
    builder::{Builder, Part},
    sheet::{Fill, Rank, Sheet},
};
use crate::{
    context::Context,
    geometry::{SAME_M, upright},
    limits::{MAX_LENGTH_M, MAX_VERTICES},
    source::Key,
    typed::{Opening, Xy},
};

const COMPASS: [(&str, [f64; 2]); 4] =
    [("north", [0.0, 1.0]), ("east", [1.0, 0.0]), ("south", [0.0, -1.0]), ("west", [-1.0, 0.0])];

/// The foot of one straight wall, in the direction in which places along it are measured.
#[derive(Clone)]
pub(super) struct Run {
    /// A point of the compass, or a number.
    pub(super) label: String,
    pub(super) from: Point,
    pub(super) to: Point,
    pub(super) faces_right: bool,
}

impl Run {
    pub(super) fn name(&self) -> String {
        if self.label.starts_with(char::is_alphabetic) {
            format!("{} wall", self.label)
        } else {
            format!("wall {}", self.label)
        }
    }

    pub(super) fn front_on_the_left(&self) -> (Point, Point) {
        if self.faces_right { (self.to, self.from) } else { (self.from, self.to) }
    }

    fn length_m(&self) -> f64 {
        (self.to - self.from).norm()
    }
}

pub(super) struct Runs(pub(super) Vec<Run>);

impl Runs {
    pub(super) fn along(key: &Key, corners: &[Xy], is_closed: bool, cx: &mut Context) -> Option<Self> {
        if !(2..=MAX_VERTICES).contains(&corners.len()) {
            return cx
                .refuse(key, format!("give at least two corners [x, y], up to the limit of {MAX_VERTICES} vertices"));
        }
        let corners = corners.iter().map(|corner| cx.point(key, Point::new(corner[0], corner[1], 0.0)));
        let mut corners: Vec<Point> = corners.collect::<Option<_>>()?;
        if is_closed && (corners[0] - corners[corners.len() - 1]).norm() >= SAME_M {
            corners.push(corners[0]);
        }
        let run = |(ends, number): (&[Point], usize)| Run {
            label: number.to_string(),
            from: ends[0],
            to: ends[1],
            faces_right: false,
        };
        let runs: Vec<Run> = corners.windows(2).zip(1..).map(run).collect();
        match runs.iter().position(|run| run.length_m() < SAME_M) {
            Some(at) => cx.refuse(&key.item(at + 1), "this corner repeats the one before; take it out"),
            None => Some(Self(runs)),
        }
    }

    /// The place in the list of the run with this label, and that run.
    pub(super) fn find(&self, key: &Key, label: &str, cx: &mut Context) -> Option<(usize, Run)> {
        if let Some(at) = self.0.iter().position(|run| run.label.eq_ignore_ascii_case(label)) {
            return Some((at, self.0[at].clone()));
        }
        let compass = COMPASS.iter().find(|(point, _)| point.eq_ignore_ascii_case(label) && key.is_under("rooms"));
        let Some(&(point, [east, north])) = compass else {
            return cx.unknown(key, "wall", label, self.0.iter().map(|run| &run.label));
        };
        let is_on_that_side = |&at: &usize| {
            let (a, b) = self.0[at].front_on_the_left();
            (b - a).normalize().cross(&Vector::z()).dot(&Vector::new(east, north, 0.0)) > FRAC_1_SQRT_2
        };
        let found: Vec<usize> = (0..self.0.len()).filter(is_on_that_side).collect();
        let [at] = found[..] else {
            let cause = format!("the outline has {} walls to the {point}", found.len());
            return cx.refuse(key, format!("{cause}; give the wall's number, where 1 runs from the first corner"));
        };
        // As in a rectangular room, places count from the west or the south end.
        let Run { from, to, faces_right, .. } = self.0[at];
        let is_reversed = (to - from).dot(&Vector::new(north.abs(), east.abs(), 0.0)) < 0.0;
        let (from, to) = if is_reversed { (to, from) } else { (from, to) };
        Some((at, Run { label: point.to_owned(), from, to, faces_right: faces_right != is_reversed }))
    }
}

/// What a door or a window has unless it says otherwise.
pub(super) struct Kind {
    list: &'static str,
    pub(super) noun: &'static str,
    pub(super) part: Part,
    width_m: f64,
    pub(super) height_m: f64,
    pub(super) sill_m: f64,
}

pub(super) const DOOR: Kind =
    Kind { list: "doors", noun: "door", part: Part::Door, width_m: 0.9, height_m: 2.1, sill_m: 0.0 };
pub(super) const WINDOW: Kind =
    Kind { list: "windows", noun: "window", part: Part::Window, width_m: 1.2, height_m: 1.2, sill_m: 0.9 };

impl Builder<'_, '_> {
    /// The sheets of a block's doors and windows, in walls of this height.
    pub(super) fn openings(
        &mut self,
        block: &Key,
        runs: &Runs,
        wall_m: f64,
        centred: bool,
        lists: [&[Opening]; 2],
    ) -> Vec<Sheet> {
        let mut sheets = Vec::new();
        for (kind, list) in [DOOR, WINDOW].iter().zip(lists) {
            for (key, typed) in block.field(kind.list).items(list) {
                let fill = self.fill_or(&key, "material", &typed.material, kind.part);
                let fill = if typed.open == Some(true) { Fill::Nothing } else { fill };
                let own_name = typed.name.as_deref().and_then(|name| self.cx.name(&key, name));
                for (wall, ring) in rectangles(&key, typed, kind, runs, wall_m, self.cx).unwrap_or_default() {
                    let name = match own_name {
                        Some(name) => name.to_owned(),
                        None if wall.starts_with(char::is_alphabetic) => format!("{wall} {}", kind.noun),
                        None => kind.noun.to_owned(),
                    };
                    sheets.push(Sheet { centred, ..Sheet::new(name, ring, fill, Rank::Opening) });
                }
                if self.reserve(&key, sheets.len()).is_none() {
                    return Vec::new();
                }
            }
        }
        sheets
    }
}

/// Each copy of an opening, with the label of its wall.
fn rectangles(
    key: &Key,
    typed: &Opening,
    kind: &Kind,
    runs: &Runs,
    wall_m: f64,
    cx: &mut Context,
) -> Option<Vec<(String, Vec<Point>)>> {
    let noun = kind.noun;
    let width_m = cx.length(key, "width", typed.width).unwrap_or(kind.width_m);
    let height_m = cx.length(key, "height", typed.height).unwrap_or(kind.height_m);
    let sill_m = cx.within(key, "sill", typed.sill, 0.0..=MAX_LENGTH_M).unwrap_or(kind.sill_m);
    let count = cx.within(key, "count", typed.count, 1..=MAX_VERTICES).unwrap_or(1);
    let runs: &[Run] = match &typed.wall {
        Some(wall) => &[runs.find(&key.field("wall"), &wall.to_string(), cx)?.1],
        None if key.is_under("rooms") => return cx.refuse(key, format!("say which `wall` this {noun} is in")),
        None => &runs.0,
    };
    if sill_m + height_m > wall_m + SAME_M {
        let top_m = sill_m + height_m;
        return cx.refuse(
            key,
            format!("this {noun} reaches {top_m:.2} m up a wall of {wall_m:.2} m; lower its `height` or `sill`"),
        );
    }

    let length_m: f64 = runs.iter().map(Run::length_m).sum();
    let spacing_m = cx.length(key, "spacing", typed.spacing).unwrap_or(length_m / count as f64);
    if count > 1 && spacing_m < width_m - SAME_M {
        return cx.refuse(key, format!("these {noun}s overlap; lower `count` or `width`, or raise `spacing`"));
    }
    let middle_m = (length_m - spacing_m * (count - 1) as f64 - width_m) / 2.0;
    let first_m = cx.within(key, "at", typed.at, 0.0..=MAX_LENGTH_M).unwrap_or(middle_m);
    let rectangle = |copy: usize| {
        let start_m = first_m + spacing_m * copy as f64;
        let Some((run, along_m)) = stretch(runs, start_m, width_m) else {
            let place = format!(
                "this {noun} runs from {start_m:.2} to {:.2} m along a wall of {length_m:.2} m",
                start_m + width_m
            );
            let is_within = start_m >= 0.0 && start_m + width_m <= length_m;
            return cx.refuse(
                key,
                format!("{place}{}; change `at` or `width`", if is_within { ", round a corner" } else { "" }),
            );
        };
        let direction = (run.to - run.from).normalize();
        let from = run.from + direction * along_m + Vector::z() * sill_m;
        let (a, b) = Run { label: String::new(), from, to: from + direction * width_m, ..*run }.front_on_the_left();
        Some((run.label.clone(), upright(a, b, height_m)))
    };
    (0..count).map(rectangle).collect()
}

/// The run that holds the whole of a stretch, and where on that run it starts.
fn stretch(runs: &[Run], mut start_m: f64, width_m: f64) -> Option<(&Run, f64)> {
    for run in runs {
        if start_m >= -SAME_M && start_m + width_m <= run.length_m() + SAME_M {
            return Some((run, start_m));
        }
        start_m -= run.length_m();
    }
    None
}
