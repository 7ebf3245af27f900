//! Tidies the lines of walls' faces, so that they enclose the walls.

use std::collections::{HashMap, HashSet};

use crate::{
    geometry::{Point2, sides},
    plan::{
        parts::Stroke,
        segment::{Segment, Segments, Vector2},
    },
};

/// Points this close are one, and a point this close to a line is on it.
pub(super) const SNAP_M: f64 = 0.003;

/// A draughtsman's slip: ends this close were meant to meet.
const SLIP_M: f64 = 0.05;

/// Two lines that are closer are a face and its plaster, and no wall by themselves.
pub(in crate::plan) const PLASTER_M: f64 = 0.05;

/// No room and no doorway is as narrow as this.
pub(super) const NARROW_M: f64 = 0.3;

/// The sine of the largest angle between the two faces of a wall. Chords of one curve may differ by 7.5°.
pub(super) const PARALLEL: f64 = 0.2;

/// How far a face may stray from its curve. Chords of 15° would cross the other face of a wide curve.
const CURVE_M: f64 = 0.01;

/// The lines with their ends welded, split wherever another ends on them, and each piece once. With each piece comes
/// the index of the first line that has it.
pub(super) fn noded(lines: &[Segment]) -> Vec<(Segment, usize)> {
    let ends = Segments::new(lines.iter().flat_map(Segment::ends).map(|end| Segment::new(end, end)));
    let mut nodes = vec![usize::MAX; ends.list.len()];
    for (at, end) in ends.list.iter().enumerate() {
        if nodes[at] == usize::MAX {
            ends.around(end.from, SNAP_M).for_each(|(other, _)| nodes[other] = nodes[other].min(at));
        }
    }
    let (place, mut seen, mut pieces) = (|node: usize| ends.list[node].from, HashSet::new(), Vec::new());
    for (index, &[first, last]) in nodes.as_chunks::<2>().0.iter().enumerate() {
        let line = Segment::new(place(first), place(last));
        let is_on_it = |&node: &usize| {
            nodes[node] == node && node != first && node != last && line.distance(place(node)) <= SNAP_M
        };
        let mut stops: Vec<usize> = ends.near(&line, SNAP_M).map(|(node, _)| node).filter(is_on_it).collect();
        stops.sort_by(|&a, &b| line.along(place(a)).total_cmp(&line.along(place(b))));
        let mut from = first;
        for to in stops.into_iter().chain([last]) {
            if from != to && seen.insert((from.min(to), from.max(to))) {
                pieces.push((Segment::new(place(from), place(to)), index));
            }
            from = to;
        }
    }
    pieces
}

/// Lines that close the walls where a face of the noded `faces` ends in the open: at a jamb that is not drawn or is on
/// another layer, at a corner that does not quite meet, or where a wall of another layer joins.
pub(super) fn caps(faces: &Segments, max_thickness_m: f64) -> Vec<Segment> {
    let name = |point: Point2| [point.x, point.y].map(f64::to_bits);
    let mut ways: HashMap<_, Vec<Vector2>> = HashMap::new();
    for (face, end) in faces.list.iter().flat_map(|face| [(face, 0), (face, 1)]) {
        ways.entry(name(face.ends()[end])).or_default().push(face.outwards(end));
    }
    // A line that is drawn twice ends twice.
    let is_loose = |point: Point2| ways[&name(point)].windows(2).all(|pair| pair[0].dot(&pair[1]) > 0.999);

    let mut caps = Vec::new();
    for (at, face) in faces.list.iter().enumerate() {
        for (end, point) in face.ends().into_iter().enumerate().filter(|&(_, point)| is_loose(point)) {
            let others: Vec<Segment> =
                faces.around(point, max_thickness_m).filter(|it| it.0 != at).map(|it| it.1).collect();
            let distance_m = |to: &Point2| (to - point).norm();
            let nearest =
                |points: Vec<Point2>| points.into_iter().min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));

            let opposite = |side: f64| {
                let feet = others.iter().filter(|other| other.sine(face) < PARALLEL).map(|other| other.nearest(point));
                let is_abreast = |&foot: &Point2| {
                    let aside_m = face.across(foot) * side;
                    aside_m > SNAP_M && (foot - point).dot(&face.direction()).abs() <= SNAP_M + PARALLEL * aside_m
                };
                nearest(feet.filter(is_abreast).collect())
            };
            let mut targets: Vec<Point2> = [1.0, -1.0].into_iter().filter_map(opposite).collect();
            targets.sort_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
            // With a whole wall on one side, a wide space on the other is a room.
            if matches!(&targets[..], [near, far] if distance_m(near) > PLASTER_M && distance_m(far) > NARROW_M) {
                targets.pop();
            }

            let (outwards, reach_m) = (face.outwards(end), if targets.is_empty() { max_thickness_m } else { NARROW_M });
            let is_ahead = |&other: &Point2| {
                let is_in_line = face.across(other).abs() <= SNAP_M && distance_m(&other) <= reach_m;
                (other - point).dot(&outwards) > 0.0
                    && (is_in_line || (is_loose(other) && distance_m(&other) <= SLIP_M))
            };
            let crossing = faces.cast(point, outwards, SNAP_M..reach_m).map(|(_, far_m)| point + outwards * far_m);
            targets.extend(nearest(others.iter().flat_map(Segment::ends).filter(is_ahead).chain(crossing).collect()));
            caps.extend(targets.into_iter().map(|to| Segment::new(point, to)));
        }
    }
    caps
}

/// The faces that strokes draw: themselves, or the outline of a wide polyline with its corners mitred.
pub(in crate::plan) fn faces(strokes: &[Stroke]) -> Vec<Segment> {
    let strokes = strokes.iter().flat_map(|stroke| stroke.refined(CURVE_M));
    let (wide, thin): (Vec<Stroke>, Vec<Stroke>) = strokes.partition(|stroke| stroke.width >= PLASTER_M);
    let middles = Segments::new(wide.iter().map(|stroke| stroke.line));
    let mut faces: Vec<Segment> = thin.iter().map(|stroke| stroke.line).collect();
    for (at, Stroke { line, width, .. }) in wide.iter().enumerate() {
        let [before_m, after_m] = line.ends().map(|end| {
            let is_joined = |&(other_at, other): &(usize, Segment)| {
                other_at != at && other.ends().iter().any(|far| (far - end).norm() < SNAP_M)
            };
            let sine = middles.around(end, SNAP_M).find(is_joined).map_or(0.0, |(_, other)| line.sine(&other).min(1.0));
            width / 2.0 * (sine.asin() / 2.0).tan()
        });
        let outline = line.part(&(-before_m..line.length() + after_m)).widened(width / 2.0, 0.0);
        faces.extend(sides(&outline).map(|(from, to)| Segment::new(from, to)));
    }
    faces
}
