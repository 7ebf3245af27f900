//! The expected features in other materials, from one fixed sample of each link's paths and rays.

use nalgebra::DVector;
use rayon::prelude::*;
use raytrace::{Path, Scene, Synthesizer, Tail, TailAperture, TailLink, TailOptics};
use scenario::{Link, Scenario};

use super::{
    observation::Observation,
    prediction::{Synthesizers, arrival_s},
    target::{Target, add_powers},
};
use crate::{Model, ModelError, Progress};

/// How many paths and rays all links keep together, and the least and the most of one link.
const PATHS: [usize; 3] = [12_000, 20, 400];
const RAYS: [usize; 3] = [120_000, 200, 3000];

/// A link with what the fit sees of it.
#[derive(Clone, Copy)]
pub(super) struct Observed<'a> {
    pub(super) target: &'a Target<'a>,
    pub(super) observation: &'a Observation,
}

/// How the exact paths add.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sum {
    Fields,
    Powers,
}

struct LinkSample {
    /// First those that stand for themselves alone, in order of delay.
    paths: Vec<Path>,
    certain: usize,
    /// When each arrives, and what its power counts for.
    pulses: Vec<(f64, f64)>,
    tail: Option<(TailLink, TailAperture)>,
}

pub(super) struct Sample<'a> {
    scenario: &'a Scenario,
    observed: &'a [Observed<'a>],
    links: Vec<LinkSample>,
    optics: TailOptics,
}

impl<'a> Sample<'a> {
    /// Rays are followed in `scene`, which must scatter wherever a trial may.
    pub(super) fn new(
        scenario: &'a Scenario,
        observed: &'a [Observed<'a>],
        scene: &Scene,
        progress: &Progress,
    ) -> Result<Self, ModelError> {
        let model = Model::new(scenario)?;
        if scene.scatters() {
            model.check_tail()?;
        }
        let [paths_each, rays_each] = [PATHS, RAYS].map(|[all, least, most]| (all / observed.len()).clamp(least, most));
        let synthesizers = Synthesizers::new(&scenario.scene, observed.iter().map(|it| it.target.equivalent_band()));
        let links: Vec<Link> = observed.iter().map(|it| it.target.link).collect();
        let links = model.trace_in(scene, &links, progress, |index, mut paths, tail: Option<&Tail>| {
            let (target, synthesizer) = (observed[index].target, synthesizers.of(index));
            let ((from, to), weights) = (scenario.ends(target.link), target.weights());
            synthesizer.prune(&mut paths, &from.antenna, &to.antenna, scenario.cutoff_db);
            let amplitude = |path: &Path| synthesizer.mean_power(path, &from.antenna, &to.antenna).sqrt();
            let chosen = choose(&paths.iter().map(amplitude).collect::<Vec<_>>(), paths_each);
            let scale = weights.iter().sum::<f64>();
            let pulse = |&(path, weight): &(usize, f64)| (arrival_s(&paths[path], scenario, target), weight * scale);
            let tail = tail.map(|tail| tail.link(to.position, &to.antenna, rays_each));
            LinkSample {
                paths: chosen.iter().map(|&(path, _)| paths[path].clone()).collect(),
                certain: chosen.iter().filter(|&&(_, weight)| weight == 1.0).count(),
                pulses: chosen.iter().map(pulse).collect(),
                tail: tail
                    .map(|tail| (tail.aperture(target.band, &weights), tail))
                    .map(|(aperture, tail)| (tail, aperture)),
            }
        })?;
        Ok(Self { scenario, observed, links, optics: TailOptics::of(&scenario.scene, scenario.band) })
    }

    /// Every link's features in a scene of other materials and clutter, with no gain.
    pub(super) fn features(&self, scene: &Scene, sum: Sum) -> DVector<f64> {
        let mut optics = self.optics.clone();
        optics.update(scene);
        let targets = || self.observed.iter().map(|it| it.target);
        let (for_powers, for_fields) = (
            Synthesizers::new(scene, targets().map(Target::equivalent_band)),
            Synthesizers::new(scene, targets().map(|target| target.band)),
        );
        let read = |(index, (link, observed)): (usize, (&LinkSample, &Observed))| {
            let fields = (sum == Sum::Fields).then(|| for_fields.of(index));
            observed.observation.read(&self.profile(link, observed.target, &optics, for_powers.of(index), fields))
        };
        self.links.par_iter().zip(self.observed).enumerate().flat_map_iter(read).collect::<Vec<f64>>().into()
    }

    fn profile(
        &self,
        link: &LinkSample,
        target: &Target,
        optics: &TailOptics,
        for_powers: &Synthesizer,
        for_fields: Option<&Synthesizer>,
    ) -> Vec<f64> {
        let (from, to) = self.scenario.ends(target.link);
        let summed = for_fields.map_or(0, |_| link.certain);
        let response = for_fields.map(|it| it.response(&link.paths[..summed], &from.antenna, &to.antenna));
        let mut profile =
            response.map_or_else(|| target.silence(), |response| target.profile(&target.shaped(response)));
        for (path, &(delay_s, weight)) in link.paths.iter().zip(&link.pulses).skip(summed) {
            target.add_pulse(&mut profile, delay_s, for_powers.mean_power(path, &from.antenna, &to.antenna) * weight);
        }
        if let Some((tail, aperture)) = &link.tail {
            add_powers(&mut profile, tail.profile(optics).powers(target.step_s(), aperture));
        }
        profile
    }
}

/// A systematic sample of about `count` indices, each as likely as its score is high, with how many it stands for.
/// The certain ones come first.
fn choose(scores: &[f64], count: usize) -> Vec<(usize, f64)> {
    let mut ranked = scores.to_vec();
    ranked.sort_by(f64::total_cmp);
    let (mut rest, mut left) = (ranked.iter().sum::<f64>(), count);
    while let Some(top) = ranked.pop().filter(|top| left > 1 && top * left as f64 >= rest) {
        (rest, left) = (rest - top, left - 1);
    }
    let chance =
        |score: f64| if scores.len() <= count || rest <= 0.0 { 1.0 } else { (score * left as f64 / rest).min(1.0) };
    let mut due = 0.5;
    let mut is_drawn = |chance: f64| {
        due += chance;
        let is_due = due >= 1.0;
        due %= 1.0;
        is_due
    };
    let chances = scores.iter().map(|&score| chance(score)).enumerate();
    let mut chosen: Vec<_> = chances
        .filter(|&(_, chance)| chance == 1.0 || is_drawn(chance))
        .map(|(at, chance)| (at, chance.recip()))
        .collect();
    chosen.sort_by_key(|&(_, weight)| weight != 1.0);
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_keeps_the_strong_and_stands_for_the_weak() {
        let scores: Vec<f64> = (1..=2000).map(|rank| f64::from(rank * 37 % 2003).recip()).collect();
        let chosen = choose(&scores, 50);
        assert!((49..=51).contains(&chosen.len()));
        let strongest = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap();
        assert!(chosen.contains(&(strongest, 1.0)));
        let estimate: f64 = chosen.iter().map(|&(at, weight)| scores[at] * weight).sum();
        assert!((estimate / scores.iter().sum::<f64>() - 1.0).abs() < 0.02);
        assert_eq!(choose(&[0.0, 1.0], 50), [(0, 1.0), (1, 1.0)]);
    }
}
