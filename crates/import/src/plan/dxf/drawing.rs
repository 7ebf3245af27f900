//! Draws what a DXF file shows, layer by layer, with its blocks in their places.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::{Matrix3, Rotation2};

use super::{
    curves,
    document::{self, Document, Entity, Visibility},
};
use crate::{
    fault::Fault,
    geometry::{Point2, Work},
    limits::MAX_SURFACES,
    names::{self, Element},
    plan::{
        parts::{Filling, Ink, Stroke},
        segment::{Segment, Vector2},
    },
    words,
};

/// How deep blocks may lie within blocks.
const MAX_NESTING: usize = 16;

/// Entities that could be meant as walls, and are not read.
const UNREAD: [&str; 7] =
    ["3DFACE", "3DSOLID", "REGION", "MESH", "ACAD_PROXY_ENTITY", "AEC_WALL", "AEC_CURTAIN_WALL_LAYOUT"];

/// An ASCII DXF file.
pub struct Dxf<'a>(Document<'a>);

/// What a file shows, in its own unit.
#[derive(Debug, Default)]
pub struct Drawing {
    /// Every layer that has a shape on it.
    pub layers: BTreeMap<String, Drawn>,
    /// The other files that it shows as external references. They are not read.
    pub references: BTreeSet<String>,
}

/// What lies on one layer.
#[derive(Debug, Default)]
pub struct Drawn {
    /// Its lines, and the chords of its curves.
    pub strokes: Vec<Stroke>,
    /// The kinds of entity that were not read.
    pub skipped: BTreeSet<String>,
    /// Whether it is frozen or switched off.
    pub is_hidden: bool,
}

impl<'a> Dxf<'a> {
    /// Reads the structure of the file.
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        document::read(text).map(Self)
    }

    /// The length of its unit, if it states one.
    pub fn metres(&self) -> Option<f64> {
        self.0.metres
    }

    /// The drawing, with strokes only for the layers that are wanted and within the corners of `crop`.
    pub fn draw(&self, is_wanted: impl Fn(&str) -> bool, crop: Option<[[f64; 2]; 2]>) -> Result<Drawing, Fault> {
        let crop = crop.map(|corners| crate::plan::segment::extent(corners.map(Point2::from)));
        let (wanted, drawing, work) = Default::default();
        let mut pen = Pen { document: &self.0, is_wanted: &is_wanted, wanted, crop, drawing, lines: 0, work };
        pen.draw(&self.0.entities, Within { transform: Matrix3::identity(), layer: "0", depicts: None, depth: 0 })?;
        Ok(pen.drawing)
    }
}

struct Pen<'a> {
    document: &'a Document<'a>,
    is_wanted: &'a dyn Fn(&str) -> bool,
    /// Its answers so far, since judging a name costs more than drawing a line.
    wanted: BTreeMap<String, bool>,
    crop: Option<[Point2; 2]>,
    drawing: Drawing,
    lines: usize,
    work: Work,
}

/// What entities inherit from the blocks in which they lie.
#[derive(Clone, Copy)]
struct Within<'a> {
    transform: Matrix3<f64>,
    layer: &'a str,
    depicts: Option<Filling>,
    depth: usize,
}

