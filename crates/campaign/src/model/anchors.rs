//! Which element of an array is traced for the others.

use raytrace::{Path, Point, Vector};
use scenario::{Link, Scenario, Terminal};

/// Paths are moved no farther. Beyond it, too many of them begin or end on the way in a furnished room.
const REACH_M: f64 = 0.75;

/// For each transmitter and each receiver, the one that is traced in its place. It depends on its array alone.
pub(super) struct Anchors([Vec<usize>; 2]);

impl Anchors {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let [transmitting, receiving] = if scenario.moves_paths() { scenario.arrays() } else { Default::default() };
        Self([(transmitting, &scenario.transmitters), (receiving, &scenario.receivers)].map(|(arrays, terminals)| {
            let mut anchors = Vec::from_iter(0..arrays.last().map_or(0, |array| array.elements.end));
            for array in arrays {
                assign(scenario, terminals, &mut Vec::from_iter(array.elements.clone()), &mut anchors);
            }
            anchors
        }))
    }

    pub(super) fn of_transmitter(&self, transmitter: usize) -> usize {
        self.0[0].get(transmitter).copied().unwrap_or(transmitter)
    }

    /// The link whose paths and tail this one takes.
    pub(super) fn of(&self, scenario: &Scenario, link: Link) -> Link {
        let receiver = self.0[1].get(link.receiver).copied().unwrap_or(link.receiver);
        let anchor = Link { transmitter: self.of_transmitter(link.transmitter), receiver };
        if scenario.is_on_one_spot(anchor) { link } else { anchor }
    }
}

/// Gives some elements their middle one as the anchor, or halves them if they reach too far.
fn assign(scenario: &Scenario, terminals: &[Terminal], elements: &mut [usize], anchors: &mut [usize]) {
    let Some(middle) = middle_of(terminals, elements) else { return };
    let (anchor, offset) =
        (&terminals[middle], |element: usize| terminals[element].position - terminals[middle].position);
    let farthest = elements.iter().map(|&element| offset(element)).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    if let Some(outwards) = farthest.filter(|offset| offset.norm() > REACH_M) {
        elements.sort_by(|&a, &b| offset(a).dot(&outwards).total_cmp(&offset(b).dot(&outwards)));
        let (near, far) = elements.split_at_mut(elements.len() / 2);
        return [near, far].into_iter().for_each(|half| assign(scenario, terminals, half, anchors));
    }
    for &element in &*elements {
        // The rays of a tail are launched and gathered with one antenna.
        let Terminal { antenna, position, .. } = &terminals[element];
        if *antenna == anchor.antenna && scenario.scene.is_clear(anchor.position, *position) {
            anchors[element] = middle;
        }
    }
}

/// The mean of some elements' positions.
fn centre_of(terminals: &[Terminal], elements: &[usize]) -> Point {
    (elements.iter().map(|&element| terminals[element].position.coords).sum::<Vector>() / elements.len() as f64).into()
}

/// The element nearest to that, and the first of several.
pub(crate) fn middle_of(terminals: &[Terminal], elements: &[usize]) -> Option<usize> {
    let centre = centre_of(terminals, elements);
    elements
        .iter()
        .copied()
        .min_by_key(|&element| (((terminals[element].position - centre).norm() * 1e6).round() as u64, element))
}

/// The paths of an anchor at the ends of a link, in order of delay.
pub(super) fn moved(paths: &[Path], scenario: &Scenario, link: Link) -> Vec<Path> {
    let (from, to) = scenario.ends(link);
    let mut paths: Vec<Path> = paths.iter().filter_map(|path| path.moved([from.position, to.position])).collect();
    paths.sort_by(|a, b| a.length_m().total_cmp(&b.length_m()));
    paths
}
