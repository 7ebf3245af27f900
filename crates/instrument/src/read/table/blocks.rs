//! Finds the runs of rows in a file, and tells a new table from a damaged one.

use std::cell::Cell;

use super::{block::Block, dialect::Dialect, heading, row};
use crate::{
    Options,
    error::{DAMAGED, Fault, fault},
    heading::{Label, Ports},
    limits,
    read::{
        cells::{Cut, Line, Text},
        screen::FORMATS,
    },
    warning::{Warnings, warning},
};

/// How often a line of words and numbers may be tried as the first row of a table, and how often more for each table
/// found. A log file has nothing but such lines.
const HEADING_TRIES: usize = 1000;
const TRIES_FOR_A_TABLE: usize = 10;
/// The words that begin a row which sums up the others.
const SUMMARIES: [&str; 12] =
    ["mean", "average", "avg", "median", "min", "minimum", "max", "maximum", "std", "stdev", "sum", "total"];

/// The file's tables, at least one.
pub(super) fn find<'a>(
    text: &'a Text<'a>,
    dialect: &Dialect,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<Block<'a>>, Fault> {
    let section = dialect.data_section.and_then(|section| text.lines.iter().position(|line| line.words() == section));
    let lines = &text.lines[section.unwrap_or(0)..];
    let mut runs = runs(lines, dialect, false, options, warnings)?;
    if runs.is_empty() && dialect.is_plain() {
        runs = self::runs(lines, dialect, true, options, warnings).unwrap_or_default();
        runs.retain(|run| run.rows.len() > 2 && run.width > 1);
    }
    let longest = runs.iter().map(|run| run.rows.len()).max().unwrap_or(0);
    let any_announced = runs.iter().any(|run| run.is_announced);
    let mut blocks: Vec<Block> = Vec::new();
    let mut runs = runs.into_iter().peekable();
    while let Some(run) = runs.next() {
        let before = blocks.last().filter(|before| !before.rest.first().is_some_and(|line| dialect.closes(line)));
        let is_like_data = before.is_some_and(|before| before.width == run.width)
            || runs.peek().is_some_and(|next| !next.is_announced && next.width == run.width);
        // A line or two of numbers among the settings.
        let is_stray = !run.is_announced && !is_like_data && run.rows.len() <= 2 && (any_announced || longest > 2);
        let is_markers = run.heading.iter().flatten().any(|label| label.name.starts_with("marker"));
        // Such as a list of peaks after a table that is known to be whole.
        let is_counted =
            |block: &Block| dialect.count_key.and_then(|key| block.number(&[key])) == Some(block.rows.len() as f64);
        let is_extra = !run.is_announced && blocks.last().is_some_and(|last| before.is_none() || is_counted(last));
        match before {
            _ if is_stray || is_markers || is_extra => {}
            Some(before) if !run.is_announced => {
                return Err(after(before).unwrap_or(&run.rows[0]).unexpected("a row of numbers"));
            }
            _ => blocks.push(run),
        }
    }
    if blocks.is_empty() {
        let fault = fault!("the file has no rows of numbers; check that it is whole, and a sweep in {FORMATS}");
        return Err(fault.at(text.last_line()));
    }
    for (index, block) in blocks.iter().enumerate() {
        check_after(block, blocks.get(index + 1), text, dialect, warnings)?;
    }
    Ok(blocks)
}

/// If `allows_text`, a row may hold words even where no heading is found for it.
fn runs<'a>(
    mut lines: &'a [Line<'a>],
    dialect: &Dialect,
    allows_text: bool,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<Block<'a>>, Fault> {
    let mut runs: Vec<Block> = Vec::new();
    let (mut start, mut budget) = (0, TextBudget::default());
    let tries = Cell::new(HEADING_TRIES);
    let has_axis = options.frequency_axis.is_some() || options.delay_step.is_some();
    while let Some(line) = lines.get(start) {
        let above = lines[..start].last();
        let is_opened = above.is_some_and(|above| dialect.opens(above));
        limits::at_most(limits::MAX_TEXT_BYTES, line.text.len(), "bytes in a row").map_err(|it| it.at(line.number))?;
        let begins_alike =
            |next: &Line| next.bare().starts_with(char::is_alphabetic) == line.bare().starts_with(char::is_alphabetic);
        let is_like_next = || allows_text && lines.get(start + 1).is_some_and(begins_alike);
        let Some((cut, key)) = row::first(line, &lines[..start], is_opened || is_like_next(), has_axis, &tries) else {
            budget.spend(line)?;
            start += 1;
            continue;
        };
        let (mut rows, length) = rows_from(&lines[start..], cut, key, dialect, &mut budget, warnings)?;
        if row::numbers_columns(&rows, cut) {
            rows.remove(0);
        }
        let (preamble, width) = (&lines[..start], cut.split(rows[0].text).len());
        limits::at_most(limits::MAX_COLUMNS, width, "columns in a file").map_err(|fault| fault.at(line.number))?;
        let mut heading = heading::find(preamble, &rows, cut, dialect, options)?;
        let is_titled = dialect.is_plain() && above.is_some_and(is_title);
        if let Some(before) = runs.last().filter(|before| is_titled && heading.is_none() && before.width == width) {
            heading = before.heading.clone().filter(|labels| labels.iter().all(|label| label.ports.is_none()));
        }
        let is_announced = is_opened || is_titled || heading.is_some();
        if let Some(above) = above.filter(|above| !is_announced && row::resembles(above, cut, width)) {
            return Err(above.unexpected("a row of numbers"));
        }
        tries.set(tries.get() + TRIES_FOR_A_TABLE);
        (lines, start) = (&lines[start + length..], 0);
        runs.push(Block { preamble, rows, rest: lines, cut, width, heading, is_announced });
        limits::at_most(limits::MAX_TABLES, runs.len(), "tables in a file")?;
    }
    Ok(runs)
}

