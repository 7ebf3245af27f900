//! The line or two that name a table's columns.

use files::Separator;

use super::{
    dialect::Dialect,
    heading_cells::{cuts, split, uncommented, with_units_joined},
};
use crate::{
    Options,
    error::{Fault, fault, option},
    heading::{Label, Ports, Quantity},
    read::cells::{Cut, Line, is_number},
};

/// How many lines above the rows a heading may stand.
const REACH: usize = 12;
/// What stands around a unit, or in place of one.
const UNIT_MARKS: [char; 6] = ['(', ')', '[', ']', '-', ' '];

/// The labels of the columns of `rows`, if the lines above name them.
pub(super) fn find(
    preamble: &[Line],
    rows: &[Line],
    cut: Cut,
    dialect: &Dialect,
    options: &Options,
) -> Result<Option<Vec<Label>>, Fault> {
    // Only the columns up to the last number must be named, since a remark may have any number of cells.
    let first = cut.split(rows[0].text);
    let width = first.iter().rposition(|cell| is_number(cell)).map_or(0, |last| last + 1);
    if let Some(key) = dialect.heading_key {
        if let Some(line) = preamble.last().filter(|line| !dialect.opens(line)) {
            return Err(line.unexpected("a row of numbers"));
        }
        let lists = preamble.iter().rev().filter(|line| line.after(key).is_some_and(|rest| !rest.starts_with("unit")));
        let mut lists = lists.filter_map(|line| uncommented(line).trim_start_matches('"').get(key.len()..));
        return Ok(lists
            .find_map(|list| cuts(list, cut).find(|cells| cells.len() == width))
            .map(|cells| labels(&cells)));
    }
    if let Some(labels) = legend(preamble, width) {
        return Ok(Some(labels));
    }
    let mut between: Option<&Line> = None;
    for (index, line) in preamble.iter().enumerate().rev().take(REACH) {
        if dialect.opens(line) {
            return between.map_or(Ok(None), |line| Err(line.unexpected("a heading or a row of numbers")));
        }
        let stacked = stacked(&preamble[..=index], cut, width, dialect);
        let is_stacked = stacked.is_some();
        if let Some(mut labels) = stacked.or_else(|| single(line, cut, width)) {
            // R and pandas may leave out the heading of their rows' numbers.
            let counts = |(row, number): (&Line, usize)| cut.split(row.text)[0] == number.to_string();
            let is_numbered = rows.len() > 2 && rows.iter().zip(0..10).all(counts);
            if labels.len() + 1 == width && (is_numbered || rows[0].text.starts_with("\"1\"")) {
                labels.insert(0, Label::default());
            }
            // Units under names that cannot be matched to them do not say which column is the channel.
            let is_units = |line: &Line| uncommented(line).split_whitespace().all(is_unit_or_dash);
            let has_lost_names = !is_stacked
                && is_units(line)
                && width > 2
                && preamble[..index].last().is_some_and(|above| above.text.split_whitespace().count() > width);
            let is_unfilled = |(at, label): (usize, &Label)| {
                holds_numbers(label) || label.quantity.is_angle() || !(at < first.len() || label.is_remark())
            };
            let is_shifted = cut == Cut::At(Separator::Spaces)
                && (has_lost_names || labels.iter().enumerate().skip(width).any(is_unfilled));
            let is_narrow = labels.len() < width && dialect.is_plain();
            return match between {
                Some(units) if is_units(units) && options.columns.is_none() => Err(too_wide(line, width)),
                Some(line) if !is_units(line) => Err(line.unexpected("a row of numbers")),
                _ if (is_shifted || is_narrow || between.is_some()) && options.columns.is_some() => {
                    Ok(Some(vec![Label::default(); width]))
                }
                _ if is_shifted => Err(too_wide(line, width)),
                _ if is_narrow => Err(too_narrow(line, labels.len(), width, cut)),
                _ => Ok(Some(labels)),
            };
        }
        if !(line.is_comment() || is_rule(line)) {
            between = between.or(Some(line));
        }
    }
    Ok(None)
}

fn is_unit_or_dash(cell: &str) -> bool {
    let word = cell.trim_matches(UNIT_MARKS);
    word.is_empty() || Label::is_any_unit(word)
}

/// Comments that name a column each, as `# column 2: S21 (dB)` does.
fn legend(preamble: &[Line], width: usize) -> Option<Vec<Label>> {
    let entry = |line: &Line| {
        let (key, name) = uncommented(line).split_once([':', '='])?;
        let key = key.to_lowercase();
        let number: usize = key.trim_start_matches("column").trim_start_matches("col").trim().parse().ok()?;
        Some((number, Label::new(name)))
    };
    let comments = preamble.iter().rev().take(width + REACH).take_while(|line| line.is_comment());
    let (numbers, mut labels): (Vec<usize>, Vec<Label>) = comments.filter_map(entry).unzip();
    labels.reverse();
    (numbers.into_iter().rev().eq(1..=width) && labels.iter().any(Label::is_axis)).then_some(labels)
}

