//! Ties the layers that a scenario maps to those of its drawing.

use std::path::Path;

use import::{
    names::{self, Element},
    plan::{Drawing, Role, Stroke},
};

use crate::{
    blocks::names::look_up,
    context::Context,
    source::{Key, unknown},
    typed::{self, PlanLayer, Symbols},
};

/// A layer that the scenario maps.
pub(super) struct Layer<'a> {
    pub(super) key: Key,
    /// Without the name of the file that it was bound from.
    pub(super) name: String,
    pub(super) typed: &'a PlanLayer,
    pub(super) role: Role,
}

impl<'a> Layer<'a> {
    fn new(key: Key, name: &str, typed: &'a PlanLayer, cx: &mut Context) -> Option<Self> {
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

    /// Whether doors and windows are looked for among its walls.
    pub(super) fn finds_symbols(&self) -> bool {
        let PlanLayer { symbols, sill, material, .. } = self.typed;
        symbols.is_none() && sill.is_none() && !material.as_ref().is_some_and(|it| is_for_openings(&it.0))
    }
}

fn is_for_openings(name: &str) -> bool {
    matches!(names::element(name), Some(Element::Door | Element::Window | Element::Opening))
}

/// Whether a layer of the drawing may be mapped, by its whole name or without that of the file it was bound from.
pub(super) fn is_wanted(typed: &typed::Plan, layer: &str) -> bool {
    [layer, names::own_part(layer)].iter().any(|name| look_up(&typed.layers, name).is_some())
}

/// The layers that are mapped and shown, with their strokes. Tells of the layers and files whose lines will not be there.
pub(super) fn taken<'a, 'd>(
    key: &Key,
    typed: &'a typed::Plan,
    drawing: &'d Drawing,
    path: &Path,
    cx: &mut Context,
) -> Option<Vec<(Layer<'a>, &'d [Stroke])>> {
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
    let mapping = |name: &str| {
        let own = Some(names::own_part(name)).filter(|own| !names.iter().any(|it| it.eq_ignore_ascii_case(own)));
        look_up(&typed.layers, name).or_else(|| look_up(&typed.layers, own?))
    };
    let (mut taken, mut found, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    for (name, drawn) in &drawing.layers {
        let Some((mapped, choice)) = mapping(name) else {
            left_out.push(name.as_str());
            continue;
        };
        found.push(mapped);
        let key = key.field("layers").field(mapped.clone());
        if drawn.is_hidden {
            let remedy = "show it in the drawing, or take it out";
            cx.doubt(&key, format!("this layer is frozen or switched off, and is left out; {remedy}"));
            continue;
        }
        if !drawn.skipped.is_empty() {
            let skipped = list(&drawn.skipped.iter().map(String::as_str).collect::<Vec<_>>());
            let remedy = "turn it into lines if it is a wall";
            cx.note(format!("{}: layer {name}: {skipped} is left out; {remedy}", path.display()));
        }
        taken.push((Layer::new(key, mapped, &choice.0, cx)?, &drawn.strokes[..]));
    }
    for mapped in typed.layers.keys().filter(|mapped| !found.contains(mapped)) {
        cx.mistake(&key.field("layers").field(mapped.clone()), with_references(unknown("layer", mapped, &names)));
    }
    if !left_out.is_empty() {
        cx.note(format!(
            "{}: these layers are left out: {}",
            path.display(),
            list(&left_out.into_iter().map(names::own_part).collect::<Vec<_>>())
        ));
    }
    references.into_iter().for_each(|doubt| cx.doubt(&key.field("file"), doubt));
    Some(taken)
}

fn list(names: &[&str]) -> String {
    names.iter().take(40).map(|name| name.to_string()).collect::<Vec<_>>().join(", ")
}
