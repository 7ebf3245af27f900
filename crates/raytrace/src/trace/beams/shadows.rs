//! The shadows that panels cast from one point, and what they leave lit of a polygon or an edge.

use std::ops::Range;

use pulp::Arch;
use smallvec::SmallVec;

use super::{
    beam::Beam,
    shadow_kernel::{Block, OverBox, OverPolygon, Overlap},
};
use crate::{
    Point,
    geometry::{
        Clipper, Frame, Piece, Plane, Span,
        polygon::sides,
        tolerance::{MARGIN_M, ROUNDING, SLIVER_M},
    },
    sheets::{Edge, Panel, Sheets},
    simd::{self, LANES, ones},
};

/// A set of blocks is one word.
const MAX_BLOCKS: usize = u32::BITS as usize;
const MAX_SHADOWS: usize = MAX_BLOCKS * LANES;
const MAX_DEEP_SHADOWS: usize = 48;
const DEEP_WALLS: usize = 3;

/// The space behind a panel: the part of the beam on the positive side of all its planes.
struct Shadow {
    sheet: u32,
    /// How many faces of walls a ray crosses there. For an opaque panel it is more than any may.
    faces: usize,
    planes: Range<usize>,
}

pub(crate) struct Shadows {
    frame: Frame,
    arch: Arch,
    radius_m: f64,
    /// How many faces of walls a ray may cross.
    max_faces: usize,
    apex: Point,
    /// The apex in the frame, and what single precision may lose of a height.
    turned_apex: [f32; 3],
    rounding_m: f32,
    list: Vec<Shadow>,
    planes: Vec<Plane>,
    /// The list again, for the kernels.
    blocks: Vec<Block>,
}

/// A piece of a polygon on which not all shadows have been tried.
#[derive(Clone, Copy)]
struct Pending {
    piece: Piece,
    faces: usize,
    next_shadow: usize,
    /// One bit for each block that may still touch it.
    blocks: u32,
}

/// The buffers in which one thread cuts polygons up by shadows.
#[derive(Default)]
pub(crate) struct ClipBuffers {
    pub(crate) clipper: Clipper,
    pending: Vec<Pending>,
    vertices: Vec<[f32; 3]>,
    /// For each block, the shadows that touch the piece at hand.
    touching: [u32; MAX_BLOCKS],
    /// The parts that rays reach, each with the walls before it.
    pub(crate) lit: Vec<(usize, Piece)>,
}

impl Shadows {
    pub(crate) fn new(sheets: &Sheets) -> Self {
        Self {
            frame: sheets.frame,
            arch: simd::arch(),
            radius_m: sheets.panel_tree.radius_m(),
            max_faces: 0,
            apex: Point::origin(),
            turned_apex: [0.0; 3],
            rounding_m: 0.0,
            list: Vec::new(),
            planes: Vec::new(),
            blocks: Vec::new(),
        }
    }

    pub(crate) fn clear(&mut self, apex: Point, max_walls: usize) {
        let turned = self.frame.turn(&apex.coords);
        (self.apex, self.turned_apex, self.max_faces) = (apex, turned.cast().into(), 2 * max_walls + 1);
        self.rounding_m = (SLIVER_M + ROUNDING * (self.radius_m + turned.amax())) as f32;
        self.list.clear();
        self.planes.clear();
        self.blocks.clear();
    }

    /// Adds the shadow of `ring`, the part of a panel that lies in the beam.
    pub(crate) fn add(&mut self, beam: &Beam, panel: &Panel, ring: &[Point]) {
        // The more walls a ray may pass, the finer shadows cut a window up, and the less they save.
        let is_deep = self.max_faces / 2 > DEEP_WALLS && beam.source.is_some();
        if self.list.len() >= if is_deep { MAX_DEEP_SHADOWS } else { MAX_SHADOWS } {
            return;
        }
        let (apex, start) = (&beam.apex, self.planes.len());
        let inwards = -panel.plane.height(apex).signum();
        self.planes.push(panel.plane.facing_away_from(apex));
        for (a, b) in sides(ring) {
            let normal = (a - apex).cross(&(b - a));
            let normal = normal * (inwards / normal.norm());
            if normal.x.is_finite() && !beam.has_side(&normal) {
                self.planes.push(Plane::through(apex, normal));
            }
        }
        if self.list.len().is_multiple_of(LANES) {
            self.blocks.push(Block::EMPTY);
        }
        let turned = |plane: &Plane| (self.frame.turn(&plane.normal).cast().into(), plane.height(apex) as f32);
        self.blocks[self.list.len() / LANES].push(self.planes[start..].iter().map(turned));
        let faces = if panel.is_opaque { self.max_faces + 1 } else { panel.faces };
        self.list.push(Shadow { sheet: panel.sheet, faces, planes: start..self.planes.len() });
    }

