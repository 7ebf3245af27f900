//! The tracer against closed forms, physical laws and slow, obvious code.

mod corners;
mod cutoff;
mod degenerate;
mod diffraction;
mod exhaustive;
mod laws;
mod limits;
mod rooms;
mod solids;
mod two_edges;
