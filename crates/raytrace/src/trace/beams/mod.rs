//! Beam tracing: the tree of all that one antenna sees, directly and in mirrors.

mod beam;
mod shadow_kernel;
mod shadows;
mod threshold;
mod tree;
mod visibility;
mod window;

pub(super) use beam::{Beam, Image};
pub(crate) use threshold::{COSINES, Reflectance, Reflectances, Threshold};
pub(super) use tree::Tree;
pub(super) use visibility::Visibility;
