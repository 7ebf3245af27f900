//! Columns with their headings.

use std::{collections::HashMap, rc::Rc};

use super::stated::Stated;
use crate::{
    Options,
    error::{Fault, fault, option},
    heading::{Label, Quantity},
    level::LevelUnit,
    limits,
    read::numbers,
};

/// A column with its heading. A missing value is NaN.
#[derive(Clone, Default)]
pub(in crate::read) struct Column {
    pub(in crate::read) label: Label,
    pub(in crate::read) values: Vec<f64>,
    /// If it holds text, the different cells. The values then count through these.
    pub(in crate::read) texts: Option<Vec<String>>,
    /// Its first cell that could not be read, which matters only if the column is used.
    pub(in crate::read) fault: Option<Fault>,
    /// Whether others with its heading are further sweeps, as the rows of one array are.
    pub(in crate::read) is_repeated: bool,
}

impl Column {
    pub(in crate::read) fn new(label: Label, values: Vec<f64>) -> Self {
        Self { label, values, ..Self::default() }
    }

    /// This column as the real parts, and another of the `imaginary` ones. One complex column makes a whole
    /// matrix complex, so frequencies and levels with no imaginary parts stay as they are.
    pub(in crate::read) fn with_imaginary(mut self, imaginary: Vec<f64>) -> Vec<Self> {
        if imaginary.iter().all(|&part| part == 0.0) {
            let spread = numbers::Spread::of(&self.values);
            match self.label.quantity {
                Quantity::Unknown if spread.most > 1e5 && self.values.is_sorted() => {
                    self.label.quantity = Quantity::Frequency(None);
                    return vec![self];
                }
                Quantity::Unknown if spread.most >= -1.0 => {}
                _ => return vec![self],
            }
        }
        let Self { label, values, fault, is_repeated, .. } = self;
        let parts = [(Quantity::Real, values), (Quantity::Imaginary, imaginary)].map(|(quantity, values)| Self {
            label: Label { quantity, is_terse: false, ..label.clone() },
            values,
            texts: None,
            fault: fault.clone(),
            is_repeated,
        });
        parts.into()
    }

    pub(super) fn describe(&self) -> String {
        match self.label.text.as_str() {
            "" => "a column with no heading".to_owned(),
            text => format!("`{}`", files::excerpt(text)),
        }
    }
}

/// Columns of one length, at least one.
#[derive(Default)]
pub(in crate::read) struct Sheet {
    pub(in crate::read) columns: Vec<Column>,
    /// The line of each row, in a text file.
    pub(in crate::read) lines: Rc<[usize]>,
    /// What the layout left open, and how it was settled.
    pub(in crate::read) assumptions: Vec<String>,
    pub(in crate::read) stated: Stated,
}

impl Sheet {
    pub(super) fn first_line(&self) -> Option<usize> {
        self.lines.first().copied()
    }

    /// Neighbours whose headings differ only by a last `r` and `i`, as `S21r` and `S21i` do, are the two parts.
    fn join_lettered(&mut self) {
        for index in 1..self.columns.len() {
            let [one, other] = &mut self.columns[index - 1..=index] else { continue };
            let stems = one.label.text.strip_suffix(['r', 'R']).zip(other.label.text.strip_suffix(['i', 'I']));
            if let Some((stem, _)) = stems.filter(|(a, b)| a == b && one.label.quantity == Quantity::Unknown) {
                let shared = Label { is_terse: false, ..Label::new(stem) };
                for (Column { label, .. }, quantity) in [(one, Quantity::Real), (other, Quantity::Imaginary)] {
                    *label = Label { text: std::mem::take(&mut label.text), quantity, ..shared.clone() };
                }
            }
        }
    }

    /// Replaces the headings by those of the `columns` option, if it is set.
    pub(in crate::read) fn relabel(&mut self, options: &Options) -> Result<(), Fault> {
        self.join_lettered();
        let Some(roles) = options.columns.as_ref().map(|columns| columns.labels().collect::<Vec<_>>()) else {
            return Ok(());
        };
        // The list may count the columns of text, as `skip`, or leave them out.
        let (all, columns): (Vec<usize>, _) = ((0..self.columns.len()).collect(), option("columns"));
        let numeric: Vec<usize> = all.iter().copied().filter(|&index| self.columns[index].texts.is_none()).collect();
        let fits = [&numeric, &all].into_iter().filter_map(|places| Some((self.misfits(&roles, places)?, places)));
        let Some((_, places)) = fits.min_by_key(|&(misfits, _)| misfits) else {
            let (named, found) = (roles.len(), numeric.len());
            return Err(fault!("{columns} names {named} columns, but there are {found}").at(self.first_line()));
        };
        self.assumptions.clear();
        for &index in places[roles.len()..].iter().filter(|index| numeric.binary_search(index).is_ok()) {
            self.columns[index].label.quantity = Quantity::Other;
        }
        for (&index, mut role) in places.iter().zip(roles) {
            let Column { label, is_repeated, .. } = &mut self.columns[index];
            match (label.quantity, role.quantity) {
                (Quantity::Frequency(_), Quantity::Frequency(None)) => continue,
                (Quantity::Decibels(unit), Quantity::Decibels(LevelUnit::RATIO)) => {
                    role.quantity = Quantity::Decibels(unit)
                }
                (stated, given) if contradicts(stated, given) => self.assumptions.push(format!(
                    "the column `{}` was read as `{}`, as {columns} says",
                    files::excerpt(&label.text),
                    role.text
                )),
                _ => {}
            }
            if role.ports.is_none() && role.name.is_empty() {
                (role.ports, role.name, role.subject) = (label.ports, std::mem::take(&mut label.name), label.subject);
            }
            role.text = std::mem::take(&mut label.text);
            (*label, *is_repeated) = (role, false);
        }
        Ok(())
    }

