//! Validates transmitters and receivers, and gives each its antenna.

use std::collections::{HashMap, HashSet};

use raytrace::{Point, Vector};

use super::{
    antennas::Catalogue,
    positions,
    spot::{End, Spot},
    table::Listed,
};
use crate::{
    blocks::Storeys,
    context::Context,
    geometry::{SAME_M, cell},
    limits::MAX_LINKS,
    scenario::{Device, Terminal},
    source::Key,
    typed::{self, Either},
};

/// Faster than a satellite.
const MAX_SPEED_M_S: f64 = 1e4;

/// The transmitters and the receivers.
pub(super) struct Terminals {
    pub(super) ends: [Vec<Terminal>; 2],
    /// Which of them make arrays.
    pub(super) arrays: [Vec<Device>; 2],
    /// The table of each run of terminals, and how many it made.
    pub(super) origins: Vec<(Key, usize)>,
    /// The sweeps that CSV tables name.
    pub(super) listed: Vec<Listed>,
}

/// What one `[[transmitters]]` or `[[receivers]]` table expands to.
struct Group<'a> {
    end: End,
    key: Key,
    typed: &'a typed::Terminal,
    floor: Vector,
    spots: Vec<Spot>,
}

pub(super) fn terminals(
    document: &typed::Document,
    catalogue: &Catalogue,
    storeys: &Storeys,
    cx: &mut Context,
) -> Terminals {
    let (mut groups, mut listed, mut room) = (Vec::new(), Vec::new(), MAX_LINKS);
    for (end, list, tables) in
        [(End::Transmitter, "transmitters", &document.transmitters), (End::Receiver, "receivers", &document.receivers)]
    {
        let mut names = HashSet::new();
        for (key, typed) in Key::top(list).items(tables) {
            let level = storeys.level(&key, typed.storey.unwrap_or(0), cx);
            let floor = Vector::z() * level.map_or(0.0, |level| level.floor_m);
            let spots = positions::spots(&key, typed, end, room - names.len(), &mut listed, cx).unwrap_or_else(|| {
                // It keeps its name, so that a measurement that mentions it is not reported too.
                let name = typed.name.clone().filter(|_| names.len() < room);
                name.map(|name| Spot { name, position: Point::origin() }).into_iter().collect()
            });
            for spot in &spots {
                if !names.insert(spot.name.clone()) {
                    cx.mistake(&key.field("name"), format!("two {list} are named `{}`; rename one", spot.name));
                }
            }
            groups.push(Group { end, key, typed, floor, spots });
        }
        room /= names.len().max(1);
    }
    if document.transmitters.is_empty() && cx.is_clean() {
        let remedy = "add [[transmitters]] with a `name` and a `position`, or start from `feixe new`";
        cx.mistake(&Key::default(), format!("there is no transmitter; {remedy}"));
    }

    let mut terminals = Terminals { ends: Default::default(), arrays: Default::default(), origins: Vec::new(), listed };
    let (targets, mut occupied) = (targets(&groups), HashSet::new());
    for group in &groups {
        let Group { end, key, typed, floor, spots } = group;
        let uncertainty_m =
            cx.within(key, "position_uncertainty", typed.position_uncertainty, 0.0..=10.0).unwrap_or(0.0);
        let velocity_m_s = typed.velocity.map_or_else(Vector::zeros, |velocity| velocity.0.into());
        cx.within(key, "velocity", Some(velocity_m_s.norm()), 0.0..=MAX_SPEED_M_S);
        let mount = catalogue.mount(key, typed, cx);
        let target = target(group, &targets, cx);
        let before = terminals.ends[*end as usize].len();
        for spot in spots {
            let position = cx.point(key, spot.position + floor).unwrap_or_default();
            if *end == End::Transmitter {
                occupied.insert(cell(position, SAME_M));
            } else if (typed.route.is_some() || typed.grid.is_some()) && occupied.contains(&cell(position, SAME_M)) {
                cx.note(format!("the receiver `{}` is left out, since a transmitter is there", spot.name));
                continue;
            }
            let antenna = mount.as_ref().and_then(|mount| mount.aimed(key, target.map(|target| target - position), cx));
            let (name, antenna) = (spot.name.clone(), antenna.unwrap_or_default());
            if typed.array.is_some() {
                Device::enlist(&mut terminals.arrays[*end as usize], &name, terminals.ends[*end as usize].len());
            }
            terminals.ends[*end as usize].push(Terminal {
                name,
                position,
                antenna,
                position_uncertainty_m: uncertainty_m,
                gain_db: 0.0,
                shift_m: [0.0; 3],
                velocity_m_s,
            });
        }
        terminals.origins.push((key.clone(), terminals.ends[*end as usize].len() - before));
    }
    terminals
}

/// Applies `[corrections]` to the transmitters and the receivers.
pub(super) fn correct(typed: &typed::Corrections, ends: &mut [Vec<Terminal>; 2], cx: &mut Context) {
    let lists = [("transmitters", "transmitter", &typed.transmitters), ("receivers", "receiver", &typed.receivers)];
    for ((list, kind, corrections), terminals) in lists.into_iter().zip(ends) {
        for (name, correction) in corrections {
            let key = Key::top("corrections").field(list).field(name.clone());
            let Some(terminal) = terminals.iter_mut().find(|terminal| terminal.name == *name) else {
                cx.unknown::<()>(&key, kind, name, terminals.iter().map(|terminal| &terminal.name));
                continue;
            };
            terminal.gain_db = cx.within(&key, "gain_db", correction.gain_db, super::settings::GAIN_DB).unwrap_or(0.0);
            terminal.shift_m = correction.shift.map_or([0.0; 3], |shift| shift.0);
            let shifted = terminal.position + Vector::from(terminal.shift_m);
            terminal.position = cx.point(&key.field("shift"), shifted).unwrap_or_default();
        }
    }
}

/// The positions of the transmitters and of the receivers by name, if anything needs them.
fn targets<'a>(groups: &'a [Group]) -> [HashMap<&'a str, Point>; 2] {
    let mut targets = [HashMap::new(), HashMap::new()];
    if groups.iter().any(|group| matches!(group.typed.look_at, Some(Either::One(_)))) {
        for Group { end, typed, floor, spots, .. } in groups {
            let targets = &mut targets[*end as usize];
            targets.extend(spots.iter().map(|spot| (spot.name.as_str(), spot.position + floor)));
            // The name of an array stands for its middle.
            targets.extend(typed.name.as_deref().zip(typed.position.map(|position| Point::from(position.0) + floor)));
        }
    }
    targets
}

fn target(group: &Group, targets: &[HashMap<&str, Point>; 2], cx: &mut Context) -> Option<Point> {
    let key = || group.key.field("look_at");
    match group.typed.look_at.as_ref()? {
        Either::Many(point) => cx.point(&key(), Point::from(point.0) + group.floor),
        Either::One(name) => {
            let (same_end, other_end) = (&targets[group.end as usize], &targets[1 - group.end as usize]);
            other_end.get(name.as_str()).or_else(|| same_end.get(name.as_str())).copied().or_else(|| {
                let mut known: Vec<_> = targets.iter().flat_map(HashMap::keys).collect();
                known.sort();
                cx.unknown(&key(), "transmitter or receiver", name, known)
            })
        }
    }
}
