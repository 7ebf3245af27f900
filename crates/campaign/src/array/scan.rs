//! Where an array's echoes come from.

use analysis::{AngleDelayMap, ArrayEcho, ArrayLayout, ArrayScan, ChannelMatrix, ScanError};
use channel::Response;
use raytrace::Point;
use scenario::{Link, Scenario};
use serde::Serialize;

use super::block::{Block, terminals};
use crate::{Warning, model::middle_of};

/// Later and weaker echoes are the dense tail, which a list does not describe.
const MOST_ECHOES: usize = 60;

/// An end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    /// Its directions are those of departure.
    Transmitter,
    /// Its directions are those of arrival.
    Receiver,
}

/// The echoes between an array and one antenna.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scan {
    /// Which end the array is.
    pub end: End,
    /// The antenna at the other end: of an array, the middle element.
    pub other: String,
    /// Where that is.
    pub other_m: [f64; 3],
    /// The array's shape, and what that leaves ambiguous.
    #[serde(flatten)]
    pub layout: ArrayLayout,
    /// The 60 strongest echoes within the threshold, in order of delay.
    pub echoes: Vec<ArrayEcho>,
    /// The power over angle and delay.
    #[serde(skip)]
    pub map: AngleDelayMap,
}

/// One array of a block, and the antenna at the other end that it looks at.
pub(crate) struct Viewpoint<'a> {
    scenario: &'a Scenario,
    block: &'a Block,
    end: usize,
    /// The place of that antenna among the elements of its end.
    other: usize,
    /// From that antenna to the array's middle element.
    pub(crate) middle: Link,
}

impl<'a> Viewpoint<'a> {
    /// One for each end that has several elements, the receiver first.
    fn all(scenario: &'a Scenario, block: &'a Block) -> impl Iterator<Item = Self> {
        [1, 0].into_iter().filter(|&end| block.elements[end].len() > 1).filter_map(move |end| {
            let middle = |end: usize| middle_of(terminals(scenario, end), &block.elements[end]);
            let middles = [middle(0)?, middle(1)?];
            let other = block.elements[1 - end].binary_search(&middles[1 - end]).ok()?;
            Some(Self { scenario, block, end, other, middle: Link { transmitter: middles[0], receiver: middles[1] } })
        })
    }

    pub(crate) fn end(&self) -> End {
        [End::Transmitter, End::Receiver][self.end]
    }

    /// Where the array's middle element is, and the antenna at the other end.
    pub(crate) fn positions(&self) -> [Point; 2] {
        let (from, to) = self.scenario.ends(self.middle);
        if self.end == 0 { [from.position, to.position] } else { [to.position, from.position] }
    }

    /// `delay_s` is what the responses add to the paths' own delays.
    pub(crate) fn steer(&self, matrix: &ChannelMatrix, delay_s: f64) -> Result<ArrayScan, ScanError> {
        let elements = &self.block.elements[self.end];
        let positions: Vec<_> =
            elements.iter().map(|&it| terminals(self.scenario, self.end)[it].position.into()).collect();
        let response = |own| if self.end == 0 { matrix.get(self.other, own) } else { matrix.get(own, self.other) };
        let responses: Vec<&Response> = (0..elements.len()).map(response).collect();
        ArrayScan::new(&positions, &responses, self.positions()[1].into(), delay_s)
    }

    /// With what its echoes leave of `steered`.
    pub(crate) fn scan(&self, steered: &ArrayScan, threshold_db: f64, span_s: [f64; 2]) -> (Scan, ArrayScan) {
        let ((echoes, rest), map) =
            rayon::join(|| steered.echoes_and_rest(threshold_db, MOST_ECHOES), || steered.map(span_s));
        let other = &terminals(self.scenario, 1 - self.end)[self.block.elements[1 - self.end][self.other]];
        let (end, layout) = (self.end(), steered.layout().clone());
        (Scan { end, other: other.name.clone(), other_m: other.position.into(), layout, echoes, map }, rest)
    }
}

/// What `scan` makes of each array of a block. One that cannot tell directions gets a warning.
pub(crate) fn scans<T>(
    scenario: &Scenario,
    block: &Block,
    warnings: &mut Vec<Warning>,
    scan: impl Fn(&Viewpoint) -> Result<T, ScanError>,
) -> Vec<T> {
    let outcome = |viewpoint: Viewpoint| {
        let name = files::excerpt(&block.devices[viewpoint.end].name);
        let file = scenario.path().display().to_string();
        let warn = |error| {
            warnings.push(Warning {
                kind: "no_directions",
                file,
                message: format!("`{name}` gives no directions: {error}"),
            });
        };
        scan(&viewpoint).map_err(warn).ok()
    };
    Viewpoint::all(scenario, block).filter_map(outcome).collect()
}
