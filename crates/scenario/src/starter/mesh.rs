//! A first `[[meshes]]` table for a mesh or a scene.

use std::{collections::BTreeMap, fmt::Write, path::Path};

use import::{
    mesh::{self, Axes, Label, Mesh},
    names::{self, Element},
};

use super::{
    axes::Shape,
    text::{key, moved, offset_m},
};
use crate::wall_types::WallType;

/// What a face is taken for if nothing speaks for anything else.
const USUAL: &str = "brick_wall";

/// The keys that follow `file`.
pub(super) fn keys(path: &Path) -> Result<String, String> {
    let mesh = mesh::load(path)?;
    let shape = Shape::of(&mesh);
    // Sionna knows no other axes, so a scene that works there has them. Exporters of glTF are less strict.
    let (up, (unit, metres)) = match mesh.axes {
        Some(Axes::ZUp) => (2, ("m", 1.0)),
        axes => {
            let up = shape.up(axes.is_some());
            (up, shape.unit(up, axes.is_some()))
        }
    };
    let (low, high) = mesh.extent();
    let [low_m, high_m] = [low, high].map(|corner| {
        let [x, y, z] = (corner * metres).into();
        [[-z, y, x], [x, -z, y], [x, y, z]][up]
    });
    let [east_m, north_m, height_m] = [0, 1, 2].map(|axis| (high_m[axis] - low_m[axis]).abs());
    let place = moved(offset_m([0, 1, 2].map(|axis| low_m[axis].min(high_m[axis]))));
    Ok(format!(
        "# With these it is {east_m:.1} by {north_m:.1} m, and {height_m:.1} m high.\n\
         units = \"{unit}\"\nup = \"{}\"\n{place}{}",
        ["x", "y", "z"][up],
        materials(&mesh, &shape.are_level(mesh.labels().len(), up)),
    ))
}

/// A guess, and whether a name speaks for it.
type Choice = (&'static str, bool);

fn materials(mesh: &Mesh, are_level: &[bool]) -> String {
    let (labels, areas) = (mesh.labels(), mesh.areas_m2());
    let (mut stated, mut by_material) = (BTreeMap::new(), BTreeMap::<&str, Vec<usize>>::new());
    for (at, label) in labels.iter().enumerate() {
        match &label.radio {
            Some(radio) => _ = stated.insert(&label.material, radio),
            None => by_material.entry(&label.material).or_default().push(at),
        }
    }
    // A material's name comes before an object's, so objects are mapped only where their material is not. Each name
    // takes the guess for its largest part.
    let choice = |at: usize| guess(labels[at], are_level[at]);
    let mut mapped: BTreeMap<&str, usize> = BTreeMap::new();
    for (material, parts) in by_material {
        let is_alike = parts.iter().all(|&at| choice(at).0 == choice(parts[0]).0);
        let is_whole = !material.is_empty() && (is_alike || parts.iter().any(|&at| labels[at].object.is_empty()));
        for at in parts {
            let largest = mapped.entry(if is_whole { material } else { &labels[at].object }).or_insert(at);
            *largest = if areas[at] > areas[*largest] { at } else { *largest };
        }
    }

    let mut lines = String::new();
    if let Some(at) = mapped.remove("") {
        _ = writeln!(lines, "# The faces that have no name.\nmaterial = \"{}\"", choice(at).0);
    }
    if !(mapped.is_empty() && stated.is_empty()) {
        lines += "\n# The wall type for each name in the file. `feixe materials` lists them, and \"none\" leaves it out.\n\
                  [meshes.materials]\n";
    }
    for (name, at) in mapped {
        let (wall_type, is_named) = choice(at);
        _ = writeln!(
            lines,
            "{} = \"{wall_type}\"{}",
            key(name),
            if is_named { "" } else { "  # its name does not say" }
        );
    }
    for (name, radio) in stated {
        let (wall_type, substance) = (names::wall_type(name).unwrap_or(USUAL), radio.itu.unwrap_or("a substance"));
        _ = writeln!(lines, "# {} = \"{wall_type}\"  # in place of the file's own {substance}", key(name));
    }
    lines
}

fn guess(label: &Label, is_level: bool) -> Choice {
    let own = [&label.material, &label.object];
    if own.iter().any(|name| names::element(name) == Some(Element::Void)) {
        return ("none", true);
    }
    // What a thing is comes from its object's name first, and what it is made of from its material's.
    let element = own.iter().rev().filter_map(|name| names::element(name)).find(|&it| it != Element::Remark);
    let substance = own.iter().find_map(|name| names::substance(name));
    let built_in = own.iter().find_map(|name| Some(WallType::named(name)?.name()));
    let named = built_in.or(names::wall_type_of(element.or(is_level.then_some(Element::Slab)), substance));
    (named.unwrap_or(USUAL), built_in.is_some() || element.is_some() || substance.is_some())
}
