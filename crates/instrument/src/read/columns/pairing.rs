//! Pairs real with imaginary parts and levels with phases, also across sheets.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    hash::Hash,
    rc::Rc,
};

use super::{
    axis::{self, Scale},
    doubts::Doubts,
    sheet::{Column, Sheet},
};
use crate::{
    Options,
    error::{Fault, fault, option},
    heading::{Label, Quantity, Subject},
    read::numbers,
};

/// One column of values with the axis that it belongs to.
pub(super) struct Part<'a> {
    pub(super) column: &'a Column,
    pub(super) sheet: &'a Sheet,
    pub(super) scale: Rc<Result<Scale, Fault>>,
}

/// The columns of one trace.
pub(super) struct Pair<'a> {
    pub(super) first: &'a Part<'a>,
    pub(super) second: Option<&'a Part<'a>>,
    /// Whether they belong together by their places alone, and those leave a doubt.
    is_doubtful: bool,
    /// If there is no second part, a column that might be one.
    stray: Option<&'a Column>,
}

/// Each column of values, with the nearest axis on its left, or on its right if the sheet ends with an axis.
pub(super) fn parts<'a>(sheet: &'a Sheet, options: &Options) -> Vec<Part<'a>> {
    let axes = [false, true].map(|prefers_delay| axis::candidates(sheet, prefers_delay));
    let holds_values = |column: &Column| {
        let Label { quantity, is_terse, ports, .. } = column.label;
        let counts_rows = is_terse && ports.is_none() && !axes[0].is_empty() && numbers::is_index(&column.values);
        !(quantity.is_axis() || quantity == Quantity::Other || counts_rows)
    };
    let places: Vec<usize> = (0..sheet.columns.len()).filter(|&index| holds_values(&sheet.columns[index])).collect();
    let mut scales = HashMap::new();
    let part = |&index: &usize| {
        let column = &sheet.columns[index];
        let is_impulse = matches!(column.label.subject, Some(Subject::Impulse | Subject::Profile));
        let axes = &axes[usize::from(is_impulse)];
        let on_left = axes.partition_point(|&axis| axis < index);
        let are_on_right = axes.last() > places.last() && axes.first() > places.first();
        let axis = axes.get(if are_on_right { on_left } else { on_left.saturating_sub(1) }).copied();
        let scale = || Rc::new(axis::scale(sheet, axis.map(|axis| &sheet.columns[axis]), is_impulse, options));
        Part { column, sheet, scale: scales.entry((axis, is_impulse)).or_insert_with(scale).clone() }
    };
    places.iter().map(part).collect()
}

/// Names decide first, then ports, and last the places in a sheet.
pub(super) fn pairs<'a>(parts: &'a [Part<'a>]) -> Vec<Pair<'a>> {
    let mut matching = Matching { parts, partners: vec![None; parts.len()] };
    matching.by(|part| Some((part.place(), part.name())).filter(|_| part.is_named()));
    matching.by(|part| Some(part.name()).filter(|_| part.is_named()));
    matching.by(|part| Some((part.column.label.ports?, part.column.label.is_auxiliary)));
    let named = matching.partners.clone();
    let mut start = 0;
    for sheet in parts.chunk_by(|a, b| a.place() == b.place()) {
        matching.by_place(start..start + sheet.len());
        start += sheet.len();
    }
    matching.by(|part| Some(part.name()).filter(|_| !part.column.label.is_terse));

    // A sheet that gives a trace both as parts and as a level holds it once.
    let firsts = || (0..parts.len()).filter(|&index| !parts[index].is_second());
    let in_parts = firsts().filter(|&index| parts[index].is_cartesian() && matching.partners[index].is_some());
    let in_parts: HashSet<_> = in_parts.map(|index| (parts[index].place(), parts[index].name())).collect();
    let is_kept = |&index: &usize| {
        let part = &parts[index];
        part.is_cartesian() || !in_parts.contains(&(part.place(), part.name()))
    };
    let is_stray = |&index: &usize| {
        let Column { label, values, .. } = parts[index].column;
        let is_loose = match label.quantity {
            Quantity::Unknown => numbers::could_be_phase(values),
            quantity => quantity.is_angle() && named[index].is_none() && !numbers::is_constant(values),
        };
        is_loose && !label.is_auxiliary
    };
    let key = |part: &Part| (part.place(), part.column.label.ports);
    let mut strays: Vec<usize> = (0..parts.len()).filter(is_stray).collect();
    // One that is not understood is the greater doubt, and takes the place of any other.
    strays.sort_by_key(|&index| parts[index].column.label.quantity == Quantity::Unknown);
    let strays: HashMap<_, _> = strays.into_iter().map(|at| (key(&parts[at]), parts[at].column)).collect();
    let pair = |index: usize| {
        let (first, second) = (&parts[index], matching.partners[index].map(|partner| &parts[partner]));
        let mut candidates =
            [key(first), (first.place(), None)].into_iter().filter_map(|key| strays.get(&key).copied());
        let stray = candidates.find(|stray| !std::ptr::eq(*stray, first.column));
        let is_apart = |partner: usize| partner > index + 1 || parts[partner].is_named();
        let is_doubtful = named[index].is_none() && matching.partners[index].is_some_and(is_apart);
        Pair { first, second, is_doubtful, stray: stray.filter(|_| second.is_none()) }
    };
    firsts().filter(is_kept).map(pair).collect()
}

struct Matching<'a> {
    parts: &'a [Part<'a>],
    partners: Vec<Option<usize>>,
}

