//! Validates the scenario's materials, and adds the built-in ones as they are named.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    ops::RangeInclusive,
};

use channel::Band;
use import::mesh::RadioMaterial;
use raytrace::{Itu, Layer, Lobe, Material, Medium, Surface};

use crate::{
    context::Context,
    limits::MAX_LAYERS,
    source::Key,
    typed::{self, Scalar},
    wall_types::WallType,
};

pub(crate) const PERMITTIVITY: RangeInclusive<f64> = 1.0..=10_000.0;
pub(crate) const CONDUCTIVITY_S_M: RangeInclusive<f64> = 0.0..=1e9;
pub(crate) const THICKNESS_M: RangeInclusive<f64> = 0.0..=100.0;
const EXPONENT: RangeInclusive<f64> = -4.0..=4.0;

/// By what factor of frequency the recommendation's values are extrapolated at most.
const MAX_EXTRAPOLATION: f64 = 10.0;

/// No plasterboard is made thicker.
const THICKEST_BOARD_M: f64 = 0.03;

/// A surface whose normal rises or falls by less than this is upright, and has no top.
const UPRIGHT: f64 = 0.01;

/// The materials that surfaces can name.
pub(crate) struct Palette {
    materials: Vec<Material>,
    indices: HashMap<String, usize>,
    /// How many of the materials, from the first on, the scenario itself defines.
    own: usize,
    band: Option<Band>,
    /// Each substance that is used outside its range, with the index of its material.
    extrapolated: Vec<(usize, Itu)>,
    /// The materials whose first layer is on top.
    facing_up: HashSet<usize>,
    /// What files have described: each name and description, with the index of its material.
    adopted: Vec<(String, RadioMaterial, usize)>,
}

impl Palette {
    /// `band` is `None` if it has been refused.
    pub(crate) fn new(typed: &BTreeMap<String, typed::Material>, band: Option<Band>, cx: &mut Context) -> Self {
        let mut palette = Self {
            materials: Vec::new(),
            indices: HashMap::new(),
            own: typed.len(),
            band,
            extrapolated: Vec::new(),
            facing_up: HashSet::new(),
            adopted: Vec::new(),
        };
        for (name, typed) in typed {
            let key = Key::top("materials").field(name.clone());
            let mut material = Material::layered(name, palette.layers(&key, name, typed, cx).unwrap_or_default());
            material.scattering = cx.within(&key, "scattering", typed.scattering, 0.0..=1.0).unwrap_or(0.0);
            material.clutter = crate::clutter::share(&key, typed.clutter.as_ref(), cx);
            material.lobe = lobe(&key.field("scattering_lobe"), typed.scattering_lobe.as_ref(), cx).unwrap_or_default();
            let index = palette.add(material);
            if typed.faces_up == Some(true) {
                palette.facing_up.insert(index);
            } else if typed.faces_up == Some(false) {
                palette.facing_up.remove(&index);
            }
        }
        palette
    }

    /// The index of the material that `key` names. The scenario's own come before the built-in ones.
    pub(crate) fn index(&mut self, key: &Key, name: &str, cx: &mut Context) -> Option<usize> {
        if let Some(&index) = self.indices.get(name) {
            return Some(index);
        }
        if let Some(wall) = WallType::named(name) {
            let layers = self.built_in(key, wall, cx);
            return Some(self.add(Material::layered(name, layers)));
        }
        if Itu::named(name).is_some() && files::nearest(name, self.materials.iter().map(|own| &own.name)).is_none() {
            let made_of = WallType::ALL.iter().filter(|wall| wall.layers().any(|(itu, _)| itu.name() == name));
            let built_in: String = made_of.map(|wall| format!(", or use `{}`", wall.name())).take(2).collect();
            let remedy = format!("add [materials.{name}] with itu = \"{name}\" and a thickness{built_in}");
            return cx.refuse(key, format!("`{name}` is a substance, and a wall also needs a thickness; {remedy}"));
        }
        let own = self.materials.iter().map(|material| material.name.as_str());
        let built_in = WallType::ALL.iter().map(WallType::name).filter(|name| !self.indices.contains_key(*name));
        cx.unknown(key, "material", name, own.chain(built_in.map(|name| name as &str)))
    }

    /// The index of a material that a mesh's file describes. Two files may give one name to different materials.
    pub(crate) fn adopt(&mut self, key: &Key, name: &str, radio: &RadioMaterial, cx: &mut Context) -> Option<usize> {
        if let Some((.., index)) = self.adopted.iter().find(|(known, as_radio, _)| known == name && as_radio == radio) {
            return Some(*index);
        }
        let layer = typed::Layer {
            itu: radio.itu.map(str::to_owned),
            permittivity: radio.permittivity,
            conductivity: radio.conductivity_s_m,
            permittivity_exponent: None,
            conductivity_exponent: None,
            thickness: Some(radio.thickness_m),
        };
        let layers = vec![self.layer(key, &layer, cx)?];
        let stem = if name.is_empty() { radio.itu.unwrap_or("material") } else { name };
        let mut names = std::iter::once(stem.to_owned()).chain((2..).map(|number| format!("{stem} {number}")));
        let mut material = Material::layered(names.find(|name| !self.knows(name))?, layers);
        material.scattering = cx.within(key, "scattering_coefficient", radio.scattering, 0.0..=1.0).unwrap_or(0.0);
        self.adopted.push((name.to_owned(), radio.clone(), self.materials.len()));
        Some(self.add(material))
    }

