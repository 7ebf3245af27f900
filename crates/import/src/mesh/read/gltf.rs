//! glTF 2.0, as JSON or as one binary file. Only the geometry is read, and never an image.

use std::{collections::BTreeMap, path::Path};

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use raytrace::Vector;
use serde::{Deserialize, de::IgnoredAny};

use super::{
    accessor::{Accessor, BufferView, damaged, item},
    inputs::{Inputs, beside},
};
use crate::{
    fault::Fault,
    limits::MAX_TRIANGLES,
    mesh::faces::{Axes, Label, Mesh, RadioMaterial, too_many},
    words::name,
};

/// Without these, positions would be missing or wrong.
const UNREADABLE: [&str; 4] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression", "EXT_mesh_gpu_instancing"];

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Document {
    extensions_required: Vec<String>,
    scene: usize,
    scenes: Vec<Scene>,
    nodes: Vec<Node>,
    meshes: Vec<Shape>,
    materials: Vec<Named>,
    accessors: Vec<Accessor>,
    buffer_views: Vec<BufferView>,
    buffers: Vec<Buffer>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Scene {
    nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Node {
    name: Option<String>,
    children: Vec<usize>,
    mesh: Option<usize>,
    matrix: Option<[f64; 16]>,
    translation: [f64; 3],
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
    extensions: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
struct Shape {
    name: Option<String>,
    primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
struct Primitive {
    attributes: BTreeMap<String, usize>,
    indices: Option<usize>,
    material: Option<usize>,
    mode: Option<u32>,
}

#[derive(Deserialize)]
struct Named {
    name: Option<String>,
}

#[derive(Deserialize)]
struct Buffer {
    uri: Option<String>,
}

struct Reader<'a> {
    document: &'a Document,
    path: &'a Path,
    inputs: &'a mut Inputs,
    binary: Option<&'a [u8]>,
    /// Each is loaded when it is first needed.
    buffers: Vec<Option<Vec<u8>>>,
    numbers_read: usize,
}

pub(super) fn read(bytes: &[u8], path: &Path, inputs: &mut Inputs) -> Result<Mesh, Fault> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let json = files::decode(json.to_vec());
    let document: Document = serde_json::from_str(json.trim_end_matches('\0')).map_err(|error| {
        let message = format!("this is not glTF 2.0: {}; export the file again", files::excerpt(&error.to_string()));
        if binary.is_some() { Fault::new(message) } else { Fault::at(error.line().max(1), message) }
    })?;
    let mut needed =
        document.extensions_required.iter().chain(document.nodes.iter().flat_map(|node| node.extensions.keys()));
    if let Some(extension) = needed.find(|extension| UNREADABLE.contains(&extension.as_str())) {
        return Err(Fault::new(format!("it needs `{extension}`; export it without compression or GPU instances")));
    }
    let buffers = vec![None; document.buffers.len()];
    Reader { document: &document, path, inputs, binary, buffers, numbers_read: 0 }.scene()
}

/// The JSON of a GLB file, and its buffer.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Fault> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    if word(4) != Some(2) {
        return Err(Fault::new("this is not version 2 of glTF; export that"));
    }
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..word(at)?);
    let cut_short = || damaged("the file ends before all that its header announces");
    let json = chunk(12).filter(|_| word(8) <= Some(bytes.len())).ok_or_else(cut_short)?;
    Ok((json, Some(chunk(20 + json.len().next_multiple_of(4)).unwrap_or_default())))
}

impl Node {
    fn transform(&self) -> Matrix4<f64> {
        let [x, y, z, w] = self.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]);
        let turn = UnitQuaternion::new_normalize(Quaternion::new(w, x, y, z)).to_homogeneous();
        let parts = turn.prepend_nonuniform_scaling(&Vector::from(self.scale.unwrap_or([1.0; 3])));
        self.matrix.map_or(parts.append_translation(&Vector::from(self.translation)), |columns| {
            Matrix4::from_column_slice(&columns)
        })
    }
}

