//! Wavefront OBJ: vertices, faces, and the names of materials, objects and groups.

use files::excerpt;

use crate::{
    fault::Fault,
    mesh::faces::{Label, Mesh},
    words::{name, three_numbers},
};

pub(super) fn read(text: &str) -> Result<Mesh, Fault> {
    let mut mesh = Mesh::default();
    let (mut label, mut label_number) = (Label::default(), None);
    let mut statement = String::new();
    for (text, line) in text.lines().zip(1..) {
        // A backslash continues a statement on the next line.
        if let Some(start) = text.trim_end().strip_suffix('\\') {
            statement.extend([start, " "]);
            continue;
        }
        statement.push_str(text);
        let (keyword, rest) = statement.trim().split_once(char::is_whitespace).unwrap_or((statement.trim(), ""));
        let words = rest.split('#').next().unwrap_or_default().split_whitespace();
        match keyword.to_ascii_lowercase().as_str() {
            "v" => drop(mesh.add_vertex(three_numbers(words, line)?)?),
            "f" => {
                let corners: Vec<_> =
                    words.map(|word| corner(word, mesh.vertices.len(), line)).collect::<Result<_, _>>()?;
                if corners.len() < 3 {
                    return Err(Fault::at(line, "a face has fewer than three corners; export the file again"));
                }
                let number = *label_number.get_or_insert_with(|| mesh.label(&label));
                mesh.add_face(corners, number)?;
            }
            "usemtl" => (label.material, label_number) = (name(rest), None),
            "o" | "g" => (label.object, label_number) = (name(rest), None),
            "surf" => return Err(Fault::at(line, "free-form surfaces cannot be traced; export polygons")),
            _ => {}
        }
        statement.clear();
    }
    Ok(mesh)
}

/// The vertex of `v`, `v/vt` or `v/vt/vn`, counted from one or, if negative, back from the last.
fn corner(word: &str, vertices: usize, line: usize) -> Result<usize, Fault> {
    let index = match word.split('/').next().unwrap_or_default().parse::<isize>() {
        Ok(number @ 1..) => Some(number as usize - 1),
        Ok(back) => vertices.checked_add_signed(back),
        Err(_) => None,
    };
    index.filter(|&index| index < vertices).ok_or_else(|| {
        Fault::at(
            line,
            format!("`{}` is not one of the {vertices} vertices so far; export the file again", excerpt(word)),
        )
    })
}
