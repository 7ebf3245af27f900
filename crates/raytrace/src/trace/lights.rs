//! Finds paths that diffract, by pairing what the beams of both antennas light on the edges.

use super::{
    budget::{Budget, Cost},
    keller::{Bearing, two_bends},
    names::Names,
    quota::{Quota, Share, WayQuota, WorkLimit},
    tree::Tree,
    view::View,
    work::in_runs,
};
use crate::{
    Point,
    geometry::{
        Plane, Span,
        tolerance::{MARGIN_M, MEET_M, SLIVER_M},
    },
    sheets::{Edge, Sheets},
};

/// A span of an edge that a beam may reach.
#[derive(Clone, Copy)]
struct Light {
    edge: u32,
    beam: u32,
    cost: Cost,
    span: Span,
    apex: Bearing,
}

/// All that one antenna lights.
pub(super) struct Lights {
    tree: Tree,
    /// By edge, and then cheapest first.
    list: Vec<Light>,
}

impl Lights {
    pub(super) fn from(antenna: Point, sheets: &Sheets, budget: &Budget, share: Share) -> Result<Self, WorkLimit> {
        let (tree, edges) = (Tree::grow(sheets, antenna, budget, share)?, sheets.edges());
        let quota = Quota::new(WorkLimit::LIT_SPANS, share);
        let runs = in_runs(&tree.beams, 32, |first, beams| {
            let (mut view, mut lights, mut inside) = (View::new(sheets), Vec::new(), Vec::new());
            for (index, beam) in (first as u32..).zip(beams) {
                let (bounds, before) = (beam.planes(sheets), lights.len());
                inside.clear();
                edges.tree.within(&bounds, |edge| {
                    inside.extend(span_in(&edges.list[edge], &beam.apex, &bounds).map(|span| (edge, span)));
                });
                if inside.is_empty() {
                    continue;
                }
                view.look(beam, &bounds, budget.spare_walls(beam.cost).unwrap_or(0));
                for &(edge, span) in &inside {
                    view.shadows.lit_spans(&edges.list[edge], span, |span, walls| {
                        let (cost, apex) =
                            (beam.cost + Cost::through(walls), Bearing::of(&beam.apex, &edges.list[edge]));
                        lights.push(Light { edge: edge as u32, beam: index, cost, span, apex });
                    });
                }
                quota.take(lights.len() - before)?;
            }
            Ok(lights)
        })?;
        let mut list = runs.concat();
        list.sort_unstable_by_key(|light| (light.edge, light.cost.interactions()));
        Ok(Self { tree, list })
    }

    /// Names every path that bends once on its way to the antenna of `other`, and some that are blocked.
    pub(super) fn single_bends(&self, other: &Self, budget: &Budget, share: Share) -> Result<Vec<Names>, WorkLimit> {
        let quota = WayQuota::of_routes(share);
        in_runs(&other.list, 1024, |_, lights| {
            let mut names = Names::default();
            for on_one_edge in lights.chunk_by(|a, b| a.edge == b.edge) {
                let edge = on_one_edge[0].edge;
                let [start, end] = [edge, edge + 1].map(|edge| self.list.partition_point(|light| light.edge < edge));
                for last in on_one_edge {
                    for first in affordable(&self.list[start..end], last, budget) {
                        let position_m = first.apex.bend_towards(&last.apex);
                        if first.span.contains(position_m) & last.span.contains(position_m) {
                            self.name(first, &[edge], other, last, &mut names);
                        }
                    }
                    names.charge(&quota)?;
                }
            }
            Ok(names)
        })
    }

    /// The same for paths that bend twice and do not reflect in between.
    pub(super) fn double_bends(
        &self,
        other: &Self,
        sheets: &Sheets,
        budget: &Budget,
        share: Share,
    ) -> Result<Vec<Names>, WorkLimit> {
        let mut firsts = self.list.clone();
        firsts.sort_by_key(|light| light.cost.interactions());
        let partners = |last: &Light| firsts.partition_point(|first| is_affordable(first, last, budget));
        Quota::new(WorkLimit::EDGE_PAIRS, Share::WHOLE).take(other.list.iter().map(partners).sum())?;

        let (quota, edges) = (WayQuota::of_routes(share), &sheets.edges().list);
        in_runs(&other.list, 16, |_, lights| {
            let mut names = Names::default();
            for last in lights {
                for first in affordable(&firsts, last, budget).filter(|first| first.edge != last.edge) {
                    let both = [first.edge, last.edge];
                    let bends = two_bends(&first.apex, both.map(|edge| &edges[edge as usize]), &last.apex, first.span);
                    if bends.is_some_and(|[_, second_m]| last.span.contains(second_m)) {
                        self.name(first, &both, other, last, &mut names);
                    }
                }
                names.charge(&quota)?;
            }
            Ok(names)
        })
    }

    fn name(&self, first: &Light, edges: &[u32], other: &Self, last: &Light, names: &mut Names) {
        let (leaving, arriving) = (&self.tree.beams[first.beam as usize], &other.tree.beams[last.beam as usize]);
        names.push((&self.tree, leaving), edges, (&other.tree, arriving));
    }
}

fn is_affordable(first: &Light, last: &Light, budget: &Budget) -> bool {
    (first.cost + last.cost).interactions() <= budget.interactions
}

/// Of lights that are in order of cost, those that the budget allows together with `last`.
fn affordable<'a>(firsts: &'a [Light], last: &'a Light, budget: &'a Budget) -> impl Iterator<Item = &'a Light> {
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
    let is_shut_in = edge.is_opaque() && !edge.is_seam() && edge.encloses(apex);
    (!is_shut_in && Bearing::of(apex, edge).distance_m > MEET_M).then_some(span)
}
