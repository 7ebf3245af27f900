//! Turns one entity into straight lines, in its own coordinates.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation2;

use super::document::{Entity, Pair};
use crate::{
    fault::Fault,
    geometry::Point2,
    plan::{
        parts::Stroke,
        segment::{Segment, Vector2},
    },
};

/// The largest angle that one chord of a curve spans.
const CHORD_RAD: f64 = PI / 12.0;

/// The kinds of entity that are read.
pub(super) const READ: [&str; 8] = ["LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "HATCH", "SOLID"];

/// A corner, and the angle through which the way on from it turns counter-clockwise.
type Corner = (Point2, f64);

/// `None` for an entity that is not read. `following` holds an old polyline's vertices.
pub(super) fn strokes(entity: &Entity, following: &[Entity]) -> Result<Option<Vec<Stroke>>, Fault> {
    let filled = |strokes: Vec<Stroke>| strokes.into_iter().map(|it| Stroke { bounds_fill: true, ..it }).collect();
    let wide = |strokes: Vec<Stroke>, width: f64| strokes.into_iter().map(|it| Stroke { width, ..it }).collect();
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
        "LWPOLYLINE" => wide(polyline(corners(entity.pairs())?, entity.has_flag(1)?), entity.number_or(43, 0.0)?),
        // The flags 16 and 64 mark meshes, and on a vertex 16 marks a spline's control point.
        "POLYLINE" if !entity.has_flag(16 | 64)? => {
            let mut corners = Vec::new();
            for vertex in following.iter().take_while(|vertex| vertex.kind == "VERTEX") {
                if !vertex.has_flag(16)? {
                    corners.push((vertex.point(10)?, turn(vertex.number_or(42, 0.0)?)));
                }
            }
            wide(polyline(corners, entity.has_flag(1)?), entity.number_or(40, 0.0)?)
        }
        "SOLID" => {
            let last = if entity.text(13).is_some() { 13 } else { 12 };
            let corners = [10, 11, last, 12].into_iter().map(|code| Ok((entity.point(code)?, 0.0)));
            filled(polyline(corners.collect::<Result<_, Fault>>()?, true))
        }
        "HATCH" => return Ok(hatch(entity)?.map(filled)),
        _ => return Ok(None),
    }))
}

fn turn(bulge: f64) -> f64 {
    4.0 * bulge.atan()
}

fn corners<'a>(pairs: impl Iterator<Item = Pair<'a>>) -> Result<Vec<Corner>, Fault> {
    let mut corners: Vec<Corner> = Vec::new();
    for pair in pairs {
        match (pair.code, corners.last_mut()) {
            (10, _) => corners.push((Point2::new(pair.number()?, 0.0), 0.0)),
            (20, Some((point, _))) => point.y = pair.number()?,
            (42, Some((_, angle))) => *angle = turn(pair.number()?),
            _ => {}
        }
    }
    Ok(corners)
}

fn polyline(mut corners: Vec<Corner>, is_closed: bool) -> Vec<Stroke> {
    corners.extend(corners.first().copied().filter(|_| is_closed));
    let side = |ends: &[Corner]| {
        let ((from, angle), to) = (ends[0], ends[1].0);
        if angle.abs() <= CHORD_RAD + 1e-9 {
            return vec![Stroke::plain(Segment::new(from, to))];
        }
        let half = (to - from) / 2.0;
        let centre = from + half + Vector2::new(-half.y, half.x) / (angle / 2.0).tan();
        chords(centre, angle, |turned| centre + Rotation2::new(turned) * (from - centre))
    };
    corners.windows(2).flat_map(side).collect()
}

/// An arc of the ellipse with these two half axes, from the first towards the second. Equal angles give the whole.
fn arc(centre: Point2, [major, minor]: [Vector2; 2], start: f64, end: f64) -> Vec<Stroke> {
    let sweep = Some((end - start).rem_euclid(TAU)).filter(|&sweep| sweep > 1e-6).unwrap_or(TAU);
    chords(centre, sweep, |turned| centre + major * (start + turned).cos() + minor * (start + turned).sin())
}

fn chords(centre: Point2, sweep: f64, point: impl Fn(f64) -> Point2) -> Vec<Stroke> {
    let count = (sweep.abs() / CHORD_RAD - 1e-9).ceil().max(1.0);
    let point = |step: usize| point(sweep * step as f64 / count);
    let chord = |step| Stroke { centre: Some(centre), ..Stroke::plain(Segment::new(point(step), point(step + 1))) };
    (0..count as usize).map(chord).collect()
}

/// The boundaries of a hatch, unless one has an ellipse or a spline in it.
fn hatch(entity: &Entity) -> Result<Option<Vec<Stroke>>, Fault> {
    let pairs: Vec<Pair> =
        entity.pairs().skip_while(|pair| pair.code != 92).take_while(|pair| ![75, 98].contains(&pair.code)).collect();
    let mut strokes = Vec::new();
    for boundary in pairs.chunk_by(|_, next| next.code != 92) {
        if boundary[0].number()? as u32 & 2 != 0 {
            strokes.extend(polyline(corners(boundary.iter().copied())?, true));
            continue;
        }
        for edge in boundary.chunk_by(|_, next| next.code != 72).skip(1) {
            let number = |code| edge.iter().find(|pair| pair.code == code).map_or(Ok(0.0), Pair::number);
            let first = Point2::new(number(10)?, number(20)?);
            match number(72)? as u32 {
                1 => strokes.push(Stroke::plain(Segment::new(first, Point2::new(number(11)?, number(21)?)))),
                2 => {
                    // The angles of a clockwise arc are measured clockwise.
                    let (radius, sense) = (number(40)?, if number(73)? == 0.0 { -1.0 } else { 1.0 });
                    let axes = [Vector2::x() * radius, Vector2::y() * radius * sense];
                    strokes.extend(arc(first, axes, number(50)?.to_radians(), number(51)?.to_radians()));
                }
                _ => return Ok(None),
            }
        }
    }
    Ok(Some(strokes))
}
