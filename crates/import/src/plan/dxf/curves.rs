//! Turns one entity into straight lines, in its own coordinates.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation2;

use super::{
    document::{Entity, Pair},
    spline::Spline,
};
use crate::{
    fault::Fault,
    geometry::Point2,
    plan::{
        parts::{Ink, Stroke},
        segment::{Segment, Vector2},
    },
};

/// The largest angle that one chord of a curve spans.
const CHORD_RAD: f64 = PI / 12.0;

/// The kinds of entity that are read.
pub(super) const READ: [&str; 11] =
    ["LINE", "LWPOLYLINE", "POLYLINE", "MLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "HATCH", "SOLID", "TRACE"];

/// A polyline's vertex, and the way on from it.
#[derive(Clone, Copy)]
struct Corner {
    point: Point2,
    /// The angle through which the way turns counter-clockwise.
    turn: f64,
    /// At its start and its end.
    widths: [f64; 2],
}

impl Corner {
    fn sharp(point: Point2) -> Self {
        Self { point, turn: 0.0, widths: [0.0; 2] }
    }
}

/// `None` for an entity that is not read. `following` holds an old polyline's vertices.
pub(super) fn strokes(entity: &Entity, following: &[Entity]) -> Result<Option<Vec<Stroke>>, Fault> {
    let filled = |strokes: Vec<Stroke>| strokes.into_iter().map(|it| Stroke { ink: Ink::Fill, ..it }).collect();
    Ok(Some(match entity.kind {
        "LINE" => vec![Stroke::plain(Segment::new(entity.point(10)?, entity.point(11)?))],
        "ARC" | "CIRCLE" => {
            let [start, end] = [entity.number_or(50, 0.0)?, entity.number_or(51, 0.0)?].map(f64::to_radians);
            let radius = entity.number_or(40, 0.0)?;
            arc(entity.point(10)?, [Vector2::x() * radius, Vector2::y() * radius], start, end)
        }
        "ELLIPSE" => {
            let major = entity.point(11)?.coords;
            let ratio = entity.number_or(40, 1.0)? * entity.number_or(230, 1.0)?.signum();
            let axes = [major, Vector2::new(-major.y, major.x) * ratio];
            arc(entity.point(10)?, axes, entity.number_or(41, 0.0)?, entity.number_or(42, 0.0)?)
        }
        "SPLINE" => return Ok(Spline::read(&entity.pairs().collect::<Vec<_>>(), 71, 41)?.map(spline)),
        "MLINE" => multiline(entity)?,
        "LWPOLYLINE" => polyline(corners(entity.pairs(), entity.number_or(43, 0.0)?)?, entity.has_flag(1)?),
        // The flags 16 and 64 mark meshes, and on a vertex 16 marks a spline's control point.
        "POLYLINE" if !entity.has_flag(16 | 64)? => {
            let (mut all, width) = (Vec::new(), entity.number_or(40, 0.0)?);
            for vertex in following.iter().take_while(|vertex| vertex.kind == "VERTEX") {
                if !vertex.has_flag(16)? {
                    all.extend(corners(vertex.pairs(), width)?);
                }
            }
            polyline(all, entity.has_flag(1)?)
        }
        "SOLID" | "TRACE" => {
            let last = if entity.text(13).is_some() { 13 } else { 12 };
            let corners = [10, 11, last, 12].into_iter().map(|code| entity.point(code).map(Corner::sharp));
            filled(polyline(corners.collect::<Result<_, Fault>>()?, true))
        }
        "HATCH" => return Ok(hatch(entity)?.map(filled)),
        _ => return Ok(None),
    }))
}

/// `width` is that of the sides which have none of their own.
fn corners<'a>(pairs: impl Iterator<Item = Pair<'a>>, width: f64) -> Result<Vec<Corner>, Fault> {
    let mut corners: Vec<Corner> = Vec::new();
    for pair in pairs {
        match (pair.code, corners.last_mut()) {
            (10, _) => corners.push(Corner { widths: [width; 2], ..Corner::sharp(Point2::new(pair.number()?, 0.0)) }),
            (20, Some(corner)) => corner.point.y = pair.number()?,
            (40 | 41, Some(corner)) if pair.number()? > 0.0 => {
                corner.widths[usize::from(pair.code == 41)] = pair.number()?
            }
            (42, Some(corner)) => corner.turn = 4.0 * pair.number()?.atan(),
            _ => {}
        }
    }
    Ok(corners)
}

fn polyline(mut corners: Vec<Corner>, is_closed: bool) -> Vec<Stroke> {
    corners.extend(corners.first().copied().filter(|_| is_closed));
    let side = |ends: &[Corner]| {
        let (Corner { point: from, turn, widths }, to) = (ends[0], ends[1].point);
        let half = (to - from) / 2.0;
        let left = Vector2::new(-half.y, half.x);
        let strokes = if turn.abs() <= CHORD_RAD + 1e-9 {
            let apex = (turn != 0.0).then(|| from + half - left * (turn / 4.0).tan());
            vec![Stroke { apex, ..Stroke::plain(Segment::new(from, to)) }]
        } else {
            let centre = from + half + left / (turn / 2.0).tan();
            chords(turn, |share| centre + Rotation2::new(turn * share) * (from - centre))
        };
        // A side that tapers to nothing is an arrow's head.
        strokes.into_iter().map(move |stroke| Stroke { width: widths[0].min(widths[1]), ..stroke })
    };
    corners.windows(2).flat_map(side).collect()
}