    /// How badly `roles` suit the columns in these `places`, if they can be theirs at all.
    fn misfits(&self, roles: &[Label], places: &[usize]) -> Option<usize> {
        let misfit = |(role, &index): (&Label, &usize)| {
            let Column { label, values, texts, .. } = &self.columns[index];
            let is_no_axis = role.quantity.is_axis() && (numbers::is_index(values) || !values.is_sorted());
            (texts.is_none() || role.quantity == Quantity::Other)
                .then(|| usize::from(contradicts(label.quantity, role.quantity)) + usize::from(is_no_axis))
        };
        roles.iter().zip(places.get(..roles.len())?).map(misfit).sum()
    }

    /// A sheet for each value of a column that tells several curves apart, as in `frequency,parameter,level`.
    pub(in crate::read) fn unstack(mut self) -> Vec<Self> {
        let Some((keys, groups)) = self.stacking() else {
            self.columns.retain(|column| column.texts.is_none());
            return vec![self];
        };
        let group = |rows: &Vec<usize>| {
            let texts = keys.iter().filter_map(|&key| {
                let Column { texts, values, .. } = &self.columns[key];
                // A time of day tells sweeps apart, but names none.
                texts.as_ref()?.get(values[rows[0]] as usize).filter(|text| text.starts_with(char::is_alphabetic))
            });
            let text = texts.map(String::as_str).collect::<Vec<_>>().join(" ");
            let outer = Label::new(&text);
            let column = |column: &Column| {
                let mut label = column.label.clone();
                if !label.quantity.is_axis() && !text.is_empty() {
                    let quantity = if label.quantity == Quantity::Unknown { outer.quantity } else { label.quantity };
                    let quantity = if quantity == Quantity::Other { label.quantity } else { quantity };
                    let (text, is_terse) =
                        (format!("{text} {}", label.text), label.is_terse && quantity == label.quantity);
                    label = Label { text, quantity, is_terse, ..label.within(&outer) };
                }
                let values = rows.iter().map(|&row| column.values[row]).collect();
                Column { label, values, texts: None, fault: column.fault.clone(), is_repeated: true }
            };
            let kept =
                self.columns.iter().enumerate().filter(|(index, it)| it.texts.is_none() && !keys.contains(index));
            Self {
                columns: kept.map(|(_, it)| column(it)).collect(),
                lines: rows.iter().filter_map(|&row| self.lines.get(row).copied()).collect(),
                assumptions: self.assumptions.clone(),
                stated: self.stated,
            }
        };
        groups.iter().map(group).collect()
    }

    /// The one or two columns by whose values the rows fall into passes over the same frequencies, and those passes.
    fn stacking(&self) -> Option<(Vec<usize>, Vec<Vec<usize>>)> {
        const MOST_TRIED: usize = 6;
        let moving = |column: &&Column| column.label.quantity.is_axis() && !numbers::is_constant(&column.values);
        let axes = self.columns.iter().filter(moving);
        let axis = &axes.min_by_key(|column| matches!(column.label.quantity, Quantity::Time(_)))?.values;
        if !axis[1..].contains(&axis[0]) {
            return None;
        }
        let may_be_key = |&index: &usize| {
            let Column { label, values, texts, .. } = &self.columns[index];
            let is_circumstance =
                matches!(label.quantity, Quantity::Other | Quantity::Unknown) && label.ports.is_none();
            (texts.is_some() || is_circumstance) && !numbers::is_constant(values)
        };
        let mut keys: Vec<usize> = (0..self.columns.len()).filter(may_be_key).take(MOST_TRIED).collect();
        keys.sort_by_key(|&index| self.columns[index].texts.is_none());
        let pairs =
            keys.iter().enumerate().flat_map(|(at, &one)| keys[at + 1..].iter().map(move |&two| vec![one, two]));
        let tried = keys.iter().map(|&key| vec![key]).chain(pairs);
        tried.into_iter().find_map(|keys| self.passes(&keys, axis).map(|passes| (keys, passes)))
    }

    fn passes(&self, keys: &[usize], axis: &[f64]) -> Option<Vec<Vec<usize>>> {
        let (mut numbered, mut passes) = (HashMap::new(), Vec::<Vec<usize>>::new());
        for row in 0..axis.len() {
            let key = [keys[0], keys[keys.len() - 1]].map(|key| self.columns[key].values[row].to_bits());
            let number = *numbered.entry(key).or_insert(passes.len());
            if number == passes.len() {
                (axis[row] == axis[0] && (number + 1) * self.columns.len() <= limits::MAX_COLUMNS).then_some(())?;
                passes.push(Vec::new());
            } else if axis[row] == axis[0] {
                return None;
            }
            passes[number].push(row);
        }
        passes.iter().all(|rows| rows.len() > 1).then_some(passes)
    }
}

/// Whether a heading states clearly something other than what the user says.
fn contradicts(stated: Quantity, given: Quantity) -> bool {
    use Quantity::{Decibels, Delay, Frequency, Loss, Magnitude, Offset, Other, Phase, Time, Unknown};
    match (stated, given) {
        (Unknown | Magnitude | Phase | Loss | Frequency(None) | Offset(None) | Delay(None) | Time(None), _) => false,
        (_, Other) | (Decibels(LevelUnit::RATIO), Decibels(_) | Loss) => false,
        (Time(stated), Delay(given)) => stated != given,
        _ => stated != given,
    }
}
