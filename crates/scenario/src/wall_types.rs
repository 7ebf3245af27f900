//! The built-in wall types, so that a first room needs no `[materials]`.

use channel::Band;
use raytrace::{Itu, Layer, Material, Medium};

use self::Ply::{Sheet, Slab};

/// A common construction, made of the substances of ITU-R P.2040 and of conducting sheets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WallType {
    name: &'static str,
    plies: &'static [Ply],
    faces_up: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ply {
    /// A substance, and millimetres of it.
    Slab(&'static str, f64),
    /// Stands for metal that lets a little through. The conductivity is that at 1 GHz, and follows a power of frequency.
    Sheet { conductivity_s_m: f64, exponent: f64, thickness_m: f64 },
}

const fn wall(name: &'static str, plies: &'static [Ply]) -> WallType {
    WallType { name, plies, faces_up: false }
}

const AIR: &str = "vacuum";
const BOARD: &str = "plasterboard";

// Each sheet is sized to a published loss, which docs/materials.md cites.
/// 3GPP TR 38.901: 23 + 0.3 f dB, with f in GHz.
const COATING: Ply = Sheet { conductivity_s_m: 850.0, exponent: 0.0, thickness_m: 1e-4 };
/// Arnold, Murray and Cox: 26 dB between floors at 815 MHz, with all that leaks round the steel.
const DECK: Ply = Sheet { conductivity_s_m: 1000.0, exponent: 0.0, thickness_m: 1e-4 };
/// NISTIR 6055: 2 dB more than plain concrete at 2.4 GHz. The admittance of a grid of bars falls as 1 / f.
const REBAR: Ply = Sheet { conductivity_s_m: 50.0, exponent: -1.0, thickness_m: 1e-4 };
/// ComReg: 55 dB through a board of polyisocyanurate.
const FOIL: Ply = Sheet { conductivity_s_m: 3.5e5, exponent: 0.0, thickness_m: 1e-5 };

impl WallType {
    /// Every built-in type. Each reads the same from both sides, but for the coated glazing and the steel deck.
    pub const ALL: &'static [WallType] = &[
        wall("stud_partition", &[Slab(BOARD, 12.5), Slab(AIR, 75.0), Slab(BOARD, 12.5)]),
        wall("double_stud_partition", &[Slab(BOARD, 25.0), Slab(AIR, 100.0), Slab(BOARD, 25.0)]),
        wall("brick_partition", &[Slab("brick", 115.0)]),
        wall("brick_wall", &[Slab("brick", 240.0)]),
        wall("cavity_wall", &[Slab("brick", 100.0), Slab(AIR, 75.0), Slab("brick", 100.0)]),
        wall("concrete_wall", &[Slab("concrete", 200.0)]),
        wall("concrete_slab", &[Slab("concrete", 200.0)]),
        wall("timber_floor", &[Slab("wood", 20.0), Slab(AIR, 200.0), Slab("wood", 20.0)]),
        wall("suspended_ceiling", &[Slab("ceiling_board", 15.0)]),
        wall("single_glazing", &[Slab("glass", 6.0)]),
        wall("double_glazing", &[Slab("glass", 4.0), Slab(AIR, 16.0), Slab("glass", 4.0)]),
        wall(
            "triple_glazing",
            &[Slab("glass", 4.0), Slab(AIR, 12.0), Slab("glass", 4.0), Slab(AIR, 12.0), Slab("glass", 4.0)],
        ),
        wall("wooden_door", &[Slab("wood", 40.0)]),
        wall("chipboard_panel", &[Slab("chipboard", 25.0)]),
        wall("sheet_metal", &[Slab("metal", 2.0)]),
        wall("coated_glazing", &[Slab("glass", 4.0), COATING, Slab(AIR, 16.0), Slab("glass", 4.0)]),
        WallType { faces_up: true, ..wall("steel_deck", &[Slab("concrete", 100.0), DECK]) },
        wall("reinforced_concrete", &[Slab("concrete", 100.0), REBAR, Slab("concrete", 100.0)]),
        wall("foil_backed_insulation", &[Slab(BOARD, 12.5), FOIL, Slab(BOARD, 12.5)]),
    ];

    /// The type of this name, such as `"stud_partition"`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|wall| wall.name == name)
    }

    /// The name that scenarios use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The substance and the thickness in metres of each layer that ITU-R P.2040 describes, which a conducting sheet
    /// is not.
    pub fn layers(&self) -> impl Iterator<Item = (Itu, f64)> + use<> {
        self.plies.iter().filter_map(|ply| match *ply {
            Slab(name, mm) => Some((Itu::named(name)?, mm / 1e3)),
            Sheet { .. } => None,
        })
    }

    /// Every layer, as the inline table that stands for it in a scenario's `layers`.
    pub(crate) fn layers_as_toml(&self) -> impl Iterator<Item = String> + use<> {
        self.plies.iter().map(|ply| match *ply {
            Slab(name, mm) => format!("{{ itu = \"{name}\", thickness = {} }}", mm / 1e3),
            Sheet { conductivity_s_m, exponent, thickness_m } => format!(
                "{{ permittivity = 1, conductivity = {conductivity_s_m}, conductivity_exponent = {exponent}, \
                 thickness = {thickness_m} }}"
            ),
        })
    }

    /// Whether the first layer is on top, in a ceiling as in a floor.
    pub fn faces_up(&self) -> bool {
        self.faces_up
    }

    /// The wall as the tracer takes it, up to 100 GHz.
    pub fn material(&self) -> Material {
        self.material_for(Band::default())
    }

    /// The wall as the tracer takes it, with each substance's values for a band.
    pub fn material_for(&self, band: Band) -> Material {
        let layers = self.plies.iter().filter_map(|ply| match *ply {
            Slab(name, mm) => Some(Layer { medium: Itu::named(name)?.for_band(band).medium(), thickness_m: mm / 1e3 }),
            Sheet { conductivity_s_m, exponent, thickness_m } => {
                let medium = Medium { conductivity_exponent: exponent, ..Medium::constant(1.0, conductivity_s_m) };
                Some(Layer { medium, thickness_m })
            }
        });
        Material::layered(self.name, layers.collect())
    }
}

