//! All beams from one antenna.

use std::{convert::Infallible, slice};

use super::{
    beam::{Beam, Image},
    threshold::Threshold,
    visibility::Visibility,
};
use crate::{
    Point,
    sheets::{Panel, Sheets},
    trace::work::{Budget, Cost, Quota, Share, WorkLimit, in_metered_runs, in_runs},
};

/// An estimate follows about so many beams of each generation.
const SAMPLE: usize = 256;
/// It is not worth its time unless the panels, to the power of the reflections, are so many.
const MANY_SEQUENCES: f64 = 1e9;

/// Every ray from the antenna that ends a run of interactions within the budget by a reflection is in one of these,
/// unless it is below the threshold.
pub(crate) struct Tree {
    #[expect(clippy::vec_box, reason = "each stays where its thread made it, which spares copies and fresh pages")]
    pub(crate) beams: Vec<Box<Beam>>,
    pub(crate) budget: Budget,
    /// One for each beam.
    pub(crate) images: Vec<Image>,
}

impl Tree {
    pub(crate) fn grow(
        sheets: &Sheets,
        antenna: Point,
        budget: &Budget,
        threshold: Option<Threshold>,
        share: Share,
    ) -> Result<Self, WorkLimit> {
        let quota = Quota::new(WorkLimit::BEAMS, share);
        let mut beams = vec![Box::new(Beam::all_round(antenna))];
        let mut grown = 0;
        while grown < beams.len() {
            let spare_walls = |index: usize| Some((index, budget.spare_walls(beams[index].cost + Cost::REFLECTION)?));
            let parents: Vec<(usize, usize)> = (grown..beams.len()).filter_map(spare_walls).collect();
            // The first beams are few and wide, and among many panels all are slow. Those go in smaller runs.
            let grain = (parents.len() / 32).min(32_000 / (sheets.panels.len() + 1)).clamp(1, 16);
            let generation = in_metered_runs(&parents, grain, slice::from_ref(&quota), |_, parents| {
                let (mut visibility, mut children) = (Visibility::new(sheets), Vec::new());
                for &(index, max_walls) in parents {
                    let (beam, before) = (&beams[index], children.len());
                    visibility.look(beam, &beam.planes(sheets), max_walls);
                    visibility.windows(&mut children, |panel, window, walls| {
                        reflected(beam, index, threshold, panel, window, walls).map(Box::new)
                    });
                    quota.take(children.len() - before)?;
                }
                Ok(children)
            })?;
            grown = beams.len();
            beams.reserve_exact(generation.iter().map(Vec::len).sum());
            beams.extend(generation.into_iter().flatten());
        }
        Ok(Self { images: beams.iter().map(|beam| beam.image()).collect(), beams, budget: *budget })
    }

    /// Refuses a tree that would clearly be too large, without growing it.
    pub(crate) fn foresee(
        sheets: &Sheets,
        antenna: Point,
        budget: &Budget,
        threshold: Option<Threshold>,
    ) -> Result<(), WorkLimit> {
        if (sheets.panels.len() as f64).powi(budget.reflections as i32) < MANY_SEQUENCES {
            return Ok(());
        }
        let quota = Quota::new(WorkLimit::BEAMS, Share::WHOLE);
        Self::estimate(sheets, antenna, budget, threshold, |beams| quota.foresee(beams))
    }

    /// Tells `so_far` about how many beams there are, as it goes deeper. It follows a sample of each generation, in
    /// which each beam stands for some number of others.
    fn estimate<E>(
        sheets: &Sheets,
        antenna: Point,
        budget: &Budget,
        threshold: Option<Threshold>,
        mut so_far: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<(), E> {
        let spare_walls = |beam: &Beam| budget.spare_walls(beam.cost + Cost::REFLECTION);
        // Wide beams with much of the budget left have the most offspring.
        let promise = |(beam, weight): &(Beam, f64)| {
            let left = (budget.interactions - beam.cost.interactions()) as f64;
            spare_walls(beam).map_or(0.0, |_| weight * (f64::from(beam.solid_angle).sqrt() + 1e-3) * left * left)
        };
        let (mut generation, mut count) = (vec![(Beam::all_round(antenna), 1.0)], 1.0);
        while !generation.is_empty() {
            let (scale, mut due) = (SAMPLE as f64 / generation.iter().map(promise).sum::<f64>(), 0.5);
            generation.retain_mut(|member| {
                let chance = Some(promise(member))
                    .filter(|&promise| promise > 0.0)
                    .map_or(0.0, |promise| (promise * scale).min(1.0));
                (due, member.1) = (due % 1.0 + chance, member.1 / chance);
                due >= 1.0
            });
            for parents in std::mem::take(&mut generation).chunks(SAMPLE / 16) {
                let Ok(runs) = in_runs(parents, 1, |_, parents| {
                    let ((beam, weight), mut visibility, mut children) = (&parents[0], Visibility::new(sheets), vec![]);
                    visibility.look(beam, &beam.planes(sheets), spare_walls(beam).unwrap_or(0));
                    visibility.windows(&mut children, |panel, window, walls| {
                        Some((reflected(beam, 0, threshold, panel, window, walls)?, *weight))
                    });
                    Ok::<_, Infallible>(children)
                });
                count += runs.iter().flatten().map(|(_, weight)| weight).sum::<f64>();
                so_far(count)?;
                generation.extend(runs.into_iter().flatten());
            }
        }
        Ok(())
    }

    /// The sheets that reflected a beam, from the last back to the antenna.
    pub(crate) fn mirrors(&self, beam: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(self.images[beam as usize].source, |source| self.images[source.parent as usize].source)
            .map(|source| source.sheet)
    }
}

/// What a window reflects of the beam with this index, unless that is below the threshold.
#[inline]
fn reflected(
    beam: &Beam,
    index: usize,
    threshold: Option<Threshold>,
    panel: &Panel,
    window: &[Point],
    walls: usize,
) -> Option<Beam> {
    let kept = match threshold {
        Some(threshold) => Some(threshold.kept(beam, panel, window)?),
        None => None,
    };
    Some(beam.reflected(index as u32, panel, window, walls, kept))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::{Limits, Material, Medium, Scene, Surface, Vector};

    #[test]
    fn an_estimate_is_near_the_size_of_the_tree() {
        let mut largest = 0;
        for seed in 0..6 {
            let mut random = Pcg64::seed_from_u64(seed);
            let mut within = |size_m: f64| Vector::from_fn(|_, _| random.random_range(-size_m..size_m));
            let triangle = |_| {
                let centre = Point::from(within(3.0));
                Surface::new("", 0, (0..3).map(|_| centre + within(2.5)).collect())
            };
            let materials = vec![Material::slab("", Medium::constant(4.0, 0.01), 0.1)];
            let scene = Scene::new((0..30).map(triangle).collect(), materials).unwrap();
            let (sheets, budget) = (scene.sheets(), Budget::specular(&Limits::specular(5)));
            let mut estimate = 0.0;
            let Ok(()) = Tree::estimate(sheets, Point::origin(), &budget, None, |beams| {
                estimate = beams;
                Ok::<_, Infallible>(())
            });
            let size = Tree::grow(sheets, Point::origin(), &budget, None, Share::WHOLE).unwrap().beams.len();
            assert!((estimate / size as f64 - 1.0).abs() < 0.25, "seed {seed}: {estimate} for {size}");
            largest = size.max(largest);
        }
        assert!(largest > 10 * SAMPLE, "these trees are counted, not sampled");
    }
}
