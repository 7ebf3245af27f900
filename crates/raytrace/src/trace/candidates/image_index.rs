//! Finds the beams of a tree that face another beam: each has the other's apex inside it.
//!
//! Beams with neighbouring apexes are gathered sixteen to a block, and blocks sixteen to a group,
//! level upon level, so that one vector instruction tests sixteen at a time. All coordinates here
//! are along the scene's own axes.

use std::array::from_fn;

use rayon::prelude::*;

use super::image_kernel::{Block, FacingQuery, Group, SIDES};
use crate::{
    Vector,
    geometry::{Bounds, tolerance::MARGIN_M},
    sheets::Sheets,
    simd::{self, LANES},
    trace::beams::Beam,
};

pub(crate) struct ImageIndex {
    blocks: Vec<Block>,
    /// The members of a level's groups are the groups of the level before, or the blocks.
    levels: Vec<Vec<Group>>,
    reach_m: f64,
}

/// A beam's apex and index.
type Image = ([f32; 3], u32);

impl ImageIndex {
    pub(crate) fn of(beams: &[Box<Beam>], sheets: &Sheets) -> Self {
        let apexes = beams.par_iter().with_min_len(1024).map(|beam| turned(sheets, &beam.apex.coords));
        let mut order: Vec<Image> = apexes.zip(0..beams.len() as u32).collect();
        gather_neighbours(&mut order);
        let block = |members: &[Image]| {
            let member = |i: usize| members[i.min(members.len() - 1)];
            let sides: [[[f32; 3]; SIDES]; LANES] =
                from_fn(|i| from_fn(|side| turned(sheets, &beams[member(i).1 as usize].sides[side])));
            Block {
                apex: from_fn(|axis| from_fn(|i| member(i).0[axis])),
                sides: from_fn(|side| from_fn(|axis| from_fn(|i| sides[i][side][axis]))),
                beams: from_fn(|i| member(i).1),
                len: members.len(),
            }
        };
        let blocks = order.par_chunks(LANES).with_min_len(64).map(block).collect();

        let mut boxes: Vec<Bounds> = order.chunks(LANES).map(|members| bounds_of(members.iter())).collect();
        let mut levels: Vec<Vec<Group>> = Vec::new();
        while levels.is_empty() || boxes.len() > 1 {
            levels.push(boxes.chunks(LANES).map(Group::of).collect());
            boxes =
                boxes.chunks(LANES).map(|boxes| boxes.iter().fold(Bounds::EMPTY, |all, one| all.union(one))).collect();
        }
        Self { blocks, levels, reach_m: boxes[0].centre().norm() + boxes[0].size().norm() }
    }

    /// Fills `found` with the index of each beam that may face `other`.
    pub(crate) fn facing(&self, other: &Beam, sheets: &Sheets, found: &mut Vec<u32>) {
        found.clear();
        let planes = other.planes(sheets);
        simd::arch().dispatch(FacingQuery {
            blocks: &self.blocks,
            levels: &self.levels,
            apex: turned(sheets, &other.apex.coords),
            planes: planes
                .iter()
                .map(|plane| (turned(sheets, &-plane.normal), plane.height(&other.apex) as f32))
                .collect(),
            rounding_m: (MARGIN_M + 1e-6 * (self.reach_m + other.apex.coords.norm())) as f32,
            found,
        });
    }
}

impl Group {
    fn of(boxes: &[Bounds]) -> Self {
        let member = |i: usize| &boxes[i.min(boxes.len() - 1)];
        Self {
            centre: from_fn(|axis| from_fn(|i| member(i).centre()[axis] as f32)),
            // A little more, so that the margin at the centre covers that at the corners.
            half_size: from_fn(|axis| {
                from_fn(|i| (member(i).size()[axis] / 2.0 + MARGIN_M * member(i).size().sum()) as f32)
            }),
            len: boxes.len(),
        }
    }
}

fn turned(sheets: &Sheets, vector: &Vector) -> [f32; 3] {
    sheets.frame.turn(vector).cast().into()
}

fn bounds_of<'a>(images: impl Iterator<Item = &'a Image>) -> Bounds {
    Bounds::of(images.map(|(apex, _)| apex.map(f64::from).into()))
}

/// Orders images so that each aligned run of 16, 256, … is compact, by halving along the longest axis.
fn gather_neighbours(images: &mut [Image]) {
    if images.len() <= LANES {
        return;
    }
    let axis = bounds_of(images.iter().step_by(images.len() / LANES)).size().imax();
    let half = (images.len() / 2).next_multiple_of(LANES.pow((images.len() - 1).ilog(LANES)));
    images.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    match images.split_at_mut(half) {
        (low, high) if half < 1024 => [low, high].into_iter().for_each(gather_neighbours),
        (low, high) => _ = rayon::join(|| gather_neighbours(low), || gather_neighbours(high)),
    }
}
