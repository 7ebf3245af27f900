//! Whether an array's sweeps can be taken together, and what to say if not.

use std::{borrow::Cow, collections::BTreeMap};

use channel::Response;
use scenario::{Link, Scenario};

use crate::{
    Warning,
    array::Block,
    compare::{ComparedLink, sides::Observed},
    words::{count, ends, list},
};

/// A sounder's pulse is not divided out where it has less than this share of its mean power.
const FAINTEST_TEMPLATE: f64 = 1e-3;

/// The simulated and the measured response of each of the block's links, by its index.
pub(super) fn responses<'a>(
    scenario: &Scenario,
    block: &Block,
    (links, observed): (&'a [ComparedLink], &[Observed]),
    warnings: &mut Vec<Warning>,
) -> Option<BTreeMap<usize, [Cow<'a, Response>; 2]>> {
    let mut warn = |kind, message: String| {
        let message = format!("the array {} {message}", block.label());
        warnings.push(Warning { kind, file: scenario.path().display().to_string(), message });
    };
    if let Some((kind, fault)) = fault(scenario, block, (links, observed)) {
        warn(kind, format!("is compared only link by link, since {fault}"));
        return None;
    }
    let terminals = [&scenario.transmitters, &scenario.receivers];
    let unswept = (0..2).flat_map(|end| {
        let unswept =
            block.devices[end].elements.clone().filter(move |it| block.elements[end].binary_search(it).is_err());
        unswept.map(move |element| format!("`{}`", files::excerpt(&terminals[end][element].name)))
    });
    if let unswept @ [_, ..] = &Vec::from_iter(unswept)[..] {
        let rest = "both sides are taken without them, which widens the beam or raises its sidelobes";
        warn("array_gaps", format!("has no sweep for {} ({}); {rest}", count(unswept.len(), "element"), list(unswept)));
    }
    let sides = |&index: &usize| {
        let template = if let Observed::Sweep(measured) = observed[index] { measured.sweep.template() } else { None };
        (index, [&links[index].simulated, &links[index].measured].map(|side| equalised(&side.response, template)))
    };
    Some(block.links.values().map(sides).collect())
}

fn fault(
    scenario: &Scenario,
    block: &Block,
    (links, observed): (&[ComparedLink], &[Observed]),
) -> Option<(&'static str, String)> {
    let files = |is_odd: &dyn Fn(usize) -> bool| {
        let odd: Vec<String> =
            block.links.values().filter(|&&at| is_odd(at)).map(|&at| links[at].file.clone()).collect();
        (!odd.is_empty()).then(|| list(&odd))
    };
    let has_phase =
        |at: usize| matches!(observed[at], Observed::Sweep(it) if it.sweep.has_phase() && !it.sweep.is_profile());
    if let Some(files) = files(&|at| !has_phase(at)) {
        return Some((
            "array_phase",
            format!("there is no phase in {files}; directions and MIMO figures need a VNA's sweeps"),
        ));
    }
    if let Some(files) = files(&|at| !links[at].is_timing_known) {
        let remedy =
            "if all elements were swept on one clock, set `timing = \"known\"`, and give its delay in [system]";
        return Some(("array_timing", format!("the timing of {files} is unknown; {remedy}")));
    }
    let bands = Vec::from_iter(block.links.values().map(|&at| links[at].band));
    let usual = *bands.iter().take(64).max_by_key(|band| bands.iter().filter(|other| other == band).count())?;
    if let Some((files, odd)) = files(&|at| links[at].band != usual).zip(bands.iter().find(|&&band| band != usual)) {
        let remedy = "sweep every element on the same frequencies, or leave those out";
        return Some(("array_grids", format!("most of its sweeps have {usual}, but not {files} ({odd}); {remedy}")));
    }
    let lacking: Vec<String> =
        block.grid().filter(|link| !block.links.contains_key(link)).map(|link: Link| ends(scenario, link)).collect();
    lacking.first()?;
    let remedy = "add them, or leave out all the sweeps of one of their elements";
    Some(("array_gaps", format!("its matrix lacks the sweeps from {}; {remedy}", list(&lacking))))
}

/// The estimator looks for ideal pulses.
fn equalised<'a>(response: &'a Response, template: Option<&Response>) -> Cow<'a, Response> {
    let Some(template) = template else { return Cow::Borrowed(response) };
    let pairs = response.values().iter().zip(template.values());
    let values = pairs.map(|(value, pulse)| value * pulse.conj() / pulse.norm_sqr().max(FAINTEST_TEMPLATE));
    Cow::Owned(Response::new(response.band(), values.collect()))
}
