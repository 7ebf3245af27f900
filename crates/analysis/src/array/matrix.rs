//! The matrix H(f) between two arrays, and the figures of a MIMO link.

use channel::{Band, Complex64, Response, db_to_power, power_to_db};
use nalgebra::DMatrix;
use serde::{Serialize, Serializer};

use crate::quantile;

/// Large matrices are taken at every few frequencies, so that each figure costs about this many multiplications.
const WORK: usize = 50_000_000;
const LEAST_FREQUENCIES: usize = 16;
/// The outage capacity is what the channel falls short of at this share of the frequencies.
const OUTAGE: f64 = 0.1;
/// A singular value 130 dB below the largest is rounding.
const ROUNDING: f64 = 1e-13;
/// The correlations of an array with more elements would be most of the output.
const MOST_CORRELATED: usize = 256;

/// H(f) from each transmitting element to each receiving one.
#[derive(Clone, Debug)]
pub struct ChannelMatrix<'a> {
    transmitters: usize,
    /// Row by row.
    responses: Vec<&'a Response>,
}

/// The figures of a MIMO link. The matrix is scaled to a mean |H|² of one, over the elements and the band.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mimo {
    /// The mean |H|² that was scaled away.
    pub power_db: f64,
    /// The mean signal-to-noise ratio at one receiving element, which the capacities are for.
    pub snr_db: f64,
    /// The mean over the band of log₂ det(I + SNR H Hᴴ / transmitters): equal power on every transmitting element.
    pub capacity_bit_s_hz: f64,
    /// The capacity that nine frequencies in ten reach.
    pub outage_capacity_bit_s_hz: f64,
    /// The mean square of each singular value, from the largest; undefined for one that is zero.
    pub singular_values_db: Vec<Option<f64>>,
    /// Between the receiving elements, unless there is one or more than 256.
    pub receive_correlation: Option<SpatialCorrelation>,
    /// Between the transmitting elements, likewise.
    pub transmit_correlation: Option<SpatialCorrelation>,
}

/// The complex correlation coefficients between the elements of one end, over the band and the other end's elements.
/// It serialises as the rows of their magnitudes.
#[derive(Clone, Debug, PartialEq)]
pub struct SpatialCorrelation {
    elements: usize,
    values: Vec<Complex64>,
}

impl<'a> ChannelMatrix<'a> {
    /// From one row of responses for each receiving element. `None` unless they fill their rows and share a band.
    pub fn new(transmitters: usize, responses: Vec<&'a Response>) -> Option<Self> {
        let band = responses.first()?.band();
        let is_whole = responses.len().is_multiple_of(transmitters) && responses.iter().all(|it| it.band() == band);
        is_whole.then_some(Self { transmitters, responses })
    }

    /// The frequencies.
    pub fn band(&self) -> Band {
        self.responses[0].band()
    }

    /// The numbers of receiving and of transmitting elements.
    pub fn shape(&self) -> [usize; 2] {
        [self.responses.len() / self.transmitters, self.transmitters]
    }

