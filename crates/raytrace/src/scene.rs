//! Surfaces and their materials, validated.

use std::sync::{Arc, OnceLock};

use crate::{Clutter, Material, Point, PolygonFault, Surface, Vector, sheets::Sheets, stacks::StackIndex};

/// A surface is in the zone that lies this far from its face.
const BESIDE_M: f64 = 0.01;

/// Why surfaces and materials do not make a [`Scene`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The surface of this name is not a flat simple polygon.
    #[error("surface `{0}`: {1}")]
    Polygon(String, PolygonFault),
    /// The surface of this name has a material index that the scene lacks.
    #[error("surface `{0}` has a material that is not in the scene")]
    UnknownMaterial(String),
    /// The material of this name is not physical.
    #[error(
        "material `{0}` needs a permittivity of 1 or more, a conductivity and thickness of 0 or more, \
         and a scattering coefficient and a share of clutter from 0 to 1"
    )]
    Material(String),
    /// A share of clutter is not from 0 to 1.
    #[error("a share of clutter must be from 0 to 1")]
    Clutter,
    /// The new materials would change which paths exist.
    #[error("the new materials differ in number, or in which of them are opaque; build and trace a new scene")]
    PathsWouldChange,
    /// The surface of this name is drawn at an impossible thickness.
    #[error("surface `{0}` needs a thickness of 0 or more")]
    Thickness(String),
}

/// Everything that a wave can meet. Where coplanar surfaces overlap, the smallest one counts, so a
/// door can be laid over its wall.
#[derive(Clone, Debug)]
pub struct Scene {
    surfaces: Arc<[Surface]>,
    materials: Vec<Material>,
    stack_index: Arc<StackIndex>,
    stacks: Vec<Material>,
    clutter: Clutter,
    sheets: Arc<OnceLock<Sheets>>,
}

impl Scene {
    /// Validates the surfaces and the materials that they index.
    pub fn new(surfaces: Vec<Surface>, materials: Vec<Material>) -> Result<Self, SceneError> {
        validate_materials(&materials)?;
        for surface in &surfaces {
            surface.validate().map_err(|fault| SceneError::Polygon(surface.name.clone(), fault))?;
            if surface.material >= materials.len() {
                return Err(SceneError::UnknownMaterial(surface.name.clone()));
            }
            if surface.thickness_m.is_some_and(|thickness_m| !(0.0..f64::INFINITY).contains(&thickness_m)) {
                return Err(SceneError::Thickness(surface.name.clone()));
            }
        }
        let stack_index = Arc::new(StackIndex::new(&surfaces, &materials));
        let stacks = stack_index.stacks(&materials);
        let (clutter, sheets) = Default::default();
        Ok(Self { surfaces: surfaces.into(), materials, stack_index, stacks, clutter, sheets })
    }

    /// The same geometry in other materials. Paths traced in `self` hold in the result.
    pub fn with_materials(&self, materials: Vec<Material>) -> Result<Self, SceneError> {
        validate_materials(&materials)?;
        if !materials.iter().map(Material::is_opaque).eq(self.materials.iter().map(Material::is_opaque)) {
            return Err(SceneError::PathsWouldChange);
        }
        Ok(Self { stacks: self.stack_index.stacks(&materials), materials, ..self.clone() })
    }

    /// The same scene with this clutter. Paths traced in `self` hold in the result.
    pub fn with_clutter(self, clutter: Clutter) -> Result<Self, SceneError> {
        let is_physical = clutter.shares().all(|share| (0.0..=1.0).contains(&share));
        if is_physical { Ok(Self { clutter, ..self }) } else { Err(SceneError::Clutter) }
    }

    /// What covers the surfaces.
    pub fn clutter(&self) -> &Clutter {
        &self.clutter
    }

