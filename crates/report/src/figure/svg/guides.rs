//! What helps to read the marks: grid, axes, legend and colour bar.

use std::fmt::{self, Formatter};

use super::{
    layout::{Drawing, Entry, SWATCH_WIDTH, X_AXIS_HEIGHT},
    marks,
    xml::text,
};
use crate::figure::{
    Axis, Shape, Style, Xy,
    palette::{self, GRID, INK, SHADES},
    text::{abridged, text_width},
};

const TICK_LENGTH: f64 = 4.0;

impl Entry<'_> {
    pub(super) fn draw(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ([x, y], style) = (self.at, self.layer.style);
        if let Some((shape, radius)) = style.marker {
            marks::marker(f, [x + SWATCH_WIDTH / 2.0, y], Style { marker: Some((shape, radius.min(5.5))), ..style })?;
        } else if style.fill.is_some() {
            writeln!(
                f,
                r#"<path d="M{x:.1} {}h{SWATCH_WIDTH}v9h-{SWATCH_WIDTH}z" {}/>"#,
                y - 4.5,
                marks::paint(style)
            )?;
        } else {
            writeln!(f, r#"<path d="M{x:.1} {y}h{SWATCH_WIDTH}" {}/>"#, marks::paint(style))?;
        }
        text(f, [x + SWATCH_WIDTH + 4.0, y], "start", &abridged(&self.layer.name))
    }
}

/// Each tick's place between two ends with its label, at least `spacing` apart.
fn ticks(axis: &Axis, [from, to]: Xy, spacing: f64) -> Vec<(f64, String)> {
    let ticks = axis.ticks((to - from).abs() / spacing).into_iter();
    ticks.map(|(value, label)| (from + axis.fraction(value) * (to - from), label)).collect()
}

fn ticks_across(axis: &Axis, ends: Xy) -> Vec<(f64, String)> {
    let widest = axis.ticks(8.0).iter().map(|(_, label)| text_width(label)).fold(26.0, f64::max);
    ticks(axis, ends, widest + 18.0)
}

impl Drawing<'_> {
    fn y_ticks(&self) -> Vec<(f64, String)> {
        ticks(&self.y, [self.frame[3], self.frame[1]], if self.figure.shape == Shape::Chart { 26.0 } else { 40.0 })
    }

    pub(super) fn grid(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [left, top, right, bottom] = self.frame;
        write!(f, r#"<path stroke="{GRID}" d=""#)?;
        ticks_across(&self.x, [left, right]).iter().try_for_each(|(x, _)| write!(f, "M{x:.1} {top}V{bottom}"))?;
        self.y_ticks().iter().try_for_each(|(y, _)| write!(f, "M{left} {y:.1}H{right}"))?;
        writeln!(f, r#""/>"#)
    }

    pub(super) fn axes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [left, top, right, bottom] = self.frame;
        writeln!(f, r#"<rect {} fill="none" stroke="{INK}" stroke-width=".8"/>"#, self.frame_attributes())?;
        axis_below(f, &self.x, [left, right], bottom)?;
        for (y, label) in self.y_ticks() {
            writeln!(f, r#"<path d="M{left} {y:.1}h-{TICK_LENGTH}" stroke="{INK}" stroke-width=".8"/>"#)?;
            text(f, [left - TICK_LENGTH - 3.0, y], "end", &label)?;
        }
        write!(f, r#"<g transform="translate(10 {:.1}) rotate(-90)">"#, top.midpoint(bottom))?;
        text(f, [0.0, 0.0], "middle", &self.y.title())?;
        writeln!(f, "</g>")
    }

    pub(super) fn colour_bar(&self, f: &mut Formatter<'_>, scale: &Axis) -> fmt::Result {
        let [left, _, right, bottom] = self.frame;
        let (width, height) = ((right - left).min(336.0), 10.0);
        let (left, top) = (left.midpoint(right) - width / 2.0, bottom + X_AXIS_HEIGHT + 6.0);
        for index in 0..SHADES {
            // Each shade reaches to the right end, under the later ones, so that no seam shows.
            let from = width * index as f64 / SHADES as f64;
            let (x, rest, fill) = (left + from, width - from, palette::shade(index));
            write!(f, r#"<rect x="{x:.2}" y="{top}" width="{rest:.2}" height="{height}" fill="{fill}"/>"#)?;
        }
        axis_below(f, scale, [left, left + width], top + height)
    }
}

fn axis_below(f: &mut Formatter<'_>, axis: &Axis, ends: Xy, y: f64) -> fmt::Result {
    for (x, label) in ticks_across(axis, ends) {
        writeln!(f, r#"<path d="M{x:.1} {y}v{TICK_LENGTH}" stroke="{INK}" stroke-width=".8"/>"#)?;
        text(f, [x, y + 13.0], "middle", &label)?;
    }
    text(f, [ends[0].midpoint(ends[1]), y + 30.0], "middle", &axis.title())
}
