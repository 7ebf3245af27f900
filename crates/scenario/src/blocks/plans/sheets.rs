//! Stands a floor's walls and openings up, and gives each its material.

use std::ops::Range;

use import::plan::{Course, Filling, Opening, Role, Seat, Segment, Wall};
use raytrace::Vector;

use super::{floor::Floor, layers::Layer};
use crate::{
    blocks::{
        builder::{Builder, Part},
        openings::{DOOR, WINDOW},
        sheet::{Fill, Rank, Sheet},
    },
    geometry::{SAME_M, upright},
    limits::MAX_LENGTH_M,
    typed::{PlanLayer, Symbols},
};

pub(super) fn sheets(floor: &Floor, ceiling_m: f64, centred: bool, builder: &mut Builder) -> Option<Vec<Sheet>> {
    // The scene lists materials in the order of the layers, and a misspelt one is a mistake even if nothing takes it.
    for Layer { key, typed, .. } in &floor.layers {
        for (field, name) in [("material", &typed.material), ("surround", &typed.surround)] {
            name.iter().for_each(|name| _ = builder.fill(&key.field(field), &name.0));
        }
    }
    let numbers = vec![0; floor.layers.len()];
    let mut storey = Storey { floor, ceiling_m, centred, builder, numbers, sheets: Vec::new() };
    floor.layout.walls.iter().try_for_each(|wall| storey.wall(wall))?;
    floor.layout.openings.iter().try_for_each(|opening| storey.opening(opening))?;
    Some(storey.sheets)
}

struct Storey<'s, 'a, 'c> {
    floor: &'s Floor<'s>,
    ceiling_m: f64,
    /// Whether single lines are the middle of their walls.
    centred: bool,
    builder: &'s mut Builder<'a, 'c>,
    /// How many pieces each layer has so far.
    numbers: Vec<usize>,
    sheets: Vec<Sheet>,
}

