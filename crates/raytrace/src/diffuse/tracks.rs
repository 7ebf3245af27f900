//! The rays that were followed, kept for the receivers.

use std::array::from_fn;

use nalgebra::Vector3;
use pulp::{Simd, WithSimd};

use super::{optics::Step, stokes::Stokes};
use crate::simd::{self, LANES, Lanes, Run, ones, plus_bits};

/// A ray's batch, and its place there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RayId {
    pub(super) batch: u32,
    pub(super) index: u32,
}

/// The flight of a ray whose power no exact path holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Track {
    /// The ray's index in its batch.
    pub(super) ray: u32,
    pub(super) axis: Vector3<f32>,
    /// How long the way to its start seems, and the part of that since it was last scattered.
    pub(super) travelled_m: f32,
    pub(super) unscattered_m: f32,
    /// The cell of directions into which its ancestor left the transmitter.
    pub(super) departure: u8,
    /// Its own uniform number.
    pub(super) draw: f32,
}

/// Where sixteen tracks lie. They start at offsets from the transmitter, so single precision is enough anywhere.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Lines {
    start: [Lanes; 3],
    direction: [Lanes; 3],
    length_m: Lanes,
}

/// One track's line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) start: Vector3<f32>,
    pub(super) direction: Vector3<f32>,
    pub(super) length_m: f32,
}

/// The rays that one task followed.
#[derive(Debug, Default)]
pub(super) struct Batch {
    /// For each ray, its power, and its parent and step unless it comes straight from the transmitter.
    pub(super) powers: Vec<Stokes>,
    pub(super) descents: Vec<Option<(RayId, Step)>>,
    pub(super) tracks: Vec<Track>,
    lines: Vec<Lines>,
}

impl Batch {
    pub(super) fn for_rays(count: usize) -> Self {
        Self { powers: Vec::with_capacity(count), descents: Vec::with_capacity(count), ..Self::default() }
    }

    #[inline]
    pub(super) fn add_track(&mut self, track: Track, line: Line) {
        let (group, lane) = (self.tracks.len() / LANES, self.tracks.len() % LANES);
        if self.tracks.is_empty() {
            let room = self.powers.capacity() - self.powers.len() + 1;
            self.tracks.reserve_exact(room);
            self.lines.reserve_exact(room.div_ceil(LANES));
        }
        if lane == 0 {
            // An empty lane is near nothing.
            self.lines.push(Lines { start: [[1e18; LANES]; 3], direction: [[0.0; LANES]; 3], length_m: [0.0; LANES] });
        }
        let lines = &mut self.lines[group];
        for axis in 0..3 {
            lines.start[axis][lane] = line.start[axis];
            lines.direction[axis][lane] = line.direction[axis];
        }
        lines.length_m[lane] = line.length_m;
        self.tracks.push(track);
    }

    #[inline]
    pub(super) fn line(&self, track: usize) -> Line {
        let (lines, lane) = (&self.lines[track / LANES], track % LANES);
        let vector = |parts: &[Lanes; 3]| Vector3::from(from_fn(|axis| parts[axis][lane]));
        Line { start: vector(&lines.start), direction: vector(&lines.direction), length_m: lines.length_m[lane] }
    }

    /// Visits each track that comes within `reach_m` of a point, with the square of its distance.
    #[inline]
    pub(super) fn near(&self, offset: &Vector3<f32>, reach_m: f32, visit: impl FnMut(usize, f32)) {
        simd::arch().dispatch(Near {
            lines: &self.lines,
            offset: (*offset).into(),
            reach_m2: reach_m * reach_m,
            visit,
        });
    }
}

/// The kernel of [`Batch::near`]. It fuses no multiplication, so every processor finds the same tracks.
struct Near<'a, F> {
    lines: &'a [Lines],
    offset: [f32; 3],
    reach_m2: f32,
    visit: F,
}

impl<F: FnMut(usize, f32)> WithSimd for Near<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        for (group, lines) in self.lines.iter().enumerate() {
            let (mut squares, mut beyond) = ([0.0; LANES], [0.0; LANES]);
            for lanes in Run::over(simd, LANES) {
                let square = lines.squared_distances(lanes, self.offset);
                lanes.store(square, &mut squares);
                lanes.store(simd.sub_f32s(square, simd.splat_f32s(self.reach_m2)), &mut beyond);
            }
            for lane in ones(!plus_bits(&beyond) & 0xffff) {
                (self.visit)(group * LANES + lane, squares[lane % LANES]);
            }
        }
    }
}

impl Lines {
    /// From a point to one vector's worth of the tracks.
    #[inline(always)]
    fn squared_distances<S: Simd>(&self, lanes: Run<S>, point: [f32; 3]) -> S::f32s {
        let (simd, zero) = (lanes.simd, lanes.simd.splat_f32s(0.0));
        let (mut offset, mut direction, mut along, mut square) = ([zero; 3], [zero; 3], zero, zero);
        for axis in 0..3 {
            offset[axis] = simd.sub_f32s(simd.splat_f32s(point[axis]), lanes.load(&self.start[axis]));
            direction[axis] = lanes.load(&self.direction[axis]);
            along = simd.add_f32s(along, simd.mul_f32s(offset[axis], direction[axis]));
        }
        along = simd.min_f32s(simd.max_f32s(along, zero), lanes.load(&self.length_m));
        for axis in 0..3 {
            let aside = simd.sub_f32s(offset[axis], simd.mul_f32s(along, direction[axis]));
            square = simd.add_f32s(square, simd.mul_f32s(aside, aside));
        }
        square
    }
}
