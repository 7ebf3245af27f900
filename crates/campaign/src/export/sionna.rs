//! The channel impulse response as Sionna's link simulator takes it.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    io::{self, Write},
    sync::Arc,
};

use channel::Complex64;
use instrument::NumpyArray;
use raytrace::Path;
use scenario::{Link, Scenario};

use super::{Export, ExportedLink, Ray};
use crate::{Model, ModelError, Predictor, Progress, array::Block, model::middle_of};

/// What `cir_to_ofdm_channel` and `cir_to_time_channel` take. Values run with the last index fastest. Devices with
/// fewer antennas or paths are padded with zeros.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SionnaArrays {
    /// That of `a`: batch, receiver, its antenna, transmitter, its antenna, path and time. Batch and time are 1.
    pub shape: [usize; 7],
    /// The amplitudes, with the carrier's phase.
    pub a: Vec<Complex64>,
    /// The delays by batch, receiver, transmitter and path. The antennas of two devices share them.
    pub tau_s: Vec<f64>,
    /// The Doppler shifts, likewise.
    pub doppler_hz: Vec<f64>,
    /// The devices' names.
    pub transmitters: Vec<String>,
    /// The same.
    pub receivers: Vec<String>,
}

/// For each link of an array, the paths between the middle elements.
pub(super) fn shared_paths(
    scenario: &Scenario,
    model: &Model,
    predictor: &Predictor,
    links: &[Link],
    progress: &Progress,
) -> Result<HashMap<Link, Arc<[Path]>>, ModelError> {
    let blocks = Block::all(scenario, links.iter().copied().enumerate());
    let middle = |block: &Block| {
        let transmitter = middle_of(&scenario.transmitters, &block.elements[0]).unwrap_or_default();
        let middle =
            Link { transmitter, receiver: middle_of(&scenario.receivers, &block.elements[1]).unwrap_or_default() };
        [middle].into_iter().chain(block.grid()).find(|&link| !scenario.is_on_one_spot(link)).unwrap_or(middle)
    };
    let middles: Vec<Link> = blocks.iter().map(middle).collect();
    let paths = model.trace(&middles, progress, |index, mut paths| {
        predictor.prune(middles[index], &mut paths);
        Arc::<[Path]>::from(paths)
    })?;
    let members =
        blocks.iter().zip(&paths).flat_map(|(block, paths)| block.links.keys().map(|&link| (link, Arc::clone(paths))));
    Ok(members.collect())
}

/// Where each transmitting and each receiving antenna of an export goes.
pub(super) struct Axes {
    /// The place of its device, and its own place in that.
    places: [HashMap<usize, [usize; 2]>; 2],
    names: [Vec<String>; 2],
    most_antennas: [usize; 2],
}

impl Axes {
    pub(super) fn of(export: &Export) -> Self {
        let mut axes = Self { places: Default::default(), names: Default::default(), most_antennas: [0; 2] };
        for end in 0..2 {
            let used: BTreeSet<usize> =
                export.links.iter().map(|it| [it.link.transmitter, it.link.receiver][end]).collect();
            for device in export.devices[end].iter().filter(|it| used.range(it.elements.clone()).next().is_some()) {
                for (antenna, &element) in used.range(device.elements.clone()).enumerate() {
                    axes.places[end].insert(element, [axes.names[end].len(), antenna]);
                    axes.most_antennas[end] = axes.most_antennas[end].max(antenna + 1);
                }
                axes.names[end].push(device.name.clone());
            }
        }
        axes
    }

    /// With the padding.
    pub(super) fn links(&self) -> usize {
        (0..2).map(|end| self.names[end].len() * self.most_antennas[end]).product()
    }

    /// The receiver, its antenna, the transmitter and its antenna.
    fn place(&self, link: &ExportedLink) -> [usize; 4] {
        let ([transmitter, sending], [receiver, taking]) =
            (self.places[0][&link.link.transmitter], self.places[1][&link.link.receiver]);
        [receiver, taking, transmitter, sending]
    }
}

impl SionnaArrays {
    pub(super) fn of(export: &Export) -> Self {
        let axes = Axes::of(export);
        let ([transmitters, receivers], [sending, taking]) = (axes.names.each_ref().map(Vec::len), axes.most_antennas);
        let pair = |[receiver, _, transmitter, _]: [usize; 4]| receiver * transmitters + transmitter;
        let mut slots: Vec<BTreeMap<usize, &Ray>> = vec![BTreeMap::new(); receivers * transmitters];
        for link in &export.links {
            link.rays.iter().for_each(|ray| _ = slots[pair(axes.place(link))].entry(ray.slot).or_insert(ray));
        }
        let paths = slots.iter().map(BTreeMap::len).max().unwrap_or(0).max(1);
        let padded = |of: fn(&Ray) -> f64| -> Vec<f64> {
            slots
                .iter()
                .flat_map(|rays| rays.values().map(|ray| of(ray)).chain(std::iter::repeat(0.0)).take(paths))
                .collect()
        };
        let mut a = vec![Complex64::ZERO; axes.links() * paths];
        for link in &export.links {
            let place @ [receiver, antenna, transmitter, own] = axes.place(link);
            let start = (((receiver * taking + antenna) * transmitters + transmitter) * sending + own) * paths;
            let mut order = slots[pair(place)].keys().enumerate();
            for ray in &link.rays {
                order.find(|(_, slot)| **slot == ray.slot).inspect(|(path, _)| a[start + path] = ray.amplitude);
            }
        }
        let (shape, [transmitters, receivers]) = ([1, receivers, taking, transmitters, sending, paths, 1], axes.names);
        Self {
            shape,
            a,
            tau_s: padded(|ray| ray.delay_s),
            doppler_hz: padded(|ray| ray.doppler_hz),
            transmitters,
            receivers,
        }
    }

    /// The shape of the delays and of the Doppler shifts.
    pub fn delay_shape(&self) -> [usize; 4] {
        [0, 1, 3, 5].map(|axis| self.shape[axis])
    }

    pub(super) fn write(&self, export: &Export, out: &mut dyn Write) -> io::Result<()> {
        let arrays = [
            ("a", NumpyArray::complex64(&self.shape, self.a.iter().copied())),
            ("tau", NumpyArray::float32(&self.delay_shape(), self.tau_s.iter().copied())),
            ("doppler_hz", NumpyArray::float32(&self.delay_shape(), self.doppler_hz.iter().copied())),
            ("carrier_hz", NumpyArray::float64(&[], [export.carrier.hz()])),
            ("bandwidth_hz", NumpyArray::float64(&[], [export.bandwidth.hz()])),
            ("worst_error_db", NumpyArray::float64(&[], [export.worst_error_db.unwrap_or(f64::NAN)])),
            ("transmitters", NumpyArray::text(&[self.transmitters.len()], &self.transmitters)),
            ("receivers", NumpyArray::text(&[self.receivers.len()], &self.receivers)),
        ];
        NumpyArray::write_all(out, arrays)
    }
}
