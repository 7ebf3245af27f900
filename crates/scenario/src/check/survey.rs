//! What every kind of doubt asks of a scenario.

use raytrace::{Material, Point, Surface, Vector};

use crate::{
    geometry::{Facet, Index, SLIVER_M},
    scenario::{Scenario, Terminal},
    source::Key,
};

/// Where in the scenario something looks wrong, and the cause and remedy.
pub(super) type Doubt = (Key, String);

/// A scenario, prepared for questions of distance.
pub(crate) struct Survey<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) facets: Vec<Facet>,
    pub(super) index: Index,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let surfaces = scenario.scene.surfaces();
        Self {
            scenario,
            facets: surfaces.iter().map(|surface| Facet::new(&surface.vertices)).collect(),
            index: Index::new(surfaces.iter().map(|surface| &surface.vertices[..])),
        }
    }

    pub(super) fn surface(&self, at: usize) -> &Surface {
        &self.scenario.scene.surfaces()[at]
    }

    pub(super) fn material(&self, at: usize) -> &Material {
        &self.scenario.scene.stacks()[self.scenario.scene.stack_of(at)]
    }

    /// The block that made a surface. A program may have put another scene in place of the scenario's own.
    pub(super) fn origin(&self, at: usize) -> Key {
        self.scenario.origins.surfaces.get(at).cloned().unwrap_or_default()
    }

    /// The transmitters and then the receivers, each with its table.
    pub(super) fn terminals(&self) -> impl Iterator<Item = (&Key, &Terminal)> {
        let Scenario { transmitters, receivers, origins, .. } = self.scenario;
        let keys = origins.terminals.iter().flat_map(|(key, count)| std::iter::repeat_n(key, *count));
        keys.zip(transmitters.iter().chain(receivers))
    }

    /// The surfaces within `reach_m` of a point, each with its nearest place.
    pub(super) fn around(&self, point: Point, reach_m: f64) -> impl Iterator<Item = (usize, Point)> {
        let near =
            self.index.near(&[point], reach_m).into_iter().map(move |at| (at, self.facets[at].nearest_to(&point)));
        near.filter(move |(_, nearest)| (nearest - point).norm() <= reach_m)
    }

    /// The first surface along a unit direction, and how far away it is.
    pub(crate) fn first_hit(&self, from: Point, direction: Vector) -> Option<(usize, f64)> {
        let hits = self
            .index
            .along(from, direction)
            .filter_map(|at| Some((at, self.facets[at].distance_along(&from, &direction)?)));
        hits.filter(|&(_, distance_m)| distance_m > SLIVER_M).min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)))
    }
}
