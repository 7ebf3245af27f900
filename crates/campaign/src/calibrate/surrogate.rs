//! The features of all links as a sum of one curve for each parameter, which makes a refit cheap.
//!
//! The curves depend on no measured value, so the fits of a cross-validation can share them. What the sum
//! misses, where parameters act on each other, is put right by anchoring it again where a fit has ended.

use std::{f64::consts::LN_10, ops::Range};

use nalgebra::DVector;
use scenario::{Link, Scenario};

use super::{
    Quantity,
    observation::{Feature, Kind},
    parameters::{Point, Space},
    sample::{Observed, Sample, Sum},
};
use crate::Progress;

/// So many of the materials' parameters are candidates for a fit, and the constructions of so many materials.
const MAX_CANDIDATES: usize = 8;
const MAX_REBUILT: usize = 4;
/// A parameter that changes the links' features by less than this over its prior does not matter.
const SLIGHT: f64 = 0.005;

/// What one parameter adds to each feature: a cubic spline.
struct Curve {
    nodes: Vec<(f64, DVector<f64>)>,
    slopes: Vec<DVector<f64>>,
}

impl Curve {
    fn through(mut nodes: Vec<(f64, DVector<f64>)>) -> Self {
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let chords: Vec<_> = nodes.windows(2).map(|ends| (ends[1].0 - ends[0].0, &ends[1].1 - &ends[0].1)).collect();
        let slope = |node: usize| {
            let [(left, rise), (right, next)] =
                [node.saturating_sub(1), node.min(chords.len() - 1)].map(|at| &chords[at]);
            (rise * (right / left) + next * (left / right)) / (left + right)
        };
        Self { slopes: (0..nodes.len()).map(slope).collect(), nodes }
    }

    /// The values and the slopes of some rows. Beyond its ends it goes straight on.
    fn at<'a>(&'a self, x: f64, rows: &'a [usize]) -> impl Iterator<Item = (f64, f64)> {
        let after = self.nodes.partition_point(|(node, _)| *node <= x).clamp(1, self.nodes.len() - 1);
        let [(left, from), (right, to)] = [&self.nodes[after - 1], &self.nodes[after]];
        let (width, t) = (right - left, ((x - left) / (right - left)).clamp(0.0, 1.0));
        rows.iter().map(move |&row| {
            let (rise, first, last) =
                (to[row] - from[row], self.slopes[after - 1][row] * width, self.slopes[after][row] * width);
            let (square, cube) = (3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise);
            let slope = (first + t * (2.0 * square + 3.0 * t * cube)) / width;
            (from[row] + t * (first + t * (square + t * cube)) + slope * (x - x.clamp(*left, *right)), slope)
        })
    }
}

/// What makes the sum of the curves exact at one point.
#[derive(Clone)]
pub(super) struct Anchor {
    offset: DVector<f64>,
    /// What the interference of the exact paths adds to each feature, beyond what it adds to all.
    pub(super) fading: DVector<f64>,
}

pub(super) struct Surrogate<'a> {
    pub(super) space: &'a Space<'a>,
    sample: Sample<'a>,
    /// The features of every link in turn, and which of them belong to each.
    pub(super) features: Vec<Feature>,
    pub(super) links: Vec<(Link, Range<usize>)>,
    /// None for a parameter whose bounds leave it no room.
    curves: Vec<Option<Curve>>,
    /// The parameters of materials that matter most.
    pub(super) candidates: Vec<usize>,
    /// How much each parameter changes the features over its prior.
    pub(super) effects: Vec<f64>,
    /// The constructions that are candidates, and what each adds.
    pub(super) constructions: Vec<(usize, DVector<f64>)>,
    /// What the sample lacks of the whole model, with paths added as fields and as powers.
    shortfalls: [DVector<f64>; 2],
    pub(super) origin: Anchor,
}

