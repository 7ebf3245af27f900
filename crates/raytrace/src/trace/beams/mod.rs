//! Beam tracing: the tree of all that one antenna sees, directly and in mirrors.

mod beam;
mod shadow_kernel;
mod shadows;
mod tree;
mod visibility;
mod window;

pub(super) use beam::{Beam, Image};
pub(super) use tree::Tree;
pub(super) use visibility::Visibility;
