//! Where the names on a plan stand, at every scale.
//!
//! This is the only place that decides it. Files and the page's script both look their scale up in the result, so a
//! name keeps clear of marks and of other names however the window is sized or zoomed.

use std::f64::consts::SQRT_2;

use serde::Serialize;

use super::{
    plane::Xy,
    text::{FONT_SIZE, abridged, text_width},
};

/// How far a marker reaches, in its radii, and the pixels from there to its name.
const RIM: f64 = 1.3;
const GAP: f64 = 4.0;
/// Where a name is tried, in this order, with y down.
const SIDES: [[i8; 2]; 8] = [[0, -1], [1, 0], [0, 1], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
/// No frame is smaller, in pixels.
const LEAST_FRAME: Xy = [200.0, 120.0];
/// Names are placed anew each time the scale has grown by √2, so many times. The last places hold from there on.
const STEPS: i32 = 18;

/// A marker on the plan, which names keep off.
pub(super) struct Marked<'a> {
    pub(super) at: Xy,
    pub(super) radius: f64,
    pub(super) name: Option<&'a str>,
}

/// The name of the mark `at` a point.
#[derive(Debug, Serialize)]
pub(super) struct Label {
    pub(super) text: String,
    pub(super) at: Xy,
    /// Each holds from its scale in pixels per metre up to the next one's. `None` is where there is no room.
    places: Vec<(f32, Option<Place>)>,
}

/// The pixels from the mark to the text's anchor at its middle height, and which anchor that is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Place(pub(super) [f32; 2], pub(super) &'static str);

/// A rectangle that moves with a point of the plan, but keeps its size in pixels.
#[derive(Clone, Copy)]
struct Pinned {
    /// In metres from the middle of the plan, with y down.
    pin: Xy,
    /// The pixels from the pin to its middle, and from there to its sides.
    offset: Xy,
    half: Xy,
}

/// Names the marks in their order, while there is room in a frame that shows at least `ranges` of x and y.
pub(super) fn place(marks: &[Marked], ranges: [Xy; 2]) -> Vec<Label> {
    let ([x, y], size) = (ranges.map(|[low, high]| low.midpoint(high)), ranges.map(|[low, high]| high - low));
    let pinned = |mark: &Marked, clearance: f64| {
        let pin = [mark.at[0] - x, y - mark.at[1]];
        Pinned { pin, offset: [0.0; 2], half: [RIM * mark.radius + clearance; 2] }
    };
    // Where it can, a name keeps as far from other marks as from its own, or it would pass for theirs.
    let obstacles =
        [0.99 * GAP, 0.0].map(|clearance| marks.iter().map(|mark| pinned(mark, clearance)).collect::<Vec<_>>());
    let label = |name, at| Label { text: abridged(name), at, places: Vec::new() };
    let mut labels: Vec<_> = marks.iter().filter_map(|it| Some((label(it.name?, it.at), pinned(it, GAP)))).collect();

    let least_scale = (LEAST_FRAME[0] / size[0]).min(LEAST_FRAME[1] / size[1]);
    for step in 0..STEPS {
        let low = least_scale * SQRT_2.powi(step);
        let (scales, mut names) = ([low, low * if step + 1 < STEPS { SQRT_2 } else { 1e6 }], Vec::new());
        for (label, around) in &mut labels {
            let half = [text_width(&label.text) / 2.0, FONT_SIZE / 2.0 + 1.0];
            let free_of = |marks: &Vec<Pinned>| {
                let mut beside = SIDES.into_iter().map(|side| (side, around.beside(side, half)));
                beside.find(|(_, name)| {
                    name.stays_inside(size, scales)
                        && !marks.iter().chain(&names).any(|other| name.meets(other, scales))
                })
            };
            let found = obstacles.iter().find_map(free_of);
            names.extend(found.map(|(_, name)| name));
            let place = found.map(|(side, name)| name.anchored(side));
            if label.places.last().map(|&(_, last)| last) != Some(place) {
                label.places.push((if step == 0 { 0.0 } else { low as f32 }, place));
            }
        }
    }
    labels.into_iter().map(|(label, _)| label).collect()
}

impl Label {
    pub(super) fn place_at(&self, pixels_per_m: f64) -> Option<Place> {
        self.places.iter().rfind(|&&(from, _)| f64::from(from) <= pixels_per_m)?.1
    }
}

