//! A first guess at what a drawing's layers hold, by their names and by what is drawn on them.

use std::collections::BTreeMap;

use super::{
    dxf::drawing::{Drawing, Dxf},
    layout::{Layer, Layout, MAX_THICKNESS_M, Role},
    parts::{Course, Filling, Opening, Seat, Stroke, Wall},
    scale::Sizes,
    sheet::{Cluster, clusters},
};
use crate::{
    fault::Fault,
    names::{self, Element},
};

/// Single lines that are less than this share of a double layer's walls are taken for terraces and the like.
const MAX_STRAY_SHARE: f64 = 0.2;

/// How many of the layers whose names say nothing are tried as walls and as symbols.
const MAX_TRIALS: usize = 12;

/// The width of a double door.
const MAX_DOOR_M: f64 = 2.0;

const FACES: Role = Role::Faces { keeps_single_lines: true, keeps_thickness: true };

/// What a layer is taken for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// Walls of this built-in type, drawn in this way.
    Walls(&'static str, Role),
    /// The symbols of doors, of windows, or of both.
    Symbols(Option<Filling>),
}

/// How a drawing is likely meant.
#[derive(Debug)]
pub struct Guess {
    /// All its layers, with the strokes of at least those that are taken.
    pub drawing: Drawing,
    /// The layers that are taken.
    pub parts: BTreeMap<String, Part>,
    /// The unit's name, unless it is the one that the file states.
    pub unit: Option<&'static str>,
    /// The length of the unit.
    pub metres: f64,
    /// The plans on the sheet, from the largest down.
    pub plans: Vec<Cluster>,
}

impl Guess {
    /// Refuses a drawing in which nothing could be a wall.
    pub fn new(dxf: &Dxf) -> Result<Self, Fault> {
        let named = dxf.draw(|layer| by_name(layer).is_some(), None)?;
        let drawn = named.layers.iter().filter(|(_, drawn)| !drawn.strokes.is_empty());
        let mut parts: BTreeMap<_, _> = drawn.filter_map(|(name, _)| Some((name.clone(), by_name(name)?))).collect();
        let [lacks_walls, lacks_symbols] = [true, false].map(|walls| !parts.values().any(|it| it.is_walls() == walls));
        let with_unnamed = || dxf.draw(|layer| by_name(layer).is_some() || says_nothing(layer), None);
        let drawing = match (lacks_walls, lacks_symbols) {
            (true, _) => with_unnamed()?,
            (false, true) => with_unnamed().unwrap_or(named),
            (false, false) => named,
        };

        let mut unnamed = likest_walls(&drawing);
        if lacks_walls && !unnamed.is_empty() {
            parts.insert(unnamed.remove(0), Part::Walls("brick_wall", FACES));
        }
        let [walls, symbols] = [true, false].map(|walls| {
            let layers = parts.iter().filter(|(_, part)| part.is_walls() == walls);
            layers.flat_map(|(name, _)| drawing.layers[name].strokes.iter().copied()).collect::<Vec<_>>()
        });
        let sizes = Sizes::of(&walls, &symbols).ok_or_else(|| no_walls(&drawing))?;
        let (likely, likely_m) = sizes.likely_unit();
        let stated_m = dxf.metres().filter(|&metres| !sizes.doubts(metres) || metres == likely_m);
        let (unit, metres) = (stated_m.is_none().then_some(likely), stated_m.unwrap_or(likely_m));
        let plans = clusters(&walls.iter().chain(&symbols).map(|stroke| stroke.scaled(metres)).collect::<Vec<_>>());

        let mut guess = Self { drawing, parts, unit, metres, plans };
        guess.settle_roles()?;
        if lacks_walls {
            unnamed.retain(|name| !guess.adopts(name, Part::Walls("brick_wall", FACES), are_walls));
        }
        for name in unnamed.iter().filter(|_| lacks_symbols) {
            guess.adopts(name, Part::Symbols(None), fill_gaps);
        }
        Ok(guess)
    }

    /// What the layers that are taken draw, which it counts in the order of their names.
    pub fn layout(&self) -> Result<Layout, Fault> {
        let layer = |(name, part): (&String, &Part)| Layer {
            strokes: self.drawing.layers[name].strokes.iter().map(|stroke| stroke.scaled(self.metres)).collect(),
            role: if let Part::Walls(_, role) = part { *role } else { Role::Symbols },
            finds_symbols: true,
        };
        Layout::new(&self.parts.iter().map(layer).collect::<Vec<_>>(), MAX_THICKNESS_M)
    }