/// Whether `line` heads rows of `width` cells, of which the last may be remarks.
pub(super) fn fits(line: &Line, cut: Cut, width: usize) -> bool {
    line.text.len() < 100 * (width + 10)
        && single(line, cut, width).is_some_and(|labels| labels.len() > 1 || width == 1)
}

/// A phase may be left empty, and a remark too.
fn holds_numbers(label: &Label) -> bool {
    label.ports.is_some()
        || !(matches!(label.quantity, Quantity::Unknown | Quantity::Other) || label.quantity.is_angle())
}

/// A line such as `-----`.
pub(super) fn is_rule(line: &Line) -> bool {
    line.text.len() > 2 && line.text.chars().all(|c| c.is_whitespace() || "-=_*+|,;".contains(c))
}

fn too_narrow(line: &Line, named: usize, width: usize, cut: Cut) -> Fault {
    let remedy = match cut {
        Cut::At(Separator::Comma) => {
            "if commas both separate cells and mark decimals, export it again with semicolons or decimal points"
        }
        _ => "name every column",
    };
    fault!("the heading names {named} columns, but the rows have {width}; {remedy}, or set {}", option("columns"))
        .at(line.number)
}

fn too_wide(line: &Line, width: usize) -> Fault {
    let columns = option("columns");
    fault!("the heading's spaces do not show which words belong to each of the {width} columns; set {columns}")
        .at(line.number)
}

/// A heading on one line. It may name more columns than the rows fill, or fewer.
fn single(line: &Line, cut: Cut, width: usize) -> Option<Vec<Label>> {
    let text = uncommented(line);
    if !text.contains(char::is_alphabetic) || is_setting(text) {
        return None;
    }
    let mut cuts = cuts(text, cut).filter(|cells| cells.len() <= 4 * width + 20);
    let own = cuts.next()?;
    // A line with a number in it is a setting or a damaged row, however else it might be cut.
    let is_text = |cells: &[String]| !cells.iter().any(|cell| is_number(cell));
    let by_spaces = cut == Cut::At(Separator::Spaces);
    // After the name of an axis, numbers are the places or the angles at which the columns were taken.
    if let [first, numbers @ ..] = &own[..]
        && own.len() == width
        && width > 2
        && !by_spaces
        && numbers.iter().all(|cell| is_number(cell))
        && matches!(Label::new(first), axis if axis.is_axis() && axis.name.is_empty())
    {
        return Some(std::iter::once(Label::new(first)).chain(numbers.iter().map(|it| Label::numbered(it))).collect());
    }
    let mut headings = vec![own];
    // Cutting at spaces what its own separator already parts would shift the names.
    if by_spaces || headings[0].len() < 2 {
        headings.extend(cuts);
        headings.extend(Some(with_units_joined(split(text, " "))));
    }
    if !is_text(&headings[0]) && (!by_spaces || line.bare().starts_with(|c: char| !c.is_alphabetic() && c != '#')) {
        return None;
    }
    let mut headings: Vec<Vec<Label>> = headings.iter().filter(|cells| is_text(cells)).map(|it| labels(it)).collect();
    let is_known = |labels: &[Label]| {
        let says =
            |label: &&Label| label.quantity != Quantity::Unknown || label.ports.is_some() || label.subject.is_some();
        let known = labels.iter().filter(says).filter(|label| label.name.len() <= 8).count();
        let has_ports = !by_spaces && labels.len() > 1 && labels[1..].iter().any(|label| label.ports.is_some());
        labels.iter().any(Label::is_axis) || ((2 * known > labels.len() || has_ports) && !line.is_comment())
    };
    // The fewer cells a cut gives, the more of each name it keeps together.
    let is_whole = |labels: &[Label]| labels.len() >= width && !labels[width..].iter().any(holds_numbers);
    let is_sound =
        |labels: &&Vec<Label>| is_known(labels) && is_whole(labels) && (labels.len() == width || !line.is_comment());
    if let Some(labels) = headings.iter().filter(is_sound).min_by_key(|labels| labels.len()) {
        return Some(labels.clone());
    }
    let is_sure =
        |label: &Label| label.is_axis() && !matches!(label.quantity, Quantity::Time(None) | Quantity::Delay(None));
    headings.retain(|labels| labels.len() >= 2 && labels.iter().any(is_sure));
    headings.into_iter().next().filter(|labels| !line.is_comment() || (!by_spaces && labels.len() > width))
}

/// Such as `Time: 10:15` or `Frequency = low`.
fn is_setting(text: &str) -> bool {
    let first = text.split([',', ';', '\t']).next().unwrap_or_default();
    let key = first.split_once([':', '=']).filter(|(_, value)| value.is_empty() || value.starts_with(' '));
    key.is_some_and(|(key, _)| Label::new(key).quantity.is_axis())
}

