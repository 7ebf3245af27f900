//! Moves, turns and repeats a block, and puts it on its storeys.

use nalgebra::Isometry3;
use raytrace::Vector;

use super::{
    builder::Builder,
    sheet::{Form, Sheet},
};
use crate::{
    context::Context,
    limits::{MAX_STOREYS, MAX_SURFACES},
    source::Key,
    typed::{Offset, Repeat, Several},
};

/// A turn about the upright through the origin, and then a move to `at`.
pub(crate) fn pose(block: &Key, at: Option<Offset>, rotation_deg: Option<f64>, cx: &mut Context) -> Isometry3<f64> {
    Isometry3::new(at.unwrap_or_default().vector(), Vector::z() * cx.angle(block, "rotation_deg", rotation_deg))
}

impl Builder<'_, '_> {
    /// Adds each copy of a block. `lay_out` gives its sheets for a storey of some height, before `pose` moves them.
    /// Their names follow `name` and the copy's number.
    pub(crate) fn place(
        &mut self,
        block: &Key,
        name: &str,
        pose: Isometry3<f64>,
        (storeys, repeat): (&Option<Several<usize>>, &Option<Several<Repeat>>),
        mut lay_out: impl FnMut(&mut Self, f64) -> Option<Vec<Sheet>>,
    ) -> Option<()> {
        let name = self.cx.name(block, name)?;
        let offsets = self.offsets(&block.field("repeat"), repeat)?;
        let storeys = storeys.as_ref().map_or(&[0][..], |storeys| &storeys.0);
        if !(1..=MAX_STOREYS).contains(&storeys.len()) {
            return self.cx.refuse(&block.field("storey"), format!("list from 1 to {MAX_STOREYS} storeys"));
        }
        let mut number = 0;
        for &storey in storeys {
            let level = self.storeys.level(block, storey, self.cx)?;
            let sheets = lay_out(self, level.height_m)?;
            self.reserve(block, sheets.len().max(1).saturating_mul(offsets.len()))?;
            for offset in &offsets {
                number += 1;
                let name = if storeys.len() * offsets.len() > 1 { numbered(name, number) } else { name.to_owned() };
                let offset = offset + Vector::z() * level.floor_m;
                for sheet in &sheets {
                    let ring = sheet.ring.iter().map(|vertex| pose * vertex + offset).collect();
                    let name = format!("{name} {}", sheet.name).trim().to_owned();
                    let normals = sheet.form.normals.map(|normals| normals.map(|normal| pose * normal));
                    self.add(block, Sheet { name, ring, form: Form { normals, ..sheet.form }, ..*sheet })?;
                }
            }
        }
        Some(())
    }

    pub(super) fn offsets(&mut self, key: &Key, repeat: &Option<Several<Repeat>>) -> Option<Vec<Vector>> {
        let mut offsets = vec![Vector::zeros()];
        for row in repeat.iter().flat_map(|rows| &rows.0) {
            let count = self.cx.within(key, "count", Some(row.count), 1..=MAX_SURFACES)?;
            let step = row.step.vector();
            if count > 1 && step.norm() < crate::geometry::SAME_M {
                return self.cx.refuse(key, "the copies would coincide; give a `step` such as [2, 0]");
            }
            self.reserve(key, offsets.len().saturating_mul(count))?;
            offsets = (0..count).flat_map(|k| offsets.iter().map(move |offset| offset + step * k as f64)).collect();
        }
        Some(offsets)
    }
}

fn numbered(name: &str, number: usize) -> String {
    let gap = if name.ends_with(|c: char| c.is_ascii_digit()) { '.' } else { ' ' };
    format!("{name}{gap}{number}")
}
