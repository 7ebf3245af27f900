//! An array's impulse responses, and the spherical waves that they are made of.
//!
//! A wave reaches each element with a delay of its own, which is the same as steering at each frequency. In delay
//! it touches only a few samples, so trying one costs nothing like a pass over the band.

use std::{f64::consts::TAU, ops::Range};

use channel::{Complex64, FourierPlanner, Response, SPEED_OF_LIGHT_M_S};

use super::{
    layout::Vector,
    pulse::{self, CORE, Pulse, REACH},
};

/// One echo across the array. Delays are in samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave {
    /// At the array's centre.
    pub(super) delay: f64,
    /// What the array sees of the direction towards its source.
    pub(super) towards: Vector,
    /// One over the distance to its source.
    pub(super) curvature_per_m: f64,
    /// At the array's and the band's centre.
    pub(super) amplitude: Complex64,
    /// The relative change of that from one end of the band to the other.
    pub(super) slope: f64,
}

/// The wavefronts to expect: each centred on a source as far away as its delay says, as that of a mirrored path is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wavefronts {
    /// The delay of a path of no length.
    pub(super) origin: f64,
    /// The array's.
    pub(super) radius_m: f64,
}

impl Wavefronts {
    /// No source is nearer than the array is wide.
    pub(super) fn most_curvature_per_m(self) -> f64 {
        0.5 / self.radius_m
    }

    pub(super) fn curvature_per_m(self, snapshot: &Snapshot, delay: f64) -> f64 {
        (snapshot.samples_per_m / (delay - self.origin).max(0.0)).min(self.most_curvature_per_m())
    }

    /// The wave of unit amplitude that a beam listens for.
    pub(super) fn wave(self, snapshot: &Snapshot, towards: Vector, delay: f64) -> Wave {
        let curvature_per_m = self.curvature_per_m(snapshot, delay);
        Wave { delay, towards, curvature_per_m, amplitude: Complex64::ONE, slope: 0.0 }
    }
}

/// A [`Wave`] of unit amplitude at one element.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    /// How much farther it has come than to the centre, and the ratio of the two distances.
    pub(super) farther_m: f64,
    pub(super) stretch: f64,
    pub(super) delay: f64,
    pub(super) phasor: Complex64,
}

#[derive(Clone, Debug)]
pub(super) struct Snapshot {
    pub(super) offsets: Vec<Vector>,
    pub(super) pulse: Pulse,
    pub(super) wavenumber_rad_m: f64,
    pub(super) samples_per_m: f64,
    /// The delays that it holds. A few are negative, so that no early pulse is cut in two.
    pub(super) delays: Range<isize>,
    /// Element by element.
    values: Vec<Complex64>,
}

impl Snapshot {
    /// From one response for each offset, all on one band. Amplitudes that fall as f to the `-exponent` come out flat.
    pub(super) fn new(offsets: &[Vector], responses: &[&Response], exponent: f64) -> Self {
        let band = responses[0].band();
        let (points, middle) = (band.points(), (band.points() - 1) as f64 / 2.0);
        let window = |index: usize| pulse::window((index as f64 - middle) / points as f64);
        let total: f64 = (0..points).map(window).sum();
        let weight = |index| window(index) / total * (band.frequency(index).hz() / band.centre().hz()).powf(exponent);
        let weights: Vec<f64> = (0..points).map(weight).collect();

        let lead = (points / 16).max(4);
        let delays = -(lead as isize)..(points - lead) as isize;
        let to_baseband = |delay: isize| Complex64::cis(-TAU * middle * delay as f64 / points as f64);
        let to_baseband: Vec<_> = delays.clone().map(to_baseband).collect();
        let weighted =
            responses.iter().flat_map(|it| it.values().iter().zip(&weights).map(|(value, weight)| value * weight));
        let mut values: Vec<Complex64> = weighted.collect();
        FourierPlanner::new().plan_fft_inverse(points).process(&mut values);
        for element in values.chunks_mut(points) {
            element.rotate_right(lead);
            element.iter_mut().zip(&to_baseband).for_each(|(value, turn)| *value *= turn);
        }
        Self {
            offsets: offsets.to_vec(),
            pulse: Pulse::new(points),
            wavenumber_rad_m: band.centre().wavenumber_rad_m(),
            samples_per_m: 1.0 / (SPEED_OF_LIGHT_M_S * band.delay_step_s()),
            delays,
            values,
        }
    }

