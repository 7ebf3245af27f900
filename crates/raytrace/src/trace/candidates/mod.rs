//! The candidate generator: pairs the beams of two antennas into sequences of mirrors and edges.

mod depth_split;
mod diffracted;
mod image_index;
mod image_kernel;
mod sequences;
mod specular;

pub(super) use diffracted::{LitEdges, TransmitterEdges};
pub(super) use sequences::Sequences;
pub(super) use specular::BidirectionalSearch;
