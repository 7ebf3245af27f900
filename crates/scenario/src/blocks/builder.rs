//! Collects the blocks' sheets, and settles what each is made of.

use import::mesh::Resolution;

use super::{
    sheet::{Fill, Sheet},
    storeys::Storeys,
};
use crate::{
    context::Context,
    geometry::Work,
    limits::MAX_SURFACES,
    palette::Palette,
    source::Key,
    typed::{self, MaterialName},
};

/// What `[building]` gives a default material for.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Wall,
    OuterWall,
    Floor,
    Ceiling,
    Door,
    Window,
}

pub(crate) struct Builder<'a, 'c> {
    pub(crate) cx: &'a mut Context<'c>,
    pub(crate) palette: &'a mut Palette,
    pub(crate) storeys: &'a Storeys,
    /// How many triangles and lines have been imported.
    pub(crate) imported: usize,
    /// The rooms that have clutter of their own.
    pub(crate) zones: Vec<raytrace::ClutterZone>,
    building: &'a typed::Building,
    sheets: Vec<(Sheet, Key)>,
    work: Work,
    is_full: bool,
}

impl<'a, 'c> Builder<'a, 'c> {
    pub(super) fn new(
        building: &'a typed::Building,
        storeys: &'a Storeys,
        palette: &'a mut Palette,
        cx: &'a mut Context<'c>,
    ) -> Self {
        let mut builder = Self {
            cx,
            palette,
            storeys,
            imported: 0,
            zones: Vec::new(),
            building,
            sheets: Vec::new(),
            work: Work::default(),
            is_full: false,
        };
        // A misspelt default is a mistake even if nothing takes it.
        for part in [Part::Wall, Part::OuterWall, Part::Floor, Part::Ceiling, Part::Door, Part::Window] {
            if builder.default_of(part).1.is_some() {
                builder.default_fill(part, &Key::default());
            }
        }
        builder
    }

    /// Runs `build` on each block of a top-level list, with its key and its number from one.
    pub(super) fn each<T>(
        &mut self,
        list: &'static str,
        blocks: &[T],
        build: fn(&mut Self, &Key, usize, &T) -> Option<()>,
    ) {
        for ((key, block), number) in Key::top(list).items(blocks).zip(1..) {
            if !self.is_full {
                build(self, &key, number, block);
            }
        }
    }

    pub(super) fn into_sheets(self) -> Vec<(Sheet, Key)> {
        if self.is_full { Vec::new() } else { self.sheets }
    }

    /// Refuses `count` more sheets if they would pass the limit.
    pub(crate) fn reserve(&mut self, key: &Key, count: usize) -> Option<()> {
        if count <= MAX_SURFACES - self.sheets.len() {
            return Some(());
        }
        let remedy = "lower a `count`, or leave out small objects";
        self.give_up(key, format!("this takes the scene over the limit of {MAX_SURFACES} surfaces; {remedy}"))
    }

    /// Reports that a limit is passed, and builds no further block.
    pub(crate) fn give_up(&mut self, key: &Key, message: String) -> Option<()> {
        self.is_full = true;
        self.cx.refuse(key, message)
    }

    pub(crate) fn add(&mut self, key: &Key, sheet: Sheet) -> Option<()> {
        self.reserve(key, 1)?;
        // Each side of a polygon is tested against every other.
        if self.work.spend(sheet.ring.len().pow(2)).is_err() {
            return self
                .give_up(key, "so many polygons of so many vertices pass the limit of work; simplify them".to_owned());
        }
        sheet.ring.iter().try_for_each(|&vertex| self.cx.point(key, vertex).map(drop))?;
        self.sheets.push((sheet, key.clone()));
        Some(())
    }

    /// The material that `key` names. One that is unknown is reported, and counts as nothing.
    pub(crate) fn fill(&mut self, key: &Key, name: &str) -> Fill {
        if name == "none" && !self.palette.knows(name) {
            return Fill::Nothing;
        }
        self.palette.index(key, name, self.cx).map_or(Fill::Nothing, Fill::Material)
    }

    /// The material in `field` of a block, or else the building's for that part.
    pub(crate) fn fill_or(
        &mut self,
        block: &Key,
        field: &'static str,
        name: &Option<MaterialName>,
        part: Part,
    ) -> Fill {
        match name {
            Some(name) => self.fill(&block.field(field), &name.0),
            None => self.default_fill(part, block),
        }
    }

    pub(crate) fn default_fill(&mut self, part: Part, block: &Key) -> Fill {
        match self.default_of(part) {
            (field, Some(name), _) => self.fill(&Key::top("building").field(field), &name.0),
            (_, None, built_in) => self.fill(block, built_in),
        }
    }

    /// What the middle of the band sees of a shape.
    pub(crate) fn resolution(&self) -> Resolution {
        Resolution::at(self.palette.band().centre().wavelength_m())
    }

    pub(crate) fn is_centred(&self, own: Option<bool>) -> bool {
        own.or(self.building.centred).unwrap_or(false)
    }

    fn default_of(&self, part: Part) -> (&'static str, &'a Option<MaterialName>, &'static str) {
        let building = self.building;
        match part {
            Part::Wall => ("walls", &building.walls, "stud_partition"),
            Part::OuterWall if building.outer_walls.is_none() => ("walls", &building.walls, "brick_wall"),
            Part::OuterWall => ("outer_walls", &building.outer_walls, "brick_wall"),
            Part::Floor => ("floor", &building.floor, "concrete_slab"),
            Part::Ceiling => ("ceiling", &building.ceiling, "concrete_slab"),
            Part::Door => ("doors", &building.doors, "wooden_door"),
            Part::Window => ("windows", &building.windows, "double_glazing"),
        }
    }
}
