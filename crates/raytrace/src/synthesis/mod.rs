//! The third stage: from paths to H(f).
//!
//! A path's amplitude is smooth in frequency, and only its delay's phase is not. So paths of nearly
//! one delay are summed at 16 frequencies, a polynomial carries that sum to all the others, and the
//! common delay is applied exactly. Where the polynomial's own highest terms show that it is not
//! accurate, its stretch of the band is halved, down to computing every frequency.

mod amplitude;
mod chebyshev;
mod lanes;
mod segment;
mod spread;
mod stack;
mod transition;

use channel::{Band, Complex64, Frequency, Response, SPEED_OF_LIGHT_M_S, db_to_power};
use pulp::Arch;

use self::{
    amplitude::{Amplitudes, Ends},
    chebyshev::{CHEBYSHEV, NODES, Samples},
    segment::Segment,
    spread::{Spread, Sum},
};
use crate::{Antenna, Path, Scene, field::Chain, simd};

/// The delays of paths that are summed together differ by at most this many cycles across the band.
const BUNDLE_CYCLES: f64 = 3.0;
/// The most paths that are summed together, so that their chains stay in the cache.
const BUNDLE_PATHS: usize = 256;
/// The power that a polynomial's highest terms may have, relative to the response there.
const TOLERANCE: f64 = 1e-9;
/// Segments twice as long are tried next if all tails were this far below the tolerance.
const ROOM_TO_DOUBLE: f64 = 1e-6;

/// Turns paths into frequency responses. One serves all links and threads of a scene and band.
#[derive(Debug)]
pub struct Synthesizer<'a> {
    scene: &'a Scene,
    band: Band,
    whole: Segment,
    arch: Arch,
}

impl<'a> Synthesizer<'a> {
    /// For paths traced in `scene`, or in the scene that it was made from by [`Scene::with_materials`].
    pub fn new(scene: &'a Scene, band: Band) -> Self {
        Self { scene, band, whole: Segment::new(&band, 0..band.points(), scene.stacks().len()), arch: simd::arch() }
    }

    /// H(f) of these paths between two antennas, within about −90 dB of computing every path at
    /// every frequency. At 0 Hz, where an antenna does not radiate, it is 0.
    pub fn response(&self, paths: &[Path], transmitter: &Antenna, receiver: &Antenna) -> Response {
        self.response_and_powers(paths, transmitter, receiver).0
    }

    /// [`Self::response`] and the [`Self::mean_power`] of each path, at the cost of the first alone.
    pub fn response_and_powers(
        &self,
        paths: &[Path],
        transmitter: &Antenna,
        receiver: &Antenna,
    ) -> (Response, Vec<f64>) {
        let antennas = [transmitter, receiver];
        let knots = antennas.iter().flat_map(|antenna| antenna.knots()).copied();
        let pieces = varies(antennas).then(|| Segment::around(knots, &self.band, self.scene.stacks().len()));
        let segments = pieces.as_deref().unwrap_or(std::slice::from_ref(&self.whole));

        let width_m = BUNDLE_CYCLES * SPEED_OF_LIGHT_M_S / self.band.span_hz();
        let mut sum = Sum::zeros(self.band.points());
        let (mut bundle, mut halvings, mut rest) = (Bundle::new(antennas), 0, paths);
        let mut powers = vec![0.0; paths.len()];
        while let Some(first) = rest.first() {
            let is_near = |path: &&Path| (0.0..=width_m).contains(&(path.length_m - first.length_m));
            let powers = &mut powers[paths.len() - rest.len()..];
            let members;
            (members, rest) = rest.split_at(1 + rest[1..].iter().take(BUNDLE_PATHS).take_while(is_near).count());
            bundle.fill(members, self.scene);
            let strain = segments
                .iter()
                .map(|segment| self.add(&bundle, segment, halvings, &mut sum, powers))
                .fold(0.0, f64::max);
            // The next bundle is likely to need what this one did.
            halvings = match strain {
                1.0.. => halvings + 1,
                ROOM_TO_DOUBLE.. => halvings,
                _ => halvings.saturating_sub(1),
            };
        }
        let values = self.band.frequencies().zip(sum.re.into_iter().zip(sum.im));
        let values = values.map(|(frequency, (re, im))| Complex64::new(re, im) * common_factor(antennas, frequency));
        (Response::new(self.band, values.collect()), powers)
    }

