//! The structure of an ASCII DXF file: pairs of a group code and a value, which make up entities.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
};

use crate::{fault::Fault, geometry::Point2, limits::MAX_ENTITIES, words::number};

/// The entities of a drawing and of the blocks that it can insert.
#[derive(Default)]
pub(super) struct Document<'a> {
    /// The length of the drawing's unit, if it states one.
    pub(super) metres: Option<f64>,
    pub(super) entities: Vec<Entity<'a>>,
    /// By name in capitals. The first entity of each is its BLOCK.
    pub(super) blocks: HashMap<String, Vec<Entity<'a>>>,
    /// The layers that are not shown, by name in capitals.
    hidden: HashMap<String, Visibility>,
    /// The line types that have dashes, and each layer's line type, by name in capitals.
    dashed: HashSet<String>,
    line_types: HashMap<String, String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Visibility {
    Shown,
    Off,
    Frozen,
}

impl Document<'_> {
    pub(super) fn visibility(&self, layer: &str) -> Visibility {
        self.hidden.get(&layer.to_uppercase()).copied().unwrap_or(Visibility::Shown)
    }

    /// Whether an entity has dashes of its own, on a layer that has none.
    pub(super) fn is_dashed(&self, entity: &Entity, layer: &str) -> bool {
        entity.text(6).is_some_and(|own| self.dashed.contains(&own.to_uppercase()))
            && !self.line_types.get(&layer.to_uppercase()).is_some_and(|usual| self.dashed.contains(usual))
    }
}

/// A name with the letters that files before 2007 write as `\U+00FC`.
pub(super) fn unescaped(name: &str) -> Cow<'_, str> {
    let Some((start, rest)) = name.split_once("\\U+") else { return name.into() };
    let part = |part: &str| {
        let letter = part.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        letter.map_or_else(|| format!("\\U+{part}"), |letter| format!("{letter}{}", &part[4..]))
    };
    (start.to_owned() + &rest.split("\\U+").map(part).collect::<String>()).into()
}

/// A pair with the code 0, and those that follow it.
#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub(super) kind: &'a str,
    pub(super) line: usize,
    /// The text of its other pairs.
    body: &'a str,
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) code: i32,
    value: &'a str,
    line: usize,
}

impl Pair<'_> {
    pub(super) fn number(&self) -> Result<f64, Fault> {
        number(Some(self.value), self.line)
    }
}

impl<'a> Entity<'a> {
    pub(super) fn pairs(&self) -> impl Iterator<Item = Pair<'a>> + use<'a> {
        let mut lines = self.body.lines().map(str::trim).zip(self.line + 1..);
        std::iter::from_fn(move || {
            let ((code, _), (value, line)) = (lines.next()?, lines.next()?);
            Some(Pair { code: code.parse().ok()?, value, line })
        })
    }

    pub(super) fn size(&self) -> usize {
        self.body.len()
    }

    pub(super) fn text(&self, code: i32) -> Option<&'a str> {
        self.pairs().find(|pair| pair.code == code).map(|pair| pair.value)
    }

    pub(super) fn number_or(&self, code: i32, default: f64) -> Result<f64, Fault> {
        self.pairs().find(|pair| pair.code == code).map_or(Ok(default), |pair| pair.number())
    }

    /// The point whose x has this code.
    pub(super) fn point(&self, code: i32) -> Result<Point2, Fault> {
        Ok(Point2::new(self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?))
    }

    pub(super) fn has_flag(&self, mask: u32) -> Result<bool, Fault> {
        Ok(self.number_or(70, 0.0)? as u32 & mask != 0)
    }
}

