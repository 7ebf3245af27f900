//! The crate as its users call it, on files in scratch folders.

mod corrections;
mod damage;
mod formats;
mod impulses;
mod layouts;
mod meanings;
mod mutations;
mod people;
mod support;
mod writing;
