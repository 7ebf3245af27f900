//! The model at the sweeps' own frequencies.

use super::Observed;
use crate::{Model, Predictor, measured::distinct_bands};

/// One predictor for each band that was measured on.
pub(super) struct Predictors<'a> {
    distinct: Vec<Predictor<'a>>,
    index_by_link: Vec<usize>,
}

impl<'a> Predictors<'a> {
    pub(super) fn new(model: &'a Model, observed: &[Observed]) -> Self {
        let (bands, index_by_link) = distinct_bands(observed.iter().map(|observed| observed.band()));
        Self { distinct: bands.into_iter().map(|band| model.predictor(band)).collect(), index_by_link }
    }

    pub(super) fn of(&self, link: usize) -> &Predictor<'a> {
        &self.distinct[self.index_by_link[link]]
    }
}
