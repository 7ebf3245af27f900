//! HFSS's `.ffd`: the ranges of θ and φ, then the complex field for each frequency, with φ varying fastest.

use channel::{Complex64, Frequency};
use raytrace::FarField;

use super::{
    size::Size,
    sphere::{self, Sample},
    text::{cut_short, expected, lines, numbers},
};
use crate::fault::Fault;

/// Evenly spaced angles.
struct Angles {
    first_deg: f64,
    step_deg: f64,
    count: usize,
}

impl Angles {
    fn parse(line: &str) -> Option<Self> {
        let [first_deg, last_deg, count] = numbers(line)?;
        let step_deg = (last_deg - first_deg) / (count - 1.0).max(1.0);
        (count >= 1.0 && count.fract() == 0.0).then_some(Self { first_deg, step_deg, count: count as usize })
    }

    fn at(&self, index: usize) -> f64 {
        self.first_deg + self.step_deg * index as f64
    }
}

pub(super) fn recognises(text: &str) -> bool {
    ranges(text).is_some()
}

fn ranges(text: &str) -> Option<[Angles; 2]> {
    let mut lines = lines(text).map(|(_, line)| Angles::parse(line));
    Some([lines.next()??, lines.next()??])
}

pub(super) fn read(text: &str) -> Result<Vec<FarField>, Fault> {
    let [thetas, phis] = ranges(text).ok_or_else(|| cut_short(text))?;
    let mut lines = lines(text).skip(2).peekable();
    let value_of = |key: &str, line: &str| {
        let line = line.to_lowercase();
        numbers::<1>(line.strip_prefix(key)?.trim_start_matches([' ', '\t', ',', ';'])).map(|[value]| value)
    };
    let declared = lines.peek().and_then(|(_, line)| value_of("frequencies", line));
    lines.next_if(|_| declared.is_some());

    let (mut fields, mut size) = (Vec::new(), Size::default());
    while (fields.len() as f64) < declared.unwrap_or(1.0) {
        let &(first, line) = lines.peek().ok_or_else(|| cut_short(text))?;
        let hz = match lines.next_if(|_| declared.is_some()) {
            Some(_) => value_of("frequency", line).ok_or_else(|| expected(first, "`Frequency` and hertz", line))?,
            None => 0.0,
        };
        size.add(thetas.count.saturating_mul(phis.count), first)?;
        let sample = |index: usize| {
            let (number, line) = lines.next().ok_or_else(|| cut_short(text))?;
            let [a, b, c, d] = numbers(line).ok_or_else(|| expected(number, "four numbers", line))?;
            let parts = [Complex64::new(a, b), Complex64::new(c, d)];
            Ok(Sample { theta_deg: thetas.at(index / phis.count), phi_deg: phis.at(index % phis.count), parts })
        };
        let samples = (0..thetas.count * phis.count).map(sample).collect::<Result<Vec<_>, Fault>>()?;
        // The field is in volts, for a feed that the file does not state.
        fields.push(sphere::assemble(Frequency::from_hz(hz), &samples, true, first)?.lossless());
    }
    lines.next().map_or(Ok(fields), |(number, line)| Err(expected(number, "the end of the file", line)))
}