    /// The mean of |H|² of one path over the band, from 16 frequencies.
    pub fn mean_power(&self, path: &Path, transmitter: &Antenna, receiver: &Antenna) -> f64 {
        let mut bundle = Bundle::new([transmitter, receiver]);
        bundle.fill(std::slice::from_ref(path), self.scene);
        let mut power = [0.0];
        self.amplitudes(&bundle, &self.whole, &mut power);
        power[0]
    }

    /// Those 16 frequencies, and what each adds to the mean power over a metre of free space.
    pub(crate) fn free_space_nodes(&self) -> [(Frequency, f64); NODES] {
        let weights = self.weights(&self.whole, [&Antenna::default(); 2]);
        std::array::from_fn(|node| {
            (self.whole.frequencies[node], weights[node].abs() / (4.0 * std::f64::consts::PI).powi(2))
        })
    }

    /// Each path's term of H at one frequency, with the phase of its delay. The frequency need not be in the band.
    pub fn terms<'p>(
        &self,
        paths: impl IntoIterator<Item = &'p Path>,
        transmitter: &Antenna,
        receiver: &Antenna,
        frequency: Frequency,
    ) -> Vec<Complex64> {
        let (segment, mut bundle) =
            (Segment::at(frequency, self.scene.stacks().len()), Bundle::new([transmitter, receiver]));
        let common = common_factor(bundle.antennas, frequency);
        let term = |path| {
            bundle.fill(std::slice::from_ref(path), self.scene);
            let delayed = Complex64::cis(-frequency.wavenumber_rad_m() * bundle.reference_m);
            self.amplitudes(&bundle, &segment, &mut [0.0]).get(0) * delayed * common
        };
        paths.into_iter().map(term).collect()
    }

    /// Drops the paths whose mean power is more than `cutoff_db` below the strongest's.
    pub fn prune(&self, paths: &mut Vec<Path>, transmitter: &Antenna, receiver: &Antenna, cutoff_db: f64) {
        if cutoff_db.is_finite() {
            let powers: Vec<f64> = paths.iter().map(|path| self.mean_power(path, transmitter, receiver)).collect();
            let least = powers.iter().copied().fold(0.0, f64::max) * db_to_power(-cutoff_db);
            let mut powers = powers.into_iter();
            paths.retain(|_| powers.next().is_some_and(|power| power >= least));
        }
    }

    /// Adds a bundle over a segment, which is halved at least so many times. Returns the largest
    /// tail that it met, relative to the tolerance.
    fn add(&self, bundle: &Bundle, segment: &Segment, halvings: usize, sum: &mut Sum, powers: &mut [f64]) -> f64 {
        let mut strain = 0.0;
        if halvings == 0 || segment.is_exact() {
            let own_powers = &mut [0.0; BUNDLE_PATHS + 1][..bundle.chains.len()];
            let amplitudes = self.amplitudes(bundle, segment, own_powers);
            if !segment.is_exact() {
                let own_power = (0..NODES).map(|node| amplitudes.get(node).norm_sqr()).sum::<f64>() / NODES as f64;
                let allowed = TOLERANCE * (own_power + sum.rough_power(segment));
                strain = CHEBYSHEV.tail_power(&amplitudes) / allowed.max(f64::MIN_POSITIVE);
            }
            if strain < 1.0 {
                self.arch.dispatch(Spread {
                    segment,
                    amplitudes: &amplitudes,
                    reference_m: bundle.reference_m,
                    first_cycles_per_m: self.band.frequency(segment.samples.start).hz() / SPEED_OF_LIGHT_M_S,
                    step_cycles_per_m: self.band.step_hz() / SPEED_OF_LIGHT_M_S,
                    sum,
                });
                powers.iter_mut().zip(own_powers).for_each(|(power, own)| *power += *own);
                return strain;
            }
        }
        let halves = segment.halves(&self.band).iter();
        halves.map(|half| self.add(bundle, half, halvings.saturating_sub(1), sum, powers)).fold(strain, f64::max)
    }

    /// What the squared amplitude at each node adds to a mean power over the band.
    fn weights(&self, segment: &Segment, antennas: [&Antenna; 2]) -> [f64; NODES] {
        let samples = segment.samples.len();
        std::array::from_fn(|node| {
            let share = match segment.is_exact() {
                true => f64::from(node < samples),
                false => CHEBYSHEV.weight(node, samples) * samples as f64,
            };
            share / self.band.points() as f64 * common_factor(antennas, segment.frequencies[node]).norm_sqr()
        })
    }

    /// `powers` take what the segment adds to each path's mean power over the band.
    fn amplitudes(&self, bundle: &Bundle, segment: &Segment, powers: &mut [f64]) -> Samples {
        let at_nodes = |chain: &Chain| {
            let fields = segment.frequencies.map(|frequency| chain.antenna_fields(bundle.antennas, frequency));
            Ends::AtNodes(Box::new([0, 1].map(|end| [0, 1].map(|axis| Samples::from_fn(|i| fields[i][end][axis])))))
        };
        let varying: Option<Vec<Ends>> = varies(bundle.antennas).then(|| bundle.chains.iter().map(at_nodes).collect());
        self.arch.dispatch(Amplitudes {
            materials: self.scene.stacks(),
            segment,
            chains: &bundle.chains,
            ends: varying.as_deref().unwrap_or(&bundle.ends),
            powers,
            weights: self.weights(segment, bundle.antennas),
            reference_m: bundle.reference_m,
        })
    }
}

