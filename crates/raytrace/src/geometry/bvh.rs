//! A tree of bounding boxes, four to a node, that finds what may meet a segment or a frustum.

use std::{array::from_fn, cmp::Reverse, ops::ControlFlow};

use smallvec::SmallVec;
use wide::f32x4;

use super::{
    Bounds, Frame, Plane, Point, Vector,
    tolerance::{MARGIN_M, ROUNDING},
};

const WIDTH: usize = 4;
const BINS: usize = 12;
/// Marks a child as an item, not a node.
const ITEM: u32 = 1 << 31;

type Lanes = [f32; WIDTH];

#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Node {
    /// The low and high corners, by axis and child.
    corners: [[Lanes; 3]; 2],
    children: [u32; WIDTH],
    /// One bit for each child that exists.
    present: u32,
}

/// The normal and offset of each plane, in the tree's frame.
type Frustum = SmallVec<[([f32; 3], f32); 8]>;

/// A line in the tree's frame, made ready to be tested against boxes.
struct Probe {
    /// For each axis: the corner by which it enters a box, its origin for entry and for exit, and one over its step.
    axes: [(usize, f32x4, f32x4, f32x4); 3],
}

impl Probe {
    #[inline]
    fn new(origin: &Vector, step: &Vector, pad_m: f64) -> Self {
        let axis = |axis: usize| {
            let (pad_m, inverse) = (pad_m.copysign(step[axis]), (1.0 / step[axis] as f32).clamp(-1e20, 1e20));
            let shifted = |by_m: f64| f32x4::splat((origin[axis] + by_m) as f32);
            (usize::from(pad_m < 0.0), shifted(pad_m), shifted(-pad_m), f32x4::splat(inverse))
        };
        Self { axes: [axis(0), axis(1), axis(2)] }
    }

    /// One bit for each of a node's boxes that it meets within so many steps, and after how many it enters each.
    #[inline]
    fn meets(&self, node: &Node, steps: f32) -> (u32, f32x4) {
        let (mut enter, mut leave) = (f32x4::ZERO, f32x4::splat(steps));
        for (axis, &(corner, entry, exit, inverse)) in self.axes.iter().enumerate() {
            enter = enter.fast_max((f32x4::from_array(node.corners[corner & 1][axis]) - entry) * inverse);
            leave = leave.fast_min((f32x4::from_array(node.corners[!corner & 1][axis]) - exit) * inverse);
        }
        (enter.simd_le(leave).to_bitmask() & node.present, enter)
    }
}

impl Node {
    /// One bit for each box that reaches the positive side of every plane.
    #[inline]
    fn reaching(&self, frustum: &Frustum) -> u32 {
        let mut lowest: Lanes = [0.0; WIDTH];
        for (normal, offset) in frustum {
            let [x, y, z] = from_fn(|axis| &self.corners[usize::from(normal[axis] > 0.0)][axis]);
            lowest = from_fn(|i| smaller(normal[0] * x[i] + normal[1] * y[i] + (normal[2] * z[i] - offset), lowest[i]));
        }
        mask(from_fn(|i| lowest[i] >= 0.0))
    }
}

/// The queries may report too many items, but never too few.
#[derive(Clone, Debug)]
pub(crate) struct Bvh {
    frame: Frame,
    radius_m: f64,
    nodes: Vec<Node>,
}

type Item = (u32, Bounds);

