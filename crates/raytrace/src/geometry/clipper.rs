//! Cuts flat convex polygons by planes, in one buffer that is used again and again.

use super::{
    Plane, Point,
    tolerance::{SLIVER_M, TOUCH_M},
};

/// A polygon in a [`Clipper`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    start: usize,
    end: usize,
}

/// No cut leaves a piece thinner than [`SLIVER_M`], and a polygon that lies in a plane is below it.
#[derive(Default)]
pub(crate) struct Clipper {
    points: Vec<Point>,
    /// How many of the points are in use.
    len: usize,
}

enum Position {
    Below,
    Above,
    Across,
}

impl Clipper {
    #[inline]
    pub(crate) fn add(&mut self, ring: &[Point]) -> Piece {
        let start = self.len;
        self.with_room(ring.len()).1[..ring.len()].copy_from_slice(ring);
        self.len += ring.len();
        Piece { start, end: self.len }
    }

    #[inline]
    pub(crate) fn ring(&self, piece: Piece) -> &[Point] {
        &self.points[piece.start..piece.end]
    }

    /// Forgets the pieces made after this one, or all.
    #[inline]
    pub(crate) fn keep_up_to(&mut self, last: Option<Piece>) {
        self.len = last.map_or(0, |piece| piece.end);
    }

    /// The part of a polygon above all these planes, if there is one.
    #[inline]
    pub(crate) fn clip(&mut self, ring: &[Point], planes: &[Plane]) -> Option<Piece> {
        let first = first_cut(ring, planes)?;
        let whole = self.add(ring);
        planes[first..].iter().try_fold(whole, |piece, plane| match position(self.ring(piece), plane) {
            Position::Below => None,
            Position::Above => Some(piece),
            Position::Across => Some(self.part_above(piece, plane)),
        })
    }

    /// The same for a piece. If there is such a part, the rest is appended to `outside` in convex pieces.
    #[inline]
    pub(crate) fn carve<T>(
        &mut self,
        mut piece: Piece,
        planes: &[Plane],
        outside: &mut Vec<T>,
        tag: impl Fn(Piece) -> T,
    ) -> Option<Piece> {
        let before = outside.len();
        for plane in &planes[first_cut(self.ring(piece), planes)?..] {
            match position(self.ring(piece), plane) {
                Position::Below => {
                    outside.truncate(before);
                    return None;
                }
                Position::Above => {}
                Position::Across => {
                    outside.push(tag(self.part_above(piece, &-*plane)));
                    piece = self.part_above(piece, plane);
                }
            }
        }
        Some(piece)
    }

    #[inline]
    fn part_above(&mut self, piece: Piece, plane: &Plane) -> Piece {
        // Each vertex and crossing is written, and then kept or not, which spares the branches that nothing predicts.
        let start = self.len;
        let (rings, room) = self.with_room(2 * (piece.end - piece.start));
        let ring = &rings[piece.start..piece.end];
        let (mut previous, mut kept) = (ring[ring.len() - 1], 0);
        let mut was = plane.height(&previous);
        for &vertex in ring {
            let is = plane.height(&vertex);
            room[kept] = previous + (vertex - previous) * (was / (was - is));
            kept += usize::from((was * is < 0.0) & (was.abs() > TOUCH_M) & (is.abs() > TOUCH_M));
            room[kept] = vertex;
            kept += usize::from(is >= -TOUCH_M);
            (previous, was) = (vertex, is);
        }
        self.len += kept;
        Piece { start, end: self.len }
    }

    /// The points in use, and room for so many more.
    #[inline]
    fn with_room(&mut self, more: usize) -> (&mut [Point], &mut [Point]) {
        if self.points.len() < self.len + more {
            self.points.resize(2 * (self.len + more), Point::origin());
        }
        self.points.split_at_mut(self.len)
    }
}

/// The index of the first plane that cuts a polygon, or their count if none does. `None` if it is below any.
#[inline]
fn first_cut(ring: &[Point], planes: &[Plane]) -> Option<usize> {
    let mut first = planes.len();
    for (index, plane) in planes.iter().enumerate() {
        match position(ring, plane) {
            Position::Below => return None,
            Position::Above => {}
            Position::Across => first = first.min(index),
        }
    }
    Some(first)
}

#[inline]
fn position(ring: &[Point], plane: &Plane) -> Position {
    let (mut lowest, mut highest) = (f64::INFINITY, f64::NEG_INFINITY);
    for vertex in ring {
        let height = plane.height(vertex);
        lowest = if height < lowest { height } else { lowest };
        highest = if height > highest { height } else { highest };
    }
    match (highest > SLIVER_M, lowest < -SLIVER_M) {
        (false, _) => Position::Below,
        (true, false) => Position::Above,
        (true, true) => Position::Across,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Vector, convex::fence, polygon::area_vector};

    fn square(low: f64, high: f64) -> [Point; 4] {
        [[low, low], [high, low], [high, high], [low, high]].map(|[x, y]| Point::new(x, y, 2.0))
    }

    #[test]
    fn carving_keeps_the_area() {
        let (mut clipper, mut outside) = (Clipper::default(), Vec::new());
        let (whole, hole) = (clipper.add(&square(0.0, 3.0)), fence(&square(1.0, 5.0), &Vector::z()));
        let inside = clipper.carve(whole, &hole, &mut outside, |piece| piece).unwrap();
        let area_m2 = |piece| area_vector(clipper.ring(piece)).z;
        assert_eq!((area_m2(inside), outside.into_iter().map(area_m2).sum()), (4.0, 5.0));
    }

    #[test]
    fn a_polygon_that_only_touches_is_clipped_away() {
        assert!(Clipper::default().clip(&square(0.0, 1.0), &fence(&square(1.0, 2.0), &Vector::z())).is_none());
    }
}
