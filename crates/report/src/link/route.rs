//! A path's way in few words, for a list of taps.

use campaign::PathRecord;
use raytrace::InteractionKind;

/// A longer way keeps its first steps and its last.
const MAX_STEPS: usize = 3;
const PARTS: [&str; 5] = ["wall", "floor", "ceiling", "door", "window"];
const COMPASS: [&str; 4] = ["north", "east", "south", "west"];

/// Such as "lab north wall → ceiling → through door": a room is named once for as long as the path stays with it.
pub(super) fn short_route(path: &PathRecord) -> String {
    match path.interactions.is_empty() {
        true => path.route(),
        false => shortened(path.interactions.iter().map(|it| (it.kind, it.surface.as_str())).collect()),
    }
}

fn shortened(mut steps: Vec<(InteractionKind, &str)>) -> String {
    let skipped = Some(steps.len().saturating_sub(MAX_STEPS)).filter(|&skipped| skipped > 0);
    skipped.inspect(|skipped| drop(steps.drain(MAX_STEPS - 1..MAX_STEPS - 1 + skipped)));
    let (mut words, mut last_room) = (Vec::new(), "");
    for (index, (kind, surface)) in steps.into_iter().enumerate() {
        words.extend(skipped.filter(|_| index == MAX_STEPS - 1).map(|skipped| format!("{skipped} more")));
        let (room, part) = split(surface);
        let name = if room == last_room { part } else { surface };
        last_room = room;
        words.push(match kind {
            InteractionKind::Transmission => format!("through {name}"),
            InteractionKind::Diffraction => format!("round {name}"),
            _ => name.to_owned(),
        });
    }
    words.join(" → ")
}

/// "office 2 north wall" is the "north wall" of "office 2". What is no part of a room has none.
fn split(surface: &str) -> (&str, &str) {
    let starts_with =
        |at: usize, words: &[&str]| surface[at + 1..].split(' ').next().is_some_and(|it| words.contains(&it));
    let gaps: Vec<usize> = surface.match_indices(' ').map(|(at, _)| at).collect();
    let Some(part) = gaps.iter().rposition(|&at| starts_with(at, &PARTS)) else { return ("", surface) };
    let at = gaps[part.checked_sub(1).filter(|&before| starts_with(gaps[before], &COMPASS)).unwrap_or(part)];
    let is_bare = COMPASS.contains(&&surface[..at]);
    if is_bare { ("", surface) } else { (&surface[..at], &surface[at + 1..]) }
}

#[cfg(test)]
mod tests {
    use InteractionKind::{Reflection, Transmission};

    use super::*;

    #[test]
    fn a_room_is_named_once_and_a_long_way_loses_its_middle() {
        let steps = [(Reflection, "north office 2 east wall"), (Reflection, "north office 2 ceiling")];
        let through = [(Transmission, "hall door 3")];
        assert_eq!(
            shortened([&steps[..], &through].concat()),
            "north office 2 east wall → ceiling → through hall door 3"
        );
        assert_eq!(shortened(steps.repeat(3)), "north office 2 east wall → ceiling → 3 more → ceiling");
        assert_eq!(shortened(vec![(Reflection, "north wall"), (Reflection, "north door")]), "north wall → north door");
    }
}
