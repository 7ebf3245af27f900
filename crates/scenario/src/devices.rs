//! Which antennas belong together as the elements of an array.

use crate::scenario::{Device, Scenario, Terminal};

impl Device {
    /// Counts a terminal that is named as an element of an array to the last of `arrays`, or to a new one.
    pub(crate) fn enlist(arrays: &mut Vec<Self>, name: &str, index: usize) {
        match (arrays.last_mut(), array_name(name)) {
            (Some(last), Some(name)) if last.name == name && last.elements.end == index => last.elements.end += 1,
            (_, Some(name)) => arrays.push(Self { name: name.to_owned(), elements: index..index + 1 }),
            (_, None) => {}
        }
    }

    /// A program may have replaced the terminals since the text was read.
    fn is_among(&self, terminals: &[Terminal]) -> bool {
        let is_own = |element: &Terminal| array_name(&element.name) == Some(&self.name);
        terminals.get(self.elements.clone()).is_some_and(|elements| elements.iter().all(is_own))
    }
}

fn array_name(element: &str) -> Option<&str> {
    element.rsplit_once('_').map(|(array, _)| array)
}

impl Scenario {
    /// The transmitting and the receiving arrays.
    pub fn arrays(&self) -> [Vec<&Device>; 2] {
        [(&self.arrays[0], &self.transmitters), (&self.arrays[1], &self.receivers)]
            .map(|(arrays, terminals)| arrays.iter().filter(|array| array.is_among(terminals)).collect())
    }

    /// Everything that transmits and everything that receives, in order: each array, and each antenna outside one.
    pub fn devices(&self) -> [Vec<Device>; 2] {
        let [transmitting, receiving] = self.arrays();
        [(transmitting, &self.transmitters), (receiving, &self.receivers)].map(|(arrays, terminals)| {
            let (mut devices, mut arrays) = (Vec::<Device>::new(), arrays.into_iter().peekable());
            while let Some(next) =
                Some(devices.last().map_or(0, |it| it.elements.end)).filter(|&it| it < terminals.len())
            {
                let alone = || Device { name: terminals[next].name.clone(), elements: next..next + 1 };
                devices.push(arrays.next_if(|array| array.elements.start == next).cloned().unwrap_or_else(alone));
            }
            devices
        })
    }

    /// Whether an array is traced once, and its paths are moved to each element.
    pub fn moves_paths(&self) -> bool {
        self.trace_each_element.map_or_else(|| self.chooses_depth(), |each| !each)
    }
}
