//! A campaign's positions and files, from a table in a CSV file or a workbook.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use files::{Row, Table, Worksheet, excerpt};
use raytrace::Point;

use super::spot::{End, Spot};
use crate::{
    context::Context,
    geometry::SAME_M,
    limits::{MAX_NAME_CHARS, MAX_TEXT_MB},
    source::Key,
};

const TRANSMITTER: [&str; 2] = ["transmitter", "tx"];
const RECEIVER: [&str; 2] = ["receiver", "rx"];
const NO_HEADER: &str = "there is no header with the columns name, x, y and z; add one";
/// A workbook's XML is some ten times as long as its text, and its other sheets may hold the sweeps.
const MAX_UNPACKED_MB: u64 = 20 * MAX_TEXT_MB;
const SUMMARIES: [&str; 5] = ["total", "totals", "sum", "mean", "average"];
const UNITS: [(&str, Option<f64>); 6] =
    [("", None), ("m", Some(1.0)), ("cm", Some(0.01)), ("mm", Some(0.001)), ("ft", Some(0.3048)), ("in", Some(0.0254))];

/// A sweep or a level that a row gives.
pub(super) struct Listed {
    pub(super) key: Key,
    /// The table and the line, for messages.
    pub(super) place: String,
    pub(super) transmitter: Option<String>,
    pub(super) receiver: Option<String>,
    pub(super) file: Option<PathBuf>,
    /// The sweep's sheet, if its file is a workbook.
    pub(super) sheet: Option<String>,
    pub(super) power_db: Option<f64>,
    /// The cells of the columns `level` and `timing`.
    pub(super) certainties: [Option<String>; 2],
}

/// Where the header has the columns for one end of the links.
struct Columns {
    name: usize,
    /// Each with the metres in its unit, if the table gives one.
    position: [(usize, Option<f64>); 3],
    other_end: Option<usize>,
    file: Option<usize>,
    sheet: Option<usize>,
    power: Option<usize>,
    certainties: [Option<usize>; 2],
}

impl Columns {
    fn find(header: &[Cow<str>], end: End) -> Option<Self> {
        let titles: Vec<String> = header.iter().map(|title| plain(title)).collect();
        let column = |names: &[&str]| names.iter().find_map(|name| titles.iter().position(|title| title == name));
        let (own, other) = if end == End::Receiver { (RECEIVER, TRANSMITTER) } else { (TRANSMITTER, RECEIVER) };
        let coordinate = |axis: &str| {
            let mut spellings = [own[0], own[1], ""].into_iter().flat_map(|prefix| UNITS.map(|unit| (prefix, unit)));
            spellings.find_map(|(prefix, (unit, metres))| Some((column(&[&format!("{prefix}{axis}{unit}")])?, metres)))
        };
        Some(Self {
            name: column(&own).or_else(|| column(&["name"]))?,
            position: [coordinate("x")?, coordinate("y")?, coordinate("z").or_else(|| coordinate("height"))?],
            other_end: column(&other),
            file: column(&["file", "filename", "sweep"]),
            sheet: column(&["sheet"]),
            power: column(&["powerdbm", "powerdb", "rssidbm", "rssi", "leveldbm"]),
            certainties: [column(&["level"]), column(&["timing"])],
        })
    }

    /// Takes the units from a row that has them in place of a position, and says whether this is one.
    fn adopt_units(&mut self, row: &Row) -> Result<bool, String> {
        let unit = |(column, _)| UNITS.into_iter().find(|(unit, _)| *unit == plain(row.cell(column)));
        let [Some(x), Some(y), Some(z)] = self.position.map(unit) else { return Ok(false) };
        if [x, y, z].iter().all(|(_, metres)| metres.is_none()) && !plain(row.cell(self.name)).is_empty() {
            return Ok(false);
        }
        for ((_, titled), (unit, metres)) in self.position.iter_mut().zip([x, y, z]) {
            if titled.is_some() && metres.is_some() && *titled != metres {
                return Err(format!("`{unit}` is not the unit in the column's title; keep one of the two"));
            }
            *titled = titled.or(metres);
        }
        Ok(true)
    }

    fn spot(&self, table: &Table, row: &Row) -> Result<Spot, String> {
        let name = row.cell(self.name);
        if name.is_empty() || name.chars().count() > MAX_NAME_CHARS {
            return Err(format!("give a name of 1 to {MAX_NAME_CHARS} characters"));
        }
        if row.cells().len() > table.header().cells().len() {
            return Err(
                "the row has more cells than the header; write decimals with a point, or quote the cells".to_owned()
            );
        }
        let [x, y, z] = self.position.map(|(column, metres)| {
            let in_column = |error| format!("{error} in column `{}`; correct it", excerpt(table.header().cell(column)));
            table.number(row.cell(column)).map(|number| number * metres.unwrap_or(1.0)).map_err(in_column)
        });
        Ok(Spot { name: name.to_owned(), position: Point::new(x?, y?, z?) })
    }
}

