//! Steps through TOML tables and lists, and changes that keep the comments.

use files::{did_you_mean, excerpt};
use toml_edit::{ArrayOfTables, Item, Table, TableLike, Value};

/// What stands under a table's key, made if need be, or a list's entry.
pub(super) fn child<'a>(parent: &'a mut Item, step: &str) -> Result<&'a mut Item, String> {
    let found = if let Some(table) = parent.as_table_like_mut() {
        if !table.contains_key(step) {
            // A table that holds only tables gets no header.
            let mut empty = Table::new();
            empty.set_implicit(true);
            table.insert(step, Item::Table(empty));
        }
        parent.get_mut(step)
    } else {
        let index = position(parent, step)?;
        parent.get_mut(index)
    };
    found.ok_or_else(|| format!("there is no `{}`", excerpt(step)))
}

/// Puts `new` under a table's key or in place of a list's entry.
pub(super) fn set(parent: &mut Item, step: &str, new: Value) -> Result<(), String> {
    let has_header = |item: &Item| item.is_table() || item.is_array_of_tables();
    let takes_headers = has_header(parent);
    if let Some(table) = parent.as_table_like_mut().filter(|table| !table.contains_key(step)) {
        insert(table, step, if takes_headers { with_header(new) } else { Item::Value(new) });
        return Ok(());
    }
    if parent.is_array_of_tables() && !new.is_inline_table() {
        return Err("this is a table; give a table, or name one of its keys".to_owned());
    }
    match child(parent, step)? {
        Item::Value(old) => {
            let comments = old.decor().clone();
            *old = new;
            *old.decor_mut() = comments;
        }
        old => *old = with_header(new),
    }
    Ok(())
}

/// Appends to the list under a table's key, which is made if need be.
pub(super) fn push(parent: &mut Item, step: &str, new: Value) -> Result<(), String> {
    if parent.as_table_like().is_some_and(|table| !table.contains_key(step)) {
        return set(parent, step, Value::from_iter([new]));
    }
    match (child(parent, step)?, new) {
        (Item::ArrayOfTables(list), Value::InlineTable(table)) => list.push(table.into_table()),
        (Item::ArrayOfTables(_), _) => return Err("this is a list of tables; give a table".to_owned()),
        (Item::Value(Value::Array(list)), new) => list.push(new),
        _ => return Err("this is no list, so nothing can be added to it; set it instead".to_owned()),
    }
    Ok(())
}

/// Removes a table's key or a list's entry.
pub(super) fn remove(parent: &mut Item, step: &str) -> Result<(), String> {
    if let Some(table) = parent.as_table_like_mut() {
        let known = || table.iter().map(|(key, _)| key);
        if !table.contains_key(step) {
            let remedy = did_you_mean(step, known()).unwrap_or_else(|| "name a key that is set".to_owned());
            return Err(format!("`{}` is not set; {remedy}", excerpt(step)));
        }
        table.remove(step);
        return Ok(());
    }
    let index = position(parent, step)?;
    match parent {
        Item::ArrayOfTables(list) => drop(list.remove(index)),
        Item::Value(Value::Array(list)) => drop(list.remove(index)),
        _ => {}
    }
    Ok(())
}

/// The entries of a list.
pub(super) fn entries(list: &Item) -> impl Iterator<Item = &Item> {
    (0..).map_while(|index| list.get(index))
}

/// The entry of a list that has this `name`, or else this number.
fn position(list: &Item, step: &str) -> Result<usize, String> {
    if !(list.is_array() || list.is_array_of_tables()) {
        return Err(format!("a single value has no `{}`; set the whole value", excerpt(step)));
    }
    let names: Vec<_> = entries(list).map(|entry| entry.get("name").and_then(Item::as_str)).collect();
    let numbered = || match step.strip_prefix('-') {
        Some(back) => names.len().checked_sub(back.parse().ok().filter(|&back| back > 0)?),
        None => step.parse().ok().filter(|&index| index < names.len()),
    };
    names.iter().position(|&name| name == Some(step)).or_else(numbered).ok_or_else(|| {
        let remedy = did_you_mean(step, names.iter().flatten()).filter(|_| step.parse::<isize>().is_err());
        let by_number = || format!("give an entry's name, or its number from 0 and below {}", names.len());
        format!("the list has no entry `{}`; {}", excerpt(step), remedy.unwrap_or_else(by_number))
    })
}

/// Adds a key that the table lacks.
pub(super) fn insert(table: &mut dyn TableLike, key: &str, new: Item) {
    // In an inline table, the space before the brace would be left before the comma.
    if let Some(last) = table.iter_mut().last().and_then(|(_, item)| item.as_value_mut())
        && last.decor().suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
    {
        last.decor_mut().set_suffix("");
    }
    table.insert(key, new);
}

/// A table or a list of tables as people write them, under a header.
fn with_header(value: Value) -> Item {
    match value {
        Value::InlineTable(table) => Item::Table(table.into_table()),
        Value::Array(list) if !list.is_empty() && list.iter().all(Value::is_inline_table) => {
            let tables = list.iter().filter_map(Value::as_inline_table).map(|table| table.clone().into_table());
            Item::ArrayOfTables(ArrayOfTables::from_iter(tables))
        }
        other => Item::Value(other),
    }
}
