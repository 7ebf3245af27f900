//! The fitted parameters and their uncertainty.

use campaign::{AntennaCorrection, Determination, FittedParameter, Quantity};

use super::sources::{AFTER, BEFORE};
use crate::{
    cells,
    figure::{Axis, Figure, Mark, Marks, Style, palette::WHITE},
    page::Block,
    table::{Table, capitalised},
};

/// A chart has room for so many parameters. The best determined come first.
const MAX_ROWS: usize = 14;

/// The unit in which people read a quantity, and its size in the quantity's own.
fn unit(quantity: Quantity) -> (&'static str, f64) {
    match quantity {
        Quantity::Delay => ("ns", 1e-9),
        Quantity::Thickness => ("mm", 1e-3),
        _ => (quantity.unit(), 1.0),
    }
}

pub(super) fn table(parameters: &[FittedParameter]) -> Block {
    let note =
        "Low and high are one standard deviation from the fitted value. Permittivity and conductivity are at 1 GHz.";
    let table = Table::new("parameters", "Free parameters").noted(note).text("Of").text("Quantity").text("Unit");
    let mut table = ["Before", "Fitted", "Low", "High"]
        .into_iter()
        .fold(table, |table, title| table.number(title, ""))
        .text("Status");
    let free = parameters.iter().filter(|it| it.status != Determination::Fixed);
    for parameter @ FittedParameter { quantity, start, value, low, high, status, .. } in free {
        let (unit, size) = unit(*quantity);
        let is_linear = matches!(quantity, Quantity::Gain | Quantity::Delay | Quantity::Clutter);
        let values = [start, value, low, high]
            .map(|value| if is_linear { cells::fixed(value / size, 2) } else { cells::significant(value / size) });
        let start = [parameter.owner(), quantity.to_string(), unit.to_owned()];
        table.row(start.into_iter().chain(values).chain([status.to_string()]));
    }
    Block::Table(table)
}

pub(super) fn corrections(corrections: &[AntennaCorrection]) -> Option<Block> {
    let table = Table::new("corrections", "Antennas").text("Antenna").number("Gain", "dB");
    let mut table =
        ["x", "y", "z"].into_iter().fold(table, |table, axis| table.number(format!("Shift in {axis}"), "m"));
    for AntennaCorrection { name, gain_db, shift_m, .. } in corrections {
        let shifts = shift_m.map(|metres| cells::signed(Some(metres), 3));
        table.row([name.clone(), cells::signed(Some(*gain_db), 1)].into_iter().chain(shifts));
    }
    (!corrections.is_empty()).then_some(Block::Table(table))
}

/// One chart for each quantity of the materials, with a row for each material.
pub(super) fn charts(parameters: &[FittedParameter]) -> Vec<Figure> {
    let quantities = [Quantity::Permittivity, Quantity::Conductivity, Quantity::Scattering, Quantity::Thickness];
    quantities.into_iter().filter_map(|quantity| chart(parameters, quantity)).collect()
}

fn chart(parameters: &[FittedParameter], quantity: Quantity) -> Option<Figure> {
    let mut rows: Vec<_> =
        parameters.iter().filter(|it| it.quantity == quantity && it.status != Determination::Fixed).collect();
    if rows.len() > MAX_ROWS {
        rows.sort_by_key(|it| (it.status != Determination::Determined, it.status == Determination::Undetermined));
        rows.truncate(MAX_ROWS);
    }
    rows.first()?;
    rows.reverse();
    let (unit, size) = unit(quantity);
    let values = || rows.iter().flat_map(|it| [it.start, it.low, it.high]).map(|value| value / size);
    let x = match quantity == Quantity::Conductivity && rows.iter().all(|it| it.start.min(it.value) > 0.0) {
        true => Axis::logarithmic(capitalised(quantity), unit, values()),
        false => Axis::around(capitalised(quantity), unit, values()),
    };
    // On a logarithmic axis, a range that reaches zero runs to the frame.
    let leftmost = x.range[0];
    let y = Axis::of_names("Material", rows.iter().map(|it| it.owner().replace(", layer ", " ")));
    let mut figure = Figure::new(format!("parameters_{quantity}"), capitalised(quantity), x, y);

    let rows = || (0..).map(f64::from).zip(&rows);
    let bars = rows().map(|(y, it)| vec![[leftmost.max(it.low / size), y], [it.high / size, y]]);
    figure.add("one standard deviation", AFTER.line(1.6), Marks::Lines(bars.collect()));
    figure.add(
        "before",
        BEFORE.dot(3.8),
        Marks::Points(rows().map(|(y, it)| Mark::new([it.start / size, y], it.owner())).collect()),
    );
    let hollow = Style::marker(AFTER.marker, 3.6, AFTER.colour).filled(WHITE);
    for (name, style, is_known) in [("fitted", AFTER.dot(4.2), true), ("undetermined", hollow, false)] {
        let these = rows().filter(|(_, it)| (it.status != Determination::Undetermined) == is_known);
        figure.add(
            name,
            style,
            Marks::Points(these.map(|(y, it)| Mark::new([it.value / size, y], it.owner())).collect()),
        );
    }
    Some(figure)
}
