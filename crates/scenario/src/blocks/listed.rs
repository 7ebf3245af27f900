//! `[[surfaces]]`: polygons that are given one by one.

use raytrace::{Point, Surface};

use super::{
    builder::Builder,
    sheet::{Fill, Rank, Sheet},
};
use crate::{context::Context, limits::MAX_VERTICES, source::Key, typed};

pub(super) fn surface(builder: &mut Builder, key: &Key, number: usize, typed: &typed::Surface) -> Option<()> {
    let material = builder.palette.index(&key.field("material"), &typed.material, builder.cx);
    let ring = typed.vertices.iter().map(|vertex| vertex.0.into()).collect();
    let ring = polygon(&key.field("vertices"), ring, builder.cx)?;
    let name = typed.name.clone().unwrap_or_else(|| format!("{} {number}", typed.material));
    let sheet = Sheet::new(name, ring, Fill::Material(material?), Rank::Listed);
    builder.add(key, Sheet { centred: typed.centred.unwrap_or(false), ..sheet })
}

/// The ring, if it is a flat simple polygon.
pub(super) fn polygon(key: &Key, ring: Vec<Point>, cx: &mut Context) -> Option<Vec<Point>> {
    if ring.len() > MAX_VERTICES {
        return cx.refuse(key, format!("this has over the limit of {MAX_VERTICES} vertices; split it"));
    }
    let surface = Surface::new("", 0, ring);
    cx.accept(key, surface.validate().map_err(|fault| format!("this polygon is unusable: {fault}")))?;
    Some(surface.vertices)
}
