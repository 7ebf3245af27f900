//! Sorts arrays into sheets: each vector of frequencies or delays with the arrays that run along it.

use super::{
    names,
    variables::{Array, Variables},
};
use crate::{
    Options,
    error::{Fault, fault, option, some_of},
    heading::{Label, Ports, Quantity, Subject},
    level::LevelUnit,
    limits,
    read::{
        columns::{Column, Sheet},
        numbers,
    },
};

/// An array with what its name says.
struct Named<'a> {
    array: &'a Array,
    label: Label,
}

pub(super) fn of(variables: &Variables, options: &Options) -> Result<Vec<Sheet>, Fault> {
    let mut arrays: Vec<Named> =
        variables.arrays.iter().zip(names::labels(variables)).map(|(array, label)| Named { array, label }).collect();
    // Beside `H`, `h` is the impulse response.
    if arrays.iter().any(|it| it.short_name() == "H") {
        arrays.iter_mut().filter(|it| it.short_name() == "h").for_each(|it| it.label.subject = Some(Subject::Impulse));
    }
    let Some(largest) = arrays.iter().rev().max_by_key(|it| it.array.real.len()) else {
        let remedy =
            if variables.has_objects { "tables, dictionaries and other objects are not read, so " } else { "" };
        return Err(fault!("the file holds no array of numbers; {remedy}save the frequencies and the trace as arrays"));
    };
    let axes = axes(&arrays, options)?;
    let values = arrays.iter().filter(|it| !it.label.quantity.is_axis() || it.array.dimensions.len() > 1);
    let values = values.filter(|it| !axes.iter().any(|axis| std::ptr::eq(*axis, *it)));
    let mut sheets: Vec<Sheet> = axes.iter().map(|axis| sheet_along(axis)).collect();
    let mut loose = Sheet::default();
    let loose_points = largest.array.dimensions.iter().map(|&(length, _)| length).max().unwrap_or(0);
    let may_hold_axis = axes.is_empty() && options.frequency_axis.is_none() && options.delay_step.is_none();
    let mut count = 0;
    for named in values {
        let (sheet, points) = match axis_of(named, &axes)? {
            Some(index) => (&mut sheets[index], axes[index].array.real.len()),
            None if axes.is_empty() => (&mut loose, loose_points),
            None => continue,
        };
        if named.is_scattering_matrix()
            && named.array.real.len() == 4 * points
            && named.array.dimensions.len() == 2
            && options.sweep.is_none()
            && options.average.is_none()
            && options.columns.is_none()
        {
            let (name, sweep) = (files::excerpt(&named.label.text), option("sweep"));
            return Err(fault!("`{name}` has four traces, and does not say which is S21; choose one with {sweep}"));
        }
        named.add_columns(points, may_hold_axis, sheet, &mut count)?;
    }
    sheets.retain(|sheet| sheet.columns.len() > 1);
    sheets.extend(Some(loose).filter(|sheet| !sheet.columns.is_empty()));
    if sheets.is_empty() {
        let points = axes.first().map_or(loose_points, |axis| axis.array.real.len());
        return Err(fault!("no array has the {points} points of the frequencies; the arrays are {}", listed(&arrays)));
    }
    let unit = variables.texts.iter().find(|(path, _)| path == "level_unit");
    let unit = unit.and_then(|(_, unit)| LevelUnit::named(unit)).unwrap_or(LevelUnit::RATIO);
    for sheet in &mut sheets {
        for Column { label, .. } in &mut sheet.columns {
            if label.quantity == Quantity::Decibels(LevelUnit::RATIO) {
                label.quantity = Quantity::Decibels(unit);
            }
        }
        sheet.stated = variables.stated;
        sheet.relabel(options)?;
    }
    Ok(sheets)
}

/// The variables that the user names, or that are named as frequencies or delays, or else those that rise.
fn axes<'a>(arrays: &'a [Named<'a>], options: &Options) -> Result<Vec<&'a Named<'a>>, Fault> {
    let vectors = arrays.iter().filter(|it| it.array.dimensions.len() == 1 && it.array.imaginary.is_none());
    if let Some(name) = &options.frequency_variable {
        let is_it = |it: &&Named| [&it.array.name, &it.label.text, it.short_name()].contains(&name.as_str());
        let found: Vec<_> = vectors.filter(is_it).collect();
        let (name, key) = (files::excerpt(name), option("frequency_variable"));
        return match found.is_empty() {
            true => Err(fault!("there is no real vector `{name}`; set {key} to one of {}", listed(arrays))),
            false => Ok(found),
        };
    }
    let mut axes: Vec<_> = vectors.clone().filter(|it| it.label.quantity.is_axis()).collect();
    let has_delays = axes.iter().any(|it| {
        it.is_over_delay()
            && numbers::Spread::of(&it.array.real).most < 1e6
            && !matches!(it.label.quantity, Quantity::Time(_))
    });
    if axes.iter().all(|it| it.is_over_delay())
        && !has_delays
        && options.frequency_axis.is_none()
        && options.delay_step.is_none()
    {
        let rises = |values: &[f64]| values[0] >= 0.0 && values.is_sorted_by(|a, b| a < b);
        let is_unnamed = |it: &&Named| it.label.quantity == Quantity::Unknown && it.label.ports.is_none();
        axes.extend(vectors.filter(is_unnamed).filter(|it| rises(&it.array.real)));
    }
    Ok(axes)
}

