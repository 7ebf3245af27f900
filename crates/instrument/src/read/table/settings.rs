//! What the lines above a table say about its columns and its length.

use channel::Frequency;
use files::DecimalMark;

use super::{block::Block, dialect::Dialect};
use crate::{
    FrequencyUnit, Options,
    error::{DAMAGED, Fault, fault, option},
    grid,
    heading::{Label, Ports, Quantity},
    level::LevelUnit,
    read::{
        cells::Text,
        columns::{Column, Sheet, Stated},
    },
    warning::{Warnings, warning},
};

const FREQUENCY_UNIT_KEYS: [&str; 5] = ["x axis units", "x axis unit", "x-unit", "freq unit", "frequency unit"];
const LEVEL_UNIT_KEYS: [&str; 6] =
    ["y axis units", "y axis unit", "y-unit", "data unit", "trace data unit", "level unit"];

/// Completes the labels from the settings above the block, or above the file's `first`.
pub(super) fn apply(
    sheet: &mut Sheet,
    block: &Block,
    first: &Block,
    dialect: &Dialect,
    options: &Options,
) -> Result<(), Fault> {
    let setting = |keys: &[&str]| block.setting(keys).or_else(|| first.setting(keys)).filter(|value| !value.is_empty());
    let axis_unit = setting(&FREQUENCY_UNIT_KEYS);
    let frequency_unit = axis_unit.as_deref().and_then(FrequencyUnit::named);
    let delay = axis_unit.as_deref().and_then(Label::unit).filter(|_| frequency_unit.is_none());
    if let Some(unit) =
        axis_unit.filter(|_| frequency_unit.is_none() && (dialect.is_spectrum_analyzer || delay.is_none()))
    {
        let unit = files::excerpt(&unit);
        let fault = fault!("the trace runs over `{unit}`, not frequency, as in zero span; save a sweep over a span");
        return Err(fault.at(block.rows[0].number));
    }
    if !dialect.is_plain() {
        find_frequencies(sheet, block);
    }
    if let Some(key) = dialect.parameters_key {
        name_parameters(sheet, &setting(&[key]).unwrap_or_default());
    }
    sheet.stated = stated_sounder(first);
    let frequency_unit =
        frequency_unit.or(options.frequency_unit).or((!dialect.is_plain()).then_some(FrequencyUnit::Hz));
    let (trace, title) = (block.trace(), block.title());
    let stated = setting(&LEVEL_UNIT_KEYS).map(|unit| Label::new(&unit).quantity);
    let beside_name = trace.as_ref().and_then(|(_, rest)| Label::unit(rest.split(' ').next()?));
    let stated = [stated, beside_name, Some(title.quantity)]
        .into_iter()
        .flatten()
        .find(|kind| !matches!(kind, Quantity::Unknown | Quantity::Frequency(_)));
    let is_single = sheet.columns.iter().filter(|column| column.texts.is_none()).count() == 2;
    let has_ports = sheet.columns.iter().any(|column| column.label.ports.is_some());
    let has_plain = sheet.columns.iter().any(|it| it.label.name.is_empty() && !it.label.quantity.is_axis());
    let is_of_title = |label: &Label| label.name.is_empty() || !has_plain;
    for (index, Column { label, .. }) in sheet.columns.iter_mut().enumerate() {
        label.quantity = match (label.quantity, stated) {
            (Quantity::Frequency(unit), _) => {
                label.quantity = delay.unwrap_or(Quantity::Frequency(unit.or(frequency_unit)));
                continue;
            }
            (quantity, _) if quantity.is_axis() || quantity == Quantity::Other => continue,
            (Quantity::Magnitude, _) if dialect.has_linear_mag => Quantity::Amplitude(LevelUnit::RATIO, 1.0),
            (Quantity::Decibels(LevelUnit::RATIO), Some(stated @ Quantity::Decibels(_)))
            | (Quantity::Unknown | Quantity::Magnitude, Some(stated)) => stated,
            (Quantity::Unknown | Quantity::Magnitude, None) if dialect.is_spectrum_analyzer => {
                unstated_level(&mut sheet.assumptions, options)
            }
            (Quantity::Unknown, None)
                if dialect.has_filler_column && options.level_unit.is_none() && options.columns.is_none() =>
            {
                return Err(unstated_format(block));
            }
            (quantity, _) => quantity,
        };
        // Instruments count in degrees.
        if label.quantity == Quantity::Phase && (!dialect.is_plain() || title.quantity == Quantity::Phase) {
            label.quantity = Quantity::Degrees;
        }
        label.ports = label.ports.or(title.ports.filter(|_| !has_ports && is_of_title(label)));
        if let (Some((name, _)), "", None) = (&trace, label.name.as_str(), label.ports)
            && (is_single || label.text.is_empty())
        {
            label.name = match (index, dialect.count_key) {
                (2.., Some("values")) => format!("{name} minimum"),
                _ if is_single || dialect.count_key == Some("values") => name.clone(),
                _ => format!("trace {index}"),
            };
        }
    }
    Ok(())
}

