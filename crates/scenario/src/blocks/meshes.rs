//! `[[meshes]]`: the faces of a file become surfaces.

use std::path::Path;

use import::mesh::{self, Axes, Label, Mesh, Model, Substance, too_many};

use super::{
    builder::Builder,
    names::look_up,
    placement::pose,
    sheet::{Fill, Form, Rank, Sheet},
};
use crate::{
    limits::MAX_TRIANGLES,
    source::Key,
    typed::{self, Units, Up},
};

pub(super) fn mesh(builder: &mut Builder, key: &Key, _: usize, typed: &typed::Mesh) -> Option<()> {
    let path = builder.cx.input(&typed.file);
    let mesh = upright_in_metres(builder, &key.field("file"), &path, typed)?;
    let labels = mesh.labels();
    let fills = fills(builder, key, typed, &labels)?;
    let Model { surfaces, account, .. } = model(builder, key, typed, &mesh, &fills);
    if surfaces.is_empty() {
        return builder
            .cx
            .refuse(key, "no face of this mesh has both an area and a material; check `units` and `materials`");
    }
    if !account.is_plain() {
        builder.cx.note(format!("{}: taken as {account}", path.display()));
    }
    let sheet = |((surface, label), number): ((raytrace::Surface, usize), usize)| {
        let Label { material, object, .. } = labels[label];
        let name = format!("{} {number}", if object.is_empty() { material } else { object });
        let (is_solid, is_detail, normals) =
            (surface.is_solid, surface.is_detail, surface.normals.map(|normals| *normals));
        let is_drawn = typed.drawn_thickness.unwrap_or(true) || builder.palette.is_opaque(surface.material);
        Sheet {
            centred: surface.centred || typed.centred.unwrap_or(false),
            thickness_m: surface.thickness_m.filter(|_| is_drawn),
            form: Form { is_solid, is_detail, is_plate: surface.centred, normals },
            ..Sheet::new(name.trim(), surface.vertices, fills[label], Rank::Listed)
        }
    };
    let sheets: Vec<Sheet> = surfaces.into_iter().zip(1..).map(sheet).collect();
    let name =
        typed.name.clone().unwrap_or_else(|| files::excerpt(&path.file_stem().unwrap_or_default().to_string_lossy()));
    let pose = pose(key, typed.at, typed.rotation_deg, builder.cx);
    builder.place(key, &name, pose, (&typed.storey, &typed.repeat), |_, _| Some(sheets.clone()))
}

fn upright_in_metres(builder: &mut Builder, file_key: &Key, path: &Path, typed: &typed::Mesh) -> Option<Mesh> {
    let mut mesh = builder.cx.accept(file_key, mesh::load(path))?;
    builder.cx.files_read.extend(mesh.files.drain(..).skip(1));
    mesh.notes.drain(..).for_each(|note| builder.cx.note(note));
    builder.imported += mesh.triangles;
    if builder.imported > MAX_TRIANGLES {
        builder.give_up(file_key, too_many().in_file(path))?;
    }
    let metres = typed.units.unwrap_or(Units::M).metres();
    let up = typed.up.unwrap_or(if mesh.axes == Some(Axes::YUp) { Up::Y } else { Up::Z });
    for vertex in &mut mesh.vertices {
        let [x, y, z] = (*vertex * metres).into();
        let upright = match up {
            Up::X => [-z, y, x],
            Up::Y => [x, -z, y],
            Up::Z => [x, y, z],
        };
        *vertex = builder.cx.point(file_key, upright.into())?;
    }
    Some(mesh)
}

fn model(builder: &mut Builder, key: &Key, typed: &typed::Mesh, mesh: &Mesh, fills: &[Fill]) -> Model {
    let mut resolution = builder.resolution();
    resolution.flatness_m =
        builder.cx.within(key, "flatness", typed.flatness, 0.0..=1.0).unwrap_or(resolution.flatness_m);
    resolution.detail_m = builder.cx.within(key, "detail", typed.detail, 0.0..=100.0).unwrap_or(resolution.detail_m);
    // The middle of a wall is no face of a solid.
    let stated_m = builder
        .cx
        .within(key, "max_thickness", typed.max_thickness, 0.0..=2.0)
        .or((typed.centred == Some(true)).then_some(0.0));
    let substance = |material: usize| {
        let usual =
            Substance::new(material, builder.palette.is_opaque(material), builder.palette.thickness_m(material));
        stated_m.map_or(usual, |stated_m| usual.solid_up_to(stated_m))
    };
    let substances: Vec<_> = fills.iter().map(|fill| fill.material().map(substance)).collect();
    mesh::surfaces(mesh, &substances, resolution)
}

/// What each label is made of: what `materials` says, or a wall type of the very name, or what the file says, or
/// `material`.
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
        } else if let Some(name) = names.iter().find(|name| builder.palette.defines(name)) {
            fills.push(builder.fill(key, name));
        } else if let Some(radio) = &label.radio {
            let material = builder.palette.adopt(&key.field("file"), &label.material, radio, builder.cx)?;
            fills.push(Fill::Material(material));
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
