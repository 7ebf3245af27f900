//! Solves a sequence of mirrors exactly, from the images.

use super::{
    distinct::SolvedPath,
    grazing,
    route::{Route, RouteQuery, Steps, count_walls},
};
use crate::{
    Path, Point, Vector,
    geometry::tolerance::TOUCH_M,
    sheets::Sheets,
    trace::work::{Budget, Cost},
};

/// The path by these mirrors, unless it is blocked or over the budget.
pub(crate) fn specular(
    sheets: &Sheets,
    budget: &Budget,
    [from, to]: [Point; 2],
    mirrors: &[u32],
) -> Option<SolvedPath> {
    let max_walls = budget.spare_walls(Cost { reflections: mirrors.len() as u8, transmissions: 0 })?;
    let route = route(sheets, &RouteQuery { from, mirrors, to, max_walls, may_end_on_mirror: false })?;
    let mut interactions = Vec::with_capacity(route.interactions());
    let geometry = route.walk(sheets, &mut interactions);
    let path = Path {
        ends: [from, to].map(|end| sheets.to_world(&end)),
        departure: geometry.departure,
        arrival: -geometry.heading,
        length_m: geometry.length_m,
        spreading: 1.0 / geometry.length_m,
        interactions,
        bends: Vec::new(),
    };
    Some(SolvedPath { path, is_degenerate: route.is_degenerate, side: Vector::zeros() })
}

pub(super) fn route(sheets: &Sheets, query: &RouteQuery) -> Option<Route> {
    let route = |steps: Steps, is_degenerate| Route {
        from: query.from,
        to: query.to,
        walls: count_walls(sheets, &steps),
        steps,
        is_degenerate,
    };
    let (points, mut doubt_m) = query.points(sheets)?;
    if doubt_m == 0.0 {
        match query.steps(sheets, &points)? {
            Some(steps) => return Some(route(steps, false)),
            None => doubt_m = TOUCH_M,
        }
    }
    let steps = grazing::steps(sheets, query, &points, doubt_m)?;
    // The rays may have come to the mirrors in another order, which must hold for the route too.
    let mirrors = steps.iter().filter(|step| step.reflects).map(|step| sheets.tiles[step.tile as usize].sheet);
    RouteQuery { mirrors: &mirrors.collect::<Vec<_>>(), ..*query }.points(sheets).map(|_| route(steps, true))
}
