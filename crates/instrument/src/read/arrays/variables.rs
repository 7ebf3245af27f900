//! What a file of arrays holds.

use std::collections::BTreeMap;

use crate::{error::Fault, limits, read::columns::Stated};

/// Structures, cells and groups nested deeper than this are passed over.
pub(super) const MAX_DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Variables {
    pub(super) arrays: Vec<Array>,
    /// Short texts by their paths, in the file's order. An attribute is like a field of its array.
    pub(super) texts: Vec<(String, String)>,
    /// The single numbers in arrays of structures, by their paths without the structures' numbers.
    fields: BTreeMap<String, (Vec<f64>, Vec<f64>)>,
    pub(super) stated: Stated,
    /// Whether there are objects, such as MATLAB's tables or Python's pickles, which are not read.
    pub(super) has_objects: bool,
    numbers: usize,
    items: usize,
}

/// An array of at least two numbers.
pub(super) struct Array {
    /// Its path, as `meas(2).s21` or `runs{3}`.
    pub(super) name: String,
    /// The length and stride of each dimension that is longer than one.
    pub(super) dimensions: Vec<(usize, usize)>,
    pub(super) real: Vec<f64>,
    pub(super) imaginary: Option<Vec<f64>>,
}

/// Which end of a shape varies fastest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    ColumnMajor,
    RowMajor,
}

impl Variables {
    /// Counts numbers before they are unpacked.
    pub(super) fn reserve(&mut self, count: usize) -> Result<(), Fault> {
        self.numbers = self.numbers.saturating_add(count);
        limits::at_most(limits::MAX_COLUMNS, self.arrays.len(), "arrays in a file")?;
        limits::at_most(limits::MAX_NUMBERS, self.numbers, "numbers in a file")
    }

    /// Counts a variable, a field or a cell of any kind.
    pub(super) fn visit(&mut self) -> Result<(), Fault> {
        self.items += 1;
        limits::at_most(limits::MAX_VARIABLES, self.items, "variables, fields and cells in a file")
    }

    pub(super) fn add_text(&mut self, name: String, text: &str) {
        if text.len() < 60 {
            self.texts.push((name, text.trim().to_owned()));
        }
    }

    /// Where there is no array, each structure of an array of them may be one point.
    pub(super) fn gather_points(&mut self) {
        let fields = std::mem::take(&mut self.fields);
        if self.arrays.is_empty() {
            for (name, (real, imaginary)) in fields.into_iter().take(limits::MAX_COLUMNS) {
                let imaginary = Some(imaginary).filter(|parts| parts.iter().any(|&part| part != 0.0));
                self.add(name, &[real.len()], Order::RowMajor, real, imaginary);
            }
        }
    }

    pub(super) fn add(
        &mut self,
        name: String,
        shape: &[usize],
        order: Order,
        real: Vec<f64>,
        imaginary: Option<Vec<f64>>,
    ) {
        if let [value] = real[..] {
            self.stated.adopt(name.rsplit('.').next().unwrap_or_default(), value);
            if let Some(((structure, _), (_, field))) = name.split_once('(').zip(name.split_once(").")) {
                let (reals, imaginaries) = self.fields.entry(format!("{structure}.{field}")).or_default();
                reals.push(value);
                imaginaries.push(imaginary.as_ref().map_or(0.0, |parts| parts[0]));
            }
        }
        if real.len() < 2 {
            return;
        }
        let faster = |index: usize| if order == Order::ColumnMajor { &shape[..index] } else { &shape[index + 1..] };
        let long = shape.iter().enumerate().filter(|&(_, &length)| length > 1);
        let dimensions = long.map(|(index, &length)| (length, faster(index).iter().product())).collect();
        self.arrays.push(Array { name, dimensions, real, imaginary });
    }
}

/// The name of a field of the element `index` of `count` structures.
pub(super) fn field_name(structure: &str, index: usize, count: usize, field: &str) -> String {
    if count == 1 { format!("{structure}.{field}") } else { format!("{structure}({}).{field}", index + 1) }
}

pub(super) fn cell_name(array: &str, index: usize) -> String {
    format!("{array}{{{}}}", index + 1)
}
