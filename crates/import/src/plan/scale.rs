//! Judges a plan's unit by the size of what it draws.

use super::{
    openings::symbols::swings,
    parts::Stroke,
    segment::{Segments, extent},
};

/// The units in which buildings are drawn, with the metres in each.
pub const UNITS: [(&str, f64); 5] = [("m", 1.0), ("cm", 0.01), ("mm", 0.001), ("in", 0.0254), ("ft", 0.3048)];

/// How many lines are measured.
const SAMPLES: usize = 200;

/// Sizes in the drawing's own unit.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// The longer side of the box round the walls.
    pub across: f64,
    /// The usual distance between the two faces of a wall, if most walls have two.
    pub thickness: Option<f64>,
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
        let (mut paired, mut whole) = (Vec::new(), 0.0);
        for line in lines.list.iter().step_by(walls.len().div_ceil(SAMPLES)) {
            // A face is longer than its wall is thick. One that is very much nearer is drawn twice.
            let range = (line.length() / 1000.0)..(line.length() / 2.0).min(across / 10.0);
            let hits = [1.0, -1.0].map(|side| lines.cast(line.middle(), line.left() * side, range.clone()));
            let nearest =
                hits.into_iter().flatten().filter(|&(at, _)| lines.list[at].sine(line) < 0.1).map(|hit| hit.1);
            paired.extend(nearest.min_by(f64::total_cmp).map(|distance| (distance, line.length())));
            whole += line.length();
        }
        let is_double = paired.iter().map(|&(_, length)| length).sum::<f64>() > 0.6 * whole;
        let door = median(swings(doors).map(|swing| (swing.tips[0] - swing.hinge).norm()).map(|it| (it, it)).collect());
        Some(Self { across, thickness: median(paired).filter(|_| is_double), door })
    }

    /// How unlike a building the plan is in a unit of so many metres: a sum of squared standard deviations.
    fn oddness(&self, metres: f64) -> f64 {
        // Each size, its usual value in metres, and the deviation of its logarithm.
        let sizes = [(Some(self.across), 20.0, 1.1), (self.thickness, 0.16, 0.6), (self.door, 0.85, 0.3)];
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
