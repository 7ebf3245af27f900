//! The image method: solves each candidate exactly, and checks it leg by leg.

mod diffracted;
mod distinct;
mod grazing;
mod image_method;
mod keller;
mod leg;
mod route;
mod solids;
mod wavefront;

pub(super) use diffracted::{EDGE, diffracted};
pub(super) use distinct::{SolvedPath, distinct};
pub(super) use image_method::specular;
pub(super) use keller::{EdgeCoordinates, two_diffraction_points};
pub(super) use leg::Leg;
