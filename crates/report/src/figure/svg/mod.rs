//! A figure as an SVG file, sized for one or two columns of a paper.

mod guides;
mod layout;
mod marks;
mod xml;

use std::fmt::{self, Display, Formatter};

use self::{
    layout::{COLUMN_WIDTH, Drawing},
    xml::Xml,
};
use super::{
    Figure, Shape,
    palette::{INK, WHITE},
    text::FONT_SIZE,
};

const COLUMN_MM: f64 = 90.0;

impl Figure {
    pub(crate) fn svg(&self) -> String {
        Drawing::of(self).to_string()
    }
}

impl Display for Drawing<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { figure, size: [width, height], .. } = *self;
        let [width_mm, height_mm] = self.size.map(|length| length * COLUMN_MM / COLUMN_WIDTH);
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width_mm:.1}mm" height="{height_mm:.1}mm" "#)?;
        write!(f, r#"style="max-width:100%" preserveAspectRatio="xMinYMin" "#)?;
        write!(f, r#"viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" "#)?;
        writeln!(f, r#"font-size="{FONT_SIZE}" fill="{INK}" role="img">"#)?;
        writeln!(f, "<title>{}</title><desc>{}</desc>", Xml(&figure.title), Xml(&figure.caption))?;
        writeln!(f, r#"<rect width="{width}" height="{height}" fill="{WHITE}"/>"#)?;
        let clip = Xml(&figure.id);
        writeln!(f, r#"<clipPath id="clip-{clip}"><rect {}/></clipPath>"#, self.frame_attributes())?;
        if figure.shape == Shape::Chart {
            self.grid(f)?;
        }
        writeln!(f, r#"<g stroke-linejoin="round">"#)?;
        figure.layers.iter().try_for_each(|layer| self.layer(f, layer))?;
        writeln!(f, "</g>")?;
        self.labels(f)?;
        if figure.shape != Shape::Sketch {
            self.axes(f)?;
        }
        self.legend.iter().try_for_each(|entry| entry.draw(f))?;
        figure.colour_bar.iter().try_for_each(|scale| self.colour_bar(f, scale))?;
        writeln!(f, "</svg>")
    }
}
