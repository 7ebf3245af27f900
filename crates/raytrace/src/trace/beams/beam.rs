//! A beam: the rays from an image of an antenna through a convex window.

use std::f32::consts::PI;

use nalgebra::Vector3;
use smallvec::SmallVec;

use crate::{
    Point, Vector,
    geometry::{
        Plane,
        polygon::{centre, sides},
        tolerance::SLIVER_M,
    },
    sheets::{Panel, Sheets},
    simd::Lanes,
    trace::work::Cost,
};

/// A window with more sides loses its shortest, which only widens the beam.
const MAX_SIDES: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Beam {
    /// The antenna, mirrored in every sheet so far.
    pub(crate) apex: Point,
    /// The inward unit normals of the planes through the apex that bound it, the longest first, and then zeros.
    pub(crate) sides: [Vector; MAX_SIDES],
    side_count: u8,
    /// A point of its window, near which its rays begin.
    pub(crate) eye: Vector3<f32>,
    pub(crate) solid_angle: f32,
    /// The sheet that last reflected it, and the beam that fell on that. The antenna's own beam has neither.
    pub(crate) source: Option<Source>,
    pub(crate) cost: Cost,
    /// The most of its power that a ray has kept at each frequency, if it was reflected and a threshold asks for that.
    pub(crate) kept: Option<Box<Lanes>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) sheet: u32,
    pub(crate) parent: u32,
}

/// All of a beam but its sides. Paths are put together from these, which lie closer in memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub(crate) apex: Point,
    pub(crate) source: Option<Source>,
    pub(crate) cost: Cost,
}

impl Image {
    #[inline]
    pub(crate) fn sheet(&self) -> Option<u32> {
        self.source.map(|source| source.sheet)
    }

    /// The plane of its window, facing the way that it goes.
    #[inline]
    pub(crate) fn window_plane(&self, sheets: &Sheets) -> Option<Plane> {
        self.sheet().map(|sheet| sheets.plane(sheet).facing_away_from(&self.apex))
    }
}

impl Beam {
    /// All rays from an antenna.
    pub(crate) fn all_round(apex: Point) -> Self {
        let sides = [Vector::zeros(); MAX_SIDES];
        let (eye, solid_angle) = (apex.coords.cast(), 4.0 * PI);
        Self { apex, sides, side_count: 0, eye, solid_angle, source: None, cost: Cost::default(), kept: None }
    }

    /// What a window on a panel reflects of this beam, whose index is `parent`, after so many walls.
    pub(crate) fn reflected(
        &self,
        parent: u32,
        panel: &Panel,
        window: &[Point],
        walls: usize,
        kept: Option<Box<Lanes>>,
    ) -> Self {
        let apex = panel.plane.mirror(&self.apex);
        let directions = directions(&apex, window);
        let inwards = -panel.plane.height(&apex).signum();
        let mut normals: SmallVec<[(f64, Vector); 8]> = SmallVec::new();
        for (a, b) in sides(&directions) {
            let normal = a.cross(&b);
            let (sin, chord) = (normal.norm(), (b - a).norm_squared());
            if sin > SLIVER_M * 1e-3 {
                normals.push((chord, normal * (inwards / sin)));
            }
        }
        normals.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        normals.truncate(MAX_SIDES);
        Self {
            apex,
            sides: std::array::from_fn(|i| normals.get(i).map_or_else(Vector::zeros, |&(_, normal)| normal)),
            side_count: normals.len() as u8,
            eye: centre(window).coords.cast(),
            solid_angle: solid_angle(&directions),
            source: Some(Source { sheet: panel.sheet, parent }),
            cost: self.cost + Cost::REFLECTION + Cost::through(walls),
            kept,
        }
    }

    #[inline]
    pub(crate) fn image(&self) -> Image {
        Image { apex: self.apex, source: self.source, cost: self.cost }
    }

    /// The planes on whose positive side it runs, its window's first.
    pub(crate) fn planes(&self, sheets: &Sheets) -> SmallVec<[Plane; MAX_SIDES + 1]> {
        let Some(window) = self.image().window_plane(sheets) else { return SmallVec::new() };
        let planes =
            std::array::from_fn(|i| if i == 0 { window } else { Plane::through(&self.apex, self.sides[i - 1]) });
        SmallVec::from_buf_and_len(planes, 1 + usize::from(self.side_count))
    }

    /// Whether a plane through the apex with this unit normal is one of its sides.
    #[inline]
    pub(crate) fn has_side(&self, normal: &Vector) -> bool {
        self.sides.iter().fold(false, |found, side| found | (side.dot(normal) > 1.0 - 1e-15))
    }
}

/// The area of a polygon of unit directions, which is near enough to tell large from small.
#[inline]
pub(crate) fn solid_angle(directions: &[Vector]) -> f32 {
    sides(directions).map(|(a, b)| a.cross(&b)).sum::<Vector>().norm() as f32 / 2.0
}

/// The unit directions from an apex to the vertices of a polygon.
#[inline]
pub(crate) fn directions(apex: &Point, ring: &[Point]) -> SmallVec<[Vector; 8]> {
    let mut directions = SmallVec::new();
    for offset in ring.iter().map(|vertex| vertex - apex) {
        directions.push(offset * (1.0 / offset.norm()));
    }
    directions
}
