//! Which rays are worth following.
//!
//! A ray counts by its share of all that has left its patch of surface. So a dim room gets about as
//! many rays as a bright one, and where the receivers are plays no part.

use rustc_hash::FxHashMap;

use crate::Vector;

/// A patch is this share of the free path across. One that spans two storeys would starve the dimmer of rays.
const PATCH_PER_FREE_PATH: f64 = 0.5;
/// Power counts double after a detour of so many free paths, and at most so many times.
const LATE_PER_FREE_PATH: f64 = 4.8;
const MAX_LATENESS: f64 = 1000.0;
/// Where all rays leave the scene, as on a facade, they still count for this much.
const LEAST_RETURN: f32 = 0.1;

/// The surfaces in one cube of a grid that face about one way.
pub(super) type PatchKey = u64;

#[derive(Clone, Copy, Default)]
struct Patch {
    power: f32,
    landed: u32,
    escaped: u32,
}

pub(super) struct Importance {
    patch_m: f64,
    late_m: f64,
    indices: FxHashMap<PatchKey, u32>,
    patches: Vec<Patch>,
}

impl Importance {
    pub(super) fn new(free_path_m: f64) -> Self {
        Self {
            patch_m: PATCH_PER_FREE_PATH * free_path_m,
            late_m: LATE_PER_FREE_PATH * free_path_m,
            indices: FxHashMap::default(),
            patches: Vec::new(),
        }
    }

    /// The patches on the side of `normal` and on the other, at an offset from the transmitter.
    #[inline]
    pub(super) fn keys(&self, offset: &Vector, normal: &Vector) -> [PatchKey; 2] {
        // The shift keeps walls at round distances off the cubes' faces.
        let cell = |metres: f64| (metres / self.patch_m + 1e6 + 0.437) as u64 & 0xf_ffff;
        let axis = normal.iamax();
        let key = cell(offset.x) << 43 | cell(offset.y) << 23 | cell(offset.z) << 3 | (axis as u64) << 1;
        let side = u64::from(normal[axis] > 0.0);
        [key | side, key | side ^ 1]
    }

    /// Late power is weak but makes the delay spread, so it counts for more.
    #[inline]
    pub(super) fn of_detour(&self, detour_m: f64) -> f32 {
        (1.0 + (detour_m / self.late_m).powi(4)).min(MAX_LATENESS) as f32
    }

    /// Adds power that leaves a patch, and returns the patch's index.
    #[inline]
    pub(super) fn light(&mut self, key: PatchKey, power: f32) -> u32 {
        let index = *self.indices.entry(key).or_insert_with(|| {
            self.patches.push(Patch::default());
            self.patches.len() as u32 - 1
        });
        self.patches[index as usize].power += power;
        index
    }

    #[inline]
    pub(super) fn count(&mut self, patch: u32, has_landed: bool) {
        if let Some(patch) = self.patches.get_mut(patch as usize) {
            *if has_landed { &mut patch.landed } else { &mut patch.escaped } += 1;
        }
    }

    /// What a unit of power that leaves a patch is worth.
    #[inline]
    pub(super) fn of(&self, patch: u32) -> f32 {
        let Patch { power, landed, escaped } = self.patches[patch as usize];
        let returning = (landed + 2) as f32 / (landed + escaped + 2) as f32;
        Self::at_power(power) * returning.max(LEAST_RETURN)
    }

    /// The power to the −7/8: with −1, places that nothing reaches would take all the rays.
    #[inline]
    pub(super) fn at_power(power: f32) -> f32 {
        let power = power.max(1e-30);
        power.sqrt().sqrt().sqrt() / power
    }
}
