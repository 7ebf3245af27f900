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

/// Visits each window, counter-clockwise about `normal`, with the fewest walls before any of its fragments.
pub(crate) fn cover(
    clipper: &Clipper,
    fragments: &mut [Fragment],
    normal: &Vector,
    visit: &mut impl FnMut(&[Point], usize),
) {
    if let [only] = fragments {
        return visit(clipper.ring(only.piece), only.walls);
    }
    let walls = fragments.iter().map(|fragment| fragment.walls).min().unwrap_or(0);
    let nearest = || fragments.iter().filter(|fragment| fragment.walls == walls);
    let largest_m2 = nearest().map(|fragment| fragment.area_m2).sum::<f64>() / LEAST_FILL;
    // The hull is dear, and no smaller than its fragments.
    if fragments.iter().map(|fragment| fragment.area_m2).sum::<f64>() <= largest_m2 {
        let mut points: SmallVec<[Point; 64]> = SmallVec::new();
        fragments.iter().for_each(|fragment| points.extend_from_slice(clipper.ring(fragment.piece)));
        let window = convex::hull(&points, normal);
        if window.len() >= 3 && area_vector(&window).norm() <= largest_m2 {
            return visit(&window, walls);
        }
    }
    let mut half = nearest().count();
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
