//! The kernels that test a polygon or a box against sixteen shadows at once.
//!
//! Coordinates are in single precision, from the apex and along the scene's own axes. So whatever is within rounding
//! of a shadow's rim is said neither to touch it nor to be hidden by it. That can only light too much.

use pulp::{Simd, WithSimd};

use crate::simd::{LANES, Lanes, Run, plus_bits};

/// The first so many planes of each shadow are tested here. Few have more.
const PLANES: usize = 5;

/// Up to sixteen shadows.
#[repr(C, align(64))]
pub(super) struct Block {
    normals: [[Lanes; 3]; PLANES],
    /// The apex's height above each plane. A plane that a shadow lacks is far below everything.
    heights: [Lanes; PLANES],
    len: usize,
    /// One bit for each shadow whose planes are all here.
    whole: u32,
}

/// One bit for each shadow of a block.
#[derive(Clone, Copy, Default)]
pub(super) struct Overlap {
    pub(super) touching: u32,
    pub(super) hiding: u32,
}

impl Block {
    pub(super) const EMPTY: Self =
        Self { normals: [[[0.0; LANES]; 3]; PLANES], heights: [[f32::MAX; LANES]; PLANES], len: 0, whole: 0 };

    /// Adds a shadow by the normal of each plane and the apex's height above it.
    #[inline]
    pub(super) fn push(&mut self, planes: impl ExactSizeIterator<Item = ([f32; 3], f32)>) {
        let lane = self.len % LANES;
        self.whole |= u32::from(planes.len() <= PLANES) << lane;
        for (plane, (normal, height)) in (0..PLANES).zip(planes) {
            (0..3).for_each(|axis| self.normals[plane][axis][lane] = normal[axis]);
            self.heights[plane][lane] = height;
        }
        self.len += 1;
    }
}

/// Which shadows touch a convex polygon or a segment, and which hide all of it.
pub(super) struct OverPolygon<'a> {
    pub(super) block: &'a Block,
    pub(super) vertices: &'a [[f32; 3]],
    pub(super) rounding_m: f32,
}

impl WithSimd for OverPolygon<'_> {
    type Output = Overlap;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Overlap {
        let (block, far) = (self.block, simd.splat_f32s(f32::MAX));
        let (mut touching, mut hiding) = ([-1.0; LANES], [-1.0; LANES]);
        for lanes in Run::over(simd, block.len) {
            let (mut highest, mut lowest) = ([simd.splat_f32s(f32::MIN); PLANES], far);
            for &vertex in self.vertices {
                let vertex = lanes.splat_all(vertex);
                for (plane, highest) in highest.iter_mut().enumerate() {
                    let height =
                        lanes.dot(lanes.load_all(&block.normals[plane]), vertex, lanes.load(&block.heights[plane]));
                    (*highest, lowest) = (simd.max_f32s(*highest, height), simd.min_f32s(lowest, height));
                }
            }
            let (mut reach, rounding) = (far, simd.splat_f32s(self.rounding_m));
            for highest in highest {
                reach = simd.min_f32s(reach, highest);
            }
            lanes.store(simd.sub_f32s(reach, rounding), &mut touching);
            lanes.store(simd.sub_f32s(lowest, rounding), &mut hiding);
        }
        Overlap { touching: plus_bits(&touching) & !(u32::MAX << block.len), hiding: plus_bits(&hiding) & block.whole }
    }
}

/// Which shadows hide all of a box.
pub(super) struct OverBox<'a> {
    pub(super) block: &'a Block,
    pub(super) centre: [f32; 3],
    pub(super) half_size: [f32; 3],
    pub(super) rounding_m: f32,
}

impl WithSimd for OverBox<'_> {
    type Output = u32;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u32 {
        let (block, [x, y, z], mut hiding) = (self.block, self.half_size, [-1.0; LANES]);
        for lanes in Run::over(simd, block.len) {
            let (centre, back) = (lanes.splat_all(self.centre), lanes.splat_all([-x, -y, -z]));
            let mut lowest = simd.splat_f32s(f32::MAX);
            for (normal, height) in block.normals.iter().zip(&block.heights) {
                let normal = lanes.load_all(normal);
                let of_centre = lanes.dot(normal, centre, lanes.load(height));
                lowest = simd.min_f32s(lowest, lanes.dot(lanes.abs_all(normal), back, of_centre));
            }
            lanes.store(simd.sub_f32s(lowest, simd.splat_f32s(self.rounding_m)), &mut hiding);
        }
        plus_bits(&hiding) & block.whole
    }
}
