//! Fits a few overlapping waves together, by Levenberg and Marquardt's method.

use std::f64::consts::TAU;

use channel::Complex64;
use nalgebra::{DMatrix, DVector};

use super::{
    layout::{ArrayLayout, Vector},
    pulse::CORE,
    snapshot::{Arrival, Snapshot, Wave, Wavefronts, dot},
};

/// The amplitude's two parts, the slope, the delay, two turns of the direction, and the curvature.
const UNKNOWNS: usize = 7;
const MOST_STEPS: usize = 25;
/// A step that gains less than this share of the weakest wave's energy is the last.
const SETTLED: f64 = 3e-4;
/// Two waves more alike than this would grow without bound, and cancel.
const MOST_ALIKE: f64 = 0.95;
/// With a steeper slope the amplitude would change its sign within the band.
const STEEPEST: f64 = 2.0;

/// What a change of each unknown adds at one element: so much of the pulse, and so much of its derivative.
type Derivatives = [[Complex64; 2]; UNKNOWNS];

pub(super) struct Fit<'a> {
    pub(super) layout: &'a ArrayLayout,
    pub(super) fronts: Wavefronts,
    /// The power of the weakest beam that is not noise.
    pub(super) audible: f64,
}

impl Fit<'_> {
    /// Improves some waves that have been taken out of `residual`, and keeps that up to date. Gives the change of
    /// its energy. A gain that noise could explain is given up: between close waves, slopes can trade with delays.
    pub(super) fn improve(&self, waves: &mut Vec<Wave>, residual: &mut Snapshot) -> f64 {
        let before = waves.clone();
        let change = self.descend(waves, residual, true);
        if -change > self.audible * residual.elements() as f64 {
            return change;
        }
        exchange(residual, waves, &before);
        *waves = before;
        self.descend(waves, residual, false)
    }

    /// The same after a wave has joined them or left. A slope or a curvature stands in for a close neighbour that
    /// is not yet known, and would go on doing so, so both are held at the usual.
    pub(super) fn restart(&self, waves: &mut Vec<Wave>, residual: &mut Snapshot) -> f64 {
        let flat: Vec<Wave> = waves.iter().map(|wave| self.usual(wave, residual)).collect();
        let change = exchange(residual, waves, &flat);
        *waves = flat;
        change + self.descend(waves, residual, false)
    }

    /// With no slope, and plane or centred on its image, whichever is nearer.
    fn usual(&self, wave: &Wave, snapshot: &Snapshot) -> Wave {
        let mirrored = self.fronts.curvature_per_m(snapshot, wave.delay);
        let curvature_per_m = if wave.curvature_per_m > mirrored / 2.0 { mirrored } else { 0.0 };
        Wave { slope: 0.0, curvature_per_m, ..*wave }
    }

    fn descend(&self, waves: &mut Vec<Wave>, residual: &mut Snapshot, is_free: bool) -> f64 {
        let (mut damping, mut change) = (1e-3, 0.0);
        let mut equations = self.equations(waves, residual);
        for _ in 0..MOST_STEPS {
            let trial = self.stepped(waves, &equations, damping, is_free).filter(|trial| are_distinct(trial, residual));
            let gained = trial.as_ref().map_or(0.0, |trial| -exchange(residual, waves, trial));
            match trial {
                Some(trial) if gained > 0.0 => (*waves, damping, change) = (trial, damping / 10.0, change - gained),
                _ => {
                    trial.inspect(|trial| _ = exchange(residual, trial, waves));
                    damping = (damping * 30.0).max(1e-2);
                    if damping > 10.0 {
                        break;
                    }
                    continue;
                }
            }
            let weakest = waves.iter().map(|wave| wave.amplitude.norm_sqr()).fold(f64::INFINITY, f64::min);
            if gained < if is_free { SETTLED } else { 10.0 * SETTLED } * weakest * residual.elements() as f64 {
                break;
            }
            equations = self.equations(waves, residual);
        }
        change
    }

    /// The normal matrix, of which only the lower triangle is filled, and the gradient.
    fn equations(&self, waves: &[Wave], residual: &Snapshot) -> (DMatrix<f64>, DVector<f64>) {
        let size = UNKNOWNS * waves.len();
        let (mut normal, mut gradient) = (vec![0.0; size * size], vec![0.0; size]);
        let tangents: Vec<_> = waves.iter().map(|wave| self.layout.tangents(&wave.towards)).collect();
        let (mut pulses, mut derivatives) = (Vec::new(), Vec::new());
        for element in 0..residual.elements() {
            let arrivals: Vec<Arrival> = waves.iter().map(|wave| residual.arrival(wave, element)).collect();
            let span =
                arrivals.iter().fold([f64::MAX, f64::MIN], |[from, to], it| [from.min(it.delay), to.max(it.delay)]);
            let (first, samples) = residual.samples(element, [span[0] - CORE, span[1] + CORE]);
            pulses.clear();
            derivatives.clear();
            for ((wave, arrival), tangents) in waves.iter().zip(&arrivals).zip(&tangents) {
                pulses.extend((0..samples.len()).map(|at| residual.pulse.at(first + at as f64 - arrival.delay)));
                derivatives.push(derivatives_at(residual, element, wave, arrival, tangents));
            }
            let pulse = |wave: usize| &pulses[wave * samples.len()..][..samples.len()];
            for (a, of_a) in derivatives.iter().enumerate() {
                let mut left = [Complex64::ZERO; 2];
                for (value, [height, rise]) in samples.iter().zip(pulse(a)) {
                    left = [left[0] + value * height, left[1] + value * rise];
                }
                for (sum, derivative) in gradient[UNKNOWNS * a..].iter_mut().zip(of_a) {
                    *sum += real_product(derivative, &left);
                }
                for (b, of_b) in derivatives[..=a].iter().enumerate() {
                    let [hh, hr, rh, rr] = overlaps(pulse(a), pulse(b));
                    for (column, [height, rise]) in (UNKNOWNS * b..).zip(of_b) {
                        let overlap = [height * hh + rise * hr, height * rh + rise * rr];
                        for (sum, derivative) in normal[column * size + UNKNOWNS * a..].iter_mut().zip(of_a) {
                            *sum += real_product(derivative, &overlap);
                        }
                    }
                }
            }
        }
        (DMatrix::from_vec(size, size, normal), gradient.into())
    }

    fn stepped(
        &self,
        waves: &[Wave],
        (normal, gradient): &(DMatrix<f64>, DVector<f64>),
        damping: f64,
        is_free: bool,
    ) -> Option<Vec<Wave>> {
        let (mut damped, mut gradient) = (normal.clone(), gradient.clone());
        for unknown in 0..gradient.len() {
            let (wave, push) = (&waves[unknown / UNKNOWNS], gradient[unknown]);
            // One that presses against its bound stays there, and so does one that the array cannot see.
            let is_held = match unknown % UNKNOWNS {
                2 | 6 if !is_free => true,
                2 => wave.slope * push.signum() >= STEEPEST,
                6 if push > 0.0 => wave.curvature_per_m >= self.fronts.most_curvature_per_m(),
                6 => wave.curvature_per_m <= 0.0,
                _ => false,
            };
            if is_held || normal[(unknown, unknown)] <= 0.0 {
                damped.row_mut(unknown).fill(0.0);
                damped.column_mut(unknown).fill(0.0);
                (damped[(unknown, unknown)], gradient[unknown]) = (1.0, 0.0);
            }
            damped[(unknown, unknown)] *= 1.0 + damping;
        }
        let steps = Some(damped.cholesky()?.solve(&gradient)).filter(|steps| steps.iter().all(|it| it.is_finite()))?;
        let moved = |(wave, step): (&Wave, &[f64])| {
            let [first, second] = self.layout.tangents(&wave.towards);
            Wave {
                amplitude: wave.amplitude + Complex64::new(step[0], step[1]),
                slope: (wave.slope + step[2]).clamp(-STEEPEST, STEEPEST),
                delay: wave.delay + step[3].clamp(-1.0, 1.0),
                towards: self.layout.possible(wave.towards + first * step[4] + second * step[5]),
                curvature_per_m: (wave.curvature_per_m + step[6]).clamp(0.0, self.fronts.most_curvature_per_m()),
            }
        };
        Some(waves.iter().zip(steps.as_slice().chunks(UNKNOWNS)).map(moved).collect())
    }
}

