//! Expands routes, grids and arrays into named positions.

use std::f64::consts::TAU;

use raytrace::{Point, Vector};

use super::{
    spot::{End, Spot},
    table::{self, Listed},
};
use crate::{
    context::Context,
    geometry::SAME_M,
    limits::{MAX_LENGTH_M, MAX_LINKS},
    source::Key,
    typed::{self, Xyz},
};

/// Keeps a last point that rounding alone would put past the end.
const SLACK: f64 = 1e-9;

/// The positions of one table, of which there may be `room` before the links pass their limit.
pub(super) fn spots(
    key: &Key,
    typed: &typed::Terminal,
    end: End,
    room: usize,
    listed: &mut Vec<Listed>,
    cx: &mut Context,
) -> Option<Vec<Spot>> {
    if typed.sheet.is_some() && typed.table.is_none() {
        cx.mistake(&key.field("sheet"), "`sheet` has no meaning without `table`; take it out");
    }
    let spots = match (&typed.position, &typed.route, &typed.grid, &typed.table) {
        (Some(position), None, None, None) => {
            stray(key, "position", [("spacing", typed.spacing.is_some()), ("count", typed.count.is_some())], cx);
            let position = cx.point(&key.field("position"), position.0.into());
            vec![Spot { name: name(key, typed, cx)?.to_owned(), position: position? }]
        }
        (None, Some(corners), None, None) => numbered(name(key, typed, cx)?, route(key, typed, corners, room, cx)?),
        (None, None, Some(corners), None) => {
            stray(key, "grid", [("count", typed.count.is_some())], cx);
            numbered(name(key, typed, cx)?, grid(key, typed, corners, room, cx)?)
        }
        (None, None, None, Some(file)) => {
            let others = [
                ("name", typed.name.is_some()),
                ("spacing", typed.spacing.is_some()),
                ("count", typed.count.is_some()),
            ];
            stray(key, "table", others, cx);
            table::read(&key.field("table"), (file, typed.sheet.as_deref()), end, listed, cx)?
        }
        _ => return cx.refuse(key, "say where this is by one of `position`, `route`, `grid` and `table`"),
    };
    fits(key, spots.len() as f64, room, cx)?;
    let Some(arrays) = &typed.array else { return Some(spots) };
    let elements = elements(&key.field("array"), &arrays.0, room / spots.len().max(1), cx)?;
    let spread = |spot: Spot| {
        let element =
            move |(offset, number)| Spot { name: format!("{}_{number}", spot.name), position: spot.position + offset };
        elements.iter().zip(1usize..).map(element)
    };
    Some(spots.into_iter().flat_map(spread).collect())
}

fn name<'a>(key: &Key, typed: &'a typed::Terminal, cx: &mut Context) -> Option<&'a str> {
    match &typed.name {
        Some(name) => cx.name(key, name),
        None => cx.refuse(key, "the key `name` is missing here; add it"),
    }
}

