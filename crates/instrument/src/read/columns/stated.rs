//! What a file's settings or scalar variables say about the sounder.

use crate::{
    heading::{Label, Quantity},
    sweep::Sounding,
};

const CARRIER_KEYS: [&str; 9] = [
    "carrier",
    "fc",
    "carrierfrequency",
    "carrierfreq",
    "centerfrequency",
    "centrefrequency",
    "centerfreq",
    "centrefreq",
    "fcenter",
];
const START_KEYS: [&str; 5] = ["fstart", "startfrequency", "startfreq", "freqstart", "fmin"];
const STOP_KEYS: [&str; 6] = ["fstop", "stopfrequency", "stopfreq", "freqstop", "fmax", "fend"];
const BANDWIDTH_KEYS: [&str; 2] = ["bandwidth", "bw"];
const RATE_KEYS: [&str; 5] = ["fs", "samplerate", "samplingrate", "samplingfrequency", "samprate"];
const STEP_KEYS: [&str; 6] = ["dt", "ts", "delaystep", "timestep", "sampleperiod", "samplinginterval"];

#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Stated {
    carrier_hz: Option<f64>,
    bandwidth_hz: Option<f64>,
    start_hz: Option<f64>,
    stop_hz: Option<f64>,
    pub(super) step_s: Option<f64>,
}

impl Stated {
    /// Takes note of a setting, whose name may end in its unit. One that could be in another unit is passed over.
    pub(in crate::read) fn adopt(&mut self, name: &str, value: f64) {
        let name = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let unit_after = |keys: &[&str]| {
            let mut rests = keys.iter().filter_map(|key| name.strip_prefix(key));
            rests.find_map(|rest| if rest.is_empty() { Some(Quantity::Unknown) } else { Label::unit(rest) })
        };
        let hertz = |keys| match unit_after(keys)? {
            Quantity::Frequency(Some(unit)) => Some(unit.to_hz(value)),
            unit => (unit == Quantity::Unknown).then_some(value),
        };
        let hertz = |keys| hertz(keys).filter(|hz| (1e6..1e13).contains(hz));
        let seconds = match unit_after(&STEP_KEYS) {
            Some(Quantity::Time(Some(unit))) => Some(value * unit),
            Some(Quantity::Unknown) => Some(value),
            _ => hertz(&RATE_KEYS).map(f64::recip),
        };
        self.carrier_hz = hertz(&CARRIER_KEYS).or(self.carrier_hz);
        self.bandwidth_hz = hertz(&BANDWIDTH_KEYS).or(self.bandwidth_hz);
        self.start_hz = hertz(&START_KEYS).or(self.start_hz);
        self.stop_hz = hertz(&STOP_KEYS).or(self.stop_hz);
        self.step_s = seconds.filter(|seconds| (1e-14..=1e-6).contains(seconds)).or(self.step_s);
    }

    pub(super) fn ends_hz(self) -> Option<(f64, f64)> {
        self.start_hz.zip(self.stop_hz).filter(|(start, stop)| start < stop)
    }

    pub(super) fn sounding(self) -> Sounding {
        let (middle, span) = self.ends_hz().map(|(start, stop)| ((start + stop) / 2.0, stop - start)).unzip();
        Sounding {
            carrier_hz: self.carrier_hz.or(middle),
            bandwidth_hz: self.bandwidth_hz.or(span),
            ..Sounding::default()
        }
    }
}
