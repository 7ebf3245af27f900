//! A first look round a transmitter with a few rays: how far they fly, and how soon they die away.

use rustc_hash::FxHashSet;

use super::{
    optics::{Event, TailOptics},
    random::{Random, lattice},
    ray::{Caster, Ray},
    spectrum::{NODES, Spectrum, total},
    stokes::Stokes,
};
use crate::Point;

const RAYS: usize = 256;
/// Rays are followed for so many interactions, and the first few give the scene's scale.
pub(super) const ORDERS: usize = 16;
const NEAR_ORDERS: usize = 3;
/// The free path where no ray meets anything.
const OPEN_FREE_PATH_M: f64 = 3.0;

/// What mirrored and transmitted rays meet, from an unpolarised isotropic source.
pub(super) struct Survey {
    free_path_m: f64,
    /// How many of the sheets near the source are mirrors.
    pub(super) sheets_near: usize,
    /// The share of the power that leaves each interaction without ever having been scattered.
    pub(super) specular: [f64; ORDERS],
    /// The share that is scattered at all.
    pub(super) scattered: f64,
}

impl Survey {
    pub(super) fn new(caster: &Caster, optics: &TailOptics, from: Point) -> Self {
        Self::up_to(ORDERS, caster, optics, from)
    }

    /// How far the first rays fly, on average.
    pub(super) fn free_path_m(caster: &Caster, optics: &TailOptics, from: Point) -> f64 {
        Self::up_to(NEAR_ORDERS, caster, optics, from).free_path_m
    }

    fn up_to(orders: usize, caster: &Caster, optics: &TailOptics, from: Point) -> Self {
        let (mut specular, mut scattered) = ([0.0; ORDERS], 0.0);
        let (mut flights, mut flown_m, mut sheets) = (0, 0.0, FxHashSet::default());
        for index in 0..RAYS {
            let (mut ray, mut random) = (Ray::new(from, lattice(index, RAYS)), Random::new(3).branch(index as u64));
            let mut power = Stokes { i: Spectrum::splat(1.0 / (RAYS * NODES) as f32), ..Stokes::default() };
            for (order, specular) in specular[..orders].iter_mut().enumerate() {
                let Some(hit) = caster.cast(&ray).hit.filter(|_| total(power.i) > 1e-12) else { break };
                if order < NEAR_ORDERS {
                    (flights, flown_m) = (flights + 1, flown_m + hit.distance_m);
                    sheets.extend((!hit.is_detail).then_some(hit.sheet));
                }
                let [mut reflected, passed, rough, clutter] = hit.leaving(optics, &power);
                if hit.scatters(Event::Reflection) {
                    scattered += f64::from(std::mem::take(&mut reflected));
                }
                *specular += f64::from(reflected + passed);
                scattered += f64::from(rough + clutter);
                let reflects = (random.uniform() as f32) * (reflected + passed) < reflected;
                let (event, taken) =
                    if reflects { (Event::Reflection, reflected) } else { (Event::Transmission, passed) };
                let Some((next, step)) = hit.leave(event, caster.lobe(&hit), &mut random).filter(|_| taken > 0.0)
                else {
                    break;
                };
                (ray, power) = (next, optics.apply(&step, &power) * ((reflected + passed) / taken));
            }
        }
        let free_path_m = if flights > 0 { flown_m / f64::from(flights) } else { OPEN_FREE_PATH_M };
        Self { free_path_m, sheets_near: sheets.len(), specular, scattered }
    }
}
