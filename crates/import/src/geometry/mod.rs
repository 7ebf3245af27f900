//! Flat polygons: their planes, what is near them, and how one is cut out of another.

mod facet;
mod index;
mod region;
mod ring;

pub use facet::{Facet, Frame};
pub use index::{Index, bounds};
pub use region::{Edge, Exhausted, Region, Work, area_m2};
pub use ring::{Point2, SAME_M, SLIVER_M, area_vector, cell, describe, nearest_on_segment, sides, upright};
