//! Which of a job's links make up one matrix.

use std::collections::BTreeMap;

use analysis::ChannelMatrix;
use channel::Response;
use scenario::{Device, Link, Scenario, Terminal};

/// The links of a job between two devices.
pub(crate) struct Block {
    /// The transmitting and the receiving one.
    pub(crate) devices: [Device; 2],
    /// Those of their elements that have a link, rising.
    pub(crate) elements: [Vec<usize>; 2],
    /// Each link's index in the job.
    pub(crate) links: BTreeMap<Link, usize>,
}

impl Block {
    /// One for each pair of devices with more than one of these links. Of a repeated link the first counts.
    pub(crate) fn all(scenario: &Scenario, links: impl IntoIterator<Item = (usize, Link)>) -> Vec<Self> {
        if scenario.arrays().iter().all(Vec::is_empty) {
            return Vec::new();
        }
        let devices = scenario.devices();
        let device = |end: usize, element: usize| devices[end].partition_point(|device| device.elements.end <= element);
        let mut groups: BTreeMap<[usize; 2], BTreeMap<Link, usize>> = BTreeMap::new();
        for (index, link) in links {
            let pair = [device(0, link.transmitter), device(1, link.receiver)];
            if (0..2).any(|end| devices[end][pair[end]].elements.len() > 1) {
                groups.entry(pair).or_default().entry(link).or_insert(index);
            }
        }
        let block = |(pair, links): ([usize; 2], BTreeMap<Link, usize>)| {
            let elements = [0, 1].map(|end| {
                let mut elements = Vec::from_iter(links.keys().map(|link| [link.transmitter, link.receiver][end]));
                elements.sort_unstable();
                elements.dedup();
                elements
            });
            Self { devices: [0, 1].map(|end| devices[end][pair[end]].clone()), elements, links }
        };
        groups.into_iter().filter(|(_, links)| links.len() > 1).map(block).collect()
    }

    /// Every link between the elements, a row for each receiving one.
    pub(crate) fn grid(&self) -> impl Iterator<Item = Link> {
        let row = move |&receiver| self.elements[0].iter().map(move |&transmitter| Link { transmitter, receiver });
        self.elements[1].iter().flat_map(row)
    }

    /// From the response of each link by its index, unless one is lacking or on another band.
    pub(crate) fn matrix<'a>(&self, response: impl Fn(usize) -> Option<&'a Response>) -> Option<ChannelMatrix<'a>> {
        let responses = self.grid().map(|link| response(*self.links.get(&link)?)).collect::<Option<_>>()?;
        ChannelMatrix::new(self.elements[0].len(), responses)
    }

    /// The names of the transmitting and of the receiving elements.
    pub(crate) fn names(&self, scenario: &Scenario) -> [Vec<String>; 2] {
        [0, 1].map(|end| self.elements[end].iter().map(|&it| terminals(scenario, end)[it].name.clone()).collect())
    }

    /// "from `tx` to `ula`".
    pub(crate) fn label(&self) -> String {
        let [from, to] = self.devices.each_ref().map(|device| files::excerpt(&device.name));
        format!("from `{from}` to `{to}`")
    }
}

/// The transmitters for the end 0, and the receivers for 1.
pub(super) fn terminals(scenario: &Scenario, end: usize) -> &[Terminal] {
    [&scenario.transmitters, &scenario.receivers][end]
}
