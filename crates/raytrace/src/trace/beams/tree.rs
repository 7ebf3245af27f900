//! All beams from one antenna.

use super::{beam::Beam, visibility::Visibility};
use crate::{
    Point,
    sheets::Sheets,
    trace::work::{Budget, Cost, Quota, Share, WorkLimit, in_runs},
};

/// Every ray from the antenna that ends a run of interactions within the budget by a reflection is in one of these.
pub(crate) struct Tree {
    #[expect(clippy::vec_box, reason = "each stays where its thread made it, which spares copies and fresh pages")]
    pub(crate) beams: Vec<Box<Beam>>,
}

impl Tree {
    pub(crate) fn grow(sheets: &Sheets, antenna: Point, budget: &Budget, share: Share) -> Result<Self, WorkLimit> {
        let quota = Quota::new(WorkLimit::BEAMS, share);
        let mut beams = vec![Box::new(Beam::all_round(antenna))];
        let mut grown = 0;
        while grown < beams.len() {
            let spare_walls = |index: usize| Some((index, budget.spare_walls(beams[index].cost + Cost::REFLECTION)?));
            let parents: Vec<(usize, usize)> = (grown..beams.len()).filter_map(spare_walls).collect();
            // The first beams are few and wide, so they are shared out in smaller runs.
            let generation = in_runs(&parents, (parents.len() / 32).clamp(1, 16), |_, parents| {
                let (mut visibility, mut children) = (Visibility::new(sheets), Vec::new());
                for &(index, max_walls) in parents {
                    let (beam, before) = (&beams[index], children.len());
                    visibility.look(beam, &beam.planes(sheets), max_walls);
                    visibility.windows(&mut children, |panel, window, walls| {
                        Box::new(beam.reflected(index as u32, panel, window, walls))
                    });
                    quota.take(children.len() - before)?;
                }
                Ok(children)
            })?;
            grown = beams.len();
            beams.reserve_exact(generation.iter().map(Vec::len).sum());
            beams.extend(generation.into_iter().flatten());
        }
        Ok(Self { beams })
    }

    /// The sheets that reflected a beam, from the last back to the antenna.
    pub(crate) fn mirrors<'a>(&'a self, beam: &'a Beam) -> impl Iterator<Item = u32> {
        std::iter::successors(beam.source, |source| self.beams[source.parent as usize].source)
            .map(|source| source.sheet)
    }
}
