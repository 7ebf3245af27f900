//! Reads a plan's file into one floor, and says what was made of it.

use std::path::Path;

use import::plan::{self, Course, Dxf, Layout, Role, Sizes, Stroke, Wall};

use super::layers::{self, Layer};
use crate::{context::Context, geometry::describe, limits::MAX_IMPORT_MB, source::Key, typed};

/// What a plan holds, and the layers by which its parts are known.
pub(super) struct Floor<'a> {
    pub(super) layers: Vec<Layer<'a>>,
    pub(super) layout: Layout,
}

impl<'a> Floor<'a> {
    pub(super) fn read(key: &Key, typed: &'a typed::Plan, path: &Path, cx: &mut Context) -> Option<Self> {
        let file_key = key.field("file");
        cx.accept(&file_key, import::refuse_remote(&typed.file).map_err(|fault| fault.message))?;
        let text = cx.read_text(&file_key, path, MAX_IMPORT_MB)?;
        let dxf = cx.accept(&file_key, Dxf::parse(&text).map_err(|fault| fault.in_file(path)))?;
        let metres = typed.units.map(typed::Units::metres).or(dxf.metres());
        let crop = typed.crop.zip(metres).map(|(corners, metres)| corners.map(|corner| corner.map(|it| it / metres)));
        let drawing = dxf.draw(|layer| layers::is_wanted(typed, layer), crop);
        let drawing = cx.accept(&file_key, drawing.map_err(|fault| fault.in_file(path)))?;
        let taken = layers::taken(key, typed, &drawing, path, cx)?;
        let Some(metres) = metres else {
            let remedy = "add `units`: \"mm\", \"cm\", \"m\", \"in\" or \"ft\"";
            return cx.refuse(key, format!("{} states no unit; {remedy}", path.display()));
        };

        let (mut layers, mut drawn_layers) = (Vec::new(), Vec::new());
        for (layer, strokes) in taken {
            let strokes: Vec<Stroke> = strokes.iter().map(|stroke| stroke.scaled(metres)).collect();
            strokes.iter().flat_map(|it| it.line.on_floor()).try_for_each(|end| cx.point(&file_key, end).map(drop))?;
            drawn_layers.push(plan::Layer { strokes, role: layer.role, finds_symbols: layer.finds_symbols() });
            layers.push(layer);
        }
        let wrong_unit = wrong_unit(&drawn_layers, metres, typed.units.is_some());
        let max_thickness_m = cx.within(key, "max_thickness", typed.max_thickness, 0.05..=5.0);
        let layout = Layout::new(&drawn_layers, max_thickness_m.unwrap_or(plan::MAX_THICKNESS_M));
        let with_unit = |message: String| wrong_unit.iter().fold(message, |message, it| format!("{message} ({it})"));
        let layout = cx.accept(key, layout.map_err(|fault| with_unit(fault.in_file(path))))?;

        let mut floor = Self { layers, layout };
        floor.account_for_left_over(path, cx);
        floor.account_for_guesses(path, cx);
        let used = floor.layout.walls.iter().map(|it| it.layer).chain(floor.layout.openings.iter().map(|it| it.layer));
        let used: std::collections::HashSet<usize> = used.collect();
        // Hatching and plaster are part of another layer's walls.
        let adds_faces = |layer: &plan::Layer| matches!(layer.role, Role::Faces { .. }) && !layer.strokes.is_empty();
        let is_idle = |at: &usize| used.is_empty() || !(used.contains(at) || adds_faces(&drawn_layers[*at]));
        for (_, Layer { key, name, .. }) in floor.layers.iter().enumerate().filter(|(at, _)| is_idle(at)) {
            let suspects = if typed.crop.is_some() { "`units` and `crop`" } else { "`units`" };
            let message =
                format!("nothing on layer {name} makes a wall or an opening; check {suspects}, or take it out");
            if used.is_empty() { cx.mistake(key, with_unit(message)) } else { cx.doubt(key, message) }
        }
        if typed.crop.is_none() && wrong_unit.is_none() {
            note_other_floors(&drawn_layers, path, cx);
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
                _ => cx.note(format!(
                    "{}: layer {name}: {lines} are dashed or bound no wall, and are left out",
                    path.display()
                )),
            }
        }
    }

    fn account_for_guesses(&self, path: &Path, cx: &mut Context) {
        for (at, Layer { key, name, typed, role }) in self.layers.iter().enumerate() {
            let mut walls = self.layout.walls.iter().filter(|wall| wall.layer == at).peekable();
            let is_bare = |wall: &Wall| wall.course == Course::Single && wall.thickness_m == 0.0;
            if typed.drawn_thickness == Some(true) && walls.peek().is_some() && walls.all(is_bare) {
                let remedy = "set `double_lines`, or take `drawn_thickness` out";
                cx.doubt(key, format!("layer {name} shows no wall's thickness; {remedy}"));
            }
            if *role != Role::Symbols && self.layout.openings.iter().any(|opening| opening.layer == at) {
                let remedy = "`symbols = \"none\"` makes walls of their lines";
                cx.note(format!("{}: layer {name} has doors or windows among its walls; {remedy}", path.display()));
            }
        }
    }
}

fn note_other_floors(layers: &[plan::Layer], path: &Path, cx: &mut Context) {
    let plans = plan::clusters(&layers.iter().flat_map(|layer| layer.strokes.iter().copied()).collect::<Vec<_>>());
    let floors = plans.iter().filter(|plan| plan.is_floor_beside(&plans[0])).count();
    // A few walls in the open are no floors.
    if floors > 1 && plans[floors - 1].length_m > 40.0 {
        let [low, high] = plans[0].crop().map(|corner| format!("[{:.1}, {:.1}]", corner.x, corner.y));
        let remedy = format!("if they are floors, take one at a time, as with `crop = [{low}, {high}]`");
        cx.note(format!("{}: {floors} plans stand side by side; {remedy}", path.display()));
    }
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