/// The axis that an array runs along: of the kind that its name asks for, and the nearest in the file's tree.
fn axis_of(named: &Named, axes: &[&Named]) -> Result<Option<usize>, Fault> {
    let wants_delay = matches!(named.label.subject, Some(Subject::Impulse | Subject::Profile));
    let fits =
        |&index: &usize| named.array.dimensions.iter().any(|&(length, _)| length == axes[index].array.real.len());
    let distance = |index: usize| {
        let axis = axes[index];
        let shared = axis.array.name.split('.').zip(named.array.name.split('.')).take_while(|(a, b)| a == b).count();
        let is_time = matches!(axis.label.quantity, Quantity::Time(_));
        let is_namesake = !axis.label.name.is_empty() && named.label.name.ends_with(&axis.label.name);
        (
            axis.is_over_delay() != wants_delay,
            usize::MAX - shared,
            is_time,
            !is_namesake,
            axis.label.quantity == Quantity::Frequency(None),
        )
    };
    let Some(best) = (0..axes.len()).filter(fits).min_by_key(|&index| distance(index)) else { return Ok(None) };
    let mut rivals = (0..axes.len()).filter(fits).filter(|&index| distance(index) == distance(best));
    let is_same = |index: usize| index == best || is_proportional(&axes[index].array.real, &axes[best].array.real);
    match rivals.find(|&index| !is_same(index)) {
        Some(rival) => Err(fault!(
            "the frequencies could be {}; choose with {}",
            some_of([best, rival].map(|index| &axes[index].array.name)),
            option("frequency_variable")
        )),
        None => Ok(Some(best)),
    }
}

/// Whether two axes are the same, if perhaps in different units.
fn is_proportional(one: &[f64], other: &[f64]) -> bool {
    let factor = 1e3f64.powf(((one[one.len() - 1] / other[other.len() - 1]).log10() / 3.0).round());
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| (a - factor * b).abs() <= 1e-9 * a.abs())
}

fn sheet_along(axis: &Named) -> Sheet {
    let quantity = if axis.label.quantity.is_axis() { axis.label.quantity } else { Quantity::Frequency(None) };
    let label = Label { quantity, ..axis.label.clone() };
    Sheet { columns: vec![Column::new(label, axis.array.real.clone())], ..Sheet::default() }
}

fn listed(arrays: &[Named]) -> String {
    some_of(arrays.iter().map(|it| &it.array.name))
}

impl Named<'_> {
    /// Without the name of the structure that it is in.
    fn short_name(&self) -> &str {
        self.label.text.rsplit('.').next().unwrap_or_default()
    }

    fn is_over_delay(&self) -> bool {
        matches!(self.label.quantity, Quantity::Delay(_) | Quantity::Time(_))
    }

    /// Whether its name is that of a matrix of S-parameters, such as `S`, `sp` or `s_params`.
    fn is_scattering_matrix(&self) -> bool {
        let name = self.short_name().to_lowercase().replace('_', "");
        name.strip_prefix('s').is_some_and(|rest| {
            ["", "p"].contains(&rest) || ["par", "mat", "data", "catter"].iter().any(|stem| rest.starts_with(stem))
        })
    }

    /// Adds every line of `points` values through the array. `count` is that of the file's columns so far.
    fn add_columns(
        &self,
        points: usize,
        may_hold_axis: bool,
        sheet: &mut Sheet,
        count: &mut usize,
    ) -> Result<(), Fault> {
        let Array { dimensions, real, imaginary, .. } = self.array;
        let Some(along) = dimensions.iter().rposition(|&(length, _)| length == points) else { return Ok(()) };
        let mut across = dimensions.clone();
        let (_, stride) = across.remove(along);
        let lines = real.len() / points;
        *count += 2 * lines;
        limits::at_most(limits::MAX_COLUMNS, *count, "columns in a file")?;
        if across.iter().any(|&(length, _)| length == points) {
            let name = files::excerpt(&self.label.text);
            sheet
                .assumptions
                .push(format!("`{name}` has {points} values in two directions, and was read along the last"));
        }
        for line in 0..lines {
            // The last dimension counts fastest.
            let place = |(rest, offset): (usize, usize), &(length, stride): &(usize, usize)| {
                (rest / length, offset + rest % length * stride)
            };
            let offset = across.iter().rev().fold((line, 0), place).1;
            let take = |values: &[f64]| -> Vec<f64> {
                values[offset..].iter().step_by(stride).take(points).copied().collect()
            };
            let mut column = Column::new(self.label.clone(), take(real));
            let is_unheaded = self.label.quantity == Quantity::Unknown && self.label.ports.is_none();
            column.is_repeated = imaginary.is_some() || !is_unheaded || lines == 1;
            match imaginary.as_deref().map(take) {
                None if column.label.quantity.is_axis() && line > 0 => {}
                None => sheet.columns.push(column),
                Some(parts) if may_hold_axis && line == 0 && lines > 1 && parts.iter().all(|&part| part == 0.0) => {
                    sheet.columns.push(Column::new(Label::new("frequency"), column.values));
                }
                Some(parts) => {
                    match across[..] {
                        [(rows, _), (ports, _)] if rows == ports && self.is_scattering_matrix() => {
                            column.label.ports = Some(Ports { to: line / ports + 1, from: line % ports + 1 });
                            column.label.name.clear();
                        }
                        _ if self.label.ports.is_none() && !self.array.name.contains(['(', '{']) => {
                            column.label.name = self.label.text.clone();
                        }
                        _ => {}
                    }
                    sheet.columns.extend(column.with_imaginary(parts));
                }
            }
        }
        Ok(())
    }
}
