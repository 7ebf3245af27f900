//! HDF5, which MATLAB's `save -v7.3` writes too: numeric datasets in any group, complex or in tables.

use std::{collections::HashMap, fmt::Display};

use hdf5_reader::{Attribute, ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions, group::Group};

use super::{
    element::{self, Encoding, Kind},
    variables::{self, MAX_DEPTH, Order, Variables},
};
use crate::{
    error::{Fault, fault},
    limits,
};

const MAGIC: &[u8] = b"\x89HDF\r\n\x1a\n";
/// The group in which MATLAB keeps what its cells and arrays of structures point to.
const REFERENCES: &str = "#refs#";

struct Walk<'a> {
    variables: &'a mut Variables,
    is_matlab: bool,
    /// The members of [`REFERENCES`], by their addresses.
    groups: &'a HashMap<u64, Group>,
    datasets: &'a HashMap<u64, Dataset>,
    bytes: usize,
}

/// The format's mark may follow a block of the writer's own, as it does MATLAB's header.
pub(super) fn recognises(bytes: &[u8]) -> bool {
    [0, 512, 1024, 2048, 4096].iter().any(|&start| bytes.get(start..).is_some_and(|rest| rest.starts_with(MAGIC)))
}

pub(super) fn read(bytes: &[u8], variables: &mut Variables) -> Result<(), Fault> {
    let most = limits::MAX_FILE_MB as usize * 1_000_000;
    let options = OpenOptions::default().with_chunk_cache_bytes(0).with_max_chunk_bytes(most).with_max_read_bytes(most);
    let root =
        Hdf5File::from_bytes_with_options(bytes, options).and_then(|file| file.root_group()).map_err(unreadable)?;
    let (groups, datasets) =
        root.group(REFERENCES).map_or(Ok(Default::default()), |it| it.members()).map_err(unreadable)?;
    let groups = &groups.into_iter().map(|group| (group.address(), group)).collect();
    let datasets = &datasets.into_iter().map(|dataset| (dataset.address(), dataset)).collect();
    Walk { variables, is_matlab: bytes.starts_with(b"MATLAB"), groups, datasets, bytes: 0 }.group(&root, "", 0)
}

