//! What a comparison shows, in plain sentences.

use analysis::Metric;
use scenario::Scenario;

use super::{ComparedLink, Summary, advice};
use crate::words::{count, list, way_through};

/// A smaller bias is not worth setting apart from the scatter.
const NOTABLE_BIAS_DB: f64 = 1.0;

pub(super) fn of_campaign(
    scenario: &Scenario,
    summary: &Summary,
    links: &[ComparedLink],
    cut_off_share: Option<f64>,
) -> Vec<String> {
    let named = |test: fn(&ComparedLink) -> bool| {
        let names: Vec<String> = links.iter().filter(|link| test(link)).map(ComparedLink::name).collect();
        (!names.is_empty()).then(|| list(&names))
    };
    let mut sentences = vec![
        power(summary),
        delays(summary),
        named(|link| link.agreement.too_noisy)
            .map(|names| format!("Too noisy to judge, and left out of the errors and the tolerances: {names}.")),
        named(|link| link.is_unreached() && !link.agreement.too_noisy)
            .map(|names| format!("No path reaches {names}, where a signal was measured; {}.", way_through(scenario))),
        named(|link| link.measured.metrics.estimated).map(|names| {
            format!("No phase was measured on {names}, so all but the power is estimated, alike on both sides.")
        }),
        named(|link| !link.is_level_known).map(|names| format!("The level is unknown, and not judged, on {names}.")),
        named(|link| link.has_sweep && !link.is_timing_known).map(|names| {
            format!(
                "The timing is unknown on {names}: each profile is laid on the model's, and its mean delay not judged."
            )
        }),
        positions(links),
        summary.offset.as_ref().map(|offset| offset.text.clone()),
        advice::late_energy(scenario, links, cut_off_share),
    ];
    sentences.extend(summary.reflectors.iter().map(|reflector| Some(reflector.text.clone())));
    sentences.extend(summary.tolerances.iter().map(|check| Some(check.text.clone())));
    sentences.into_iter().flatten().collect()
}

pub(super) fn of_files(summary: &Summary) -> Vec<String> {
    let power = summary.profile.power_db.map(|errors| match errors.bias {
        bias if bias.abs() < 0.05 => "The two sweeps have the same power.".to_owned(),
        bias => format!("The first sweep is {:.1} dB {}.", bias.abs(), if bias > 0.0 { "stronger" } else { "weaker" }),
    });
    let noisy = (summary.judged == 0).then(|| "One of the sweeps is too noisy to judge by.".to_owned());
    [power, delays(summary), noisy, summary.offset.as_ref().map(|offset| offset.text.clone())]
        .into_iter()
        .flatten()
        .collect()
}

fn power(summary: &Summary) -> Option<String> {
    let errors = summary.profile.power_db?;
    let bias = match errors.bias {
        bias if bias.abs() < 0.05 => "right".to_owned(),
        bias => format!("{:.1} dB too {}", bias.abs(), if bias > 0.0 { "high" } else { "low" }),
    };
    Some(match errors.links {
        1 => format!("The model's power is {bias}."),
        links if errors.bias.abs() >= NOTABLE_BIAS_DB => format!(
            "Over {links} links the model's power is {bias} on average, with an RMSE of {:.1} dB, or {:.1} dB without \
             that bias.",
            errors.rmse,
            errors.scatter()
        ),
        links => {
            format!("Over {links} links the model's power is {bias} on average, with an RMSE of {:.1} dB.", errors.rmse)
        }
    })
}

fn delays(summary: &Summary) -> Option<String> {
    let shared = format!("have {:.0}% of their power in common", 100.0 * summary.similarity?);
    Some(match summary.profile.rms_delay_spread_s.and_then(|errors| Some((errors.median_relative?, errors.links))) {
        Some((error, links)) => {
            let median = if links > 1 { " in the median" } else { "" };
            format!("The delay spreads differ by {:.0}%{median}, and the delay profiles {shared}.", 100.0 * error)
        }
        None => format!("The delay profiles {shared}."),
    })
}

fn positions(links: &[ComparedLink]) -> Option<String> {
    let inside = |metric| {
        let judged = links.iter().filter(|link| !link.agreement.too_noisy);
        let is_inside = |link: &ComparedLink| {
            let range = link.profile_position_range.as_ref()?.get(metric)?;
            Some(range.contains(link.agreement.profile.get(metric)?.measured?))
        };
        let known: Vec<bool> = judged.filter_map(is_inside).collect();
        let inside = known.iter().filter(|&&inside| inside).count();
        (!known.is_empty()).then(|| format!("{inside} of {}", count(known.len(), "link")))
    };
    let parts = [(Metric::Power, "power"), (Metric::RmsDelaySpread, "delay spread")]
        .map(|(metric, name)| Some(format!("for the measured {name} on {}", inside(metric)?)));
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| format!("The uncertain positions alone can account {}.", parts.join(", and ")))
}
