//! A scenario's channel in the forms that link simulators take.
//!
//! Each of them holds a path's gain constant, so an export is for one carrier and bandwidth, and is set against the
//! true H(f) there.

mod deepmimo;
mod delay_line;
mod job;
mod options;
mod rays;
mod result;
mod sionna;
mod write;

pub use delay_line::DelayLine;
pub use job::export;
pub use options::{ExportError, ExportFormat, ExportOptions};
pub use rays::Ray;
pub use result::{Export, ExportedLink};
pub use sionna::SionnaArrays;
