//! STL, as text with named solids or binary.

use crate::{
    fault::Fault,
    mesh::faces::{Label, Mesh},
    words::{name, three_numbers, widen},
};

const HEADER_BYTES: usize = 80;
const TRIANGLE_BYTES: usize = 50;

pub(super) fn read(bytes: Vec<u8>, decode: impl FnOnce(Vec<u8>) -> String) -> Result<Mesh, Fault> {
    // A binary file's header may begin with "solid" too, so its length decides.
    let body = bytes.get(HEADER_BYTES..).and_then(|rest| rest.split_first_chunk::<4>());
    let sizes = body.map(|(count, records)| (u32::from_le_bytes(*count) as usize, records.len() / TRIANGLE_BYTES));
    if let Some(((_, records), _)) = body.zip(sizes).filter(|(_, (stated, found))| stated == found) {
        return binary(records);
    }
    let text = decode(bytes);
    let start = text[..text.floor_char_boundary(1000)].to_lowercase();
    match sizes {
        Some((stated, found)) if !start.contains("facet") && !start.contains("endsolid") => {
            Err(Fault::new(format!("it should hold {stated} triangles and holds {found}; export the file again")))
        }
        _ => solids(&text),
    }
}

fn binary(records: &[u8]) -> Result<Mesh, Fault> {
    let mut mesh = Mesh::default();
    let label = mesh.label(&Label::default());
    for record in records.chunks_exact(TRIANGLE_BYTES) {
        let numbers = record.as_chunks::<4>().0;
        // The first three numbers are the normal.
        let corners =
            [3, 6, 9].map(|at| mesh.add_vertex([0, 1, 2].map(|axis| widen(f32::from_le_bytes(numbers[at + axis])))));
        mesh.add_face(corners.into_iter().collect::<Result<_, _>>()?, label)?;
    }
    Ok(mesh)
}

fn solids(text: &str) -> Result<Mesh, Fault> {
    let mut mesh = Mesh::default();
    let (mut solid, mut corners) = (None, Vec::new());
    for (text, line) in text.lines().map(str::trim).zip(1..) {
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match (keyword.to_ascii_lowercase().as_str(), solid) {
            ("solid", _) => solid = Some(mesh.label(&Label { object: name(rest), ..Label::default() })),
            ("endsolid", _) => solid = None,
            ("vertex", Some(_)) => corners.push(mesh.add_vertex(three_numbers(rest.split_whitespace(), line)?)?),
            ("endloop", Some(label)) if corners.len() >= 3 => mesh.add_face(std::mem::take(&mut corners), label)?,
            ("facet" | "outer" | "endfacet", Some(_)) if corners.is_empty() => {}
            ("" | "color", _) | (_, None) if keyword != "vertex" => {}
            _ => {
                return Err(Fault::at(
                    line,
                    format!("`{}` is out of place; export the file again", files::excerpt(text)),
                ));
            }
        }
    }
    match solid {
        Some(_) => Err(Fault::at(text.lines().count(), "the file ends before `endsolid`; export it again")),
        None => Ok(mesh),
    }
}
