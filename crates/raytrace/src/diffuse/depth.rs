//! How deep the exact paths go before the rays take over.

use super::{
    optics::TailOptics,
    ray::Caster,
    survey::{ORDERS, Survey},
};
use crate::{Limits, Point, Scene};

/// Paths are spent once this share of the power is left, or this share of what is scattered anyway.
const SPENT: f64 = 1e-5;
const SPENT_OF_SCATTERED: f64 = 3e-3;
/// Beams multiply about as the sheets near the transmitter to the power of the depth. The natural
/// logarithm of that may reach the first figure if it makes the result wholly exact, and otherwise the second.
const COST_FOR_ALL: f64 = 24.0;
const COST_FOR_PART: f64 = 22.0;
/// Few rays miss small things and far rooms, so paths go this deep whenever it is cheap.
const USUAL_DEPTH: usize = 8;
const USUAL_DEPTH_IF_SCATTERED: usize = 6;
const LEAST_DEPTH: usize = 3;

impl Limits {
    /// These limits, with `max_interactions` chosen for a transmitter at `from`: deep enough to leave
    /// the rays next to no unscattered power, if the beams can afford it. `optics` are the scene's.
    #[must_use]
    pub fn deepened_for(self, scene: &Scene, optics: &TailOptics, from: Point) -> Self {
        let survey = Survey::new(&Caster::new(scene), &optics.with_drawn(scene.stack_index()), from);
        let sheets = (survey.sheets_near as f64).max(2.0 * (scene.sheets().mirror_sheets as f64).sqrt()).max(6.0);
        let affordable = |cost: f64| ((cost / sheets.ln()) as usize).max(LEAST_DEPTH);
        let left_after = |depth: usize| survey.specular[depth..].iter().sum::<f64>();
        let enough = SPENT.max(SPENT_OF_SCATTERED * survey.scattered);
        let spent = (0..ORDERS).find(|&depth| left_after(depth) <= enough).unwrap_or(ORDERS);
        let usual = if enough > SPENT { USUAL_DEPTH_IF_SCATTERED } else { USUAL_DEPTH }.min(affordable(COST_FOR_PART));
        let is_within_reach = enough == SPENT && spent <= affordable(COST_FOR_ALL);
        let depth = if is_within_reach { spent.max(usual) } else { usual };
        // Whoever asks for deep diffraction gets it.
        let diffracted = Some(self.max_diffracted_interactions).filter(|&asked| asked < Self::MAX_INTERACTIONS);
        Self { max_interactions: depth.max(diffracted.unwrap_or(0)), ..self }
    }
}
