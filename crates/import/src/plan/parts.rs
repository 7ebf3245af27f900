//! What a plan is drawn with, and what it is found to hold.

use super::segment::Segment;
use crate::geometry::Point2;

/// A line of a drawing, or a chord of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// Where it runs.
    pub line: Segment,
    /// The point of the curve midway between the ends of this chord.
    pub(super) apex: Option<Point2>,
    /// The width of a wide polyline, or zero.
    pub(super) width: f64,
    pub(super) ink: Ink,
    /// What the name of its block says that it is part of.
    pub(super) depicts: Option<Filling>,
}

/// How a stroke is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ink {
    Solid,
    /// With dashes that the rest of its layer lacks, as for what lies above the cut.
    Dashed,
    /// It bounds a hatch or a solid fill, and is no line of its own.
    Fill,
}

impl Stroke {
    pub(super) fn plain(line: Segment) -> Self {
        Self { line, apex: None, width: 0.0, ink: Ink::Solid, depicts: None }
    }

    /// The same in a unit of which there are `factor` to the present one.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        let line = Segment::new(self.line.from * factor, self.line.to * factor);
        Self { line, apex: self.apex.map(|apex| apex * factor), width: self.width * factor, ..self }
    }

    /// Chords that stray no further than `tolerance` from its curve, which is taken for a parabola.
    pub(super) fn refined(self, tolerance: f64) -> impl Iterator<Item = Self> {
        const MAX_CHORDS: f64 = 32.0;
        let Segment { from, to } = self.line;
        let apex = self.apex.unwrap_or(self.line.middle());
        let count = (self.line.across(apex).abs() / tolerance).sqrt().ceil().clamp(1.0, MAX_CHORDS);
        let point = move |step: u32| {
            let share = f64::from(step) / count;
            from.lerp(&to, share) + (apex - self.line.middle()) * 4.0 * share * (1.0 - share)
        };
        (0..count as u32).map(move |step| Self { line: Segment::new(point(step), point(step + 1)), apex: None, ..self })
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
