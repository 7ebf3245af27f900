//! Joins the tiles of one sheet into as few convex polygons as a greedy search finds.

use super::tiles::Tile;
use crate::{
    Point,
    geometry::{
        Bounds, Frame, Plane, convex,
        polygon::{area_vector, sides},
        tolerance::{MEET_M, SLIVER_M},
    },
};

/// The cracks that joining may fill are no longer than this in all, so that a huge wall keeps a small hole.
const CRACKS_M: f64 = 50.0;

/// So many pieces are joined by trying every pair.
const FEW_PIECES: usize = 128;

/// More than so many pieces that fill this share of their hull are one mirror.
const RIDDLED: [(usize, f64); 2] = [(64, 0.5), (12, 0.95)];
/// Those of them that are smaller cast no shadow.
const LEAST_SHADE_M2: f64 = 0.1;

/// A convex part of a sheet that treats beams alike throughout.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub(crate) plane: Plane,
    pub(crate) sheet: u32,
    pub(crate) is_opaque: bool,
    /// See [`Tile::faces`].
    pub(crate) faces: usize,
    /// Whether it reflects on its negative and on its positive side.
    pub(crate) mirrors_on: [bool; 2],
    pub(crate) area_m2: f64,
    /// Whether anything may lie on its negative and on its positive side.
    pub(crate) has_scene_on: [bool; 2],
    /// Counter-clockwise about the plane's normal.
    pub(crate) ring: Vec<Point>,
}

struct Piece {
    ring: Vec<Point>,
    /// Of its tiles, so that filled cracks do not add up.
    area_m2: f64,
    bounds: Bounds,
}

pub(super) fn join(tiles: &[Tile], plane: &Plane, frame: &Frame, scene: &Bounds, panels: &mut Vec<Panel>) {
    let normal = frame.turn(&plane.normal);
    let (middle_m, reach_m) = (normal.dot(&scene.centre()) - plane.offset, normal.abs().dot(&scene.size()) / 2.0);
    let has_scene_on = [reach_m - middle_m > MEET_M, reach_m + middle_m > MEET_M];
    let kind = |tile: &Tile| (tile.is_opaque, [plane.normal, -plane.normal].map(|heading| tile.mirrors(&heading)));
    for (is_opaque, mirrors_on) in
        [(false, [true; 2]), (true, [true; 2]), (false, [true, false]), (false, [false, true])]
    {
        let piece = |tile: &Tile| Piece {
            ring: tile.ring.clone(),
            area_m2: area_vector(&tile.ring).norm(),
            bounds: frame.bounds(&tile.ring),
        };
        let pieces: Vec<Piece> = tiles.iter().filter(|tile| kind(tile) == (is_opaque, mirrors_on)).map(piece).collect();
        let whole = (pieces.len() > 2).then(|| union(pieces.iter(), plane)).flatten();
        let joined = whole.map_or_else(|| join_halves(pieces, plane), |whole| vec![whole]);
        let panel = |Piece { ring, area_m2, .. }| Panel {
            plane: *plane,
            sheet: tiles[0].sheet,
            is_opaque,
            faces: mirrors_on.into_iter().map(usize::from).sum(),
            mirrors_on,
            area_m2,
            has_scene_on,
            ring,
        };
        // Every path is checked against the tiles, so a mirror may show too much. A shadow may not.
        let Some(hull) = hull_if_riddled(&joined, plane) else {
            panels.extend(joined.into_iter().map(panel));
            continue;
        };
        panels.push(Panel { has_scene_on: [false; 2], ..panel(hull) });
        let shades = joined.into_iter().filter(|piece| piece.area_m2 >= LEAST_SHADE_M2 && has_scene_on == [true; 2]);
        panels.extend(shades.map(|piece| Panel { mirrors_on: [false; 2], ..panel(piece) }));
    }
}

/// One mirror for a sheet with so many holes that its pieces would split every beam.
fn hull_if_riddled(pieces: &[Piece], plane: &Plane) -> Option<Piece> {
    let (_, least_share) = RIDDLED.into_iter().find(|&(count, _)| pieces.len() > count)?;
    Some(hull(pieces.iter(), plane)).filter(|hull| hull.area_m2 >= least_share * area_vector(&hull.ring).norm())
}

/// Joins each half by itself, and then only the pieces along the border between them.
fn join_halves(mut pieces: Vec<Piece>, plane: &Plane) -> Vec<Piece> {
    if pieces.len() <= FEW_PIECES {
        return join_pairs(pieces, plane);
    }
    let axis = Bounds::of(pieces.iter().map(|piece| piece.bounds.centre())).size().imax();
    let half = pieces.len() / 2;
    pieces.select_nth_unstable_by(half, |a, b| a.bounds.centre()[axis].total_cmp(&b.bounds.centre()[axis]));
    let upper = pieces.split_off(half);
    let halves = [pieces, upper].map(|half| join_halves(half, plane));
    let [lower, upper] =
        halves.each_ref().map(|half| half.iter().fold(Bounds::EMPTY, |all, piece| all.union(&piece.bounds)));
    let is_on_border = |piece: &Piece| piece.bounds.is_near(&lower, MEET_M) && piece.bounds.is_near(&upper, MEET_M);
    let (border, mut joined): (Vec<_>, Vec<_>) = halves.into_iter().flatten().partition(is_on_border);
    // Long pieces can put everything on the border. To leave them apart costs only beams.
    let is_affordable = border.len() <= FEW_PIECES + 8 * half.isqrt();
    joined.extend(if is_affordable { join_pairs(border, plane) } else { border });
    joined
}

fn join_pairs(mut pending: Vec<Piece>, plane: &Plane) -> Vec<Piece> {
    let mut apart: Vec<Piece> = Vec::new();
    pending.reverse();
    while let Some(piece) = pending.pop() {
        let mut near = apart.iter().enumerate().filter(|(_, other)| other.bounds.is_near(&piece.bounds, MEET_M));
        match near.find_map(|(index, other)| Some((index, union([&piece, other].into_iter(), plane)?))) {
            Some((index, joined)) => {
                apart.swap_remove(index);
                pending.push(joined);
            }
            None => apart.push(piece),
        }
    }
    apart
}

fn hull<'a>(pieces: impl Iterator<Item = &'a Piece> + Clone, plane: &Plane) -> Piece {
    let points: Vec<Point> = pieces.clone().flat_map(|piece| &piece.ring).copied().collect();
    Piece {
        ring: convex::hull(&points, &plane.normal).into_vec(),
        area_m2: pieces.clone().map(|piece| piece.area_m2).sum(),
        bounds: pieces.fold(Bounds::EMPTY, |all, piece| all.union(&piece.bounds)),
    }
}

/// The pieces as one, if together they are convex.
fn union<'a>(pieces: impl Iterator<Item = &'a Piece> + Clone, plane: &Plane) -> Option<Piece> {
    Some(hull(pieces, plane)).filter(|Piece { ring, area_m2, .. }| {
        let perimeter_m: f64 = sides(ring).map(|(a, b)| (b - a).norm()).sum();
        ring.len() >= 3 && area_vector(ring).norm() - area_m2 <= SLIVER_M * perimeter_m.min(CRACKS_M)
    })
}
