//! The real program, driven in scratch folders.

mod analyze;
mod arrays;
mod calibrate;
mod compare;
mod convert;
mod docs;
mod drawings;
mod faults;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod map;
mod meshes;
mod orders;
mod regression;
mod report;
mod rooms;
mod simulate;
mod sounders;
mod support;
mod survey;
mod sweeps;