/// A heading on the last two or three of these lines.
fn stacked(lines: &[Line], cut: Cut, width: usize, dialect: &Dialect) -> Option<Vec<Label>> {
    // Between spaces, the names of several words are whole only where wider gaps part them.
    let cells = |line: &Line| {
        let mut cuts = cuts(uncommented(line), cut);
        let own = cuts.next().unwrap_or_default();
        let is_cut_up = cut == Cut::At(Separator::Spaces) && own.len() > width;
        is_cut_up.then(|| cuts.find(|cells| cells.len() == width)).flatten().unwrap_or(own)
    };
    let [.., upper, lower] = lines else { return None };
    let (upper, lower) = (cells(upper), cells(lower));
    if let [.., top, _, _] = lines
        && cut != Cut::At(Separator::Spaces)
    {
        // A data frame gives its index a line of its own.
        let top = cells(top);
        let is_index = lower.len() == 1 && upper.first().is_some_and(String::is_empty);
        let cell = |cells: &[String], index: usize| cells.get(index).cloned().unwrap_or_default();
        let joined = (0..upper.len()).map(|at| format!("{} {}", upper[at], cell(&lower, at)).trim().to_owned());
        let joined: Vec<String> = joined.collect();
        if is_index || (top.len() > 2 && top.iter().any(|cell| Ports::named(cell).is_some())) {
            let labels = over(&top, &joined, cut, width, dialect);
            if labels.is_some() || is_index {
                return labels;
            }
        }
    }
    over(&upper, &lower, cut, width, dialect)
}

/// Names over units, or the names of traces over those of their parts.
fn over(upper: &[String], lower: &[String], cut: Cut, width: usize, dialect: &Dialect) -> Option<Vec<Label>> {
    let is_aligned = upper.len() == width || (cut != Cut::At(Separator::Spaces) && upper.len() >= 2);
    let is_text = !upper.iter().chain(lower).any(|cell| is_number(cell));
    if !(is_aligned && is_text && lower.len() >= 2 && upper.len().max(lower.len()) <= width + 20) {
        return None;
    }
    let (names, below) = (labels(upper), labels(lower));
    let is_unit = |cell: &String| Label::unit(cell).is_some_and(Quantity::is_axis);
    if upper.len() >= width && lower.iter().all(|cell| is_unit_or_dash(cell)) {
        let label = |(index, name): (usize, &String)| match lower.get(index).map(|it| it.trim_matches(UNIT_MARKS)) {
            None | Some("") => Label::new(name),
            Some(unit) if name.is_empty() => Label::new(unit),
            Some(unit) => Label::new(&format!("{name} ({unit})")),
        };
        let labels: Vec<Label> = upper.iter().enumerate().map(label).collect();
        let has_axis = |labels: &[Label]| labels.iter().any(|label| label.quantity.is_axis());
        if !upper[1..].contains(&String::new()) && (has_axis(&labels) || !has_axis(&below)) {
            return Some(labels).filter(|labels| labels.iter().any(holds_numbers));
        }
    }
    let axis = lower.iter().position(is_unit).or_else(|| names.iter().position(Label::is_axis));
    let axis = axis.or_else(|| below.iter().position(Label::is_axis))?;
    let is_free = upper.get(axis).is_none_or(|cell| cell.is_empty() || is_unit(cell) || names[axis].is_axis());
    let is_over_units = lower.get(axis).is_none_or(|cell| cell.is_empty() || is_unit(cell));
    // A title with a comma in it is not spread over the columns.
    let is_spread = upper.contains(&String::new()) || names.iter().all(|name| name.ports.is_some());
    let is_over_parts = dialect.is_plain() && is_spread && upper.get(axis).is_none_or(String::is_empty);
    if !(is_free && ((is_over_units && (is_spread || axis < upper.len())) || is_over_parts)) {
        return None;
    }
    // A merged cell stands over all the columns up to the next.
    let mut name = "";
    let label = |index: usize| {
        let part = lower.get(index).map_or("", String::as_str);
        let own = upper.get(index).map_or("", String::as_str);
        let is_part = below.get(index).is_some_and(|it| it.name.is_empty() && !part.is_empty());
        name = if own.is_empty() && is_part && index != axis && index != axis + 1 { name } else { own };
        let is_bare_unit = Label::unit(part).is_some() && !name.is_empty() && !part.starts_with(['(', '[']);
        Label::new(&if is_bare_unit { format!("{name} ({part})") } else { format!("{name} {part}") })
    };
    Some((0..upper.len().max(lower.len())).map(label).collect::<Vec<_>>()).filter(|labels| labels.len() >= width)
}

fn labels(cells: &[String]) -> Vec<Label> {
    cells.iter().map(|cell| Label::new(cell)).collect()
}
