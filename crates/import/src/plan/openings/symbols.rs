//! Groups the lines of a layer into the symbols of doors and windows.

use std::ops::{Range, RangeInclusive};

use crate::{
    geometry::{Exhausted, Point2, Work},
    plan::{
        parts::{Filling, Stroke},
        segment::{Segment, Segments, extent},
    },
};

/// Lines that come this close belong to one symbol.
const TOUCH_M: f64 = 0.015;

/// The width of a door's leaf.
const LEAF_M: RangeInclusive<f64> = 0.3..=1.6;

const LEAF_THICKNESS_M: f64 = 0.06;

/// No door or window reaches further across its wall.
const MAX_SYMBOL_M: f64 = 2.5;

/// Lines that hang together.
pub(in crate::plan) struct Symbol {
    pub(in crate::plan) layer: usize,
    pub(in crate::plan) strokes: Vec<Stroke>,
}

/// The arc that a door's leaf sweeps.
pub(in crate::plan) struct Swing {
    pub(in crate::plan) hinge: Point2,
    /// Where the leaf ends, open and shut in either order.
    pub(in crate::plan) tips: [Point2; 2],
    /// Which of the strokes draw it.
    strokes: Range<usize>,
}

impl Symbol {
    pub(in crate::plan) fn all(layer: usize, strokes: &[Stroke], work: &mut Work) -> Result<Vec<Self>, Exhausted> {
        let lines = Segments::new(strokes.iter().map(|stroke| stroke.line));
        lines.afford(TOUCH_M, work)?;
        let symbol = |set: Vec<usize>| Self { layer, strokes: set.into_iter().map(|at| strokes[at]).collect() };
        Ok(lines.connected(TOUCH_M).into_iter().map(symbol).collect())
    }

    pub(in crate::plan) fn lines(&self) -> impl Iterator<Item = Segment> {
        self.strokes.iter().map(|stroke| stroke.line)
    }

    pub(super) fn straight_lines(&self) -> impl Iterator<Item = Segment> {
        self.strokes.iter().filter(|stroke| stroke.apex.is_none()).map(|stroke| stroke.line)
    }

    pub(super) fn swings(&self) -> Vec<Swing> {
        let mut found = swings(&self.strokes);
        found.extend(self.triangles());
        found.retain(|it| LEAF_M.contains(&it.radius()));
        found
    }

    /// Leaves whose swing is drawn as a straight line, from the open tip to the shut one.
    fn triangles(&self) -> impl Iterator<Item = Swing> {
        const MAX_LINES: usize = 16;
        let both_ways = |line: Segment| [line, Segment::new(line.to, line.from)];
        let lines = move || self.straight_lines().filter(|_| self.strokes.len() <= MAX_LINES).flat_map(both_ways);
        let pairs = lines().take(2 * MAX_LINES).flat_map(move |leaf| lines().map(move |chord| (leaf, chord)));
        pairs.filter_map(move |(leaf, chord)| {
            let is_swing = (chord.from - leaf.to).norm() < TOUCH_M
                && leaf.along(chord.to).abs() < TOUCH_M
                && (leaf.across(chord.to).abs() - leaf.length()).abs() < TOUCH_M;
            is_swing.then_some(Swing { hinge: leaf.from, tips: [leaf.to, chord.to], strokes: 0..0 })
        })
    }

    /// What the name of its block says that it is.
    pub(super) fn depicts(&self) -> Option<Filling> {
        self.strokes.iter().find_map(|stroke| stroke.depicts)
    }

    /// The middle of the box round it that lies along its longest line, and the width of that box.
    pub(super) fn axis(&self) -> Option<(Segment, f64)> {
        let longest = self.lines().max_by(|a, b| a.length().total_cmp(&b.length()))?;
        let ends = self.lines().flat_map(|line| line.ends());
        let [low, high] = extent(ends.map(|end| [longest.along(end), longest.across(end)].into()));
        let [from, to] = [low.x, high.x].map(|along_m| longest.at(along_m) + longest.left() * (low.y + high.y) / 2.0);
        Some((Segment::new(from, to), high.y - low.y))
    }
}

impl Swing {
    pub(in crate::plan) fn radius(&self) -> f64 {
        (self.tips[0] - self.hinge).norm()
    }
}