impl Reader<'_> {
    fn scene(&mut self) -> Result<Mesh, Fault> {
        let Document { scene, scenes, nodes, meshes, .. } = self.document;
        let mut is_child = vec![false; nodes.len()];
        for &child in nodes.iter().flat_map(|node| &node.children) {
            item(nodes, child, "node")?;
            is_child[child] = true;
        }
        let roots = if scenes.is_empty() {
            (0..nodes.len()).filter(|&node| !is_child[node]).collect()
        } else {
            item(scenes, *scene, "scene")?.nodes.clone()
        };
        let mut pending: Vec<_> = roots.into_iter().rev().map(|root| (root, Matrix4::identity(), None)).collect();
        let (mut mesh, mut is_placed) = (Mesh::with_axes(Axes::YUp), vec![false; nodes.len()]);
        while let Some((index, above, named_above)) = pending.pop() {
            let node = item(nodes, index, "node")?;
            if std::mem::replace(&mut is_placed[index], true) {
                return Err(damaged(format!("node {index} has two parents, or is its own ancestor")));
            }
            let (transform, named) = (above * node.transform(), node.name.as_ref().or(named_above));
            if let Some(shape) = node.mesh {
                let shape = item(meshes, shape, "mesh")?;
                let object = node.name.as_ref().or(shape.name.as_ref()).or(named).map_or("", String::as_str);
                for primitive in &shape.primitives {
                    mesh.add_part(&self.part(primitive)?, &transform, &self.label(primitive, object)?)?;
                }
            }
            pending.extend(node.children.iter().rev().map(|&child| (child, transform, named)));
        }
        Ok(mesh)
    }

    fn label(&self, primitive: &Primitive, object: &str) -> Result<Label, Fault> {
        let named = |index: usize| {
            Ok(item(&self.document.materials, index, "material")?.name.as_deref().map_or(index.to_string(), name))
        };
        let material = primitive.material.map_or(Ok(String::new()), named)?;
        Ok(Label { radio: RadioMaterial::named(&material), material, object: name(object) })
    }

    fn part(&mut self, primitive: &Primitive) -> Result<Mesh, Fault> {
        let (mut part, mode) = (Mesh::default(), primitive.mode.unwrap_or(4));
        // The lower modes are points and lines.
        let Some(&positions) = primitive.attributes.get("POSITION").filter(|_| mode >= 4) else { return Ok(part) };
        let positions: Vec<[f64; 3]> = self.elements(positions)?;
        let corners: Vec<usize> = match primitive.indices {
            Some(indices) => self.elements(indices)?.into_iter().map(|[index]| index as usize).collect(),
            None => (0..positions.len()).collect(),
        };
        // Primitives may share one large list of positions, so each takes only those that it uses.
        let mut numbers = vec![None; positions.len()];
        let mut renumbered = Vec::with_capacity(corners.len());
        for corner in corners {
            let position = *item(&positions, corner, "vertex")?;
            let number = numbers[corner].map_or_else(|| part.add_vertex(position), Ok)?;
            renumbered.push(*numbers[corner].insert(number));
        }
        for at in (2..renumbered.len()).step_by(if mode == 4 { 3 } else { 1 }) {
            let places = match mode {
                4 => [at - 2, at - 1, at],
                5 => [at - 2, at - 1 + at % 2, at - at % 2],
                6 => [0, at - 1, at],
                _ => return Err(damaged(format!("{mode} is no mode of drawing in glTF"))),
            };
            part.add_face(places.map(|place| renumbered[place]).to_vec(), 0)?;
        }
        Ok(part)
    }

    fn elements<const N: usize>(&mut self, accessor: usize) -> Result<Vec<[f64; N]>, Fault> {
        let Document { accessors, buffer_views, buffers, .. } = self.document;
        let accessor = item(accessors, accessor, "accessor")?;
        for view in accessor.views() {
            let index = item(buffer_views, view, "buffer view")?.buffer;
            let buffer = item(buffers, index, "buffer")?;
            if self.buffers[index].is_none() {
                self.buffers[index] = Some(self.load(buffer)?);
            }
        }
        let elements = accessor.read(buffer_views, &self.buffers)?;
        self.numbers_read += N * elements.len();
        if self.numbers_read > 30 * MAX_TRIANGLES { Err(too_many()) } else { Ok(elements) }
    }

    fn load(&mut self, buffer: &Buffer) -> Result<Vec<u8>, Fault> {
        let Some(uri) = &buffer.uri else {
            return self.binary.take().map(<[u8]>::to_vec).ok_or_else(|| damaged("a buffer has no `uri`"));
        };
        if let Some(data) = uri.strip_prefix("data:") {
            let digits = data.split_once(";base64,").map_or("?", |(_, digits)| digits.trim_end_matches('='));
            return STANDARD_NO_PAD.decode(digits).map_err(|_| damaged("an embedded buffer is not in base 64"));
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        self.inputs.bytes(&beside(self.path, &name)?).map_err(|error| Fault::new(format!("it needs {error}")))
    }
}
