//! Reduces the area of the walls to lines along their middle.
//!
//! What is left of the area without its strips are the junctions: corners, crossings, steps and ends. The strips that
//! end in one junction are all joined there, so no room that the area shuts is open between the lines.

use super::{
    network::{PARALLEL, PLASTER_M},
    strips::{Strip, strips},
};
use crate::{
    geometry::{Point2, SAME_M},
    plan::{
        area::Area,
        parts::{Course, Wall},
        segment::{Segment, Segments, Vector2, extent},
    },
};

/// A wall is turned to take up a smaller step than this. A larger one gets a piece of wall across it.
const MIN_STEP_M: f64 = 0.02;

/// What stands alone, and is at most this many times as long as wide, is a column.
const MAX_COLUMN_ASPECT: f64 = 2.0;

/// The walls and columns of an area. `layers` has the layer of each of the `faces` that drew it.
pub(in crate::plan) fn centre_lines(
    area: &Area,
    faces: &Segments,
    layers: &[usize],
    max_thickness_m: f64,
) -> Vec<Wall> {
    let layer_at = |line: &Segment, reach_m: f64| {
        let rank = |(at, face): (usize, Segment)| {
            (face.sine(line) > PARALLEL, (face.distance(line.middle()) / SAME_M).round() as u64, layers[at])
        };
        let nearest = |reach_m| faces.around(line.middle(), reach_m).map(rank).min();
        nearest(reach_m).or_else(|| nearest(10.0 * max_thickness_m)).map_or(layers[0], |(.., layer)| layer)
    };
    let sizes_m: Vec<[f64; 2]> = area.shapes.iter().map(|shape| shape.size_m()).collect();
    let mut is_column = vec![true; area.shapes.len()];
    // A wall that is thin enough as a whole may be thicker in places.
    let mut strips = strips(area, 2.0 * max_thickness_m);
    strips.retain(|strip| {
        let Some(at) = area.shape_at(strip.in_junctions[0]) else { return false };
        is_column[at] = sizes_m[at][1] <= MAX_COLUMN_ASPECT * sizes_m[at][0];
        !is_column[at]
    });

    let mut walls = Vec::new();
    let mut ends: Vec<(Point2, End)> = Vec::new();
    for Strip { middle, thickness_m, in_junctions, .. } in &strips {
        let first = walls.len();
        let reach_m = thickness_m / 2.0 + PLASTER_M;
        for line in parts_by_layer(middle, faces, layers, reach_m) {
            walls.push(Wall {
                line,
                layer: layer_at(&line, reach_m),
                thickness_m: *thickness_m,
                course: Course::Middle,
            });
        }
        let end = |end, wall| (in_junctions[end], End { wall, end, outwards: middle.outwards(end) });
        ends.extend([end(0, first), end(1, walls.len() - 1)]);
    }

    let junctions = area.without(&strips.iter().map(|strip| strip.outline.clone()).collect::<Vec<_>>());
    let mut meeting = vec![Vec::new(); junctions.shapes.len()];
    for (point, end) in ends {
        junctions.shape_at(point).into_iter().for_each(|at| meeting[at].push(end));
    }
    for (shape, mut ends) in junctions.shapes.iter().zip(meeting) {
        let [low, high] = extent(shape.edges().map(|edge| edge.from));
        ends.sort_by_key(|end| std::cmp::Reverse((walls[end.wall].thickness_m / SAME_M).round() as u64));
        Junction { area, size_m: (high - low).norm(), walls: &mut walls, continued: Vec::new() }.join(&ends);
    }

    for ((shape, [width_m, _]), _) in area.shapes.iter().zip(sizes_m).zip(is_column).filter(|it| it.1) {
        let face = |line| Wall {
            line,
            layer: layer_at(&line, PLASTER_M),
            thickness_m: width_m / 2.0,
            course: Course::ColumnFace,
        };
        walls.extend(shape.edges().filter(|_| width_m > PLASTER_M).map(face));
    }
    walls
}

