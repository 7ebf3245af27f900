//! Finds paths that diffract, by pairing what the beams of both antennas light on the edges.

use std::{slice, sync::Arc};

use super::sequences::Sequences;
use crate::{
    Point,
    geometry::{
        Bvh, Plane, Span,
        tolerance::{MARGIN_M, MEET_M, SLIVER_M},
    },
    sheets::{Edge, Sheets},
    trace::{
        beams::{Beam, Tree, Visibility},
        solve::{EdgeCoordinates, two_diffraction_points},
        work::{Budget, Cost, PathQuota, Quota, Share, WorkLimit, in_metered_runs},
    },
};

/// A span of an edge that a beam may reach.
#[derive(Clone, Copy)]
struct LitSpan {
    edge: u32,
    beam: u32,
    cost: Cost,
    span: Span,
    apex: EdgeCoordinates,
}

/// What one antenna lights.
pub(crate) struct LitEdges {
    tree: Arc<Tree>,
    /// By edge, and then cheapest first.
    list: Vec<LitSpan>,
}

/// All that a transmitter lights, and apart from that what it lights directly.
pub(crate) struct TransmitterEdges {
    pub(crate) lit: LitEdges,
    direct: Vec<LitSpan>,
    direct_tree: Bvh,
}

impl TransmitterEdges {
    pub(crate) fn new(antenna: Point, sheets: &Sheets, budget: &Budget) -> Result<Self, WorkLimit> {
        let tree = Arc::new(Tree::grow(sheets, antenna, budget, None, Share::WHOLE)?);
        let lit = LitEdges::by_beams(tree, sheets, budget, Share::WHOLE, |_| true)?;
        let direct: Vec<LitSpan> = lit.list.iter().filter(|lit| lit.cost == Cost::default()).copied().collect();
        let ends =
            |lit: &LitSpan| [lit.span.from, lit.span.to].map(|at_m| sheets.edges().list[lit.edge as usize].at(at_m));
        let ends: Vec<[Point; 2]> = direct.iter().map(ends).collect();
        Ok(Self { lit, direct, direct_tree: Bvh::new(sheets.frame, ends.iter().map(|ends| &ends[..])) })
    }

    /// The single diffractions into those beams of a receiver that have spent the whole budget. They are most of its
    /// beams, and can pair only with direct light. So few pair that checking each is cheaper than finding the shadows.
    pub(crate) fn towards_spent_beams(
        &self,
        other: &LitEdges,
        sheets: &Sheets,
        budget: &Budget,
        quota: &PathQuota,
    ) -> Result<Vec<Sequences>, WorkLimit> {
        let edges = &sheets.edges().list;
        in_metered_runs(&other.tree.beams, 256, quota.parts(), |first_beam, beams| {
            let mut sequences = Sequences::default();
            for (arriving, beam) in (first_beam as u32..).zip(beams).filter(|(_, beam)| is_spent(beam, budget)) {
                let bounds = beam.planes(sheets);
                self.direct_tree.within(&bounds, |index| {
                    let (first, edge) = (&self.direct[index], &edges[self.direct[index].edge as usize]);
                    let position_m = first.apex.diffraction_point_m(&EdgeCoordinates::of(&beam.apex, edge));
                    let holds = |span: Span| span.grown(MARGIN_M).contains(position_m);
                    if first.span.contains(position_m) && span_in(edge, &beam.apex, &bounds).is_some_and(holds) {
                        sequences.push((&self.lit.tree, first.beam), &[first.edge], (&other.tree, arriving));
                    }
                });
                sequences.charge(quota)?;
            }
            Ok(sequences)
        })
    }
}

impl LitEdges {
    /// What a receiver lights, but for the beams that are left to [`TransmitterEdges::towards_spent_beams`]. Its tree
    /// may go beyond the budget.
    pub(crate) fn of_receiver(
        tree: Arc<Tree>,
        sheets: &Sheets,
        budget: &Budget,
        share: Share,
    ) -> Result<Self, WorkLimit> {
        let counts = |beam: &Beam| budget.spare_walls(beam.cost).is_some() && !is_spent(beam, budget);
        Self::by_beams(tree, sheets, budget, share, counts)
    }

    fn by_beams(
        tree: Arc<Tree>,
        sheets: &Sheets,
        budget: &Budget,
        share: Share,
        counts: impl Fn(&Beam) -> bool + Sync,
    ) -> Result<Self, WorkLimit> {
        let (edges, quota) = (sheets.edges(), Quota::new(WorkLimit::LIT_SPANS, share));
        let runs = in_metered_runs(&tree.beams, 32, slice::from_ref(&quota), |first, beams| {
            let (mut visibility, mut lit, mut inside) = (Visibility::new(sheets), Vec::new(), Vec::new());
            for (index, beam) in (first as u32..).zip(beams).filter(|(_, beam)| counts(beam)) {
                let (bounds, before) = (beam.planes(sheets), lit.len());
                inside.clear();
                edges.tree.within(&bounds, |edge| {
                    inside.extend(span_in(&edges.list[edge], &beam.apex, &bounds).map(|span| (edge, span)));
                });
                if inside.is_empty() {
                    continue;
                }
                visibility.look(beam, &bounds, budget.spare_walls(beam.cost).unwrap_or(0));
                for &(edge, span) in &inside {
                    visibility.shadows.lit_spans(&edges.list[edge], span, |span, walls| {
                        let (cost, apex) =
                            (beam.cost + Cost::through(walls), EdgeCoordinates::of(&beam.apex, &edges.list[edge]));
                        lit.push(LitSpan { edge: edge as u32, beam: index, cost, span, apex });
                    });
                }
                quota.take(lit.len() - before)?;
            }
            Ok(lit)
        })?;
        let mut list = runs.concat();
        list.sort_unstable_by_key(|lit| (lit.edge, lit.cost.interactions()));
        Ok(Self { tree, list })
    }

