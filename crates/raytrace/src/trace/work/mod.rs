//! What bounds a trace, and how its work is shared between threads.

mod budget;
mod parallel;
mod quota;

pub(super) use budget::{Budget, Cost};
pub(super) use parallel::{each_link, in_metered_runs, in_runs};
pub use quota::WorkLimit;
pub(super) use quota::{PathQuota, Quota, Share};
