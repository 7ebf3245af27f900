//! `[[plans]]`: the lines of a drawing's layers become walls, doors and windows.

mod floor;
mod layers;
mod sheets;

use floor::Floor;

use super::{builder::Builder, placement::pose};
use crate::{source::Key, typed};

pub(super) fn plan(builder: &mut Builder, key: &Key, _: usize, typed: &typed::Plan) -> Option<()> {
    let path = builder.cx.input(&typed.file);
    let floor = Floor::read(key, typed, &path, builder.cx)?;
    let outline = floor.layout.outline();
    let stated_m = builder.cx.length(key, "height", typed.height);
    let pose = pose(key, typed.at, typed.rotation_deg, builder.cx);
    let name = files::excerpt(&path.file_stem().unwrap_or_default().to_string_lossy());
    builder.place(key, &name, pose, (&typed.storey, &None), |builder, storey_m| {
        let height_m = stated_m.unwrap_or(storey_m);
        builder.reserve(key, floor.layout.walls.len() + floor.layout.openings.len())?;
        let mut sheets = sheets::sheets(&floor, height_m, builder.is_centred(typed.centred), builder)?;
        if let Some(outline) = &outline {
            sheets.extend(builder.slabs(key, outline, height_m, [&typed.floor, &typed.ceiling]));
        }
        Some(sheets)
    })
}