    /// Whether any surface is rough, cluttered or detail, so that it sends out power that only rays carry.
    pub fn scatters(&self) -> bool {
        let anywhere = self.clutter.shares().fold(0.0, f64::max);
        let scatters = |material: &Material| material.scattering > 0.0 || material.clutter.unwrap_or(anywhere) > 0.0;
        self.surfaces.iter().any(|surface| surface.is_detail || scatters(&self.materials[surface.material]))
    }

    /// The zones of clutter before and behind a point of a surface.
    #[inline]
    pub(crate) fn zones_beside(&self, surface: &Surface, point: &Point) -> [u32; 2] {
        if self.clutter.zones.is_empty() {
            return [0; 2];
        }
        let thickness_m = || surface.thickness_m.unwrap_or_else(|| self.materials[surface.material].thickness_m());
        let half_m = if surface.centred || surface.is_solid { thickness_m() / 2.0 } else { 0.0 };
        // A point of the outline may lie on the border of two zones.
        let middle = surface.vertices.iter().map(|vertex| vertex - point).sum::<crate::Vector>();
        let inside = point + middle.try_normalize(1e-9).unwrap_or_default() * 1e-4;
        let normal = surface.normal();
        let core = if surface.is_solid { inside - normal * half_m } else { inside };
        self.clutter.zones_beside(&core, &(normal * (half_m + BESIDE_M)))
    }

    /// The share of clutter before and behind a point of a surface.
    #[inline]
    pub(crate) fn clutter_on(&self, surface: &Surface, point: &Point) -> [f64; 2] {
        let of_zone = |zone: u32| self.clutter.shares().nth(zone as usize).unwrap_or(0.0);
        let own = self.materials[surface.material].clutter;
        own.map_or_else(|| self.zones_beside(surface, point).map(of_zone), |share| [share; 2])
    }

    /// The surfaces, in the order given.
    pub fn surfaces(&self) -> &[Surface] {
        &self.surfaces
    }

    /// The materials, in the order given.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// The materials, and then a copy of one for each other thickness at which it is drawn.
    pub fn stacks(&self) -> &[Material] {
        &self.stacks
    }

    /// The index in [`Self::stacks`] of what the surface with this index is made of.
    pub fn stack_of(&self, surface: usize) -> usize {
        self.stack_index.of_surface[surface] as usize
    }

    pub(crate) fn stack_index(&self) -> &Arc<StackIndex> {
        &self.stack_index
    }

    /// How many convex mirrors start beams, once coplanar surfaces are joined. The cost of exact paths grows with it.
    pub fn mirror_count(&self) -> usize {
        self.sheets().panels.iter().filter(|panel| panel.mirrors_on.contains(&true)).count()
    }

    /// How far it is along a unit direction to the first surface. It serves a benchmark, and may change in any release.
    #[doc(hidden)]
    pub fn sight_m(&self, origin: Point, direction: Vector) -> f64 {
        self.sheets().first_hit(&origin, &direction, None).map_or(f64::INFINITY, |hit| hit.distance_m)
    }

    /// The geometry made ready for searches, on first use.
    pub(crate) fn sheets(&self) -> &Sheets {
        self.sheets.get_or_init(|| Sheets::new(&self.surfaces, &self.materials))
    }
}

fn validate_materials(materials: &[Material]) -> Result<(), SceneError> {
    let is_physical = |material: &Material| {
        [material.scattering, material.clutter.unwrap_or(0.0)].iter().all(|share| (0.0..=1.0).contains(share))
            && material.layers.iter().all(|layer| {
                let medium = layer.medium;
                (1.0..f64::INFINITY).contains(&medium.permittivity)
                    && [medium.conductivity_s_m, layer.thickness_m].iter().all(|x| (0.0..f64::INFINITY).contains(x))
                    && (medium.permittivity_exponent + medium.conductivity_exponent).is_finite()
            })
    };
    match materials.iter().find(|material| !is_physical(material)) {
        Some(material) => Err(SceneError::Material(material.name.clone())),
        None => Ok(()),
    }
}
