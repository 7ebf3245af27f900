//! The data: lines, markers and their labels.

use std::fmt::{self, Formatter};

use super::{
    layout::Drawing,
    xml::{Xml, text},
};
use crate::figure::{
    Layer, Mark, Marks, Style, Xy,
    labels::Place,
    palette::{self, INK, WHITE},
};

/// No printer shows more of a curve.
const MAX_CURVE_POINTS: usize = 4000;

impl Drawing<'_> {
    pub(super) fn layer(&self, f: &mut Formatter<'_>, layer: &Layer) -> fmt::Result {
        let style = layer.style;
        match &layer.marks {
            Marks::Curve(curve) => {
                let points: Vec<_> = curve.within(self.x.range).thinned(MAX_CURVE_POINTS).points().collect();
                self.lines(f, points.split(|point| !point[1].is_finite()), style)
            }
            Marks::Lines(lines) => self.lines(f, lines, style),
            Marks::Points(marks) => self.markers(f, marks, style),
            Marks::Stems(marks) => {
                let stalks = marks.iter().map(|mark| [[mark.at[0], self.y.range[0]], mark.at]);
                self.lines(f, stalks, Style::line(style.colour, 0.6).faded(0.45))?;
                self.markers(f, marks, style)
            }
        }
    }

    fn lines(&self, f: &mut Formatter<'_>, lines: impl IntoIterator<Item: AsRef<[Xy]>>, style: Style) -> fmt::Result {
        write!(f, r#"<path clip-path="url(#clip-{})" {} d=""#, Xml(&self.figure.id), paint(style))?;
        for line in lines {
            for (index, &point) in line.as_ref().iter().enumerate() {
                let [x, y] = self.place(point);
                write!(f, "{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' })?;
            }
            f.write_str(if style.fill.is_some() { "Z" } else { "" })?;
        }
        writeln!(f, r#""/>"#)
    }

    fn shows(&self, mark: &Mark) -> bool {
        [self.x.fraction(mark.at[0]), self.y.fraction(mark.at[1])].iter().all(|share| (-1e-3..=1.001).contains(share))
    }

    fn markers(&self, f: &mut Formatter<'_>, marks: &[Mark], style: Style) -> fmt::Result {
        for mark in marks.iter().filter(|mark| self.shows(mark)) {
            let place = self.figure.colour_bar.as_ref().zip(mark.value).map(|(scale, value)| scale.fraction(value));
            let fill = place.map(|fraction| palette::shade(palette::shade_at(fraction))).or(style.fill);
            marker(f, self.place(mark.at), Style { fill, ..style })?;
        }
        Ok(())
    }

    /// Names the marks that have room for it at this scale.
    pub(super) fn labels(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let pixels_per_m = (self.frame[2] - self.frame[0]) / (self.x.range[1] - self.x.range[0]);
        for label in self.figure.labels() {
            let Some(Place([right, down], anchor)) = label.place_at(pixels_per_m) else { continue };
            let [x, y] = self.place(label.at);
            let at = [x + f64::from(right), y + f64::from(down)];
            // A white outline underneath keeps the name legible on walls and curves.
            write!(f, r#"<g stroke="{WHITE}" stroke-width="3" stroke-linejoin="round" opacity=".9">"#)?;
            text(f, at, anchor, &label.text)?;
            write!(f, r#"</g><g fill="{INK}">"#)?;
            text(f, at, anchor, &label.text)?;
            writeln!(f, "</g>")?;
        }
        Ok(())
    }
}

pub(super) fn marker(f: &mut Formatter<'_>, [x, y]: Xy, style: Style) -> fmt::Result {
    let Some((marker, radius)) = style.marker else { return Ok(()) };
    let paint = paint(Style { width: style.width / radius, ..style });
    writeln!(f, r#"<path transform="translate({x:.2} {y:.2})scale({radius})" d="{}" {paint}/>"#, marker.outline())
}

/// The attributes that give an element this style.
pub(super) fn paint(style: Style) -> String {
    let mut paint = style.fill.map_or_else(|| r#"fill="none""#.to_owned(), |fill| format!(r#"fill="{fill}""#));
    if style.width > 0.0 {
        paint += &format!(r#" stroke="{}" stroke-width="{:.2}""#, style.colour, style.width);
    }
    if let Some(dash) = style.dash {
        paint += &format!(r#" stroke-dasharray="{}""#, dash.pattern());
    }
    if let Some(opacity) = style.opacity {
        paint += &format!(r#" opacity="{opacity}""#);
    }
    paint
}
