//! Rays as a filter at a sample rate.

use std::{
    f64::consts::{PI, TAU},
    io::{self, Write},
};

use channel::{Complex64, Frequency};

use super::Ray;

/// A ray between two samples spreads over so many to each side, which keeps it flat over 0.8 of the sample rate.
const REACH: f64 = 16.0;

/// A complex baseband filter: its taps add `tap` exp(−j2π (f − carrier) delay) to H(f).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DelayLine {
    /// The taps are one over this apart.
    pub sample_rate: Frequency,
    /// The delay of the first tap in samples. The pulse rises for 16 samples before its ray, so it may be negative.
    pub first_sample: i64,
    /// None where nothing arrives.
    pub taps: Vec<Complex64>,
}

impl DelayLine {
    pub(super) fn of(rays: &[Ray], sample_rate: Frequency) -> Self {
        let place = |ray: &Ray| ray.delay_s * sample_rate.hz();
        let span = |ray: &Ray| (place(ray) - REACH).ceil() as i64..=(place(ray) + REACH).floor() as i64;
        let first_sample = rays.iter().map(|ray| *span(ray).start()).min().unwrap_or(0);
        let end = rays.iter().map(|ray| span(ray).end() + 1).max().unwrap_or(0);
        let mut taps = vec![Complex64::ZERO; (end - first_sample) as usize];
        for ray in rays {
            for sample in span(ray) {
                taps[(sample - first_sample) as usize] += ray.amplitude * pulse(sample as f64 - place(ray));
            }
        }
        Self { sample_rate, first_sample, taps }
    }

    /// Each tap after its delay in seconds.
    pub fn iter(&self) -> impl Iterator<Item = (f64, Complex64)> {
        (self.first_sample..).map(|sample| sample as f64 / self.sample_rate.hz()).zip(self.taps.iter().copied())
    }

    pub(super) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "sample,delay_s,re,im")?;
        let mut rows = (self.first_sample..).zip(self.iter());
        rows.try_for_each(|(sample, (delay_s, tap))| {
            writeln!(out, "{sample},{delay_s:.11e},{:.9e},{:.9e}", tap.re, tap.im)
        })
    }
}

/// A sinc under Blackman's window.
fn pulse(samples: f64) -> f64 {
    let window = 0.42 + 0.5 * (PI * samples / REACH).cos() + 0.08 * (TAU * samples / REACH).cos();
    if samples == 0.0 { 1.0 } else { window * (PI * samples).sin() / (PI * samples) }
}