    pub(super) fn elements(&self) -> usize {
        self.offsets.len()
    }

    #[inline]
    pub(super) fn arrival(&self, wave: &Wave, element: usize) -> Arrival {
        let offset = &self.offsets[element];
        let excess = wave.curvature_per_m * dot(offset, offset) - 2.0 * dot(offset, &wave.towards);
        let stretch = (1.0 + wave.curvature_per_m * excess).sqrt();
        let farther_m = excess / (1.0 + stretch);
        let phasor = Complex64::from_polar(stretch.recip(), -self.wavenumber_rad_m * farther_m);
        Arrival { farther_m, stretch, delay: wave.delay + farther_m * self.samples_per_m, phasor }
    }

    /// The delays from `from` to `to` that it holds, and where an element's samples of them are.
    #[inline]
    fn between(&self, element: usize, [from, to]: [f64; 2]) -> (isize, Range<usize>) {
        let first = (from.ceil() as isize).clamp(self.delays.start, self.delays.end);
        let end = (to.floor() as isize).saturating_add(1).clamp(first, self.delays.end);
        let start = element * self.delays.len() + (first - self.delays.start) as usize;
        (first, start..start + (end - first) as usize)
    }

    /// An element's samples between two delays, and the delay of the first.
    #[inline]
    pub(super) fn samples(&self, element: usize, span: [f64; 2]) -> (f64, &[Complex64]) {
        let (first, range) = self.between(element, span);
        (first as f64, &self.values[range])
    }

    /// Adds a wave so many times, and gives the change of energy.
    pub(super) fn add(&mut self, wave: &Wave, times: f64) -> f64 {
        let mut change = 0.0;
        for element in 0..self.elements() {
            let Arrival { delay, phasor, .. } = self.arrival(wave, element);
            let (first, range) = self.between(element, [delay - REACH, delay + REACH]);
            let (amplitude, mut after) = (wave.amplitude * phasor * times, first as f64 - delay);
            for value in &mut self.values[range] {
                let [height, rise] = self.pulse.at(after);
                change -= value.norm_sqr();
                *value += amplitude * Complex64::new(height, -wave.slope * rise / TAU);
                change += value.norm_sqr();
                after += 1.0;
            }
        }
        change
    }

    /// The amplitude of the pulse that best fits one element at a delay.
    #[inline]
    pub(super) fn matched(&self, element: usize, delay: f64) -> Complex64 {
        let (first, samples) = self.samples(element, [delay - CORE, delay + CORE]);
        let (mut sum, mut after) = (Complex64::ZERO, first - delay);
        for value in samples {
            sum += value * self.pulse.at(after)[0];
            after += 1.0;
        }
        sum / self.pulse.energy
    }

    /// The amplitude with which a wave best fits all elements.
    pub(super) fn amplitude_of(&self, wave: &Wave) -> Complex64 {
        let (sum, weight) = (0..self.elements()).fold((Complex64::ZERO, 0.0), |(sum, weight), element| {
            let Arrival { delay, phasor, .. } = self.arrival(wave, element);
            (sum + self.matched(element, delay) * phasor.conj(), weight + phasor.norm_sqr())
        });
        sum / weight
    }

    /// How alike two waves are, from 0 to 1.
    pub(super) fn likeness(&self, a: &Wave, b: &Wave) -> f64 {
        let (sum, weight) = (0..self.elements()).fold((Complex64::ZERO, 0.0), |(sum, weight), element| {
            let (a, b) = (self.arrival(a, element), self.arrival(b, element));
            let term = a.phasor * b.phasor.conj() * pulse::likeness(a.delay - b.delay);
            (sum + term, weight + 1.0 / (a.stretch * b.stretch))
        });
        sum.norm() / weight
    }

    /// The mean power of the elements at each of its delays.
    pub(super) fn profile(&self) -> Vec<f64> {
        let mut power = vec![0.0; self.delays.len()];
        for element in self.values.chunks(self.delays.len()) {
            power.iter_mut().zip(element).for_each(|(sum, value)| *sum += value.norm_sqr() / self.elements() as f64);
        }
        power
    }
}

/// Written out, since it runs millions of times in a test build too.
#[inline]
pub(super) fn dot(a: &Vector, b: &Vector) -> f64 {
    let ([a], [b]) = (&a.data.0, &b.data.0);
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
