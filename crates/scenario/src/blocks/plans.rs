//! `[[plans]]`: the lines of a drawing's layers become walls, doors and windows.

use std::path::Path;

use import::plan::{self, hull, lift};
use raytrace::Vector;

use super::{
    builder::{Builder, Part},
    names::look_up,
    placement::pose,
    sheet::{Rank, Sheet},
};
use crate::{
    geometry::{Edge, SAME_M, Work, upright},
    limits::{MAX_IMPORT_MB, MAX_LENGTH_M},
    source::Key,
    typed::{self, PlanLayer},
};

/// The lines of a layer that the scenario maps, in metres.
struct Layer<'a> {
    key: Key,
    name: &'a str,
    typed: &'a PlanLayer,
    lines: Vec<Edge>,
}

pub(super) fn plan(builder: &mut Builder, key: &Key, _: usize, typed: &typed::Plan) -> Option<()> {
    let path = builder.cx.input(&typed.file);
    let layers = layers(builder, key, typed, &path)?;
    let outline = hull(layers.iter().flat_map(|layer| &layer.lines).flat_map(|&(a, b)| [a, b]).collect());
    let stated_m = builder.cx.length(key, "height", typed.height);
    let pose = pose(key, typed.at, typed.rotation_deg, builder.cx);
    let name = files::excerpt(&path.file_stem().unwrap_or_default().to_string_lossy());
    builder.place(key, &name, pose, (&typed.storey, &None), |builder, storey_m| {
        let (height_m, mut sheets) = (stated_m.unwrap_or(storey_m), Vec::new());
        for layer in &layers {
            sheets.extend(layer.sheets(builder, height_m, builder.is_centred(typed.centred))?);
        }
        if let Some(outline) = &outline {
            sheets.extend(builder.slabs(key, outline, height_m, [&typed.floor, &typed.ceiling]));
        }
        Some(sheets)
    })
}

fn layers<'a>(builder: &mut Builder, key: &Key, typed: &'a typed::Plan, path: &Path) -> Option<Vec<Layer<'a>>> {
    let (cx, file_key) = (&mut *builder.cx, key.field("file"));
    let text = cx.read_text(&file_key, path, MAX_IMPORT_MB)?;
    let drawing = plan::read(&text, |layer| look_up(&typed.layers, layer).is_some());
    let plan::Drawing { metres, layers: mut drawing } =
        cx.accept(&file_key, drawing.map_err(|fault| fault.in_file(path)))?;
    let names: Vec<&str> = drawing.keys().map(String::as_str).collect();
    let list = |names: &[&str]| names.iter().take(40).map(|name| files::excerpt(name)).collect::<Vec<_>>().join(", ");
    if typed.layers.is_empty() {
        let remedy = "add `layers = { NAME = \"brick_wall\" }` for those that are walls";
        return cx.refuse(key, format!("the plan has the layers {}; {remedy}", list(&names)));
    }
    let Some(metres) = typed.units.map(typed::Units::metres).or(metres) else {
        return cx.refuse(
            key,
            format!("{} states no unit; add `units`: \"mm\", \"cm\", \"m\", \"in\" or \"ft\"", path.display()),
        );
    };
    for mapped in typed.layers.keys().filter(|mapped| !names.iter().any(|name| name.eq_ignore_ascii_case(mapped))) {
        cx.unknown::<()>(&key.field("layers").field(mapped.clone()), "layer", mapped, &names);
    }
    let left_out: Vec<&str> = names.into_iter().filter(|name| look_up(&typed.layers, name).is_none()).collect();
    if !left_out.is_empty() {
        cx.note(format!("{}: these layers are left out: {}", path.display(), list(&left_out)));
    }

    let (mut layers, mut walls, mut work) = (Vec::new(), Vec::new(), Work::default());
    let too_dense = |_| "too many lines crowd this plan to be paired; take hatching off its layers, or check `units`";
    for (drawn_name, drawn) in &mut drawing {
        let Some((name, choice)) = look_up(&typed.layers, drawn_name) else { continue };
        let key = key.field("layers").field(name.clone());
        if !drawn.skipped.is_empty() {
            let skipped = list(&drawn.skipped.iter().map(String::as_str).collect::<Vec<_>>());
            cx.note(format!(
                "{}: layer {name}: {skipped} is left out; turn it into lines if it is a wall",
                path.display()
            ));
        }
        let mut lines: Vec<Edge> = drawn.lines.drain(..).map(|(a, b)| (a * metres, b * metres)).collect();
        lines.iter().flat_map(|&(a, b)| [a, b]).try_for_each(|end| cx.point(&file_key, lift(end)).map(drop))?;
        lines.retain(|(a, b)| (b - a).norm() >= SAME_M);
        let own = match choice.0.double_lines {
            Some(true) => cx.accept(&key, plan::paired(&lines, &mut work).map_err(too_dense))?,
            _ => lines.into_iter().map(|line| (line, 0.0)).collect(),
        };
        if own.is_empty() {
            cx.mistake(&key, format!("layer {name} has no line that could be a wall; check `units`, or take it out"));
        }
        layers.push(Layer { key, name, typed: &choice.0, lines: own.iter().map(|&(line, _)| line).collect() });
        walls.extend(own);
    }
    // Across layers, since a partition ends on the face of an outer wall.
    if walls.iter().any(|&(_, thickness_m)| thickness_m > 0.0) {
        let joined = cx.accept(key, plan::joined(&walls, &mut work).map_err(too_dense))?;
        layers.iter_mut().flat_map(|layer| &mut layer.lines).zip(joined).for_each(|(line, joined)| *line = joined);
    }
    Some(layers)
}

impl Layer<'_> {
    fn sheets(&self, builder: &mut Builder, ceiling_m: f64, centred: bool) -> Option<Vec<Sheet>> {
        let Self { key, name, typed, lines } = self;
        let fill = builder.fill(&key.field("material"), &typed.material.0);
        let surround = typed.surround.is_some().then(|| builder.fill_or(key, "surround", &typed.surround, Part::Wall));
        let sill_m = builder.cx.within(key, "sill", typed.sill, 0.0..=MAX_LENGTH_M).unwrap_or(0.0);
        let height_m = builder.cx.length(key, "height", typed.height).unwrap_or(ceiling_m - sill_m);
        if height_m < SAME_M || sill_m + height_m > ceiling_m + SAME_M {
            return builder.cx.refuse(
                key,
                format!("this does not fit under the ceiling at {ceiling_m} m; lower `sill` or `height`"),
            );
        }
        builder.reserve(key, lines.len())?;
        let rank = if height_m < ceiling_m - SAME_M { Rank::Opening } else { Rank::Drawn };
        let centred = centred || typed.double_lines == Some(true);
        let (name, sill) = (files::excerpt(name), Vector::z() * sill_m);
        let mut sheets = Vec::new();
        for (&(a, b), number) in lines.iter().zip(1..) {
            let (a, b) = (lift(a), lift(b));
            // Weaker than a drawn wall, so that it only fills in where the plan has none.
            let around = surround
                .map(|fill| Sheet::new(format!("wall at {name} {number}"), upright(a, b, ceiling_m), fill, Rank::Side));
            let own = Sheet::new(format!("{name} {number}"), upright(a + sill, b + sill, height_m), fill, rank);
            sheets.extend(around.into_iter().chain([own]).map(|sheet| Sheet { centred, ..sheet }));
        }
        Some(sheets)
    }
}
