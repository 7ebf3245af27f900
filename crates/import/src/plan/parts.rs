//! What a plan is drawn with, and what it is found to hold.

use super::segment::Segment;
use crate::geometry::Point2;

/// A line of a drawing, or a chord of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// Where it runs.
    pub line: Segment,
    /// The centre of the arc whose chord it is.
    pub(super) centre: Option<Point2>,
    /// The width of a wide polyline, or zero.
    pub(super) width: f64,
    /// Whether it bounds a hatch or a solid fill, and is no line of its own.
    pub(super) bounds_fill: bool,
}

impl Stroke {
    pub(super) fn plain(line: Segment) -> Self {
        Self { line, centre: None, width: 0.0, bounds_fill: false }
    }

    /// The same in a unit of which there are `factor` to the present one.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        let line = Segment::new(self.line.from * factor, self.line.to * factor);
        Self { line, centre: self.centre.map(|centre| centre * factor), width: self.width * factor, ..self }
    }
}

/// How a wall's line lies in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Course {
    /// As it was drawn, with one line.
    Single,
    /// Midway between the wall's two faces.
    Middle,
    /// Along one face of a column, of whose width it stands for half.
    ColumnFace,
}

/// A straight piece of wall, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall {
    /// Its foot.
    pub line: Segment,
    /// The index of its layer.
    pub layer: usize,
    /// Its thickness as drawn, or zero if the drawing does not show it.
    pub thickness_m: f64,
    /// How its line lies in it.
    pub course: Course,
}

/// What fills an opening.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filling {
    /// A door that swings, slides or lifts.
    Door,
    /// A window, or a glazed door that is drawn like one.
    Window,
    /// Nothing: only the jambs are drawn.
    Nothing,
}

/// A door, a window or a doorway.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opening {
    /// Its foot, on the line of its wall.
    pub line: Segment,
    /// The index of its symbol's layer.
    pub layer: usize,
    /// What its symbol looks like.
    pub filling: Filling,
    /// The index of the wall that it is in or beside, if there is one.
    pub wall: Option<usize>,
    /// How it sits there.
    pub seat: Seat,
}

/// How an opening sits in its wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seat {
    /// The drawing breaks the wall for it.
    InGap,
    /// The wall is drawn through it.
    InWall,
    /// No wall runs through it.
    Alone,
}