    /// Whether the scenario, or the list of wall types, has this name.
    pub(crate) fn defines(&self, name: &str) -> bool {
        self.indices.get(name).is_some_and(|&index| index < self.own) || WallType::named(name).is_some()
    }

    pub(crate) fn band(&self) -> Band {
        self.band.unwrap_or_default()
    }

    pub(crate) fn thickness_m(&self, index: usize) -> f64 {
        self.materials[index].thickness_m()
    }

    pub(crate) fn knows(&self, name: &str) -> bool {
        self.indices.contains_key(name) || WallType::named(name).is_some()
    }

    pub(crate) fn is_opaque(&self, index: usize) -> bool {
        self.materials[index].is_opaque()
    }

    /// The scenario's own materials and the built-in ones that `surfaces` have, which are renumbered to match,
    /// and turned over where their material faces up.
    pub(crate) fn finish(self, surfaces: &mut [Surface], cx: &mut Context) -> Vec<Material> {
        let used: HashSet<usize> = surfaces.iter().map(|surface| surface.material).collect();
        let kept: Vec<usize> = (0..self.materials.len()).filter(|at| *at < self.own || used.contains(at)).collect();
        // The area and the drawn thickness of each material's largest surface.
        let mut largest: HashMap<usize, (f64, Option<f64>)> = HashMap::new();
        for surface in surfaces.iter().filter(|surface| !surface.is_detail) {
            let (entry, area_m2) = (largest.entry(surface.material).or_default(), surface.area_m2());
            *entry = if area_m2 > entry.0 { (area_m2, surface.thickness_m) } else { *entry };
        }
        for surface in surfaces {
            if self.facing_up.contains(&surface.material) && surface.normal().z < -UPRIGHT && !surface.is_solid {
                surface.turn_over();
            }
            surface.material = kept.partition_point(|&index| index < surface.material);
        }

        let mut by_range: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
        for (_, itu) in self.extrapolated.iter().filter(|(material, _)| kept.binary_search(material).is_ok()) {
            by_range.entry(format!("{} to {}", itu.range().start(), itu.range().end())).or_default().insert(itu.name());
        }
        if !by_range.is_empty() {
            let describe = |(range, names)| format!("{}: {range}", Vec::from_iter(names).join(", "));
            let ranges = by_range.into_iter().map(describe).collect::<Vec<_>>().join("; ");
            cx.note(format!("ITU-R P.2040 values are extrapolated beyond their range ({ranges})"));
        }
        for index in kept.iter().filter(|index| used.contains(index)) {
            note_solid_plasterboard(&self.materials[*index], largest.get(index).and_then(|(_, drawn_m)| *drawn_m), cx);
        }
        kept.into_iter().map(|index| self.materials[index].clone()).collect()
    }

    fn add(&mut self, material: Material) -> usize {
        self.indices.insert(material.name.clone(), self.materials.len());
        self.materials.push(material);
        self.materials.len() - 1
    }

    fn layers(&mut self, key: &Key, name: &str, typed: &typed::Material, cx: &mut Context) -> Option<Vec<Layer>> {
        const WAYS: &str = "`itu` or `permittivity` with `thickness`; `layers`; `like`; or `perfect_conductor = true`";
        match (typed.own_layer(), &typed.layers, &typed.like, typed.perfect_conductor == Some(true)) {
            (Some(layer), None, None, false) => Some(vec![self.layer(key, &layer, cx)?]),
            (None, Some(layers), None, false) if !(1..=MAX_LAYERS).contains(&layers.len()) => {
                cx.refuse(&key.field("layers"), format!("give from 1 to {MAX_LAYERS} `layers`"))
            }
            (None, Some(layers), None, false) => {
                Some(key.field("layers").items(layers).filter_map(|(key, layer)| self.layer(&key, layer, cx)).collect())
            }
            (None, None, Some(like), false) => match WallType::named(like) {
                Some(wall) => Some(self.built_in(key, wall, cx)),
                None => cx.unknown(&key.field("like"), "wall type", like, WallType::ALL.iter().map(WallType::name)),
            },
            (None, None, None, true) => Some(Vec::new()),
            (None, None, None, false) => match WallType::named(name) {
                Some(wall) => Some(self.built_in(key, wall, cx)),
                None => cx.refuse(key, format!("say what `{name}` is made of, by one of: {WAYS}")),
            },
            _ => cx.refuse(key, format!("`{name}` is described in two ways; keep one of: {WAYS}")),
        }
    }

