//! Rooms, walls and furniture.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::value::{Offset, Scalar, Several, Xy, Xyz};

/// A built-in wall type, one of `[materials]`, or "none".
#[derive(Deserialize, JsonSchema)]
#[serde(transparent)]
pub(crate) struct MaterialName(#[schemars(schema_with = "super::choices::material")] pub(crate) String);

/// What all rooms, walls and plans have unless they say otherwise.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Building {
    /// The height from floor to floor in metres, or a list of each storey's. Without it, 3.
    pub(crate) height: Option<Several<f64>>,
    /// Walls. Without it, "stud_partition".
    pub(crate) walls: Option<MaterialName>,
    /// The walls of a room that no other room shares. Without it, the same as `walls` if that is given, or "brick_wall".
    pub(crate) outer_walls: Option<MaterialName>,
    /// Floors. Without it, "concrete_slab".
    pub(crate) floor: Option<MaterialName>,
    /// Ceilings that are not the floor of a room above. Without it, "concrete_slab".
    pub(crate) ceiling: Option<MaterialName>,
    /// Doors. Without it, "wooden_door".
    pub(crate) doors: Option<MaterialName>,
    /// Windows. Without it, "double_glazing".
    pub(crate) windows: Option<MaterialName>,
    /// Whether outlines and lines run along the middle of walls, which then reflect from their faces. Without it, false.
    pub(crate) centred: Option<bool>,
}

/// Copies in a row.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Repeat {
    /// How many there are, with the first.
    pub(crate) count: usize,
    /// From one to the next.
    pub(crate) step: Offset,
}

/// A room of some `size`, or with any `outline`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Room {
    /// The name under which paths mention its walls.
    pub(crate) name: Option<String>,
    /// Its south-west corner, or the origin of its outline. Without it, [0, 0].
    pub(crate) at: Option<Offset>,
    /// Its length to the east (x) and to the north (y), and perhaps its height.
    pub(crate) size: Option<Offset>,
    /// Its corners [x, y], in order. Wall 1 runs from the first to the second.
    pub(crate) outline: Option<Vec<Xy>>,
    /// Its height in metres. Without it, the storey's.
    pub(crate) height: Option<f64>,
    /// The material of all its walls.
    pub(crate) walls: Option<MaterialName>,
    /// The materials of single walls, by "north", "east", "south" and "west", or by number in an outline.
    #[serde(default)]
    pub(crate) sides: BTreeMap<String, MaterialName>,
    /// The material of its floor.
    pub(crate) floor: Option<MaterialName>,
    /// The material of its ceiling.
    pub(crate) ceiling: Option<MaterialName>,
    /// The clutter in it, in place of the scenario's.
    #[serde(default)]
    #[schemars(schema_with = "super::choices::clutter")]
    pub(crate) clutter: Option<Scalar>,
    /// Its doors. One in a shared wall needs to be given only once.
    #[serde(default)]
    pub(crate) doors: Vec<Opening>,
    /// Its windows.
    #[serde(default)]
    pub(crate) windows: Vec<Opening>,
    /// Whether its size or outline runs along the middle of the walls.
    pub(crate) centred: Option<bool>,
    /// A turn about `at` in degrees, counter-clockwise from above.
    pub(crate) rotation_deg: Option<f64>,
    /// Copies in a row, or with a list of two, in a grid.
    pub(crate) repeat: Option<Several<Repeat>>,
    /// Its storey, or a list of those that have one. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}

/// A wall along a polyline.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Wall {
    /// The name under which paths mention it.
    pub(crate) name: Option<String>,
    /// Its corners [x, y]. The material's first layer is on the left.
    pub(crate) line: Vec<Xy>,
    /// Whether it goes on from the last corner to the first.
    pub(crate) closed: Option<bool>,
    /// Its material. Without it, the building's `walls`.
    pub(crate) material: Option<MaterialName>,
    /// Its height in metres. Without it, up to the ceiling.
    pub(crate) height: Option<f64>,
    /// The height of its lower edge above the floor. Without it, 0.
    pub(crate) base: Option<f64>,
    /// Its doors.
    #[serde(default)]
    pub(crate) doors: Vec<Opening>,
    /// Its windows.
    #[serde(default)]
    pub(crate) windows: Vec<Opening>,
    /// Whether `line` is the middle of the wall, which then reflects from its faces.
    pub(crate) centred: Option<bool>,
    /// Copies in a row, or with a list of two, in a grid.
    pub(crate) repeat: Option<Several<Repeat>>,
    /// Its storey, or a list of those that have one. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}

