//! The figures of simulated arrays, from links that pass by one at a time.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Mutex, OnceLock, PoisonError},
};

use analysis::{Mimo, Settings};
use channel::Response;
use scenario::{Link, Scenario};
use serde::Serialize;

use super::{
    block::Block,
    scan::{Scan, scans},
};
use crate::Warning;

/// The most values of H(f) that wait for the rest of their matrices, which take 1 GB.
const MOST_WAITING: usize = 64_000_000;

/// The links between two devices, of which at least one is an array.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulatedArray {
    /// The transmitting device's name.
    pub transmitter: String,
    /// The receiving device's name.
    pub receiver: String,
    /// The names of the matrix's columns.
    pub transmitters: Vec<String>,
    /// The names of its rows.
    pub receivers: Vec<String>,
    /// The index of each of its links in the simulation, row by row.
    #[serde(skip)]
    pub links: Vec<usize>,
    /// Its figures; undefined where nothing arrives.
    pub mimo: Option<Mimo>,
    /// The echoes at each end that is an array, if they were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scans: Vec<Scan>,
}

/// Keeps each link's response only until its matrix is whole.
pub(crate) struct ArrayCollector<'a> {
    scenario: &'a Scenario,
    settings: &'a Settings,
    /// How many of the blocks get their echoes found.
    scanned: usize,
    blocks: Vec<Block>,
    block_of_link: HashMap<usize, usize>,
    waiting: Vec<Mutex<BTreeMap<usize, Response>>>,
    results: Vec<OnceLock<(SimulatedArray, Vec<Warning>)>>,
    warnings: Vec<Warning>,
}

impl<'a> ArrayCollector<'a> {
    pub(crate) fn new(scenario: &'a Scenario, links: &[Link], settings: &'a Settings, scanned: usize) -> Self {
        let mut blocks = Block::all(scenario, links.iter().copied().enumerate());
        blocks.retain(|block| block.links.len() == block.elements[0].len() * block.elements[1].len());
        // Transmitters are traced in turn, so all the matrices of a transmitting array may wait for its last element.
        let together = blocks.chunk_by(|a, b| a.devices[0] == b.devices[0] && a.elements[0].len() > 1);
        let most = together.map(|blocks| blocks.iter().map(|block| block.links.len()).sum::<usize>()).max();
        let mut warnings = Vec::new();
        if let Some(most) = most.filter(|most| most.saturating_mul(scenario.band.points()) > MOST_WAITING) {
            let message = format!(
                "the arrays get no figures of their own, since {most} of their links would have to be held at once; \
                 choose fewer receivers, or lower `points` in [band]"
            );
            warnings.push(Warning { kind: "large_arrays", file: scenario.path().display().to_string(), message });
            blocks.clear();
        }
        let members =
            blocks.iter().enumerate().flat_map(|(at, block)| block.links.values().map(move |&link| (link, at)));
        let (block_of_link, (waiting, results)) =
            (members.collect(), blocks.iter().map(|_| Default::default()).unzip());
        Self { scenario, settings, scanned, blocks, block_of_link, waiting, results, warnings }
    }

    /// Takes the response of the link of this index.
    pub(crate) fn add(&self, link: usize, response: &Response) {
        let Some(&at) = self.block_of_link.get(&link) else { return };
        let mut waiting = self.waiting[at].lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(link, response.clone());
        if waiting.len() == self.blocks[at].links.len() {
            let responses = std::mem::take(&mut *waiting);
            drop(waiting);
            _ = self.results[at].set(self.result(&self.blocks[at], &responses, at < self.scanned));
        }
    }

    fn result(
        &self,
        block: &Block,
        responses: &BTreeMap<usize, Response>,
        is_scanned: bool,
    ) -> (SimulatedArray, Vec<Warning>) {
        let (matrix, mut warnings) = (block.matrix(|link| responses.get(&link)), Vec::new());
        let mimo = matrix.as_ref().and_then(|matrix| matrix.mimo(self.settings.snr_db()));
        let threshold_db = self.settings.threshold_db();
        let scans = matrix.filter(|_| is_scanned && mimo.is_some()).map_or_else(Vec::new, |matrix| {
            scans(self.scenario, block, &mut warnings, |viewpoint| {
                let steered = viewpoint.steer(&matrix, self.scenario.system.delay_s)?;
                Ok(viewpoint.scan(&steered, threshold_db, steered.span_s(threshold_db)).0)
            })
        });
        let ([transmitter, receiver], [transmitters, receivers]) =
            (block.devices.clone().map(|it| it.name), block.names(self.scenario));
        let links = block.grid().map(|link| block.links[&link]).collect();
        (SimulatedArray { transmitter, receiver, transmitters, receivers, links, mimo, scans }, warnings)
    }

    /// The results by transmitter and then by receiver. Their warnings are added, each once.
    pub(crate) fn finish(self, warnings: &mut Vec<Warning>) -> Vec<SimulatedArray> {
        let (arrays, own): (_, Vec<_>) = self.results.into_iter().filter_map(OnceLock::into_inner).unzip();
        for warning in self.warnings.into_iter().chain(own.into_iter().flatten()) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        arrays
    }
}
