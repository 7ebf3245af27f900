//! What would close the gap between a model's delay spread and the measured one.

use analysis::quantile;
use scenario::{CLUTTER_LEVELS, Scenario};

use super::ComparedLink;
use crate::words::list;

/// Delay spreads that differ by this factor in the median are more than fading.
const GAP: f64 = 1.25;

/// `cut_off_share` is what the scenario's own limits leave out, if it matters.
pub(super) fn late_energy(scenario: &Scenario, links: &[ComparedLink], cut_off_share: Option<f64>) -> Option<String> {
    let ratios = links.iter().filter(|link| !link.agreement.too_noisy).filter_map(|link| {
        let pair = link.agreement.profile.rms_delay_spread_s?;
        Some(pair.simulated? / pair.measured?)
    });
    let ratio = quantile(ratios, 0.5).filter(|ratio| !(1.0 / GAP..=GAP).contains(ratio))?;
    let gap = 100.0 * (ratio - 1.0).abs();
    if ratio > 1.0 {
        let clutter = if scenario.scene.clutter().share > 0.0 { "Lower `clutter`, or look" } else { "Look" };
        return Some(format!(
            "The model has too much late energy: its delay spread is {gap:.0}% high. {clutter} for what lets power \
             out of the real rooms, such as windows, open doors or lighter walls."
        ));
    }
    let limits = cut_off_share.map(|share| {
        format!(
            "The limits in `[solver]` cut off about {:.0}% of the power: remove them, or set `remainder = true` there.",
            100.0 * share
        )
    });
    let solid: Vec<String> = scenario.solid_plasterboard().map(|name| format!("`{}`", files::excerpt(name))).collect();
    let hollow = (!solid.is_empty()).then(|| {
        format!("Solid plasterboard absorbs late echoes: if hollow, give {} `like = \"stud_partition\"`.", list(&solid))
    });
    let remedies: Vec<String> = [limits, hollow, Some(more_clutter(scenario))].into_iter().flatten().collect();
    Some(format!("The model lacks late energy: its delay spread is {gap:.0}% low. {}", remedies.join(" ")))
}

fn more_clutter(scenario: &Scenario) -> String {
    let share = scenario.scene.clutter().share;
    match CLUTTER_LEVELS.iter().find(|&&(_, level)| level > share) {
        _ if share == 0.0 => {
            "Furniture reflects too: add `clutter = \"furnished\"` at the top of the scenario.".to_owned()
        }
        Some((name, _)) => format!("Try `clutter = \"{name}\"`, or let `feixe calibrate` fit the share."),
        None => "Look for metal that keeps power in, such as coated glass, foil or a steel deck.".to_owned(),
    }
}