    /// H(f) between two elements.
    pub fn get(&self, receiver: usize, transmitter: usize) -> &'a Response {
        self.responses[receiver * self.transmitters + transmitter]
    }

    /// The figures at a signal-to-noise ratio; undefined where H is zero.
    pub fn mimo(&self, snr_db: f64) -> Option<Mimo> {
        let [receivers, transmitters] = self.shape();
        let power = self.responses.iter().map(|it| it.mean_power()).sum::<f64>() / self.responses.len() as f64;
        let power = Some(power).filter(|power| power.is_normal())?;
        let modes = receivers.min(transmitters);
        let stride = self.stride(modes * (self.responses.len() + 10 * modes * modes));
        let gains: Vec<Vec<f64>> = (0..self.band().points()).step_by(stride).map(|at| self.gains(at, power)).collect();

        let per_element = db_to_power(snr_db) / transmitters as f64;
        let capacity = |gains: &Vec<f64>| gains.iter().map(|gain| (1.0 + per_element * gain).log2()).sum::<f64>();
        let mean = |of: &dyn Fn(&Vec<f64>) -> f64| gains.iter().map(of).sum::<f64>() / gains.len() as f64;
        let singular_db = |mode: usize| {
            let gain = mean(&|gains| gains[mode]);
            (gain > ROUNDING * self.responses.len() as f64).then(|| power_to_db(gain))
        };
        Some(Mimo {
            power_db: power_to_db(power),
            snr_db,
            capacity_bit_s_hz: mean(&capacity),
            outage_capacity_bit_s_hz: quantile(gains.iter().map(capacity), OUTAGE)?,
            singular_values_db: (0..modes).map(singular_db).collect(),
            receive_correlation: self.correlation([receivers, transmitters], |own, other| self.get(own, other)),
            transmit_correlation: self.correlation([transmitters, receivers], |own, other| self.get(other, own)),
        })
    }

    fn stride(&self, work_per_frequency: usize) -> usize {
        self.band().points().div_ceil((WORK / work_per_frequency).max(LEAST_FREQUENCIES))
    }

    /// The squared singular values at one frequency, falling.
    fn gains(&self, frequency: usize, power: f64) -> Vec<f64> {
        let [receivers, transmitters] = self.shape();
        let value = |mode: usize, along: usize| match receivers <= transmitters {
            true => self.get(mode, along).values()[frequency],
            false => self.get(along, mode).values()[frequency],
        };
        let (modes, length) = (receivers.min(transmitters), receivers.max(transmitters));
        let product = |a, b| (0..length).map(|i| value(a, i) * value(b, i).conj()).sum::<Complex64>() / power;
        if modes == 1 {
            return vec![product(0, 0).re];
        }
        let mut gains: Vec<f64> = DMatrix::from_fn(modes, modes, product).symmetric_eigenvalues().data.into();
        gains.iter_mut().for_each(|gain| *gain = gain.max(0.0));
        gains.sort_by(|a, b| b.total_cmp(a));
        gains
    }

    fn correlation(
        &self,
        [elements, others]: [usize; 2],
        response: impl Fn(usize, usize) -> &'a Response,
    ) -> Option<SpatialCorrelation> {
        if !(2..=MOST_CORRELATED).contains(&elements) {
            return None;
        }
        let stride = self.stride(elements * elements * others / 2);
        let row = |own: usize| -> Vec<Complex64> {
            let row = (0..others).flat_map(|other| response(own, other).values().iter().step_by(stride));
            let norm = row.clone().map(|value| value.norm_sqr()).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            row.map(|value| value / norm).collect()
        };
        let rows: Vec<_> = (0..elements).map(row).collect();
        let mut values = vec![Complex64::ZERO; elements * elements];
        for a in 0..elements {
            for b in 0..=a {
                let sum: Complex64 = rows[a].iter().zip(&rows[b]).map(|(a, b)| a * b.conj()).sum();
                (values[a * elements + b], values[b * elements + a]) = (sum, sum.conj());
            }
        }
        Some(SpatialCorrelation { elements, values })
    }
}

impl SpatialCorrelation {
    /// The number of elements.
    pub fn elements(&self) -> usize {
        self.elements
    }

    /// The mean of Hₐ H_b* over the root of both powers. It is zero for an element that nothing reaches.
    pub fn get(&self, a: usize, b: usize) -> Complex64 {
        self.values[a * self.elements + b]
    }

    /// Every coefficient, row by row.
    pub fn values(&self) -> &[Complex64] {
        &self.values
    }

    /// The mean magnitude between two different elements.
    pub fn mean(&self) -> f64 {
        let pairs = (0..self.elements).flat_map(|a| (0..a).map(move |b| self.get(a, b).norm()));
        pairs.sum::<f64>() / (self.elements * (self.elements - 1) / 2) as f64
    }
}

impl Serialize for SpatialCorrelation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let magnitude = |value: &Complex64| (value.norm() * 1e6).round() / 1e6;
        serializer.collect_seq(self.values.chunks(self.elements).map(|row| Vec::from_iter(row.iter().map(magnitude))))
    }
}
