//! The steps that the fit tried, and which of them it kept.

use campaign::{FitError, Rung};

use crate::{
    cells,
    page::Block,
    table::{Table, capitalised},
};

pub(super) fn table(ladder: &[Rung]) -> Block {
    let note = "Each step adds to those kept before it. It is kept only if it predicts antennas that were left out better, \
                beyond chance. The errors are those of expected profiles.";
    let table = Table::new("ladder", "The smallest model that predicts").noted(note).text("Step").text("Left out");
    let table = table.number("Power RMSE", "dB").number("Median delay spread error", "%");
    let mut table = table.number("Change of the squared error", "%").text("Kept");
    for &Rung { step, kept, left_out, errors, improvement, .. } in ladder {
        let FitError { power_rmse_db, delay_spread_error, .. } = errors.unwrap_or_default();
        table.row([
            capitalised(step),
            left_out.to_string(),
            cells::fixed(power_rmse_db, 2),
            cells::percent(delay_spread_error),
            cells::signed(improvement.map(|share| -100.0 * share), 0),
            improvement.map_or("", |_| if kept { "yes" } else { "no" }).to_owned(),
        ]);
    }
    Block::Table(table)
}
