//! Judges a plan's unit by the size of what it draws.

use super::{
    openings::symbols::swings,
    parts::Stroke,
    segment::{Segments, extent},
    walls::network::PLASTER_M,
};

/// The units in which buildings are drawn, with the metres in each.
pub const UNITS: [(&str, f64); 5] = [("m", 1.0), ("cm", 0.01), ("mm", 0.001), ("in", 0.0254), ("ft", 0.3048)];

/// How many lines are measured.
const SAMPLES: usize = 200;

/// Sizes in the drawing's own unit.
#[derive(Clone, Debug)]
pub struct Sizes {
    /// The longer side of the box round the walls.
    pub across: f64,
    /// For some faces, their length and how far the next few parallel lines are, rising. Empty if most walls have one.
    faces: Vec<(f64, Vec<f64>)>,
    /// The usual radius of a door's swing.
    door: Option<f64>,
}

impl Sizes {
    /// Of the strokes of walls and of doors. `None` if the walls have no size.
    pub fn of(walls: &[Stroke], doors: &[Stroke]) -> Option<Self> {
        let [low, high] = extent(walls.iter().flat_map(|stroke| stroke.line.ends()));
        let across =
            Some((high - low).max()).filter(|across| across.is_normal() && *across > 0.0 && *across < 1e100)?;
        let lines = Segments::new(walls.iter().map(|stroke| stroke.line));
        let (lines, mut paired, mut whole) = (&lines, Vec::new(), 0.0);
        for line in lines.list.iter().step_by(walls.len().div_ceil(SAMPLES)) {
            // A face is longer than its wall is thick. One that is very much nearer is drawn twice.
            let range = (line.length() / 1000.0)..(line.length() / 2.0).min(across / 10.0);
            let beyond = |side: f64| {
                let next = move |from: f64| lines.cast(line.middle(), line.left() * side, from..range.end);
                let hits = std::iter::successors(next(range.start), move |&(_, distance)| next(distance + range.start));
                hits.take(3).take_while(|&(at, _)| lines.list[at].sine(line) < 0.1).map(|(_, distance)| distance)
            };
            let mut distances: Vec<f64> = beyond(1.0).chain(beyond(-1.0)).collect();
            distances.sort_by(f64::total_cmp);
            if !distances.is_empty() {
                paired.push((line.length(), distances));
            }
            whole += line.length();
        }
        let is_double = paired.iter().map(|(length, _)| length).sum::<f64>() > 0.6 * whole;
        let door = median(swings(doors).iter().map(|swing| (swing.radius(), swing.radius())).collect());
        Some(Self { across, faces: if is_double { paired } else { Vec::new() }, door })
    }

    /// Whether most walls have two faces.
    pub(super) fn is_double(&self) -> bool {
        !self.faces.is_empty()
    }

    /// The usual distance between the two faces of a wall. Which lines are only plaster depends on the unit.
    fn thickness(&self, metres: f64) -> Option<f64> {
        let to_other_face = |(length, distances): &(f64, Vec<f64>)| {
            (distances.iter().copied().find(|distance| distance * metres > PLASTER_M).unwrap_or(distances[0]), *length)
        };
        median(self.faces.iter().map(to_other_face).collect())
    }

    /// How unlike a building the plan is in a unit of so many metres: a sum of squared standard deviations.
    fn oddness(&self, metres: f64) -> f64 {
        // Each size, its usual value in metres, and the deviation of its logarithm.
        let across = (Some(self.across), 15.0, if self.across * metres < 15.0 { 0.6 } else { 1.2 });
        let sizes = [across, (self.thickness(metres), 0.17, 0.65), (self.door, 0.85, 0.3)];
        let deviations =
            sizes.into_iter().filter_map(|(size, usual_m, spread)| Some((size? * metres / usual_m).ln() / spread));
        // One size that is no wall's or door's after all must not outweigh the others.
        deviations.map(|deviation| deviation.powi(2).min(4.0 * deviation.abs())).sum()
    }

    /// The name of the unit in which the plan is most like a building, and the metres in it.
    pub fn likely_unit(&self) -> (&'static str, f64) {
        UNITS.into_iter().min_by(|a, b| self.oddness(a.1).total_cmp(&self.oddness(b.1))).unwrap_or(UNITS[0])
    }

    /// Whether the plan is smaller than a room in a unit of so many metres.
    pub fn is_tiny(&self, metres: f64) -> bool {
        self.across * metres < 2.0
    }

    /// Whether a unit of so many metres is hard to believe.
    pub fn doubts(&self, metres: f64) -> bool {
        self.is_tiny(metres) || self.oddness(metres) > self.oddness(self.likely_unit().1) + 10.0
    }
}

/// The weighted median of pairs of a value and a weight.
fn median(mut values: Vec<(f64, f64)>) -> Option<f64> {
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = values.iter().map(|&(_, weight)| weight).sum::<f64>() / 2.0;
    let middle = values.into_iter().find(|&(_, weight)| {
        left -= weight;
        left < 0.0
    });
    middle.map(|(value, _)| value)
}