fn stray<const N: usize>(key: &Key, beside: &str, others: [(&'static str, bool); N], cx: &mut Context) {
    for (field, _) in others.into_iter().filter(|&(_, is_given)| is_given) {
        cx.mistake(&key.field(field), format!("`{field}` has no meaning beside `{beside}`; take it out"));
    }
}

fn fits(key: &Key, count: f64, room: usize, cx: &mut Context) -> Option<usize> {
    if count <= room as f64 {
        return Some(count as usize);
    }
    let remedy = "raise `spacing`, lower `count`, or split the scenario";
    cx.refuse(key, format!("{count:.0} positions here take the scenario over the limit of {MAX_LINKS} links; {remedy}"))
}

fn numbered(name: &str, positions: Vec<Point>) -> Vec<Spot> {
    let gap = if name.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
    positions
        .into_iter()
        .zip(1usize..)
        .map(|(position, number)| Spot { name: format!("{name}{gap}{number}"), position })
        .collect()
}

fn route(key: &Key, typed: &typed::Terminal, corners: &[Xyz], room: usize, cx: &mut Context) -> Option<Vec<Point>> {
    let corners: Vec<Point> = corners.iter().map(|corner| cx.point(key, corner.0.into())).collect::<Option<_>>()?;
    let mut reached_m = vec![0.0];
    for (at, leg) in corners.windows(2).enumerate() {
        reached_m.push(reached_m[at] + (leg[1] - leg[0]).norm());
    }
    let length_m = reached_m[reached_m.len() - 1];
    if length_m < SAME_M {
        return cx.refuse(&key.field("route"), "a route needs at least two different corners [x, y, z]");
    }
    let (count, spacing_m) = match (typed.count, typed.spacing) {
        (Some(count @ 2..), None) => (count as f64, length_m / (count - 1) as f64),
        (None, Some(spacing)) => {
            let spacing_m = cx.length(key, "spacing", Some(spacing))?;
            ((length_m / spacing_m + SLACK).floor() + 1.0, spacing_m)
        }
        _ => return cx.refuse(key, "a route needs either a `spacing` in metres or a `count` of 2 or more"),
    };
    let point = |index: usize| {
        let along_m = (index as f64 * spacing_m).min(length_m);
        let leg = reached_m.partition_point(|&reached| reached < along_m).max(1) - 1;
        let direction = (corners[leg + 1] - corners[leg]).try_normalize(0.0).unwrap_or_default();
        corners[leg] + direction * (along_m - reached_m[leg])
    };
    Some((0..fits(key, count, room, cx)?).map(point).collect())
}

/// From the first corner, along x first.
fn grid(key: &Key, typed: &typed::Terminal, corners: &[Xyz], room: usize, cx: &mut Context) -> Option<Vec<Point>> {
    let (&[from, to], Some(spacing)) = (corners, typed.spacing) else {
        return cx.refuse(key, "a `grid` needs two opposite corners [x, y, z], and a `spacing` in metres");
    };
    let (from, spacing_m) = (cx.point(key, from.0.into())?, cx.length(key, "spacing", Some(spacing))?);
    let extent = cx.point(key, to.0.into())? - from;
    let counts = extent.map(|length| (length.abs() / spacing_m + SLACK).floor() + 1.0);
    let (total, columns, rows) = (fits(key, counts.product(), room, cx)?, counts.x as usize, counts.y as usize);
    let steps = |index: usize| {
        Vector::from([index % columns, index / columns % rows, index / columns / rows].map(|k| k as f64))
    };
    Some((0..total).map(|index| from + steps(index).component_mul(&extent.map(f64::signum)) * spacing_m).collect())
}

/// The offsets from the array's middle.
fn elements(key: &Key, arrays: &[typed::Array], room: usize, cx: &mut Context) -> Option<Vec<Vector>> {
    let mut elements = vec![Vector::zeros()];
    for array in arrays {
        let count = cx.within(key, "count", Some(array.count), 1..=MAX_LINKS)?;
        fits(key, count as f64 * elements.len() as f64, room, cx)?;
        let places = (0..count).map(|index| index as f64);
        let offsets: Vec<Vector> = match (array.step, array.radius) {
            (Some(step), None) => places.map(|k| step.vector() * (k - (count - 1) as f64 / 2.0)).collect(),
            (None, Some(radius)) => {
                let radius_m = cx.within(key, "radius", Some(radius), 0.0..=MAX_LENGTH_M)?;
                places
                    .map(|k| (TAU * k / count as f64).sin_cos())
                    .map(|(sin, cos)| Vector::new(cos, sin, 0.0) * radius_m)
                    .collect()
            }
            _ => return cx.refuse(key, "an array needs either a `step` such as [0.1, 0, 0] or a `radius`"),
        };
        elements = offsets.iter().flat_map(|offset| elements.iter().map(move |element| element + offset)).collect();
    }
    Some(elements)
}