impl<'a> Matching<'a> {
    fn free(&self, indices: std::ops::Range<usize>, is_second: bool) -> Vec<usize> {
        let is_free = |&index: &usize| {
            let Column { label, values, .. } = self.parts[index].column;
            self.partners[index].is_none()
                && self.parts[index].is_second() == is_second
                && !(label.quantity == Quantity::Unknown && numbers::could_be_phase(values))
        };
        indices.filter(is_free).collect()
    }

    fn join(&mut self, first: usize, second: usize) {
        (self.partners[first], self.partners[second]) = (Some(second), Some(first));
    }

    /// Joins free parts that have the same key, in the order that they come.
    fn by<K: Hash + Eq>(&mut self, key: impl Fn(&'a Part<'a>) -> Option<K>) {
        let (parts, all) = (self.parts, 0..self.parts.len());
        let key = |index: usize| Some((parts[index].is_cartesian(), key(&parts[index])?));
        let mut seconds: HashMap<_, VecDeque<usize>> = HashMap::new();
        for (key, second) in self.free(all.clone(), true).into_iter().filter_map(|index| Some((key(index)?, index))) {
            seconds.entry(key).or_default().push_back(second);
        }
        let mut firsts = self.free(all, false);
        // A phase belongs to a magnitude rather than to a loss or to a column that says nothing.
        firsts.sort_by_key(|&index| matches!(parts[index].column.label.quantity, Quantity::Loss | Quantity::Unknown));
        for first in firsts {
            if let Some(second) = key(first).and_then(|key| seconds.get_mut(&key)?.pop_front()) {
                self.join(first, second);
            }
        }
    }

    /// Gives the free second parts to the free first parts of their sheet: in turn if there are as many
    /// of each, and otherwise to the nearest on the left.
    fn by_place(&mut self, sheet: std::ops::Range<usize>) {
        let parts = self.parts;
        for is_cartesian in [true, false] {
            let [mut firsts, mut seconds] = [false, true].map(|is_second| self.free(sheet.clone(), is_second));
            for free in [&mut firsts, &mut seconds] {
                free.retain(|&index| parts[index].is_cartesian() == is_cartesian);
                keep_least(free, |index| parts[index].is_setting());
            }
            if firsts.len() < seconds.len() {
                keep_least(&mut seconds, |index| parts[index].weakness());
            }
            if seconds.len() == 1 {
                keep_least(&mut firsts, |index| parts[index].weakness());
            }
            let is_in_turn = firsts.len() == seconds.len();
            for second in seconds {
                let on_left = firsts.partition_point(|&first| first < second);
                let at = if is_in_turn { 0 } else { on_left.saturating_sub(1) };
                let label = &parts[second].column.label;
                let agrees = |&&first: &&usize| {
                    let theirs = &parts[first].column.label;
                    (label.ports.is_none() || theirs.ports.is_none()) && (!label.is_auxiliary || theirs.is_auxiliary)
                };
                if firsts.get(at).filter(agrees).is_some() {
                    self.join(firsts.remove(at), second);
                }
            }
        }
    }
}

fn keep_least<K: Ord>(indices: &mut Vec<usize>, key: impl Fn(usize) -> K) {
    let least = indices.iter().map(|&index| key(index)).min();
    indices.retain(|&index| Some(key(index)) == least);
}

impl Part<'_> {
    fn is_cartesian(&self) -> bool {
        matches!(self.column.label.quantity, Quantity::Real | Quantity::Imaginary)
    }

    fn is_second(&self) -> bool {
        self.column.label.quantity == Quantity::Imaginary || self.column.label.quantity.is_angle()
    }

    fn is_named(&self) -> bool {
        self.column.label.ports.is_some() || !self.column.label.name.is_empty()
    }

    fn place(&self) -> *const Sheet {
        self.sheet
    }

    fn name(&self) -> impl Hash + Eq {
        (self.column.label.ports, &self.column.label.name)
    }

    fn is_setting(&self) -> bool {
        self.column.label.ports.is_none() && numbers::is_constant(&self.column.values)
    }

    /// How little its heading says that it is a part of the channel.
    fn weakness(&self) -> impl Ord + use<> {
        let label = &self.column.label;
        let is_unattached = label.ports.is_none() && label.subject.is_none();
        let is_strange = label.quantity == Quantity::Unknown || (label.is_terse && self.is_named());
        [label.is_auxiliary, is_strange, label.quantity == Quantity::Loss].map(|is_so| is_so && is_unattached)
    }
}

impl Pair<'_> {
    /// Says which phase went with which level where their names do not, and asks about a column that may be the phase.
    pub(super) fn check(&self, doubts: &mut Doubts) -> Result<(), Fault> {
        let (name, columns) = (self.first.column.describe(), option("columns"));
        match (self.second.map(|part| part.column), self.stray) {
            (Some(second), _) if self.is_doubtful && !doubts.is_settled() => {
                doubts.note(format!("{} was taken to go with {name}; if not, set {columns}", second.describe()));
            }
            (_, Some(stray)) if stray.label.quantity == Quantity::Unknown => {
                let fault = fault!(
                    "{} moves like a phase, but its heading does not say so; set {columns}, with deg, rad or skip for it",
                    stray.describe()
                );
                return Err(fault.at(self.first.sheet.first_line()));
            }
            (_, Some(stray)) if !doubts.is_settled() => {
                doubts.note(format!(
                    "{} was not taken as the phase of {name}; if it is, set {columns}",
                    stray.describe()
                ));
            }
            _ => {}
        }
        Ok(())
    }
}
