//! Straight lines in the plan, and searches among many of them.

use std::ops::Range;

use raytrace::Point;

use crate::geometry::{Exhausted, Index, Point2, Work, nearest_on_segment};

pub(super) type Vector2 = nalgebra::Vector2<f64>;

/// A straight line between two points of the plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// Where it begins.
    pub from: Point2,
    /// Where it ends.
    pub to: Point2,
}

impl Segment {
    pub(super) fn new(from: Point2, to: Point2) -> Self {
        Self { from, to }
    }

    /// Its length, in the unit of its points.
    pub fn length(&self) -> f64 {
        (self.to - self.from).norm()
    }

    /// Both ends, on the floor.
    pub fn on_floor(&self) -> [Point; 2] {
        self.ends().map(lift)
    }

    pub(super) fn ends(&self) -> [Point2; 2] {
        [self.from, self.to]
    }

    pub(super) fn end_mut(&mut self, end: usize) -> &mut Point2 {
        if end == 0 { &mut self.from } else { &mut self.to }
    }

    pub(super) fn middle(&self) -> Point2 {
        nalgebra::center(&self.from, &self.to)
    }

    pub(super) fn direction(&self) -> Vector2 {
        (self.to - self.from).try_normalize(0.0).unwrap_or(Vector2::x())
    }

    /// The direction in which it leaves by its first or its second end.
    pub(super) fn outwards(&self, end: usize) -> Vector2 {
        if end == 0 { -self.direction() } else { self.direction() }
    }

    pub(super) fn left(&self) -> Vector2 {
        let direction = self.direction();
        Vector2::new(-direction.y, direction.x)
    }

    pub(super) fn at(&self, along: f64) -> Point2 {
        self.from + self.direction() * along
    }

    pub(super) fn along(&self, point: Point2) -> f64 {
        (point - self.from).dot(&self.direction())
    }

    /// How far a point is to the left of its line.
    pub(super) fn across(&self, point: Point2) -> f64 {
        (point - self.from).dot(&self.left())
    }

    pub(super) fn nearest(&self, point: Point2) -> Point2 {
        nearest_on_segment(point, (self.from, self.to))
    }

    pub(super) fn distance(&self, point: Point2) -> f64 {
        (self.nearest(point) - point).norm()
    }

    /// The sine of the angle between the two lines.
    pub(super) fn sine(&self, other: &Self) -> f64 {
        self.direction().perp(&other.direction()).abs()
    }

    /// The stretch of this segment that lies beside `other`. It is empty if there is none.
    pub(super) fn beside(&self, other: &Self) -> Range<f64> {
        let [a, b] = other.ends().map(|end| self.along(end));
        a.min(b).max(0.0)..a.max(b).min(self.length())
    }

    pub(super) fn part(&self, stretch: &Range<f64>) -> Self {
        Self::new(self.at(stretch.start), self.at(stretch.end))
    }

    /// How far along the unit `direction` the line through `from` meets this one's line.
    pub(super) fn met_from(&self, from: Point2, direction: Vector2) -> Option<f64> {
        let closing = direction.dot(&self.left());
        (closing.abs() > 1e-9).then(|| -self.across(from) / closing)
    }

    /// The rectangle round it, counter-clockwise.
    pub(super) fn widened(&self, aside: f64, beyond: f64) -> Vec<Point2> {
        let (aside, beyond) = (self.left() * aside, self.direction() * beyond);
        let (from, to) = (self.from - beyond, self.to + beyond);
        vec![from - aside, to - aside, to + aside, from + aside]
    }

    /// What lies within an upright rectangle, by Liang and Barsky's method.
    pub(super) fn clipped(&self, [low, high]: [Point2; 2]) -> Option<Self> {
        let (way, mut enters, mut leaves) = (self.to - self.from, 0.0f64, 1.0f64);
        for axis in 0..2 {
            if way[axis] != 0.0 {
                let [a, b] = [low, high].map(|corner| (corner[axis] - self.from[axis]) / way[axis]);
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            } else if !(low[axis]..=high[axis]).contains(&self.from[axis]) {
                return None;
            }
        }
        (enters < leaves).then(|| Self::new(self.from + way * enters, self.to - way * (1.0 - leaves)))
    }
}

