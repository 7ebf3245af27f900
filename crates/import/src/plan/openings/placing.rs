//! Puts each opening on the line of its wall.

use std::{collections::HashMap, ops::Range};

use super::{
    gaps::{MAX_SILL_M, Marked},
    symbols::{Swing, Symbol},
};
use crate::plan::{
    parts::{Course, Filling, Opening, Seat, Wall},
    segment::{Segment, Segments, extent},
};

/// How far from a wall's face a symbol may be drawn.
const BESIDE_M: f64 = 0.15;

/// Nothing narrower is an opening. It is a jamb, a frame or a handle.
const MIN_WIDTH_M: f64 = 0.2;

/// From a window's inner sill to its outer one.
const MAX_DEPTH_M: f64 = 0.55;

/// The sine of the largest angle between an opening and its wall, which may be curved.
const ALONG: f64 = 0.26;

/// The openings so far.
pub(in crate::plan) struct Placing<'a> {
    walls: &'a [Wall],
    lines: Segments,
    max_thickness_m: f64,
    /// The stretches of each wall that have an opening.
    taken: HashMap<usize, Vec<Range<f64>>>,
    openings: Vec<Opening>,
}

impl<'a> Placing<'a> {
    pub(in crate::plan) fn new(walls: &'a [Wall], max_thickness_m: f64) -> Self {
        let lines = Segments::new(walls.iter().map(|wall| wall.line));
        Self { walls, lines, max_thickness_m, taken: HashMap::new(), openings: Vec::new() }
    }

    pub(in crate::plan) fn in_gap(&mut self, &Marked { ref gap, layer, filling }: &Marked) {
        self.place(Opening { line: gap.line, layer, filling, wall: None, seat: Seat::InGap });
    }

    pub(in crate::plan) fn pane(&mut self, &Wall { line, layer, .. }: &Wall) {
        self.place(Opening { line, layer, filling: Filling::Window, wall: None, seat: Seat::InWall });
    }

    /// Places a symbol that marks no gap: on a wall that is drawn through it, or else by itself. False if it is not
    /// shaped like a door or a window.
    pub(in crate::plan) fn by_shape(&mut self, symbol: &Symbol) -> bool {
        let opening = |line, filling| Opening { line, layer: symbol.layer, filling, wall: None, seat: Seat::InWall };
        let swings = symbol.swings();
        if !swings.is_empty() {
            let leaves: Option<Vec<Segment>> = swings.iter().map(|swing| self.shut(swing, symbol)).collect();
            leaves
                .iter()
                .flatten()
                .for_each(|&leaf| self.place(opening(leaf, symbol.depicts().unwrap_or(Filling::Door))));
            return leaves.is_some();
        }
        let Some((axis, width_m)) = symbol.axis() else { return true };
        let is_in_a_wall = |(at, line): (usize, Segment)| {
            axis.ends().iter().all(|&end| line.distance(end) <= self.walls[at].thickness_m / 2.0 + BESIDE_M / 3.0)
        };
        let is_jamb = self.hosts(&axis).is_empty() && self.lines.near(&axis, self.max_thickness_m).any(is_in_a_wall);
        let is_slim = width_m <= (axis.length() / 2.0).min(self.max_thickness_m);
        if is_jamb || axis.length() < MIN_WIDTH_M {
            return true;
        }
        let line = if is_slim { Some(axis) } else { self.within_wall(symbol, &axis) };
        line.inspect(|&line| self.place(opening(line, symbol.depicts().unwrap_or(Filling::Window)))).is_some()
    }

    /// The stretch of the wall that holds all of a symbol, which may be a small window in a thick wall.
    fn within_wall(&self, symbol: &Symbol, axis: &Segment) -> Option<Segment> {
        self.lines.around(axis.middle(), self.max_thickness_m / 2.0).find_map(|(at, wall)| {
            let ends = symbol.lines().flat_map(|line| line.ends());
            let [low, high] = extent(ends.map(|end| [wall.along(end), wall.across(end)].into()));
            let half_m = self.walls[at].thickness_m / 2.0;
            let is_inside = wall.distance(axis.middle()) < half_m && high.y.max(-low.y) <= half_m + MAX_SILL_M;
            is_inside.then(|| wall.part(&(low.x..high.x)))
        })
    }

