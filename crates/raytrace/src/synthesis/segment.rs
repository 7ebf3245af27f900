//! A stretch of the band, with the frequencies at which amplitudes are computed for it.

use std::{array::from_fn, ops::Range, sync::OnceLock};

use channel::{Band, Frequency, SPEED_OF_LIGHT_M_S};

use super::chebyshev::{CHEBYSHEV, NODES, Samples};
use crate::Material;

/// Segments start at multiples of the most frequencies that a kernel takes at once.
pub(super) const ALIGN: usize = 16;

/// One layer of a material at a segment's nodes.
#[derive(Debug)]
pub(super) struct LayerNodes {
    pub(super) thickness_m: f64,
    pub(super) permittivity: Samples,
    pub(super) inverse_permittivity: Samples,
}

#[derive(Debug)]
pub(super) struct Segment {
    pub(super) samples: Range<usize>,
    pub(super) frequencies: [Frequency; NODES],
    /// Wavelengths in a metre.
    pub(super) cycles_per_m: [f64; NODES],
    pub(super) root_wavenumber: [f64; NODES],
    materials: Vec<OnceLock<Vec<LayerNodes>>>,
    halves: OnceLock<Box<[Segment; 2]>>,
}

impl Segment {
    pub(super) fn new(band: &Band, samples: Range<usize>, materials: usize) -> Self {
        let [low, high] = [samples.start, samples.end - 1].map(|sample| band.frequency(sample).hz());
        let node_hz = |node: usize| match samples.len() {
            ..=NODES => band.frequency(samples.start + node).hz(),
            _ => (low + high + (high - low) * CHEBYSHEV.nodes[node]) / 2.0,
        };
        let nodes_hz = from_fn(|node| node_hz(node).min(high));
        Self::with_nodes(samples, nodes_hz, materials)
    }

    /// One frequency alone.
    pub(super) fn at(frequency: Frequency, materials: usize) -> Self {
        Self::with_nodes(0..1, [frequency.hz(); NODES], materials)
    }

    fn with_nodes(samples: Range<usize>, nodes_hz: [f64; NODES], materials: usize) -> Self {
        // A conductor's permittivity has no value at 0 Hz.
        let frequencies = nodes_hz.map(|hz| Frequency::from_hz(hz.max(1.0)));
        Self {
            samples,
            frequencies,
            cycles_per_m: frequencies.map(|frequency| frequency.hz() / SPEED_OF_LIGHT_M_S),
            root_wavenumber: frequencies.map(|frequency| frequency.wavenumber_rad_m().sqrt()),
            materials: (0..materials).map(|_| OnceLock::new()).collect(),
            halves: OnceLock::new(),
        }
    }

    /// Segments that cover the band, and that are exact wherever they hold one of these frequencies.
    pub(super) fn around(knots: impl Iterator<Item = Frequency>, band: &Band, materials: usize) -> Vec<Self> {
        let inner = knots.filter(|&knot| band.start() < knot && knot < band.stop());
        let blocks = inner.map(|knot| ((knot.hz() - band.start().hz()) / band.step_hz()) as usize / NODES);
        let mut cuts: Vec<usize> = blocks.flat_map(|block| [block * NODES, (block + 1) * NODES]).collect();
        cuts.retain(|&cut| cut < band.points());
        cuts.extend([0, band.points()]);
        cuts.sort_unstable();
        cuts.dedup();
        cuts.windows(2).map(|cut| Self::new(band, cut[0]..cut[1], materials)).collect()
    }

    /// Whether its nodes are the band's own frequencies.
    pub(super) fn is_exact(&self) -> bool {
        self.samples.len() <= NODES
    }

    pub(super) fn halves(&self, band: &Band) -> &[Segment; 2] {
        self.halves.get_or_init(|| {
            let Range { start, end } = self.samples;
            let middle = start + (self.samples.len() / 2).next_multiple_of(ALIGN);
            Box::new([start..middle, middle..end].map(|samples| Self::new(band, samples, self.materials.len())))
        })
    }

    #[inline]
    pub(super) fn layers(&self, index: usize, material: &Material) -> &[LayerNodes] {
        self.materials[index].get_or_init(|| {
            let at_nodes = |layer: &crate::Layer| {
                let permittivity = Samples::from_fn(|node| layer.medium.relative_permittivity(self.frequencies[node]));
                let inverse_permittivity = Samples::from_fn(|node| permittivity.get(node).inv());
                LayerNodes { thickness_m: layer.thickness_m, permittivity, inverse_permittivity }
            };
            material.layers.iter().map(at_nodes).collect()
        })
    }
}