impl Bvh {
    /// A tree over items, each given by the points that span it.
    pub(crate) fn new<'a>(frame: Frame, items: impl Iterator<Item = &'a [Point]>) -> Self {
        let mut items: Vec<Item> = (0..).zip(items.map(|points| frame.bounds(points))).collect();
        let radius_m = items.iter().map(|(_, bounds)| bounds.low.amax().max(bounds.high.amax())).fold(0.0, f64::max);
        let mut tree = Self { frame, radius_m, nodes: Vec::new() };
        tree.add_node(&mut items);
        tree
    }

    /// No coordinate in the frame is larger.
    pub(crate) fn radius_m(&self) -> f64 {
        self.radius_m
    }

    fn add_node(&mut self, items: &mut [Item]) -> u32 {
        let index = self.nodes.len();
        self.nodes.push(Node::default());
        let mut groups: SmallVec<[(Bounds, &mut [Item]); WIDTH]> = SmallVec::new();
        groups.extend((!items.is_empty()).then(|| (bounds_of(items), items)));
        while groups.len() < WIDTH {
            let divisible = (0..groups.len()).filter(|&i| groups[i].1.len() > 1);
            let weight = |i: usize| groups[i].0.half_area() * groups[i].1.len() as f64;
            let Some(heaviest) = divisible.max_by(|&a, &b| weight(a).total_cmp(&weight(b))) else { break };
            let (_, group) = groups.swap_remove(heaviest);
            groups.extend(divide(group).map(|half| (bounds_of(half), half)));
        }
        for (slot, (bounds, group)) in groups.into_iter().enumerate() {
            let child = if let [(item, _)] = group { *item | ITEM } else { self.add_node(group) };
            let node = &mut self.nodes[index];
            node.children[slot] = child;
            node.present |= 1 << slot;
            for axis in 0..3 {
                node.corners[0][axis][slot] = bounds.low[axis] as f32;
                node.corners[1][axis][slot] = bounds.high[axis] as f32;
            }
        }
        index as u32
    }

    /// Visits the items near a segment until told to stop.
    #[inline]
    pub(crate) fn along<B>(&self, from: &Point, to: &Point, visit: impl FnMut(usize) -> ControlFlow<B>) -> Option<B> {
        let (origin, step) = (self.frame.turn(&from.coords), self.frame.turn(&(to - from)));
        let pad = MARGIN_M + ROUNDING * (self.radius_m + origin.amax() + step.amax());
        let probe = Probe::new(&origin, &step, pad);
        self.walk(|node| probe.meets(node, 1.0).0, visit)
    }

    /// Visits the items near a ray, roughly in its order. The visitor says how far along the unit `direction` the ray
    /// still reaches, and what lies beyond that is passed over.
    #[inline]
    pub(crate) fn along_ray(&self, origin: &Point, direction: &Vector, mut visit: impl FnMut(usize) -> f64) {
        let origin = self.frame.turn(&origin.coords);
        let pad = MARGIN_M + 2.0 * ROUNDING * (self.radius_m + origin.amax());
        let probe = Probe::new(&origin, &self.frame.turn(direction), pad);
        let mut pending: SmallVec<[(f32, u32); 32]> = SmallVec::new();
        let (mut node, mut reach_m) = (&self.nodes[0], f32::MAX);
        loop {
            let (mut met, enter_m) = probe.meets(node, reach_m);
            let mut nearest = (f32::INFINITY, 0);
            while met != 0 {
                let slot = met.trailing_zeros() as usize % WIDTH;
                met &= met - 1;
                let (enter_m, child) = (enter_m.as_array()[slot], node.children[slot]);
                if child & ITEM != 0 {
                    reach_m = visit((child & !ITEM) as usize) as f32;
                } else if nearest.0 == f32::INFINITY {
                    nearest = (enter_m, child);
                } else if enter_m < nearest.0 {
                    pending.push(std::mem::replace(&mut nearest, (enter_m, child)));
                } else {
                    pending.push((enter_m, child));
                }
            }
            while nearest.0 > reach_m.min(f32::MAX) {
                let Some(next) = pending.pop() else { return };
                nearest = next;
            }
            node = &self.nodes[nearest.1 as usize];
        }
    }

    /// Visits the items that may touch a box in the tree's frame.
    pub(crate) fn near(&self, bounds: &Bounds, mut visit: impl FnMut(usize)) {
        let pad = Vector::repeat(MARGIN_M + ROUNDING * self.radius_m);
        let [low, high] = [bounds.low - pad, bounds.high + pad].map(|corner| corner.cast::<f32>());
        let overlaps = |node: &Node, i: usize| {
            (0..3).all(|axis| node.corners[0][axis][i] <= high[axis] && low[axis] <= node.corners[1][axis][i])
        };
        let visit = |item| {
            visit(item);
            ControlFlow::Continue(())
        };
        self.walk::<()>(|node| mask(from_fn(|i| overlaps(node, i))), visit);
    }

    /// Visits the items that may reach the positive side of all these planes.
    #[inline]
    pub(crate) fn within(&self, planes: &[Plane], mut visit: impl FnMut(usize)) {
        let frustum = self.frustum(planes);
        let visit = |item| {
            visit(item);
            ControlFlow::Continue(())
        };
        self.walk::<()>(|node| node.reaching(&frustum), visit);
    }

    /// The same, roughly in order of distance from `eye`. The visitor is shown each box, in the
    /// tree's frame and with its item if it holds just one, and says whether to look inside.
    #[inline]
    pub(crate) fn nearest_first(
        &self,
        planes: &[Plane],
        eye: &Point,
        mut visit: impl FnMut([f32; 3], [f32; 3], Option<usize>) -> bool,
    ) {
        let frustum = self.frustum(planes);
        let eye: [f32; 3] = self.frame.turn(&eye.coords).cast().into();
        let mut pending: SmallVec<[(f32, &Node, usize); 32]> = SmallVec::new();
        let mut entered = Some(&self.nodes[0]);
        loop {
            if let Some(node) = entered {
                let [low, high] = &node.corners;
                let gap =
                    |axis: usize, i: usize| larger(larger(low[axis][i] - eye[axis], eye[axis] - high[axis][i]), 0.0);
                let squares: Lanes = from_fn(|i| (0..3).map(|axis| gap(axis, i) * gap(axis, i)).sum());
                let (before, met) = (pending.len(), node.reaching(&frustum) & node.present);
                (0..WIDTH)
                    .filter(|slot| met >> slot & 1 == 1)
                    .for_each(|slot| pending.push((squares[slot], node, slot)));
                pending[before..].sort_unstable_by_key(|(square, ..)| Reverse(square.to_bits()));
            }
            let Some((_, node, slot)) = pending.pop() else { return };
            let [low, high] = &node.corners;
            let child = node.children[slot];
            let item = (child & ITEM != 0).then_some((child & !ITEM) as usize);
            let is_open = visit(
                from_fn(|a| (high[a][slot] + low[a][slot]) / 2.0),
                from_fn(|a| (high[a][slot] - low[a][slot]) / 2.0),
                item,
            );
            entered = (is_open && item.is_none()).then(|| &self.nodes[child as usize]);
        }
    }

    #[inline]
    fn frustum(&self, planes: &[Plane]) -> Frustum {
        let mut frustum = Frustum::new();
        for plane in planes {
            let pad = MARGIN_M + ROUNDING * (self.radius_m + plane.offset.abs());
            frustum.push((self.frame.turn(&plane.normal).cast().into(), (plane.offset - pad) as f32));
        }
        frustum
    }

    #[inline]
    fn walk<B>(&self, meets: impl Fn(&Node) -> u32, mut visit: impl FnMut(usize) -> ControlFlow<B>) -> Option<B> {
        let mut pending: SmallVec<[u32; 32]> = SmallVec::new();
        let mut node = &self.nodes[0];
        loop {
            let mut met = meets(node) & node.present;
            while met != 0 {
                let child = node.children[met.trailing_zeros() as usize % WIDTH];
                met &= met - 1;
                if child & ITEM == 0 {
                    pending.push(child);
                } else if let ControlFlow::Break(result) = visit((child & !ITEM) as usize) {
                    return Some(result);
                }
            }
            node = &self.nodes[pending.pop()? as usize];
        }
    }
}