fn derivatives_at(
    snapshot: &Snapshot,
    element: usize,
    wave: &Wave,
    arrival: &Arrival,
    tangents: &[Vector; 2],
) -> Derivatives {
    let (offset, field) = (&snapshot.offsets[element], wave.amplitude * arrival.phasor);
    let shape = |factor: Complex64| [factor, factor * Complex64::new(0.0, -wave.slope / TAU)];
    let farther = |by_m: f64| {
        let [height, rise] =
            shape(field * Complex64::new(-wave.curvature_per_m / arrival.stretch, -snapshot.wavenumber_rad_m));
        [height * by_m, (rise - field * snapshot.samples_per_m) * by_m]
    };
    [
        shape(arrival.phasor),
        shape(arrival.phasor * Complex64::I),
        [Complex64::ZERO, field * Complex64::new(0.0, -1.0 / TAU)],
        [Complex64::ZERO, -field],
        farther(-dot(offset, &tangents[0]) / arrival.stretch),
        farther(-dot(offset, &tangents[1]) / arrival.stretch),
        {
            // A nearer source also makes the amplitude taper across the array.
            let [height, rise] = farther((dot(offset, offset) - arrival.farther_m.powi(2)) / (2.0 * arrival.stretch));
            [height - field * (arrival.farther_m / arrival.stretch), rise]
        },
    ]
}

#[inline]
fn real_product(a: &[Complex64; 2], b: &[Complex64; 2]) -> f64 {
    a[0].re * b[0].re + a[0].im * b[0].im + a[1].re * b[1].re + a[1].im * b[1].im
}

/// The sums of height by height, height by rise, rise by height and rise by rise.
fn overlaps(a: &[[f64; 2]], b: &[[f64; 2]]) -> [f64; 4] {
    a.iter().zip(b).fold([0.0; 4], |[hh, hr, rh, rr], (a, b)| {
        [hh + a[0] * b[0], hr + a[0] * b[1], rh + a[1] * b[0], rr + a[1] * b[1]]
    })
}

fn are_distinct(waves: &[Wave], snapshot: &Snapshot) -> bool {
    let is_twin = |a: &Wave, b: &Wave| (a.delay - b.delay).abs() < 1.0 && snapshot.likeness(a, b) > MOST_ALIKE;
    !waves.iter().enumerate().any(|(index, a)| waves[..index].iter().any(|b| is_twin(a, b)))
}

/// Puts some waves back into the residual and takes others out. Gives the change of its energy.
pub(super) fn exchange(residual: &mut Snapshot, old: &[Wave], new: &[Wave]) -> f64 {
    old.iter().zip(new).map(|(old, new)| residual.add(old, 1.0) + residual.add(new, -1.0)).sum()
}