/// Paths of nearly one delay.
struct Bundle<'a> {
    antennas: [&'a Antenna; 2],
    chains: Vec<Chain>,
    /// Empty if the antennas vary with frequency.
    ends: Vec<Ends>,
    reference_m: f64,
}

impl<'a> Bundle<'a> {
    fn new(antennas: [&'a Antenna; 2]) -> Self {
        Self { antennas, chains: Vec::new(), ends: Vec::new(), reference_m: 0.0 }
    }

    fn fill(&mut self, paths: &[Path], scene: &Scene) {
        self.chains.clear();
        self.chains.extend(paths.iter().map(|path| Chain::of(path, scene)));
        self.ends.clear();
        if !varies(self.antennas) {
            let any = Frequency::from_hz(1e9);
            self.ends.extend(self.chains.iter().map(|chain| Ends::Constant(chain.antenna_fields(self.antennas, any))));
        }
        // Walls only ever delay a wave, so the middle of what has to be followed lies later.
        let echo_m = self.chains.iter().map(|chain| chain.echo_m).sum::<f64>() / paths.len() as f64;
        self.reference_m = (paths[0].length_m + paths[paths.len() - 1].length_m) / 2.0 + echo_m;
    }
}

fn varies(antennas: [&Antenna; 2]) -> bool {
    antennas.iter().any(|antenna| !antenna.knots().is_empty())
}

/// What all paths have in common: the wavelength, and the antennas' mismatch.
fn common_factor(antennas: [&Antenna; 2], frequency: Frequency) -> Complex64 {
    let wavelength_m = if frequency.hz() > 0.0 { frequency.wavelength_m() } else { 0.0 };
    antennas.iter().filter_map(|antenna| antenna.feed_factor(frequency)).fold(wavelength_m.into(), |all, one| all * one)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Layer, Limits, Material, Medium, Point, Surface, Tracer};

    #[test]
    fn every_instruction_set_gives_the_same_response() {
        let layers = [(6.0, 0.01), (1.0, 0.05), (4.0, 0.1)]
            .map(|(permittivity, thickness_m)| Layer { medium: Medium::constant(permittivity, 0.02), thickness_m });
        let triangle = |x: f64| [[x, -3.0, -2.0], [x, 4.0, -2.0], [x, 0.0, 5.0]].map(Point::from).to_vec();
        let surfaces = [-1.0, 2.0, 4.5].map(|x| Surface::new("", 0, triangle(x))).to_vec();
        let scene = Scene::new(surfaces, vec![Material::layered("", layers.to_vec())]).unwrap();
        let tracer = Tracer::new(&scene, Limits { max_diffractions: 1, ..Limits::specular(4) }).unwrap();
        let paths = tracer.trace(Point::origin(), &[Point::new(3.0, 1.0, 0.5)]).unwrap().remove(0);
        let response = |arch| {
            let synthesizer = Synthesizer { arch, ..Synthesizer::new(&scene, Band::default()) };
            synthesizer.response(&paths, &Antenna::default(), &Antenna::default())
        };
        let portable = response(Arch::Scalar);
        for vectorised in [Arch::new(), simd::avx2()].map(response) {
            let worst = portable.values().iter().zip(vectorised.values()).map(|(a, b)| (a - b).norm_sqr());
            assert!(worst.fold(0.0, f64::max) < 1e-16 * portable.mean_power());
        }
    }
}
