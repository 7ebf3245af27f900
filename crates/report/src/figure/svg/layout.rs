//! Where a figure's frame and legend go.

use crate::figure::{
    Axis, Figure, Layer, Shape, Xy,
    plane::Rectangle,
    text::{abridged, text_width},
};

/// One column, in which the text comes out at 8 points.
pub(super) const COLUMN_WIDTH: f64 = 380.0;
const CHART_HEIGHT: f64 = 210.0;
const PLAN_HEIGHTS: [f64; 2] = [130.0, 520.0];
const RIGHT_MARGIN: f64 = 18.0;
pub(super) const X_AXIS_HEIGHT: f64 = 40.0;
const COLOUR_BAR_HEIGHT: f64 = 56.0;
pub(super) const SWATCH_WIDTH: f64 = 20.0;
const LEGEND_LINE: f64 = 17.0;

/// A figure laid out.
pub(super) struct Drawing<'a> {
    pub(super) figure: &'a Figure,
    pub(super) size: Xy,
    pub(super) frame: Rectangle,
    /// The figure's axes; a plan's are widened to one scale.
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) legend: Vec<Entry<'a>>,
}

impl<'a> Drawing<'a> {
    pub(super) fn of(figure: &'a Figure) -> Self {
        let is_chart = figure.shape == Shape::Chart;
        let width = if is_chart { COLUMN_WIDTH } else { 2.0 * COLUMN_WIDTH };
        let widest_tick = figure.y.ticks(8.0).iter().map(|(_, label)| text_width(label)).fold(20.0, f64::max);
        let has_axes = figure.shape != Shape::Sketch;
        let [left, right] = [if has_axes { widest_tick.ceil() + 32.0 } else { RIGHT_MARGIN }, width - RIGHT_MARGIN];
        let legend = legend(figure, left, right);
        let top = legend.last().map_or(10.0, |entry| entry.at[1] + 14.0);

        let (mut x, mut y, mut height) = (figure.x.clone(), figure.y.clone(), CHART_HEIGHT);
        if !is_chart {
            let [across, up] = [&x, &y].map(|axis| axis.range[1] - axis.range[0]);
            height = ((right - left) * up / across).clamp(PLAN_HEIGHTS[0], PLAN_HEIGHTS[1]).round();
            let metres_per_unit = (across / (right - left)).max(up / height);
            for (axis, length) in [(&mut x, right - left), (&mut y, height)] {
                let middle = axis.range[0].midpoint(axis.range[1]);
                axis.range = [-0.5, 0.5].map(|side| middle + side * length * metres_per_unit);
            }
        }
        let below = if has_axes { X_AXIS_HEIGHT } else { 10.0 };
        let below = below + figure.colour_bar.as_ref().map_or(0.0, |_| COLOUR_BAR_HEIGHT);
        Self { figure, size: [width, top + height + below], frame: [left, top, right, top + height], x, y, legend }
    }

    pub(super) fn place(&self, [x, y]: Xy) -> Xy {
        let [left, top, right, bottom] = self.frame;
        [left + self.x.fraction(x) * (right - left), bottom - self.y.fraction(y) * (bottom - top)]
    }

    pub(super) fn frame_attributes(&self) -> String {
        let [left, top, right, bottom] = self.frame;
        format!(r#"x="{left}" y="{top}" width="{}" height="{}""#, right - left, bottom - top)
    }
}

pub(super) struct Entry<'a> {
    pub(super) layer: &'a Layer,
    pub(super) at: Xy,
}

/// One entry for each name, from front to back, in as many lines as it takes.
fn legend(figure: &Figure, left: f64, right: f64) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut at = [left, 10.0];
    for layer in figure.layers.iter().rev().filter(|layer| !layer.name.is_empty()) {
        if entries.iter().any(|entry| entry.layer.name == layer.name) {
            continue;
        }
        let width = SWATCH_WIDTH + 4.0 + text_width(&abridged(&layer.name));
        if at[0] > left && at[0] + width > right {
            at = [left, at[1] + LEGEND_LINE];
        }
        entries.push(Entry { layer, at });
        at[0] += width + 10.0;
    }
    entries
}
