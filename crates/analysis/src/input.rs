//! What an analysis starts from.

use std::slice;

use channel::Response;

/// What is known of one link: its responses, and where they came from.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub(crate) sweeps: &'a [Response],
    /// The sweeps before a gate in delay hid their noise.
    pub(crate) ungated: Option<&'a [Response]>,
    noisy: bool,
    pub(crate) magnitude_only: bool,
    /// Whether the sweeps only stand in for a measured delay profile, so that their fading is made up.
    pub(crate) stand_ins: bool,
}

impl<'a> Input<'a> {
    /// A computed response, which has no noise.
    pub fn simulated(response: &'a Response) -> Self {
        Self { sweeps: slice::from_ref(response), ungated: None, noisy: false, magnitude_only: false, stand_ins: false }
    }

    /// One sweep, whose noise is estimated.
    pub fn measured(response: &'a Response) -> Self {
        Self::repeated(slice::from_ref(response))
    }

    /// Repeated sweeps of one link, whose powers, profiles and correlations are averaged.
    ///
    /// # Panics
    /// If there are none.
    pub fn repeated(sweeps: &'a [Response]) -> Self {
        assert!(!sweeps.is_empty(), "a link needs a sweep");
        Self { sweeps, ungated: None, noisy: true, magnitude_only: false, stand_ins: false }
    }

    /// If `yes`, ignores the phase and takes the minimum phase that fits the magnitude.
    pub fn magnitude_only(self, yes: bool) -> Self {
        Self { magnitude_only: yes, ..self }
    }

    /// If `yes`, the sweeps only stand in for a measured delay profile, and have no K-factor.
    pub fn standing_in(self, yes: bool) -> Self {
        Self { stand_ins: yes, ..self }
    }

    /// Takes the noise from the same sweeps as they were before a gate in delay, if there was one.
    pub fn gated_from(self, ungated: Option<&'a [Response]>) -> Self {
        Self { ungated: ungated.filter(|ungated| ungated.len() == self.sweeps.len()), ..self }
    }

    /// The part of a profile in which to look for noise. With the minimum phase the second half is empty.
    pub(crate) fn noisy_part<'p>(&self, power: &'p [f64]) -> &'p [f64] {
        match (self.noisy, self.magnitude_only) {
            (false, _) => &[],
            (true, true) => &power[..power.len() / 2],
            (true, false) => power,
        }
    }
}
