//! Finds the gaps in walls that symbols mark.

use std::ops::Range;

use super::symbols::Symbol;
use crate::{
    geometry::{Exhausted, Point2, SAME_M, Work},
    plan::{
        area::Area,
        parts::{Filling, Stroke, Wall},
        segment::{Segment, Segments, Vector2, extent},
    },
};

/// From a slit to a garage's door.
const WIDTH_M: Range<f64> = 0.2..8.0;

/// How far outside a gap its symbol may begin, as where a door is hung on the wall's face.
const NEAR_M: f64 = 0.1;

/// The share of a gap that a symbol must span. A pocket door is drawn half open.
const MIN_SPAN: f64 = 0.4;

/// A window's sill reaches no further from the wall's face.
const MAX_SILL_M: f64 = 0.3;

/// How far behind its jamb a wall has its whole thickness, if the jamb is stepped or splayed for a frame.
const REVEAL_M: f64 = 0.2;

/// Where a wall ends.
struct Jamb {
    middle: Point2,
    outwards: Vector2,
    thickness_m: f64,
    /// The wall, if it is a single line.
    single: Option<Wall>,
}

/// The way on from the end of a wall to the next.
#[derive(Clone, Copy)]
pub(in crate::plan) struct Gap {
    pub(in crate::plan) line: Segment,
    pub(in crate::plan) thickness_m: f64,
    /// The wall that it breaks, if that is a single line.
    pub(in crate::plan) single: Option<Wall>,
    /// Whether it leads to another end, and not to the side of a wall.
    has_two_jambs: bool,
    /// How far it reaches behind each jamb.
    pub(in crate::plan) overlap_m: f64,
}

/// A gap, with what its symbols say of it.
pub(in crate::plan) struct Marked {
    pub(in crate::plan) gap: Gap,
    pub(in crate::plan) layer: usize,
    pub(in crate::plan) filling: Filling,
}

/// The gaps that `symbols` mark, whose lines are taken out of them.
pub(in crate::plan) fn marked(
    area: &Area,
    singles: &[Wall],
    symbols: &mut [Symbol],
    max_thickness_m: f64,
    work: &mut Work,
) -> Result<Vec<Marked>, Exhausted> {
    if symbols.is_empty() {
        return Ok(Vec::new());
    }
    let gaps = gaps(area, singles, max_thickness_m, work)?;
    let lines = Segments::new(gaps.iter().map(|gap| gap.line));
    let mut markers = vec![Vec::new(); gaps.len()];
    for (at, symbol) in symbols.iter().enumerate() {
        let [low, high] = extent(symbol.lines().flat_map(|line| line.ends()));
        let near: Vec<usize> = lines.near(&Segment::new(low, high), max_thickness_m).map(|it| it.0).collect();
        work.spend(200 * near.len() * symbol.strokes.len())?;
        let fits = near.iter().filter_map(|&gap| Some((gap, gaps[gap].fit(symbol)?)));
        let best = fits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(gap, _)| gap);
        // One symbol may run along a whole band of windows.
        let is_marked = |&gap: &usize| Some(gap) == best || (gaps[gap].has_two_jambs && gaps[gap].is_glazed_by(symbol));
        near.into_iter().filter(is_marked).for_each(|gap| markers[gap].push(at));
    }
    let judged = gaps.into_iter().zip(markers).filter_map(|(gap, markers)| {
        let (layer, filling) = gap.judge(&markers.iter().map(|&at| &symbols[at]).collect::<Vec<_>>())?;
        Some((Marked { gap, layer, filling }, markers))
    });
    let (marked, markers): (Vec<Marked>, Vec<Vec<usize>>) = judged.unzip();
    for (Marked { gap, .. }, markers) in marked.iter().zip(markers) {
        markers.into_iter().for_each(|at| symbols[at].strokes.retain(|stroke| !gap.accounts_for(stroke)));
    }
    Ok(marked)
}

