//! Cuts the surfaces of one sheet into convex pieces that do not overlap.

use super::planes::Group;
use crate::{
    Material, Point, Surface, Vector,
    geometry::{
        Bounds, Bvh, Clipper, Frame, Plane,
        convex::{self, Ring},
        convex_pieces, polygon,
        tolerance::SLIVER_M,
    },
};

/// A surface under more tiles than this is halved before they are cut out of it.
const MANY_COVERS: usize = 64;

/// Two entries into solids, or two exits, that are further apart belong to different walls.
pub(crate) const JUNCTION_M: f64 = 1.5;

/// A convex part of one surface that no smaller surface covers.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    /// The plane of its sheet.
    pub(crate) plane: Plane,
    pub(crate) sheet: u32,
    pub(crate) surface: u32,
    pub(crate) material: u32,
    pub(crate) is_opaque: bool,
    pub(crate) is_detail: bool,
    /// Whether it is one face of a penetrable solid, and so half a wall.
    pub(crate) is_solid: bool,
    /// The thickness at which it is drawn, or else zero.
    pub(crate) drawn_m: f64,
    /// Whether the surface's front is on the negative side of the plane.
    is_flipped: bool,
    /// The planes on its sides, facing inwards.
    pub(crate) fence: Vec<Plane>,
    /// Counter-clockwise about the plane's normal.
    pub(crate) ring: Vec<Point>,
}

impl Tile {
    /// How far inside the outline a point of the plane lies; negative outside.
    #[inline]
    pub(crate) fn depth(&self, point: &Point) -> f64 {
        self.fence.iter().map(|side| side.height(point)).fold(f64::INFINITY, |a, b| if b < a { b } else { a })
    }

    /// The unit normal on the surface's front.
    #[inline]
    pub(crate) fn front(&self) -> Vector {
        if self.is_flipped { -self.plane.normal } else { self.plane.normal }
    }

    /// Whether it reflects an exact path that runs this way.
    #[inline]
    pub(crate) fn mirrors(&self, heading: &Vector) -> bool {
        !self.is_solid || self.front().dot(heading) < 0.0
    }

    /// How many faces of a wall a path crosses here. Every two on one leg count as a transmission.
    #[inline]
    pub(crate) fn faces(&self) -> usize {
        if self.is_solid { 1 } else { 2 }
    }
}

/// The length of a straight way through a wall. Of the faces by which a path enters and leaves a solid, the one for
/// which this is least stands for the wall, whichever way the path runs.
pub(crate) fn depth_in_wall_m(thickness_m: f64, cos_incidence: f64) -> f64 {
    thickness_m.max(SLIVER_M) / cos_incidence.abs()
}

/// Whether two faces of one material, crossed one after the other, are those of one wall.
pub(crate) fn are_one_wall([first_enters, second_enters]: [bool; 2], apart_m: f64) -> bool {
    if first_enters == second_enters { apart_m <= JUNCTION_M } else { first_enters }
}

/// Appends the tiles of a group. Where surfaces overlap, the smallest keeps the area. The face of a solid yields to
/// any whole wall, since its other face still stands for the solid.
pub(super) fn cut(
    sheet: u32,
    group: &Group,
    rings: &[Vec<Point>],
    (surfaces, materials): (&[Surface], &[Material]),
    frame: &Frame,
    tiles: &mut Vec<Tile>,
) {
    let plane = group.plane;
    let project = |&surface: &usize| rings[surface].iter().map(|vertex| plane.project(vertex)).collect();
    let mut ranked: Vec<usize> = group.surfaces.iter().rev().copied().collect();
    ranked.sort_by_key(|&surface| surfaces[surface].is_solid && !materials[surfaces[surface].material].is_opaque());
    let outlines: Vec<Vec<Point>> = ranked.iter().map(project).collect();
    let tree = (outlines.len() > 1).then(|| Bvh::new(*frame, outlines.iter().map(Vec::as_slice)));
    // Where the tiles of each outline begin.
    let mut starts = Vec::with_capacity(outlines.len());
    for (rank, (&surface, outline)) in ranked.iter().zip(&outlines).enumerate() {
        starts.push(tiles.len());
        let (bounds, mut smaller) = (frame.bounds(outline), Vec::new());
        if let Some(tree) = &tree {
            tree.near(&bounds, |other| {
                smaller.extend(if other < rank { starts[other]..starts[other + 1] } else { 0..0 })
            });
        }
        smaller.sort_unstable();
        let covers = smaller.into_iter().map(|tile| (&tiles[tile], frame.bounds(&tiles[tile].ring)));
        let covers = covers.filter(|(_, other)| other.is_near(&bounds, SLIVER_M)).collect();
        let Surface { material, is_detail, is_solid, thickness_m, .. } = surfaces[surface];
        let is_opaque = materials[material].is_opaque();
        for ring in uncovered(convex_pieces(outline, &plane.normal), covers, frame) {
            tiles.push(Tile {
                plane,
                sheet,
                surface: surface as u32,
                material: material as u32,
                is_opaque,
                is_detail,
                is_solid: is_solid && !is_opaque,
                drawn_m: thickness_m.unwrap_or(0.0),
                is_flipped: polygon::area_vector(outline).dot(&plane.normal) < 0.0,
                fence: convex::fence(&ring, &plane.normal),
                ring: ring.into_vec(),
            });
        }
    }
}

/// What these tiles, each with its box, leave of some rings.
fn uncovered(rings: Vec<Ring>, mut covers: Vec<(&Tile, Bounds)>, frame: &Frame) -> Vec<Ring> {
    let count = covers.len();
    if count > MANY_COVERS && !rings.is_empty() {
        let axis = Bounds::of(covers.iter().map(|(_, bounds)| bounds.centre())).size().imax();
        covers.sort_by(|a, b| a.1.low[axis].total_cmp(&b.1.low[axis]));
        let divide = Plane { normal: frame.axis(axis), offset: covers[count / 2].1.low[axis] };
        let on_side =
            |reaches: &dyn Fn(&Bounds) -> bool| covers.iter().filter(|(_, bounds)| reaches(bounds)).copied().collect();
        let halves: [(Plane, Vec<_>); 2] = [
            (divide, on_side(&|bounds| bounds.low[axis] < divide.offset)),
            (-divide, on_side(&|bounds| bounds.high[axis] > divide.offset)),
        ];
        if halves.iter().all(|(_, covers)| covers.len() <= count * 3 / 4) {
            let left = |(beyond, covers)| uncovered(without(&rings, &[beyond]), covers, frame);
            return halves.into_iter().flat_map(left).collect();
        }
    }
    covers.iter().fold(rings, |rings, (cover, _)| without(&rings, &cover.fence))
}

/// The rings, less what lies on the positive side of all these planes.
fn without(rings: &[Ring], fence: &[Plane]) -> Vec<Ring> {
    let (mut clipper, mut left) = (Clipper::default(), Vec::new());
    for ring in rings {
        let piece = clipper.add(ring);
        if clipper.carve(piece, fence, &mut left, |outside| outside).is_none() {
            left.push(piece);
        }
    }
    left.into_iter().map(|piece| clipper.ring(piece).into()).collect()
}
