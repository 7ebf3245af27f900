//! Room for text: its width, and a free place for it beside a mark.

use super::Xy;

pub(super) const FONT_SIZE: f64 = 12.0;
const MAX_CHARACTERS: usize = 30;
/// From the rim of a mark to its name.
const GAP: f64 = 4.0;
/// Where a name is tried, in this order.
const SIDES: [[i32; 2]; 8] = [[0, -1], [1, 0], [0, 1], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];

/// Left, top, right and bottom.
pub(super) type Rectangle = [f64; 4];

/// The width in a sans-serif font, a little too large rather than too small.
pub(super) fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' | '|' => 0.34,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.92,
        'A'..='Z' | '&' => 0.74,
        '\u{2e80}'.. => 1.05,
        _ => 0.58,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// A name that is short enough for a figure.
pub(super) fn abridged(name: &str) -> String {
    abridged_to(name, MAX_CHARACTERS)
}

pub(super) fn abridged_to(name: &str, characters: usize) -> String {
    if name.chars().count() <= characters {
        return name.to_owned();
    }
    name.chars().take(characters - 1).chain(['…']).collect()
}

/// What marks and earlier names leave of a frame.
pub(super) struct FreeSpace {
    frame: Rectangle,
    /// Each with its radius.
    marks: Vec<(Xy, f64)>,
    names: Vec<Rectangle>,
}

impl FreeSpace {
    pub(super) fn new(frame: Rectangle, marks: Vec<(Xy, f64)>) -> Self {
        Self { frame, marks, names: Vec::new() }
    }

    /// A rectangle for the name of a mark. Where it can, it keeps as far from other marks as from its own, or it would
    /// pass for theirs.
    pub(super) fn take(&mut self, name: &str, [x, y]: Xy, radius: f64) -> Option<Rectangle> {
        let (width, height) = (text_width(name), FONT_SIZE);
        let places = SIDES.map(|side| {
            let left = x - width / 2.0 + f64::from(side[0]) * (radius + GAP + width / 2.0);
            let top = y - height / 2.0 + f64::from(side[1]) * (radius + GAP + height / 2.0);
            [left, top, left + width, top + height]
        });
        let first_free = |clearance| places.into_iter().find(|place| self.is_free(place, clearance));
        let place = first_free(0.99 * GAP).or_else(|| first_free(0.0))?;
        self.names.push(place);
        Some(place)
    }

    fn is_free(&self, a: &Rectangle, clearance: f64) -> bool {
        let around = |&([x, y], radius): &(Xy, f64)| {
            let reach = radius + clearance;
            [x - reach, y - reach, x + reach, y + reach]
        };
        let mut taken = self.marks.iter().map(around).chain(self.names.iter().copied());
        let frame = self.frame;
        let is_inside = a[0] >= frame[0] && a[1] >= frame[1] && a[2] <= frame[2] && a[3] <= frame[3];
        is_inside && !taken.any(|b| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Rectangle = [0.0, 0.0, 100.0, 100.0];

    #[test]
    fn a_name_moves_aside_or_is_left_out() {
        let left = FreeSpace::new(FRAME, Vec::new()).take("rx", [95.0, 50.0], 1.0).unwrap();
        assert!((left[2] - 90.0).abs() < 1e-9);
        assert_eq!(FreeSpace::new(FRAME, vec![([50.0, 50.0], 50.0)]).take("rx", [50.0, 50.0], 1.0), None);
    }

    #[test]
    fn a_name_comes_near_another_mark_only_if_it_must() {
        let marks = vec![([50.0, 50.0], 1.0), ([50.0, 30.0], 1.0)];
        let roomy = FreeSpace::new(FRAME, marks.clone()).take("rx", [50.0, 50.0], 1.0).unwrap();
        let cramped = FreeSpace::new([40.0, 0.0, 60.0, 55.0], marks).take("rx", [50.0, 50.0], 1.0).unwrap();
        assert_eq!((roomy[0].round(), cramped[3]), (55.0, 45.0));
    }
}
