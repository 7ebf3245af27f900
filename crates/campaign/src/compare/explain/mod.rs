//! Why a model and a measurement differ.

mod matcher;
mod offset;
mod reflector;

pub(super) use matcher::{LEAST_REACH_S, MISSING_DB, SHARING_DB, deviation, shared};
pub use offset::Offset;
pub use reflector::{Reflector, SharedEcho};

/// How much later `delay_s` is than `other_s`, the shorter way round the delay window.
fn lag_s(delay_s: f64, other_s: f64, window_s: f64) -> f64 {
    let lag_s = delay_s - other_s;
    lag_s - window_s * (lag_s / window_s).round()
}