impl Storey<'_, '_, '_> {
    fn wall(&mut self, wall: &Wall) -> Option<()> {
        let layer = &self.floor.layers[wall.layer];
        let fill = self.builder.fill_or(&layer.key, "material", &layer.typed.material, Part::Wall);
        let counts = wall.course == Course::ColumnFace || layer.typed.drawn_thickness == Some(true);
        let thickness_m = Some((wall.thickness_m * 1e3).round() / 1e3).filter(|&drawn_m| counts && drawn_m > 0.0);
        let heights_m = self.heights_m(layer, 0.0, None)?;
        let rank = if heights_m.end - heights_m.start < self.ceiling_m - SAME_M { Rank::Opening } else { Rank::Drawn };
        let (name, centred) = (self.name(wall.layer), self.is_centred(wall));
        // Weaker than a drawn wall, so that it only fills in where the plan has none.
        self.surround(layer, &name, wall.line, Rank::Side, centred);
        self.sheets.push(Sheet {
            centred,
            thickness_m,
            ..Sheet::new(name, standing(wall.line, heights_m), fill, rank)
        });
        Some(())
    }

    fn opening(&mut self, opening: &Opening) -> Option<()> {
        let layer = &self.floor.layers[opening.layer];
        // What is found among a layer's walls is not of their material.
        let usual = PlanLayer { symbols: Some(Symbols::Openings), ..PlanLayer::default() };
        let among_walls = Layer { key: layer.key.clone(), name: String::new(), typed: &usual, role: layer.role };
        let layer = if layer.role == Role::Symbols { layer } else { &among_walls };
        let kind = match (layer.typed.symbols, opening.filling) {
            (Some(Symbols::Windows), _) | (Some(Symbols::Openings), Filling::Window) => &WINDOW,
            _ => &DOOR,
        };
        let fill = self.builder.fill_or(&layer.key, "material", &layer.typed.material, kind.part);
        let is_empty = opening.filling == Filling::Nothing && layer.typed.symbols != Some(Symbols::Windows);
        let heights_m = match layer.typed.symbols {
            Some(_) => self.heights_m(layer, kind.sill_m, Some(kind.height_m)),
            None => self.heights_m(layer, 0.0, None),
        }?;
        let wall = opening.wall.filter(|_| layer.typed.symbols.is_some());
        let centred = wall.map_or(self.centred, |at| self.is_centred(&self.floor.layout.walls[at]));
        let name = self.name(opening.layer);
        let name = if layer.typed.symbols == Some(Symbols::Openings) { format!("{name} {}", kind.noun) } else { name };
        // In a gap it replaces the wall that was carried across.
        let rank = if opening.seat == Seat::InGap { Rank::Drawn } else { Rank::Side };
        self.surround(layer, &name, opening.line, rank, centred);
        if layer.typed.symbols.is_some() && layer.typed.surround.is_none() && opening.seat == Seat::Alone {
            let beside = wall.map(|at| &self.floor.layers[self.floor.layout.walls[at].layer]);
            let (key, material) = beside.map_or((&layer.key, &None), |it| (&it.key, &it.typed.material));
            let fill = self.builder.fill_or(key, "material", material, Part::Wall);
            self.add_wall_at(&name, opening.line, fill, Rank::Side, centred);
        }
        let fill = if is_empty { Fill::Nothing } else { fill };
        self.sheets.push(Sheet { centred, ..Sheet::new(name, standing(opening.line, heights_m), fill, Rank::Opening) });
        Some(())
    }

    fn surround(&mut self, layer: &Layer, name: &str, line: Segment, rank: Rank, centred: bool) {
        if let Some(material) = &layer.typed.surround {
            let fill = self.builder.fill(&layer.key.field("surround"), &material.0);
            self.add_wall_at(name, line, fill, rank, centred);
        }
    }

    fn add_wall_at(&mut self, name: &str, line: Segment, fill: Fill, rank: Rank, centred: bool) {
        let ring = standing(line, 0.0..self.ceiling_m);
        self.sheets.push(Sheet { centred, ..Sheet::new(format!("wall at {name}"), ring, fill, rank) });
    }

    fn is_centred(&self, wall: &Wall) -> bool {
        match wall.course {
            Course::Single => {
                self.centred || wall.thickness_m > 0.0 || self.floor.layers[wall.layer].typed.double_lines == Some(true)
            }
            Course::Middle => true,
            Course::ColumnFace => false,
        }
    }

    fn name(&mut self, layer: usize) -> String {
        self.numbers[layer] += 1;
        format!("{} {}", self.floor.layers[layer].name, self.numbers[layer])
    }

    /// The lower and the upper edge of what stands on a layer, which has this sill and height unless it says otherwise.
    fn heights_m(
        &mut self,
        Layer { key, typed, .. }: &Layer,
        sill_m: f64,
        height_m: Option<f64>,
    ) -> Option<Range<f64>> {
        let (cx, ceiling_m) = (&mut *self.builder.cx, self.ceiling_m);
        let sill_m = cx.within(key, "sill", typed.sill, 0.0..=MAX_LENGTH_M).unwrap_or(sill_m);
        let usual_m = height_m.unwrap_or(ceiling_m).min(ceiling_m - sill_m);
        let height_m = cx.length(key, "height", typed.height).unwrap_or(usual_m);
        if height_m < SAME_M || sill_m + height_m > ceiling_m + SAME_M {
            return cx.refuse(
                key,
                format!("this does not fit under the ceiling at {ceiling_m} m; lower `sill` or `height`"),
            );
        }
        Some(sill_m..sill_m + height_m)
    }
}

fn standing(line: Segment, heights_m: Range<f64>) -> Vec<raytrace::Point> {
    let [from, to] = line.on_floor().map(|end| end + Vector::z() * heights_m.start);
    upright(from, to, heights_m.end - heights_m.start)
}
