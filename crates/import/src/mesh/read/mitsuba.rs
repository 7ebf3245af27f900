//! Mitsuba scenes as Sionna RT uses them: shapes with transforms, and radio materials.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    rc::Rc,
};

use files::excerpt;
use nalgebra::{Matrix3, Matrix4};
use raytrace::Vector;
use roxmltree::Node;

use super::{
    inputs::{Inputs, beside},
    obj, ply, shapes,
    xml::{self, Values, fault},
};
use crate::{
    fault::Fault,
    limits::MAX_TRIANGLES,
    mesh::faces::{Axes, Label, Mesh, RadioMaterial, too_many},
    words::name,
};

const MAX_INCLUDES: usize = 1000;
const MAX_INCLUDE_DEPTH: usize = 8;

struct Reader<'a> {
    inputs: &'a mut Inputs,
    /// The outermost file. Names are relative to it, or else to the file that they stand in.
    scene: &'a Path,
    /// The files that are being read, from the outermost in.
    open: Vec<PathBuf>,
    includes: usize,
    values: Values,
    materials: HashMap<String, Label>,
    groups: HashMap<String, Rc<Mesh>>,
    meshes: HashMap<PathBuf, Rc<Mesh>>,
    /// Of all that has been made, groups included.
    triangles: usize,
}

