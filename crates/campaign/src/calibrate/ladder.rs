//! Chooses the smallest model that predicts: each step is kept only if it helps at antennas that were left out.

use rayon::prelude::*;

use super::{
    LinkFigures, Quantity, Rung, Step,
    fit::{Fit, Fitter, Scope},
    folds::{End, Fold, Improvement, folds},
    observation::Kind,
    score,
    surrogate::{Anchor, Surrogate},
};

/// Errors of power and of delay spread below these, as natural logarithms, are not worth a change: 0.1 dB and 2%.
const HARMLESS: [f64; 2] = [0.023, 0.02];
/// The surrogate is anchored again at most so often, until the cost falls by less than this.
const MAX_ANCHORS: usize = 12;
const SETTLED: f64 = 1.0;

/// A fitted model, and how it was chosen.
pub(super) struct Chosen {
    pub(super) rungs: Vec<Rung>,
    pub(super) fit: Fit,
    /// Exact at the fit.
    pub(super) anchor: Anchor,
}

/// For each antenna, the errors of its links' power and delay spread when it was left out.
struct Unseen(Vec<Vec<[Option<f64>; 2]>>);

impl Unseen {
    fn new(surrogate: &Surrogate, folds: &[Fold], scope: &Scope) -> Self {
        let predict = |fold: &Fold| {
            let fit = Fitter::new(surrogate, &surrogate.origin, &fold.seen).fit(scope);
            let errors = |&link: &usize| {
                let fitter = Fitter::new(surrogate, &surrogate.origin, &[link]);
                let errors = fitter.errors(&fit);
                let of = |kind| fitter.rows.iter().position(|&row| surrogate.features[row].kind == kind);
                [Kind::Power, Kind::Spread].map(|kind| of(kind).map(|row| errors[row]))
            };
            fold.unseen.iter().map(|links| links.iter().map(errors).collect()).collect::<Vec<_>>()
        };
        Self(folds.par_iter().flat_map_iter(predict).collect())
    }

    /// Power and delay spread count alike, each by its mean squared error here.
    fn improved_by(&self, new: &Self) -> Improvement {
        self.improved_in(&[0, 1], new)
    }

    /// Counts only some of the two figures.
    fn improved_in(&self, kinds: &[usize], new: &Self) -> Improvement {
        let square =
            |errors: &[Option<f64>; 2], kind: usize| errors[kind].map(|error| error.powi(2) + HARMLESS[kind].powi(2));
        let scales = [0, 1].map(|kind| {
            let squares: Vec<f64> = self.0.iter().flatten().filter_map(|errors| square(errors, kind)).collect();
            squares.len() as f64 / squares.iter().sum::<f64>()
        });
        let loss = |links: &Vec<[Option<f64>; 2]>| -> f64 {
            links
                .iter()
                .flat_map(|errors| kinds.iter().map(|&kind| square(errors, kind).map_or(0.0, |it| it * scales[kind])))
                .sum()
        };
        Improvement::of(&self.0.iter().zip(&new.0).map(|(old, new)| [loss(old), loss(new)]).collect::<Vec<_>>())
    }

    fn rung(&self, step: Step, kept: bool, end: End, improvement: Option<Improvement>) -> Rung {
        let figures = |[power, spread]: [Option<f64>; 2]| LinkFigures::of_logarithms(power, spread);
        let pairs = self.0.iter().flatten().map(|&errors| (figures(errors), figures(errors.map(|it| it.map(|_| 0.0)))));
        Rung {
            step,
            kept,
            left_out: end.left_out(),
            errors: score::error(pairs),
            improvement: improvement.map(|it| it.share),
        }
    }
}

/// What a step adds to a scope, if there is anything to add.
fn widened(surrogate: &Surrogate, scope: &Scope, step: Step) -> Option<Scope> {
    let free = &surrogate.space.free;
    let all = |quantity| (0..free.len()).filter(|&index| free[index].quantity == quantity).collect();
    let more: Vec<usize> = match step {
        Step::GainAndDelay => all(Quantity::Gain),
        Step::Clutter => all(Quantity::Clutter),
        Step::Materials => surrogate.candidates.clone(),
        _ => return (!surrogate.constructions.is_empty()).then(|| Scope { constructions: true, ..scope.clone() }),
    };
    (!more.is_empty()).then(|| Scope { parameters: [&scope.parameters[..], &more].concat(), ..*scope })
}

