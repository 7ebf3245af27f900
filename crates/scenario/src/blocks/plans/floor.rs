//! Reads a plan's file into one floor, and says what was made of it.

use std::path::Path;

use import::{
    names::{self, Element},
    plan::{self, Course, Drawing, Dxf, Layout, Role, Sizes, Stroke, Wall},
};

use crate::{
    blocks::names::look_up,
    context::Context,
    geometry::describe,
    limits::MAX_IMPORT_MB,
    source::{Key, unknown},
    typed::{self, PlanLayer, Symbols},
};

/// What a plan holds, and the layers by which its parts are known.
pub(super) struct Floor<'a> {
    pub(super) layers: Vec<Layer<'a>>,
    pub(super) layout: Layout,
}

/// A layer that the scenario maps.
pub(super) struct Layer<'a> {
    pub(super) key: Key,
    /// Without the name of the file that it was bound from.
    pub(super) name: String,
    pub(super) typed: &'a PlanLayer,
    role: Role,
}

impl<'a> Floor<'a> {
    pub(super) fn read(key: &Key, typed: &'a typed::Plan, path: &Path, cx: &mut Context) -> Option<Self> {
        let file_key = key.field("file");
        let text = cx.read_text(&file_key, path, MAX_IMPORT_MB)?;
        let dxf = cx.accept(&file_key, Dxf::parse(&text).map_err(|fault| fault.in_file(path)))?;
        let metres = typed.units.map(typed::Units::metres).or(dxf.metres());
        let crop = typed.crop.zip(metres).map(|(corners, metres)| corners.map(|corner| corner.map(|it| it / metres)));
        let drawing = dxf.draw(|layer| look_up(&typed.layers, layer).is_some(), crop);
        let drawing = cx.accept(&file_key, drawing.map_err(|fault| fault.in_file(path)))?;
        account_for_layers(key, typed, &drawing, path, cx)?;
        let Some(metres) = metres else {
            let remedy = "add `units`: \"mm\", \"cm\", \"m\", \"in\" or \"ft\"";
            return cx.refuse(key, format!("{} states no unit; {remedy}", path.display()));
        };

        let (mut layers, mut drawn_layers) = (Vec::new(), Vec::new());
        for (drawn_name, drawn) in drawing.layers.iter().filter(|(_, drawn)| !drawn.is_hidden) {
            let Some((name, choice)) = look_up(&typed.layers, drawn_name) else { continue };
            let layer = Layer::new(key.field("layers").field(name.clone()), name, &choice.0, cx)?;
            let strokes: Vec<Stroke> = drawn.strokes.iter().map(|stroke| stroke.scaled(metres)).collect();
            strokes.iter().flat_map(|it| it.line.on_floor()).try_for_each(|end| cx.point(&file_key, end).map(drop))?;
            drawn_layers.push(plan::Layer { strokes, role: layer.role });
            layers.push(layer);
        }
        let wrong_unit = wrong_unit(&drawn_layers, metres, typed.units.is_some());
        let max_thickness_m = cx.within(key, "max_thickness", typed.max_thickness, 0.05..=5.0);
        let layout = Layout::new(&drawn_layers, max_thickness_m.unwrap_or(plan::MAX_THICKNESS_M));
        let with_unit = |message: String| wrong_unit.iter().fold(message, |message, it| format!("{message} ({it})"));
        let layout = cx.accept(key, layout.map_err(|fault| with_unit(fault.in_file(path))))?;

        let mut floor = Self { layers, layout };
        floor.account_for_left_over(path, cx);
        let used = floor.layout.walls.iter().map(|it| it.layer).chain(floor.layout.openings.iter().map(|it| it.layer));
        let used: std::collections::HashSet<usize> = used.collect();
        for (_, Layer { key, name, .. }) in floor.layers.iter().enumerate().filter(|(at, _)| !used.contains(at)) {
            let suspects = if typed.crop.is_some() { "`units` and `crop`" } else { "`units`" };
            let message =
                format!("nothing on layer {name} makes a wall or an opening; check {suspects}, or take it out");
            if used.is_empty() { cx.mistake(key, with_unit(message)) } else { cx.doubt(key, message) }
        }
        wrong_unit.into_iter().for_each(|doubt| cx.doubt(&key.field("units"), doubt));
        Some(floor)
    }

    /// What is no symbol stands as it is drawn, unless the layer is said to hold symbols.
    fn account_for_left_over(&mut self, path: &Path, cx: &mut Context) {
        for (at, Layer { key, name, typed, role }) in self.layers.iter().enumerate() {
            let own: Vec<Wall> = self.layout.left_over.iter().filter(|wall| wall.layer == at).copied().collect();
            let Some(longest) = own.iter().max_by(|a, b| a.line.length().total_cmp(&b.line.length())) else { continue };
            let [from, to] = longest.line.on_floor();
            let length_m: f64 = own.iter().map(|wall| wall.line.length()).sum();
            let lines =
                format!("{length_m:.1} m of lines, the longest at {},", describe(&nalgebra::center(&from, &to)));
            match (role, typed.symbols) {
                (Role::Symbols, None) => self.layout.walls.extend(own),
                (Role::Symbols, _) => cx.doubt(
                    key,
                    format!("{lines} make no door or window and are left out; check that the walls' layers are mapped"),
                ),
                _ => cx.note(format!("{}: layer {name}: {lines} bound no wall and are left out", path.display())),
            }
        }
        let walls = &self.layout.walls;
        for (at, Layer { key, name, .. }) in
            self.layers.iter().enumerate().filter(|(_, it)| it.typed.drawn_thickness == Some(true))
        {
            if walls
                .iter()
                .filter(|wall| wall.layer == at)
                .all(|it| it.course == Course::Single && it.thickness_m == 0.0)
            {
                cx.doubt(
                    key,
                    format!(
                        "layer {name} shows no wall's thickness; set `double_lines`, or take `drawn_thickness` out"
                    ),
                );
            }
        }
    }
}