/// The parallel lines of a multiline. Each vertex gives every line's offset along the mitre, then where it is broken.
fn multiline(entity: &Entity) -> Result<Vec<Stroke>, Fault> {
    let pairs: Vec<Pair> = entity.pairs().skip_while(|pair| pair.code != 11).collect();
    let mut vertices = Vec::new();
    for vertex in pairs.chunk_by(|_, next| next.code != 11) {
        let (place, mitre) = (point_in(vertex, 11)?, point_in(vertex, 13)?.coords);
        let line = |pairs: &[Pair]| {
            let lengths = pairs.iter().filter(|pair| pair.code == 41).map(Pair::number);
            let mut lengths = lengths.collect::<Result<Vec<f64>, Fault>>()?.into_iter();
            Ok((place + mitre * lengths.next().unwrap_or(0.0), lengths.collect::<Vec<f64>>()))
        };
        vertices.push(vertex.chunk_by(|_, next| next.code != 74).skip(1).map(line).collect::<Result<Vec<_>, Fault>>()?);
    }
    let is_closed = entity.number_or(71, 0.0)? as u32 & 2 != 0;
    vertices.extend(vertices.first().cloned().filter(|_| is_closed));
    let mut strokes = Vec::new();
    for ((from, stops), (to, _)) in vertices.windows(2).flat_map(|ends| ends[0].iter().zip(&ends[1])) {
        let whole = Segment::new(*from, *to);
        for dash in if stops.is_empty() { &[0.0][..] } else { stops }.chunks(2) {
            let stretch = dash[0]..dash.get(1).map_or(whole.length(), |end| end.min(whole.length()));
            strokes.extend((!stretch.is_empty()).then(|| Stroke::plain(whole.part(&stretch))));
        }
    }
    Ok(strokes)
}

/// An arc of the ellipse with these two half axes, from the first towards the second. Equal angles give the whole.
fn arc(centre: Point2, [major, minor]: [Vector2; 2], start: f64, end: f64) -> Vec<Stroke> {
    let sweep = Some((end - start).rem_euclid(TAU)).filter(|&sweep| sweep > 1e-6).unwrap_or(TAU);
    chords(sweep, |share| centre + major * (start + sweep * share).cos() + minor * (start + sweep * share).sin())
}

fn spline(spline: Spline) -> Vec<Stroke> {
    const SAMPLES: u32 = 16;
    let mut strokes = Vec::new();
    for point in spline.spans() {
        let sample = |step: u32| point(f64::from(step) / f64::from(SAMPLES));
        let ways: Vec<Vector2> = (0..SAMPLES).map(|step| sample(step + 1) - sample(step)).collect();
        let turn: f64 = ways.windows(2).map(|pair| pair[0].angle(&pair[1])).sum();
        let straight = || vec![Stroke::plain(Segment::new(point(0.0), point(1.0)))];
        strokes.extend(if turn > 1e-4 { chords(turn, &point) } else { straight() });
    }
    strokes
}

/// Of a curve that turns through an angle, from its point at each share of the way.
fn chords(turn: f64, point: impl Fn(f64) -> Point2) -> Vec<Stroke> {
    let count = (turn.abs() / CHORD_RAD - 1e-9).ceil().max(1.0);
    let chord = |step: u32| {
        let [from, apex, to] = [0.0, 0.5, 1.0].map(|part| point((f64::from(step) + part) / count));
        Stroke { apex: Some(apex), ..Stroke::plain(Segment::new(from, to)) }
    };
    (0..count as u32).map(chord).collect()
}

fn number_in(pairs: &[Pair], code: i32) -> Result<f64, Fault> {
    pairs.iter().find(|pair| pair.code == code).map_or(Ok(0.0), Pair::number)
}

fn point_in(pairs: &[Pair], code: i32) -> Result<Point2, Fault> {
    Ok(Point2::new(number_in(pairs, code)?, number_in(pairs, code + 10)?))
}

/// The boundaries of a hatch, unless one has an edge that is not read.
fn hatch(entity: &Entity) -> Result<Option<Vec<Stroke>>, Fault> {
    let pairs: Vec<Pair> =
        entity.pairs().skip_while(|pair| pair.code != 92).take_while(|pair| ![75, 98].contains(&pair.code)).collect();
    let mut strokes = Vec::new();
    for boundary in pairs.chunk_by(|_, next| next.code != 92) {
        if boundary[0].number()? as u32 & 2 != 0 {
            strokes.extend(polyline(corners(boundary.iter().copied(), 0.0)?, true));
            continue;
        }
        for edge in boundary.chunk_by(|_, next| next.code != 72).skip(1) {
            let (number, first) = (|code| number_in(edge, code), point_in(edge, 10)?);
            let (major, ratio) = match number(72)? as u32 {
                1 => {
                    strokes.push(Stroke::plain(Segment::new(first, point_in(edge, 11)?)));
                    continue;
                }
                2 => (Vector2::x() * number(40)?, 1.0),
                3 => (point_in(edge, 11)?.coords, number(40)?),
                _ => {
                    let Some(curve) = Spline::read(edge, 94, 42)? else { return Ok(None) };
                    strokes.extend(spline(curve));
                    continue;
                }
            };
            // The angles are those seen from the centre, and on a clockwise arc they are measured clockwise.
            let minor = Vector2::new(-major.y, major.x) * if number(73)? == 0.0 { -ratio } else { ratio };
            let [start, end] = [number(50)?, number(51)?].map(|angle| angle.to_radians().sin_cos());
            strokes.extend(arc(first, [major, minor], start.0.atan2(ratio * start.1), end.0.atan2(ratio * end.1)));
        }
    }
    Ok(Some(strokes))
}