/// "Rx X (mm)" and "rx_x_mm" are the same title.
fn plain(title: &str) -> String {
    title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

fn find(text: &str, end: End) -> Option<(Columns, Table<'_>)> {
    let table = Table::find(text, |cells| Columns::find(cells, end).is_some())?;
    Some((Columns::find(table.header().cells(), end)?, table))
}

/// The sheet that is `wanted`, or else the only one with positions, or the only such one that is named for this end.
fn choose(mut sheets: Vec<Worksheet>, wanted: Option<&str>, end: End) -> Result<Worksheet, String> {
    let names = |sheets: &[Worksheet]| sheets.iter().take(8).map(|it| excerpt(&it.name)).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = wanted {
        let missing = || format!("there is no sheet `{}`; set `sheet` to one of {}", excerpt(wanted), names(&sheets));
        return Worksheet::named(&sheets, wanted).cloned().ok_or_else(missing);
    }
    let is_for = |sheet: &Worksheet, words: [&str; 2]| words.iter().any(|word| plain(&sheet.name).starts_with(word));
    let (own, other) = if end == End::Receiver { (RECEIVER, TRANSMITTER) } else { (TRANSMITTER, RECEIVER) };
    sheets.retain(|sheet| find(&sheet.text, end).is_some());
    if sheets.iter().any(|sheet| is_for(sheet, own)) {
        sheets.retain(|sheet| is_for(sheet, own));
    } else if !sheets.iter().all(|sheet| is_for(sheet, other)) {
        sheets.retain(|sheet| !is_for(sheet, other));
    }
    match sheets.len() {
        0 => Err(NO_HEADER.to_owned()),
        1 => Ok(sheets.swap_remove(0)),
        _ => Err(format!("the sheets {} all hold positions; choose one with `sheet`", names(&sheets))),
    }
}

/// The positions in the table, each once. Its sweeps are added to `listed`.
pub(super) fn read(
    key: &Key,
    (file, sheet): (&str, Option<&str>),
    end: End,
    listed: &mut Vec<Listed>,
    cx: &mut Context,
) -> Option<Vec<Spot>> {
    let path = cx.input(file);
    let bytes = cx.accept(key, files::read_bytes(&path, MAX_TEXT_MB))?;
    let (source, text) = match files::worksheets(&bytes, MAX_UNPACKED_MB) {
        Some(sheets) => {
            let chosen = sheets.map_err(|error| error.to_string()).and_then(|sheets| choose(sheets, sheet, end));
            let chosen = cx.accept(key, chosen.map_err(|cause| format!("{}: {cause}", path.display())))?;
            (format!("{}[{}]", path.display(), excerpt(&chosen.name)), chosen.text)
        }
        None if sheet.is_some() => return cx.refuse(key, "this is no workbook, so it has no sheets; take `sheet` out"),
        None => (path.display().to_string(), cx.decode(&path, bytes)),
    };
    let Some((mut columns, table)) = find(&text, end) else {
        return cx.refuse(key, format!("{source}: {NO_HEADER}"));
    };
    // One table may serve both ends, and then its sweeps count once.
    let earlier: HashSet<String> = listed.iter().map(|sweep| sweep.place.clone()).collect();
    let (mut spots, mut seen) = (Vec::new(), HashMap::new());
    for (index, row) in table.rows().enumerate() {
        let place = format!("{source}:{}", row.line());
        if index == 0 && cx.accept(key, columns.adopt_units(&row).map_err(|cause| format!("{place}: {cause}")))? {
            continue;
        }
        if SUMMARIES.iter().any(|word| row.cell(columns.name).trim_end_matches(':').eq_ignore_ascii_case(word)) {
            cx.note(format!("{place}: this row sums up the others, and is left out"));
            continue;
        }
        let spot = cx.accept(key, columns.spot(&table, &row).map_err(|cause| format!("{place}: {cause}")))?;
        let (line, position) = *seen.entry(spot.name.clone()).or_insert((row.line(), spot.position));
        if (position - spot.position).norm() > SAME_M {
            let name = excerpt(&spot.name);
            return cx.refuse(
                key,
                format!("{place}: `{name}` is somewhere else on line {line}; give each place its own name"),
            );
        }
        let cell = |column: Option<usize>| column.map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
        let (sweep, power) = (cell(columns.file), cell(columns.power));
        if sweep.or(power).is_some() && !earlier.contains(&place) {
            let (own, other) = (Some(spot.name.clone()), cell(columns.other_end).map(str::to_owned));
            let (transmitter, receiver) = if end == End::Receiver { (other, own) } else { (own, other) };
            let file = sweep.map(|sweep| files::path_from(path.parent().unwrap_or(Path::new("")), Path::new(sweep)));
            // Beside a sweep, a level is only the user's own note of it.
            let power_db = power.filter(|_| sweep.is_none()).map(|power| table.number(power)).transpose();
            let power_db = cx.accept(
                key,
                power_db.map_err(|error| format!("{place}: {error} as the level; correct it, or leave the cell empty")),
            )?;
            // A column `level` of numbers names storeys.
            let certainties = columns
                .certainties
                .map(|column| cell(column).filter(|cell| table.number(cell).is_err()).map(str::to_owned));
            let sheet = cell(columns.sheet).map(str::to_owned);
            listed.push(Listed { key: key.clone(), place, transmitter, receiver, file, sheet, power_db, certainties });
        }
        if line == row.line() {
            spots.push(spot);
        }
    }
    if spots.is_empty() {
        return cx.refuse(key, format!("{source}: there is no row below the header; add the positions"));
    }
    Some(spots)
}