fn unreadable(cause: impl Display) -> Fault {
    let cause = cause.to_string();
    fault!(
        "this HDF5 file cannot be read ({}); if it is whole, save its arrays again, as with MATLAB's `save -v7` or \
         Python's `numpy.savez(\"a.npz\", **h5py.File(\"a.h5\"))`",
        &cause[..cause.floor_char_boundary(200)]
    )
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, path: &str, depth: usize) -> Result<(), Fault> {
        self.variables.visit()?;
        if depth > MAX_DEPTH {
            return Ok(());
        }
        self.adopt(&group.attributes().unwrap_or_default());
        let (groups, datasets) = group.members().map_err(unreadable)?;
        let name = |own: &str| if path.is_empty() { own.to_owned() } else { format!("{path}.{own}") };
        for dataset in &datasets {
            self.dataset(dataset, name(dataset.name()), depth)?;
        }
        let mut groups = groups.iter().filter(|group| !group.name().starts_with('#'));
        groups.try_for_each(|group| self.group(group, &name(group.name()), depth + 1))
    }

    fn adopt(&mut self, attributes: &[Attribute]) {
        for attribute in attributes {
            attribute.read_as_f64().into_iter().for_each(|value| self.variables.stated.adopt(&attribute.name, value));
        }
    }

    fn dataset(&mut self, dataset: &Dataset, name: String, depth: usize) -> Result<(), Fault> {
        self.variables.visit()?;
        let attributes = dataset.attributes();
        let class = attributes.iter().find(|it| it.name == "MATLAB_class").and_then(|it| it.read_string().ok());
        let has = |key: &str| attributes.iter().any(|attribute| attribute.name == key);
        self.variables.has_objects |= has("MATLAB_object_decode");
        if has("MATLAB_empty") || has("MATLAB_object_decode") || class.as_deref() == Some("logical") {
            return Ok(());
        } else if class.as_deref() == Some("char") {
            let text = element::text(&self.bytes(dataset)?);
            self.variables.add_text(name, &text);
            return Ok(());
        }
        for attribute in attributes.iter().filter(|attribute| !attribute.name.starts_with("MATLAB")).take(20) {
            let path = format!("{name}.{}", attribute.name);
            attribute.read_string().into_iter().for_each(|text| self.variables.add_text(path.clone(), &text));
        }
        self.adopt(&attributes);
        let mut shape: Vec<usize> = dataset.shape().iter().map(|&length| length as usize).collect();
        let count = element::count(&shape);
        if let &Datatype::Reference { size: 8, .. } = dataset.dtype() {
            limits::at_most(limits::MAX_VARIABLES, count, "cells in a file")?;
            let (structure, field) = name.rsplit_once('.').filter(|_| class.is_none()).unzip();
            for (index, address) in self.bytes(dataset)?.as_chunks().0.iter().enumerate() {
                let of_structure =
                    structure.zip(field).map(|(it, field)| variables::field_name(it, index, count, field));
                let name = of_structure.unwrap_or_else(|| variables::cell_name(&name, index));
                self.follow(u64::from_le_bytes(*address), name, depth + 1)?;
            }
            return Ok(());
        }
        let fields = fields(dataset.dtype());
        if fields.is_empty() || count == 0 {
            return Ok(());
        }
        self.variables.reserve(count.saturating_mul(fields.len()))?;
        let bytes = self.bytes(dataset)?;
        let size = bytes.len() / count;
        if fields.iter().any(|&(_, offset, encoding)| offset + encoding.size > size) {
            return Err(unreadable("a field lies outside its record"));
        }
        let numbers = |&(_, offset, encoding): &Field| -> Vec<f64> {
            bytes.chunks_exact(size).take(count).map(|record| encoding.number(&record[offset..])).collect()
        };
        // MATLAB stores its arrays with the dimensions reversed.
        let order = if self.is_matlab { Order::ColumnMajor } else { Order::RowMajor };
        if self.is_matlab {
            shape.reverse();
        }
        match &fields[..] {
            [only @ ("", ..)] => self.variables.add(name, &shape, order, numbers(only), None),
            [real @ ("r" | "re" | "real", ..), imaginary @ ("i" | "im" | "imag", ..)] => {
                self.variables.add(name, &shape, order, numbers(real), Some(numbers(imaginary)))
            }
            _ => fields
                .iter()
                .for_each(|it| self.variables.add(format!("{name}.{}", it.0), &shape, order, numbers(it), None)),
        }
        Ok(())
    }

    fn follow(&mut self, address: u64, name: String, depth: usize) -> Result<(), Fault> {
        match (self.groups.get(&address), self.datasets.get(&address)) {
            (Some(group), _) => self.group(group, &name, depth),
            (_, Some(dataset)) if depth <= MAX_DEPTH => self.dataset(dataset, name, depth),
            _ => self.variables.visit(),
        }
    }

    /// A dataset's bytes, within the limit on all that a file unpacks to.
    fn bytes(&mut self, dataset: &Dataset) -> Result<Vec<u8>, Fault> {
        // Chunks are unpacked whole, however little of each the dataset fills.
        let chunks = dataset.chunks().unwrap_or_default().into_iter().map(|length| u64::from(length.max(1)));
        let padded = chunks.zip(dataset.shape()).map(|(chunk, length)| length.div_ceil(chunk).saturating_mul(chunk));
        let size = dataset.raw_element_size().map_err(unreadable)?;
        let unpacked = padded.fold(size, |bytes, length| bytes.saturating_mul(length as usize));
        self.bytes = self.bytes.saturating_add(unpacked.max(dataset.raw_byte_len().map_err(unreadable)?));
        limits::at_most(limits::MAX_FILE_MB as usize, self.bytes / 1_000_000, "MB in a file once it is unpacked")?;
        dataset.read_raw_bytes().map_err(unreadable)
    }
}

/// A number in an element: its name, if the element is a record, its offset and its encoding.
type Field<'a> = (&'a str, usize, Encoding);

fn fields(datatype: &Datatype) -> Vec<Field<'_>> {
    let encoding = |datatype: &Datatype| {
        let (kind, size, order) = match *datatype {
            Datatype::FloatingPoint { size, byte_order } => (Kind::Float, size, byte_order),
            Datatype::FixedPoint { size, signed, byte_order } => {
                (if signed { Kind::Signed } else { Kind::Unsigned }, size, byte_order)
            }
            _ => return None,
        };
        Encoding::new(kind, size.into(), order == ByteOrder::BigEndian)
    };
    match datatype {
        Datatype::Compound { fields, .. } => fields
            .iter()
            .filter_map(|it| Some((it.name.as_str(), it.byte_offset as usize, encoding(&it.datatype)?)))
            .collect(),
        _ => encoding(datatype).map(|encoding| ("", 0, encoding)).into_iter().collect(),
    }
}
