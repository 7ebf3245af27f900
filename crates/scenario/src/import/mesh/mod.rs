//! `[[meshes]]`. A new format needs a reader that fills a [`Mesh`], and a line in [`read`].

mod merge;
mod obj;
mod ply;
mod stl;

use std::{collections::HashMap, path::Path};

use raytrace::{Point, Surface};

use super::{Fault, look_up, name, number};
use crate::{
    blocks::{Builder, Fill, Rank, Sheet, pose},
    limits::{MAX_IMPORT_MB, MAX_TRIANGLES, MAX_VERTICES},
    resolve::Context,
    source::Key,
    typed::{self, Units, Up},
};

/// The faces of a file, in its own coordinates.
#[derive(Debug, Default)]
struct Mesh {
    vertices: Vec<Point>,
    faces: Vec<Face>,
    /// Each distinct label, with its number.
    labels: HashMap<Label, usize>,
    triangles: usize,
}

/// What a file calls some faces. Either name may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Label {
    material: String,
    object: String,
}

#[derive(Debug)]
struct Face {
    corners: Vec<usize>,
    label: usize,
}

impl Mesh {
    fn label(&mut self, label: &Label) -> usize {
        let next = self.labels.len();
        *self.labels.entry(label.clone()).or_insert(next)
    }

    fn add_vertex(&mut self, vertex: [f64; 3]) -> Result<usize, Fault> {
        if self.vertices.len() >= 3 * MAX_TRIANGLES {
            return Err(too_many());
        }
        self.vertices.push(vertex.into());
        Ok(self.vertices.len() - 1)
    }

    fn add_face(&mut self, corners: Vec<usize>, label: usize) -> Result<(), Fault> {
        self.triangles += corners.len().max(3) - 2;
        if corners.len() > MAX_VERTICES {
            return Err(Fault::new(format!("a face has over the limit of {MAX_VERTICES} vertices; export triangles")));
        }
        if self.triangles > MAX_TRIANGLES {
            return Err(too_many());
        }
        self.faces.push(Face { corners, label });
        Ok(())
    }
}

fn too_many() -> Fault {
    Fault::new(format!("this passes the limit of {MAX_TRIANGLES} triangles; leave out small objects"))
}

fn three_numbers<'a>(mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<[f64; 3], Fault> {
    Ok([number(words.next(), line)?, number(words.next(), line)?, number(words.next(), line)?])
}

/// The shortest decimal that rounds to a single-precision number, which is what was drawn: 0.1, not 0.100000001.
fn widen(single: f32) -> f64 {
    single.to_string().parse().unwrap_or(single.into())
}

fn read(path: &Path, bytes: Vec<u8>, cx: &mut Context) -> Result<Mesh, Fault> {
    let mesh = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "obj" => obj::read(&cx.decode(path, bytes)),
        "ply" => ply::read(bytes),
        "stl" => stl::read(bytes, |bytes| cx.decode(path, bytes)),
        _ => Err(Fault::new("this is not an .obj, .ply or .stl file; export one, or put a DXF plan under [[plans]]")),
    }?;
    if mesh.faces.is_empty() {
        return Err(Fault::new("there are no faces in it; export surfaces, not points or lines"));
    }
    Ok(mesh)
}

pub(crate) fn mesh(builder: &mut Builder, key: &Key, _: usize, typed: &typed::Mesh) -> Option<()> {
    let (file_key, path) = (key.field("file"), builder.cx.input(&typed.file));
    let bytes = builder.cx.accept(&file_key, files::read_bytes(&path, MAX_IMPORT_MB))?;
    let mesh = read(&path, bytes, builder.cx).map_err(|fault| fault.in_file(&path));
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

    let mut labels: Vec<(&Label, usize)> = mesh.labels.iter().map(|(label, &number)| (label, number)).collect();
    labels.sort_by_key(|&(_, number)| number);
    let labels: Vec<&Label> = labels.into_iter().map(|(label, _)| label).collect();
    let fills = fills(builder, key, typed, &labels)?;
    let mut sheets = Vec::new();
    for (ring, label) in merge::polygons(&mesh, &fills) {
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
