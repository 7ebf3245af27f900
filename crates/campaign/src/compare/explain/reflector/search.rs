//! The shape that makes the unexplained echoes likeliest.

use analysis::quantile;
use rayon::prelude::*;
use raytrace::{Point, Vector};

use super::{
    evidence::{Evidence, Excess},
    shape::{Region, Shape},
};

/// Any two echoes fit some place, so it takes this many links to suggest one.
pub(super) const LEAST_LINKS: usize = 3;
/// The shares of the links that may see a reflector. A small face is seen by few.
const SEEN_BY: [f64; 3] = [0.2, 0.5, 0.8];
/// The places that can be told apart cover this many squares of a length's error each.
const PLACE_IN_ERRORS: f64 = 10.0;
/// Shapes whose odds have a logarithm within this of the best one's have a say in where the reflector is.
const DOUBT: f64 = 3.0;
/// Strong echoes show that something is missing, even where chance could have lined them up. With
/// this median weight, a fit may fall short of chance by this much and still be the best guess.
const STRONG: f64 = 0.25;
const SHORTFALL: f64 = 3.5;
const MOST_RIVALS: usize = 5000;
/// A place this far from the best is another one.
const ELSEWHERE_M: f64 = 1.0;

/// A shape with the echoes that it gives.
pub(super) struct Fit<'a> {
    pub(super) shape: Shape,
    pub(super) position: Point,
    pub(super) echoes: Vec<(&'a Evidence, Excess)>,
}

pub(super) struct Finding<'a> {
    /// The best shape, placed at the mean of those near it.
    pub(super) fit: Fit<'a>,
    /// The logarithm of the odds, less that which chance reaches among so many places.
    pub(super) proof: f64,
    /// The likeliest place elsewhere, if it has a say.
    pub(super) alternative: Option<Point>,
}

/// The best fit, unless chance would do as well.
pub(super) fn likeliest<'a>(shapes: &[Shape], evidence: &'a [Evidence], region: &Region) -> Option<Finding<'a>> {
    let error_m = evidence.iter().map(|link| link.error_m).fold(f64::MAX, f64::min);
    let chance = (region.area_m2() / (PLACE_IN_ERRORS * error_m * error_m)).ln().max(2.0 * DOUBT);
    let tables: Vec<_> = evidence.iter().map(OddsTable::of).collect();
    let scored = shapes.par_iter().map(|shape| (log_odds(shape, &tables) - chance, shape));
    let mut likely: Vec<_> = scored.filter(|&(proof, _)| proof > -SHORTFALL - DOUBT / 2.0).collect();
    likely.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut fits = likely.into_iter().filter_map(|(proof, &shape)| Some((proof, Fit::of(shape, evidence, region)?)));
    let (proof, mut fit) =
        fits.next().filter(|(proof, fit)| *proof > if fit.weight() < STRONG { 0.0 } else { -SHORTFALL })?;

    let (mut sum, mut total, mut alternative) = (fit.position.coords, 1.0, None);
    for (other, rival) in fits.take(MOST_RIVALS).take_while(|&(other, _)| other > proof - DOUBT) {
        if (rival.position - fit.position).xy().norm() < ELSEWHERE_M {
            let odds = (other - proof).exp();
            (sum, total) = (sum + rival.position.coords * odds, total + odds);
        } else if other > proof - DOUBT / 2.0 {
            alternative.get_or_insert(rival.position);
        }
    }
    fit.position = Point::from(sum / total);
    Some(Finding { fit, proof, alternative })
}

/// A link's odds at every length, worked out once for all shapes.
struct OddsTable {
    ends: [Point; 2],
    step_m: f64,
    odds: Vec<f64>,
}

impl OddsTable {
    const MOST_STEPS: usize = 100_000;

    fn of(link: &Evidence) -> Self {
        let step_m = link.error_m / 8.0;
        let longest_m = link.echoes.last().map_or(0.0, |echo| echo.length_m + 4.0 * link.error_m);
        let at = |step| link.near((step as f64 + 0.5) * step_m).map(|(_, odds)| odds).sum();
        Self {
            ends: link.ends,
            step_m,
            odds: (0..Self::MOST_STEPS.min((longest_m / step_m) as usize)).map(at).collect(),
        }
    }

    fn at(&self, length_m: f64) -> f64 {
        self.odds.get((length_m / self.step_m) as usize).copied().unwrap_or(0.0)
    }
}

/// The logarithm of how much likelier the echoes are with this shape than by chance.
fn log_odds(shape: &Shape, tables: &[OddsTable]) -> f64 {
    let mut odds = [1.0; SEEN_BY.len()];
    for link in tables {
        let ratio = shape.length_m(link.ends).map_or(0.0, |length_m| link.at(length_m));
        odds.iter_mut().zip(SEEN_BY).for_each(|(odds, share)| *odds *= 1.0 - share + share * ratio);
    }
    odds.into_iter().fold(0.0, f64::max).ln()
}

impl<'a> Fit<'a> {
    /// The median share that its echoes have of all that the model lacks on their links.
    pub(super) fn share(&self) -> f64 {
        quantile(self.echoes.iter().map(|(link, echo)| echo.weight / link.total), 0.5).unwrap_or(0.0)
    }

    /// The median weight of its echoes.
    pub(super) fn weight(&self) -> f64 {
        quantile(self.echoes.iter().map(|(_, echo)| echo.weight), 0.5).unwrap_or(0.0)
    }

    fn of(shape: Shape, evidence: &'a [Evidence], region: &Region) -> Option<Self> {
        let echo_of = |link: &'a Evidence| {
            let (echo, odds) = link.near(shape.length_m(link.ends)?).max_by(|a, b| a.1.total_cmp(&b.1))?;
            (odds > 1.0).then_some((link, *echo))
        };
        let echoes: Vec<_> = evidence.iter().filter_map(echo_of).collect();
        // Echoes from beyond a face's edge are weak, so the strong ones say where it is.
        let total: f64 = echoes.iter().map(|(_, echo)| echo.weight.powi(2)).sum();
        let weighted = |(link, echo): &(&Evidence, Excess)| shape.contact(link.ends).coords * echo.weight.powi(2);
        let position = Point::from(echoes.iter().map(weighted).sum::<Vector>() / total);
        (echoes.len() >= LEAST_LINKS && region.contains(position)).then_some(Self { shape, position, echoes })
    }
}
