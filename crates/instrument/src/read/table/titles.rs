//! What the prose above a person's table says about it.

use super::block::Block;
use crate::{
    heading::{Label, Quantity},
    level::LevelUnit,
    read::{cells::Line, columns::Sheet, numbers::Spread},
};

/// The title of each table, if they all have one and these differ by more than their numbers.
pub(super) fn distinct(blocks: &[Block]) -> Vec<Label> {
    let title = |block: &Block| {
        let above_heading = block.preamble.iter().rev().nth(usize::from(block.heading.is_some()))?;
        let text = above_heading.bare().trim_start_matches(['#', '%', '!', ' ']);
        Some(Label { name: above_heading.words(), ..Label::new(text) }).filter(|_| text.len() < 60)
    };
    let titles: Vec<Label> = blocks.iter().map(title).collect::<Option<_>>().unwrap_or_default();
    let letters = |title: &Label| title.name.replace(|c: char| !c.is_alphabetic(), "");
    let differ = titles.windows(2).any(|pair| letters(&pair[0]) != letters(&pair[1]));
    if differ && titles.iter().all(|title| title.ports.is_none()) { titles } else { Vec::new() }
}

/// Names the columns by the table's `title`. Positive decibels with no word of their own are a loss if a line above
/// them, or their sheet's name, speaks of one.
pub(super) fn apply(sheet: &mut Sheet, block: &Block, sheet_name: &str, title: Option<&Label>) {
    let prose = block.preamble.iter().rev().skip(usize::from(block.heading.is_some())).take(10).map(Line::bare);
    let mut prose = prose.chain([sheet_name]).filter(|text| text.len() < 100).map(Label::new);
    let is_of_loss =
        prose.any(|label| label.quantity == Quantity::Loss && !label.is_auxiliary && label.ports.is_none());
    let is_value = |quantity: Quantity| !quantity.is_axis() && quantity != Quantity::Other;
    for column in sheet.columns.iter_mut().filter(|column| is_value(column.label.quantity)) {
        let label = &mut column.label;
        let is_open = matches!(label.quantity, Quantity::Unknown | Quantity::Decibels(LevelUnit::RATIO));
        if is_of_loss && is_open && label.is_terse && block.heading.is_some() && Spread::of(&column.values).least > 10.0
        {
            label.quantity = Quantity::Loss;
        }
        if let Some(title) = title {
            *label = std::mem::take(label).within(title);
        }
    }
}
