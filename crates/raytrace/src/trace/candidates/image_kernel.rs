//! The kernel that searches an index of images for the beams that face another.

use pulp::{Simd, WithSimd};
use smallvec::SmallVec;

use crate::{
    geometry::tolerance::MARGIN_M,
    simd::{LANES, Lanes, Run, ones, plus_bits},
};

/// The first so many sides of each beam are tested here. Few have more.
pub(super) const SIDES: usize = 4;

#[repr(C, align(64))]
pub(super) struct Block {
    pub(super) apex: [Lanes; 3],
    pub(super) sides: [[Lanes; 3]; SIDES],
    pub(super) beams: [u32; LANES],
    pub(super) len: usize,
}

/// For each of its members, the box that holds all apexes.
#[repr(C, align(64))]
pub(super) struct Group {
    pub(super) centre: [Lanes; 3],
    pub(super) half_size: [Lanes; 3],
    pub(super) len: usize,
}

/// The other beam is given by its apex, and by each plane's outward normal and height of that apex.
pub(super) struct FacingQuery<'a> {
    pub(super) blocks: &'a [Block],
    pub(super) levels: &'a [Vec<Group>],
    pub(super) apex: [f32; 3],
    pub(super) planes: SmallVec<[([f32; 3], f32); 7]>,
    pub(super) rounding_m: f32,
    pub(super) found: &'a mut Vec<u32>,
}

impl WithSimd for FacingQuery<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (blocks, levels) = (self.blocks, self.levels);
        let mut pending: SmallVec<[(usize, usize); 64]> = SmallVec::new();
        pending.push((levels.len(), 0));
        while let Some((level, index)) = pending.pop() {
            // How far inside each member is. It may face the other beam unless that is negative.
            let mut depths: Lanes = [0.0; LANES];
            for lanes in Run::over(simd, LANES) {
                let depth = match level {
                    0 => self.in_block(lanes, &blocks[index]),
                    _ => self.in_group(lanes, &levels[level - 1][index]),
                };
                lanes.store(depth, &mut depths);
            }
            let len = if level == 0 { blocks[index].len } else { levels[level - 1][index].len };
            for member in ones(plus_bits(&depths) & !(u32::MAX << len)) {
                match level {
                    0 => self.found.push(blocks[index].beams[member]),
                    _ => pending.push((level - 1, index * LANES + member)),
                }
            }
        }
    }
}

impl FacingQuery<'_> {
    /// The lines from these points to the other apex, and the margin at that distance.
    #[inline(always)]
    fn lines<S: Simd>(&self, lanes: Run<S>, points: &[Lanes; 3]) -> ([S::f32s; 3], S::f32s) {
        let (simd, [x, y, z], [a, b, c]) = (lanes.simd, lanes.splat_all(self.apex), lanes.load_all(points));
        let line = [simd.sub_f32s(x, a), simd.sub_f32s(y, b), simd.sub_f32s(z, c)];
        let sizes = lanes.abs_all(line);
        (line, lanes.dot(sizes, lanes.splat_all([MARGIN_M as f32; 3]), simd.splat_f32s(self.rounding_m)))
    }

    #[inline(always)]
    fn in_group<S: Simd>(&self, lanes: Run<S>, group: &Group) -> S::f32s {
        let (simd, (line, margin)) = (lanes.simd, self.lines(lanes, &group.centre));
        let mut depth = simd.splat_f32s(0.0);
        for &([x, y, z], height) in &self.planes {
            let of_centre = lanes.dot(lanes.splat_all([x, y, z]), line, simd.splat_f32s(height));
            let towards = lanes.splat_all([x.abs(), y.abs(), z.abs()]);
            depth = simd.min_f32s(depth, lanes.dot(towards, lanes.load_all(&group.half_size), of_centre));
        }
        simd.add_f32s(depth, margin)
    }

    #[inline(always)]
    fn in_block<S: Simd>(&self, lanes: Run<S>, block: &Block) -> S::f32s {
        let (simd, (line, margin)) = (lanes.simd, self.lines(lanes, &block.apex));
        let (zero, mut depth) = (simd.splat_f32s(0.0), simd.splat_f32s(0.0));
        for side in &block.sides {
            depth = simd.min_f32s(depth, lanes.dot(lanes.load_all(side), line, zero));
        }
        for &(outwards, height) in &self.planes {
            depth = simd.min_f32s(depth, lanes.dot(lanes.splat_all(outwards), line, simd.splat_f32s(height)));
        }
        simd.add_f32s(depth, margin)
    }
}