    /// The sequence of every path that diffracts once on its way to the antenna of `other`, and some that are blocked.
    pub(crate) fn single_diffractions(
        &self,
        other: &Self,
        budget: &Budget,
        quota: &PathQuota,
    ) -> Result<Vec<Sequences>, WorkLimit> {
        in_metered_runs(&other.list, 1024, quota.parts(), |_, lit| {
            let mut sequences = Sequences::default();
            for on_one_edge in lit.chunk_by(|a, b| a.edge == b.edge) {
                let edge = on_one_edge[0].edge;
                let [start, end] = [edge, edge + 1].map(|edge| self.list.partition_point(|lit| lit.edge < edge));
                for last in on_one_edge {
                    for first in affordable(&self.list[start..end], last, budget) {
                        let position_m = first.apex.diffraction_point_m(&last.apex);
                        if first.span.contains(position_m) & last.span.contains(position_m) {
                            sequences.push((&self.tree, first.beam), &[edge], (&other.tree, last.beam));
                        }
                    }
                    sequences.charge(quota)?;
                }
            }
            Ok(sequences)
        })
    }

    /// The same for paths that diffract twice and do not reflect in between.
    pub(crate) fn double_diffractions(
        &self,
        other: &Self,
        sheets: &Sheets,
        budget: &Budget,
        share: Share,
    ) -> Result<Vec<Sequences>, WorkLimit> {
        let mut firsts = self.list.clone();
        firsts.sort_by_key(|lit| lit.cost.interactions());
        let partners = |last: &LitSpan| firsts.partition_point(|first| is_affordable(first, last, budget));
        Quota::new(WorkLimit::EDGE_PAIRS, Share::WHOLE).take(other.list.iter().map(partners).sum())?;

        let (quota, edges) = (PathQuota::of_routes(share), &sheets.edges().list);
        in_metered_runs(&other.list, 16, quota.parts(), |_, lit| {
            let mut sequences = Sequences::default();
            for last in lit {
                for first in affordable(&firsts, last, budget).filter(|first| first.edge != last.edge) {
                    let both = [first.edge, last.edge];
                    let bends = two_diffraction_points(
                        &first.apex,
                        both.map(|edge| &edges[edge as usize]),
                        &last.apex,
                        first.span,
                    );
                    if bends.is_some_and(|[_, second_m]| last.span.contains(second_m)) {
                        sequences.push((&self.tree, first.beam), &both, (&other.tree, last.beam));
                    }
                }
                sequences.charge(&quota)?;
            }
            Ok(sequences)
        })
    }
}

/// Whether a reflected beam leaves no interaction to the rest of a path.
fn is_spent(beam: &Beam, budget: &Budget) -> bool {
    beam.source.is_some() && beam.cost.interactions() == budget.interactions
}

fn is_affordable(first: &LitSpan, last: &LitSpan, budget: &Budget) -> bool {
    (first.cost + last.cost).interactions() <= budget.interactions
}

/// Of spans that are in order of cost, those that the budget allows together with `last`.
fn affordable<'a>(firsts: &'a [LitSpan], last: &'a LitSpan, budget: &'a Budget) -> impl Iterator<Item = &'a LitSpan> {
    let cheap = firsts.iter().take_while(|first| is_affordable(first, last, budget));
    cheap.filter(|first| budget.spare_walls(first.cost + last.cost).is_some())
}

/// The part of an edge within a beam's planes, of which the first is its window's.
fn span_in(edge: &Edge, apex: &Point, bounds: &[Plane]) -> Option<Span> {
    let whole = Span { from: 0.0, to: edge.length_m };
    if bounds.first().is_some_and(|window| window.height(&edge.start).max(window.height(&edge.at(whole.to))) <= MEET_M)
    {
        return None;
    }
    // The margin matters: a beam is often bounded by the shadow of the very edge that it then lights.
    let inside = |span: Span, plane: &Plane| {
        span.above_zero(plane.height(&edge.start) + MARGIN_M, plane.normal.dot(&edge.direction))
    };
    let span = bounds.iter().try_fold(whole, inside).filter(|span| span.length() > SLIVER_M)?;
    let is_shut_in = edge.is_shut() && !edge.is_seam() && edge.encloses(apex);
    (!is_shut_in && EdgeCoordinates::of(apex, edge).distance_m > MEET_M).then_some(span)
}
