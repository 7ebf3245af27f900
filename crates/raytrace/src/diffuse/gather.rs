//! What a receiver takes from the rays that pass near it.
//!
//! No ray meets a point. So each counts by its length within a ball round the receiver, under a
//! smooth kernel. Only the part of the ball that the receiver sees counts, so nothing leaks through a wall.

use std::{array::from_fn, f32::consts::PI, sync::LazyLock};

use nalgebra::Vector3;

use super::{
    directions,
    random::lattice,
    spectrum::Nodes,
    stokes::Stokes,
    tracks::{Batch, Line, RayId},
};
use crate::{Antenna, Point, Scene, Vector, sheets::Surroundings};

/// The ball's radius is at most the larger of these shares of the free path and of the link's length.
const RADIUS_PER_FREE_PATH: f64 = 0.45;
const RADIUS_PER_DISTANCE: f64 = 0.08;
/// The directions that measure the part of the ball in sight.
const SIGHT_LINES: usize = 192;
/// A line of sight runs on by this much, so that rounding cannot show what lies just behind a wall.
const OVERSHOOT_M: f64 = 1e-3;
/// So many rays are fetched in a loop of their own, so that they wait for memory together.
const FETCHED: usize = 64;

/// One ray at a receiver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    pub(super) ray: RayId,
    /// The antenna on the ray's axes, times the flux for each unit of the ray's power.
    pub(super) coupling: Stokes,
    /// The whole way's length beyond that of the direct line.
    pub(super) excess_m: f32,
    /// The cells of directions at the transmitter and at the receiver.
    pub(super) cells: [u8; 2],
    /// A uniform number that belongs to the ray.
    pub(super) draw: f32,
}

/// The rays of one transmitter.
#[derive(Debug)]
pub(super) struct RayMap {
    pub(super) scene: Scene,
    pub(super) from: Point,
    pub(super) nodes: Nodes,
    pub(super) batches: Vec<Batch>,
    pub(super) free_path_m: f64,
    /// Where rays are dense, the ball shrinks to hold so many.
    pub(super) neighbours: usize,
}

impl RayMap {
    pub(super) fn power(&self, ray: RayId) -> &Stokes {
        &self.batches[ray.batch as usize].powers[ray.index as usize]
    }

    /// Shows `visit` each arrival, and its ray's power.
    pub(super) fn visit(&self, to: &Point, antenna: &Antenna, mut visit: impl FnMut(&Arrival, &Stokes)) {
        let (offset, direct_m) = ((to - self.from).cast::<f32>(), (to - self.from).norm());
        let reach_m = (RADIUS_PER_FREE_PATH * self.free_path_m).max(RADIUS_PER_DISTANCE * direct_m) as f32;
        let (near, radius_m) = self.nearest(&offset, reach_m);
        if near.is_empty() {
            return;
        }
        let ball = Ball::new(&self.scene, *to, radius_m);
        let (mut tracks, mut powers) = (Vec::with_capacity(FETCHED), Vec::with_capacity(FETCHED));
        for near in near.chunks(FETCHED) {
            let batch = |near: &Near| &self.batches[near.batch as usize];
            tracks.clear();
            tracks.extend(near.iter().map(|near| batch(near).tracks[near.track as usize]));
            powers.clear();
            powers.extend(near.iter().zip(&tracks).map(|(near, track)| batch(near).powers[track.ray as usize]));
            for ((&Near { batch, line, .. }, track), power) in near.iter().zip(&tracks).zip(&powers) {
                let Some(Passage { flux_per_m2, along_m, aside_m2 }) = ball.passage(&line, &offset) else { continue };
                // Since it was last scattered the ray has spread from one point, or from an image of it.
                let spread_m = ((track.unscattered_m + along_m).powi(2) + aside_m2).sqrt();
                let excess_m = (track.travelled_m - track.unscattered_m + spread_m - direct_m as f32).max(0.0);
                let heading: Vector = line.direction.cast();
                let arrival = Arrival {
                    ray: RayId { batch, index: track.ray },
                    coupling: Stokes::of(antenna, self.nodes, &-heading, (&track.axis.cast(), &heading)) * flux_per_m2,
                    excess_m,
                    cells: [track.departure, directions::cell(&-heading)],
                    draw: track.draw,
                };
                visit(&arrival, power);
            }
        }
    }