pub(super) fn read(path: &Path, inputs: &mut Inputs) -> Result<Mesh, String> {
    let (values, materials, groups, meshes) = Default::default();
    let mut reader =
        Reader { inputs, scene: path, open: Vec::new(), includes: 0, values, materials, groups, meshes, triangles: 0 };
    let mut mesh = Mesh::with_axes(Axes::ZUp);
    reader.file(path, &mut mesh)?;
    Ok(mesh)
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, mesh: &mut Mesh) -> Result<(), String> {
        let text = self.inputs.text(path)?;
        self.open.push(path.to_owned());
        let outcome = xml::parse(&text).and_then(|document| self.scene(document.root_element(), mesh));
        self.open.pop();
        outcome.map_err(|fault| fault.in_file(path))
    }

    fn scene(&mut self, scene: Node, mesh: &mut Mesh) -> Result<(), Fault> {
        let tagged = |tag: &'static str| scene.children().filter(move |node| node.has_tag_name(tag));
        for node in tagged("default") {
            let value = self.values.text(node, "value")?.unwrap_or_default();
            self.values.0.entry(node.attribute("name").unwrap_or_default().to_owned()).or_insert(value);
        }
        // A material may be named before it is given, and within another shape.
        for node in scene.descendants().filter(|node| node.has_tag_name("bsdf")) {
            if let Some(id) = node.attribute("id") {
                self.materials.insert(id.to_owned(), self.material(node)?);
            }
        }
        for node in tagged("include") {
            let path = self.path(node, self.values.text(node, "filename")?)?;
            self.includes += 1;
            if self.open.len() >= MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES || self.open.contains(&path) {
                return Err(fault(node, "files include each other without end, or too often; remove this <include>"));
            }
            self.file(&path, mesh).map_err(|error| fault(node, format!("it includes {error}")))?;
        }
        tagged("shape").try_for_each(|node| self.shape(node, mesh))
    }

    fn material(&self, bsdf: Node) -> Result<Label, Fault> {
        let id = bsdf.attribute("id").or(bsdf.attribute("name")).unwrap_or_default();
        let material = name(id.strip_prefix("mat-").unwrap_or(id));
        let number = |name: &str| self.values.number_of(bsdf, name);
        let mut radio = match (bsdf.attribute("type"), self.values.string_of(bsdf, "type")?) {
            (Some("radio-material"), _) => {
                let (permittivity, conductivity_s_m) =
                    (number("relative_permittivity")?.or(Some(1.0)), number("conductivity")?);
                Some(RadioMaterial { permittivity, conductivity_s_m, ..RadioMaterial::default() })
            }
            (_, Some(itu)) => RadioMaterial::named(&format!("itu_{itu}")),
            (_, None) => RadioMaterial::named(&material),
        };
        if let Some(radio) = &mut radio {
            radio.thickness_m = number("thickness")?.unwrap_or(radio.thickness_m);
            radio.scattering = number("scattering_coefficient")?;
        }
        Ok(Label { material, object: String::new(), radio })
    }

    fn shape(&mut self, node: Node, mesh: &mut Mesh) -> Result<(), Fault> {
        let kind = self.values.text(node, "type")?.unwrap_or_default();
        let id = node.attribute("id").or(node.attribute("name"));
        let mut members = node.children().filter(|child| child.has_tag_name("shape"));
        let mut references = node.children().filter(|child| child.has_tag_name("ref"));
        let mut transform = self.values.transform(node)?;
        let part = match kind.as_str() {
            "merge" => return members.try_for_each(|member| self.shape(member, mesh)),
            "shapegroup" => {
                let mut group = Mesh::default();
                members.try_for_each(|member| self.shape(member, &mut group))?;
                self.groups.insert(id.unwrap_or_default().to_owned(), Rc::new(group));
                return Ok(());
            }
            "instance" => {
                let group = references.find_map(|reference| self.groups.get(reference.attribute("id")?)).cloned();
                let group = group
                    .ok_or_else(|| fault(node, "this instance names no earlier shapegroup; add a <ref> to one"))?;
                self.count(&group)?;
                return mesh.add_copy(&group, &transform);
            }
            "ply" | "obj" => self.mesh_file(node, &kind)?,
            other => {
                let unit = shapes::unit(other).ok_or_else(|| {
                    fault(node, format!("a shape of the type `{}` cannot be read; export it as PLY", excerpt(other)))
                })?;
                transform *= self.size(node, other)?;
                Rc::new(unit?)
            }
        };
        let mut label = match (node.children().find(|child| child.has_tag_name("bsdf")), references.clone().next()) {
            (Some(bsdf), _) => self.material(bsdf)?,
            (None, Some(first)) => {
                let known = references.find_map(|reference| self.materials.get(reference.attribute("id")?));
                let id = excerpt(first.attribute("id").unwrap_or_default());
                known.cloned().ok_or_else(|| fault(first, format!("there is no <bsdf> with the id `{id}`; add it")))?
            }
            (None, None) => Label::default(),
        };
        label.object = name(id.map_or(&kind, |id| id.strip_prefix("mesh-").unwrap_or(id)));
        self.count(&part)?;
        mesh.add_part(&part, &transform, &label)
    }

    fn count(&mut self, part: &Mesh) -> Result<(), Fault> {
        self.triangles += part.triangles.max(part.vertices.len() / 3);
        if self.triangles > 2 * MAX_TRIANGLES { Err(too_many()) } else { Ok(()) }
    }

    /// From a unit sphere or cylinder to the one that a shape's own properties describe.
    fn size(&self, node: Node, kind: &str) -> Result<Matrix4<f64>, Fault> {
        let radius_m = self.values.number_of(node, "radius")?.unwrap_or(1.0);
        let point = |name: &str, otherwise: Vector| self.values.point_of(node, name, otherwise);
        Ok(match kind {
            "sphere" => Matrix4::new_scaling(radius_m).append_translation(&point("center", Vector::zeros())?),
            "cylinder" => {
                let foot = point("p0", Vector::zeros())?;
                let axis = point("p1", Vector::z())? - foot;
                let across =
                    axis.cross(&Vector::ith(axis.iamin(), 1.0)).try_normalize(0.0).unwrap_or_default() * radius_m;
                let round = axis.cross(&across).try_normalize(0.0).unwrap_or_default() * radius_m;
                Matrix3::from_columns(&[across, round, axis]).to_homogeneous().append_translation(&foot)
            }
            _ => Matrix4::identity(),
        })
    }

    fn path(&self, node: Node, name: Option<String>) -> Result<PathBuf, Fault> {
        let name = name.ok_or_else(|| fault(node, "this has no `filename`; add one"))?;
        let from = |file: &Path| beside(file, &name).map_err(|error| fault(node, error.message));
        let nearest = from(self.open.last().map_or(self.scene, PathBuf::as_path))?;
        if nearest.exists() { Ok(nearest) } else { from(self.scene) }
    }

    fn mesh_file(&mut self, node: Node, kind: &str) -> Result<Rc<Mesh>, Fault> {
        let path = self.path(node, self.values.string_of(node, "filename")?)?;
        if !self.meshes.contains_key(&path) {
            let read = if kind == "ply" {
                self.inputs.bytes(&path).map(ply::read)
            } else {
                self.inputs.text(&path).map(|text| obj::read(&text))
            };
            let mesh = read.and_then(|mesh| mesh.map_err(|fault| fault.in_file(&path)));
            self.meshes.insert(path.clone(), Rc::new(mesh.map_err(|error| fault(node, format!("it needs {error}")))?));
        }
        Ok(Rc::clone(&self.meshes[&path]))
    }
}
