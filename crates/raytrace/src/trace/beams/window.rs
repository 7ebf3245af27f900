//! Covers the lit fragments of a panel with a few convex windows.
//!
//! Each window is a beam, so there should be few. But what a window takes in beyond its fragments
//! is traced for nothing, and so is a fragment that is taken to be behind fewer walls than it is.

use smallvec::SmallVec;

use crate::{
    Point, Vector,
    geometry::{
        Bounds, Clipper, Piece, convex,
        polygon::{area_vector, centre},
    },
};

/// One window serves if the fragments behind the fewest walls fill this share of it.
const LEAST_FILL: f64 = 0.8;

pub(crate) struct Fragment {
    piece: Piece,
    walls: usize,
    area_m2: f64,
    centre: Vector,
}

impl Fragment {
    pub(crate) fn new(clipper: &Clipper, piece: Piece, walls: usize) -> Self {
        let ring = clipper.ring(piece);
        Self { piece, walls, area_m2: area_vector(ring).norm(), centre: centre(ring).coords }
    }
}

/// Visits each window on the lit fragments of a piece, counter-clockwise about `normal`, with the fewest walls before it.
pub(crate) fn cover_piece(
    clipper: &Clipper,
    piece: Piece,
    fragments: &mut [Fragment],
    normal: &Vector,
    visit: &mut impl FnMut(&[Point], usize),
) {
    let (walls, area_m2) = nearest(fragments);
    if area_m2 >= LEAST_FILL * area_vector(clipper.ring(piece)).norm() {
        visit(clipper.ring(piece), walls);
    } else {
        cover(clipper, fragments, normal, visit);
    }
}

/// The fewest walls before any fragment, and the area that lies behind just so many.
fn nearest(fragments: &[Fragment]) -> (usize, f64) {
    let walls = fragments.iter().map(|fragment| fragment.walls).min().unwrap_or(0);
    (walls, fragments.iter().filter(|fragment| fragment.walls == walls).map(|fragment| fragment.area_m2).sum())
}

fn cover(clipper: &Clipper, fragments: &mut [Fragment], normal: &Vector, visit: &mut impl FnMut(&[Point], usize)) {
    if let [only] = fragments {
        return visit(clipper.ring(only.piece), only.walls);
    }
    let (walls, area_m2) = nearest(fragments);
    let largest_m2 = area_m2 / LEAST_FILL;
    // The hull is dear, and no smaller than its fragments.
    if fragments.iter().map(|fragment| fragment.area_m2).sum::<f64>() <= largest_m2 {
        let mut points: SmallVec<[Point; 64]> = SmallVec::new();
        fragments.iter().for_each(|fragment| points.extend_from_slice(clipper.ring(fragment.piece)));
        let window = convex::hull(&points, normal);
        if window.len() >= 3 && area_vector(&window).norm() <= largest_m2 {
            return visit(&window, walls);
        }
    }
    let mut half = fragments.iter().filter(|fragment| fragment.walls == walls).count();
    if half < fragments.len() {
        fragments.sort_unstable_by_key(|fragment| fragment.walls);
    } else {
        let axis = Bounds::of(fragments.iter().map(|fragment| fragment.centre)).size().imax();
        half /= 2;
        fragments.select_nth_unstable_by(half, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    }
    let (first, second) = fragments.split_at_mut(half);
    cover(clipper, first, normal, visit);
    cover(clipper, second, normal, visit);
}