#[cfg(test)]
mod tests {
    use channel::{Complex64, Frequency, power_to_db};
    use raytrace::{Antenna, Limits, Pattern, Point, Scene, Side, Surface, Synthesizer, Tracer, Vector};

    use super::*;

    fn material(name: &str) -> Material {
        WallType::named(name).unwrap().material()
    }

    fn loss_db(name: &str, ghz: f64) -> f64 {
        let head_on = material(name).coefficients(Frequency::from_hz(ghz * 1e9), 1.0, Side::Front);
        -power_to_db(head_on.transmission[0].norm_sqr())
    }

    #[test]
    fn every_type_has_all_its_layers_and_only_two_are_not_symmetric() {
        for wall in WallType::ALL {
            assert_eq!(wall.material().layers.len(), wall.plies.len(), "{}", wall.name);
            let is_symmetric = wall.plies.iter().eq(wall.plies.iter().rev());
            assert_eq!(is_symmetric, !["coated_glazing", "steel_deck"].contains(&wall.name), "{}", wall.name);
        }
    }

    #[test]
    fn coated_glazing_follows_the_infrared_reflecting_glass_of_3gpp() {
        for ghz in (5..=60).map(|tenths| f64::from(tenths) / 10.0) {
            let error_db = loss_db("coated_glazing", ghz) - (23.0 + 0.3 * ghz);
            assert!(error_db.abs() < 4.0, "{error_db} dB at {ghz} GHz");
        }
    }