impl Pen<'_> {
    fn draw(&mut self, entities: &[Entity], outer: Within) -> Result<(), Fault> {
        for (at, entity) in entities.iter().enumerate() {
            let too_much = || {
                let cause = format!("the drawing passes the limit of {MAX_SURFACES} lines, or its blocks that of work");
                Fault::at(entity.line, format!("{cause}; remove detail, or `crop` it"))
            };
            self.work.spend(100 + 2 * entity.size()).map_err(|_| too_much())?;
            let is_shape =
                entity.kind == "INSERT" || curves::READ.contains(&entity.kind) || UNREAD.contains(&entity.kind);
            let [is_on_paper, is_invisible] = [67, 60].map(|code| is_shape && entity.text(code) == Some("1"));
            if !is_shape || is_on_paper || is_invisible {
                continue;
            }
            // Within a block, layer 0 stands for the layer on which the block is inserted.
            let layer = &*entity.text(8).filter(|&layer| layer != "0").map_or(outer.layer.into(), document::unescaped);
            let visibility = self.document.visibility(layer);
            // Mirroring leaves an entity seen from below, in coordinates whose x is reversed. Some kinds have none.
            let is_mirrored =
                !["LINE", "MLINE", "ELLIPSE", "SPLINE"].contains(&entity.kind) && entity.number_or(230, 1.0)? < 0.0;
            let mirror = Vector2::new(if is_mirrored { -1.0 } else { 1.0 }, 1.0);
            let transform = outer.transform.prepend_nonuniform_scaling(&mirror);
            // Freezing a layer hides all of a block that is inserted on it. Switching it off hides only its own part.
            if entity.kind == "INSERT" && visibility != Visibility::Frozen {
                self.insert(entity, Within { transform, layer, ..outer })?;
                continue;
            }
            let drawn = self.drawing.layers.entry(layer.to_owned()).or_default();
            drawn.is_hidden = visibility != Visibility::Shown;
            if drawn.is_hidden || !*self.wanted.entry(layer.to_owned()).or_insert_with(|| (self.is_wanted)(layer)) {
                continue;
            }
            let Some(strokes) = curves::strokes(entity, &entities[at + 1..])? else {
                drawn.skipped.insert(entity.kind.to_owned());
                continue;
            };
            self.work.spend(20 * strokes.len()).map_err(|_| too_much())?;
            let is_dashed = self.document.is_dashed(entity, layer);
            for stroke in strokes {
                let [from, to] = stroke.line.ends().map(|end| transform.transform_point(&end));
                let whole = Segment::new(from, to);
                let Some(line) = self.crop.map_or(Some(whole), |corners| whole.clipped(corners)) else { continue };
                drawn.strokes.push(Stroke {
                    line,
                    apex: stroke.apex.filter(|_| line == whole).map(|apex| transform.transform_point(&apex)),
                    width: stroke.width * transform.determinant().abs().sqrt(),
                    ink: if is_dashed && stroke.ink == Ink::Solid { Ink::Dashed } else { stroke.ink },
                    depicts: outer.depicts,
                });
                self.lines += 1;
                if self.lines > MAX_SURFACES {
                    return Err(too_much());
                }
            }
        }
        Ok(())
    }

    fn insert(&mut self, entity: &Entity, outer: Within) -> Result<(), Fault> {
        let name = entity.text(2).unwrap_or_default();
        let Some(block @ [header, ..]) = self.document.blocks.get(&name.to_uppercase()).map(Vec::as_slice) else {
            return Err(Fault::at(
                entity.line,
                format!("the block `{}` is not in the file; save it again", files::excerpt(name)),
            ));
        };
        // The flags 4 and 8 mark a block whose entities are in another file.
        if header.has_flag(4 | 8)? && block.len() == 1 {
            self.drawing.references.insert(words::name(header.text(1).filter(|it| !it.is_empty()).unwrap_or(name)));
            return Ok(());
        }
        if outer.depth >= MAX_NESTING {
            return Err(Fault::at(
                entity.line,
                format!("blocks lie over the limit of {MAX_NESTING} deep; explode them"),
            ));
        }
        let own = Matrix3::new_translation(&-header.point(10)?.coords)
            .append_nonuniform_scaling(&Vector2::new(entity.number_or(41, 1.0)?, entity.number_or(42, 1.0)?));
        let placed = outer.transform
            * Matrix3::new_translation(&entity.point(10)?.coords)
            * Rotation2::new(entity.number_or(50, 0.0)?.to_radians()).to_homogeneous();
        let (column_step, row_step) = (entity.number_or(44, 0.0)?, entity.number_or(45, 0.0)?);
        let (columns, rows) = (entity.number_or(70, 1.0)?.max(1.0) as u32, entity.number_or(71, 1.0)?.max(1.0) as u32);
        let depicts = match names::element(&document::unescaped(name)) {
            Some(Element::Door) => Some(Filling::Door),
            Some(Element::Window) => Some(Filling::Window),
            _ => outer.depicts,
        };
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let step = Vector2::new(f64::from(column) * column_step, f64::from(row) * row_step);
            let transform = placed * own.append_translation(&step);
            self.draw(block, Within { transform, depicts, depth: outer.depth + 1, ..outer })?;
        }
        Ok(())
    }
}
