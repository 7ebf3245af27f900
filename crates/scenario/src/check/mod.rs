//! Looks for what is valid but probably not meant. Each file here holds one kind of doubt.

pub(crate) mod antennas;
mod echoes;
mod scale;
pub(crate) mod survey;
mod walls;

use survey::{Doubt, Survey};

use crate::{scenario::Scenario, source::Problem};

/// How many doubts of one kind are listed.
const MAX_OF_A_KIND: usize = 10;

impl Scenario {
    /// What is valid but probably not meant: the [`Self::geometry_warnings`], several of each kind, and echoes that
    /// outlast the band's delay window.
    pub fn warnings(&self) -> Vec<Problem> {
        let survey = Survey::new(self);
        let listed = of_geometry(&survey).into_iter().flat_map(|kind| first(kind, MAX_OF_A_KIND, "not listed"));
        self.source.locate(self.doubts.iter().cloned().chain(listed).chain(echoes::late(&survey)).collect())
    }

    /// What could not be taken from an imported file, and one warning for each of these kinds: lengths in the wrong
    /// unit, gaps between walls, doubled surfaces, and antennas outside the scene or inside things.
    pub fn geometry_warnings(&self) -> Vec<Problem> {
        let gathered = of_geometry(&Survey::new(self)).into_iter().flat_map(|kind| first(kind, 1, "see `feixe check`"));
        self.source.locate(self.doubts.iter().cloned().chain(gathered).collect())
    }
}

/// The doubts of each kind.
fn of_geometry(survey: &Survey) -> [Vec<Doubt>; 6] {
    [
        scale::thicknesses(survey),
        scale::sizes(survey),
        scale::antennas_outside(survey),
        walls::gaps(survey).collect(),
        walls::doubles(survey).collect(),
        antennas::misplaced(survey).collect(),
    ]
}

/// The first so many, of which the last counts the rest.
fn first(mut doubts: Vec<Doubt>, count: usize, of_the_rest: &str) -> Vec<Doubt> {
    let more = doubts.len().saturating_sub(count);
    doubts.truncate(count);
    if let Some((_, last)) = doubts.last_mut().filter(|_| more > 0) {
        *last += &format!(" ({more} more like this; {of_the_rest})");
    }
    doubts
}
