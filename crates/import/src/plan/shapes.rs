//! Turns a drawing's lines, polylines, arcs, circles and inserted blocks into straight lines, layer by layer.

use std::{
    collections::{BTreeMap, BTreeSet},
    f64::consts::{PI, TAU},
};

use nalgebra::{Matrix3, Rotation2, Vector2};

use super::dxf::{Document, Entity};
use crate::{
    fault::Fault,
    geometry::{Edge, Point2, Work, sides},
    limits::MAX_SURFACES,
};

/// The largest angle that one chord of a curve spans.
const CHORD_RAD: f64 = PI / 12.0;

/// How deep blocks may lie within blocks.
const MAX_NESTING: usize = 16;

/// Entities that could be meant as walls, and are not read.
const UNREAD: [&str; 7] = ["SPLINE", "ELLIPSE", "MLINE", "3DFACE", "3DSOLID", "REGION", "ACAD_PROXY_ENTITY"];

/// What lies on one layer, in the drawing's unit.
#[derive(Default)]
pub struct Drawn {
    /// Its lines, and the chords of its curves.
    pub lines: Vec<Edge>,
    /// The kinds of entity that were not read.
    pub skipped: BTreeSet<String>,
}

/// Every layer that has a shape on it, with lines only for those that are wanted.
pub(super) fn draw(document: &Document, is_wanted: impl Fn(&str) -> bool) -> Result<BTreeMap<String, Drawn>, Fault> {
    let mut pen = Pen { document, is_wanted: &is_wanted, layers: BTreeMap::new(), lines: 0, work: Work::default() };
    pen.draw(&document.entities, Matrix3::identity(), "0", 0)?;
    Ok(pen.layers)
}

struct Pen<'a> {
    document: &'a Document<'a>,
    is_wanted: &'a dyn Fn(&str) -> bool,
    layers: BTreeMap<String, Drawn>,
    lines: usize,
    work: Work,
}

impl Pen<'_> {
    fn draw(&mut self, entities: &[Entity], outer: Matrix3<f64>, inherited: &str, depth: usize) -> Result<(), Fault> {
        for (at, entity) in entities.iter().enumerate() {
            let too_much = || {
                Fault::at(
                    entity.line,
                    format!(
                        "the drawing passes the limit of {MAX_SURFACES} lines, or its blocks that of work; remove detail"
                    ),
                )
            };
            self.work.spend(100 + 2 * entity.size()).map_err(|_| too_much())?;
            let is_shape = ["LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "INSERT"].contains(&entity.kind);
            let is_on_paper = entity.text(67) == Some("1");
            if is_on_paper || !(is_shape || UNREAD.contains(&entity.kind)) {
                continue;
            }
            // Within a block, layer 0 stands for the layer on which the block is inserted.
            let layer = entity.text(8).filter(|&layer| layer != "0").unwrap_or(inherited);
            // Mirroring leaves an entity seen from below, in coordinates whose x is reversed. A line has none of its own.
            let is_mirrored = entity.kind != "LINE" && entity.number_or(230, 1.0)? < 0.0;
            let transform =
                if is_mirrored { outer.prepend_nonuniform_scaling(&Vector2::new(-1.0, 1.0)) } else { outer };
            if entity.kind == "INSERT" {
                self.insert(entity, transform, layer, depth)?;
                continue;
            }
            let drawn = self.layers.entry(layer.to_owned()).or_default();
            if !(self.is_wanted)(layer) {
                continue;
            }
            let Some(corners) = corners(entity, &entities[at + 1..])? else {
                drawn.skipped.insert(entity.kind.to_owned());
                continue;
            };
            for (a, b) in corners.windows(2).flat_map(|ends| chords(ends[0], ends[1].0)) {
                drawn.lines.push((transform.transform_point(&a), transform.transform_point(&b)));
                self.lines += 1;
                if self.lines > MAX_SURFACES {
                    return Err(too_much());
                }
            }
        }
        Ok(())
    }

    fn insert(&mut self, entity: &Entity, outer: Matrix3<f64>, layer: &str, depth: usize) -> Result<(), Fault> {
        let name = entity.text(2).unwrap_or_default();
        let Some(block @ [header, ..]) = self.document.blocks.get(&name.to_uppercase()).map(Vec::as_slice) else {
            return Err(Fault::at(
                entity.line,
                format!("the block `{}` is not in the file; save it again", files::excerpt(name)),
            ));
        };
        if depth >= MAX_NESTING {
            return Err(Fault::at(
                entity.line,
                format!("blocks lie over the limit of {MAX_NESTING} deep; explode them"),
            ));
        }
        let own = Matrix3::new_translation(&-header.point(10)?.coords)
            .append_nonuniform_scaling(&Vector2::new(entity.number_or(41, 1.0)?, entity.number_or(42, 1.0)?));
        let placed = outer
            * Matrix3::new_translation(&entity.point(10)?.coords)
            * Rotation2::new(entity.number_or(50, 0.0)?.to_radians()).to_homogeneous();
        let (column_step, row_step) = (entity.number_or(44, 0.0)?, entity.number_or(45, 0.0)?);
        let (columns, rows) = (entity.number_or(70, 1.0)?.max(1.0) as u32, entity.number_or(71, 1.0)?.max(1.0) as u32);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let step = Vector2::new(f64::from(column) * column_step, f64::from(row) * row_step);
            self.draw(block, placed * own.append_translation(&step), layer, depth + 1)?;
        }
        Ok(())
    }
}

