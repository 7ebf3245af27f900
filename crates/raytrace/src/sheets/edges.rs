//! Finds the edges that diffract: free edges, convex wedges, and seams between two materials.

use std::{
    f64::consts::{PI, TAU},
    ops::ControlFlow,
};

use super::tiles::{Tile, depth_in_wall_m};
use crate::{
    Point, Vector,
    geometry::{
        Bvh, Frame, Span,
        polygon::sides,
        tolerance::{FLAT_M, MEET_M},
    },
};

/// Faces within this angle of one plane are flat.
const FLAT_RAD: f64 = 1e-4;

/// One of the half-planes that meet at an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Face {
    pub(crate) surface: u32,
    pub(crate) material: u32,
    pub(crate) is_opaque: bool,
    /// The thickness of the solid, if it is the face of a penetrable one.
    pub(crate) solid_m: Option<f64>,
    /// Whether the surface's front looks counter-clockwise about the edge.
    pub(crate) front_is_counter_clockwise: bool,
}

impl Face {
    pub(crate) fn depth_m(&self, cos_incidence: f64) -> f64 {
        depth_in_wall_m(self.solid_m.unwrap_or(0.0), cos_incidence)
    }
}

/// A straight edge. Angles about it run counter-clockwise from its first face, through the open side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub(crate) start: Point,
    pub(crate) direction: Vector,
    pub(crate) length_m: f64,
    /// The unit vectors at the angles 0 and π/2.
    pub(crate) axes: [Vector; 2],
    /// The angle of the second face: π for a seam, 2π for a free edge, whose faces are the same.
    pub(crate) opening_rad: f64,
    /// The unit normal of the second face that looks away from the open side.
    inwards: Vector,
    pub(crate) faces: [Face; 2],
}

impl Edge {
    #[inline]
    pub(crate) fn at(&self, position_m: f64) -> Point {
        self.start + self.direction * position_m
    }

    /// The angle about the edge of a direction away from it, from 0 to 2π.
    pub(crate) fn angle_rad(&self, direction: &Vector) -> f64 {
        let angle = self.axes[1].dot(direction).atan2(self.axes[0].dot(direction));
        if angle < 0.0 { angle + TAU } else { angle }
    }

    /// Whether a point is within the narrow side.
    #[inline]
    pub(crate) fn encloses(&self, point: &Point) -> bool {
        let offset = point - self.start;
        self.axes[1].dot(&offset) < 0.0 && self.inwards.dot(&offset) > 0.0
    }

    pub(crate) fn is_seam(&self) -> bool {
        self.opening_rad == PI
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.faces.iter().all(|face| face.is_opaque)
    }

    /// Whether its narrow side is filled with one material.
    pub(crate) fn is_solid(&self) -> bool {
        self.faces.iter().all(|face| face.solid_m.is_some() && face.material == self.faces[0].material)
    }

    /// Whether no wave that it diffracts can be on the side away from the open one.
    pub(crate) fn is_shut(&self) -> bool {
        self.is_opaque() || self.faces.iter().all(|face| face.solid_m.is_some())
    }

    pub(crate) fn is_free(&self) -> bool {
        self.opening_rad == TAU
    }
}

#[derive(Debug)]
pub(crate) struct Edges {
    pub(crate) list: Vec<Edge>,
    pub(crate) tree: Bvh,
}

impl Edges {
    pub(super) fn of(tiles: &[Tile], tile_tree: &Bvh, frame: Frame) -> Self {
        let of_tile = |tile: usize| sides(&tiles[tile].ring).flat_map(move |side| along(tiles, tile_tree, tile, side));
        // Not in parallel: a thread that waits for the edges could be handed this work.
        let list: Vec<Edge> = (0..tiles.len()).filter(|&tile| !tiles[tile].is_detail).flat_map(of_tile).collect();
        let ends: Vec<[Point; 2]> = list.iter().map(|edge| [edge.start, edge.at(edge.length_m)]).collect();
        Self { tree: Bvh::new(frame, ends.iter().map(|ends| &ends[..])), list }
    }
}

/// A tile that leads away from a stretch of a line.
#[derive(Clone, Copy)]
struct Wing {
    tile: usize,
    span: Span,
    away: Vector,
    /// Whether the line is a side of the tile, and does not run through it.
    is_side: bool,
}

