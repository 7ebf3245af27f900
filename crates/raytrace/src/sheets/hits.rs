//! Plain ray queries, in the scene's own coordinates.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::{Sheets, Tile};
use crate::{
    Point, Vector,
    geometry::{
        Bounds,
        tolerance::{MARGIN_M, TOUCH_M},
    },
};

/// So many tiles are tested faster one by one than through their tree.
const FEW_TILES: usize = 24;

/// Where a ray meets a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub(crate) sheet: usize,
    pub(crate) surface: usize,
    pub(crate) distance_m: f64,
}

impl Sheets {
    /// Visits each sheet that a segment crosses, once and in any order.
    #[inline]
    pub(crate) fn hits(&self, from: &Point, to: &Point, mut visit: impl FnMut(Hit) -> ControlFlow<()>) {
        let (from, to) = (self.to_local(from), self.to_local(to));
        let length_m = (to - from).norm();
        let mut crossed: SmallVec<[u32; 16]> = SmallVec::new();
        self.tile_tree.along(&from, &to, |tile| {
            let tile = &self.tiles[tile];
            let (start, end) = (tile.plane.height(&from), tile.plane.height(&to));
            let share = start / (start - end);
            // Any clearance at the ends would let rays out through the corners of a closed room.
            if start * end >= 0.0
                || tile.depth(&(from + (to - from) * share)) < -TOUCH_M
                || crossed.contains(&tile.sheet)
            {
                return ControlFlow::Continue(());
            }
            crossed.push(tile.sheet);
            visit(Hit { sheet: tile.sheet as usize, surface: tile.surface as usize, distance_m: share * length_m })
        });
    }

    /// The nearest surface along a unit direction, on any sheet but `skip`.
    #[inline]
    pub(crate) fn first_hit(&self, origin: &Point, direction: &Vector, skip: Option<usize>) -> Option<Hit> {
        let (origin, mut first, mut reach_m) = (self.to_local(origin), None, f64::INFINITY);
        self.tile_tree.along_ray(&origin, direction, |tile| {
            let tile = &self.tiles[tile];
            if Some(tile.sheet as usize) != skip
                && let Some(distance_m) = tile.met_within(reach_m, &origin, direction)
            {
                (first, reach_m) = (Some(tile), distance_m);
            }
            reach_m
        });
        first.map(|tile| Hit { sheet: tile.sheet as usize, surface: tile.surface as usize, distance_m: reach_m })
    }

    /// For many short rays from one point, of at most `reach_m`.
    pub(crate) fn around(&self, centre: &Point, reach_m: f64) -> Surroundings<'_> {
        let (centre, mut tiles) = (self.to_local(centre), Vec::new());
        let (middle, reach) = (self.frame.turn(&centre.coords), Vector::repeat(reach_m));
        self.tile_tree.near(&Bounds { low: middle - reach, high: middle + reach }, |tile| {
            let tile = &self.tiles[tile];
            let distance_m = tile.plane.height(&centre).hypot(tile.depth(&centre).min(0.0)) - MARGIN_M;
            tiles.extend((distance_m < reach_m).then_some((distance_m, tile)));
        });
        let tiles = (tiles.len() <= FEW_TILES).then(|| {
            tiles.sort_by(|a, b| a.0.total_cmp(&b.0));
            tiles
        });
        Surroundings { sheets: self, centre, tiles }
    }
}

/// What stands near a point.
pub(crate) struct Surroundings<'a> {
    sheets: &'a Sheets,
    centre: Point,
    /// If they are few: the nearest first, each with a distance within which none of it lies.
    tiles: Option<Vec<(f64, &'a Tile)>>,
}

impl Surroundings<'_> {
    /// How far it is along a unit direction to the first surface, if that is less than `reach_m`.
    #[inline]
    pub(crate) fn sight_m(&self, direction: &Vector, reach_m: f64) -> Option<f64> {
        let mut sight_m = reach_m;
        let shorten = |sight_m: f64, tile: &Tile| tile.met_within(sight_m, &self.centre, direction).unwrap_or(sight_m);
        match &self.tiles {
            Some(tiles) => {
                for &(distance_m, tile) in tiles {
                    if distance_m >= sight_m {
                        break;
                    }
                    sight_m = shorten(sight_m, tile);
                }
            }
            None => {
                _ = self.sheets.tile_tree.along::<()>(&self.centre, &(self.centre + direction * reach_m), |tile| {
                    sight_m = shorten(sight_m, &self.sheets.tiles[tile]);
                    ControlFlow::Continue(())
                })
            }
        }
        (sight_m < reach_m).then_some(sight_m)
    }
}

impl Tile {
    /// How far along a unit direction a ray meets it, if that is less than `reach_m`.
    #[inline]
    fn met_within(&self, reach_m: f64, origin: &Point, direction: &Vector) -> Option<f64> {
        let distance_m = -self.plane.height(origin) / self.plane.normal.dot(direction);
        let is_ahead = distance_m > 0.0 && distance_m < reach_m;
        (is_ahead && self.depth(&(origin + direction * distance_m)) >= -TOUCH_M).then_some(distance_m)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::{Material, Surface};

    #[test]
    fn the_nearest_hit_is_the_nearest_of_all() {
        for (seed, count) in [(0, 0), (1, 1), (2, 20), (3, 2000)] {
            let mut random = Pcg64::seed_from_u64(seed);
            let mut within = |size_m: f64| Vector::from_fn(|_, _| random.random_range(-size_m..size_m));
            let triangle = |_| {
                let centre = Point::from(within(3.0));
                Surface::new("", 0, (0..3).map(|_| centre + within(1.5)).collect())
            };
            let sheets = Sheets::new(&(0..count).map(triangle).collect::<Vec<_>>(), &[Material::perfect_conductor("")]);
            for ray in 0..300 {
                let origin = Point::from(within(4.0));
                let direction = if ray < 30 { sheets.frame.axis(ray % 3) } else { within(1.0).normalize() };
                let local = sheets.to_local(&origin);
                let all = sheets.tiles.iter().filter_map(|tile| tile.met_within(99.0, &local, &direction));
                let nearest_m = all.min_by(f64::total_cmp);
                assert_eq!(sheets.first_hit(&origin, &direction, None).map(|hit| hit.distance_m), nearest_m);
                let sight_m = sheets.around(&origin, 2.0).sight_m(&direction, 2.0);
                assert_eq!(sight_m, nearest_m.filter(|&distance_m| distance_m < 2.0));
            }
        }
    }
}
