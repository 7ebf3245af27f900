//! Maps as pictures.

use analysis::{Metric, quantile};
use campaign::{Coverage, Grid, Map};
use scenario::Scenario;

use crate::{
    figure::{
        Axis, Figure, Mark, Marks, Style, Xy,
        palette::{self, Colour, INK, SHADES, WHITE},
    },
    overview::slug,
    plan::{Site, TRANSMITTER},
    table::capitalised,
};

/// The colour bar leaves out this share of the points at each end, so that a few do not stretch it.
const OUTLIERS: f64 = 0.01;

/// One metric over the floor, with the plan and a colour bar.
#[derive(Clone, Debug)]
pub struct MapPicture(Figure);

/// What a cell shows.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Shade(usize),
    /// The correlation never falls to the level.
    BeyondBand,
    NoSignal,
}

impl MapPicture {
    /// A picture of each of the [`Coverage::metrics`], for one of its maps.
    pub fn all(scenario: &Scenario, coverage: &Coverage, map: &Map) -> Vec<Self> {
        let site = Site::of(scenario);
        coverage.metrics().map(|metric| Self(picture(&site, coverage, map, metric))).collect()
    }

    /// The metric's name as part of a file's, such as `rms_delay_spread`.
    pub fn name(&self) -> &str {
        &self.0.id
    }

    /// The picture as an SVG file.
    pub fn svg(&self) -> String {
        self.0.svg()
    }
}

fn picture(site: &Site, coverage: &Coverage, map: &Map, metric: Metric) -> Figure {
    let grid = &coverage.grid;
    let title = format!("{} at {}", capitalised(metric), height(grid.height_m));
    let caption =
        format!("{}, from {}; {}; points {} m apart.", coverage.name, map.transmitter, coverage.band, grid.spacing_m);
    let mut figure = site.blank(slug(metric), &title).captioned(caption);
    let [low, high] = [corner(grid, 0, 0), corner(grid, grid.columns, grid.rows)];
    let margin = 0.012 * (high[0] - low[0]).max(high[1] - low[1]);
    [figure.x.range, figure.y.range] = [0, 1].map(|axis| [low[axis] - margin, high[axis] + margin]);

    let values: Vec<_> = map.values(metric).map(|value| value.map(|value| metric.in_unit(value))).collect();
    let ends =
        [OUTLIERS, 1.0 - OUTLIERS].into_iter().filter_map(|share| quantile(values.iter().flatten().copied(), share));
    let label = format!("{}, {}", capitalised(metric), height(grid.height_m));
    let scale = match metric {
        Metric::CoherenceBandwidth(_) => Axis::logarithmic(label, metric.unit(), ends),
        _ => Axis::around(label, metric.unit(), ends),
    };
    let cell = |(value, power): (&Option<f64>, Option<f64>)| match (value, power) {
        (Some(value), _) => Cell::Shade(palette::shade_at(scale.fraction(*value))),
        (None, Some(_)) if matches!(metric, Metric::CoherenceBandwidth(_)) => Cell::BeyondBand,
        (None, _) => Cell::NoSignal,
    };
    let cells: Vec<_> = values.iter().zip(map.values(Metric::Power)).map(cell).collect();
    // Cells overlap their neighbours, or seams would show. Small ones have little to spare.
    let overlap = (150.0 / grid.columns.max(grid.rows) as f64).clamp(0.5, 1.5);
    let solid = |colour| Style::line(colour, overlap).filled(colour);
    figure.add("no signal", solid(Colour(0xd0d4d9)), runs(grid, &cells, Cell::NoSignal));
    figure.add("wider than the band", solid(Colour(0xfff7d6)), runs(grid, &cells, Cell::BeyondBand));
    for shade in 0..SHADES {
        figure.add("", solid(palette::shade(shade)), runs(grid, &cells, Cell::Shade(shade)));
    }
    figure.colour_bar = Some(scale);

    let storey = site.cut_at(grid.height_m);
    storey.draw_walls(&mut figure, Style::line(WHITE, 3.2));
    storey.draw_walls(&mut figure, Style::line(INK, 1.6));
    let [x, y, z] = map.position_m;
    let name = format!("transmitter, {}", height(z));
    figure.add(name, TRANSMITTER, Marks::Points(vec![Mark::labelled([x, y], &map.transmitter)]));
    figure
}

fn height(z_m: f64) -> String {
    format!("z = {} m", (z_m * 1e3).round() / 1e3)
}

/// The corner with the least x and y of the cell in a column and a row.
fn corner(grid: &Grid, column: usize, row: usize) -> Xy {
    [(0, column), (1, row)].map(|(axis, index)| grid.first_m[axis] + (index as f64 - 0.5) * grid.spacing_m)
}

/// A rectangle for each unbroken run of such cells in a row.
fn runs(grid: &Grid, cells: &[Cell], wanted: Cell) -> Marks {
    let mut rectangles = Vec::new();
    for (row, cells) in cells.chunks(grid.columns).enumerate() {
        let mut column = 0;
        for run in cells.chunk_by(|a, b| a == b) {
            let ([left, bottom], [right, top]) = (corner(grid, column, row), corner(grid, column + run.len(), row + 1));
            if run[0] == wanted {
                rectangles.push(vec![[left, bottom], [right, bottom], [right, top], [left, top]]);
            }
            column += run.len();
        }
    }
    Marks::Lines(rectangles)
}
