//! What a beam falls on, and through how many walls at the least.
//!
//! Small panels cast no shadows, so a view may show too much but never too little. That costs some
//! beams and no accuracy, because every path is checked in the end.

use std::convert::Infallible;

use smallvec::SmallVec;

use super::{
    beam::{Beam, directions, solid_angle},
    shadows::{ClipBuffers, Shadows},
    window::{Fragment, cover_piece},
};
use crate::{
    Point,
    geometry::{Piece, Plane, tolerance::MEET_M},
    sheets::{Panel, Sheets},
    trace::work::in_runs,
};

/// A panel casts a shadow if it has this area, or fills this share of the beam.
const LARGE_M2: f64 = 0.5;
const LARGE_SHARE: f32 = 0.02;
/// A view of so many panels is shared between threads. The first few beams of a tree take most of its time.
const CROWDED: usize = 48;

/// The part of a panel that lies in the beam.
#[derive(Clone, Copy)]
struct VisiblePanel<'a> {
    panel: &'a Panel,
    piece: Piece,
}

/// Buffers that are filled anew for each beam.
pub(crate) struct Visibility<'a> {
    sheets: &'a Sheets,
    buffers: ClipBuffers,
    visible: Vec<VisiblePanel<'a>>,
    pub(crate) shadows: Shadows,
}

impl<'a> Visibility<'a> {
    pub(crate) fn new(sheets: &'a Sheets) -> Self {
        Self { sheets, buffers: ClipBuffers::default(), visible: vec![], shadows: Shadows::new(sheets) }
    }

    /// Finds the panels within a beam's planes, and their shadows for rays that may pass so many walls.
    pub(crate) fn look(&mut self, beam: &Beam, bounds: &[Plane], max_walls: usize) {
        self.buffers.clipper.keep_up_to(None);
        self.visible.clear();
        self.shadows.clear(beam.apex, max_walls);
        let sheets = self.sheets;
        sheets.panel_tree.nearest_first(bounds, &beam.eye.cast().into(), |centre, half_size, panel| {
            let is_open = !self.shadows.hide(centre, half_size);
            if let Some(panel) = panel.filter(|_| is_open) {
                self.see(&sheets.panels[panel], beam, bounds);
            }
            is_open
        });
    }

    fn see(&mut self, panel: &'a Panel, beam: &Beam, bounds: &[Plane]) {
        let height = panel.plane.height(&beam.apex);
        if Some(panel.sheet) == beam.image().sheet() || height.abs() <= MEET_M {
            return;
        }
        let Some(piece) = self.buffers.clipper.clip(&panel.ring, bounds) else { return };
        // What is behind a hidden panel is hidden already.
        self.shadows.cut(&mut self.buffers, piece, panel, 1);
        if self.buffers.lit.is_empty() {
            return;
        }
        self.buffers.clipper.keep_up_to(Some(piece));
        if panel.mirrors_on[usize::from(height > 0.0)] {
            self.visible.push(VisiblePanel { panel, piece });
        }
        let ring = self.buffers.clipper.ring(piece);
        let fills_beam = || solid_angle(&directions(&beam.apex, ring)) >= LARGE_SHARE * beam.solid_angle;
        if panel.has_scene_on[usize::from(height < 0.0)] && (panel.area_m2 >= LARGE_M2 || fills_beam()) {
            self.shadows.add(beam, panel, ring);
        }
    }

    /// Adds what `make` gives for each of the convex windows that cover all that is lit, and the fewest walls before it.
    pub(crate) fn windows<T: Send>(
        &mut self,
        made: &mut Vec<T>,
        make: impl Fn(&Panel, &[Point], usize) -> Option<T> + Sync,
    ) {
        if self.visible.len() < CROWDED {
            let last = self.visible.last().map(|visible| visible.piece);
            for visible in &self.visible {
                self.buffers.clipper.keep_up_to(last);
                visible.windows(&self.shadows, &mut self.buffers, made, &make);
            }
            return;
        }
        let Ok(runs) = in_runs(&self.visible, CROWDED / 4, |_, run| {
            let (mut buffers, mut made) = (ClipBuffers::default(), Vec::new());
            for visible in run {
                buffers.clipper.keep_up_to(None);
                let piece = buffers.clipper.add(self.buffers.clipper.ring(visible.piece));
                VisiblePanel { piece, ..*visible }.windows(&self.shadows, &mut buffers, &mut made, &make);
            }
            Ok::<_, Infallible>(made)
        });
        made.extend(runs.into_iter().flatten());
    }
}

impl VisiblePanel<'_> {
    fn windows<T>(
        &self,
        shadows: &Shadows,
        buffers: &mut ClipBuffers,
        made: &mut Vec<T>,
        make: &impl Fn(&Panel, &[Point], usize) -> Option<T>,
    ) {
        shadows.cut(buffers, self.piece, self.panel, usize::MAX);
        let (clipper, mut visit) =
            (&buffers.clipper, |ring: &[Point], walls| made.extend(make(self.panel, ring, walls)));
        match buffers.lit[..] {
            [] => {}
            [(walls, only)] => visit(clipper.ring(only), walls),
            _ => {
                let fragments = buffers.lit.iter().map(|&(walls, piece)| Fragment::new(clipper, piece, walls));
                cover_piece(
                    clipper,
                    self.piece,
                    &mut fragments.collect::<SmallVec<[_; 16]>>(),
                    &self.panel.plane.normal,
                    &mut visit,
                );
            }
        }
    }
}