    /// Where a door's leaf is when it is shut: from wall to wall, and not where it is drawn standing open.
    fn shut(&self, swing: &Swing, symbol: &Symbol) -> Option<Segment> {
        let touches_a_wall = |point| {
            let mut near = self.lines.around(point, self.max_thickness_m);
            near.any(|(at, line)| line.distance(point) <= self.walls[at].thickness_m / 2.0 + BESIDE_M)
        };
        let is_drawn =
            |leaf: &Segment| symbol.straight_lines().any(|line| line.distance(leaf.middle()) < BESIDE_M / 2.0);
        let leaves = swing.tips.map(|tip| Segment::new(swing.hinge, tip)).into_iter();
        let leaves = leaves.filter(|leaf| touches_a_wall(leaf.from));
        // One leaf of a double door ends in the open.
        leaves
            .filter(|leaf| touches_a_wall(leaf.to) || !is_drawn(leaf))
            .min_by_key(|leaf| (!touches_a_wall(leaf.to), is_drawn(leaf)))
    }

    /// The walls along which a line runs, each with the stretch that it takes.
    fn hosts(&self, line: &Segment) -> Vec<(usize, Range<f64>)> {
        let along = self.lines.near(line, self.max_thickness_m).filter_map(|(at, wall)| {
            let (stretch, Wall { thickness_m, course, .. }) = (wall.beside(line), self.walls[at]);
            let aside_m = line.across(wall.part(&stretch).middle()).abs();
            let is_along = wall.sine(line) < ALONG && aside_m <= thickness_m / 2.0 + BESIDE_M;
            (is_along && course != Course::ColumnFace && stretch.end - stretch.start > MIN_WIDTH_M / 4.0)
                .then_some((at, stretch))
        });
        along.collect()
    }

    fn place(&mut self, opening: Opening) {
        let hosts = self.hosts(&opening.line);
        let hosted_m: f64 = hosts.iter().map(|(_, stretch)| stretch.end - stretch.start).sum();
        if hosted_m < opening.line.length() / 2.0 {
            let line = opening.line;
            let beside = line.ends().into_iter().find_map(|end| self.lines.around(end, self.max_thickness_m).next());
            return self.openings.push(Opening { wall: beside.map(|(at, _)| at), seat: Seat::Alone, ..opening });
        }
        for (at, stretch) in hosts {
            // The lines of one window need not touch, and then each is a symbol.
            let taken = self.taken.entry(at).or_default();
            let shared_m: f64 =
                taken.iter().map(|it| (it.end.min(stretch.end) - it.start.max(stretch.start)).max(0.0)).sum();
            if shared_m < (stretch.end - stretch.start) / 2.0 {
                self.openings.push(Opening { line: self.walls[at].line.part(&stretch), wall: Some(at), ..opening });
                taken.push(stretch);
            }
        }
    }

    /// The openings. Those that stand by themselves side by side are the sills and panes of one, which lies between them.
    pub(in crate::plan) fn finish(self) -> Vec<Opening> {
        let lines = Segments::new(self.openings.iter().map(|opening| opening.line));
        let merged = |(at, &own): (usize, &Opening)| {
            if own.seat != Seat::Alone {
                return Some(own);
            }
            let is_part = |&(other_at, other): &(usize, Segment)| {
                let shared = own.line.beside(&other);
                self.openings[other_at].layer == own.layer
                    && other.sine(&own.line) < ALONG
                    && own.line.across(other.middle()).abs() <= MAX_DEPTH_M
                    && shared.end - shared.start > 0.7 * own.line.length().min(other.length())
            };
            let parts: Vec<(usize, Segment)> = lines.near(&own.line, MAX_DEPTH_M).filter(is_part).collect();
            let is_better = |&(other_at, other): &(usize, Segment)| {
                self.openings[other_at].seat != Seat::Alone || (other.length(), at) > (own.line.length(), other_at)
            };
            let aside_m =
                parts.iter().map(|(_, part)| own.line.across(part.middle())).sum::<f64>() / parts.len().max(1) as f64;
            let [from, to] = own.line.ends().map(|end| end + own.line.left() * aside_m);
            (!parts.iter().any(is_better)).then_some(Opening { line: Segment::new(from, to), ..own })
        };
        self.openings.iter().enumerate().filter_map(merged).collect()
    }
}