fn gaps(area: &Area, singles: &[Wall], max_thickness_m: f64, work: &mut Work) -> Result<Vec<Gap>, Exhausted> {
    let outlines = Segments::new(area.edges.list.iter().copied().chain(singles.iter().map(|wall| wall.line)));
    outlines.afford(0.0, work)?;
    let mut jambs = Vec::new();
    for ring in area.shapes.iter().flat_map(|shape| &shape.0) {
        let edge = |at: usize| Segment::new(ring[at % ring.len()], ring[(at + 1) % ring.len()]);
        for [before, own, after] in (0..ring.len()).map(|at| [at, at + 1, at + 2].map(edge)) {
            let turns_left = |a: Segment, b: Segment| a.direction().perp(&b.direction()) > 0.7;
            if own.length() <= max_thickness_m && turns_left(before, own) && turns_left(own, after) {
                jambs.push(Jamb {
                    middle: own.middle(),
                    outwards: -own.left(),
                    thickness_m: own.length(),
                    single: None,
                });
            }
        }
    }
    for &wall in singles {
        for (end, middle) in wall.line.ends().into_iter().enumerate() {
            if outlines.around(middle, SAME_M).count() == 1 {
                jambs.push(Jamb {
                    middle,
                    outwards: wall.line.outwards(end),
                    thickness_m: wall.thickness_m,
                    single: Some(wall),
                });
            }
        }
    }
    // Of two jambs that face each other, the thinner gives the gap its width.
    jambs.sort_by(|a, b| a.thickness_m.total_cmp(&b.thickness_m));
    let places = Segments::new(jambs.iter().map(|jamb| Segment::new(jamb.middle, jamb.middle)));
    let (mut is_used, mut gaps) = (vec![false; jambs.len()], Vec::new());
    for (at, jamb) in jambs.iter().enumerate() {
        if is_used[at] {
            continue;
        }
        let hit_m = outlines.cast(jamb.middle, jamb.outwards, SAME_M..WIDTH_M.end).map(|(_, distance_m)| distance_m);
        let ray = Segment::new(jamb.middle, jamb.middle + jamb.outwards * hit_m.unwrap_or(WIDTH_M.end));
        let near: Vec<usize> = places.near(&ray, max_thickness_m).map(|it| it.0).collect();
        work.spend(50 * near.len())?;
        let faces_it = |&other: &usize| {
            let Jamb { middle, outwards, thickness_m, .. } = jambs[other];
            outwards.dot(&jamb.outwards) < -0.9
                && ray.across(middle).abs() <= thickness_m.max(jamb.thickness_m) / 2.0 + NEAR_M / 5.0
                && (SAME_M..ray.length() + NEAR_M).contains(&ray.along(middle))
        };
        let facing = near
            .into_iter()
            .filter(faces_it)
            .min_by(|&a, &b| ray.along(jambs[a].middle).total_cmp(&ray.along(jambs[b].middle)));
        facing.into_iter().for_each(|other| is_used[other] = true);
        let to = match facing.map(|other| &jambs[other]) {
            Some(Jamb { middle, single: Some(_), .. }) => *middle,
            Some(other) => ray.at(ray.along(other.middle)),
            None if hit_m.is_some() => ray.to,
            None => continue,
        };
        let line = Segment::new(jamb.middle, to);
        if WIDTH_M.contains(&line.length()) {
            let (thickness_m, single, has_two_jambs) = (jamb.thickness_m, jamb.single, facing.is_some());
            let gap = Gap { line, thickness_m, single, has_two_jambs, overlap_m: SAME_M };
            gaps.push(gap.with_reveals(area, max_thickness_m).unwrap_or(gap));
        }
    }
    Ok(gaps)
}

impl Gap {
    /// The same with the thickness of the wall behind its jambs, if that is more than theirs.
    fn with_reveals(self, area: &Area, max_thickness_m: f64) -> Option<Self> {
        let behind = [-REVEAL_M, self.line.length() + REVEAL_M].map(|along_m| self.line.at(along_m));
        let to_face_m = |side: f64| {
            let hit_m = |from| Some(area.edges.cast(from, self.line.left() * side, 0.0..max_thickness_m)?.1);
            Some(hit_m(behind[0])?.min(hit_m(behind[1])?))
        };
        let (left_m, right_m) = (to_face_m(1.0)?, to_face_m(-1.0)?);
        let (thickness_m, shift) = (left_m + right_m, self.line.left() * (left_m - right_m) / 2.0);
        let is_thicker = (self.thickness_m + NEAR_M / 5.0..=max_thickness_m).contains(&thickness_m);
        let line = Segment::new(self.line.from + shift, self.line.to + shift);
        (self.has_two_jambs && is_thicker && behind.iter().all(|&point| area.shape_at(point).is_some()))
            .then_some(Self { line, thickness_m, overlap_m: REVEAL_M, ..self })
    }