/// A door or a window.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Opening {
    /// The name under which paths mention it.
    pub(crate) name: Option<String>,
    /// "north", "east", "south" or "west", or the number of a side of an outline or a line, from 1.
    pub(crate) wall: Option<Scalar>,
    /// Metres from the wall's west end, south end or first corner to its near edge. Without it, in the middle.
    pub(crate) at: Option<f64>,
    /// Its width in metres. Without it, 0.9 for a door and 1.2 for a window.
    pub(crate) width: Option<f64>,
    /// Its height in metres. Without it, 2.1 for a door and 1.2 for a window.
    pub(crate) height: Option<f64>,
    /// The height of its lower edge above the wall's. Without it, 0 for a door and 0.9 for a window.
    pub(crate) sill: Option<f64>,
    /// Whether it is open, and so a hole in the wall. Without it, false.
    pub(crate) open: Option<bool>,
    /// Its material. Without it, the building's `doors` or `windows`.
    pub(crate) material: Option<MaterialName>,
    /// How many there are along the wall. Without it, 1.
    pub(crate) count: Option<usize>,
    /// Metres from the start of one to the start of the next. Without it, the wall's length over `count`.
    pub(crate) spacing: Option<f64>,
}

/// A box, or a panel: a box with one size of zero.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Furniture {
    /// The name under which paths mention it.
    pub(crate) name: Option<String>,
    /// The material of each face.
    pub(crate) material: MaterialName,
    /// Its lower south-west corner. Without z it stands on the floor.
    pub(crate) at: Option<Offset>,
    /// The middle of its underside, in place of `at`.
    pub(crate) centre: Option<Offset>,
    /// Its lengths along x, y and z. For a panel one of them is 0.
    pub(crate) size: super::Xyz,
    /// A turn about `at` or `centre` in degrees, counter-clockwise from above.
    pub(crate) rotation_deg: Option<f64>,
    /// A turn about its own x axis in degrees, which lifts its north edge. It comes before `rotation_deg`.
    pub(crate) tilt_deg: Option<f64>,
    /// Copies in a row, or with a list of two, in a grid.
    pub(crate) repeat: Option<Several<Repeat>>,
    /// Its storey, or a list of those that have one. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}

/// A pillar of some `size`, or a round one of some `diameter`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pillar {
    /// The name under which paths mention it.
    pub(crate) name: Option<String>,
    /// The material of each face. Without it, "concrete_wall".
    pub(crate) material: Option<MaterialName>,
    /// The middle of its foot.
    pub(crate) centre: Offset,
    /// Its lengths along x and y.
    pub(crate) size: Option<Xy>,
    /// The diameter of a round pillar, in metres.
    pub(crate) diameter: Option<f64>,
    /// How many flat faces stand for a round pillar. Without it, 8.
    pub(crate) faces: Option<usize>,
    /// Its height in metres. Without it, up to the ceiling.
    pub(crate) height: Option<f64>,
    /// A turn in degrees, counter-clockwise from above.
    pub(crate) rotation_deg: Option<f64>,
    /// Copies in a row, or with a list of two, in a grid.
    pub(crate) repeat: Option<Several<Repeat>>,
    /// Its storey, or a list of those that have one. Without it, 0.
    pub(crate) storey: Option<Several<usize>>,
}

/// Any flat simple polygon, convex or not.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Surface {
    /// The name under which paths mention it. Without it, its material and its number.
    pub(crate) name: Option<String>,
    /// The name of a material.
    #[schemars(schema_with = "super::choices::material")]
    pub(crate) material: String,
    /// The corners [x, y, z], in order round the outline.
    pub(crate) vertices: Vec<Xyz>,
    /// Whether the polygon is the middle of a thick wall, which then reflects from its faces. Without it, false.
    pub(crate) centred: Option<bool>,
}