pub(super) fn lift(point: Point2) -> Point {
    Point::new(point.x, point.y, 0.0)
}

/// The lowest and the highest corner of the box round some points.
pub(super) fn extent(points: impl IntoIterator<Item = Point2>) -> [Point2; 2] {
    let far = Point2::from([f64::INFINITY; 2]);
    points.into_iter().fold([far, -far], |[low, high], point| [low.inf(&point), high.sup(&point)])
}

/// Segments, known by their place in the list that they came from.
pub(super) struct Segments {
    pub(super) list: Vec<Segment>,
    index: Index,
}

impl Segments {
    pub(super) fn new(segments: impl IntoIterator<Item = Segment>) -> Self {
        let list: Vec<Segment> = segments.into_iter().collect();
        let ends: Vec<[Point; 2]> = list.iter().map(Segment::on_floor).collect();
        Self { index: Index::new(ends.iter().map(|ends| &ends[..])), list }
    }

    /// In rising order, all that come within `margin` of the box round a segment, and perhaps some more.
    pub(super) fn near(&self, segment: &Segment, margin: f64) -> impl Iterator<Item = (usize, Segment)> + use<'_> {
        self.index.near(&segment.on_floor(), margin).into_iter().map(|at| (at, self.list[at]))
    }

    /// Those within `reach` of a point.
    pub(super) fn around(&self, point: Point2, reach: f64) -> impl Iterator<Item = (usize, Segment)> + use<'_> {
        self.near(&Segment::new(point, point), reach).filter(move |(_, it)| it.distance(point) <= reach)
    }

    /// The first that a ray meets within a range of distances, and how far away it is.
    pub(super) fn cast(&self, from: Point2, direction: Vector2, range: Range<f64>) -> Option<(usize, f64)> {
        let hits = self.near(&Segment::new(from, from + direction * range.end), 0.0).filter_map(|(at, it)| {
            let distance = it.met_from(from, direction).filter(|distance| range.contains(distance))?;
            (it.distance(from + direction * distance) < 1e-6).then_some((at, distance))
        });
        hits.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Pays for comparing each with those within `margin` of it, and for cutting it where they cross.
    pub(super) fn afford(&self, margin: f64, work: &mut Work) -> Result<(), Exhausted> {
        self.list.iter().try_for_each(|own| {
            let parts = |line: &Segment, it: &Segment| line.across(it.from) * line.across(it.to) < -1e-12;
            let cost = |(_, other)| if parts(own, &other) && parts(&other, own) { 1000 } else { 50 };
            work.spend(self.near(own, margin).map(cost).sum())
        })
    }

    /// The sets that hang together across gaps of up to `reach` from an end, each in rising order.
    pub(super) fn connected(&self, reach: f64) -> Vec<Vec<usize>> {
        let ends = self.list.iter().enumerate().flat_map(|(at, it)| it.ends().map(|end| (at, end)));
        components(self.list.len(), ends.flat_map(|(at, end)| self.around(end, reach).map(move |it| (at, it.0))))
    }
}

/// The connected components of a graph, by union and find.
pub(super) fn components(count: usize, links: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    fn root(parents: &mut [usize], mut at: usize) -> usize {
        while parents[at] != at {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        at
    }
    let mut parents: Vec<usize> = (0..count).collect();
    for (a, b) in links {
        let (a, b) = (root(&mut parents, a), root(&mut parents, b));
        parents[a.max(b)] = a.min(b);
    }
    let mut sets = vec![Vec::new(); count];
    (0..count).for_each(|at| sets[root(&mut parents, at)].push(at));
    sets.retain(|set| !set.is_empty());
    sets
}