    /// The nearest tracks, and the radius that holds them.
    fn nearest(&self, offset: &Vector3<f32>, reach_m: f32) -> (Vec<Near>, f32) {
        let mut near = Vec::with_capacity(self.neighbours);
        for (number, batch) in (0..).zip(&self.batches) {
            batch.near(offset, reach_m, |track, square_m2| {
                near.push(Near { batch: number, track: track as u32, line: batch.line(track), square_m2 });
            });
        }
        if near.len() <= self.neighbours {
            return (near, reach_m);
        }
        // Squares are in the order of their bits, which compare faster.
        let mut bits: Vec<u32> = near.iter().map(|near| near.square_m2.to_bits()).collect();
        let limit_m2 = f32::from_bits(*bits.select_nth_unstable(self.neighbours).1);
        near.retain(|near| near.square_m2 < limit_m2);
        (near, limit_m2.sqrt())
    }
}

/// A track near a receiver, and the square of its distance.
struct Near {
    batch: u32,
    track: u32,
    line: Line,
    square_m2: f32,
}

/// The kernel 1 − r² / R² about a receiver.
struct Ball<'a> {
    surroundings: Surroundings<'a>,
    radius_m: f32,
    /// The kernel's integral over what the receiver sees.
    volume_m3: f32,
    /// Nothing stands nearer than this.
    clear_m: f32,
}

struct Passage {
    flux_per_m2: f32,
    /// Where the line passes the centre: how far from its start, and the square of how far aside.
    along_m: f32,
    aside_m2: f32,
}

impl<'a> Ball<'a> {
    fn new(scene: &'a Scene, centre: Point, radius_m: f32) -> Self {
        static LINES: LazyLock<[Vector; SIGHT_LINES]> = LazyLock::new(|| from_fn(|line| lattice(line, SIGHT_LINES)));
        // A little further than the ball, to find the walls that only just touch it.
        let reach_m = 1.1 * f64::from(radius_m);
        let surroundings = scene.sheets().around(&centre, reach_m + OVERSHOOT_M);
        let (mut volume, mut nearest) = (0.0, f32::INFINITY);
        for line in &*LINES {
            let share = surroundings.sight_m(line, reach_m).map_or(f32::INFINITY, |sight_m| sight_m as f32 / radius_m);
            let seen = share.min(1.0);
            nearest = nearest.min(share);
            volume += seen.powi(3) / 3.0 - seen.powi(5) / 5.0;
        }
        let volume_m3 = 4.0 * PI * radius_m.powi(3) * volume / SIGHT_LINES as f32;
        Self { surroundings, radius_m, volume_m3, clear_m: 0.9 * nearest * radius_m }
    }

    /// `offset` is the centre's, from where the line's start counts.
    #[inline]
    fn passage(&self, line: &Line, offset: &Vector3<f32>) -> Option<Passage> {
        let to_centre = offset - line.start;
        let along_m = to_centre.dot(&line.direction);
        let aside = line.direction * along_m - to_centre;
        let (aside_m2, radius_m2) = (aside.norm_squared(), self.radius_m * self.radius_m);
        let half_m2 = (radius_m2 - aside_m2).max(0.0);
        let (enter_m, leave_m) = ((-half_m2.sqrt()).max(-along_m), half_m2.sqrt().min(line.length_m - along_m));
        let middle = aside + line.direction * ((enter_m + leave_m) / 2.0);
        if leave_m <= enter_m || self.volume_m3 <= 0.0 || self.hides(&middle) {
            return None;
        }
        let weighted_m = (half_m2 * (leave_m - enter_m) - (leave_m.powi(3) - enter_m.powi(3)) / 3.0) / radius_m2;
        Some(Passage { flux_per_m2: weighted_m.max(0.0) / self.volume_m3, along_m, aside_m2 })
    }

    #[inline]
    fn hides(&self, offset: &Vector3<f32>) -> bool {
        let distance_m = offset.norm();
        distance_m > self.clear_m && {
            let distance_m = f64::from(distance_m);
            self.surroundings.sight_m(&(offset.cast() * distance_m.recip()), distance_m + OVERSHOOT_M).is_some()
        }
    }
}
