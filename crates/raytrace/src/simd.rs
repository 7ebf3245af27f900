//! The choice of vector instructions, made at run time, and sixteen single-precision numbers side by side.

use std::sync::LazyLock;

use pulp::{Arch, Simd};
use wide::f32x4;

pub(crate) const LANES: usize = 16;

/// One number for each of sixteen boxes, beams, shadows or tracks.
pub(crate) type Lanes = [f32; LANES];

/// The widest vectors that the processor has, unless `FEIXE_SIMD` asks for `avx2` or `portable`.
#[inline]
pub(crate) fn arch() -> Arch {
    static ARCH: LazyLock<Arch> = LazyLock::new(|| match std::env::var("FEIXE_SIMD").as_deref() {
        Ok("portable") => Arch::Scalar,
        Ok("avx2") => avx2(),
        _ => Arch::new(),
    });
    *ARCH
}

pub(crate) fn avx2() -> Arch {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return Arch::V3(simd);
    }
    Arch::Scalar
}

/// One bit for each lane whose sign is plus.
#[inline(always)]
pub(crate) fn plus_bits(lanes: &Lanes) -> u32 {
    let quarter = |index: usize| f32x4::from_array(lanes.as_chunks().0[index]).to_bitmask() << (4 * index);
    !(quarter(0) | quarter(1) | quarter(2) | quarter(3)) & 0xffff
}

/// The indices of the set bits, from the lowest.
#[inline(always)]
pub(crate) fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

/// So many of the [`Lanes`] as one of the processor's vectors holds: the `vector`th such run.
#[derive(Clone, Copy)]
pub(crate) struct Run<S> {
    pub(crate) simd: S,
    vector: usize,
}

impl<S: Simd> Run<S> {
    /// The runs that cover the first so many lanes.
    #[inline(always)]
    pub(crate) fn over(simd: S, lanes: usize) -> impl Iterator<Item = Self> {
        (0..lanes.min(LANES).div_ceil(S::F32_LANES)).map(move |vector| Self { simd, vector })
    }

    #[inline(always)]
    pub(crate) fn load(self, lanes: &Lanes) -> S::f32s {
        S::as_simd_f32s(lanes).0[self.vector]
    }

    #[inline(always)]
    pub(crate) fn store(self, values: S::f32s, lanes: &mut Lanes) {
        S::as_mut_simd_f32s(lanes).0[self.vector] = values;
    }

    #[inline(always)]
    pub(crate) fn load_all(self, [x, y, z]: &[Lanes; 3]) -> [S::f32s; 3] {
        [self.load(x), self.load(y), self.load(z)]
    }

    #[inline(always)]
    pub(crate) fn splat_all(self, [x, y, z]: [f32; 3]) -> [S::f32s; 3] {
        [self.simd.splat_f32s(x), self.simd.splat_f32s(y), self.simd.splat_f32s(z)]
    }

    #[inline(always)]
    pub(crate) fn abs_all(self, [x, y, z]: [S::f32s; 3]) -> [S::f32s; 3] {
        [self.simd.abs_f32s(x), self.simd.abs_f32s(y), self.simd.abs_f32s(z)]
    }

    /// `a · b + addend`.
    #[inline(always)]
    pub(crate) fn dot(self, a: [S::f32s; 3], b: [S::f32s; 3], addend: S::f32s) -> S::f32s {
        let simd = self.simd;
        simd.mul_add_e_f32s(a[0], b[0], simd.mul_add_e_f32s(a[1], b[1], simd.mul_add_e_f32s(a[2], b[2], addend)))
    }
}
