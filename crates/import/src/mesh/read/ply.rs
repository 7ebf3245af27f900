//! PLY, as text or binary in either byte order. A face's `material_index` is its material's name.

use crate::{
    fault::Fault,
    limits::MAX_VERTICES,
    mesh::faces::{Label, Mesh},
    words::{number, widen},
};

const END_OF_HEADER: &str = "end_header";

#[derive(Clone, Copy)]
enum Type {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: String,
    /// The type of the length, if this is a list.
    length: Option<Type>,
    value: Type,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

pub(super) fn read(bytes: Vec<u8>) -> Result<Mesh, Fault> {
    let end = bytes.windows(END_OF_HEADER.len()).position(|window| window == END_OF_HEADER.as_bytes());
    let header = String::from_utf8_lossy(&bytes[..end.unwrap_or(0)]);
    if let Some(is_big_endian) =
        [false, true].into_iter().find(|&big| header.contains(if big { "binary_big" } else { "binary_little" }))
    {
        let rest = &bytes[end.unwrap_or(0) + END_OF_HEADER.len()..];
        let mut body = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        return mesh(&elements(&header)?, |kind| take(&mut body, kind, is_big_endian));
    }
    let text = files::decode(bytes);
    let (header, body) =
        text.split_once(END_OF_HEADER).ok_or(Fault::new("there is no PLY header; export the file again"))?;
    let lines = body.lines().zip(header.matches('\n').count() + 1..);
    let mut words = lines.flat_map(|(text, line)| text.split_whitespace().map(move |word| (word, line)));
    mesh(&elements(header)?, |_| words.next().ok_or_else(cut_short).and_then(|(word, line)| number(Some(word), line)))
}

fn cut_short() -> Fault {
    Fault::new("the file ends before all that its header announces; export it again")
}

fn elements(header: &str) -> Result<Vec<Element>, Fault> {
    let mut elements: Vec<Element> = Vec::new();
    for (text, line) in header.lines().zip(1..) {
        let unreadable = || Fault::at(line, format!("`{}` is not PLY; export the file again", files::excerpt(text)));
        let kind = |name| match name {
            "char" | "int8" => Ok(Type::Signed(1)),
            "uchar" | "uint8" => Ok(Type::Unsigned(1)),
            "short" | "int16" => Ok(Type::Signed(2)),
            "ushort" | "uint16" => Ok(Type::Unsigned(2)),
            "int" | "int32" => Ok(Type::Signed(4)),
            "uint" | "uint32" => Ok(Type::Unsigned(4)),
            "float" | "float32" => Ok(Type::Float(4)),
            "double" | "float64" => Ok(Type::Float(8)),
            _ => Err(unreadable()),
        };
        let (name, length, value) = match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["element", name, count] => {
                let count = count.parse().map_err(|_| unreadable())?;
                elements.push(Element { name: name.to_lowercase(), count, properties: Vec::new() });
                continue;
            }
            ["property", "list", length, value, name] => (name, Some(kind(length)?), kind(value)?),
            ["property", value, name] => (name, None, kind(value)?),
            ["element" | "property", ..] => return Err(unreadable()),
            _ => continue,
        };
        elements.last_mut().ok_or_else(unreadable)?.properties.push(Property {
            name: name.to_lowercase(),
            length,
            value,
        });
    }
    Ok(elements)
}

fn take(body: &mut &[u8], kind: Type, is_big_endian: bool) -> Result<f64, Fault> {
    let (Type::Signed(size) | Type::Unsigned(size) | Type::Float(size)) = kind;
    let bytes = body.split_off(..size).ok_or_else(cut_short)?;
    let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
    let bits = if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) };
    Ok(match kind {
        Type::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        Type::Unsigned(_) => bits as f64,
        Type::Float(4) => widen(f32::from_bits(bits as u32)),
        Type::Float(_) => f64::from_bits(bits),
    })
}

fn mesh(elements: &[Element], mut next: impl FnMut(Type) -> Result<f64, Fault>) -> Result<Mesh, Fault> {
    let vertices = elements.iter().find(|element| element.name == "vertex").map_or(0, |element| element.count);
    let index = |value: f64, end: usize, what: &str| {
        let is_valid = value >= 0.0 && value < end as f64 && value.fract() == 0.0;
        is_valid
            .then_some(value as usize)
            .ok_or_else(|| Fault::new(format!("{value} is no possible {what}; export the file again")))
    };
    let mut mesh = Mesh::default();
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        for _ in 0..element.count {
            let (mut position, mut corners, mut label) = ([None; 3], Vec::new(), Label::default());
            for Property { name, length, value } in &element.properties {
                let length = length.map_or(Ok(1), |kind| index(next(kind)?, 10 * MAX_VERTICES, "length of a list"))?;
                for _ in 0..length {
                    let value = next(*value)?;
                    match (element.name.as_str(), name.as_str()) {
                        ("vertex", "x") => position[0] = Some(value),
                        ("vertex", "y") => position[1] = Some(value),
                        ("vertex", "z") => position[2] = Some(value),
                        ("face", "vertex_indices" | "vertex_index") => {
                            corners.push(index(value, vertices, "vertex of a face")?)
                        }
                        ("face", "material_index" | "material") => label.material = value.to_string(),
                        _ => {}
                    }
                }
            }
            match (element.name.as_str(), position) {
                ("vertex", [Some(x), Some(y), Some(z)]) => drop(mesh.add_vertex([x, y, z])?),
                ("vertex", _) => return Err(Fault::new("its vertices lack x, y or z; export the file again")),
                ("face", _) if corners.len() >= 3 => {
                    let label = mesh.label(&label);
                    mesh.add_face(corners, label)?;
                }
                _ => {}
            }
        }
    }
    if mesh.vertices.len() < vertices { Err(cut_short()) } else { Ok(mesh) }
}
