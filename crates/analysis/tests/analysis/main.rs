//! The metrics against closed forms, slow obvious code and channels whose echoes are known.

mod agreement;
mod arrays;
mod channels;
mod clean;
mod definitions;
mod magnitude;
mod moments;
mod noise;
mod statistics;