/// Every arc of a circle of less than half a turn, in any unit, be it drawn as a curve or as a run of chords.
pub(in crate::plan) fn swings(strokes: &[Stroke]) -> Vec<Swing> {
    let bends_on = |a: &Stroke, b: &Stroke| {
        let (a, b) = (a.line, b.line);
        (a.to - b.from).norm() < a.length() / 100.0
            && (0.01..0.55).contains(&a.direction().angle(&b.direction()))
            && (0.5..2.0).contains(&(a.length() / b.length()))
    };
    let mut end = 0;
    let swing = |arc: &[Stroke]| {
        end += arc.len();
        let (tips, between) = ([arc[0].line.from, arc[arc.len() - 1].line.to], arc[arc.len() / 2].line.from);
        let (first, second) = (Segment::new(tips[0], between), Segment::new(between, tips[1]));
        let bisector = Segment::new(second.middle(), second.middle() + second.left());
        let hinge = first.middle() + first.left() * bisector.met_from(first.middle(), first.left())?;
        let swing = Swing { hinge, tips, strokes: end - arc.len()..end };
        let turn = arc.iter().map(|chord| chord.line.length()).sum::<f64>() / swing.radius();
        let is_round = arc.iter().all(|chord| ((chord.line.to - hinge).norm() / swing.radius() - 1.0).abs() < 0.05);
        let is_curve = arc.len() > if arc[0].apex.is_some() { 1 } else { 2 };
        (is_curve && is_round && (0.25..2.5).contains(&turn)).then_some(swing)
    };
    strokes.chunk_by(bends_on).filter_map(swing).collect()
}

/// Takes the doors and windows out of a layer of walls: blocks that are named so, and leaves with their arcs.
pub(in crate::plan) fn among_walls(
    layer: usize,
    strokes: &mut Vec<Stroke>,
    work: &mut Work,
) -> Result<Vec<Symbol>, Exhausted> {
    let named: Vec<Stroke> = strokes.extract_if(.., |stroke| stroke.depicts.is_some()).collect();
    let is_small = |symbol: &Symbol| symbol.axis().is_some_and(|(_, width_m)| width_m <= MAX_SYMBOL_M);
    let (mut symbols, floors): (Vec<Symbol>, Vec<Symbol>) =
        Symbol::all(layer, &named, work)?.into_iter().partition(is_small);
    // A block named "plan with doors" is no door.
    if !floors.is_empty() {
        symbols.clear();
        strokes.extend(named);
    }

    let (arcs, lines) = (swings(strokes), Segments::new(strokes.iter().map(|stroke| stroke.line)));
    let hinges = Segments::new(arcs.iter().map(|arc| Segment::new(arc.hinge, arc.hinge)));
    lines.afford(0.0, work)?;
    let mut is_door = vec![false; strokes.len()];
    for arc in arcs.iter().filter(|arc| (0.5..1.3).contains(&arc.radius())) {
        let is_parallel = |(at, _): (usize, Segment)| (arcs[at].radius() - arc.radius()).abs() > LEAF_THICKNESS_M / 2.0;
        // The leaf stands open, so at its tip there is nothing else, where a wall would lead on.
        let leaf_to = |tip: Point2| {
            let radius = Segment::new(arc.hinge, tip);
            let is_part = |line: &Segment| line.ends().iter().all(|&end| radius.distance(end) <= LEAF_THICKNESS_M);
            let is_free = lines.around(tip, LEAF_THICKNESS_M).all(|(at, it)| arc.strokes.contains(&at) || is_part(&it));
            let parts: Vec<_> = lines.near(&radius, LEAF_THICKNESS_M).filter(|(_, line)| is_part(line)).collect();
            (is_free && parts.iter().any(|(_, line)| line.length() > 0.8 * arc.radius())).then_some(parts)
        };
        if !hinges.around(arc.hinge, LEAF_THICKNESS_M).any(is_parallel)
            && let Some(leaf) = arc.tips.into_iter().find_map(leaf_to)
        {
            leaf.into_iter().map(|(at, _)| at).chain(arc.strokes.clone()).for_each(|at| is_door[at] = true);
        }
    }
    let mut is_door = is_door.into_iter();
    let doors: Vec<Stroke> = strokes.extract_if(.., |_| is_door.next() == Some(true)).collect();
    symbols.extend(Symbol::all(layer, &doors, work)?);
    Ok(symbols)
}