    /// Whether no ray of the beam reaches a box in the frame.
    #[inline]
    pub(crate) fn hide(&self, centre: [f32; 3], half_size: [f32; 3]) -> bool {
        let centre = std::array::from_fn(|axis| centre[axis] - self.turned_apex[axis]);
        let (mut faces, rounding_m) = (0, MARGIN_M as f32 + 2.0 * self.rounding_m);
        self.blocks.iter().zip(self.list.chunks(LANES)).any(|(block, shadows)| {
            let hiding = self.arch.dispatch(OverBox { block, centre, half_size, rounding_m });
            faces += ones(hiding).map(|lane| shadows[lane].faces).sum::<usize>();
            faces > self.max_faces
        })
    }

    /// Finds at most `most` of the lit parts of a piece of a panel.
    pub(crate) fn cut(&self, buffers: &mut ClipBuffers, piece: Piece, panel: &Panel, most: usize) {
        let ClipBuffers { clipper, pending, vertices, touching, lit } = buffers;
        lit.clear();
        if self.list.is_empty() {
            return lit.push((0, piece));
        }
        pending.clear();
        let blocks = u32::MAX >> (MAX_BLOCKS - self.blocks.len());
        pending.push(Pending { piece, faces: 0, next_shadow: 0, blocks });
        'pieces: while lit.len() < most
            && let Some(Pending { piece, mut faces, next_shadow, mut blocks }) = pending.pop()
        {
            vertices.clear();
            vertices.extend(clipper.ring(piece).iter().map(|vertex| self.turned(vertex)));
            // Many pieces lie wholly in shadows that come later, and need not be cut up by the earlier ones.
            let mut least_faces = faces;
            for block in ones(blocks) {
                let untried = u32::MAX << next_shadow.saturating_sub(block * LANES);
                let overlap = self.overlap(block, vertices);
                least_faces +=
                    ones(overlap.hiding & untried).map(|lane| self.list[block * LANES + lane].faces).sum::<usize>();
                if least_faces > self.max_faces {
                    continue 'pieces;
                }
                touching[block] = overlap.touching & untried;
                blocks ^= u32::from(touching[block] == 0) << block;
            }
            for block in ones(blocks) {
                for index in ones(touching[block]).map(|lane| block * LANES + lane) {
                    let shadow = &self.list[index];
                    if shadow.sheet == panel.sheet {
                        continue;
                    }
                    let blocks = blocks & u32::MAX << block;
                    let rest = move |piece, faces| Pending { piece, faces, next_shadow: index + 1, blocks };
                    let planes = &self.planes[shadow.planes.clone()];
                    match clipper.carve(piece, planes, pending, |outside| rest(outside, faces)) {
                        None => {}
                        Some(_) if faces + shadow.faces > self.max_faces => continue 'pieces,
                        Some(shaded) if shaded == piece => faces += shadow.faces,
                        Some(shaded) => {
                            pending.push(rest(shaded, faces + shadow.faces));
                            continue 'pieces;
                        }
                    }
                }
            }
            lit.push((faces / 2, piece));
        }
    }

    #[inline]
    fn turned(&self, point: &Point) -> [f32; 3] {
        self.frame.turn(&(point - self.apex)).cast().into()
    }

    #[inline]
    fn overlap(&self, block: usize, vertices: &[[f32; 3]]) -> Overlap {
        self.arch.dispatch(OverPolygon { block: &self.blocks[block], vertices, rounding_m: self.rounding_m })
    }

    /// Visits spans that cover all that is lit of an edge, each with the fewest walls before it.
    pub(crate) fn lit_spans(&self, edge: &Edge, span: Span, mut visit: impl FnMut(Span, usize)) {
        let ends = [edge.at(span.from), edge.at(span.to)];
        let mut changes: SmallVec<[(f64, isize); 16]> = SmallVec::new();
        let turned = ends.map(|end| self.turned(&end));
        let touching = |block: usize| ones(self.overlap(block, &turned).touching).map(move |lane| block * LANES + lane);
        for shadow in (0..self.blocks.len()).flat_map(touching).map(|index| &self.list[index]) {
            let planes = &self.planes[shadow.planes.clone()];
            // An edge that runs along the rim of a shadow, often its own face's, is lit.
            if !planes.iter().all(|plane| (plane.height(&ends[0]) > MARGIN_M) | (plane.height(&ends[1]) > MARGIN_M)) {
                continue;
            }
            let inside = |span: Span, plane: &Plane| {
                span.above_zero(plane.height(&edge.start), plane.normal.dot(&edge.direction))
            };
            let Some(shaded) = planes.iter().try_fold(span, inside) else { continue };
            if shadow.faces > self.max_faces && shaded == span {
                return;
            }
            changes.push((shaded.from, shadow.faces as isize));
            changes.push((shaded.to, -(shadow.faces as isize)));
        }
        changes.push((span.to, 0));
        changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut from, mut faces) = (span.from, 0);
        for &(to, change) in &changes {
            if to - from > SLIVER_M && faces as usize <= self.max_faces {
                visit(Span { from, to }.grown(MARGIN_M), faces as usize / 2);
            }
            (from, faces) = (to, faces + change);
        }
    }
}
