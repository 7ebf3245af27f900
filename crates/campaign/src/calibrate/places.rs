//! Where one more measurement would narrow the model most.

use nalgebra::{DMatrix, DVector, Vector2};
use raytrace::{Point, Surface};
use scenario::{Link, Scenario};

use super::{SuggestedPlace, ladder::Chosen, ranges::Posterior, surrogate::Surrogate};
use crate::words::rounded;

/// So many places are weighed, and so many suggested.
const CANDIDATES: usize = 32;
const SUGGESTED: usize = 3;
/// A place is this far from every wall and transmitter, and from the other suggestions this far.
const CLEARANCE_M: f64 = 0.4;
const APART_M: f64 = 1.5;

/// Adds receivers like the measured ones, spread evenly over the floors, and returns one link to each.
pub(super) fn add_candidates(scenario: &mut Scenario, measured: &[Link]) -> Vec<Link> {
    let (level, upright): (Vec<&Surface>, Vec<_>) =
        scenario.scene.surfaces().iter().partition(|it| it.normal().z.abs() > 0.9);
    let corners = upright.iter().flat_map(|wall| &wall.vertices).map(|corner| (*corner, *corner));
    let Some((low, high)) = corners.reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1))) else { return Vec::new() };
    let is_free = |point: &Point| {
        let is_indoors =
            level.is_empty() || level.iter().any(|floor| floor.vertices[0].z < point.z && is_over(point, floor));
        let is_apart = scenario.transmitters.iter().all(|it| (it.position - point).norm() > CLEARANCE_M);
        is_indoors && is_apart && !upright.iter().any(|wall| is_beside(point, wall))
    };
    let place = |index: usize| {
        // Roberts's sequence, which fills a square evenly however early it is cut.
        let [x, y] = [0.754_877_666, 0.569_840_291].map(|step| (0.5 + step * index as f64).fract());
        let like = measured
            [index * measured.len().div_ceil(CANDIDATES).max(1).next_multiple_of(2).saturating_sub(1) % measured.len()];
        let mut receiver = scenario.receivers[like.receiver].clone();
        let [x, y] = [low.x + x * (high.x - low.x), low.y + y * (high.y - low.y)].map(|metres| rounded(metres, 1));
        receiver.position = Point::new(x, y, receiver.position.z);
        is_free(&receiver.position).then_some((like.transmitter, receiver))
    };
    let places: Vec<_> = (0..20 * CANDIDATES).filter_map(place).take(CANDIDATES).collect();
    let add = |(transmitter, receiver)| {
        scenario.receivers.push(receiver);
        Link { transmitter, receiver: scenario.receivers.len() - 1 }
    };
    places.into_iter().map(add).collect()
}

/// The sides of a surface on the plan, as seen from a point.
fn sides(point: &Point, surface: &Surface) -> impl Iterator<Item = [Vector2<f64>; 2]> {
    let next = surface.vertices.iter().cycle().skip(1);
    surface.vertices.iter().zip(next).map(|(from, to)| [from, to].map(|corner| corner.xy() - point.xy()))
}

fn is_over(point: &Point, floor: &Surface) -> bool {
    sides(point, floor).map(|[from, to]| from.perp(&to).atan2(from.dot(&to))).sum::<f64>().abs() > 3.0
}

fn is_beside(point: &Point, wall: &Surface) -> bool {
    let is_near = |[from, to]: [Vector2<f64>; 2]| {
        let along = (from.dot(&(from - to)) / (to - from).norm_squared().max(1e-12)).clamp(0.0, 1.0);
        from.lerp(&to, along).norm() < CLEARANCE_M
    };
    let heights = || wall.vertices.iter().map(|corner| corner.z - point.z);
    heights().any(|up| up >= 0.0) && heights().any(|up| up <= 0.0) && sides(point, wall).any(is_near)
}

/// Picks, one after another, the candidate whose power would say most (a greedy D-optimal design).
/// The first so many of the surrogate's links are the measured ones, and the rest are the candidates.
pub(super) fn suggest(
    scenario: &Scenario,
    surrogate: &Surrogate,
    measured: usize,
    chosen: &Chosen,
    posterior: &Posterior,
) -> Vec<SuggestedPlace> {
    let rows: Vec<usize> = surrogate.links.iter().map(|(_, rows)| rows.start).collect();
    let powers = surrogate.predict(&chosen.anchor, &chosen.fit.point, 0.0, &rows);
    // What is weaker than every measured link may well be lost in the noise.
    let weakest = powers.iter().take(measured).copied().fold(f64::INFINITY, f64::min);
    let slopes = posterior.free.iter().map(|&index| surrogate.slopes(index, posterior.fit.point.at[index], &rows));
    let slopes = DMatrix::from_columns(&slopes.chain([DVector::zeros(rows.len())]).collect::<Vec<_>>()).transpose();

    let position = |link: usize| scenario.ends(surrogate.links[link].0).1.position;
    let mut open: Vec<usize> = (measured..rows.len()).filter(|&link| powers[link] >= weakest).collect();
    let (mut covariance, error, mut places) = (posterior.covariance.clone(), posterior.fit.variances[0], Vec::new());
    while places.len() < SUGGESTED {
        let doubt = |&link: &usize| (link, slopes.column(link).dot(&(&covariance * slopes.column(link))));
        let Some((link, variance)) = open.iter().map(doubt).max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let reach = &covariance * slopes.column(link);
        covariance -= &reach * reach.transpose() / (variance + error);
        open.retain(|&other| (position(other) - position(link)).norm() > APART_M);
        places.push(SuggestedPlace {
            transmitter: scenario.ends(surrogate.links[link].0).0.name.clone(),
            position_m: position(link).into(),
            uncertainty_db: variance.sqrt() * 10.0 / std::f64::consts::LN_10,
        });
    }
    places
}