    /// A line in coordinates along and across the gap.
    fn local(&self, line: &Segment) -> Segment {
        let [from, to] = line.ends().map(|end| Point2::new(self.line.along(end), self.line.across(end)));
        Segment::new(from, to)
    }

    /// What of a line lies in the gap, made longer and wider by so much at each side.
    fn within(&self, line: &Segment, beyond_m: f64, aside_m: f64) -> Option<Segment> {
        let aside_m = self.thickness_m / 2.0 + aside_m;
        self.local(line).clipped([[-beyond_m, -aside_m].into(), [self.line.length() + beyond_m, aside_m].into()])
    }

    fn holds(&self, point: Point2) -> bool {
        self.line.distance(point) <= self.thickness_m / 2.0 + NEAR_M
    }

    /// The share of its length beside which there is a line, no further away than `aside_m`.
    fn span(&self, lines: impl Iterator<Item = Segment>, aside_m: f64) -> f64 {
        let parts = lines.filter_map(|line| self.within(&line, 0.0, aside_m));
        let mut parts: Vec<[f64; 2]> = parts.map(|it| [it.from.x.min(it.to.x), it.from.x.max(it.to.x)]).collect();
        parts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut covered_m, mut reached_m) = (0.0, 0.0f64);
        for [start_m, end_m] in parts {
            covered_m += (end_m - start_m.max(reached_m)).max(0.0);
            reached_m = reached_m.max(end_m);
        }
        covered_m / self.line.length()
    }

    /// How well a symbol suits it, if it touches it at all.
    fn fit(&self, symbol: &Symbol) -> Option<f64> {
        let swings = symbol.swings();
        let is_hung_here = swings.is_empty() || swings.iter().any(|swing| self.holds(swing.hinge));
        let shuts_it =
            swings.iter().any(|swing| self.holds(swing.hinge) && swing.tips.iter().any(|&tip| self.holds(tip)));
        let bonus = |holds: bool| if holds { 0.5 } else { 0.0 };
        (is_hung_here && symbol.lines().any(|line| self.within(&line, NEAR_M, NEAR_M).is_some()))
            .then(|| self.span(symbol.lines(), self.line.length()) + bonus(shuts_it) + bonus(self.has_two_jambs))
    }

    /// Whether a line of the symbol runs from jamb to jamb.
    fn is_glazed_by(&self, symbol: &Symbol) -> bool {
        self.span(symbol.straight_lines(), SAME_M + NEAR_M / 5.0) > 0.9
    }

    /// The layer and the look of the opening that these symbols draw, if they do.
    fn judge(&self, symbols: &[&Symbol]) -> Option<(usize, Filling)> {
        let length_m = self.line.length();
        let drawn_m = |symbol: &Symbol| symbol.lines().map(|line| line.length()).sum::<f64>();
        let layer = symbols.iter().max_by(|a, b| drawn_m(a).total_cmp(&drawn_m(b)))?.layer;
        let lines = || symbols.iter().flat_map(|symbol| symbol.lines());
        if self.span(lines(), length_m) >= MIN_SPAN {
            let is_flat = lines()
                .flat_map(|line| line.ends())
                .all(|end| self.line.across(end).abs() <= self.thickness_m / 2.0 + MAX_SILL_M);
            let is_window = is_flat
                && symbols.iter().all(|it| it.swings().is_empty())
                && symbols.iter().any(|it| self.is_glazed_by(it));
            return Some((layer, if is_window { Filling::Window } else { Filling::Door }));
        }
        let is_at = |jamb: Point2, line: &Segment| line.distance(jamb) <= self.thickness_m / 2.0 + NEAR_M;
        let is_open_leaf = |line: Segment| {
            (0.75..1.1).contains(&(line.length() / length_m)) && self.line.ends().iter().any(|&end| is_at(end, &line))
        };
        let has_jambs_drawn = self.line.ends().iter().all(|&end| lines().any(|line| line.distance(end) < NEAR_M / 2.0));
        match self.has_two_jambs {
            true if lines().any(is_open_leaf) => Some((layer, Filling::Door)),
            true if has_jambs_drawn => Some((layer, Filling::Nothing)),
            _ => None,
        }
    }

    /// Whether a stroke of one of its symbols belongs to this opening, and not to one further along.
    fn accounts_for(&self, stroke: &Stroke) -> bool {
        let reach_m = self.line.length() + MAX_SILL_M;
        stroke.line.ends().iter().all(|&end| self.line.distance(end) <= reach_m + self.thickness_m)
    }
}
