//! Excel's workbooks. A date is the number that Excel keeps for it.

use std::{
    collections::{HashMap, HashSet},
    io::{Read, Seek},
};

use zip::ZipArchive;

use super::{
    sheets::{Sheets, WorkbookError, number_text},
    xml::{self, Step},
};

pub(super) fn read(archive: &mut ZipArchive<impl Read + Seek>, sheets: &mut Sheets) -> Result<(), WorkbookError> {
    let (mut parts, mut strings) = (HashMap::new(), None);
    xml::walk(part(archive, "_rels/workbook.xml.rels")?, "Relationship", &[], |step| {
        let Step::Open("Relationship", tag) = step else { return Ok(()) };
        match ["Id", "Type", "Target"].map(|name| tag.attribute(name).unwrap_or_default()) {
            [id, kind, target] if kind.ends_with("/worksheet") => drop(parts.insert(id, target)),
            [_, kind, target] if kind.ends_with("/sharedStrings") => strings = Some(target),
            _ => {}
        }
        Ok(())
    })?;
    let mut tabs = Vec::new();
    xml::walk(part(archive, "workbook.xml")?, "sheet", &[], |step| {
        // Each part is read once, however many tabs point to it.
        if let Step::Open("sheet", tag) = step
            && let Some(target) = tag.attribute("id").and_then(|id| parts.remove(&id))
        {
            let is_hidden = tag.attribute("state").is_some_and(|state| state != "visible");
            tabs.push((tag.attribute("name").unwrap_or_default(), is_hidden, target));
        }
        Ok(())
    })?;
    // Some writers list the shared strings and leave them out.
    let strings = strings.and_then(|target| part(archive, &target).ok().map(|xml| shared_strings(xml, sheets)));
    let (strings, mut seen) = (strings.transpose()?.unwrap_or_default(), HashSet::new());
    for (name, is_hidden, target) in tabs.iter().filter(|tab| seen.insert(&tab.2)) {
        sheets.begin(name, *is_hidden)?;
        cells(part(archive, target)?, &strings, sheets)?;
    }
    Ok(())
}

/// A target counts from the folder `xl`, unless it begins with a slash.
fn part<'a>(archive: &'a mut ZipArchive<impl Read + Seek>, target: &str) -> Result<impl Read + 'a, WorkbookError> {
    let name = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
    archive.by_name(&name).map_err(|_| WorkbookError::damaged(format!("it lacks {name}")))
}

/// Guides to pronunciation are no part of a string.
const SKIPPED: [&str; 1] = ["rPh"];

fn shared_strings(xml: impl Read, sheets: &mut Sheets) -> Result<Vec<String>, WorkbookError> {
    let (mut strings, mut text, mut is_inside) = (Vec::new(), String::new(), false);
    xml::walk(xml, "si", &SKIPPED, |step| {
        match step {
            Step::Open(name, _) => is_inside = name == "t",
            Step::Text(more) if is_inside => text.push_str(more),
            Step::Close("si") => {
                sheets.spend(size_of::<String>())?;
                strings.push(std::mem::take(&mut text).replace("_x000D_", ""));
            }
            _ => is_inside = false,
        }
        Ok(())
    })?;
    Ok(strings)
}

#[derive(Default)]
struct Cell {
    kind: Option<String>,
    text: String,
    formula: Option<String>,
}

#[derive(PartialEq)]
enum Inside {
    Nothing,
    Value,
    Formula,
}

fn cells(xml: impl Read, strings: &[String], sheets: &mut Sheets) -> Result<(), WorkbookError> {
    // A row or a cell that does not give its place follows the one before.
    let (mut row, mut column, mut cell, mut inside) = (0u32, 0u32, Cell::default(), Inside::Nothing);
    xml::walk(xml, "c", &SKIPPED, |step| {
        match step {
            Step::Open("row", tag) => {
                (row, column) = (tag.attribute("r").and_then(|r| r.parse().ok()).unwrap_or(row.saturating_add(1)), 0);
            }
            Step::Open("c", tag) => {
                column = tag.attribute("r").and_then(|r| column_number(&r)).unwrap_or(column.saturating_add(1));
                cell = Cell { kind: tag.attribute("t"), ..Cell::default() };
            }
            Step::Open("f", _) => inside = Inside::Formula,
            Step::Open("v" | "t", _) => inside = Inside::Value,
            Step::Text(more) if inside == Inside::Value => cell.text.push_str(more),
            Step::Text(more) if inside == Inside::Formula => cell.formula.get_or_insert_default().push_str(more),
            Step::Close("c") => {
                let Cell { kind, text, formula } = std::mem::take(&mut cell);
                let shown = match (kind.as_deref().unwrap_or("n"), text.trim()) {
                    ("n", "") => formula.map(|formula| format!("={formula}")),
                    ("n", number) => number.parse().ok().map(number_text),
                    ("s", index) => {
                        let string = index.parse().ok().and_then(|index: usize| strings.get(index));
                        Some(string.ok_or_else(|| WorkbookError::damaged("a cell's text is missing"))?.clone())
                    }
                    ("b", truth) => Some((truth == "1").to_string()),
                    _ => None,
                };
                let [row, column] = [row, column].map(|number| number.saturating_sub(1) as usize);
                sheets.add(row, column, &shown.unwrap_or(text))?;
            }
            _ => inside = Inside::Nothing,
        }
        Ok(())
    })
}

/// 28 for `AB12`.
fn column_number(reference: &str) -> Option<u32> {
    let mut letters = reference.bytes().take_while(u8::is_ascii_uppercase);
    letters.try_fold(0u32, |sum, letter| sum.checked_mul(26)?.checked_add(u32::from(letter - b'A') + 1))
}