    #[test]
    fn coated_glazing_reflects_most_power_and_alike_on_either_side() {
        let glazing = material("coated_glazing");
        for frequency in Band::default().frequencies() {
            let [front, back] = [Side::Front, Side::Back]
                .map(|side| glazing.coefficients(frequency, 1.0, side).reflection[0].norm_sqr());
            assert!(front.min(back) > 0.5 && power_to_db(front / back).abs() < 1.0, "{front} and {back}");
        }
    }

    #[test]
    fn a_steel_deck_isolates_floors_as_arnold_measured() {
        assert!((loss_db("steel_deck", 0.815) - 26.0).abs() < 0.5);
    }

    #[test]
    fn reinforcement_adds_what_nist_measured() {
        let added_db = |ghz| loss_db("reinforced_concrete", ghz) - loss_db("concrete_wall", ghz);
        assert!((0.0..3.0).contains(&added_db(0.9)));
        assert!((added_db(2.4) - 2.0).abs() < 1.0);
        assert!(added_db(5.0) < 1.0);
    }

    #[test]
    fn foil_backed_insulation_loses_what_comreg_measured() {
        for ghz in [0.8, 1.0, 1.4, 1.8] {
            assert!((loss_db("foil_backed_insulation", ghz) - 55.0).abs() < 2.0, "{ghz} GHz");
        }
    }

    #[test]
    fn a_sheet_alone_passes_what_its_resistance_lets_through() {
        const FREE_SPACE_OHM: f64 = 376.730_313;
        let layers = WallType::ALL.iter().flat_map(|wall| wall.material().layers);
        let sheets: Vec<Layer> = layers.filter(|layer| Itu::of(layer.medium).is_none()).collect();
        assert_eq!(sheets.len(), 4);
        for sheet in sheets {
            let found = Material::layered("", vec![sheet]).coefficients(Frequency::from_hz(1e9), 0.6, Side::Front);
            let admittance = FREE_SPACE_OHM * sheet.medium.conductivity_s_m * sheet.thickness_m;
            for (found, obliquity) in found.transmission.iter().zip([1.0 / 0.6, 0.6]) {
                assert!((found.norm() * (1.0 + admittance * obliquity / 2.0) - 1.0).abs() < 2e-3, "{sheet:?}");
            }
        }
    }

    #[test]
    fn synthesis_through_every_type_agrees_with_the_slab_formula() {
        let band = Band::new(Frequency::from_hz(4e8), Frequency::from_hz(1e10), 301).unwrap();
        let (from, to) = (Point::new(-2.0, -1.5, 0.0), Point::new(2.0, 1.5, 0.0));
        let antenna = Antenna::new(Pattern::ShortDipole, Vector::z());
        let response = |surfaces, material: &Material| {
            let scene = Scene::new(surfaces, vec![material.clone()]).unwrap();
            let paths = Tracer::new(&scene, Limits::specular(1)).unwrap().trace(from, &[to]).unwrap().remove(0);
            Synthesizer::new(&scene, band).response(&paths, &antenna, &antenna)
        };
        for material in WallType::ALL.iter().map(WallType::material).filter(|material| !material.is_opaque()) {
            let corners = [[-9.0, -9.0], [9.0, -9.0], [9.0, 9.0], [-9.0, 9.0]].map(|[y, z]| Point::new(0.0, y, z));
            let through = response(vec![Surface::new("", 0, corners.to_vec())], &material);
            let expected: Vec<Complex64> = (response(Vec::new(), &material).samples())
                .map(|(frequency, free)| free * material.coefficients(frequency, 0.8, Side::Back).transmission[0])
                .collect();
            let error: f64 = through.values().iter().zip(&expected).map(|(a, b)| (a - b).norm_sqr()).sum();
            let error_db = power_to_db(error / expected.iter().map(Complex64::norm_sqr).sum::<f64>());
            assert!(error_db < -80.0, "{}: {error_db:.1} dB", material.name);
        }
    }
}