/// Fits to some links. Steps are judged by leaving out the antennas at one end, and must do no harm at the other.
pub(super) fn climb(surrogate: &Surrogate, links: &[usize], end: End) -> Chosen {
    let mut ends: Vec<_> = [end, end.other()].map(|end| (end, folds(surrogate, links, end))).into();
    ends.retain(|(_, folds)| !folds.is_empty());
    let unseen = |end: usize, scope: &Scope| ends.get(end).map(|(_, folds)| Unseen::new(surrogate, folds, scope));
    let (mut scope, mut rungs) = (Scope::default(), Vec::new());
    let mut best = unseen(0, &scope);
    rungs.extend(best.as_ref().map(|best| best.rung(Step::AsGiven, true, ends[0].0, None)));

    for step in [Step::GainAndDelay, Step::Clutter, Step::Materials, Step::Constructions] {
        let Some(mut wider) = widened(surrogate, &scope, step) else { continue };
        let Some((old, new)) = best.as_ref().zip(unseen(0, &wider)) else {
            // With one link nothing can be tested, so only the gain is fitted, and what the user has asked for.
            wider.parameters.retain(|&index| {
                surrogate.space.free[index].is_requested
                    || step == Step::GainAndDelay
                    || scope.parameters.contains(&index)
            });
            scope.parameters = wider.parameters;
            continue;
        };
        let improvement = old.improved_by(&new);
        let is_harmless =
            || unseen(1, &scope).zip(unseen(1, &wider)).is_none_or(|(old, new)| old.improved_by(&new).share >= 0.0);
        let kept = if step == Step::GainAndDelay {
            improvement.exceeds(0.0)
        } else {
            // The scatter of one figure, as of delay spreads near the noise, must not hide a plain gain in the other.
            let is_plain =
                || improvement.exceeds(0.0) && (0..2).any(|kind| old.improved_in(&[kind], &new).is_decisive());
            (improvement.exceeds(1.0) || is_plain()) && is_harmless()
        };
        rungs.push(new.rung(step, kept, ends[0].0, Some(improvement)));
        if kept {
            (scope, best) = (wider, Some(new));
        } else if step == Step::GainAndDelay {
            // A later step may need a gain, though none helps alone.
            scope = wider;
        }
    }
    if !rungs.is_empty() && rungs[1..].iter().all(|rung| !rung.kept) {
        scope = Scope::default();
    }
    let (fit, anchor) = converge(surrogate, links, &scope);
    // A later step may have explained away what the clutter stood in for.
    let mut moved = surrogate.space.free.iter().zip(&fit.point.at).filter(|(_, x)| **x != 0.0);
    let has_clutter = moved.any(|(parameter, _)| parameter.quantity == Quantity::Clutter);
    rungs.iter_mut().filter(|rung| rung.step == Step::Clutter).for_each(|rung| rung.kept &= has_clutter);
    Chosen { rungs, fit, anchor }
}

/// Fits, and anchors the surrogate at the result, for as long as the true cost falls.
fn converge(surrogate: &Surrogate, links: &[usize], scope: &Scope) -> (Fit, Anchor) {
    let mut best = (Fitter::new(surrogate, &surrogate.origin, links).fit(&Scope::default()), surrogate.origin.clone());
    let mut next = Fitter::new(surrogate, &surrogate.origin, links).fit(scope);
    let changes_scene = |fit: &Fit| {
        let mut moved = fit.point.at.iter().zip(&surrogate.space.free).filter(|(x, _)| **x != 0.0);
        !fit.point.constructions.is_empty() || moved.any(|(_, parameter)| parameter.quantity != Quantity::Gain)
    };
    if !changes_scene(&next) {
        return (next, best.1);
    }
    for round in 0..MAX_ANCHORS {
        let anchor = surrogate.anchored_at(&next.point);
        let fitter = Fitter::new(surrogate, &anchor, links);
        let gain =
            |&index: &usize| surrogate.space.free[index].quantity == Quantity::Gain && next.point.at[index] != 0.0;
        let exact = fitter.descend(next.clone(), &scope.parameters.iter().copied().filter(gain).collect::<Vec<_>>());
        if round > 0 && exact.cost > best.0.cost {
            return best;
        }
        next = fitter.sparse(exact.clone(), scope);
        best = (exact, anchor);
        if next.cost > best.0.cost - SETTLED {
            return best;
        }
    }
    (Fit { has_converged: false, ..best.0 }, best.1)
}