pub(super) fn read(text: &str) -> Result<Document<'_>, Fault> {
    if text.starts_with("AutoCAD Binary DXF") || text.starts_with("AC10") {
        return Err(Fault::new("this is a binary DXF or a DWG file; save the drawing as ASCII DXF"));
    }
    let mut document = Document::default();
    let (mut section, mut block) = ("", Vec::new());
    for entity in entities(text)? {
        match (section, entity.kind) {
            (_, "SECTION") => {
                section = entity.text(2).unwrap_or_default();
                let units = entity.pairs().skip_while(|pair| pair.value != "$INSUNITS").nth(1);
                document.metres = document.metres.or(units.and_then(|pair| metres(pair.value)));
            }
            (_, "ENDSEC") => section = "",
            ("TABLES", "LAYER") => {
                let name = unescaped(entity.text(2).unwrap_or_default()).to_uppercase();
                document.line_types.insert(name.clone(), entity.text(6).unwrap_or_default().to_uppercase());
                // A layer that is switched off has a negative colour.
                if entity.has_flag(1)? || entity.number_or(62, 0.0)? < 0.0 {
                    document
                        .hidden
                        .insert(name, if entity.has_flag(1)? { Visibility::Frozen } else { Visibility::Off });
                }
            }
            ("TABLES", "LTYPE") if entity.number_or(73, 0.0)? > 1.0 => {
                document.dashed.insert(entity.text(2).unwrap_or_default().to_uppercase());
            }
            ("BLOCKS", "ENDBLK") => {
                let name = block.first().and_then(|first: &Entity| first.text(2)).unwrap_or_default();
                document.blocks.insert(name.to_uppercase(), std::mem::take(&mut block));
            }
            ("BLOCKS", _) => block.push(entity),
            ("ENTITIES", _) => document.entities.push(entity),
            _ => {}
        }
    }
    if !section.is_empty() {
        return Err(Fault::at(text.lines().count(), "the file ends in the middle of a section; save it again"));
    }
    if document.entities.is_empty() {
        return Err(Fault::new("nothing is drawn in it; save the plan as ASCII DXF"));
    }
    Ok(document)
}

fn entities(text: &str) -> Result<Vec<Entity<'_>>, Fault> {
    let mut entities: Vec<Entity> = Vec::new();
    let mut end = 0;
    let lines = text.split_inclusive('\n').zip(1..).map(|(content, line)| {
        end += content.len();
        (content.trim(), line, end)
    });
    let (mut lines, mut body_start) = (lines.skip_while(|(content, ..)| content.is_empty()), 0);
    while let (Some((code, code_line, _)), Some((value, line, end))) = (lines.next(), lines.next()) {
        let not_dxf = |_| {
            Fault::at(
                code_line,
                format!("`{}` is not a group code; save the drawing as ASCII DXF", files::excerpt(code)),
            )
        };
        let entities_so_far = entities.len();
        match (code.parse::<i32>().map_err(not_dxf)?, entities.last_mut()) {
            (0, _) if value == "EOF" => break,
            (0, _) if entities_so_far == MAX_ENTITIES => {
                let remedy = "save only the layers that hold walls";
                return Err(Fault::at(
                    line,
                    format!("the drawing passes the limit of {MAX_ENTITIES} entities; {remedy}"),
                ));
            }
            (0, _) => {
                entities.push(Entity { kind: value, line, body: "" });
                body_start = end;
            }
            (_, Some(entity)) => entity.body = &text[body_start..end],
            (_, None) => {}
        }
    }
    Ok(entities)
}

/// The length of the unit with this value of `$INSUNITS`. Zero stands for none.
fn metres(code: &str) -> Option<f64> {
    const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
    Some(match code.parse().ok()? {
        1 => 0.0254,
        2 => 0.3048,
        3 => 1609.344,
        4 => 1e-3,
        5 => 1e-2,
        6 => 1.0,
        7 => 1e3,
        8 => 2.54e-8,
        9 => 2.54e-5,
        10 => 0.9144,
        11 => 1e-10,
        12 => 1e-9,
        13 => 1e-6,
        14 => 0.1,
        15 => 10.0,
        16 => 100.0,
        17 => 1e9,
        18 => 149_597_870_700.0,
        19 => 9.460_730_472_580_8e15,
        20 => 3.085_677_581_491_367e16,
        21 => SURVEY_FOOT,
        22 => SURVEY_FOOT / 12.0,
        23 => SURVEY_FOOT * 3.0,
        24 => SURVEY_FOOT * 5280.0,
        _ => return None,
    })
}
