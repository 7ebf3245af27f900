//! Reduces rooms, walls, furniture and imports to surfaces.
//!
//! Each block lays out sheets without regard for the others. Where sheets coincide, `overlay` then keeps the one of
//! the highest rank. That one rule makes shared walls, doors, windows, stairwells and the slabs between storeys.

mod builder;
mod furniture;
mod listed;
mod meshes;
mod names;
mod openings;
mod overlay;
mod placement;
mod plans;
mod plates;
mod rooms;
mod sheet;
mod storeys;
mod walls;

use builder::Builder;
use raytrace::{ClutterZone, Surface};
pub(crate) use storeys::Storeys;

use crate::{context::Context, palette::Palette, source::Key, typed};

/// All surfaces of a document, the key of the block that made each, and the rooms with clutter of their own.
pub(crate) fn surfaces(
    document: &typed::Document,
    storeys: &Storeys,
    palette: &mut Palette,
    cx: &mut Context,
) -> (Vec<Surface>, Vec<Key>, Vec<ClutterZone>) {
    let mut builder = Builder::new(&document.building, storeys, palette, cx);
    builder.each("surfaces", &document.surfaces, listed::surface);
    builder.each("meshes", &document.meshes, meshes::mesh);
    builder.each("plans", &document.plans, plans::plan);
    builder.each("rooms", &document.rooms, rooms::room);
    builder.each("walls", &document.walls, walls::wall);
    builder.each("pillars", &document.pillars, furniture::pillar);
    builder.each("boxes", &document.boxes, furniture::cuboid);
    builder.each("panels", &document.panels, furniture::panel);
    let zones = std::mem::take(&mut builder.zones);
    let mut sheets = builder.into_sheets();
    plates::seal(&mut sheets, |material| palette.is_opaque(material));
    let (surfaces, origins) = overlay::overlay(sheets, cx);
    (surfaces, origins, zones)
}
