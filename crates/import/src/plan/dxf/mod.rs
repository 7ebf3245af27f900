//! ASCII DXF, as Autodesk's reference describes it.

mod curves;
mod document;
pub(super) mod drawing;
mod spline;
#[cfg(test)]
mod tests;
