//! The shadows that panels cast from one point, and what they leave lit of a polygon or an edge.

use std::ops::Range;

use smallvec::SmallVec;

use super::beam::{Beam, directions};
use crate::{
    Point,
    geometry::{
        Bounds, Clipper, Cone, Frame, Piece, Plane, Span,
        polygon::sides,
        tolerance::{MARGIN_M, SLIVER_M},
    },
    sheets::{Edge, Panel},
};

const MAX_SHADOWS: usize = 512;
const MAX_DEEP_SHADOWS: usize = 48;
const MANY_SHADOWS: usize = 24;
const DEEP_WALLS: usize = 3;
const MAX_BROAD_SHADOWS: usize = 8;

/// The space behind a panel: the part of the beam on the positive side of all its planes.
struct Shadow {
    cone: Cone,
    sheet: u32,
    /// How many faces of walls a ray crosses there. For an opaque panel it is more than any may.
    faces: usize,
    planes: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Shadows {
    /// How many faces of walls a ray may cross.
    max_faces: usize,
    apex: Point,
    list: Vec<Shadow>,
    /// The broadest again, with their planes in the frame of the boxes.
    broad: Vec<Shadow>,
    planes: Vec<Plane>,
}

/// The buffers in which one thread cuts polygons up by shadows.
#[derive(Default)]
pub(crate) struct ClipBuffers {
    pub(crate) clipper: Clipper,
    /// Pieces of a polygon, each with its count of faces and the next shadow to try on it.
    pending: Vec<(Piece, usize, usize)>,
    /// The parts that rays reach, each with the walls before it.
    pub(crate) lit: Vec<(usize, Piece)>,
}

impl Shadows {
    pub(crate) fn clear(&mut self, apex: Point, max_walls: usize) {
        (self.apex, self.max_faces) = (apex, 2 * max_walls + 1);
        self.list.clear();
        self.broad.clear();
        self.planes.clear();
    }

    /// Adds the shadow of `ring`, the part of a panel that lies in the beam and in `cone`. With the
    /// frame of the boxes it also serves [`Self::hide`].
    pub(crate) fn add(&mut self, beam: &Beam, panel: &Panel, ring: &[Point], cone: Cone, frame: Option<&Frame>) {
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
        let faces = if panel.is_opaque { self.max_faces + 1 } else { panel.faces };
        let shadow = |planes| Shadow { cone, sheet: panel.sheet, faces, planes };
        let end = self.planes.len();
        self.list.push(shadow(start..end));
        if let Some(frame) = frame.filter(|_| self.broad.len() < MAX_BROAD_SHADOWS) {
            self.planes.extend_from_within(start..);
            self.planes[end..].iter_mut().for_each(|plane| plane.normal = frame.turn(&plane.normal));
            self.broad.push(shadow(end..self.planes.len()));
        }
    }

    /// Whether no ray of the beam reaches a box.
    #[inline]
    pub(crate) fn hide(&self, extent: &Bounds) -> bool {
        let (centre, half) = (extent.centre().into(), extent.size() * 0.5);
        let holds = |plane: &Plane| plane.height(&centre) - plane.normal.abs().dot(&half) > MARGIN_M;
        let mut over = self.broad.iter().filter(|shadow| self.planes[shadow.planes.clone()].iter().all(holds));
        over.try_fold(self.max_faces, |spare, shadow| spare.checked_sub(shadow.faces)).is_none()
    }

    /// Finds at most `most` of the lit parts of a piece of a panel.
    pub(crate) fn cut(&self, buffers: &mut ClipBuffers, piece: Piece, panel: &Panel, cone: &Cone, most: usize) {
        let ClipBuffers { clipper, pending, lit } = buffers;
        lit.clear();
        pending.clear();
        pending.push((piece, 0, 0));
        'pieces: while lit.len() < most
            && let Some((mut piece, mut faces, first)) = pending.pop()
        {
            let is_worth_a_cone = first > 0 && self.list.len() - first > MANY_SHADOWS;
            let cone = if is_worth_a_cone { Cone::around(&directions(&self.apex, clipper.ring(piece))) } else { *cone };
            for (next, shadow) in (first + 1..).zip(&self.list[first..]) {
                if shadow.cone.overlaps(&cone) & (shadow.sheet != panel.sheet) {
                    let planes = &self.planes[shadow.planes.clone()];
                    match clipper.carve(piece, planes, pending, |outside| (outside, faces, next)) {
                        None => {}
                        Some(_) if faces + shadow.faces > self.max_faces => continue 'pieces,
                        Some(shaded) => (piece, faces) = (shaded, faces + shadow.faces),
                    }
                }
            }
            lit.push((faces / 2, piece));
        }
    }

    /// Visits spans that cover all that is lit of an edge, each with the fewest walls before it.
    pub(crate) fn lit_spans(&self, edge: &Edge, span: Span, mut visit: impl FnMut(Span, usize)) {
        let ends = [edge.at(span.from), edge.at(span.to)];
        let mut changes: SmallVec<[(f64, isize); 16]> = SmallVec::new();
        for shadow in &self.list {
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
