//! What a report shows of one link.

mod charts;
mod geometry;
mod route;
mod side;
mod tail;
mod taps;

use geometry::Geometry;
pub(crate) use geometry::{Backdrop, FLOOR_STYLE, REFLECTOR, STRENGTHS, WALL_STYLE, Whereabouts, locus};
use serde::Serialize;
pub(crate) use side::Side;
pub(crate) use taps::Cause;
use taps::{Tap, TapList};

use crate::{figure::Figure, table::Table};

/// One link's part of a report.
#[derive(Clone, Debug, Default, Serialize)]
pub struct LinkPage {
    #[serde(skip)]
    pub(crate) name: String,
    /// The beginning of its files' names.
    pub(crate) stem: String,
    #[serde(skip)]
    pub(crate) transmitter: usize,
    pub(crate) summary: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) table: Table,
    pub(crate) charts: Vec<Figure>,
    taps: Vec<Tap>,
    strongest_tap: Option<usize>,
    geometry: Option<Geometry>,
}

/// How much of each link a page holds, so that one of a thousand links still opens quickly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) curve_points: usize,
    taps: usize,
    paths: usize,
}

impl Budget {
    pub(crate) fn for_links(links: usize) -> Self {
        let share = |total: usize, least, most| (total / links.max(1)).clamp(least, most);
        Self { curve_points: share(400_000, 200, 20_001), taps: share(10_000, 8, 300), paths: share(10_000, 8, 80) }
    }
}

impl LinkPage {
    pub(crate) fn named(name: &str, stem: &str) -> Self {
        Self { name: files::printable(name).into_owned(), stem: stem.to_owned(), ..Self::default() }
    }

    /// Adds the charts of the sides. `cause` is asked about a tap of the side of that index.
    pub(crate) fn with_channels(
        self,
        sides: &[Side],
        threshold_db: f64,
        whereabouts: Option<&Whereabouts>,
        budget: Budget,
        cause: impl Fn(usize, &analysis::Tap) -> Cause,
    ) -> Self {
        let mut taps = TapList::new(sides, budget.taps, cause);
        let charts =
            [charts::delay_profile(sides, &taps, threshold_db), charts::response(sides), charts::correlation(sides)];
        Self {
            transmitter: whereabouts.map_or(0, |whereabouts| whereabouts.link.transmitter),
            charts: charts.into_iter().flatten().collect(),
            geometry: whereabouts.map(|whereabouts| Geometry::new(whereabouts, &mut taps.listed, budget.paths)),
            strongest_tap: taps.strongest,
            taps: taps.listed,
            ..self
        }
    }

    /// Adds the paths alone, for a link that has no curves.
    pub(crate) fn with_paths(self, whereabouts: &Whereabouts, budget: Budget) -> Self {
        let geometry = Some(Geometry::new(whereabouts, &mut [], budget.paths));
        Self { transmitter: whereabouts.link.transmitter, geometry, ..self }
    }

    /// Every figure, whole.
    pub(crate) fn figures(&self, storeys: &[Backdrop]) -> impl Iterator<Item = Figure> {
        self.charts
            .iter()
            .cloned()
            .chain(self.geometry.as_ref().map(|geometry| geometry.figures(storeys)).into_iter().flatten())
    }

    pub(crate) fn thinned(&self, budget: Budget) -> Self {
        Self { charts: self.charts.iter().map(|chart| chart.thinned(budget.curve_points)).collect(), ..self.clone() }
    }
}
