//! Finds the gaps in walls that symbols mark.

use super::{
    jambs::{Gap, NEAR_M, gaps},
    symbols::{Swing, Symbol},
};
use crate::{
    geometry::{Exhausted, Point2, SAME_M, Work},
    plan::{
        area::Area,
        parts::{Filling, Stroke, Wall},
        segment::{Segment, Segments, extent},
    },
};

/// The share of a gap that a symbol must span. A pocket door is drawn half open.
const MIN_SPAN: f64 = 0.4;

/// The same for a swing between a wall's end and another's side, where it may only stand open.
const MIN_SWING_SPAN: f64 = 0.75;

/// A window's sill reaches no further from the wall's face.
pub(super) const MAX_SILL_M: f64 = 0.3;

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
        let swings = symbol.swings();
        let fits = near.iter().filter_map(|&gap| Some((gap, gaps[gap].fit(symbol, &swings)?)));
        let best = fits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(gap, _)| gap);
        // Doors that touch make one symbol, and one may run along a whole band of windows.
        let shut_by = |swing: &Swing| {
            let shut = near.iter().copied().filter(|&gap| gaps[gap].is_shut_by(swing));
            shut.max_by_key(|&gap| (Some(gap) == best, gaps[gap].has_two_jambs))
        };
        let shut: Vec<usize> = swings.iter().filter_map(shut_by).collect();
        let is_marked = |gap: &usize| {
            Some(*gap) == best || shut.contains(gap) || (gaps[*gap].has_two_jambs && gaps[*gap].is_glazed_by(symbol))
        };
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

impl Gap {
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

    fn is_shut_by(&self, swing: &Swing) -> bool {
        self.holds(swing.hinge) && swing.tips.iter().any(|&tip| self.holds(tip))
    }

    /// How well a symbol with these swings suits it, if it touches it at all.
    fn fit(&self, symbol: &Symbol, swings: &[Swing]) -> Option<f64> {
        let is_hung_here = swings.is_empty() || swings.iter().any(|swing| self.holds(swing.hinge));
        let shuts_it = swings.iter().any(|swing| self.is_shut_by(swing));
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
        let swings: Vec<Swing> = symbols.iter().flat_map(|it| it.swings()).collect();
        let min_span = if self.has_two_jambs || swings.is_empty() { MIN_SPAN } else { MIN_SWING_SPAN };
        if self.span(lines(), length_m) >= min_span {
            let is_flat = lines()
                .flat_map(|line| line.ends())
                .filter(|&end| (NEAR_M..length_m - NEAR_M).contains(&self.line.along(end)))
                .all(|end| self.line.across(end).abs() <= self.thickness_m / 2.0 + MAX_SILL_M);
            let is_window = is_flat
                && !swings.iter().any(|swing| self.is_shut_by(swing))
                && symbols.iter().any(|it| self.is_glazed_by(it));
            let by_look = if is_window { Filling::Window } else { Filling::Door };
            return Some((layer, symbols.iter().find_map(|it| it.depicts()).unwrap_or(by_look)));
        }
        let is_at = |jamb: Point2, line: &Segment| line.distance(jamb) <= self.thickness_m / 2.0 + NEAR_M;
        let has_leaf = |jamb: Point2, share: f64| {
            lines().any(|line| (0.75..1.1).contains(&(line.length() / length_m / share)) && is_at(jamb, &line))
        };
        let has_leaves = self.line.ends().iter().any(|&end| has_leaf(end, 1.0))
            || (length_m > 1.0 && self.line.ends().iter().all(|&end| has_leaf(end, 0.5)));
        let has_jambs_drawn = self.line.ends().iter().all(|&end| lines().any(|line| line.distance(end) < NEAR_M / 2.0));
        match self.has_two_jambs {
            true if has_leaves => Some((layer, Filling::Door)),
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
