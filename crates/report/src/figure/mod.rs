//! A figure as data. It is drawn twice: here for files, and by the page's script, which fits it to
//! the window and zooms it. Both take the places of names from [`labels`].

mod axis;
mod csv;
mod curve;
mod labels;
pub(crate) mod palette;
mod plane;
mod style;
mod svg;
mod text;

pub(crate) use axis::{Axis, extent};
pub(crate) use curve::Curve;
use labels::{Label, Marked};
pub(crate) use plane::Xy;
use serde::{Serialize, Serializer};
pub(crate) use style::{Dash, Marker, Style};

#[derive(Clone, Debug, Serialize)]
#[serde(remote = "Self")]
pub(crate) struct Figure {
    /// The stem of its files.
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) shape: Shape,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) colour_bar: Option<Axis>,
    /// From back to front.
    pub(crate) layers: Vec<Layer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shape {
    Chart,
    /// One scale on both axes.
    Plan,
    /// A plan without axes.
    Sketch,
}

/// Marks of one style. A layer with a name is in the legend.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Layer {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) name: String,
    pub(crate) style: Style,
    #[serde(flatten)]
    pub(crate) marks: Marks,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Marks {
    Curve(Curve),
    /// Polylines, which are closed if the style has a fill.
    #[serde(serialize_with = "short_lines")]
    Lines(Vec<Vec<Xy>>),
    Points(Vec<Mark>),
    /// Points on stalks that rise from the x axis.
    Stems(Vec<Mark>),
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Mark {
    #[serde(serialize_with = "short_point")]
    pub(crate) at: Xy,
    /// What it stands for, in the CSV file and under the pointer.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) name: String,
    /// Whether a plan has the name beside it, where there is room.
    #[serde(skip)]
    pub(crate) labelled: bool,
    /// Its place on the colour bar.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<f64>,
    /// The links that a click on it opens.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) links: Vec<usize>,
    /// The tap of the open link that it stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tap: Option<usize>,
}

impl Figure {
    pub(crate) fn new(id: impl Into<String>, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        let (id, title) = (id.into(), title.into());
        Self { id, title, caption: String::new(), shape: Shape::Chart, x, y, colour_bar: None, layers: Vec::new() }
    }

    pub(crate) fn captioned(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// Adds a layer in front, less what is not finite, unless that leaves nothing.
    pub(crate) fn add(&mut self, name: impl AsRef<str>, style: Style, mut marks: Marks) {
        let is_finite = |point: &Xy| point.iter().all(|value| value.is_finite());
        let has_any = match &mut marks {
            Marks::Curve(curve) => curve.points().any(|point| is_finite(&point)),
            Marks::Lines(lines) => {
                lines.retain(|line| line.len() > 1 && line.iter().all(is_finite));
                !lines.is_empty()
            }
            Marks::Points(marks) | Marks::Stems(marks) => {
                marks.retain(|mark| is_finite(&mark.at));
                !marks.is_empty()
            }
        };
        if has_any {
            self.layers.push(Layer { name: files::printable(name.as_ref()).into_owned(), style, marks });
        }
    }

    /// Adds a level line across the figure.
    pub(crate) fn add_level(&mut self, name: impl AsRef<str>, style: Style, y: f64) {
        self.add(name, style, Marks::Lines(vec![self.x.limits.unwrap_or(self.x.range).map(|x| [x, y]).to_vec()]));
    }

    /// The figure with at most so many points in each curve. What lies outside the first view goes first.
    pub(crate) fn thinned(&self, max_points: usize) -> Self {
        let mut figure = self.clone();
        for layer in &mut figure.layers {
            if let Marks::Curve(curve) = &mut layer.marks
                && curve.len() > max_points
            {
                *curve = curve.within(self.x.range).thinned(max_points);
                figure.x.limits = self.x.limits.and(Some(self.x.range));
            }
        }
        figure
    }

    /// The names on a plan. Marks in front have the first choice of place.
    fn labels(&self) -> Vec<Label> {
        let mut marks = Vec::new();
        for layer in self.layers.iter().rev().filter(|_| self.shape == Shape::Plan) {
            let (Marks::Points(points), Some((_, radius))) = (&layer.marks, layer.style.marker) else { continue };
            marks.extend(points.iter().map(|it| Marked { at: it.at, radius, name: it.labelled.then_some(&it.name) }));
        }
        labels::place(&marks, [self.x.range, self.y.range])
    }
}

/// Its fields and its labels.
impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Labelled<'a> {
            #[serde(flatten, with = "Figure")]
            figure: &'a Figure,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            labels: Vec<Label>,
        }
        Labelled { figure: self, labels: self.labels() }.serialize(serializer)
    }
}

impl Mark {
    pub(crate) fn new(at: Xy, name: impl AsRef<str>) -> Self {
        Self { at, name: files::printable(name.as_ref()).into_owned(), ..Self::default() }
    }

    pub(crate) fn labelled(at: Xy, name: impl AsRef<str>) -> Self {
        Self { labelled: true, ..Self::new(at, name) }
    }
}

/// To four decimals, which is finer than any figure shows and keeps the page small.
pub(crate) fn shortened(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

fn short_point<S: Serializer>(point: &Xy, serializer: S) -> Result<S::Ok, S::Error> {
    point.map(shortened).serialize(serializer)
}

fn short_lines<S: Serializer>(lines: &[Vec<Xy>], serializer: S) -> Result<S::Ok, S::Error> {
    let short = |line: &Vec<Xy>| line.iter().map(|point| point.map(shortened)).collect::<Vec<_>>();
    serializer.collect_seq(lines.iter().map(short))
}
