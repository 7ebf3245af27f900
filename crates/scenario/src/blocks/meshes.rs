//! `[[meshes]]`: the faces of a file become surfaces.

use import::mesh::{self, Label, too_many};
use raytrace::Surface;

use super::{
    builder::Builder,
    names::look_up,
    placement::pose,
    sheet::{Fill, Rank, Sheet},
};
use crate::{
    limits::{MAX_IMPORT_MB, MAX_TRIANGLES},
    source::Key,
    typed::{self, Units, Up},
};

pub(super) fn mesh(builder: &mut Builder, key: &Key, _: usize, typed: &typed::Mesh) -> Option<()> {
    let (file_key, path) = (key.field("file"), builder.cx.input(&typed.file));
    let bytes = builder.cx.accept(&file_key, files::read_bytes(&path, MAX_IMPORT_MB))?;
    let mesh = mesh::read(&path, bytes, |bytes| builder.cx.decode(&path, bytes)).map_err(|fault| fault.in_file(&path));
    let mut mesh = builder.cx.accept(&file_key, mesh)?;
    builder.imported += mesh.triangles;
    if builder.imported > MAX_TRIANGLES {
        return builder.give_up(&file_key, too_many().in_file(&path));
    }
    let metres = typed.units.unwrap_or(Units::M).metres();
    for vertex in &mut mesh.vertices {
        let [x, y, z] = (*vertex * metres).into();
        let upright = match typed.up.unwrap_or_default() {
            Up::X => [-z, y, x],
            Up::Y => [x, -z, y],
            Up::Z => [x, y, z],
        };
        *vertex = builder.cx.point(&file_key, upright.into())?;
    }

    let labels = mesh.labels();
    let fills = fills(builder, key, typed, &labels)?;
    let mut sheets = Vec::new();
    let materials: Vec<_> = fills.iter().map(|fill| fill.material()).collect();
    for (ring, label) in mesh::polygons(&mesh, &materials) {
        let surface = Surface::new("", 0, ring);
        if surface.validate().is_ok() {
            let Label { material, object } = labels[label];
            let name = if object.is_empty() { material } else { object };
            let sheet = Sheet::new(name, surface.vertices, fills[label], Rank::Listed);
            sheets.push(Sheet { centred: typed.centred.unwrap_or(false), ..sheet });
        }
    }
    if sheets.is_empty() {
        return builder
            .cx
            .refuse(key, "no face of this mesh has both an area and a material; check `units` and `materials`");
    }
    sheets
        .iter_mut()
        .zip(1..)
        .for_each(|(sheet, number)| sheet.name = format!("{} {number}", sheet.name).trim().to_owned());
    let name =
        typed.name.clone().unwrap_or_else(|| files::excerpt(&path.file_stem().unwrap_or_default().to_string_lossy()));
    let pose = pose(key, typed.at, typed.rotation_deg, builder.cx);
    builder.place(key, &name, pose, (&typed.storey, &typed.repeat), |_, _| Some(sheets.clone()))
}

/// What each label is made of: what `materials` says, or a wall type of the very name, or `material`.
fn fills(builder: &mut Builder, key: &Key, typed: &typed::Mesh, labels: &[&Label]) -> Option<Vec<Fill>> {
    let mut names: Vec<&str> = labels.iter().flat_map(|label| [&*label.material, &label.object]).collect();
    names.retain(|name| !name.is_empty());
    names.sort_unstable();
    names.dedup();
    for mapped in typed.materials.keys().filter(|mapped| !names.iter().any(|name| name.eq_ignore_ascii_case(mapped))) {
        builder.cx.unknown::<()>(&key.field("materials").field(mapped.clone()), "name in the mesh", mapped, &names);
    }
    let other = typed.material.as_ref().map(|name| builder.fill(&key.field("material"), &name.0));
    let (mut fills, mut unmapped) = (Vec::new(), Vec::new());
    for label in labels {
        let names = [&label.material, &label.object];
        if let Some((mapped, name)) = names.iter().find_map(|name| look_up(&typed.materials, name)) {
            fills.push(builder.fill(&key.field("materials").field(mapped.clone()), &name.0));
        } else if let Some(name) = names.iter().find(|name| builder.palette.knows(name)) {
            fills.push(builder.fill(key, name));
        } else if let Some(fill) = other {
            fills.push(fill);
        } else if unmapped.len() < 20 {
            let name = names.iter().find(|name| !name.is_empty());
            let name = name.map_or("the faces without a name".to_owned(), |name| format!("`{name}`"));
            unmapped.extend(Some(name).filter(|name| !unmapped.contains(name)));
        }
    }
    if !unmapped.is_empty() {
        let remedy = "map each name in `materials`, or give `material` for all the rest";
        return builder.cx.refuse(key, format!("there is no wall type for {}; {remedy}", unmapped.join(", ")));
    }
    Some(fills)
}
