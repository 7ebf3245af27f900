//! Looks for what is valid but probably not meant. Each file here holds one kind of doubt.

mod antennas;
mod echoes;
mod scale;
pub(crate) mod survey;
mod walls;

use survey::{Doubt, Survey};

use crate::{scenario::Scenario, source::Problem};

/// How many doubts of one kind are reported.
const MAX_OF_A_KIND: usize = 10;

impl Scenario {
    /// What is valid but probably not meant: the [`Self::geometry_warnings`], and echoes that outlast the band's
    /// delay window.
    pub fn warnings(&self) -> Vec<Problem> {
        let survey = Survey::new(self);
        self.source.locate([of_geometry(&survey), first_few(echoes::late(&survey))].concat())
    }

    /// Gaps between walls, doubled surfaces, antennas inside things, lengths in the wrong unit, and what could not be
    /// taken from an imported file.
    pub fn geometry_warnings(&self) -> Vec<Problem> {
        self.source.locate(of_geometry(&Survey::new(self)))
    }
}

fn of_geometry(survey: &Survey) -> Vec<Doubt> {
    let kinds = [
        survey.scenario.doubts.clone(),
        first_few(scale::lengths(survey)),
        first_few(walls::gaps(survey)),
        first_few(walls::doubles(survey)),
        first_few(antennas::misplaced(survey)),
    ];
    kinds.concat()
}

fn first_few(doubts: impl IntoIterator<Item = Doubt>) -> Vec<Doubt> {
    let mut doubts = doubts.into_iter();
    let mut first: Vec<Doubt> = doubts.by_ref().take(MAX_OF_A_KIND).collect();
    if let Some((_, last)) = first.last_mut().filter(|_| doubts.next().is_some()) {
        last.push_str(" (more like this are not listed)");
    }
    first
}
