//! What a plan leaves out: furniture, fittings and people.

use crate::{Point, Vector};

/// The share of each surface that is covered by a lossless diffuse reflector. It hides that share of
/// the wall, both from reflection and from transmission. A [`Material`](crate::Material) may have its own.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clutter {
    /// The share wherever no zone says otherwise, from 0 to 1.
    pub share: f64,
    /// Places with a share of their own. Where they overlap, the first counts.
    pub zones: Vec<ClutterZone>,
}

/// An upright prism, such as a room. Its share covers the sides of surfaces that face into it.
#[derive(Clone, Debug, PartialEq)]
pub struct ClutterZone {
    /// The corners of its floor, which is level.
    pub outline: Vec<Point>,
    /// Its height above that.
    pub height_m: f64,
    /// The share, from 0 to 1.
    pub share: f64,
}

impl Clutter {
    /// The same share everywhere.
    pub fn everywhere(share: f64) -> Self {
        Self { share, zones: Vec::new() }
    }

    /// The share outside all zones, and then that of each.
    pub(crate) fn shares(&self) -> impl Iterator<Item = f64> + Clone {
        std::iter::once(self.share).chain(self.zones.iter().map(|zone| zone.share))
    }

    /// Where [`Self::shares`] has the share at `reach` from a point, and at the same distance the other way.
    pub(crate) fn zones_beside(&self, point: &Point, reach: &Vector) -> [u32; 2] {
        let zone = |probe: Point| self.zones.iter().position(|zone| zone.holds(&probe)).map_or(0, |at| at as u32 + 1);
        [zone(point + reach), zone(point - reach)]
    }
}

impl ClutterZone {
    fn holds(&self, point: &Point) -> bool {
        let Some(last) = self.outline.last().filter(|corner| (0.0..self.height_m).contains(&(point.z - corner.z)))
        else {
            return false;
        };
        let sides = std::iter::once(last).chain(&self.outline).zip(&self.outline);
        let crosses = |&(a, b): &(&Point, &Point)| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        sides.filter(crosses).count() % 2 == 1
    }
}