/// A strip's middle, split wherever the layer of its faces may change.
fn parts_by_layer(middle: &Segment, faces: &Segments, layers: &[usize], reach_m: f64) -> Vec<Segment> {
    let is_beside =
        |(_, face): &(usize, Segment)| face.sine(middle) < PARALLEL && middle.across(face.middle()).abs() <= reach_m;
    let beside: Vec<(usize, Segment)> = faces.near(middle, reach_m).filter(is_beside).collect();
    let mut stops = vec![0.0];
    if beside.iter().any(|&(at, _)| layers[at] != layers[beside[0].0]) {
        let ends = beside.iter().flat_map(|(_, face)| face.ends()).map(|end| middle.along(end));
        stops.extend(ends.filter(|along_m| (PLASTER_M..middle.length() - PLASTER_M).contains(along_m)));
    }
    stops.push(middle.length());
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|later, earlier| *later - *earlier < SAME_M);
    stops.windows(2).map(|pair| middle.part(&(pair[0]..pair[1]))).collect()
}

/// Where a wall enters a junction.
#[derive(Clone, Copy)]
struct End {
    wall: usize,
    /// Which of its two.
    end: usize,
    outwards: Vector2,
}

struct Junction<'a> {
    area: &'a Area,
    size_m: f64,
    walls: &'a mut Vec<Wall>,
    /// The places where one wall goes on as another, and so cannot be lengthened.
    continued: Vec<Point2>,
}

impl Junction<'_> {
    /// Ties each end to one of those before it.
    fn join(&mut self, ends: &[End]) {
        if let &[only] = ends {
            let from = self.place(only) - only.outwards * SAME_M;
            if let Some((_, distance_m)) = self.area.edges.cast(from, only.outwards, 0.0..self.size_m + SAME_M) {
                self.move_to(only, from + only.outwards * distance_m);
            }
        }
        for (count, &end) in ends.iter().enumerate().skip(1) {
            if self.meet(end, &ends[..count]).is_none() {
                self.step(end, &ends[..count]);
            }
        }
    }

    /// Lengthens a wall to where its line crosses another's, if that is within the masonry here.
    fn meet(&mut self, own: End, others: &[End]) -> Option<()> {
        let from = self.place(own);
        let crossings = others.iter().filter_map(|&other| {
            let ahead = Segment::new(self.place(other), self.place(other) + other.outwards);
            let distance_m = ahead.met_from(from, own.outwards)?;
            let point = from + own.outwards * distance_m;
            let is_near = |end: End, ahead_m: f64| {
                (-self.walls[end.wall].line.length() / 2.0..=2.0 * self.size_m).contains(&ahead_m)
            };
            let is_crossing = own.outwards.perp(&other.outwards).abs() > PARALLEL;
            let is_reached = ahead.along(point) <= 0.0 || !self.continued.contains(&ahead.from);
            (is_crossing && is_reached && is_near(own, distance_m) && is_near(other, ahead.along(point)))
                .then_some((distance_m, point, other))
                .filter(|_| self.area.shape_at(point).is_some())
        });
        let (_, point, other) = crossings.min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.move_to(own, point);
        if (point - self.place(other)).dot(&other.outwards) > 0.0 {
            self.move_to(other, point);
        }
        Some(())
    }

    /// Lengthens a wall until it is abreast of the nearest other end, and steps across to that.
    fn step(&mut self, own: End, others: &[End]) {
        let from = self.place(own);
        let ends = others.iter().map(|&other| self.place(other));
        let Some(to) = ends.min_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm())) else { return };
        self.continued.push(to);
        let abreast = from + own.outwards * (to - from).dot(&own.outwards).max(0.0);
        if (to - abreast).norm() < MIN_STEP_M {
            return self.move_to(own, to);
        }
        let bend = if self.area.shape_at(abreast).is_some() { abreast } else { from };
        self.move_to(own, bend);
        self.walls.push(Wall { line: Segment::new(bend, to), ..self.walls[own.wall] });
    }

    fn place(&self, end: End) -> Point2 {
        self.walls[end.wall].line.ends()[end.end]
    }

    fn move_to(&mut self, end: End, point: Point2) {
        *self.walls[end.wall].line.end_mut(end.end) = point;
    }
}
