//! Guesses from the name of a layer, a material or an object what it is, in the main languages of drawings.

/// The part of a building that a name speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A wall of which no more is said.
    Wall,
    /// A wall between rooms.
    Partition,
    /// A column, a pillar or a post.
    Column,
    /// A door.
    Door,
    /// A window.
    Window,
    /// Doors and windows together.
    Opening,
    /// A floor or a roof.
    Slab,
    /// A ceiling.
    Ceiling,
    /// Tables, chairs and cupboards.
    Furniture,
    /// What a plan shows but does not cut through: text, dimensions, foundations, and what is to be pulled down.
    Remark,
    /// The air in a room or in an opening, which a building model holds as a solid.
    Void,
}

/// Each list is of whole words, in which a `*` stands for any beginning or ending. The first list that has a word of a
/// name wins.
const ELEMENTS: [(Element, &str); 10] = [
    (
        Element::Remark,
        "anno* text texts texte texto* txt dim dims dimension* note notes iden tag tags label* title* grid* axis axes \
         defpoints demo demol* abbruch abriss stem footer footing* found* fndn head header* abov* ovhd elev elevation* \
         sect section* lite light* bemass* bemaß* cota cotas cote cotes eixo* achse* *标注* *轴线* размер* оси",
    ),
    (
        Element::Door,
        "door* tuer* tür* tur turen *tür *türen porta portas porte portes puerta* deur* drzwi dörr* двер* *门* *門* 문 \
         ifcdoor",
    ),
    (
        Element::Window,
        "window* win wins glaz* curtain *fenster* fenetre* fenêtre* janela* ventana* finestr* raam ramen okn* fönster \
         окн* окон *窗* *窓* ifcwindow",
    ),
    (
        Element::Opening,
        "opening* opng esquadria* vao vaos vão vãos carpinter* menuiser* serrament* infissi проем* *建具*",
    ),
    (
        Element::Column,
        "col cols column* colonn* coluna* pillar* post posts pilar* pilastr* stuetze* stütze* poteau* kolom* słup* \
         колонн* *柱* ifccolumn",
    ),
    (
        Element::Partition,
        "partition* prtn innenw* trennw* cloison* divisori* divisóri* tabique* tramezz* binnenw* перегород*",
    ),
    (
        Element::Wall,
        "wall* *wall *walls *wand *wanden *waende *wände mauer* mur murs muro* muri *muur *muren pared* paret* \
         alvenaria* ścian* scian* *vägg* duvar* стен* *墙* *牆* *壁* *벽* ifcwall*",
    ),
    (Element::Ceiling, "ceiling* clng teto tecto techo plafond* soffitto covering ifccovering"),
    (
        Element::Slab,
        "floor* flor slab* ground roof* stair* strs *boden decke* dach piso* laje* suelo* sol dalle* paviment* ifcslab \
         ifcroof",
    ),
    (
        Element::Furniture,
        "furn* table* desk* chair* shelf shelv* cabinet* cupboard* wardrobe* bed beds sofa* case casework moebel möbel \
         mobili* mueble* meuble* мебел* *家具* ifcfurn*",
    ),
];

/// The built-in wall type for each substance.
const SUBSTANCES: [(&str, &str); 6] = [
    ("concrete_wall", "concrete* conc *beton béton betão betao concreto hormig* calcestruzzo cement* stone marble"),
    ("sheet_metal", "metal* steel* alumin* iron stahl* acier aço acero"),
    ("single_glazing", "glass* glas verre vidro* vidrio* vetro"),
    ("brick_wall", "brick* masonry ziegel* mauerwerk brique* tijolo* ladrillo* matton*"),
    ("stud_partition", "plaster* gyp* drywall* stud studs gips* trockenbau* placo* pladur gesso"),
    ("chipboard_panel", "wood* timber chipboard plywood oak pine holz* bois madeira madera legno"),
];

const INSIDE: &str = "int intr interior* inner internal* innen* interieur* intérieur* interna* interno*";

/// A layer's name without that of the file from which it was bound, as in `house$0$A-WALL` or `house|A-WALL`.
pub fn own_part(name: &str) -> &str {
    let own = name.rsplit_once("$0$").or(name.rsplit_once('|')).map(|(_, own)| own);
    own.filter(|own| !own.is_empty()).unwrap_or(name)
}

