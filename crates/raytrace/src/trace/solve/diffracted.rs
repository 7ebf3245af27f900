//! Solves a path that diffracts, from its sequence.

use std::f64::consts::TAU;

use smallvec::{SmallVec, smallvec};

use super::{
    distinct::SolvedPath,
    image_method,
    keller::{EdgeCoordinates, two_diffraction_points},
    route::{Route, RouteGeometry, RouteQuery},
    wavefront::Wavefront,
};
use crate::{
    Interaction, InteractionKind, Limits, Path, Point, Vector,
    geometry::{
        Span,
        tolerance::{FLAT_M, MEET_M},
    },
    path::Bend,
    sheets::{Edge, Sheets},
    trace::work::{Budget, Cost},
};

/// Marks an entry of a sequence as an edge, not a sheet.
pub(crate) const EDGE: u32 = 1 << 31;

/// A ray between two edges that is this close to their face slides along it.
const SLIDING_RAD: f64 = 1e-5;
/// A ray to an antenna that is this close to a face is on neither side of it.
const IN_FACE_RAD: f64 = 1e-10;

/// The angles about an edge of where a wave comes from and goes to.
type Angles = [f64; 2];

/// Appends the paths of one sequence: none, one, or one on each side of a sheet that it slides along.
pub(crate) fn diffracted(
    sheets: &Sheets,
    limits: &Limits,
    ends: [Point; 2],
    sequence: &[u32],
    found: &mut Vec<SolvedPath>,
) {
    let Some(unfolded) = UnfoldedPath::new(sheets, ends, sequence) else { return };
    let branches = unfolded.branches();
    let Some(routes) = (!branches.is_empty()).then(|| unfolded.routes(sheets, limits)).flatten() else { return };
    let is_degenerate = unfolded.is_at_an_end || routes.iter().any(|route| route.is_degenerate);
    for branch in &branches {
        found.push(SolvedPath {
            path: unfolded.path(sheets, limits, &routes, branch),
            is_degenerate,
            side: branch.side,
        });
    }
}