    /// Tries all walls as double lines, and keeps that for the layers on which many then have two faces.
    fn settle_roles(&mut self) -> Result<(), Fault> {
        let walls = self.layout()?.walls;
        for (at, (name, part)) in self.parts.iter_mut().enumerate() {
            let Part::Walls(_, role) = part else { continue };
            let single_m = length_m(&walls, |wall| wall.layer == at && wall.course == Course::Single);
            let drawn_m = drawn_length(&self.drawing.layers[name].strokes) * self.metres;
            let double_m = (drawn_m - single_m) / 2.0;
            *role = if double_m > single_m / 2.0 || names::element(name) == Some(Element::Column) {
                let are_stray = single_m > 0.0 && single_m < MAX_STRAY_SHARE * double_m;
                Role::Faces { keeps_single_lines: !are_stray, keeps_thickness: true }
            } else {
                Role::Lines
            };
        }
        Ok(())
    }

    /// Takes a layer on trial, and keeps it if it `suits`, given the layout, its index there and its lines' length.
    fn adopts(&mut self, name: &str, part: Part, suits: fn(&Layout, usize, f64) -> bool) -> bool {
        self.parts.insert(name.to_owned(), part);
        let at = self.parts.keys().take_while(|other| *other != name).count();
        let drawn_m = drawn_length(&self.drawing.layers[name].strokes) * self.metres;
        let is_kept = self.layout().is_ok_and(|layout| suits(&layout, at, drawn_m));
        if !is_kept {
            self.parts.remove(name);
        }
        is_kept
    }
}

impl Part {
    fn is_walls(&self) -> bool {
        matches!(self, Self::Walls(..))
    }
}

fn by_name(layer: &str) -> Option<Part> {
    match (names::element(layer), names::wall_type(layer)) {
        (Some(Element::Door), _) => Some(Part::Symbols(Some(Filling::Door))),
        (Some(Element::Window), _) => Some(Part::Symbols(Some(Filling::Window))),
        (Some(Element::Opening), _) => Some(Part::Symbols(None)),
        (Some(Element::Wall | Element::Partition | Element::Column), Some(material))
        | (None, Some(material @ ("brick_wall" | "concrete_wall" | "stud_partition"))) => {
            Some(Part::Walls(material, FACES))
        }
        _ => None,
    }
}

/// "Ground floor" is more often a whole plan than a slab.
fn says_nothing(layer: &str) -> bool {
    by_name(layer).is_none() && matches!(names::element(layer), None | Some(Element::Slab))
}

/// The layers whose names say nothing: first those with double lines, and among them those with the most line.
fn likest_walls(drawing: &Drawing) -> Vec<String> {
    let unnamed = drawing.layers.iter().filter(|(name, _)| says_nothing(name));
    let ranked = unnamed.filter_map(|(name, drawn)| {
        let sizes = Sizes::of(&drawn.strokes, &[])?;
        // A frame round the sheet is long, but no maze.
        let maze = drawn_length(&drawn.strokes) - 4.0 * sizes.across;
        Some(((sizes.is_double() && maze > 0.0, maze), name.clone()))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by(|(a, _), (b, _)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    ranked.into_iter().take(MAX_TRIALS).map(|(_, name)| name).collect()
}

/// Whether a layer adds a fair length of wall of a usual thickness, with no more lines than two faces take.
fn are_walls(layout: &Layout, layer: usize, drawn_m: f64) -> bool {
    let is_usual = |wall: &Wall| wall.course == Course::Middle && (0.07..0.55).contains(&wall.thickness_m);
    let usual_m = length_m(&layout.walls, |wall| wall.layer == layer && is_usual(wall));
    usual_m > drawn_m / 3.0 && usual_m > 0.1 * length_m(&layout.walls, |_| true)
}

/// Whether a layer's lines are mostly symbols in the gaps of walls.
fn fill_gaps(layout: &Layout, layer: usize, _: f64) -> bool {
    let own = layout.openings.iter().filter(|opening| opening.layer == layer);
    // A table between a pier and the wall across the room looks like a very wide door.
    let is_usual = |it: &Opening| it.filling == Filling::Window || it.line.length() <= MAX_DOOR_M;
    let (in_gaps, others): (Vec<&Opening>, Vec<&Opening>) = own.partition(|it| it.seat == Seat::InGap && is_usual(it));
    let width_m: f64 = in_gaps.iter().map(|opening| opening.line.length()).sum();
    in_gaps.len() > 2 * others.len() + 1 && length_m(&layout.left_over, |line| line.layer == layer) < width_m
}

fn drawn_length(strokes: &[Stroke]) -> f64 {
    strokes.iter().map(|stroke| stroke.line.length()).sum()
}

fn length_m(walls: &[Wall], counts: impl Fn(&Wall) -> bool) -> f64 {
    walls.iter().filter(|wall| counts(wall)).map(|wall| wall.line.length()).sum()
}

fn no_walls(drawing: &Drawing) -> Fault {
    Fault::new(match drawing.references.first() {
        Some(file) => format!("it shows no walls but the external reference {file}; bind that into the drawing"),
        None => "it shows no lines that could be walls; show their layers, and explode walls into lines".to_owned(),
    })
}
