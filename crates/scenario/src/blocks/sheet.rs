//! A polygon that a block lays out, and its claim to its place.

use raytrace::{Point, Vector};

/// What a sheet is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fill {
    /// An opening, or a wall that is left out.
    Nothing,
    Material(usize),
}

impl Fill {
    pub(crate) fn material(self) -> Option<usize> {
        match self {
            Self::Nothing => None,
            Self::Material(index) => Some(index),
        }
    }
}

/// Who wins where two sheets coincide, from the weakest up. Among equals the later one does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// The face of a box or a pillar, which would otherwise replace the wall or floor that it touches.
    Furniture,
    DefaultCeiling,
    /// A wall or floor with the building's material.
    Default,
    Ceiling,
    /// A wall or floor whose material its room names.
    Room,
    /// A wall that its room names in `sides`.
    Side,
    /// A wall of `[[walls]]` or of a plan.
    Drawn,
    Opening,
    /// A panel, or the side of a metal box: it hides the wall that it touches.
    Cover,
    /// A polygon of `[[surfaces]]` or of a mesh. It is kept as it is, and displaces only furniture.
    Listed,
}

/// What a sheet is part of, if it is not a wall by itself. See [`raytrace::Surface`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Form {
    pub(crate) is_solid: bool,
    pub(crate) is_detail: bool,
    /// Whether it is the middle of a thin solid.
    pub(crate) is_plate: bool,
    pub(crate) normals: Option<[Vector; 3]>,
}

/// A polygon that a block would like to have.
#[derive(Clone)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(crate) ring: Vec<Point>,
    pub(crate) fill: Fill,
    pub(crate) rank: Rank,
    pub(crate) centred: bool,
    /// How thick it is drawn, if that counts in place of its material's thickness.
    pub(crate) thickness_m: Option<f64>,
    pub(crate) form: Form,
    /// What it is made of where no other room shares it, if that differs.
    pub(crate) outer: Option<Fill>,
}

impl Sheet {
    pub(crate) fn new(name: impl Into<String>, ring: Vec<Point>, fill: Fill, rank: Rank) -> Self {
        Self {
            name: name.into(),
            ring,
            fill,
            rank,
            centred: false,
            thickness_m: None,
            form: Form::default(),
            outer: None,
        }
    }
}
