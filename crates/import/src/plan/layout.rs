//! Makes walls, doors and windows of a drawing's layers.

use raytrace::Point;

use super::{
    area::{Area, Shape},
    openings::{
        gaps,
        placing::Placing,
        symbols::{Symbol, among_walls},
    },
    outline::hull,
    parts::{Course, Ink, Opening, Seat, Stroke, Wall},
    segment::Segments,
    walls::{junctions::centre_lines, masonry::Masonry, network, straight},
};
use crate::{
    fault::Fault,
    geometry::{Exhausted, SAME_M, Work},
};

/// The thickest wall, unless the user knows of a thicker one.
pub const MAX_THICKNESS_M: f64 = 0.9;

/// What the lines of a layer stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Each is a wall.
    Lines,
    /// They are the faces of walls.
    Faces {
        /// Whether a line that bounds no wall is a wall by itself.
        keeps_single_lines: bool,
        /// Whether a wall ends where its thickness changes.
        keeps_thickness: bool,
    },
    /// They are the symbols of doors and windows.
    Symbols,
}

/// One layer of a drawing, in metres.
#[derive(Clone, Debug)]
pub struct Layer {
    /// What is drawn on it.
    pub strokes: Vec<Stroke>,
    /// What that stands for.
    pub role: Role,
    /// Whether the doors and windows that are drawn among its walls are taken as such.
    pub finds_symbols: bool,
}

/// One floor of a building.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The walls. They run through their openings.
    pub walls: Vec<Wall>,
    /// The doors, windows and doorways.
    pub openings: Vec<Opening>,
    /// Dashed faces, single lines that were not to be kept, and symbols that look like no door or window.
    pub left_over: Vec<Wall>,
}

impl Layout {
    /// What the layers draw together. Faces further apart than `max_thickness_m` belong to different walls.
    pub fn new(layers: &[Layer], max_thickness_m: f64) -> Result<Self, Fault> {
        let crowded = "so many lines crowd this plan that it passes the limit of work; \
                       take hatching off its layers, `crop` it, or check `units`";
        Self::within(layers, max_thickness_m, &mut Work::default()).map_err(|_| Fault::new(crowded))
    }

    /// The convex hull of the walls and openings, counter-clockwise, unless they are in line.
    pub fn outline(&self) -> Option<Vec<Point>> {
        let lines = self.walls.iter().map(|wall| wall.line).chain(self.openings.iter().map(|opening| opening.line));
        hull(lines.flat_map(|line| line.ends()).collect())
    }

    fn within(layers: &[Layer], max_thickness_m: f64, work: &mut Work) -> Result<Self, Exhausted> {
        let (mut faces, mut face_layers, mut singles, mut symbols) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut overhead = Vec::new();
        for (layer, Layer { strokes, role, finds_symbols }) in layers.iter().enumerate() {
            let are_faces = matches!(role, Role::Faces { .. });
            let counts = |stroke: &Stroke| stroke.line.length() >= SAME_M && (are_faces || stroke.ink != Ink::Fill);
            let mut strokes: Vec<Stroke> = strokes.iter().copied().filter(counts).collect();
            if *finds_symbols && *role != Role::Symbols {
                symbols.extend(among_walls(layer, &mut strokes, work)?);
            }
            match role {
                Role::Lines => singles.extend(strokes.iter().map(|stroke| single(stroke, layer))),
                Role::Faces { .. } => {
                    let dashed = strokes.extract_if(.., |stroke| stroke.ink == Ink::Dashed);
                    overhead.extend(dashed.map(|stroke| single(&stroke, layer)));
                    faces.extend(network::faces(&strokes));
                }
                Role::Symbols => symbols.extend(Symbol::all(layer, &strokes, work)?),
            }
            face_layers.resize(faces.len(), layer);
        }
        let Masonry { area, singles: lone } =
            Masonry::new(&Segments::new(faces.clone()), &face_layers, max_thickness_m, work)?;
        let is_wanted = |wall: &Wall| matches!(layers[wall.layer].role, Role::Faces { keeps_single_lines: true, .. });
        let (lone, mut left_over): (Vec<Wall>, Vec<Wall>) =
            straight::merged(lone, |_| false).into_iter().partition(is_wanted);
        singles.extend(lone);
        left_over.extend(overhead);

        // Walls are carried across the gaps that symbols mark, and the openings are then cut into them.
        let marked = gaps::marked(&area, &singles, &mut symbols, max_thickness_m, work)?;
        let mut shapes = area.shapes;
        for gap in marked.iter().map(|marked| &marked.gap) {
            match gap.single {
                Some(wall) => singles.push(Wall { line: gap.line, ..wall }),
                None => shapes.push(Shape(vec![gap.line.widened(gap.thickness_m / 2.0, gap.overlap_m)])),
            }
        }
        let middles = centre_lines(&Area::union(&shapes), &Segments::new(faces), &face_layers, max_thickness_m);
        let counts = |layer: usize| matches!(layers[layer].role, Role::Faces { keeps_thickness: true, .. });
        let mut walls = [straight::merged(middles, counts), singles].concat();
        straight::close(&mut walls);

        let mut placing = Placing::new(&walls, max_thickness_m);
        marked.iter().for_each(|marked| placing.in_gap(marked));
        let length_m = |symbol: &Symbol| symbol.lines().map(|line| line.length()).sum::<f64>();
        symbols.sort_by_cached_key(|symbol| std::cmp::Reverse((length_m(symbol) / SAME_M) as u64));
        for symbol in &symbols {
            if placing.by_shape(symbol) {
                continue;
            }
            let panes = panes(symbol, work)?;
            panes.iter().for_each(|pane| placing.pane(pane));
            if panes.is_empty() {
                left_over.extend(symbol.strokes.iter().map(|stroke| single(stroke, symbol.layer)));
            }
        }
        let mut openings = placing.finish();
        reach_walls(&mut openings, &walls);
        Ok(Self { walls, openings, left_over })
    }
}

/// The middle of a frame that turns a corner or makes a bay.
fn panes(symbol: &Symbol, work: &mut Work) -> Result<Vec<Wall>, Exhausted> {
    const MAX_FRAME_M: f64 = 0.4;
    let (faces, layers) = (Segments::new(symbol.lines()), vec![symbol.layer; symbol.strokes.len()]);
    let Masonry { area, singles } = Masonry::new(&faces, &layers, MAX_FRAME_M, work)?;
    let panes = straight::merged(centre_lines(&area, &faces, &layers, MAX_FRAME_M), |_| false);
    Ok(if singles.is_empty() && panes.iter().all(|pane| pane.course == Course::Middle) { panes } else { Vec::new() })
}

fn single(stroke: &Stroke, layer: usize) -> Wall {
    Wall { line: stroke.line, layer, thickness_m: stroke.width, course: Course::Single }
}

/// Lengthens each opening that stands between the faces of two walls to their lines.
fn reach_walls(openings: &mut [Opening], walls: &[Wall]) {
    let alone = openings.iter().filter(|opening| opening.seat == Seat::Alone);
    let mut all: Vec<Wall> =
        alone.map(|it| single(&Stroke::plain(it.line), it.layer)).chain(walls.iter().copied()).collect();
    straight::close(&mut all);
    let lines = all.into_iter().map(|wall| wall.line);
    openings.iter_mut().filter(|opening| opening.seat == Seat::Alone).zip(lines).for_each(|(it, line)| it.line = line);
}