/// Marks the frequencies of a maker's table that has no heading: they come first, except where they match `XStart`.
fn find_frequencies(sheet: &mut Sheet, block: &Block) {
    if block.heading.is_some() || sheet.columns.iter().any(|column| column.label.quantity.is_axis()) {
        return;
    }
    sheet.columns.retain(|column| column.texts.is_none());
    let ends = block.number(&["xstart"]).zip(block.number(&["xstop"]));
    if let (Some((start, stop)), [levels]) = (ends, &sheet.columns[..]) {
        sheet.columns.insert(0, Column::new(Label::default(), grid::even(start, stop, levels.values.len())));
    }
    let is_axis = |column: &Column| {
        ends.is_some_and(|(start, stop)| column.values.iter().all(|hz| (start - 1.0..=stop + 1.0).contains(hz)))
    };
    let index = sheet.columns.iter().rposition(is_axis).unwrap_or(usize::from(ends.is_some()));
    let index = index.min(sheet.columns.len() - 1);
    sheet.columns.swap(0, index);
    sheet.columns[0].label.quantity = Quantity::Frequency(None);
}

/// Gives the columns `LOGMAG2` and `PHASE2` the second of the listed parameters.
fn name_parameters(sheet: &mut Sheet, list: &str) {
    let parameters: Vec<Option<Ports>> = list.split(' ').map(Ports::named).collect();
    for Column { label, .. } in &mut sheet.columns {
        if let Ok(number @ 1..) = label.name.parse::<usize>() {
            label.ports = parameters.get(number - 1).copied().flatten();
            label.name = format!("trace {number}");
        }
    }
}

/// From lines such as `# carrier: 3993.6 MHz` and `sample_rate_hz,998.4e6`.
fn stated_sounder(block: &Block) -> Stated {
    let mut stated = Stated::default();
    for line in block.preamble.iter().rev().take(100).filter(|line| line.text.len() < 200) {
        let Some(start) = line.text.find(|c: char| c.is_ascii_digit()) else { continue };
        let (key, value) = line.text.split_at(start);
        let number = value.trim_end_matches(|c: char| !c.is_ascii_digit());
        if let Ok(parsed) = DecimalMark::Unknown.parse(number) {
            stated.adopt(&format!("{key}{}", &value[number.len()..]), parsed);
        }
    }
    stated
}

fn unstated_level(assumptions: &mut Vec<String>, options: &Options) -> Quantity {
    let given = options.level_unit.as_deref().and_then(LevelUnit::named);
    if given.is_none() && assumptions.is_empty() {
        assumptions
            .push(format!("the levels have no unit and were taken as dBm; if not, set {}", option("level_unit")));
    }
    Quantity::Decibels(given.unwrap_or(LevelUnit::DBM))
}

fn unstated_format(block: &Block) -> Fault {
    fault!(
        "\"Formatted Data\" could be decibels, a linear size or a phase; set {} to \"hz,db\", \"hz,linear\" or, from \
         a polar chart, \"hz,re,im\"",
        option("columns")
    )
    .at(block.rows[0].number)
}

/// Compares the rows with the count and the last frequency that the settings promise.
pub(super) fn check_complete(
    sheet: &Sheet,
    block: &Block,
    text: &Text,
    dialect: &Dialect,
    warnings: &mut Warnings,
) -> Result<(), Fault> {
    let (found, last_line) = (block.rows.len(), block.last_line());
    let last = sheet.columns[0].values[found - 1];
    if text.is_open_ended && block.rest.is_empty() && block.number(&["xstart"]).is_some_and(|start| last < start - 1.0)
    {
        return Err(fault!("the last frequency lies below the first; {DAMAGED}").at(last_line));
    }
    if let Some(declared) = dialect.count_key.and_then(|key| block.number(&[key])) {
        if (found as f64) < declared {
            return Err(fault!("there are {found} rows, but the file declares {declared}; {DAMAGED}").at(last_line));
        }
        return Ok(());
    }
    let hz = sheet.columns.iter().find(|column| column.label.quantity == Quantity::Frequency(Some(FrequencyUnit::Hz)));
    let stop = block.number(&["stop frequency", "stop freq"]).or_else(|| stop_beside_start(block));
    if let (Some(Column { values: hz, .. }), Some(stop), true) = (hz, stop, block.rest.is_empty())
        && hz[0].max(hz[found - 1]) + 1.5 * grid::mean_step(hz).abs() < stop
    {
        let finding = format!(
            "the rows end at {}, short of the stop frequency of {}",
            Frequency::from_hz(hz[found - 1]),
            Frequency::from_hz(stop)
        );
        if text.is_open_ended {
            return Err(fault!("{finding}; {DAMAGED}").at(last_line));
        }
        warning!(warnings, Incomplete, "{finding}, on line {last_line}; check that the file is whole");
    }
    Ok(())
}

/// From `Start Freq,100000,Stop Freq,30000000`.
fn stop_beside_start(block: &Block) -> Option<f64> {
    block.setting(&["start freq"])?.split_once("stop freq ")?.1.split(' ').next()?.parse().ok()
}