impl<'a> Layer<'a> {
    fn new(key: Key, name: &str, typed: &'a PlanLayer, cx: &mut Context) -> Option<Self> {
        let is_for_openings =
            |name: &str| matches!(names::element(name), Some(Element::Door | Element::Window | Element::Opening));
        let is_double = typed.double_lines == Some(true);
        let has_symbols = match (typed.symbols, &typed.material) {
            (Some(Symbols::None) | None, None) => return cx.refuse(&key, "the key `material` is missing here; add it"),
            (Some(symbols), _) => symbols != Symbols::None,
            (None, Some(material)) if typed.sill.or(typed.height).is_some() => {
                is_for_openings(name) || is_for_openings(&material.0)
            }
            (None, Some(_)) => is_for_openings(name) && !is_double,
        };
        let role = match (has_symbols, is_double) {
            (true, _) => Role::Symbols,
            (false, true) => Role::Faces {
                keeps_single_lines: typed.single_lines.unwrap_or(true),
                keeps_thickness: typed.drawn_thickness.unwrap_or(false),
            },
            (false, false) => Role::Lines,
        };
        Some(Self { key, name: files::excerpt(names::own_part(name)), typed, role })
    }
}

/// Tells of the layers and files whose lines will not be there.
fn account_for_layers(key: &Key, typed: &typed::Plan, drawing: &Drawing, path: &Path, cx: &mut Context) -> Option<()> {
    let names: Vec<&str> = drawing.layers.keys().map(String::as_str).collect();
    let references = (!drawing.references.is_empty()).then(|| {
        let files = drawing.references.iter().take(10).cloned().collect::<Vec<_>>().join(", ");
        format!("the plan shows {files} as an external reference, which is not read; bind it into the drawing")
    });
    let with_references = |message: String| references.iter().fold(message, |message, it| format!("{message} ({it})"));
    if typed.layers.is_empty() {
        let remedy = "add `layers = { NAME = \"brick_wall\" }` for those that are walls";
        return cx.refuse(key, with_references(format!("the plan has the layers {}; {remedy}", list(&names))));
    }
    for mapped in typed.layers.keys() {
        let key = key.field("layers").field(mapped.clone());
        match drawing.layers.iter().find(|(name, _)| name.eq_ignore_ascii_case(mapped)) {
            None => cx.mistake(&key, with_references(unknown("layer", mapped, &names))),
            Some((_, drawn)) if drawn.is_hidden => {
                cx.doubt(
                    &key,
                    "this layer is frozen or switched off, and is left out; show it in the drawing, or take it out",
                );
            }
            Some((name, drawn)) if !drawn.skipped.is_empty() => {
                let skipped = list(&drawn.skipped.iter().map(String::as_str).collect::<Vec<_>>());
                let remedy = "turn it into lines if it is a wall";
                cx.note(format!("{}: layer {name}: {skipped} is left out; {remedy}", path.display()));
            }
            Some(_) => {}
        }
    }
    let left_out: Vec<&str> = names.into_iter().filter(|name| look_up(&typed.layers, name).is_none()).collect();
    if !left_out.is_empty() {
        cx.note(format!(
            "{}: these layers are left out: {}",
            path.display(),
            list(&left_out.into_iter().map(names::own_part).collect::<Vec<_>>())
        ));
    }
    references.into_iter().for_each(|doubt| cx.doubt(&key.field("file"), doubt));
    Some(())
}

fn list(names: &[&str]) -> String {
    names.iter().take(40).map(|name| name.to_string()).collect::<Vec<_>>().join(", ")
}

/// Why the unit of `metres`, into which the layers have been turned, is hard to believe.
fn wrong_unit(layers: &[plan::Layer], metres: f64, is_given: bool) -> Option<String> {
    let [walls, doors] = [false, true].map(|are_symbols| {
        let layers = layers.iter().filter(|layer| (layer.role == Role::Symbols) == are_symbols);
        layers.flat_map(|layer| &layer.strokes).map(|stroke| stroke.scaled(1.0 / metres)).collect::<Vec<_>>()
    });
    let sizes = Sizes::of(&walls, &doors)?;
    let (unit, likely_m) = sizes.likely_unit();
    (sizes.is_tiny(metres) || (!is_given && sizes.doubts(metres))).then(|| {
        let [across_m, would_be_m] = [metres, likely_m].map(|metres| sizes.across * metres);
        let cause = format!("the plan is {across_m:.2} m across, which looks like a wrong unit");
        if likely_m == metres {
            format!("{cause}; check `units`")
        } else {
            format!("{cause}; with `units = \"{unit}\"` it would be {would_be_m:.1} m")
        }
    })
}