/// A corner, and the angle through which the way on from it turns counter-clockwise.
type Corner = (Point2, f64);

/// `None` for an entity that is not read. `following` holds an old polyline's vertices.
fn corners(entity: &Entity, following: &[Entity]) -> Result<Option<Vec<Corner>>, Fault> {
    let turn = |bulge: f64| 4.0 * bulge.atan();
    let mut corners: Vec<Corner> = Vec::new();
    match entity.kind {
        "LINE" => return Ok(Some(vec![(entity.point(10)?, 0.0), (entity.point(11)?, 0.0)])),
        "ARC" | "CIRCLE" => {
            let (centre, radius) = (entity.point(10)?, entity.number_or(40, 0.0)?);
            let start = entity.number_or(50, 0.0)?.to_radians();
            let sweep = TAU - (start - entity.number_or(51, 0.0)?.to_radians()).rem_euclid(TAU);
            let on_circle = |angle: f64| (centre + Vector2::new(angle.cos(), angle.sin()) * radius, sweep / 2.0);
            return Ok(Some([0.0, 0.5, 1.0].map(|share| on_circle(start + share * sweep)).to_vec()));
        }
        "LWPOLYLINE" => {
            for pair in entity.pairs() {
                match (pair.code, corners.last_mut()) {
                    (10, _) => corners.push((Point2::new(pair.number()?, 0.0), 0.0)),
                    (20, Some((point, _))) => point.y = pair.number()?,
                    (42, Some((_, angle))) => *angle = turn(pair.number()?),
                    _ => {}
                }
            }
        }
        // The flags 16 and 64 mark meshes, and on a vertex 16 marks a spline's control point.
        "POLYLINE" if !entity.has_flag(16 | 64)? => {
            for vertex in following.iter().take_while(|vertex| vertex.kind == "VERTEX") {
                if !vertex.has_flag(16)? {
                    corners.push((vertex.point(10)?, turn(vertex.number_or(42, 0.0)?)));
                }
            }
        }
        _ => return Ok(None),
    }
    if entity.has_flag(1)? {
        corners.extend(corners.first().copied());
    }
    Ok(Some(corners))
}

fn chords((from, angle): Corner, to: Point2) -> Vec<Edge> {
    let count = (angle.abs() / CHORD_RAD - 1e-9).ceil() as usize;
    if count < 2 {
        return vec![(from, to)];
    }
    let half = (to - from) / 2.0;
    let centre = from + half + Vector2::new(-half.y, half.x) / (angle / 2.0).tan();
    let on_arc = (0..count).map(|k| centre + Rotation2::new(angle * k as f64 / count as f64) * (from - centre));
    sides(&on_arc.chain([to]).collect::<Vec<_>>()).take(count).collect()
}
