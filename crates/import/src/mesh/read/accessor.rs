//! The numbers in a glTF file's buffers.

use serde::Deserialize;

use crate::{fault::Fault, limits::MAX_TRIANGLES, words::widen};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct BufferView {
    pub(super) buffer: usize,
    #[serde(default)]
    byte_offset: usize,
    byte_length: usize,
    byte_stride: Option<usize>,
}

/// Where some numbers are, and of what type.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    buffer_view: Option<usize>,
    #[serde(default)]
    byte_offset: usize,
    #[serde(default)]
    component_type: u32,
}

#[derive(Deserialize)]
pub(super) struct Accessor {
    #[serde(flatten)]
    place: Place,
    count: usize,
    #[serde(rename = "type")]
    shape: String,
    #[serde(default)]
    normalized: bool,
    sparse: Option<Sparse>,
}

/// The elements that differ from those of the accessor's own view.
#[derive(Deserialize)]
struct Sparse {
    count: usize,
    indices: Place,
    values: Place,
}

pub(super) fn damaged(what: impl std::fmt::Display) -> Fault {
    Fault::new(format!("{what}; export the file again"))
}

/// The item of a list that an index in the file names.
pub(super) fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T, Fault> {
    list.get(index).ok_or_else(|| damaged(format!("it refers to {kind} {index}, and has {}", list.len())))
}

impl Accessor {
    /// The views that it reads.
    pub(super) fn views(&self) -> impl Iterator<Item = usize> {
        let sparse = self.sparse.iter().flat_map(|sparse| [sparse.indices, sparse.values]);
        [self.place].into_iter().chain(sparse).filter_map(|place| place.buffer_view)
    }

    /// Its elements, which must be scalars or three-vectors as `N` says. The buffers of its views must be there.
    pub(super) fn read<const N: usize>(
        &self,
        views: &[BufferView],
        buffers: &[Option<Vec<u8>>],
    ) -> Result<Vec<[f64; N]>, Fault> {
        if self.shape != if N == 1 { "SCALAR" } else { "VEC3" } {
            return Err(damaged(format!("its positions or indices are of the type `{}`", files::excerpt(&self.shape))));
        }
        let mut elements = self.place.read(self.count, views, buffers)?;
        if let Some(Sparse { count, indices, values }) = self.sparse {
            let values = Place { component_type: self.place.component_type, ..values }.read(count, views, buffers)?;
            for ([index], value) in indices.read(count, views, buffers)?.into_iter().zip(values) {
                *elements.get_mut(index as usize).ok_or_else(|| damaged("a sparse index is out of range"))? = value;
            }
        }
        let full_scale = match self.place.component_type {
            5120 => 127.0,
            5121 => 255.0,
            5122 => 32767.0,
            5123 => 65535.0,
            _ => return Ok(elements),
        };
        elements
            .iter_mut()
            .flatten()
            .filter(|_| self.normalized)
            .for_each(|value| *value = (*value / full_scale).max(-1.0));
        Ok(elements)
    }
}

impl Place {
    fn read<const N: usize>(
        self,
        count: usize,
        views: &[BufferView],
        buffers: &[Option<Vec<u8>>],
    ) -> Result<Vec<[f64; N]>, Fault> {
        if count > 3 * MAX_TRIANGLES {
            return Err(crate::mesh::faces::too_many());
        }
        let Some(view) = self.buffer_view else { return Ok(vec![[0.0; N]; count]) };
        let (size, value): (usize, fn(&[u8]) -> f64) = match self.component_type {
            5120 => (1, |bytes| (bytes[0] as i8).into()),
            5121 => (1, |bytes| bytes[0].into()),
            5122 => (2, |bytes| i16::from_le_bytes([bytes[0], bytes[1]]).into()),
            5123 => (2, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]).into()),
            5125 => (4, |bytes| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into()),
            5126 => (4, |bytes| widen(f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))),
            other => return Err(damaged(format!("{other} is no type of number in glTF"))),
        };
        let view = item(views, view, "buffer view")?;
        let buffer = item(buffers, view.buffer, "buffer")?.as_deref().unwrap_or_default();
        let element = |index: usize| {
            let start =
                index.checked_mul(view.byte_stride.unwrap_or(0).max(N * size))?.checked_add(self.byte_offset)?;
            let bytes = buffer.get(view.byte_offset..)?.get(..view.byte_length)?.get(start..)?.get(..N * size)?;
            Some(std::array::from_fn(|axis| value(&bytes[axis * size..])))
        };
        (0..count)
            .map(element)
            .collect::<Option<_>>()
            .ok_or_else(|| damaged("a buffer ends before all that it should hold"))
    }
}
