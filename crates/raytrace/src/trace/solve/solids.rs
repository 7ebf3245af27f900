//! Makes one wall of the faces by which a path enters and leaves a solid.
//!
//! Solids overlap at junctions and are not always closed, so a wall is a run of entries and then exits in one
//! material, of which either may be missing. The rule reads the same backwards, which keeps reciprocity.

use smallvec::SmallVec;

use crate::{
    Vector,
    sheets::{Tile, are_one_wall, depth_in_wall_m},
};

/// A path's passage through one face of a solid.
pub(super) struct Crossing {
    /// Its place among the path's interactions.
    index: usize,
    surface: u32,
    material: u32,
    enters: bool,
    along_m: f64,
    depth_m: f64,
}

impl Crossing {
    pub(super) fn new(index: usize, tile: &Tile, heading: &Vector, along_m: f64) -> Self {
        let cos = tile.front().dot(heading);
        Self {
            index,
            surface: tile.surface,
            material: tile.material,
            enters: cos < 0.0,
            along_m,
            depth_m: depth_in_wall_m(tile.drawn_m, cos),
        }
    }
}

/// In rising order, the indices of all crossings but the one that stands for each wall.
pub(super) fn spare_faces(crossings: &[Crossing]) -> SmallVec<[usize; 8]> {
    let mut by_material: SmallVec<[&Crossing; 8]> = crossings.iter().collect();
    by_material.sort_by_key(|crossing| crossing.material);
    let is_one_wall = |a: &&Crossing, b: &&Crossing| {
        a.material == b.material && are_one_wall([a.enters, b.enters], b.along_m - a.along_m)
    };
    let mut spare = SmallVec::<[usize; 8]>::new();
    for wall in by_material.chunk_by(is_one_wall) {
        let least_m = wall.iter().map(|face| face.depth_m).fold(f64::INFINITY, f64::min);
        // Parallel faces tie, and rounding must not choose between them.
        let kept = wall.iter().filter(|face| face.depth_m <= least_m * (1.0 + 1e-9)).min_by_key(|face| face.surface);
        spare.extend(wall.iter().map(|face| face.index).filter(|&index| kept.is_some_and(|kept| kept.index != index)));
    }
    spare.sort_unstable();
    spare
}
