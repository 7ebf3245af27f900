//! The values in a Mitsuba scene: numbers, properties and transforms.

use std::collections::HashMap;

use nalgebra::{Matrix3, Matrix4, Rotation3, Unit};
use raytrace::Vector;
use roxmltree::{Document, Node};

use crate::{fault::Fault, words::number};

/// The parser recurses, and no scene comes near this.
const MAX_DEPTH: usize = 40;
const MAX_VALUE_BYTES: usize = 10_000;

pub(super) fn parse(text: &str) -> Result<Document<'_>, Fault> {
    if depth(text) > MAX_DEPTH {
        return Err(Fault::new(format!(
            "its elements nest deeper than the limit of {MAX_DEPTH}; export the file again"
        )));
    }
    let document = Document::parse(text.trim_start()).map_err(|error| {
        Fault::at(
            error.pos().row as usize,
            format!("this is not XML as Mitsuba writes it: {error}; export the file again"),
        )
    })?;
    if !document.root_element().has_tag_name("scene") {
        return Err(Fault::new(
            "this is not a Mitsuba scene, which begins with <scene>; check that it is the right file",
        ));
    }
    Ok(document)
}

/// How deeply elements nest.
fn depth(mut text: &str) -> usize {
    let (mut open, mut deepest) = (0_usize, 0);
    while let Some((_, rest)) = text.split_once('<') {
        let mut quote = None;
        let ends_tag = |letter: char| {
            quote = if quote == Some(letter) {
                None
            } else {
                quote.or(Some(letter).filter(|letter| "\"'".contains(*letter)))
            };
            quote.is_none() && letter == '>'
        };
        let closing = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(opening, _)| rest.starts_with(opening));
        let Some((tag, after)) = closing.map_or_else(|| rest.split_once(ends_tag), |(_, end)| rest.split_once(end))
        else {
            break;
        };
        if tag.starts_with('/') {
            open = open.saturating_sub(1);
        } else if closing.is_none() && !tag.ends_with('/') {
            open += 1;
        }
        (text, deepest) = (after, deepest.max(open));
    }
    deepest
}

pub(super) fn line(node: Node) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

pub(super) fn fault(node: Node, message: impl std::fmt::Display) -> Fault {
    Fault::at(line(node), message)
}

/// The child that gives the property of this name. Old files write `to_world` as `toWorld`.
pub(super) fn property<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    let is_it = |given: &str| given.replace('_', "").eq_ignore_ascii_case(&name.replace('_', ""));
    node.children().find(|child| child.attribute("name").is_some_and(is_it))
}

/// What `<default>` gives for each `$name`.
#[derive(Default)]
pub(super) struct Values(pub(super) HashMap<String, String>);

impl Values {
    pub(super) fn text(&self, node: Node, attribute: &str) -> Result<Option<String>, Fault> {
        let Some(written) = node.attribute(attribute) else { return Ok(None) };
        let mut parts = written.split('$');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (name, rest) = part
                .split_at(part.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(part.len()));
            let value = self.0.get(name).filter(|_| text.len() < MAX_VALUE_BYTES).ok_or_else(|| {
                fault(
                    node,
                    format!("`${0}` has no value; add <default name=\"{0}\" value=\"…\"/>", files::excerpt(name)),
                )
            })?;
            text.extend([value, rest]);
        }
        Ok(Some(text))
    }

    fn numbers(&self, node: Node, attribute: &str) -> Result<Vec<f64>, Fault> {
        let text = self.text(node, attribute)?.unwrap_or_default();
        let words = text.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|word| !word.is_empty());
        words.map(|word| number(Some(word), 0).map_err(|error| fault(node, error.message))).collect()
    }

    fn scalar(&self, node: Node, attribute: &str) -> Result<Option<f64>, Fault> {
        let parse = |text: String| number(Some(text.trim()), 0).map_err(|error| fault(node, error.message));
        self.text(node, attribute)?.map(parse).transpose()
    }

    pub(super) fn string_of(&self, node: Node, name: &str) -> Result<Option<String>, Fault> {
        property(node, name).map_or(Ok(None), |property| self.text(property, "value"))
    }

    pub(super) fn number_of(&self, node: Node, name: &str) -> Result<Option<f64>, Fault> {
        property(node, name).map_or(Ok(None), |property| self.scalar(property, "value"))
    }

    pub(super) fn point_of(&self, node: Node, name: &str, otherwise: Vector) -> Result<Vector, Fault> {
        property(node, name).map_or(Ok(otherwise), |property| self.vector(property, "value", 0.0))
    }

    /// From one or three numbers in `attribute`, or else from `x`, `y` and `z`.
    fn vector(&self, node: Node, attribute: &str, otherwise: f64) -> Result<Vector, Fault> {
        match self.numbers(node, attribute)?[..] {
            [] => {
                let [x, y, z] = ["x", "y", "z"].map(|axis| self.scalar(node, axis));
                Ok(Vector::from([x?, y?, z?].map(|value| value.unwrap_or(otherwise))))
            }
            [all] => Ok(Vector::repeat(all)),
            [x, y, z] => Ok(Vector::new(x, y, z)),
            _ => Err(fault(node, format!("`{attribute}` needs one number or three; correct it"))),
        }
    }

    /// A shape's `to_world`, whose steps apply in the order written.
    pub(super) fn transform(&self, shape: Node) -> Result<Matrix4<f64>, Fault> {
        let mut steps =
            property(shape, "to_world").into_iter().flat_map(|transform| transform.children()).filter(Node::is_element);
        steps.try_fold(Matrix4::identity(), |before, step| Ok(self.step(step)? * before))
    }

    fn step(&self, step: Node) -> Result<Matrix4<f64>, Fault> {
        let unit = |vector: Vector| {
            Unit::try_new(vector, 0.0).ok_or_else(|| fault(step, "this has no direction; give its axis"))
        };
        Ok(match step.tag_name().name().to_ascii_lowercase().as_str() {
            "translate" => Matrix4::new_translation(&self.vector(step, "value", 0.0)?),
            "scale" => Matrix4::new_nonuniform_scaling(&self.vector(step, "value", 1.0)?),
            "rotate" => {
                let angle_rad = self.scalar(step, "angle")?.unwrap_or(0.0).to_radians();
                Rotation3::from_axis_angle(&unit(self.vector(step, "value", 0.0)?)?, angle_rad).to_homogeneous()
            }
            "matrix" => match &self.numbers(step, "value")?[..] {
                rows if rows.len() == 16 => Matrix4::from_row_slice(rows),
                rows if rows.len() == 9 => Matrix3::from_row_slice(rows).to_homogeneous(),
                _ => return Err(fault(step, "a matrix needs 9 or 16 numbers; correct it")),
            },
            "lookat" => {
                let [origin, target, up] = ["origin", "target", "up"].map(|name| self.vector(step, name, 0.0));
                let (origin, up) = (origin?, up?);
                let ahead = *unit(target? - origin)?;
                let left =
                    *unit(if up == Vector::zeros() { Vector::ith(ahead.iamin(), 1.0) } else { up }.cross(&ahead))?;
                Matrix3::from_columns(&[left, ahead.cross(&left), ahead]).to_homogeneous().append_translation(&origin)
            }
            other => {
                return Err(fault(step, format!("<{}> is no step of a transform; correct it", files::excerpt(other))));
            }
        })
    }
}