/// The words of a name in lower case. `A-WALL-Ext`, `wall_ext.001` and `WallExt` all end in `wall` and `ext`.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_lower) = (String::new(), false);
    for letter in own_part(name).chars() {
        if follows_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        follows_lower = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn mentions(words: &[String], list: &str) -> bool {
    list.split_whitespace().any(|entry| {
        let stem = entry.trim_matches('*');
        words.iter().any(|word| match (entry.starts_with('*'), entry.ends_with('*')) {
            (true, true) => word.contains(stem),
            (true, false) => word.ends_with(stem),
            (false, true) => word.starts_with(stem),
            (false, false) => word == stem,
        })
    })
}

/// The part of a building that a name speaks of, if any.
pub fn element(name: &str) -> Option<Element> {
    if ["ifcspace", "ifcopening"].iter().any(|kind| name.to_lowercase().starts_with(kind)) {
        return Some(Element::Void);
    }
    let words = words(name);
    let mut found = ELEMENTS.iter().filter(|(_, list)| mentions(&words, list)).map(|&(element, _)| element);
    Some(match (found.next()?, found.next()) {
        (Element::Door, Some(Element::Window)) => Element::Opening,
        (Element::Wall, _) if mentions(&words, INSIDE) => Element::Partition,
        (first, _) => first,
    })
}

/// The plain wall of the substance that a name speaks of, if any.
pub fn substance(name: &str) -> Option<&'static str> {
    let words = words(name);
    SUBSTANCES.iter().find(|(_, list)| mentions(&words, list)).map(|&(wall_type, _)| wall_type)
}

/// The built-in wall type that a name suggests, by what it says the thing is and is made of.
pub fn wall_type(name: &str) -> Option<&'static str> {
    wall_type_of(element(name), substance(name))
}

/// The built-in wall type for a part of a building of some [`substance`].
pub fn wall_type_of(element: Option<Element>, substance: Option<&'static str>) -> Option<&'static str> {
    Some(match (element, substance) {
        (Some(Element::Window), _) => "double_glazing",
        (Some(Element::Door), None | Some("chipboard_panel")) => "wooden_door",
        (Some(Element::Slab | Element::Ceiling), None | Some("concrete_wall" | "brick_wall" | "stud_partition")) => {
            "concrete_slab"
        }
        (Some(Element::Slab), Some("chipboard_panel")) => "timber_floor",
        (Some(Element::Partition), Some("brick_wall")) => "brick_partition",
        (_, Some(wall_type)) => wall_type,
        (Some(Element::Wall), None) => "brick_wall",
        (Some(Element::Partition), None) => "stud_partition",
        (Some(Element::Column), None) => "concrete_wall",
        (Some(Element::Furniture), None) => "chipboard_panel",
        (Some(Element::Opening | Element::Remark | Element::Void) | None, None) => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_word_by_word() {
        for (name, expected, made_of) in [
            ("site-plan$0$A-WALL", Some(Element::Wall), Some("brick_wall")),
            ("walls|A-FURN", Some(Element::Furniture), Some("chipboard_panel")),
            ("A-WALL-INTR", Some(Element::Partition), Some("stud_partition")),
            ("S-STEM-WALL", Some(Element::Remark), None),
            ("A-DOOR-IDEN", Some(Element::Remark), None),
            ("Doors & Windows", Some(Element::Opening), None),
            ("Außenwand_Stahlbeton", Some(Element::Wall), Some("concrete_wall")),
            ("SteelDoor.001", Some(Element::Door), Some("sheet_metal")),
            ("IfcWallStandardCase", Some(Element::Wall), Some("brick_wall")),
            ("JANELAS", Some(Element::Window), Some("double_glazing")),
            ("A-ELEV-WALL", Some(Element::Remark), None),
            ("Несущие стены", Some(Element::Wall), Some("brick_wall")),
            ("门窗", Some(Element::Opening), None),
            ("wall_texture", Some(Element::Wall), Some("brick_wall")),
            ("IfcSlab 2O2Fr$t4X7Zf8NOew3FK4F", Some(Element::Slab), Some("concrete_slab")),
            ("IfcSpace/Bed room", Some(Element::Void), None),
            ("OUTDOOR", None, None),
        ] {
            assert_eq!((element(name), wall_type(name)), (expected, made_of), "{name}");
        }
    }
}
