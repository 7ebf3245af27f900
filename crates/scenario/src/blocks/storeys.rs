//! The heights of the floors.

use crate::{context::Context, limits::MAX_STOREYS, source::Key, typed};

const DEFAULT_HEIGHT_M: f64 = 3.0;

/// The heights from floor to floor. The last one goes on upwards.
pub(crate) struct Storeys(Vec<f64>);

/// One storey.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(crate) floor_m: f64,
    pub(crate) height_m: f64,
}

impl Storeys {
    pub(crate) fn new(building: &typed::Building, cx: &mut Context) -> Self {
        let heights = building.height.iter().flat_map(|heights| &heights.0);
        Self(heights.filter_map(|&height| cx.length(&Key::top("building"), "height", Some(height))).collect())
    }

    pub(crate) fn level(&self, block: &Key, storey: usize, cx: &mut Context) -> Option<Level> {
        cx.within(block, "storey", Some(storey), 0..=MAX_STOREYS - 1)?;
        let height_m = |storey| self.0.get(storey).or(self.0.last()).copied().unwrap_or(DEFAULT_HEIGHT_M);
        Some(Level {
            floor_m: (0..storey).map(height_m).fold(0.0, |sum, height| sum + height),
            height_m: height_m(storey),
        })
    }
}