    fn built_in(&mut self, key: &Key, wall: WallType, cx: &mut Context) -> Vec<Layer> {
        let band = self.band.unwrap_or_default();
        wall.layers().for_each(|(itu, _)| self.check_range(key, itu.for_band(band), cx));
        if wall.faces_up() {
            self.facing_up.insert(self.materials.len());
        }
        wall.material_for(band).layers
    }

    fn layer(&mut self, key: &Key, typed: &typed::Layer, cx: &mut Context) -> Option<Layer> {
        if let Some(thickness) =
            typed.thickness.filter(|thickness| thickness.is_finite() && thickness > THICKNESS_M.end())
        {
            let (metres, limit) = (thickness / 1e3, THICKNESS_M.end());
            let message =
                format!("`thickness` is over the limit of {limit} m; if it is in millimetres, write {metres}");
            cx.mistake(&key.field("thickness"), message);
        }
        let thickness_m = cx.within(key, "thickness", typed.thickness, THICKNESS_M);
        let mut medium = match &typed.itu {
            Some(name) => {
                let key = key.field("itu");
                let itu =
                    Itu::named(name).or_else(|| cx.unknown(&key, "substance", name, Itu::ALL.iter().map(Itu::name)))?;
                let itu = itu.for_band(self.band.unwrap_or_default());
                if typed.permittivity.is_none() || typed.conductivity.is_none() {
                    self.check_range(&key, itu, cx);
                }
                itu.medium()
            }
            None if typed.permittivity.is_some() => Medium::constant(1.0, 0.0),
            None => return cx.refuse(key, "this has no substance; add `itu`, or `permittivity` and `conductivity`"),
        };
        for (field, given, value, range) in [
            ("permittivity", typed.permittivity, &mut medium.permittivity, PERMITTIVITY),
            ("conductivity", typed.conductivity, &mut medium.conductivity_s_m, CONDUCTIVITY_S_M),
            ("permittivity_exponent", typed.permittivity_exponent, &mut medium.permittivity_exponent, EXPONENT),
            ("conductivity_exponent", typed.conductivity_exponent, &mut medium.conductivity_exponent, EXPONENT),
        ] {
            *value = cx.within(key, field, given, range).unwrap_or(*value);
        }
        if typed.thickness.is_none() {
            return cx.refuse(key, "the key `thickness` is missing here; add it, in metres");
        }
        Some(Layer { medium, thickness_m: thickness_m? })
    }

    fn check_range(&mut self, key: &Key, itu: Itu, cx: &mut Context) {
        let Some(band) = self.band else { return };
        let (low, high) = itu.range().into_inner();
        let factor = itu.extrapolation(band);
        // Metal reflects everything at any frequency, and the grounds' formulas fail just outside their range.
        if factor <= 1.0 || itu.name() == "metal" {
            return;
        }
        if itu.name().ends_with("_ground") || factor > MAX_EXTRAPOLATION {
            let (name, start, stop) = (itu.name(), band.start(), band.stop());
            let cause = format!("ITU-R P.2040 gives {name} from {low} to {high}, and the band is {start} to {stop}");
            cx.mistake(key, format!("{cause}; give the material its own `permittivity` and `conductivity`"));
        } else {
            self.extrapolated.push((self.materials.len(), itu));
        }
    }
}

/// Whether it is one layer of plasterboard, thicker than any board.
pub(crate) fn is_solid_plasterboard(material: &Material) -> bool {
    let [Layer { medium, thickness_m }] = material.layers[..] else { return false };
    thickness_m > THICKEST_BOARD_M && Itu::of(medium).is_some_and(|itu| itu.name() == "plasterboard")
}

fn note_solid_plasterboard(material: &Material, drawn_m: Option<f64>, cx: &mut Context) {
    let mut material = material.clone();
    material.layers.iter_mut().for_each(|layer| layer.thickness_m = drawn_m.unwrap_or(layer.thickness_m));
    if is_solid_plasterboard(&material) {
        cx.note(format!(
            "`{}` is {:.0} mm of solid plasterboard, thicker than any board; if it is hollow, describe it by \
             like = \"stud_partition\", or by `layers` with \"vacuum\" between the boards",
            material.name,
            material.thickness_m() * 1e3
        ));
    }
}

fn lobe(key: &Key, typed: Option<&Scalar>, cx: &mut Context) -> Option<Lobe> {
    match typed? {
        Scalar::Text(word) if word.eq_ignore_ascii_case("lambertian") => Some(Lobe::Lambertian),
        &Scalar::Number(power) if (1.0..=100.0).contains(&power) && power.fract() == 0.0 => {
            Some(Lobe::Directive(power as u32))
        }
        _ => cx.refuse(key, "`scattering_lobe` is \"lambertian\", or a whole number from 1 (broad) to 100 (narrow)"),
    }
}
