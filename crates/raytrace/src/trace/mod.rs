//! The first stage: from a scene and two antennas to every path between them.
//!
//! 1. Each antenna grows a [`tree`] of beams, by what each beam has in [`view`].
//! 2. Beams of the two trees [`meet`], or share the [`lights`] on an edge. That gives the [`names`]
//!    of all paths, and of some that do not exist.
//! 3. Each name is solved exactly and checked, as a [`route`] or a [`bent`] path.
//!
//! The first two steps only have to be generous; the result is decided by the last alone.

mod beam;
mod bent;
mod budget;
mod distinct;
mod error;
mod facing;
mod graze;
mod images;
mod keller;
mod leg;
mod lights;
mod meet;
mod names;
mod quota;
mod route;
mod scale;
mod shadows;
mod tree;
mod view;
mod wavefront;
mod window;
mod work;

use self::{
    budget::{Budget, Cost},
    distinct::{Found, distinct},
    lights::Lights,
    meet::Meeting,
    names::Names,
    quota::{Share, WayQuota},
    route::Errand,
    work::{each_link, in_runs},
};
pub use self::{error::TraceError, quota::WorkLimit};
use crate::{
    Limits, Path, Point, Scene, Vector,
    geometry::tolerance::{MEET_M, REACH_M},
    sheets::Sheets,
};

/// Finds every path through a scene within some limits, each once.
#[derive(Clone, Copy, Debug)]
pub struct Tracer<'a> {
    sheets: &'a Sheets,
    limits: Limits,
}

/// What is traced once for a transmitter and serves all its receivers.
struct Transmitter<'a> {
    position: Point,
    meeting: Meeting<'a>,
    lights: Option<Lights>,
}

impl<'a> Tracer<'a> {
    /// Prepares the scene for tracing.
    pub fn new(scene: &'a Scene, limits: Limits) -> Result<Self, TraceError> {
        if limits.max_interactions > Limits::MAX_INTERACTIONS {
            return Err(TraceError::Interactions(limits.max_interactions));
        }
        if limits.max_diffractions > Limits::MAX_DIFFRACTIONS {
            return Err(TraceError::Diffractions(limits.max_diffractions));
        }
        Ok(Self { sheets: scene.sheets(), limits })
    }

    /// The paths from a transmitter to each receiver, in order of delay.
    pub fn trace(&self, from: Point, to: &[Point]) -> Result<Vec<Vec<Path>>, TraceError> {
        self.map_links(from, to, |_, paths| paths)
    }

    /// Hands each receiver's index and paths to `digest`, in parallel, and returns its results in
    /// order. Only the paths of the links at hand are held in memory.
    pub fn map_links<T: Send>(
        &self,
        from: Point,
        to: &[Point],
        digest: impl Fn(usize, Vec<Path>) -> T + Sync,
    ) -> Result<Vec<T>, TraceError> {
        if !to.iter().chain([&from]).flat_map(|point| point.iter()).all(|x| x.abs() <= REACH_M) {
            return Err(TraceError::Position);
        }
        if let Some(index) = to.iter().position(|receiver| (receiver - from).norm() <= MEET_M) {
            return Err(TraceError::SamePlace(index));
        }
        if to.is_empty() {
            return Ok(Vec::new());
        }
        let to: Vec<Point> = to.iter().map(|receiver| self.sheets.to_local(receiver)).collect();
        let transmitter = self.transmitter(self.sheets.to_local(&from), &to)?;
        each_link(to.len(), |index, share| Ok(digest(index, self.link(&transmitter, to[index], share)?)))
    }

    fn budget(&self) -> Budget {
        Budget::specular(&self.limits)
    }

    fn transmitter(&self, position: Point, receivers: &[Point]) -> Result<Transmitter<'a>, TraceError> {
        let lit = |budget| Lights::from(position, self.sheets, &budget, Share::WHOLE);
        let (meeting, lights) = rayon::join(
            || Meeting::new(self.sheets, position, self.budget(), receivers),
            || Budget::beside(1, &self.limits).map(lit).transpose(),
        );
        let meeting = meeting.map_err(TraceError::TooManyReflections)?;
        Ok(Transmitter { position, meeting, lights: lights.map_err(TraceError::TooManyDiffractions)? })
    }

    fn link(&self, transmitter: &Transmitter, to: Point, share: Share) -> Result<Vec<Path>, TraceError> {
        let quota = WayQuota::of_paths(share);
        let mut runs = self.specular(transmitter, to, share, &quota).map_err(TraceError::TooManyReflections)?;
        runs.extend(self.diffracted(transmitter, to, share, &quota).map_err(TraceError::TooManyDiffractions)?);
        Ok(distinct(runs.into_iter().flatten().collect()))
    }

    fn specular(
        &self,
        transmitter: &Transmitter,
        to: Point,
        share: Share,
        quota: &WayQuota,
    ) -> Result<Vec<Vec<Found>>, WorkLimit> {
        let (from, budget) = (transmitter.position, self.budget());
        solve_all(&transmitter.meeting.candidates(to, share)?, quota, |mirrors, found| {
            let spare_walls = budget.spare_walls(Cost { reflections: mirrors.len() as u8, transmissions: 0 });
            let errand = spare_walls.map(|max_walls| Errand { from, mirrors, to, max_walls, may_end_on_mirror: false });
            let Some(route) = errand.and_then(|errand| errand.solve(self.sheets)) else { return };
            let mut interactions = Vec::with_capacity(route.interactions());
            let course = route.walk(self.sheets, &mut interactions);
            let path = Path {
                ends: [from, to].map(|end| self.sheets.to_world(&end)),
                departure: course.departure,
                arrival: -course.heading,
                length_m: course.length_m,
                spreading: 1.0 / course.length_m,
                interactions,
                bends: Vec::new(),
            };
            found.push(Found { path, is_doubtful: route.is_doubtful, side: Vector::zeros() });
        })
    }

    fn diffracted(
        &self,
        transmitter: &Transmitter,
        to: Point,
        share: Share,
        quota: &WayQuota,
    ) -> Result<Vec<Vec<Found>>, WorkLimit> {
        let (Some(leaving), Some(budget)) = (&transmitter.lights, Budget::beside(1, &self.limits)) else {
            return Ok(Vec::new());
        };
        let arriving = Lights::from(to, self.sheets, &budget, share)?;
        let mut names = leaving.single_bends(&arriving, &budget, share)?;
        if let Some(budget) = Budget::beside(2, &self.limits) {
            names.extend(leaving.double_bends(&arriving, self.sheets, &budget, share)?);
        }
        // The paths need its memory.
        drop(arriving);
        solve_all(&names, quota, |name, found| {
            bent::solve(self.sheets, &self.limits, [transmitter.position, to], name, found);
        })
    }
}

fn solve_all(
    names: &[Names],
    quota: &WayQuota,
    solve: impl Fn(&[u32], &mut Vec<Found>) + Sync,
) -> Result<Vec<Vec<Found>>, WorkLimit> {
    in_runs(&Names::distinct(names), 256, |_, names| {
        let mut found = Vec::new();
        names.iter().for_each(|name| solve(name, &mut found));
        quota.take(found.len(), found.iter().map(|found| found.path.interactions.len()).sum())?;
        Ok(found)
    })
}