// Unlike `f32::max` and `f32::min`, these compile to one vector instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline]
fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline]
fn mask(bits: [bool; WIDTH]) -> u32 {
    (0..WIDTH).fold(0, |mask, i| mask | u32::from(bits[i]) << i)
}

fn bounds_of(items: &[Item]) -> Bounds {
    items.iter().fold(Bounds::EMPTY, |all, (_, bounds)| all.union(bounds))
}

/// Splits two or more items where the surface area heuristic is lowest.
fn divide(items: &mut [Item]) -> [&mut [Item]; 2] {
    let centres = Bounds::of(items.iter().map(|(_, bounds)| bounds.centre()));
    let scale = centres.size().map(|size| BINS as f64 / (size + MARGIN_M));
    let bin_of = |bounds: &Bounds, axis: usize| {
        (((bounds.low[axis] + bounds.high[axis]) / 2.0 - centres.low[axis]) * scale[axis]) as usize % BINS
    };
    let mut best = (f64::INFINITY, 0, 0, 0);
    for axis in (0..3).filter(|_| items.len() > 2) {
        let mut bins = [(Bounds::EMPTY, 0); BINS];
        for (_, bounds) in items.iter() {
            let bin = &mut bins[bin_of(bounds, axis)];
            *bin = (bin.0.union(bounds), bin.1 + 1);
        }
        let mut above = bins;
        for bin in (0..BINS - 1).rev() {
            above[bin] = (above[bin].0.union(&above[bin + 1].0), above[bin].1 + above[bin + 1].1);
        }
        let mut below = (Bounds::EMPTY, 0);
        for bin in (0..BINS - 1).filter(|&bin| bins[bin].1 > 0 && above[bin + 1].1 > 0) {
            below = (below.0.union(&bins[bin].0), below.1 + bins[bin].1);
            let cost: f64 = [below, above[bin + 1]].iter().map(|(b, count)| b.half_area() * *count as f64).sum();
            if cost < best.0 {
                best = (cost, axis, bin, below.1);
            }
        }
    }
    let (_, axis, bin, count) = best;
    if count > 0 {
        items.sort_unstable_by_key(|(_, bounds)| bin_of(bounds, axis) > bin);
    }
    items.split_at_mut(if count > 0 { count } else { items.len() / 2 }).into()
}
