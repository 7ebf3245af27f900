//! `[materials.NAME]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::value::Scalar;

/// A wall type: one layer, a list of `layers`, a `perfect_conductor`, or `like` a built-in type.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Material {
    /// A substance of ITU-R P.2040.
    #[schemars(schema_with = "super::choices::itu")]
    #[serde(default)]
    pub(crate) itu: Option<String>,
    /// The real relative permittivity. Beside `itu` it replaces the value at 1 GHz.
    pub(crate) permittivity: Option<f64>,
    /// The conductivity in S/m. Beside `itu` it replaces the value at 1 GHz.
    pub(crate) conductivity: Option<f64>,
    /// The power of the frequency in GHz that the permittivity follows.
    pub(crate) permittivity_exponent: Option<f64>,
    /// The power of the frequency in GHz that the conductivity follows.
    pub(crate) conductivity_exponent: Option<f64>,
    /// The thickness in metres.
    pub(crate) thickness: Option<f64>,
    /// The layers, from the side from which a surface's vertices run counter-clockwise.
    pub(crate) layers: Option<Vec<Layer>>,
    /// Whether it reflects everything.
    pub(crate) perfect_conductor: Option<bool>,
    /// The built-in wall type whose layers it has.
    #[schemars(schema_with = "super::choices::built_in")]
    #[serde(default)]
    pub(crate) like: Option<String>,
    /// Whether the first layer is on top in every floor, ceiling and roof. Without it, only for a "steel_deck".
    pub(crate) faces_up: Option<bool>,
    /// The clutter on both its sides, in place of the room's and the scenario's.
    #[serde(default)]
    #[schemars(schema_with = "super::choices::clutter")]
    pub(crate) clutter: Option<Scalar>,
    /// The scattering coefficient S, from 0 (smooth, the default) to 1. S² of the reflected power is diffuse.
    pub(crate) scattering: Option<f64>,
    /// "lambertian" (the default), or the exponent of a lobe about the specular direction, from 1 to 100.
    pub(crate) scattering_lobe: Option<Scalar>,
}

/// One layer of a wall.
#[derive(Default, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Layer {
    /// A substance of ITU-R P.2040.
    #[schemars(schema_with = "super::choices::itu")]
    #[serde(default)]
    pub(crate) itu: Option<String>,
    /// The real relative permittivity. Beside `itu` it replaces the value at 1 GHz.
    pub(crate) permittivity: Option<f64>,
    /// The conductivity in S/m. Beside `itu` it replaces the value at 1 GHz.
    pub(crate) conductivity: Option<f64>,
    /// The power of the frequency in GHz that the permittivity follows.
    pub(crate) permittivity_exponent: Option<f64>,
    /// The power of the frequency in GHz that the conductivity follows.
    pub(crate) conductivity_exponent: Option<f64>,
    /// The thickness in metres.
    pub(crate) thickness: Option<f64>,
}

impl Material {
    /// The layer that the table itself describes, if it has any of a layer's keys.
    pub(crate) fn own_layer(&self) -> Option<Layer> {
        let Self { permittivity, conductivity, permittivity_exponent, conductivity_exponent, thickness, .. } = *self;
        let itu = self.itu.clone();
        Some(Layer { itu, permittivity, conductivity, permittivity_exponent, conductivity_exponent, thickness })
            .filter(|layer| *layer != Layer::default())
    }
}