impl<'a> Surrogate<'a> {
    /// `whole` holds the scenario's own features with paths added as fields and as powers, for the first links of
    /// `observed`. The others have not been measured.
    pub(super) fn new(
        space: &'a Space<'a>,
        (sample, observed): (Sample<'a>, &[Observed]),
        (scenario, whole): (&Scenario, [Vec<f64>; 2]),
        progress: &Progress,
    ) -> Self {
        let (mut features, mut links) = (Vec::<Feature>::new(), Vec::new());
        for Observed { target, observation } in observed {
            links.push((target.link, features.len()..features.len() + observation.features.len()));
            features.extend(&observation.features);
        }
        let is_power =
            DVector::from_iterator(features.len(), features.iter().map(|it| f64::from(it.kind == Kind::Power)));
        let gain_db = space.rounded(&space.origin()).1;
        let shortfalls = [(Sum::Fields, &whole[0]), (Sum::Powers, &whole[1])].map(|(sum, whole)| {
            let sampled = sample.features(&scenario.scene, sum);
            let known = |row: usize| {
                whole.get(row).map_or(scenario.system.gain_db * LN_10 / 10.0, |whole| whole - sampled[row])
            };
            DVector::from_fn(sampled.len(), |row, _| known(row))
                + &is_power * ((gain_db - scenario.system.gain_db) * LN_10 / 10.0)
        });
        let origin = Anchor { offset: is_power.clone(), fading: is_power.clone() };
        let (curves, candidates, effects, constructions) = Default::default();
        let mut surrogate =
            Self { space, sample, features, links, curves, candidates, effects, constructions, shortfalls, origin };
        surrogate.tabulate(&is_power, whole[0].len(), progress);
        surrogate.origin = surrogate.anchored_at(&space.origin());
        surrogate
    }

    /// The first so many rows are those of measured links.
    fn tabulate(&mut self, is_power: &DVector<f64>, measured: usize, progress: &Progress) {
        let (space, sample) = (self.space, &self.sample);
        let start = sample.features(&space.scene(&space.origin()), Sum::Powers);
        let change = |point: &Point| sample.features(&space.scene(point), Sum::Powers) - &start;
        let node = |index: usize, x: f64| {
            let mut point = space.origin();
            point.at[index] = x;
            let parameter = &space.free[index];
            (
                x,
                if parameter.quantity == Quantity::Gain {
                    is_power * (x * parameter.prior * LN_10 / 10.0)
                } else {
                    change(&point)
                },
            )
        };

        progress.begin("weighing the materials", space.free.len());
        let mut nodes = Vec::new();
        for (index, parameter) in space.free.iter().enumerate() {
            let [low, high] = parameter.range();
            let first = if high.min(1.0) >= (-low).min(1.0) { high.min(1.0) } else { low.max(-1.0) };
            nodes.push(vec![(0.0, &start * 0.0), node(index, first)]);
            self.effects.push(effect(&nodes[index][1].1.as_slice()[..measured], &self.features));
            progress.advance();
        }
        let mut ranked: Vec<usize> =
            (0..nodes.len()).filter(|&at| space.free[at].material.is_some() && self.effects[at] > SLIGHT).collect();
        ranked.sort_by(|&a, &b| self.effects[b].total_cmp(&self.effects[a]));
        let mut materials = Vec::new();
        for material in ranked.iter().map(|&at| space.free[at].material) {
            materials.extend((!materials.contains(&material) && materials.len() < MAX_REBUILT).then_some(material));
        }
        ranked.sort_by_key(|&at| !space.free[at].is_requested);
        let requested = ranked.iter().filter(|&&at| space.free[at].is_requested).count();
        ranked.truncate(MAX_CANDIDATES + requested.min(MAX_CANDIDATES));

        let tabulated: Vec<usize> = (0..nodes.len())
            .filter(|at| ranked.contains(at) || space.free[*at].quantity == Quantity::Clutter)
            .collect();
        let rebuilt: Vec<usize> = (0..space.constructions.len())
            .filter(|&at| materials.contains(&Some(space.constructions[at].material)))
            .collect();
        progress.begin("trying other values", tabulated.len() + rebuilt.len());
        for index in tabulated {
            let ([low, high], quantity) = (space.free[index].range(), space.free[index].quantity);
            // A little scattering changes the late profile a lot, and a thickness makes it ripple.
            let more: &[f64] = match quantity {
                Quantity::Permittivity | Quantity::Conductivity => &[],
                Quantity::Thickness => &[-2.2, -1.75, -1.35, -0.65, -0.3, 0.3, 0.65, 1.3, 1.6, 1.9, 2.2, 2.5],
                _ => &[-0.4, 0.4, 2.0, low + 0.15],
            };
            for x in [low, high, -1.0, 1.0].into_iter().chain(more.iter().copied()).filter(|x| (low..=high).contains(x))
            {
                if nodes[index].iter().all(|(known, _)| (known - x).abs() > 0.1) {
                    nodes[index].push(node(index, x));
                }
            }
            progress.advance();
        }
        for index in rebuilt {
            self.constructions.push((index, change(&Point { constructions: vec![index], ..space.origin() })));
            progress.advance();
        }
        self.curves = nodes.into_iter().map(|nodes| (nodes[1].0 != 0.0).then(|| Curve::through(nodes))).collect();
        self.candidates = ranked;
    }

    /// Evaluates the sample at a point.
    pub(super) fn anchored_at(&self, point: &Point) -> Anchor {
        let scene = self.space.scene(point);
        let [fields, powers] =
            [Sum::Fields, Sum::Powers].map(|sum| self.sample.features(&scene, sum) + &self.shortfalls[sum as usize]);
        let mut fading = &fields - powers;
        for kind in [Kind::Power, Kind::Spread, Kind::Shape] {
            let rows: Vec<usize> = (0..fading.len())
                .filter(|&row| self.features[row].kind == kind && self.features[row].measured.is_some())
                .collect();
            let shared = significant_mean(&rows.iter().map(|&row| fading[row]).collect::<Vec<_>>());
            rows.iter().for_each(|&row| fading[row] -= shared);
        }
        // The sample has no gain, so that curve stays in.
        let mut rest = point.clone();
        rest.at
            .iter_mut()
            .zip(&self.space.free)
            .filter(|(_, it)| it.quantity == Quantity::Gain)
            .for_each(|(x, _)| *x = 0.0);
        let every: Vec<usize> = (0..fields.len()).collect();
        Anchor { offset: fields - self.change(&rest, &every), fading }
    }

    /// What a point adds to some rows.
    fn change(&self, point: &Point, rows: &[usize]) -> DVector<f64> {
        let mut sum = DVector::zeros(rows.len());
        for (curve, &x) in self.curves.iter().zip(&point.at).filter(|(_, x)| **x != 0.0) {
            sum.iter_mut()
                .zip(curve.iter().flat_map(|curve| curve.at(x, rows)))
                .for_each(|(sum, (value, _))| *sum += value);
        }
        for (_, change) in self.constructions.iter().filter(|(index, _)| point.constructions.contains(index)) {
            sum.iter_mut().zip(rows).for_each(|(sum, &row)| *sum += change[row]);
        }
        sum
    }

    /// Some rows at a point, with so much of the exact paths' interference, from 0 to 1.
    pub(super) fn predict(&self, anchor: &Anchor, point: &Point, coherence: f64, rows: &[usize]) -> DVector<f64> {
        let mut sum = self.change(point, rows);
        sum.iter_mut()
            .zip(rows)
            .for_each(|(sum, &row)| *sum += anchor.offset[row] + (coherence - 1.0) * anchor.fading[row]);
        sum
    }

    /// The derivatives of some rows by one coordinate.
    pub(super) fn slopes(&self, parameter: usize, x: f64, rows: &[usize]) -> DVector<f64> {
        let slopes = |curve: &Curve| DVector::from_iterator(rows.len(), curve.at(x, rows).map(|(_, slope)| slope));
        self.curves[parameter].as_ref().map_or_else(|| DVector::zeros(rows.len()), slopes)
    }

    /// The rows of some links that were measured.
    pub(super) fn rows(&self, links: &[usize]) -> Vec<usize> {
        links
            .iter()
            .flat_map(|&link| self.links[link].1.clone())
            .filter(|&row| self.features[row].measured.is_some())
            .collect()
    }
}

/// The RMS change of the powers about their mean, which a gain would take up, with that of the spreads.
fn effect(change: &[f64], features: &[Feature]) -> f64 {
    let mean = |kind, order| {
        let values: Vec<f64> =
            change.iter().zip(features).filter(|(_, it)| it.kind == kind).map(|(x, _)| x.powi(order)).collect();
        values.iter().sum::<f64>() / values.len().max(1) as f64
    };
    (mean(Kind::Power, 2) - 0.9 * mean(Kind::Power, 1).powi(2) + mean(Kind::Spread, 2)).sqrt()
}

/// The mean, shrunk towards zero as far as chance could explain it.
fn significant_mean(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count * (count - 1.0));
    if mean * mean > variance { mean - variance / mean } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_follows_a_parabola_and_goes_straight_on() {
        let curve = Curve::through([0.0, 1.0, -1.0, 2.5, -3.0].map(|x| (x, DVector::from_element(1, x * x))).into());
        for x in [-1.0, -0.3, 0.0, 0.8] {
            let (value, slope) = curve.at(x, &[0]).next().unwrap();
            assert!((value - x * x).abs() < 1e-12 && (slope - 2.0 * x).abs() < 1e-12, "{x}");
        }
        let (value, slope) = curve.at(3.5, &[0]).next().unwrap();
        assert!((value - 6.25 - slope).abs() < 1e-12 && (slope - 3.5).abs() < 1e-12);
    }
}
