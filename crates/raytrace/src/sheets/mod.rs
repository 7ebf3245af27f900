//! A scene's surfaces made ready for tracing.
//!
//! Coplanar surfaces form a *sheet*. Each sheet is cut into convex *tiles* that do not overlap and
//! that know their surface; paths are checked against these. Tiles are joined again into *panels*,
//! as large as stays convex, because beams care only for shape and opacity. Detail has tiles, each
//! on a sheet of its own, and no panels.
//!
//! Coordinates here are relative to the middle of the scene, which keeps their precision.

mod edges;
mod hits;
mod panels;
mod planes;
mod tiles;

use std::sync::OnceLock;

pub(crate) use edges::{Edge, Edges};
pub(crate) use hits::{Hit, Surroundings};
pub(crate) use panels::Panel;
pub(crate) use tiles::{JUNCTION_M, Tile, are_one_wall, depth_in_wall_m};

use crate::{
    Material, Point, Surface, Vector,
    geometry::{Bounds, Bvh, Frame, Plane, polygon},
};

#[derive(Debug)]
pub(crate) struct Sheets {
    origin: Vector,
    /// A point that moves with the scene, for breaking ties.
    pub(crate) anchor: Point,
    pub(crate) frame: Frame,
    /// The plane of each sheet.
    pub(crate) planes: Vec<Plane>,
    /// How many of the sheets, from the first on, are no detail.
    pub(crate) mirror_sheets: usize,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) tile_tree: Bvh,
    pub(crate) panels: Vec<Panel>,
    pub(crate) panel_tree: Bvh,
    edges: OnceLock<Edges>,
}

impl Sheets {
    pub(crate) fn new(surfaces: &[Surface], materials: &[Material]) -> Self {
        let vertices = surfaces.iter().flat_map(|surface| &surface.vertices).map(|vertex| vertex.coords);
        let origin = if surfaces.is_empty() { Vector::zeros() } else { Bounds::of(vertices).centre().map(f64::round) };
        let to_local = |surface: &Surface| surface.vertices.iter().map(|vertex| vertex - origin).collect::<Vec<_>>();
        let rings: Vec<_> = surfaces.iter().map(|surface| polygon::without_repeats(&to_local(surface))).collect();

        let groups = planes::group(&rings, |surface| surfaces[surface].is_detail);
        let planes: Vec<Plane> = groups.iter().map(|group| group.plane).collect();
        let frame = Frame::along(planes.iter().map(|plane| plane.normal));
        let bounds = rings.iter().fold(Bounds::EMPTY, |all, ring| all.union(&frame.bounds(ring)));
        let (mut tiles, mut panels) = (Vec::new(), Vec::new());
        for (sheet, group) in (0..).zip(&groups) {
            let first = tiles.len();
            tiles::cut(sheet, group, &rings, (surfaces, materials), &frame, &mut tiles);
            if !surfaces[group.surfaces[0]].is_detail {
                panels::join(&tiles[first..], &group.plane, &frame, &bounds, &mut panels);
            }
        }
        let tile_tree = Bvh::new(frame, tiles.iter().map(|tile| &tile.ring[..]));
        let panel_tree = Bvh::new(frame, panels.iter().map(|panel| &panel.ring[..]));
        let anchor = rings.first().map_or_else(Point::origin, |ring| ring[0]);
        let mirror_sheets = groups.partition_point(|group| !surfaces[group.surfaces[0]].is_detail);
        Self {
            origin,
            anchor,
            frame,
            planes,
            mirror_sheets,
            tiles,
            tile_tree,
            panels,
            panel_tree,
            edges: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn to_local(&self, point: &Point) -> Point {
        point - self.origin
    }

    #[inline]
    pub(crate) fn to_world(&self, point: &Point) -> Point {
        point + self.origin
    }

    #[inline]
    pub(crate) fn plane(&self, sheet: u32) -> &Plane {
        &self.planes[sheet as usize]
    }

    /// The edges that diffract, found on first use.
    pub(crate) fn edges(&self) -> &Edges {
        self.edges.get_or_init(|| Edges::of(&self.tiles, &self.tile_tree, self.frame))
    }
}