impl Pinned {
    fn beside(&self, side: [i8; 2], half: Xy) -> Self {
        Self { pin: self.pin, offset: [0, 1].map(|axis| f64::from(side[axis]) * (self.half[axis] + half[axis])), half }
    }

    /// Text is anchored at the end that faces its mark, since its true width depends on the reader's fonts.
    fn anchored(&self, [across, _]: [i8; 2]) -> Place {
        let x = self.offset[0] - f64::from(across) * self.half[0];
        let anchor = ["end", "middle", "start"][(across + 1) as usize];
        Place([x, self.offset[1]].map(|pixels| (pixels * 10.0).round() as f32 / 10.0), anchor)
    }

    /// Whether the two overlap at any scale between these.
    fn meets(&self, other: &Self, [mut low, mut high]: Xy) -> bool {
        for axis in 0..2 {
            let (metres, pixels) = (self.pin[axis] - other.pin[axis], self.offset[axis] - other.offset[axis]);
            let reach = self.half[axis] + other.half[axis];
            if metres != 0.0 {
                let [one, another] = [-reach, reach].map(|end| (end - pixels) / metres);
                (low, high) = (low.max(one.min(another)), high.min(one.max(another)));
            } else if pixels.abs() >= reach {
                return false;
            }
        }
        low < high
    }

    /// Whether a frame round a plan of this size holds it, at every scale between these.
    fn stays_inside(&self, size: Xy, [low, high]: Xy) -> bool {
        (0..2).all(|axis| {
            // The room is least at an end, or where the plan outgrows the least frame.
            [low, high, (LEAST_FRAME[axis] / size[axis]).max(low).min(high)].into_iter().all(|scale| {
                let frame = (size[axis] * scale).max(LEAST_FRAME[axis]);
                (self.pin[axis] * scale + self.offset[axis]).abs() + self.half[axis] <= frame / 2.0
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FLOOR: [Xy; 2] = [[0.0, 10.0], [0.0, 6.0]];

    fn named(at: Xy) -> Marked<'static> {
        Marked { at, radius: 4.0, name: Some("desk") }
    }

    #[test]
    fn a_name_stands_above_unless_the_frame_or_a_mark_is_in_the_way() {
        let labels = place(&[named([5.0, 3.0]), named([5.0, 3.5]), named([9.9, 5.7])], FLOOR);
        let at = |scale| labels.iter().map(|label| label.place_at(scale).unwrap()).collect::<Vec<_>>();
        let [above, left, right] = [([0.0, -16.2], "middle"), ([-9.2, 0.0], "end"), ([9.2, 0.0], "start")]
            .map(|(offset, anchor)| Place(offset, anchor));
        assert_eq!((at(45.0), at(400.0)), (vec![right, above, left], vec![above; 3]));
    }

    #[test]
    fn at_no_scale_does_a_name_lie_on_a_mark_or_another_name() {
        let scattered = |index: i32| [0.618_034, 0.754_878].map(|step| 1.0 + 4.0 * (f64::from(index) * step).fract());
        let marks: Vec<_> = (0..40).map(|index| named(scattered(index))).collect();
        let labels = place(&marks, FLOOR);
        let mut shown = Vec::new();
        for scale in (0..120).map(|step| 20.0 * 1.04f64.powi(step)) {
            let mut taken: Vec<_> =
                marks.iter().map(|it| ([it.at[0] * scale, -it.at[1] * scale], [4.0, 4.0])).collect();
            for label in &labels {
                let Some(Place([x, y], anchor)) = label.place_at(scale) else { continue };
                let half = [text_width("desk") / 2.0, FONT_SIZE / 2.0];
                let shift = half[0] * (f64::from(anchor == "start") - f64::from(anchor == "end"));
                let middle = [label.at[0] * scale + f64::from(x) + shift, -label.at[1] * scale + f64::from(y)];
                let is_apart = |(at, size): &(Xy, Xy)| (0..2).any(|i| (at[i] - middle[i]).abs() >= size[i] + half[i]);
                assert!(taken.iter().all(is_apart), "at {scale} pixels per metre");
                taken.push((middle, half));
            }
            shown.push(taken.len() - marks.len());
        }
        assert!(shown[0] < 20 && shown[119] == 40, "{shown:?}");
    }
}
