//! Measured arrays against the model's, through the same estimators.

mod matching;
mod reflector;
mod sweeps;

use std::collections::HashSet;

use analysis::{ChannelMatrix, Mimo, Settings};
pub use matching::{ComparedScan, MatchedEcho};
use rayon::prelude::*;
use scenario::Scenario;
use serde::Serialize;

use self::matching::Matcher;
use super::{ComparedLink, Offset, Reflector, sides::Observed};
use crate::{
    Warning,
    array::{Block, scans},
};

/// The measured links between two devices, of which at least one is an array.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedArray {
    /// The transmitting device's name.
    pub transmitter: String,
    /// The receiving device's name.
    pub receiver: String,
    /// The names of the matrix's columns: the transmitting elements that have sweeps.
    pub transmitters: Vec<String>,
    /// The names of its rows.
    pub receivers: Vec<String>,
    /// The index of each of its links in the comparison, row by row.
    #[serde(skip)]
    pub links: Vec<usize>,
    /// The model's figures on the same elements and frequencies.
    pub simulated: Option<Mimo>,
    /// The sweeps' figures. Their noise counts as channel.
    pub measured: Option<Mimo>,
    /// The echoes at each end that is an array.
    pub scans: Vec<ComparedScan>,
}

impl ComparedArray {
    /// Every array whose sweeps can be taken together. `warnings` learn what is wrong with the others.
    pub(super) fn all(
        scenario: &Scenario,
        (links, observed): (&[ComparedLink], &[Observed]),
        offset: Option<&Offset>,
        settings: &Settings,
        warnings: &mut Vec<Warning>,
    ) -> Vec<Self> {
        let swept =
            links.iter().enumerate().filter_map(|(index, link)| Some((index, link.link.filter(|_| link.has_sweep)?)));
        let one = |block: &Block| {
            let mut warnings = Vec::new();
            let array = sweeps::responses(scenario, block, (links, observed), &mut warnings).and_then(|sides| {
                let matrix = |side: usize| block.matrix(|link| Some(&*sides.get(&link)?[side]));
                Some(Self::new(scenario, block, [matrix(0)?, matrix(1)?], (links, offset), settings, &mut warnings))
            });
            (array, warnings)
        };
        let (arrays, own): (Vec<_>, Vec<_>) = Block::all(scenario, swept).par_iter().map(one).unzip();
        warnings.extend(own.into_iter().flatten());
        arrays.into_iter().flatten().collect()
    }

    fn new(
        scenario: &Scenario,
        block: &Block,
        [simulated, measured]: [ChannelMatrix; 2],
        (links, offset): (&[ComparedLink], Option<&Offset>),
        settings: &Settings,
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let scans = scans(scenario, block, warnings, |viewpoint| {
            let index = block.links[&viewpoint.middle];
            let (system_s, (delay_s, gain_db)) = (scenario.system.delay_s, links[index].offset(offset));
            let (model, sweeps) = rayon::join(
                || viewpoint.steer(&simulated, system_s),
                || viewpoint.steer(&measured, system_s + delay_s),
            );
            let matcher =
                Matcher { viewpoint, link: &links[index], model: &model?, sweeps: &sweeps?, delay_s, gain_db };
            Ok(matcher.compare(settings.threshold_db(), index))
        });
        let ([transmitter, receiver], [transmitters, receivers]) =
            (block.devices.clone().map(|it| it.name), block.names(scenario));
        let [simulated, measured] = [simulated, measured].map(|matrix| matrix.mimo(settings.snr_db()));
        let links = block.grid().map(|link| block.links[&link]).collect();
        Self { transmitter, receiver, transmitters, receivers, links, simulated, measured, scans }
    }

    /// What the arrays show to be missing, and what the delays of all links do.
    pub(super) fn reflectors(
        arrays: &[Self],
        scenario: &Scenario,
        links: &[ComparedLink],
        offset: Option<&Offset>,
    ) -> Vec<Reflector> {
        // An array's elements all see the same echoes, so together they count as one place.
        let scanned = arrays.iter().filter(|array| !array.scans.is_empty());
        let twins: HashSet<usize> =
            scanned.flat_map(|array| array.links.iter().copied().filter(|&link| link != array.scans[0].link)).collect();
        let others =
            Reflector::locate(scenario, links.iter().enumerate().filter(|(index, _)| !twins.contains(index)), offset);
        let of_array = |array: &'_ Self| {
            let name = |scan: &ComparedScan| match scan.measured.end {
                crate::End::Transmitter => array.transmitter.clone(),
                crate::End::Receiver => array.receiver.clone(),
            };
            array.scans.iter().flat_map(|scan| reflector::locate(scenario, &name(scan), scan)).collect::<Vec<_>>()
        };
        reflector::distinct(arrays.iter().flat_map(of_array).collect(), others)
    }
}