/// The edges on one side of a tile. Of the tiles that share an edge, the first reports it.
fn along(tiles: &[Tile], tile_tree: &Bvh, tile: usize, (start, end): (Point, Point)) -> Vec<Edge> {
    let length_m = (end - start).norm();
    if length_m < FLAT_M {
        return Vec::new();
    }
    let direction = (end - start) / length_m;
    let mut wings = Vec::new();
    tile_tree.along::<()>(&start, &end, |other| {
        add_wings(other, &tiles[other], (start, direction, length_m), &mut wings);
        ControlFlow::Continue(())
    });
    wings.sort_by_key(|wing| wing.tile);

    let mut stops: Vec<f64> = wings.iter().flat_map(|wing| [wing.span.from, wing.span.to]).collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|next, kept| *next - *kept <= MEET_M);
    let stretches = stops.windows(2).map(|pair| Span { from: pair[0], to: pair[1] });
    let edge_on = |span: Span| {
        let here: Vec<Wing> = wings.iter().filter(|wing| wing.span.contains(span.middle())).copied().collect();
        if span.length() < FLAT_M || here.iter().find(|wing| wing.is_side)?.tile != tile {
            return None;
        }
        // Where a mirror goes on as detail it has no sharp edge. A free one there would let waves out of a shut room.
        if here.iter().any(|wing| tiles[wing.tile].is_detail) {
            return None;
        }
        let (first, second, opening_rad) = widest_opening(&here, &direction);
        let faces = [first, second].map(|wing| {
            let tile = &tiles[wing.tile];
            let front_is_counter_clockwise = tile.front().dot(&direction.cross(&wing.away)) > 0.0;
            Face {
                surface: tile.surface,
                material: tile.material,
                is_opaque: tile.is_opaque,
                solid_m: tile.is_solid.then_some(tile.drawn_m),
                front_is_counter_clockwise,
            }
        });
        let is_flat = (opening_rad - PI).abs() <= FLAT_RAD;
        let diffracts =
            if is_flat { here.len() == 2 && faces[0].material != faces[1].material } else { opening_rad > PI };
        let is_behind = |face: &Face, is_first| face.solid_m.is_some() && face.front_is_counter_clockwise != is_first;
        let opens_into_solid =
            !is_flat && here.len() > 1 && (is_behind(&faces[0], true) || is_behind(&faces[1], false));
        (diffracts && !opens_into_solid).then(|| Edge {
            start: start + direction * span.from,
            direction,
            length_m: span.length(),
            axes: [first.away, direction.cross(&first.away)],
            inwards: direction.cross(&second.away),
            opening_rad: if is_flat { PI } else { opening_rad },
            faces,
        })
    };
    stretches.filter_map(edge_on).collect()
}

fn add_wings(index: usize, tile: &Tile, (start, direction, length_m): (Point, Vector, f64), wings: &mut Vec<Wing>) {
    let ends = [start, start + direction * length_m];
    if ends.iter().any(|end| tile.plane.height(end).abs() > MEET_M) {
        return;
    }
    let across = tile.plane.normal.cross(&direction).normalize();
    let offset = |vertex: &Point| across.dot(&(vertex - start));
    // Where the outline touches or crosses the line.
    let touches = sides(&tile.ring).filter_map(|(a, b)| match (offset(&a), offset(&b)) {
        (from, _) if from.abs() <= MEET_M => Some(a),
        (from, to) => (from * to < 0.0 && to.abs() > MEET_M).then(|| a + (b - a) * (from / (from - to))),
    });
    let (from, to) = touches
        .map(|point| direction.dot(&(point - start)))
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(from, to), position| (from.min(position), to.max(position)));
    let span = Span { from: from.max(0.0), to: to.min(length_m) };
    if span.length() > MEET_M {
        let reaches = |sign: &f64| tile.ring.iter().any(|vertex| sign * offset(vertex) > MEET_M);
        let signs = [1.0, -1.0].into_iter().filter(reaches);
        let is_side = signs.clone().count() == 1;
        wings.extend(signs.map(|sign| Wing { tile: index, span, away: across * sign, is_side }));
    }
}

/// The two neighbouring wings with the largest angle from the first to the second, and that angle.
fn widest_opening(wings: &[Wing], direction: &Vector) -> (Wing, Wing, f64) {
    let (x, y) = (wings[0].away, direction.cross(&wings[0].away));
    let mut round: Vec<(f64, Wing)> =
        wings.iter().map(|wing| (y.dot(&wing.away).atan2(x.dot(&wing.away)), *wing)).collect();
    round.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (lowest, highest) = (round[0], round[round.len() - 1]);
    let between = round.windows(2).map(|pair| (pair[0].1, pair[1].1, pair[1].0 - pair[0].0));
    let wrapping = (highest.1, lowest.1, TAU - (highest.0 - lowest.0));
    between.fold(wrapping, |widest, opening| if opening.2 > widest.2 { opening } else { widest })
}
