//! Where a reflector must stand to give the echoes that several links have and the model lacks.
//!
//! Every point and face on a grid predicts one length for each link. The likeliest is convincing
//! if chance, given so many tries, would hardly match the unexplained echoes as well.

mod evidence;
mod search;
mod shape;

use raytrace::Point;
use scenario::Scenario;
use serde::Serialize;

use self::{
    evidence::Evidence,
    search::{Finding, LEAST_LINKS, likeliest},
    shape::{Region, Shape},
};
use super::Offset;
use crate::{ComparedLink, words::rounded};

const MOST_REFLECTORS: usize = 3;
/// The logarithm of the odds over chance from which a reflector is more than a guess.
const CONVINCING: f64 = 3.0;
/// Where the model lacks a whole tail, any few echoes line up. A guess must account for this share of what it lacks.
const PROMINENT: f64 = 0.25;
/// A further reflector with less than this share of the first one's weight is the first, seen by way of a wall.
const GHOST: f64 = 0.5;

/// Something in the room that the model lacks.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reflector {
    /// The middle of the points at which the echoes meet it.
    pub position_m: [f64; 3],
    /// The direction in which it faces, if a flat face fits the echoes better than a point.
    pub normal: Option<[f64; 3]>,
    /// Another place that fits about as well, as the mirror image does when the receivers lie on a line.
    pub alternative_m: Option<[f64; 3]>,
    /// Whether the echoes fit it far better than chance would. Otherwise it is a guess, for more links to test.
    pub convincing: bool,
    /// The measured taps that it gives.
    pub echoes: Vec<SharedEcho>,
    /// The same in words.
    pub text: String,
}

/// A measured tap that a [`Reflector`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SharedEcho {
    /// The index of its link in the comparison.
    pub link: usize,
    /// Its measured delay.
    pub delay_s: f64,
}

impl Reflector {
    /// `links` come with their indices in the comparison.
    pub(crate) fn locate<'a>(
        scenario: &Scenario,
        links: impl Iterator<Item = (usize, &'a ComparedLink)>,
        offset: Option<&Offset>,
    ) -> Vec<Self> {
        let mut evidence = Evidence::gather(scenario, links, offset);
        if evidence.iter().filter(|link| !link.echoes.is_empty()).count() < LEAST_LINKS {
            return Vec::new();
        }
        let region = Region::around(&evidence, &scenario.scene);
        evidence.iter_mut().for_each(|link| link.error_m = link.error_m.max(region.cell_m));
        let shapes = region.shapes();

        let (mut reflectors, mut least_weight) = (Vec::new(), 0.0);
        while let Some(finding) = likeliest(&shapes, &evidence, &region) {
            let weight = finding.fit.weight();
            let (reflector, shape) = (Self::new(&finding), finding.fit.shape);
            let is_last = !reflector.convincing || reflectors.len() + 1 == MOST_REFLECTORS;
            let is_missing = finding.fit.echoes.iter().any(|(_, echo)| echo.is_missing);
            let is_fair_guess = reflectors.is_empty() && is_missing && finding.fit.share() >= PROMINENT;
            if weight < least_weight || !(reflector.convincing || is_fair_guess) {
                break;
            }
            reflectors.push(reflector);
            if is_last {
                break;
            }
            least_weight = least_weight.max(GHOST * weight);
            for link in &mut evidence {
                let Some(length_m) = shape.length_m(link.ends) else { continue };
                link.echoes.retain(|echo| (echo.length_m - length_m).abs() > 4.0 * link.error_m);
            }
        }
        reflectors
    }

    fn new(Finding { fit, proof, alternative }: &Finding) -> Self {
        let normal = match fit.shape {
            Shape::Point(_) => None,
            Shape::Face { normal, through } => Some(normal * normal.dot(&(fit.echoes[0].0.ends[0] - through)).signum()),
        };
        let place = |point: Point| format!("x = {:.1} m, y = {:.1} m", rounded(point.x, 1), rounded(point.y, 1));
        let what = match normal {
            Some(normal) if normal.z != 0.0 => format!("a level face at z = {:.1} m,", rounded(fit.position.z, 1)),
            _ => "a reflector".to_owned(),
        };
        let or = alternative.map_or_else(String::new, |point| format!(" (or, about as well, near {})", place(point)));
        let convincing = *proof >= CONVINCING;
        let advice = match convincing {
            true => "Add what stands there, or correct its place or material.",
            false => "That is a guess, which links at more places would test.",
        };
        let (links, place) = (fit.echoes.len(), place(fit.position));
        let shared =
            |(link, echo): &(&Evidence, evidence::Excess)| SharedEcho { link: link.link, delay_s: echo.delay_s };
        Self {
            position_m: fit.position.into(),
            normal: normal.map(Into::into),
            alternative_m: alternative.map(Into::into),
            convincing,
            echoes: fit.echoes.iter().map(shared).collect(),
            text: format!(
                "{links} links share an echo that the model lacks. It fits {what} near {place}{or}. {advice}"
            ),
        }
    }
}