struct UnfoldedPath<'a> {
    edges: SmallVec<[&'a Edge; 2]>,
    /// The mirrors before and after the edges.
    mirrors: [&'a [u32]; 2],
    ends: [Point; 2],
    /// The start's image, the points on the edges, and the end's image.
    points: SmallVec<[Point; 4]>,
    is_at_an_end: bool,
}

/// One way round the edges.
struct Branch {
    angles: SmallVec<[Angles; 2]>,
    /// Towards the side of the face that it slides along, or else zero.
    side: Vector,
}

impl<'a> UnfoldedPath<'a> {
    fn new(sheets: &'a Sheets, ends: [Point; 2], sequence: &'a [u32]) -> Option<Self> {
        let (before, rest) = sequence.split_at(sequence.iter().position(|entry| entry & EDGE != 0)?);
        let (bends, after) = rest.split_at(rest.iter().take_while(|entry| *entry & EDGE != 0).count());
        let edges: SmallVec<[&Edge; 2]> =
            bends.iter().map(|edge| &sheets.edges().list[(edge & !EDGE) as usize]).collect();
        let mirrored = |point: Point, &sheet: &u32| sheets.plane(sheet).mirror(&point);
        let (source, target) = (before.iter().fold(ends[0], mirrored), after.iter().rfold(ends[1], mirrored));

        let (from, to) = (EdgeCoordinates::of(&source, edges[0]), EdgeCoordinates::of(&target, edges[edges.len() - 1]));
        let whole = |edge: &Edge| Span { from: 0.0, to: edge.length_m };
        let positions: SmallVec<[f64; 2]> = match edges[..] {
            [first, second] => two_diffraction_points(&from, [first, second], &to, whole(first).grown(MEET_M))?.into(),
            _ => smallvec![from.diffraction_point_m(&to)],
        };
        let on_edges = || edges.iter().zip(&positions);
        let is_within = |margin_m: f64| on_edges().all(|(edge, at_m)| whole(edge).grown(margin_m).contains(*at_m));
        let points = on_edges().map(|(edge, at_m)| edge.at(*at_m));
        let points: SmallVec<[Point; 4]> = [source].into_iter().chain(points).chain([target]).collect();
        let is_apart = edges.len() == 1 || EdgeCoordinates::of(&points[1], edges[1]).distance_m > FLAT_M;
        let (is_on_edges, is_at_an_end) = (is_within(MEET_M), !is_within(-MEET_M));
        (is_on_edges && is_apart).then_some(Self { edges, mirrors: [before, after], ends, points, is_at_an_end })
    }

    fn branches(&self) -> SmallVec<[Branch; 2]> {
        let angles_with = |lift: Vector| -> SmallVec<[Angles; 2]> {
            let last = self.edges.len() - 1;
            let of_edge = |(i, edge): (usize, &&Edge)| {
                let [from, at, to] = [0, 1, 2].map(|step| self.points[i + step]);
                let lifted = |towards: Vector, is_between: bool| if is_between { towards + lift } else { towards };
                [edge.angle_rad(&lifted(from - at, i > 0)), edge.angle_rad(&lifted(to - at, i < last))]
            };
            self.edges.iter().enumerate().map(of_edge).collect()
        };
        let angles = angles_with(Vector::zeros());
        let is_within =
            |edge: usize, end: usize, limit_rad| off_face_rad(self.edges[edge], angles[edge][end]).abs() < limit_rad;
        let sliding = if self.edges.len() == 2 {
            [is_within(0, 1, SLIDING_RAD), is_within(1, 0, SLIDING_RAD)]
        } else {
            [false; 2]
        };
        if is_within(0, 0, IN_FACE_RAD) || is_within(self.edges.len() - 1, 1, IN_FACE_RAD) {
            return SmallVec::new();
        }
        let mut branches: SmallVec<[Branch; 2]> = SmallVec::new();
        if sliding == [false; 2] {
            branches.push(Branch { angles, side: Vector::zeros() });
        } else if sliding == [true; 2] {
            let between = self.points[2] - self.points[1];
            let lift = self.edges[0].direction.cross(&between).normalize() * (2.0 * SLIDING_RAD * between.norm());
            branches.extend([lift, -lift].map(|lift| {
                let mut angles = angles_with(lift);
                // The lift only chooses the side.
                for (edge, end) in [(0, 1), (1, 0)] {
                    angles[edge][end] -= off_face_rad(self.edges[edge], angles[edge][end]) * (1.0 - 1e-9);
                }
                Branch { angles, side: lift }
            }));
            let is_open = |edge: &Edge, angle: f64| edge.is_seam() || angle <= edge.opening_rad;
            branches.retain(|branch| {
                is_open(self.edges[0], branch.angles[0][1]) && is_open(self.edges[1], branch.angles[1][0])
            });
        }
        branches.retain(|branch| self.edges.iter().zip(&branch.angles).all(|(edge, angles)| diffracts(edge, *angles)));
        branches
    }

    /// The routes to, between and from the edges, unless one is blocked.
    fn routes(&self, sheets: &Sheets, limits: &Limits) -> Option<SmallVec<[Route; 3]>> {
        let bends = self.edges.len();
        let reflections = (self.mirrors[0].len() + self.mirrors[1].len()) as u8;
        let mut max_walls = Budget::beside(bends, limits)?.spare_walls(Cost { reflections, transmissions: 0 })?;
        let mut routes = SmallVec::new();
        for piece in 0..=bends {
            let (is_first, is_last) = (piece == 0, piece == bends);
            let query = RouteQuery {
                from: if is_first { self.ends[0] } else { self.points[piece] },
                to: if is_last { self.ends[1] } else { self.points[piece + 1] },
                mirrors: if is_first || is_last { self.mirrors[usize::from(is_last)] } else { &[] },
                max_walls,
                may_end_on_mirror: is_first,
            };
            let route = image_method::route(sheets, &query)?;
            max_walls -= route.walls;
            routes.push(route);
        }
        Some(routes)
    }

    fn path(&self, sheets: &Sheets, limits: &Limits, routes: &[Route], branch: &Branch) -> Path {
        let count = routes.iter().map(Route::interactions).sum::<usize>() + self.edges.len();
        let mut interactions = Vec::with_capacity(count);
        let mut pieces: SmallVec<[RouteGeometry; 3]> = SmallVec::new();
        for (index, route) in routes.iter().enumerate() {
            pieces.push(route.walk(sheets, &mut interactions));
            interactions.extend(self.edges.get(index).map(|edge| Interaction {
                kind: InteractionKind::Diffraction,
                surface: edge.faces[0].surface.min(edge.faces[1].surface) as usize,
                point: sheets.to_world(&self.points[index + 1]),
                normal: edge.axes[1],
            }));
        }
        let Wavefront { spreading, distances_m, grazed } = Wavefront::along(&pieces, &self.edges, &branch.angles);
        let spare = Budget::beside(self.edges.len() - 1, limits).map_or(0, |budget| budget.interactions);
        let bend = |(i, edge): (usize, &&Edge)| Bend {
            edge: (*edge).clone(),
            from_rad: branch.angles[i][0],
            to_rad: branch.angles[i][1],
            outgoing: pieces[i + 1].departure,
            distance_m: distances_m[i],
            slides: branch.side != Vector::zeros(),
            reflects: branch.side == Vector::zeros() || i != grazed,
            spare_interactions: spare + self.edges.len() - count,
            spare_transmissions: limits.max_transmissions - routes.iter().map(|route| route.walls).sum::<usize>(),
        };
        Path {
            ends: self.ends.map(|end| sheets.to_world(&end)),
            departure: pieces[0].departure,
            arrival: -pieces[pieces.len() - 1].heading,
            length_m: pieces.iter().map(|piece| piece.length_m).sum(),
            spreading,
            interactions,
            bends: self.edges.iter().enumerate().map(bend).collect(),
        }
    }
}

/// The signed angle from the nearest face.
fn off_face_rad(edge: &Edge, angle_rad: f64) -> f64 {
    let offsets = [0.0, edge.opening_rad, TAU].map(|face_rad| angle_rad - face_rad);
    offsets.into_iter().fold(TAU, |least, offset| if offset.abs() < least.abs() { offset } else { least })
}

/// A wedge does not diffract within its narrow side, nor from one side to the other if it is opaque or solid.
fn diffracts(edge: &Edge, angles: Angles) -> bool {
    match angles.map(|angle| angle > edge.opening_rad) {
        [false, false] => true,
        [true, true] => edge.is_seam(),
        _ if edge.is_seam() => !edge.is_opaque(),
        _ => !edge.is_shut(),
    }
}
