//! The rays that were followed, kept for the receivers.

use std::array::from_fn;

use nalgebra::Vector3;
use wide::f32x8;

use super::{optics::Step, stokes::Stokes};

const LANES: usize = 8;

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

/// Where eight tracks lie. They start at offsets from the transmitter, so single precision is enough anywhere.
#[derive(Clone, Copy, Debug)]
struct Lines {
    start: [f32x8; 3],
    direction: [f32x8; 3],
    length_m: f32x8,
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
        if lane == 0 {
            // An empty lane is near nothing.
            let start = [f32x8::splat(1e18); 3];
            self.lines.push(Lines { start, direction: [f32x8::ZERO; 3], length_m: f32x8::ZERO });
        }
        let lines = &mut self.lines[group];
        for axis in 0..3 {
            lines.start[axis].as_mut_array()[lane] = line.start[axis];
            lines.direction[axis].as_mut_array()[lane] = line.direction[axis];
        }
        lines.length_m.as_mut_array()[lane] = line.length_m;
        self.tracks.push(track);
    }

    #[inline]
    pub(super) fn line(&self, track: usize) -> Line {
        let (lines, lane) = (&self.lines[track / LANES], track % LANES);
        let vector = |parts: &[f32x8; 3]| Vector3::from(from_fn(|axis| parts[axis].as_array()[lane]));
        Line {
            start: vector(&lines.start),
            direction: vector(&lines.direction),
            length_m: lines.length_m.as_array()[lane],
        }
    }

    /// Visits each track that comes within `reach_m` of a point, with the square of its distance.
    #[inline]
    pub(super) fn near(&self, offset: &Vector3<f32>, reach_m: f32, mut visit: impl FnMut(usize, f32)) {
        let ([px, py, pz], reach_m2) =
            ([offset.x, offset.y, offset.z].map(f32x8::splat), f32x8::splat(reach_m * reach_m));
        for (group, Lines { start, direction: [dx, dy, dz], length_m }) in self.lines.iter().enumerate() {
            let (x, y, z) = (px - start[0], py - start[1], pz - start[2]);
            let along = (x * dx + y * dy + z * dz).fast_max(f32x8::ZERO).fast_min(*length_m);
            let (x, y, z) = (x - along * dx, y - along * dy, z - along * dz);
            let squares = x * x + y * y + z * z;
            let mut within = squares.simd_lt(reach_m2).to_bitmask();
            while within != 0 {
                let lane = within.trailing_zeros() as usize % LANES;
                within &= within - 1;
                visit(group * LANES + lane, squares.as_array()[lane]);
            }
        }
    }
}