/// The rows that begin `lines`, and how many lines they take. Comments and remarks between rows are passed over,
/// unless they head a new table.
fn rows_from<'a>(
    lines: &[Line<'a>],
    cut: Cut,
    key: usize,
    dialect: &Dialect,
    budget: &mut TextBudget,
    warnings: &mut Warnings,
) -> Result<(Vec<Line<'a>>, usize), Fault> {
    let (mut rows, mut length, mut remark) = (Vec::new(), 0, None::<&Line>);
    let width = cut.split(lines[0].text).len();
    for (index, line) in lines.iter().enumerate() {
        if let Some(row) = row::next(line, cut, key) {
            rows.push(row);
            length = index + 1;
            if let Some(Line { number, text }) = remark.take() {
                let text = files::excerpt(text);
                warning!(warnings, Incomplete, "line {number}, `{text}`, is not a row of numbers, and was passed over");
            }
            continue;
        }
        let is_prose = line.bare().starts_with(char::is_alphabetic) && !line.text.contains(char::is_numeric);
        let is_remark = dialect.is_plain() && is_prose && !line.is_garbled() && remark.is_none();
        if !(line.is_comment() || is_remark) || dialect.closes(line) || dialect.opens(line) {
            break;
        }
        budget.spend(line)?;
        if dialect.is_plain() && (is_title(line) || heading::fits(line, cut, width)) {
            break;
        }
        remark = remark.or(Some(line).filter(|_| is_remark));
    }
    Ok((rows, length))
}

fn is_title(line: &Line) -> bool {
    line.text.len() < 200
        && Ports::find_all(line.text).count() == 1
        && Label::new(line.text.trim_start_matches('%')).is_title()
}

/// Counts the lines that are not rows.
#[derive(Default)]
struct TextBudget {
    lines: usize,
    bytes: usize,
}

impl TextBudget {
    fn spend(&mut self, line: &Line) -> Result<(), Fault> {
        self.lines += 1;
        self.bytes += if line.is_comment() { 0 } else { line.text.len() };
        limits::at_most(limits::MAX_TEXT_LINES, self.lines, "lines of text in a file")?;
        limits::at_most(limits::MAX_TEXT_BYTES, self.bytes, "bytes of text around the rows of a file")
    }
}

/// The first line after a block that is not a comment.
fn after<'a>(block: &Block<'a>) -> Option<&'a Line<'a>> {
    block.rest.iter().find(|line| !line.is_comment())
}

/// Makes sure that the block ended because its rows did.
fn check_after(
    block: &Block,
    next: Option<&Block>,
    text: &Text,
    dialect: &Dialect,
    warnings: &mut Warnings,
) -> Result<(), Fault> {
    let is_last = next.is_none();
    if let Some(closing) = dialect.closing {
        let closing = closing.to_uppercase();
        let begins_more =
            |line: &Line| dialect.opens(line) || dialect.heading_key.is_some_and(|key| line.after(key).is_some());
        if is_last && block.rest.iter().rev().take_while(|line| !dialect.closes(line)).any(begins_more) {
            return Err(
                fault!("the file ends where a table begins; {DAMAGED}").at(block.rest[block.rest.len() - 1].number)
            );
        }
        return match block.rest.iter().find(|line| dialect.closes(line) || !line.is_comment()) {
            Some(line) if dialect.closes(line) => Ok(()),
            Some(line) => Err(line.unexpected(&format!("a row of numbers or `{closing}`"))),
            None => Err(fault!("the rows end without `{closing}`; {DAMAGED}").at(block.last_line())),
        };
    }
    let is_between = |line: &&Line| next.is_none_or(|next| line.number < next.rows[0].number);
    let Some(line) = after(block).filter(is_between) else { return Ok(()) };
    let bare = line.bare().trim_start_matches([',', ';', '|', ' ', '\t']);
    let is_prose = bare.starts_with(|c: char| c.is_alphabetic() || "[<*=".contains(c)) || heading::is_rule(line);
    if line.words().split(' ').next().is_some_and(|word| SUMMARIES.contains(&word)) {
        return Ok(());
    } else if is_last && dialect.is_plain() && row::sums_up(line, block.cut) {
        let (number, text) = (line.number, files::excerpt(line.text));
        warning!(warnings, Incomplete, "line {number}, `{text}`, was taken as a summary of the rows, and passed over");
        return Ok(());
    } else if !is_prose || line.is_garbled() || (is_last && row::resembles(line, block.cut, block.width)) {
        let (found, remedy) = (files::excerpt(line.text), text.remedy(line));
        return Err(fault!("expected a row of numbers, but found `{found}`; {remedy}").at(line.number));
    }
    if is_last && dialect.count_key.is_none() && line.words() != "end" && !heading::is_rule(line) {
        let (number, text) = (line.number, files::excerpt(line.text));
        warning!(warnings, Incomplete, "the rows end at line {number}, `{text}`; check that the file is whole");
    }
    Ok(())
}
